"""The Python interface: load a case, change it, and build or solve it."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from .data.case import LoadedCase, load_case
from .data.example import example_folder
from .errors import explaining_memory
from .solvers.options import Foresight, Options, Regularization, Strategy, available_cores, choose

if TYPE_CHECKING:
    from .results.result import Result
    from .solvers.solution import Iteration
    from .studies.outcomes import Exploration, Sweep

Folder = str | PathLike[str]
INTEGER = {"parameters.integer_investment": True}


@explaining_memory()
def load(
    folder: Folder | None = None,
    *,
    scenario: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    periods: int | None = None,
    futures: str | Iterable[str | int] | None = None,
) -> "Case":
    """Read and check a case, or with no folder the packaged example.

    `overrides` has dotted keys of case.yaml, such as `{"families.rps": True}`. `periods` keeps
    that many evenly spaced periods, and `futures` those futures of the case.
    Raises `InputError` with every fault that is found.
    """
    path = example_folder() if folder is None else Path(folder)
    return Case(load_case(path, scenario, overrides, periods, futures))


class Case:
    """Checked specs and data, as `load` returns them."""

    def __init__(self, loaded: LoadedCase) -> None:
        self._loaded = loaded

    def __repr__(self) -> str:
        sizes = (f"{len(members)} {base}" for base, members in self._loaded.dataset.members.items())
        return f"<Case {self.title!r}: {', '.join(sizes)}>"

    @property
    def title(self) -> str:
        return self._loaded.title

    @property
    def scenarios(self) -> tuple[str, ...]:
        return self._loaded.scenarios

    @property
    def stages(self) -> tuple[str, ...]:
        return tuple(stage.name for stage in self._loaded.horizon.stages if stage.name)

    @property
    def futures(self) -> tuple[str, ...]:
        return tuple(future.name for future in self._loaded.horizon.futures if future.name)

    @property
    def families(self) -> tuple[str, ...]:
        """The families that are on."""
        families = self._loaded.formulation.families
        return tuple(name for name, family in families.items() if family.on)

    @property
    def notices(self) -> tuple[str, ...]:
        """What is allowed in the case, but may not be meant."""
        return tuple(map(str, self._loaded.notices))

    @explaining_memory()
    def override(self, overrides: Mapping[str, Any]) -> "Case":
        """The case read anew, with further overrides. This one is left as it is."""
        old = self._loaded
        changes = old.overrides | dict(overrides)
        return Case(load_case(old.folder, old.scenario, changes, old.periods, old.futures))

    @explaining_memory()
    def pyomo_model(self) -> Any:
        """The whole model as a Pyomo `ConcreteModel`, under the names of the specs.

        With stages or futures, each year is the block `year[stage, future]`.
        """
        from .compiler.instance import whole_model
        from .runs.memory import IN_PYOMO, check_whole_model

        check_whole_model(self._loaded, IN_PYOMO)
        return whole_model(self._loaded.formulation, self._loaded.horizon)

    @explaining_memory()
    def build(self, out: Folder, *, mps: bool = False) -> None:
        """Write model.py with its data.json, and on request model.mps."""
        from .runs.build import write_build

        write_build(self._loaded, Path(out), mps)

    @explaining_memory()
    def solve(
        self,
        *,
        strategy: Literal["benders", "monolithic"] | None = None,
        integer: bool = False,
        gap: float = 1e-3,
        time_limit: float | None = None,
        iteration_limit: int | None = None,
        workers: int | None = None,
        regularization: Literal["level-set", "none"] = "level-set",
        foresight: Literal["perfect", "myopic"] | None = None,
        scheduler: str | None = None,
        solver: str = "highs",
        options: Mapping[str, str | float | bool] | None = None,
        out: Folder | None = None,
        resume: bool = False,
        start_from: Folder | None = None,
        fix_plan: Folder | None = None,
        write: str | Sequence[str] | None = None,
        progress: "Callable[[Iteration], None] | None" = None,
    ) -> "Result":
        """Solve, with the options of `gtepdsl solve`. An infeasible case is a result, not an error.

        With `out`, the results are also written there, and Benders keeps a checkpoint beside it.
        `write` names the hourly tables to keep; by default all.
        `progress` is called with the bounds after each iteration of Benders.
        """
        settings = Options(
            strategy=None if strategy is None else choose(Strategy, strategy),
            gap=gap,
            time_limit=math.inf if time_limit is None else time_limit,
            iteration_limit=iteration_limit,
            workers=available_cores() if workers is None else workers,
            regularization=choose(Regularization, regularization),
            foresight=None if foresight is None else choose(Foresight, foresight),
            scheduler=scheduler,
            solver=solver,
            solver_options=dict(options or {}),
            on_iteration=progress,
            on_period=getattr(progress, "on_period", None),
        )
        from .solvers.clock import Clock

        clock = Clock(settings.time_limit)
        from .runs.solve import Folders, run

        out, start_from, fix_plan = (
            None if folder is None else Path(folder) for folder in (out, start_from, fix_plan)
        )
        case = self.override(INTEGER) if integer else self
        return run(case._loaded, settings, Folders(out, start_from, fix_plan, write), resume, clock)

    @explaining_memory()
    def explore(
        self,
        *,
        slack: float = 0.05,
        of: str | Sequence[str] = (),
        by: str | None = None,
        only: str | Sequence[str] = (),
        diverse: int = 0,
        accuracy: float = 0.01,
        integer: bool = False,
        time_limit: float | None = None,
        workers: int | None = None,
        out: Folder | None = None,
        resume: bool = False,
        write: str | Sequence[str] | None = "none",
        progress: "Callable[[str, Iteration], None] | None" = None,
    ) -> "Exploration":
        """Find the range of each technology, or of the values `of`, among the plans that cost at
        most the share `slack` more than the best, as `gtepdsl explore` does.

        `progress` is called after each iteration, with the name of the plan that is looked for.
        """
        options = _study_options(time_limit, workers)
        from .solvers.clock import Clock

        clock = Clock(options.time_limit)
        from .studies.explore import Request, explore

        of, only = ([x] if isinstance(x, str) else list(x) for x in (of, only))
        request = Request(slack, of, by, only, diverse, accuracy)
        case = self.override(INTEGER) if integer else self
        folder = None if out is None else Path(out)
        return explore(case._loaded, request, options, folder, resume, write, progress, clock)

    @explaining_memory()
    def sweep(
        self,
        over: str,
        values: Iterable[object],
        *,
        integer: bool = False,
        gap: float = 1e-3,
        time_limit: float | None = None,
        workers: int | None = None,
        out: Folder | None = None,
        resume: bool = False,
        write: str | Sequence[str] | None = None,
        progress: "Callable[[str, Iteration], None] | None" = None,
    ) -> "Sweep":
        """Solve for each value of a dotted key of case.yaml, in order, as `gtepdsl sweep` does.

        `progress` is called after each iteration, with the name of the value's folder.
        """
        options = _study_options(time_limit, workers, gap)
        from .solvers.clock import Clock

        clock = Clock(options.time_limit)
        from .studies.sweep import sweep

        listed = values.split(",") if isinstance(values, str) else list(values)
        case = self.override(INTEGER) if integer else self
        folder = None if out is None else Path(out)
        return sweep(case._loaded, over, listed, options, folder, resume, write, progress, clock)


def _study_options(time_limit: float | None, workers: int | None, gap: float = 1e-3) -> Options:
    return Options(
        gap=gap,
        time_limit=math.inf if time_limit is None else time_limit,
        workers=available_cores() if workers is None else workers,
    )
