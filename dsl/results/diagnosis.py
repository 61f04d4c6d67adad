"""Says in the words of the specs why a case is infeasible or unbounded."""

from collections.abc import Iterator, Mapping
from math import prod

import numpy as np

from ..compiler.model import PAST, RISK, Model
from ..compiler.program import PATHWAY, Program, Span
from ..data.dataset import Floats, Ints
from ..data.horizon import Horizon
from ..data.pathways.pathway import pathway_dataset
from ..language.formulation import Formulation, Indexed
from ..language.unparse import unparse
from ..solvers.conflict import EFFORT, LARGEST, Conflict, find_conflict, find_runaway, spanning_rows
from ..solvers.monolithic import scaled_whole
from ..solvers.sizes import find_sizes
from ..solvers.solution import Solution, Status
from .wording import LISTED, describe, line_of, number, some, year_name

_FEW = 10
_TRY_LESS = "Try the case with `--periods 2`, or with families switched off."


def diagnose(formulation: Formulation, model: Model, solution: Solution) -> tuple[str, ...]:
    """Lines of text. Of a large model, only the periods that are most suspect are looked at."""
    suspects = list(solution.suspect_periods)
    if model.height > LARGEST:
        years = {model.periods[at].year for at in suspects[:1]}
        near = [at for at, period in enumerate(model.periods) if period.year in years]
        ranked = dict.fromkeys([*suspects[:_FEW], *near, *range(len(model.periods))])
        kept = sorted(list(ranked)[: max(LARGEST // model.periods[0].height, 1)])
        model, suspects = model.of_periods(kept), [kept.index(at) for at in suspects if at in kept]
    stacked, scaled, _ = scaled_whole(model, find_sizes(model))
    words = _Words(formulation, model.horizon, stacked.program)
    if solution.status is Status.UNBOUNDED:
        direction = find_runaway(scaled.program)
        if direction is None:
            return (f"The variable that runs away was not found in {EFFORT:g} s. {_TRY_LESS}",)
        return tuple(words.runaway(direction * scaled.columns))
    conflict = find_conflict(scaled.program, suspects)
    return tuple(words.no_conflict() if conflict is None else words.conflict(conflict))


def _by_name(spans: Mapping[str, Span], numbers: Ints) -> Iterator[tuple[str, Ints]]:
    for name, span in spans.items():
        inside = numbers[(numbers >= span.start) & (numbers < span.stop)]
        if len(inside) and name not in (RISK, PAST):
            yield name, inside


class _Words:
    def __init__(self, formulation: Formulation, horizon: Horizon, program: Program) -> None:
        self.horizon, self.program = horizon, program
        self.constraints, self.variables = (
            dict(formulation.constraints),
            dict(formulation.variables),
        )
        self.members = {at: year.dataset.members for at, year in enumerate(horizon.years)}
        if formulation.pathway:
            self.constraints |= formulation.pathway.constraints
            self.variables = {**formulation.pathway.variables, **self.variables}
            self.members[PATHWAY] = pathway_dataset(formulation, horizon).members

    def conflict(self, conflict: Conflict) -> Iterator[str]:
        program = self.program
        whole = " in whole numbers" if len(conflict.integer) else ""
        constraints = dict(_by_name(program.rows, conflict.rows))
        if conflict.cut_short and len(constraints) > _FEW:
            yield f"There is a conflict{whole} among {', '.join(constraints)}."
            yield f"It was not narrowed further in {EFFORT:g} s. {_TRY_LESS}"
            return
        yield f"These cannot all hold{whole}:"
        for name, rows in constraints.items():
            constraint = self.constraints[name]
            which = self._which(constraint, program.rows[name], rows, program.row_year)
            yield f"  {line_of(constraint)}: {name}{which}"
            yield f"      {unparse(constraint.left)} {constraint.sense} {unparse(constraint.right)}"
        for columns, bounds, sense in (
            (conflict.lower, program.lower, ">="),
            (conflict.upper, program.upper, "<="),
        ):
            for name, chosen in _by_name(program.columns, columns):
                limits = np.unique(bounds[chosen])
                limit = number(limits[0]) if len(limits) == 1 else "its bound"
                yield self._about(name, chosen, f"{sense} {limit}")
        for name, chosen in _by_name(program.columns, conflict.integer):
            yield self._about(name, chosen, "is a whole number")
        if conflict.cut_short:
            yield f"Some of them may play no part: the search stopped after {EFFORT:g} s."
        yield "Ease one of them: change the data that it reads, or switch its family off."

    def no_conflict(self) -> Iterator[str]:
        yield f"The constraints in conflict were not found in {EFFORT:g} s. {_TRY_LESS}"
        spanning = np.flatnonzero(spanning_rows(self.program))
        for name, _ in _by_name(self.program.rows, spanning):
            constraint = self.constraints[name]
            yield f"  {line_of(constraint)}: {name} spans periods, and is worth a look."

    def runaway(self, direction: Floats) -> Iterator[str]:
        yield "The cost falls without end as:"
        gains = self.program.cost * direction
        moves = [
            (name, columns, verb)
            for verb, moving in (("rises", direction > 0), ("falls", direction < 0))
            for name, columns in _by_name(self.program.columns, np.flatnonzero(moving))
        ]
        for name, columns, verb in sorted(moves, key=lambda move: gains[move[1]].sum()):
            effect = ", which lowers the cost" if gains[columns].sum() < 0 else ""
            yield self._about(name, columns, verb) + effect
        yield "Give one of them a limit, or look for a cost with the wrong sign."

    def _about(self, name: str, columns: Ints, claim: str) -> str:
        variable = self.variables[name]
        which = self._which(variable, self.program.columns[name], columns, self.program.column_year)
        return f"  {line_of(variable)}: {name} {claim}{which}"

    def _which(self, item: Indexed, span: Span, numbers: Ints, years: Ints) -> str:
        """The instances in the first year that has any."""
        year, *others = np.unique(years[numbers]).tolist()
        text = self._instances(item, span, numbers[years[numbers] == year], self.members[year])
        if year == PATHWAY or len(self.horizon.years) == 1:
            return text
        place = self.horizon.years[year]
        name = year_name(
            self.horizon.stages[place.stage].name, self.horizon.futures[place.future].name
        )
        return f"{text} ({name}{f', and {len(others)} more' if others else ''})"

    def _instances(
        self, item: Indexed, span: Span, numbers: Ints, members: Mapping[str, tuple[str, ...]]
    ) -> str:
        """Some instances: set by set where they make up every combination, else one by one."""
        positions = span.positions[numbers - span.start]
        axes = [np.unique(axis) for axis in positions.T]
        if len(positions) > 1 and prod(map(len, axes)) == len(positions):
            lists = (
                f"{base} {some([members[base][at] for at in axis[:LISTED]], len(axis))}"
                for base, axis in zip(item.over, axes, strict=True)
            )
            return f" for {'; '.join(lists)}"
        first = [describe(item.over, at, members) for at in positions[:LISTED]]
        return some(first, len(positions), ";")
