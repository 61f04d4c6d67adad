"""Finds how little and how much of each quantity the plans within a slack of the best can have."""

import hashlib
import json
import math
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import astuple, dataclass, replace
from pathlib import Path

import numpy as np

from ..compiler.assemble import build_model
from ..compiler.decided import Decided
from ..compiler.model import Model
from ..data.case import LoadedCase
from ..data.dataset import Floats
from ..errors import Fault, InputError, Place, SolverError
from ..results.collect import collect
from ..results.diagnosis import diagnose
from ..results.result import Result, read_result
from ..results.selection import Selection, check_selection
from ..runs.memory import check_decomposed, release_memory
from ..runs.output import land
from ..solvers.benders.audit import audit
from ..solvers.benders.checkpoint import Checkpoint, fingerprint, has_checkpoint
from ..solvers.benders.ends import DOUBT, NOISE, Aim, EndSearch, Slack
from ..solvers.benders.history import History
from ..solvers.benders.master import KeptCut, Master, NoPlanError
from ..solvers.benders.operators import Operators, RunawayError
from ..solvers.benders.run import open_pool
from ..solvers.benders.search import Phase
from ..solvers.benders.warm import WarmStart
from ..solvers.clock import Clock, OutOfTimeError
from ..solvers.options import Foresight, Options, Strategy
from ..solvers.sizes import find_sizes
from ..solvers.solution import Iteration, Solution, Status
from ..solvers.solve import obstacle_to_benders, solve
from .diverse import directions
from .folder import RECORD, EndRecord, PlanRecord, Record, StudyFolder, folder_names, open_study
from .outcomes import Exploration, Progress
from .quantities import Quantity, measures_of, quantities_of
from .ranges import BEST, End, ends_of, exploration, write_exploration

WIDEST_GAP = 1e-3  # of the first solve, whose plan is shown as the best
# An end that stays open is tried so often, each time with the least cost known ten times as well.
# Only whole numbers should need it, since there the cost of an end is not convex.
ATTEMPTS = 3
DIVERSE_ACCURACY = 0.1  # a diverse plan need not lie at the very edge, and a rough one is quicker


@dataclass(frozen=True)
class Request:
    slack: float
    of: Sequence[str] = ()
    by: str | None = None
    only: Sequence[str] = ()
    diverse: int = 0
    accuracy: float = 0.01

    def __post_init__(self) -> None:
        faults = []
        if not 0 < self.slack < math.inf:
            faults.append(f"The slack must be above 0, such as 5% or 0.05, not {self.slack:g}.")
        if not 0 < self.accuracy < 1:
            faults.append(f"The accuracy must lie between 0 and 100%, not {self.accuracy:.0%}.")
        if not 0 <= self.diverse <= 1000:
            faults.append(f"--diverse takes 0 to 1,000 plans, not {self.diverse}.")
        if faults:
            raise InputError(*faults)


def explore(
    case: LoadedCase,
    request: Request,
    options: Options,
    out: Path | None,
    resume: bool,
    write: Selection,
    progress: Progress | None,
    clock: Clock,
) -> Exploration:
    if case.foresight == Foresight.MYOPIC and len(case.horizon.stages) > 1:
        raise InputError(
            "A myopic pathway is not the cheapest, so there is no slack to count from. "
            "Add --set foresight=perfect."
        )
    check_selection(case.formulation, write)
    check_decomposed(case, options.workers)
    case, measures = measures_of(case, request.of, request.by, request.only)
    model = build_model(case.formulation, case.horizon)
    release_memory()
    if obstacle := obstacle_to_benders(model):
        raise InputError(f"{obstacle} `explore` works on those cuts.")
    quantities = quantities_of(model, measures)
    ends = ends_of(quantities)
    diverse = folder_names(f"diverse-{number + 1}" for number in range(request.diverse))
    asked = [
        fingerprint(model, ""),
        [one.label for one in quantities],
        *astuple(replace(request, diverse=0)),
    ]
    record = Record(
        study="explore",
        inputs=hashlib.sha256(json.dumps(asked).encode()).hexdigest(),
        folders=[BEST, *(end.name for end in ends), *diverse],
    )
    with open_study(out, record, resume) as folder, clock.catching_interrupts():
        study = _Explorer(case, model, quantities, request, options, folder, record, clock)
        study.write, study.progress = write, progress
        study.run(ends, diverse)
        found = exploration(study.record, quantities, request.slack, study.results, out)
        if folder:
            write_exploration(found, folder)
    return found


