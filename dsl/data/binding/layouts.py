"""Read a parameter from a table of its own, wide or long."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, did_you_mean
from ...language.formulation import HOUR, Parameter
from ..dataset import Bools, Ints
from ..tables.folder import Findings
from ..tables.table import Table, fold, resembled, shown
from .hours import Hours, hour_column, moment
from .values import Positions, blank, is_blank, read_column, read_members

MAX_VALUES = 200_000_000  # of one parameter


def has_own_table(parameter: Parameter) -> bool:
    return not parameter.builtin and (len(parameter.over) > 1 or parameter.over == (HOUR,))


def row_set(parameter: Parameter) -> str:
    """The set that runs down the rows of a wide table."""
    return HOUR if HOUR in parameter.over else parameter.over[-1]


def long_columns(over: tuple[str, ...]) -> list[str]:
    """The headers of a long table's sets. A set that comes again is `zone_2`."""
    return [
        f"{base}_{over[: axis + 1].count(base)}" if base in over[:axis] else base
        for axis, base in enumerate(over)
    ]


def is_wide(table: Table, parameter: Parameter) -> bool:
    headers = {fold(name) for name in table.header}
    return len(parameter.over) == 2 and not headers >= {
        fold(name) for name in (*long_columns(parameter.over), parameter.name)
    }


def read_own_table(
    table: Table, parameter: Parameter, positions: Positions, hours: Hours, findings: Findings
) -> NDArray[Any]:
    """The values, blank where none is given. An axis along which they do not vary has length 1."""
    if is_wide(table, parameter):
        return _read_wide(table, parameter, positions, hours, findings)
    column = _required_column(table, parameter.name)
    headers = long_columns(parameter.over)
    keys = {axis: table.find(name) for axis, name in enumerate(headers)}
    for other, name in enumerate(table.header):
        if other != column and other not in keys.values():
            if meant := resembled(name, (headers[axis] for axis in keys if keys[axis] is None)):
                raise InputError(table.fault(f"unknown column '{name}'. Did you mean '{meant}'?"))
            findings.notices.append(table.fault(f"no spec reads the column '{name}'; ignored."))
    given = {axis: key for axis, key in keys.items() if key is not None}
    if not given:
        _required_column(table, headers[0])

    values = read_column(table, column, parameter, positions)
    if parameter.over == (HOUR,):
        return values[hours.rows_in(table)]
    shape = [
        len(positions[base]) if axis in given else 1 for axis, base in enumerate(parameter.over)
    ]
    array = _blanks(table, parameter, shape)
    index = [np.zeros(len(table), np.int64)] * len(shape)
    for axis, key in given.items():
        index[axis] = _read_keys(table, key, parameter.over[axis], positions, hours)
    if len(table):
        _refuse_doubles(table, np.ravel_multi_index(index, shape))
        array[tuple(index)] = values
    return array


def whole_series(table: Table, parameter: Parameter, positions: Positions) -> Bools | None:
    """The series that have a column in a table with a row for each hour; None for other tables."""
    if parameter.over == (HOUR,):
        return np.ones(1, bool)
    if HOUR not in parameter.over or not is_wide(table, parameter):
        return None
    transposed = parameter.over[1] != HOUR
    across = parameter.over[1 if transposed else 0]
    columns = _member_columns(table, hour_column(table), across, positions, Findings())
    given = np.array([member in columns for member in positions[across]], bool)
    return given[None, :] if transposed else given[:, None]


