"""The plan in one stage's tables. Each edit to them is obeyed or refused, and none is ignored."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..data.dataset import Bools, Floats
from ..data.evaluating.evaluate import Evaluator
from ..errors import Fault, InputError, Place, did_you_mean
from ..language import nodes as n
from ..language.formulation import Constraint, Formulation, varies_in_time
from .checks import relative
from .frames import VALUE, rematch, to_array, to_frame
from .result import Result, inputs_of, table_name
from .sizes import largest, miss_of
from .tables import CAPACITY, RESOURCE, overview
from .terms import terms
from .wording import Members, describe, line_of
from .years import one_year

_ENERGY = "energy_capacity"  # a variable that capacity.csv shows as well
_SAME = 1e-9  # of the largest value: a spreadsheet may save fewer digits
_HOLDS = 1e-6  # the relative miss that a row is allowed


def refusal(file: Path, problem: str) -> InputError:
    return InputError(Fault(problem, Place(str(file))))


def _differs(first: ArrayLike, second: ArrayLike) -> Bools:
    """Blanks are no edits: they leave a decision open."""
    slack = _SAME * largest(np.asarray(second, dtype=float))
    return np.asarray(~np.isnan(first) & ~np.isclose(first, second, 0, slack))


class StagePlan:
    """`values` are over `members`: the run's own, followed by those that only the case has."""

    def __init__(self, folder: Path, result: Result, stage: int, of_case: Members) -> None:
        inputs = inputs_of(result)
        self._folder, self._result = folder, result
        self._view = one_year(result, stage * len(inputs.horizon.futures))
        self._formulation, self._dataset = inputs.formulation, inputs_of(self._view).dataset
        self.members = {
            base: tuple(dict.fromkeys(names + of_case.get(base, ())))
            for base, names in self._dataset.members.items()
        }
        self.variables = {x.name: x for x in self._formulation.variables.values() if x.is_planned}
        self.values = {name: self._read(name) for name in self.variables}
        self.notices: list[str] = []
        self._knows_edits = bool(inputs.plan)
        self._solved = inputs.plan[stage] if inputs.plan else self._own_values()
        if CAPACITY in self.values and self.variables[CAPACITY].over == (RESOURCE,):
            self._read_overview()
        self._check_books()

    def file(self, variable: str) -> Path:
        return self._folder / f"{table_name(self._view, 'variable', variable)}.csv"

    def edited(self, name: str) -> Bools:
        over = self.variables[name].over
        solved = rematch(self._solved[name], over, self._dataset.members, self.members)
        return _differs(self.values[name], solved)

    def _read(self, name: str) -> Floats:
        over, table = self.variables[name].over, table_name(self._view, "variable", name)
        if table is None:
            raise InputError(f"The results list no table for the variable '{name}'. Solve again.")
        whole, info = self._result.tables[table], self._result.contents[table]
        stages = tuple(stage.name for stage in inputs_of(self._result).horizon.stages)
        for level, base in enumerate((*info.by, *over)):
            names = stages if level < len(info.by) else self.members[base]
            for label in whole.index.get_level_values(level).difference(list(names))[:1]:
                problem = f"there is no {base} '{label}'.{did_you_mean(label, names)}"
                raise refusal(self.file(name), problem)
        frame, info = self._view.tables[table], self._view.contents[table]
        if name != CAPACITY and (extra := frame.columns.difference([VALUE])).size:
            raise refusal(self.file(name), f"the column '{extra[0]}' is not read. Delete it.")
        values = to_array(table, frame, info, over, self.members)
        if np.isinf(values).any():
            raise refusal(self.file(name), "the plan has an infinite value. Give a number.")
        return values

    def _own_values(self) -> dict[str, Floats]:
        """The values of the run's own members."""
        return {
            name: rematch(values, self.variables[name].over, self.members, self._dataset.members)
            for name, values in self.values.items()
        }

    def _read_overview(self) -> None:
        """The columns of capacity.csv beside the capacity itself."""
        file, name = self.file(CAPACITY), table_name(self._view, "variable", CAPACITY)
        assert name is not None
        written = self._view.tables[name]
        solved = Evaluator(self._formulation, self._dataset, self._solved)
        exists, members = solved.mask(self.variables[CAPACITY]), self._dataset.members
        table = to_frame(
            self._solved[CAPACITY], exists, (RESOURCE,), members, self._result.contents[name]
        )
        before, info = overview(solved, *table)
        if (extra := written.columns.difference(before.columns)).size:
            raise refusal(file, f"the column '{extra[0]}' is not read. Delete it.")
        if _ENERGY in written and _ENERGY in self.values:
            self._take_energy(written[_ENERGY])
        # A row that was added has nothing to be compared with.
        rows = before.index.intersection(written.index)
        written, before = written.loc[rows], before.loc[rows]
        for column in written.columns.difference([CAPACITY, _ENERGY]):
            if column in info.texts:
                edited = (written[column] != before[column]).to_numpy()
            else:
                edited = _differs(written[column].to_numpy(), before[column].to_numpy())
            mend = "It comes from the case: change it there."
            if column in ("built", "retired"):
                edited = edited & ~_follows_capacity(written)
                mend = "It follows from the column 'capacity': edit that."
            for resource in rows[edited][:1]:
                problem = f"'{column}' for {resource} is not as it was written. {mend}"
                raise refusal(file, problem)

    def _take_energy(self, column: "pd.Series[float]") -> None:
        """It stands in two tables, either of which may have been edited."""
        shown = column.reindex(list(self.members[RESOURCE])).to_numpy(dtype=float)
        solved = rematch(self._solved[_ENERGY], (RESOURCE,), self._dataset.members, self.members)
        edited = _differs(shown, solved)
        if not self._knows_edits:  # then the copy that was edited is the one that does not add up
            for constraint, doubtful in self._broken_rows():
                if constraint.sense == "==" and _ENERGY in doubtful:
                    edited[: len(doubtful[_ENERGY])] &= ~doubtful[_ENERGY]
        own = self.values[_ENERGY]
        for at in np.flatnonzero(edited & self.edited(_ENERGY) & _differs(shown, own))[:1]:
            raise refusal(
                self.file(CAPACITY),
                f"'{_ENERGY}' for {self.members[RESOURCE][at]} is {shown[at]:g} here, and "
                f"{own[at]:g} in {self.file(_ENERGY).name}. Make them agree.",
            )
        blanked = np.isnan(shown) & ~self.edited(_ENERGY)
        self.values[_ENERGY] = np.where(edited | blanked, shown, own)

    def _check_books(self) -> None:
        """What operation does not read is worked out again where its rows do not add up."""
        books = self.values.keys() - _read_by_operation(self._formulation)
        own = self._dataset.members
        for name in books:
            if self.variables[name].derived and self.edited(name).any():
                problem = f"'{name}' follows from the rest of the plan. Edit a capacity instead."
                raise refusal(self.file(name), problem)
        for constraint, doubtful in self._broken_rows():
            for name in sorted(books & doubtful.keys()):
                over = self.variables[name].over
                edited = rematch(self.edited(name), over, self.members, own) == 1
                for at in np.argwhere(edited & doubtful[name])[:1]:
                    others = " or ".join(sorted(doubtful.keys() - books))
                    raise refusal(
                        self.file(name),
                        f"the edit of '{name}'{describe(over, at, own)} breaks {constraint.name} "
                        f"({line_of(constraint)}). "
                        + (f"Edit {others} instead, and this follows." if others else "Undo it."),
                    )
            if not self._knows_edits and (anew := sorted(books & doubtful.keys())):
                self.notices.append(
                    f"The plan in {self._folder} breaks {constraint.name}, so there "
                    f"{' and '.join(anew)} will be worked out again."
                )

    def _broken_rows(self) -> Iterator[tuple[Constraint, dict[str, Bools]]]:
        """The constraints of the plan alone that fail, and the values that their rows read."""
        values = self._own_values()
        evaluator = Evaluator(self._formulation, self._dataset, values)
        for item in self._formulation.constraints.values():
            if _is_of_plan(self._formulation, item):
                left, right = (evaluator.instances(item, x) for x in (item.left, item.right))
                miss = np.nan_to_num(miss_of(left - right, item.sense))
                if (broken := relative(miss, left, right, 1) > _HOLDS).any():
                    counts = {name: np.zeros(array.shape) for name, array in values.items()}
                    for term in terms(evaluator, item):
                        term.scatter(np.abs(term.coefficients) * broken, counts[term.variable])
                    yield item, {name: count > 0 for name, count in counts.items() if count.any()}


