"""Turn cells into the values of a parameter, by its type and range.

Until binding ends, flags and maps are floats too, so that NaN is the blank of all but texts.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, did_you_mean
from ...language.formulation import Parameter
from ..dataset import Bools, Floats
from ..tables.numbers import parse_flag, parse_number
from ..tables.table import Table, shown

Positions = Mapping[str, Mapping[str, int]]  # of each member, by base set
LARGEST = 1e19  # solvers read 1e20 as infinite


def blank(parameter: Parameter) -> NDArray[Any]:
    return np.array("", object) if parameter.type == "text" else np.array(np.nan)


def is_required(parameter: Parameter) -> bool:
    return parameter.default is None and not parameter.optional and parameter.type != "flag"


def is_blank(values: NDArray[Any]) -> Bools:
    return np.asarray(values == "" if values.dtype == object else np.isnan(values))


def differing(values: NDArray[Any], others: NDArray[Any]) -> Bools:
    """Two blanks are alike."""
    return np.asarray((values != others) & ((values == values) | (others == others)))


def finish(values: NDArray[Any], parameter: Parameter) -> NDArray[Any]:
    """The values in the form that a Dataset holds."""
    match parameter.type:
        case "flag":
            return np.asarray(values == 1)
        case "map":
            return np.asarray(np.nan_to_num(values, nan=-1), np.int64)
        case "text":
            return values.astype(str)
    return np.where(np.isinf(values), np.nan, values + 0.0)  # adding 0 turns -0 into 0


def parse_value(text: str, parameter: Parameter, positions: Positions) -> float | str:
    """Raises ValueError with the end of a sentence that begins "the value is TEXT, "."""
    match parameter.type:
        case "flag":
            return float(parse_flag(text))
        case "map":
            if text not in positions[parameter.to]:
                raise ValueError(no_member(text, parameter.to, positions))
            return float(positions[parameter.to][text])
        case "text":
            return text
    value = parse_number(text, None if "," in text else ".")
    if out_of_range(np.array(value), parameter):
        raise ValueError(range_complaint(value, parameter))
    return value


def read_column(
    table: Table, column: int, parameter: Parameter, positions: Positions
) -> NDArray[Any]:
    if parameter.type == "text":
        return np.array(table.texts(column), object)
    if parameter.type == "map":
        return read_members(table, column, parameter.to, positions)

    def describe(row: int, complaint: str) -> str:
        name = table.cell_name(row, column)
        if table.header[column].casefold() != parameter.name.casefold():
            name = f"{parameter.name} for {name}"
        return f"{name} is {shown(table.cells[row, column])}, {complaint}"

    if parameter.type == "number":
        values, faults = table.try_numbers(column)
        faults += table.row_faults(
            np.flatnonzero(out_of_range(values, parameter)),
            lambda row: describe(row, range_complaint(values[row], parameter)),
        )
    else:
        values, complaints = np.full(len(table), np.nan), {}
        for row, text in enumerate(table.texts(column)):
            try:
                values[row] = parse_flag(text) if text else np.nan
            except ValueError as error:
                complaints[row] = describe(row, str(error))
        faults = table.row_faults(list(complaints), complaints.__getitem__)
    if faults:
        raise InputError(*faults)
    return values


def read_members(table: Table, column: int, base: str, positions: Positions) -> Floats:
    """The positions of the members that a column names."""
    texts, known = table.texts(column), positions[base]
    if unknown := [row for row, text in enumerate(texts) if text and text not in known]:

        def describe(row: int) -> str:
            complaint = no_member(texts[row], base, positions)
            return f"{table.cell_name(row, column)} is {shown(texts[row])}, {complaint}"

        raise InputError(*table.row_faults(unknown, describe))
    return np.array([known.get(text, np.nan) for text in texts], np.float64)


def no_member(text: str, base: str, positions: Positions) -> str:
    known = positions[base]
    if not known:
        return f"but the case has no {base}. Add it to that set's table."
    listing = ", ".join(list(known)[:8]) + (", ..." if len(known) > 8 else ".")
    return f"which is no {base} of the case." + (
        did_you_mean(text[:200], known) or f" It has {listing}"
    )


def out_of_range(values: Floats, parameter: Parameter) -> Bools:
    outside = np.abs(values) > LARGEST
    if parameter.optional:  # `inf` is another way to write "no limit"
        outside &= values != math.inf
    if parameter.min is not None:
        outside |= values < parameter.min
    if parameter.max is not None:
        outside |= values > parameter.max
    if parameter.above is not None:
        outside |= values <= parameter.above
    return np.asarray(outside)


def range_complaint(value: float, parameter: Parameter) -> str:
    if parameter.above is not None and value <= parameter.above:
        return f"but must be above {parameter.above:g}."
    if parameter.min is not None and value < parameter.min:
        mend = " Leave it empty for none." if parameter.optional else ""
        return f"but must be at least {parameter.min:g}.{mend}"
    if parameter.max is not None and value > parameter.max:
        is_percent = not parameter.unit and 2 <= value <= 100 * parameter.max
        mend = f" Did you mean {value / 100:g}, or {value:g}%?" if is_percent else ""
        return f"but must be at most {parameter.max:g}.{mend}"
    return "which is too large." + (" Leave it empty for none." if parameter.optional else "")
