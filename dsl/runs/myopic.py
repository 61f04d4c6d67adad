"""Plans one stage at a time, each as if it were the last."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..compiler.assemble import join_years
from ..compiler.decided import Decided
from ..compiler.fixing import after
from ..compiler.model import RISK, Model
from ..compiler.program import PATHWAY
from ..compiler.year import YearModel
from ..data.case import LoadedCase
from ..data.dataset import Floats
from ..language.formulation import Formulation
from ..solvers.solution import Solution, Status


@dataclass(frozen=True)
class Stagewise:
    """The `Decisions` of a myopic run: each year's come from the solve of its own stage."""

    stages: Sequence[Decided]

    @property
    def has_duals(self) -> bool:
        return all(stage.has_duals for stage in self.stages)

    def variables(self, year: int) -> Mapping[str, Floats]:
        return self._of(year).variables(year)

    def duals(self, year: int) -> Mapping[str, Floats]:
        return self._of(year).duals(year)

    def weight(self, year: int) -> float:
        return self._of(year).weight(year)

    def pathway_variables(self) -> Mapping[str, Floats]:
        return self.stages[-1].pathway_variables()

    def pathway_duals(self) -> Mapping[str, Floats]:
        return self.stages[-1].pathway_duals()

    def _of(self, year: int) -> Decided:
        return self.stages[self.stages[-1].model.horizon.years[year].stage]


def solve_myopically(
    case: LoadedCase, years: Sequence[YearModel], solve: Callable[[Model, int], Solution]
) -> tuple[Model, Solution, Stagewise | None]:
    """The last model solved, and the outcome of all. Its gap is the sum of the stages' own."""
    formulation, horizon = case.formulation, case.horizon
    decided: list[Decided] = []
    solutions: list[Solution] = []
    earlier, spent = None, 0.0
    for stage in range(len(horizon.stages)):
        count = (stage + 1) * len(horizon.futures)
        so_far = replace(horizon, years=horizon.years[:count], stages=horizon.stages[: stage + 1])
        model = whole = join_years(formulation, so_far, years[:count])
        if earlier is not None:
            values = decided[-1].values.master
            model = after(whole, earlier, values, _settled(formulation, whole, earlier, values))
            # The gap is then a share of what this stage adds.
            model = replace(model, master=replace(model.master, offset=model.master.offset - spent))
        solutions.append(solution := solve(model, stage))
        if solution.values is None or solution.objective is None:
            note = f"The myopic run found no plan for the stage {horizon.stages[stage].name}."
            joined = _joined(solutions)
            return (
                model,
                replace(joined, objective=None, lower_bound=None, notes=(*joined.notes, note)),
                None,
            )
        decided.append(Decided(formulation, model, solution.values, solution.duals))
        earlier, spent = whole, spent + solution.objective
    return model, _joined(solutions), Stagewise(decided)


def _settled(formulation: Formulation, model: Model, earlier: Model, values: Floats) -> Floats:
    """The pathway's own variables that have a stage, in the stages that are past."""
    settled = np.full(len(model.integer), np.nan)
    before = {named.name: named for named in earlier.columns if named.year == PATHWAY}
    for named in model.columns:
        if named.year == PATHWAY and named.name != RISK and formulation.pathway:
            old, pathway = before[named.name], formulation.pathway
            if any(base.rstrip("_") == "stage" for base in pathway.variables[named.name].over):
                found = dict(zip(map(bytes, old.positions), values[old.numbers], strict=True))
                settled[named.numbers] = [found.get(bytes(at), np.nan) for at in named.positions]
    return settled


def _joined(solutions: Sequence[Solution]) -> Solution:
    stopped = [one.status for one in solutions if one.status is not Status.OPTIMAL]
    steps = [step for one in solutions for step in one.history]

    def total(values: Sequence[float | None]) -> float | None:
        return None if None in values else sum(value or 0.0 for value in values)

    return replace(
        solutions[-1],
        status=stopped[-1] if stopped else Status.OPTIMAL,
        objective=total([one.objective for one in solutions]),
        lower_bound=total([one.lower_bound for one in solutions]),
        iterations=sum(one.iterations for one in solutions),
        history=tuple(replace(step, number=number) for number, step in enumerate(steps, 1)),
        notes=tuple(dict.fromkeys(note for one in solutions for note in one.notes)),
    )