def _follows_capacity(table: pd.DataFrame) -> Bools:
    """The rows in which `built` and `retired` say what `capacity` says by itself."""
    change = (table[CAPACITY] - table["existing"]).to_numpy()
    built = np.isclose(table["built"], np.maximum(change, 0))
    rounding = 1e-8 + _SAME * table[CAPACITY].abs().to_numpy()
    return np.asarray(built & np.isclose(table["retired"], np.maximum(-change, 0), atol=rounding))


def _variables_in(formulation: Formulation, *roots: n.Node) -> set[str]:
    names = set()
    for ref in n.walk(*roots):
        if isinstance(ref, n.Ref) and ref.kind == "variable":
            names.add(ref.name)
        elif isinstance(ref, n.Ref) and ref.kind == "expression":
            names |= _variables_in(formulation, formulation.expressions[ref.name].body)
    return names


def _is_of_plan(formulation: Formulation, item: Constraint) -> bool:
    names = _variables_in(formulation, item.left, item.right)
    return not varies_in_time(item.over) and all(formulation.variables[x].is_planned for x in names)


def _read_by_operation(formulation: Formulation) -> set[str]:
    rows = (x for x in formulation.constraints.values() if not _is_of_plan(formulation, x))
    return _variables_in(formulation, *(side for x in rows for side in (x.left, x.right)))
