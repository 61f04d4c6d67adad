"""Turns a solver's numbers into a result."""

import platform
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.metadata import version
from typing import Any

import numpy as np

from ..compiler.program import Program
from ..data.case import LoadedCase
from ..data.evaluate import Evaluator
from ..language.formulation import Formulation
from ..solvers.solution import Solution, Status, relative_gap
from .diagnosis import diagnose
from .frames import VALUE, spread, tidy
from .inputs import Inputs
from .prices import price_tables, profit_table
from .result import Result
from .summary import TableInfo
from .tables import RESOURCE, Table, plan_tables
from .wording import figure_text

_LIBRARIES = ("gtepdsl", "highspy", "pyomo", "numpy", "scipy")
# Who keeps a name at the top of the folder that several want. The others go to their subfolder.
_PRECEDENCE = ("costs", "profits", "price", "variable")


def collect(
    case: LoadedCase,
    program: Program,
    solution: Solution,
    seconds: float,
    settings: Mapping[str, Any],
) -> Result:
    formulation, dataset = case.formulation, case.dataset
    result = Result(
        status=solution.status,
        objective=None,
        lower_bound=solution.lower_bound,
        gap=None,
        strategy=str(solution.strategy),
        iterations=solution.iterations,
        seconds=seconds,
        notes=solution.notes,
        notices=tuple(map(str, case.notices)),
        title=case.title,
        case=str(case.folder.resolve()),
        scenario=case.scenario,
        overrides=dict(case.overrides),
        periods=case.periods,
        families=tuple(name for name, family in formulation.families.items() if family.on),
        settings=dict(settings),
        input_hash=case.input_hash,
        versions={name: version(name) for name in _LIBRARIES}
        | {"python": platform.python_version()},
        history=solution.history,
        tables={},
    )
    if solution.status in (Status.INFEASIBLE, Status.UNBOUNDED):
        return replace(result, diagnosis=diagnose(formulation, dataset, program, solution))
    if solution.values is None:
        return result

    values, variables = tidy(solution.values), {}
    for name, span in program.columns.items():
        shape = tuple(len(dataset.members[base]) for base in formulation.variables[name].over)
        variables[name] = spread(values[span.where], span.positions, shape)
    evaluator = Evaluator(formulation, dataset, variables)
    tables = list(plan_tables(evaluator))
    if solution.duals is not None:
        tables += price_tables(evaluator, program, solution.duals)
        if RESOURCE in dataset.members:
            tables.append(profit_table(evaluator, program, values, solution.duals))
    named = dict(_name(formulation, tables))
    return replace(
        result,
        objective=solution.objective,
        gap=relative_gap(solution.objective, solution.lower_bound),
        costs={str(name): value for name, value in named["costs"][0][VALUE].items()},
        shadow_prices={name: float(value) for name, value in _scalars(tables, "shadow_price")},
        figures={name: None if np.isnan(x) else x for name, x in _scalars(tables, "figure")},
        warnings=tuple(_warnings(evaluator)),
        contents={name: info for name, (_, info) in named.items()},
        tables={name: frame for name, (frame, _) in named.items()},
        _inputs=Inputs(formulation, dataset),
    )


def _name(formulation: Formulation, tables: Sequence[Table]) -> Iterator[tuple[str, Table]]:
    """File names that differ in more than letter case, which some disks ignore."""

    def rank(info: TableInfo) -> int:
        return _PRECEDENCE.index(info.kind) if info.kind in _PRECEDENCE else len(_PRECEDENCE)

    taken = set()
    for frame, info in sorted(tables, key=lambda table: rank(table[1])):
        price = formulation.constraints[info.of].price if info.kind == "price" else None
        wanted = price.table if price else info.of or info.kind
        in_subfolder = f"{info.kind}s/{info.of}"
        name, count = wanted if info.kind in _PRECEDENCE else in_subfolder, 0
        while name.casefold() in taken:
            count += 1
            name = in_subfolder if count == 1 else f"{in_subfolder}-{count}"
        taken.add(name.casefold())
        yield name, (frame, info)


def _scalars(tables: Sequence[Table], kind: str) -> Iterator[tuple[str, float]]:
    for frame, info in tables:
        if info.kind == kind and not info.index and len(frame):
            yield info.of, float(frame[VALUE].iloc[0])


def _warnings(evaluator: Evaluator) -> Iterator[str]:
    for figure in evaluator.formulation.figures.values():
        if figure.warn:
            values = evaluator.instances(figure, figure.body)
            if text := figure_text(figure, values, evaluator.dataset.members, nonzero=True):
                yield f"{figure.title or figure.name}: {text}. {figure.doc}".strip()
