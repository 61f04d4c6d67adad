"""Write out the constraints that need not always hold: those with `penalty` or `only_if`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import Any

from ...errors import Fault, InputError
from .. import formulation as f
from .. import nodes as n
from ..analysis import all_of, keys_of, operation_in
from .additions import add
from .ranges import Ranges

PENALTIES = "penalties"
_ZERO, _ONE = n.Number(0), n.Number(1)


def soften(whole: f.Formulation) -> f.Formulation:
    """Raises InputError."""
    rows = [row for row in whole.constraints.values() if row.penalty or row.only_if]
    softening = _Softening(whole)
    for row in rows:
        softening.write_out(row)
    if softening.faults:
        raise InputError(*softening.faults)
    return softening.whole


class _Softening:
    def __init__(self, whole: f.Formulation) -> None:
        self.whole = whole
        self.faults: list[Fault] = []
        self.names = f.UnusedNames(whole)

    def write_out(self, row: f.Constraint) -> None:
        if row.only_if:
            row = self._switched(row, row.only_if)
        if row.penalty:
            row = self._priced(row, row.penalty)
        self._declare(replace(row, penalty=None, only_if=None))

    def _declare(self, item: f.Declaration) -> None:
        self.whole = replace(self.whole, **f.by_kind([*f.declarations_of(self.whole), item]))

    def _beside(self, row: f.Constraint, suffix: str) -> dict[str, Any]:
        """The fields of a new declaration that belongs with the row."""
        name = self.names.take(f"{row.name}_{suffix}")
        return {"name": name, "family": row.family, "place": row.place, "use": row.use}

    # only_if

    def _switched(self, row: f.Constraint, switch: n.Condition) -> f.Constraint:
        flag = switch.operand if isinstance(switch, n.Not) else switch
        assert isinstance(flag, n.Flag)
        binary = self.whole.variables[flag.ref.name]
        if (binary.lower, binary.upper, binary.integer) != (_ZERO, _ONE, n.Truth(True)):
            message = f"'{binary.name}' must be binary: `min: 0, max: 1, integer: true`."
            self.faults.append(Fault(message, flag.place))
            return row
        sides = (row.left, row.right) if row.sense == "<=" else (row.right, row.left)
        try:
            most = Ranges(self.whole).greatest(n.Arithmetic("-", *sides))
        except InputError as error:
            self.faults += error.faults
            return row
        over: dict[str, Any] = {"binders": row.binders, "where": row.where}
        big = f.Expression(
            **self._beside(row, "big_m"),
            **over,
            doc="The most by which the bounds let the row be missed.",
            unit=row.unit,
            body=most,
            has_variables=False,
        )
        size = n.Ref(big.name, keys_of(row.binders), "expression")
        members = ", ".join(f"{{{binder.index}}}" for binder in row.binders)
        message = (
            f"'{row.name}' has an `only_if`, but a bound of its variables is blank"
            f"{f' for {members}' if members else ''}. Give that bound a value."
        )
        self._declare(big)
        self._declare(
            f.Check(**self._beside(row, "is_bounded"), **over, holds=n.Given(size), message=message)
        )
        is_off = flag.ref if isinstance(switch, n.Not) else n.Arithmetic("-", _ONE, flag.ref)
        room = n.Arithmetic("*", size, is_off)
        return replace(row, right=n.Arithmetic("+" if row.sense == "<=" else "-", row.right, room))

    # penalty

    def _priced(self, row: f.Constraint, penalty: n.Value) -> f.Constraint:
        """A yearly row of operation misses in parts, so that each period stays feasible."""
        is_given = all_of(*self._blanks(penalty))
        reads_time = any(
            f.varies_in_time(self.whole.variables[ref.name].over)
            for ref in operation_in(self.whole, row.left, row.right)
        )
        parts: tuple[n.Binder, ...] = ()
        if reads_time and not f.varies_in_time(row.over):
            taken = {x.index for x in n.walk(*row.binders) if isinstance(x, n.Binder)}
            index = next("w" * size for size in range(1, 11) if "w" * size not in taken)
            parts = (n.Binder(index, n.SetRef(f.PERIOD, f.PERIOD)),)
        binders, where = (*row.binders, *parts), all_of(row.where, is_given)
        left = row.left
        misses: list[n.Value] = []
        for suffix, sign, sense in (("shortfall", "+", ">="), ("excess", "-", "<=")):
            if row.sense in (sense, "=="):
                variable = f.Variable(
                    **self._beside(row, suffix),
                    doc=f"The {suffix} of {row.name}, which is paid for.",
                    unit=row.unit,
                    binders=binders,
                    where=where,
                    lower=_ZERO,
                    operation=not f.varies_in_time(tuple(x.domain.base for x in binders)),
                )
                self._declare(variable)
                misses.append(n.Ref(variable.name, keys_of(binders), "variable"))
                term = _sum(parts, None, misses[-1])
                operator: Any = sign
                term = n.Choice(is_given, term, _ZERO) if is_given else term
                left = n.Arithmetic(operator, left, term)
        yearly = _in_a_year(row, reduce(add, misses))
        self._charge(row, _sum(binders, where, n.Arithmetic("*", penalty, yearly)))
        self._report(row, binders, where, yearly)
        return replace(row, left=left)

    def _blanks(self, penalty: n.Value) -> Iterator[n.Condition]:
        """A blank penalty leaves the row hard."""
        match penalty:
            case n.Ref(name, _, kind) if (
                kind != "parameter" or self.whole.parameters[name].optional
            ):
                yield n.Given(penalty)
            case n.Arithmetic(_, left, right):
                yield from self._blanks(left)
                yield from self._blanks(right)

    def _charge(self, row: f.Constraint, term: n.Value) -> None:
        empty = f.Cost(name=PENALTIES, family=row.family, unit=self.whole.currency, body=_ZERO)
        cost = self.whole.costs.get(PENALTIES, empty)
        self._declare(replace(cost, body=add(cost.body, replace(term, place=row.place))))

    def _report(
        self,
        row: f.Constraint,
        binders: tuple[n.Binder, ...],
        where: n.Condition | None,
        yearly: n.Value,
    ) -> None:
        timed = tuple(binder for binder in binders if binder.domain.base in f.TIME_SETS)
        unit = {"": "h", "MW": "MWh"}.get(row.unit, f"{row.unit}*h")
        figure = f.Figure(
            **self._beside(row, "missed"),
            title=f"{row.name} missed",
            doc="The constraint is missed by this much in the year, which is paid for.",
            unit=unit if f.HOUR in row.over else row.unit,
            binders=tuple(binder for binder in binders if binder not in timed),
            where=None if timed else where,
            body=_sum(timed, where if timed else None, yearly),
            show="nonzero",
            warn=True,
        )
        self._declare(figure)


def _sum(binders: tuple[n.Binder, ...], where: n.Condition | None, body: n.Value) -> n.Value:
    if binders:
        return n.Aggregate("sum", binders, where, body)
    return body if where is None else n.Choice(where, body, _ZERO)


def _in_a_year(row: f.Constraint, miss: n.Value) -> n.Value:
    """A row of a step is missed for all the hours that it stands for, and a period's as often."""
    keys = {key.base: key for key in reversed(keys_of(row.binders))}
    if hour := keys.get(f.HOUR):
        return n.Arithmetic("*", n.Ref("hour_weight", (hour,), "expression"), miss)
    if period := keys.get(f.PERIOD):
        weight, hours = (n.Ref(name, (period,), "parameter") for name in ("weight", "hours"))
        return n.Arithmetic("*", n.Arithmetic("/", weight, hours), miss)
    return miss