class _Explorer:
    def __init__(
        self,
        case: LoadedCase,
        model: Model,
        quantities: Sequence[Quantity],
        request: Request,
        options: Options,
        folder: StudyFolder | None,
        record: Record,
        clock: Clock,
    ) -> None:
        self._case, self._model, self._request, self._clock = case, model, request, clock
        self._folder, self.record = folder, folder.record if folder else record
        self._rows = np.array([quantity.row for quantity in quantities])
        gap = min(DOUBT * request.accuracy * request.slack, WIDEST_GAP)
        self._options = replace(options, strategy=Strategy.BENDERS, gap=gap)
        self._warm, self._sizes = WarmStart(), find_sizes(model)
        self._learnt: dict[KeptCut, None] = {}  # the cuts that proved the ends so far
        self.write: Selection = None
        self.progress: Progress | None = None
        self.results = self._stored_results(folder) if folder else {}

    def run(self, ends: Sequence[End], diverse: Sequence[str]) -> None:
        record = self.record
        done = {name for name, entry in record.ends.items() if entry.done}
        record.notes = [note for note in record.notes if note.partition(":")[0] in done]
        left = [end for end in ends if end.name not in done]
        diverse = [name for name in diverse if name not in record.plans]
        record.status = self._find_best() if left or diverse else Status.OPTIMAL
        if record.status is Status.OPTIMAL:
            record.status = Status.INTERRUPTED  # as a kill would leave it
            try:
                for end in left:
                    self._find_end(end)
                for name in diverse:
                    if not self._find_diverse(name):
                        break
                closed = [self._is_proven(end) for end in ends]
                record.status = Status.OPTIMAL if all(closed) else Status.ITERATION_LIMIT
            except OutOfTimeError:
                record.status = self._clock.reason
        if record.status not in (Status.INTERRUPTED, Status.TIME_LIMIT):
            for name in record.folders:
                self._discard_checkpoint(name)

    @property
    def _slack(self) -> Slack:
        assert self.record.lower_bound is not None and self.record.objective is not None
        return Slack(self._request.slack, self.record.lower_bound, self.record.objective)

    @property
    def _known(self) -> Floats:
        return np.array([plan.values for plan in self.record.plans.values()])

    def _find_best(self) -> Status:
        record, again = self.record, self._warm.model is not None
        options = replace(self._options, on_iteration=self._teller(BEST))
        checkpoint = None if again else self._checkpoint(BEST)
        solution = solve(self._model, options, None, checkpoint, self._clock, self._warm)
        if solution.status is not Status.OPTIMAL:
            if BEST not in record.plans:
                self._keep(BEST, solution)
            if solution.status is Status.ITERATION_LIMIT:
                self._note(" ".join(["The least cost is not known well enough.", *solution.notes]))
            return solution.status
        assert solution.lower_bound is not None and solution.objective is not None
        if record.objective is None or record.lower_bound is None:
            record.lower_bound, record.objective = solution.lower_bound, solution.objective
            self._keep(BEST, solution)
        record.lower_bound = max(record.lower_bound, solution.lower_bound)
        record.objective = min(record.objective, solution.objective)
        return Status.OPTIMAL

    def _find_end(self, end: End) -> None:
        entry = self.record.ends.setdefault(end.name, EndRecord())
        weights = end.sign * np.eye(1, len(self._rows), end.quantity)[0]
        for attempt in range(ATTEMPTS):
            if attempt:
                self._options = replace(self._options, gap=self._options.gap / 10)
                if self._find_best() is not Status.OPTIMAL and not self._clock.remaining:
                    raise OutOfTimeError
            values = self._known @ weights
            aim = Aim(weights @ self._rows, values.min(), values.max(), self._request.accuracy)
            search, problem = self._search(end.name, aim, end.sign, entry)
            least = float((self._known @ weights).min())
            if search.is_endless and least <= search.limit + NOISE * abs(search.limit):
                self._note(f"{end.name}: the cost sets no limit, as far as it was followed.")
                entry.done = True
            else:
                entry.done = least <= aim.enough(search.outer, search.size)
            if entry.done:
                break
        else:
            self._note(f"{end.name} is not proven to the accuracy asked. {problem}".strip())
        self._save()
        self._discard_checkpoint(end.name)

    def _is_proven(self, end: End) -> bool:
        """Every plan is a check on every bound."""
        entry, values = self.record.ends[end.name], end.sign * self._known[:, end.quantity]
        size = np.abs(values).max() + np.abs(self._rows[end.quantity]) @ self._sizes.master
        if entry.bound is not None and end.sign * entry.bound > values.min() + 10 * NOISE * size:
            entry.bound, entry.done = None, False
            self._note(f"The bound of {end.name} was left out, since a plan lies beyond it.")
        return entry.done

    def _find_diverse(self, name: str) -> bool:
        plans = self.record.plans
        chosen = np.array([x.values for key, x in plans.items() if key not in self.record.ends])
        master = Master(self._model, self._sizes)
        master.add([*self._warm.cuts, *self._learnt])
        known, ceiling = self._known, self._slack.ceiling
        for weights in directions(master, ceiling, self._rows, known, chosen, self._clock):
            least, most = (chosen @ weights).min(), (known @ weights).max()
            self._search(name, Aim(weights @ self._rows, least, most, DIVERSE_ACCURACY))
            self._discard_checkpoint(name)
            if name in plans:
                return True
        self._note(
            f"Only {len(chosen) - 1} plans were found that differ from the best and each other."
        )
        return False

    def _search(
        self, name: str, aim: Aim, sign: int = 1, entry: EndRecord | None = None
    ) -> tuple[EndSearch, str]:
        """Keeps the plan that it finds, and the outer bound. Says what went wrong, if anything."""
        model, clock, warm, tell = self._model, self._clock, self._warm, self._teller(name)

        def show(iteration: Iteration) -> None:
            is_met = search.best is not None and search.upper <= self._slack.ceiling
            inner = aim.row @ search.plan if is_met else aim.least
            lower, upper = (
                sign * float(x) if entry and math.isfinite(x) else None
                for x in (search.outer, inner)[::sign]
            )
            tell(replace(iteration, lower_bound=lower, upper_bound=upper))

        options = replace(self._options, gap=self._options.gap / 2, on_iteration=show)
        checkpoint, started = self._checkpoint(name), clock.elapsed
        history = History(options, clock, checkpoint.saver(model) if checkpoint else None)
        with closing(open_pool(model, self._sizes, options, history)) as pool:
            operators = Operators(model, self._sizes, pool, options, history.notes)
            operators.bases.update(warm.bases)
            search = EndSearch(model, operators, options, history, self._slack, aim)
            cuts, plan = [*warm.cuts, *self._learnt], warm.plan
            first = Phase.COARSE if model.has_hints else Phase.FULL
            if checkpoint and (earlier := checkpoint.begin(model, operators, history.notes)):
                history.resume(earlier.iterations)
                cuts, first = cuts + earlier.cuts, Phase(earlier.iterations[-1].phase)
                plan = plan if earlier.plan is None else earlier.plan
            assert plan is not None
            try:
                search.run(cuts, plan, first, clock)
            except (SolverError, NoPlanError, RunawayError) as error:
                return search, str(error) if isinstance(error, SolverError) else ""
            finally:
                if entry and math.isfinite(search.outer):
                    entry.bound = sign * search.outer
        old = set(warm.cuts)
        self._learnt |= dict.fromkeys(cut for cut in search.proof if cut not in old)
        if (best := search.best) is None or aim.row @ search.plan >= aim.least:
            return search, ""
        operation = [one.values for one in best.dispatch if one.values]
        found = audit(model, self._sizes, search.plan, operation, None)
        if found.flaw or found.cost > self._slack.ceiling:
            return search, str(found.flaw or "")
        solution = Solution(
            Status.OPTIMAL,
            Strategy.BENDERS,
            found.cost,
            min(self._slack.lower, found.cost),
            found.values,
            iterations=len(history.iterations),
            notes=(f"This is not the plan of least cost, but '{name}' of an exploration.",),
        )
        self._keep(name, solution, started)
        return search, ""

    def _keep(self, name: str, solution: Solution, started: float = 0.0) -> None:
        case, model, values = self._case, self._model, solution.values
        decisions = Decided(case.formulation, model, values, solution.duals) if values else None
        has_no_optimum = solution.status in (Status.INFEASIBLE, Status.UNBOUNDED)
        diagnosis = diagnose(case.formulation, model, solution) if has_no_optimum else ()
        gap = self._options.gap if name == BEST else self._request.slack
        settings = {"gap": gap, "solver": self._options.solver, "fixed_plan": False}
        settings |= {"foresight": str(Foresight.PERFECT)} if case.horizon.has_stages else {}
        seconds = self._clock.elapsed - started
        result = collect(case, solution, decisions, seconds, settings, diagnosis, self.write)
        self.results[name] = land(result, self._folder.path / name) if self._folder else result
        if values and solution.objective is not None and solution.status is Status.OPTIMAL:
            measured = (self._rows @ values.master).tolist()
            self.record.plans[name] = PlanRecord(cost=solution.objective, values=measured)
        self._save()

    def _stored_results(self, folder: StudyFolder) -> dict[str, Result]:
        record = self.record
        fits = all(len(plan.values) == len(self._rows) for plan in record.plans.values())
        has_bounds = None not in (record.lower_bound, record.objective)
        is_whole = (BEST in record.plans) == has_bounds == bool(record.plans)
        if not (fits and is_whole and {*record.plans, *record.ends} <= set(record.folders)):
            message = "the file is damaged. Leave out --resume to start anew."
            raise InputError(Fault(message, Place(str(folder.path / RECORD))))
        return {name: read_result(folder.path / name) for name in record.plans}

    def _checkpoint(self, name: str) -> Checkpoint | None:
        if self._folder is None:
            return None
        path = self._folder.checkpoint(name)
        return Checkpoint(path, self._model, has_checkpoint(path))

    def _discard_checkpoint(self, name: str) -> None:
        if self._folder and has_checkpoint(path := self._folder.checkpoint(name)):
            Checkpoint(path, self._model, False).discard()

    def _teller(self, name: str) -> Callable[[Iteration], None]:
        return lambda iteration: self.progress(name, iteration) if self.progress else None

    def _note(self, note: str) -> None:
        self.record.notes += [] if note in self.record.notes else [note]

    def _save(self) -> None:
        if self._folder:
            self._folder.save()
