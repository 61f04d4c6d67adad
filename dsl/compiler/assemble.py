"""Assembles the whole model's matrix from one Pyomo model for each length of period."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from pyomo.common.gc_manager import PauseGC
from scipy.sparse import coo_array, csr_array, vstack

from ..data.dataset import Bools, Dataset, Floats, Ints
from ..data.evaluate import Evaluator
from ..data.grids import Calendar
from ..errors import Fault, InputError
from ..language.formulation import HOUR, PERIOD, Constraint, Cost, Formulation
from .hoist import hoist_yearly_data
from .module import render_module
from .program import PLANNING, Program, Span
from .reach import Reach, Survey, survey
from .sample import Builder, Rows, Sample


def assemble(formulation: Formulation, dataset: Dataset) -> Program:
    source = render_module(formulation)
    formulation = hoist_yearly_data(formulation)
    builder = Builder(source, formulation, dataset, Evaluator(formulation, dataset))
    columns = _Columns(builder)
    items: list[Constraint | Cost] = [
        *formulation.constraints.values(),
        *formulation.costs.values(),
    ]
    with PauseGC(), np.errstate(all="ignore"):
        blocks = _build(builder, items, columns)

    spans: dict[str, Span] = {}
    matrices = [csr_array((0, columns.count))]
    lower, upper, periods = [np.empty(0)], [np.empty(0)], [np.empty(0, dtype=np.int64)]
    cost, offset, count = np.zeros(columns.count), 0.0, 0
    for item, (positions, matrix, constants) in zip(items, blocks, strict=True):
        if isinstance(item, Cost):
            cost += matrix.toarray()[0]
            offset += float(constants[0])
            continue
        spans[item.name] = Span(count, positions, item.hint)
        count += len(positions)
        matrices.append(matrix)
        lower.append(np.full_like(constants, -np.inf) if item.sense == "<=" else -constants)
        upper.append(np.full_like(constants, np.inf) if item.sense == ">=" else -constants)
        periods.append(_periods(builder.evaluator.calendar, item.over, positions))
    return Program(
        matrix=csr_array(vstack(matrices, format="csr")),
        row_lower=np.concatenate(lower),
        row_upper=np.concatenate(upper),
        lower=np.concatenate(columns.lower),
        upper=np.concatenate(columns.upper),
        integer=np.concatenate(columns.integer),
        cost=cost,
        offset=offset,
        rows=spans,
        columns=columns.spans,
        row_period=np.concatenate(periods),
        column_period=np.concatenate(columns.periods),
        periods=len(dataset.steps),
    )


def _periods(calendar: Calendar, over: Sequence[str], positions: Ints) -> Ints:
    for axis, base in enumerate(over):
        if base == PERIOD:
            return positions[:, axis]
        if base == HOUR:
            return calendar.period[positions[:, axis]]
    return np.full(len(positions), PLANNING)


class _Columns:
    """Numbers the variables, and works out their bounds."""

    def __init__(self, builder: Builder) -> None:
        evaluator = builder.evaluator
        self.count = 0
        self.spans: dict[str, Span] = {}
        self.numbers: dict[str, Ints] = {}  # over the base sets; -1 outside the variable's domain
        self.lower: list[Floats] = [np.empty(0)]
        self.upper: list[Floats] = [np.empty(0)]
        self.integer: list[Bools] = [np.empty(0, dtype=bool)]
        self.periods: list[Ints] = [np.empty(0, dtype=np.int64)]
        for name, variable in builder.formulation.variables.items():
            exists = np.asarray(evaluator.mask(variable))
            span = self.spans[name] = Span(self.count, np.argwhere(exists))
            self.count = span.stop
            self.numbers[name] = np.full(exists.shape, -1)
            self.numbers[name][exists] = np.arange(span.start, span.stop)
            self.periods.append(_periods(evaluator.calendar, variable.over, span.positions))
            for bounds, node, absent in (
                (self.lower, variable.lower, -np.inf),
                (self.upper, variable.upper, np.inf),
            ):
                value = absent if node is None else evaluator.value(node, variable.binders)
                values = np.broadcast_to(value, exists.shape)[exists]
                bounds.append(np.where(np.isnan(values), absent, values))
            whole = variable.integer is not None and evaluator.holds(
                variable.integer, variable.binders
            )
            self.integer.append(np.broadcast_to(whole, exists.shape)[exists])


Block = tuple[Ints, csr_array, Floats]  # positions, coefficients and constants of some rows


def _build(builder: Builder, items: Sequence[Constraint | Cost], columns: _Columns) -> list[Block]:
    by_length = defaultdict(list)
    for period, steps in enumerate(builder.dataset.steps):
        by_length[steps].append(period)
    groups = [np.array(periods) for periods in by_length.values()]
    surveys = [survey(item, builder.formulation) for item in items]
    for found in surveys:
        if not all(_same_shape(builder, found, periods) for periods in groups):
            found.reach = Reach.IRREGULAR

    parts: list[list[Rows]] = [[] for _ in items]

    def read(periods: Ints | None, *reaches: Reach) -> None:
        chosen = [at for at, found in enumerate(surveys) if found.reach in reaches]
        if chosen:
            wanted = [(items[at], surveys[at]) for at in chosen]
            sample = Sample(builder, wanted, periods, columns.numbers)
            for at in chosen:
                parts[at].append(sample.rows(items[at]))

    read(np.empty(0, dtype=np.int64), Reach.TIMELESS, Reach.YEAR)
    for periods in groups:
        read(periods, Reach.PERIOD, Reach.YEAR)
    read(None, Reach.IRREGULAR)
    blocks = []
    for item, found, rows in zip(items, surveys, parts, strict=True):
        _check(item, rows)
        join = _add_shares if found.reach is Reach.YEAR else _stack
        blocks.append(join(rows, columns.count))
    return blocks


def _same_shape(builder: Builder, found: Survey, periods: Ints) -> bool:
    """Whether the data that decides which rows and terms exist is the same in these periods."""
    formulation, evaluator = builder.formulation, builder.evaluator
    if found.reach is Reach.IRREGULAR:
        return True
    for kind, name in found.shaped_by:
        if kind == "set":
            array, over = evaluator.subset(name), formulation.subsets[name].over
        else:
            array = evaluator.array(name)
            over = (formulation.parameters.get(name) or formulation.expressions[name]).over
        parts = builder.per_period(array != array if kind == "blanks" else array, over, periods)
        if not ((parts == parts[..., :1]) | (parts != parts).all(axis=-1, keepdims=True)).all():
            return False
    return True


def _check(item: Constraint | Cost, parts: Sequence[Rows]) -> None:
    for rows in parts:
        if (rows.columns < 0).any():
            problem = "uses a variable outside its set. Narrow its `for` or add a `where`."
        elif not (np.isfinite(rows.coefficients).all() and np.isfinite(rows.constants).all()):
            problem = "comes to a number that is blank or infinite. Check the data that it reads."
        else:
            continue
        raise InputError(Fault(f"'{item.name}' {problem}", item.place))


def _matrix(rows: Ints, part: Rows, shape: tuple[int, int]) -> csr_array:
    rows = np.broadcast_to(rows, part.columns.shape)
    used = part.coefficients != 0
    at = (rows[used].astype(np.int32), part.columns[used].astype(np.int32))
    matrix = csr_array(coo_array((part.coefficients[used], at), shape=shape))
    matrix.eliminate_zeros()
    return matrix


def _stack(parts: Sequence[Rows], width: int) -> Block:
    """The rows of each period, one period after another."""
    matrices = []
    for part in parts:
        count, repeats = part.constants.shape
        rows = part.rows[:, None] + count * np.arange(repeats)
        matrices.append(_matrix(rows, part, (count * repeats, width)))
    return (
        np.concatenate([block for part in parts for block in part.positions.transpose(2, 0, 1)]),
        csr_array(vstack(matrices, format="csr")),
        np.concatenate([part.constants.T.ravel() for part in parts]),
    )


def _add_shares(parts: Sequence[Rows], width: int) -> Block:
    """The rows without time, plus what each period adds to them."""
    timeless, *samples = parts
    positions, fixed, fixed_constants = _stack([timeless], width)
    matrix, constants = fixed, fixed_constants
    for part in samples:
        periods = part.constants.shape[1]
        shares = _matrix(part.rows[:, None], part, fixed.shape) - periods * fixed
        # What is left of the timeless terms, repeated for each period, is rounding error.
        noise = abs(shares).multiply(fixed.astype(bool)) - abs(fixed) * (1e-12 * periods)
        shares = shares - shares.multiply(noise < 0)
        matrix = csr_array(matrix + shares)
        constants = constants + (part.constants - fixed_constants[:, None]).sum(axis=1)
    return positions, matrix, constants