def _read_wide(
    table: Table, parameter: Parameter, positions: Positions, hours: Hours, findings: Findings
) -> NDArray[Any]:
    down = row_set(parameter)
    if down != HOUR and table.find(down) is None and table.find(parameter.over[0]) is not None:
        down = parameter.over[0]
    transposed = parameter.over[1] != down
    across = parameter.over[1 if transposed else 0]
    local = Findings(notices=findings.notices)
    array = _blanks(table, parameter, [len(positions[across]), len(positions[down])])

    key = hour_column(table) if down == HOUR else _required_column(table, down)
    targets = None
    with local.gather():
        if down == HOUR:
            targets = np.argsort(hours.rows_in(table))
        else:
            targets = _read_keys(table, key, down, positions, hours)
            _refuse_doubles(table, targets)
    if len(table.header) == 1 and parameter.default is not None:
        message = f"no {across} has a column, so {parameter.name} takes its default."
        local.notices.append(table.fault(message))
    for member, column in _member_columns(table, key, across, positions, local).items():
        with local.gather():
            values = read_column(table, column, parameter, positions)
            if targets is not None:
                array[positions[across][member], targets] = values
            gaps = np.flatnonzero(is_blank(values))
            if down == HOUR and parameter.default is not None and len(gaps):
                message = (
                    f"'{member}' is empty in {len(gaps):,} of {len(values):,} hours, "
                    f"where {parameter.name} takes its default."
                )
                local.notices.append(table.fault(message, int(gaps[0])))
    local.raise_errors()
    return array.T if transposed else array


def _member_columns(
    table: Table, key: int, base: str, positions: Positions, findings: Findings
) -> dict[str, int]:
    """The column of each member that has one. Letter case counts only where it must."""
    members = positions[base]
    by_folded: dict[str, list[str]] = {}
    for member in members:
        by_folded.setdefault(fold(member), []).append(member)
    columns: dict[str, int] = {}
    unknown = []
    for column, name in enumerate(table.header):
        matches = [name] if name in members else by_folded.get(fold(name), [])
        if column == key:
            continue
        if len(matches) != 1:
            unknown.append(column)
        elif (first := columns.setdefault(matches[0], column)) != column:
            message = f"'{matches[0]}' heads columns {first + 1} and {column + 1}. Keep one."
            findings.errors.append(table.fault(message))

    lacking = [member for member in members if member not in columns]
    notes = []
    for count, column in enumerate(unknown):
        name = table.header[column]
        hint = did_you_mean(name, lacking) if count < 20 else ""  # slow among thousands of names
        is_row_count = not name and column == 0  # as pandas writes its index
        if is_row_count or (not hint and np.isnan(table.try_numbers(column)[0]).all()):
            notes.append(shown(name))
        else:
            mend = hint or f" Add that {base}, or delete the column."
            findings.errors.append(
                table.fault(f"the column {shown(name)} is no {base} of the case.{mend}")
            )
    if notes:
        message = f"these columns name no {base} and are ignored: {', '.join(notes)}."
        findings.notices.append(table.fault(message))
    return columns


def _required_column(table: Table, name: str) -> int:
    column = table.find(name)
    if column is None:
        near = resembled(name, table.header)
        hint = f" Is '{near}' meant to be it?" if near else ""
        raise InputError(table.fault(f"there is no column '{name}'.{hint}"))
    return column


def _blanks(table: Table, parameter: Parameter, shape: list[int]) -> NDArray[Any]:
    if (count := np.prod(shape, dtype=float)) > MAX_VALUES:
        message = f"'{parameter.name}' would have {count:,.0f} values; the limit is {MAX_VALUES:,}."
        raise InputError(table.fault(message))
    return np.broadcast_to(blank(parameter), shape).copy()


def _read_keys(table: Table, column: int, base: str, positions: Positions, hours: Hours) -> Ints:
    if base == HOUR:
        known = {when: position for position, when in enumerate(hours.moments)}
        respelt = {label: known.get(moment(label)) for label in set(table.texts(column))}
        aliases = {label: position for label, position in respelt.items() if position is not None}
        positions = {HOUR: {**positions[HOUR], **aliases}}
    found = read_members(table, column, base, positions)
    if len(blanks := np.flatnonzero(np.isnan(found))):
        raise InputError(*table.row_faults(blanks, lambda row: f"this row has no {base}."))
    return found.astype(np.int64)


def _refuse_doubles(table: Table, keys: Ints) -> None:
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    earlier = first[which]
    if len(doubled := np.flatnonzero(earlier != np.arange(len(keys)))):
        raise InputError(
            *table.row_faults(
                doubled,
                lambda row: f"this row has the same members as line {table.lines[earlier[row]]}.",
            )
        )
