"""GenX checks no value's range. What it runs is imported, under a spec that widens ours."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...data.tables.folder import Findings
from ...data.tables.table import shown
from ...errors import NOWHERE, Fault
from ...language.formulation import Formulation, Parameter
from .draft import Draft
from .sheet import Number, Row

FAMILY = "wider_ranges"
# Beyond these ends of their ranges, our equations still say what GenX's do.
MAY_BE_LOWER = (
    *("availability", "inflow", "min_output", "heat_rate", "ramp_up", "ramp_down", "start_cost"),
    *("start_fuel", "charge_efficiency", "self_discharge", "min_duration", "max_duration"),
    *("capacity_credit", "import_credit", "reserve_margin", "reserve_margin_penalty"),
    *("regulation_cost", "spinning_cost", "regulation_demand_share", "spinning_demand_share"),
    *("unserved_cost", "min_group_capacity", "max_group_capacity", "group_penalty"),
    *("min_electrolysis", "hydrogen_mass", "min_fuel_share", "min_start_fuel_share"),
)
MAY_BE_HIGHER = (
    *("availability", "inflow", "min_output", "charge_efficiency", "discharge_efficiency"),
    *("turbine_efficiency", "capacity_credit", "import_credit", "required_share", "line_loss"),
    *("max_regulation_share", "max_spinning_share", "capture_share", "start_capture_share"),
    *("max_fuel_share", "max_start_fuel_share", "min_electrolysis"),
)


def widen_ranges(
    formulation: Formulation, draft: Draft, replaces: dict[str, Any], findings: Findings
) -> None:
    """Say where in GenX's tables a value is out of range, and make room for it or refuse it."""
    for name, parameter in formulation.parameters.items():
        for is_low, lifted in ((True, MAY_BE_LOWER), (False, MAY_BE_HIGHER)):
            odd = list(dict.fromkeys(_outliers(parameter, draft, is_low)))
            if not odd:
                continue
            row, column = odd[0]
            value = (
                f"'{column}' is {shown(row.text(column, ''))}" if row else f"{name} is out of range"
            )
            more = f", and {len(odd) - 1} more like it" if len(odd) > 1 else ""
            limit = f"{name}, which it becomes, is {_limit(parameter, is_low)}"
            place = row.fault("").place if row else NOWHERE
            if name not in lifted:
                findings.errors.append(Fault(f"{value}{more}, but {limit}. Correct it.", place))
                continue
            message = f"{value}{more}. That is odd, since {limit}, but as in GenX it is used."
            findings.notices.append(Fault(message, place))
            entry = replaces.setdefault(name, _entry(parameter))
            for key in ("min", "above") if is_low else ("max",):
                entry.pop(key, None)


def _limit(parameter: Parameter, is_low: bool) -> str:
    if not is_low:
        return f"at most {parameter.max:g}"
    return f"above {parameter.above:g}" if parameter.min is None else f"at least {parameter.min:g}"


def _outliers(parameter: Parameter, draft: Draft, is_low: bool) -> Iterator[tuple[Row | None, str]]:
    """The row and the column from which each such value came."""
    if is_low and parameter.above is not None:
        is_beyond: Any = np.less_equal
        limit: float | None = parameter.above
    else:
        is_beyond, limit = (np.less, parameter.min) if is_low else (np.greater, parameter.max)
    if limit is None:
        return
    name = parameter.name
    values = [draft.parameters.get(name)]
    values += [cells.get(name) for members in draft.sets.values() for cells in members.values()]
    for member, column in draft.wide[name].columns.items() if name in draft.wide else ():
        if not isinstance(column, np.ndarray):
            values += column
        elif len(hours := np.flatnonzero(is_beyond(column, limit))):
            sheet, header = draft.profiles[member]
            yield Row(sheet, int(hours[0])), header
    for value in values:
        if value is not None and is_beyond(value, limit):
            yield (value.row, value.column) if isinstance(value, Number) else (None, "")


def _entry(parameter: Parameter) -> dict[str, Any]:
    """The parameter as a spec declares it."""
    entry: dict[str, Any] = {"over": list(parameter.over), "unit": parameter.unit}
    entry["default"] = "none" if parameter.optional else parameter.default
    for key in ("min", "above", "max"):
        entry[key] = getattr(parameter, key)
    for key in ("needed_for", "symbol", "doc"):
        entry[key] = getattr(parameter, key) or None
    return {key: value for key, value in entry.items() if value is not None}
