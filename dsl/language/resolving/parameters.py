"""Declare what a case's tables hold: base sets and parameters."""

import math
import re
from typing import Any

from ...errors import Fault
from ..formulation import BaseSet, Parameter
from ..gathering.entries import Entry
from ..reading.catalog import HORIZON
from ..reading.schema import ParameterSpec, SetSpec
from .names import UNKNOWN, Names

_WORKED_OUT = ("period_of", "first_hour", "last_hour")  # from the periods


def common_fields(entry: Entry) -> dict[str, Any]:
    spec = entry.spec
    assert spec is not None
    return {
        "name": entry.name,
        "family": entry.family.name,
        "doc": spec.doc.strip(),
        "label": spec.label,
        "symbol": getattr(spec, "symbol", ""),
        "unit": (getattr(spec, "unit", "") or "").strip(),
        "place": entry.place,
    }


def declare_base_set(entry: Entry, spec: SetSpec) -> BaseSet:
    is_column = entry.path[0] == "parameters"
    return BaseSet(
        **common_fields(entry),
        table=spec.table or _plural(entry.name),
        index=spec.index or entry.name[:1].lower(),
        optional=spec.optional,
        members=tuple(spec.members),
        texts=entry.name if is_column else "",
    )


def _plural(name: str) -> str:
    if re.search(r"[^aeiou]y$", name):
        return f"{name[:-1]}ies"
    return f"{name}es" if re.search(r"(s|x|z|ch|sh)$", name) else f"{name}s"


def declare_parameter(entry: Entry, spec: ParameterSpec, names: Names) -> Parameter:
    """A parameter over a subset is one over its base set, which only that subset needs."""

    def fault(message: str, *keys: str | int) -> None:
        names.faults.append(Fault(message, entry.place_of(*keys)))

    def base_of(name: str, *keys: str | int) -> str:
        found = names.find(name, entry, entry.place_of(*keys), as_set=True)
        if found and len(bases := names.over(found) or ()) > 1:
            mend = f"For data on them, write `over: [{', '.join(bases)}]` and `default: none`."
            fault(f"'{name}' is a set of pairs. {mend}", *keys)
        return names.base(found) if found else UNKNOWN

    over = tuple(base_of(name, "over", position) for position, name in enumerate(spec.over))

    def meant(name: str) -> str:
        return next((found.name for found in names.candidates(name, entry, as_set=True)), name)

    pairs = zip(map(meant, spec.over), over, strict=True)
    subsets = [name for name, base in pairs if base not in (name, UNKNOWN)]
    if spec.needed_for is not None:
        base = base_of(spec.needed_for, "needed_for")
        if base == meant(spec.needed_for) or (base not in over and UNKNOWN not in (base, *over)):
            fault("`needed_for` must name a subset of one of the sets under `over`.", "needed_for")
        subsets.append(meant(spec.needed_for))
    if len(set(subsets)) > 1:
        fault("a parameter can be limited to only one subset. Name base sets for the rest.", "over")

    to = ""
    if spec.to is not None and spec.type != "map":
        fault("only a map points `to` a set. Add `type: map`.", "to")
    elif spec.to is not None:
        to = base_of(spec.to, "to")
        if to not in (meant(spec.to), UNKNOWN):
            fault(f"a map points to a base set. Did you mean '{to}'?", "to")
    elif spec.type == "map":
        fault("a map needs `to:` the set that it points to.", "type")
    for key in ("unit", "min", "max", "above"):
        if spec.type != "number" and getattr(spec, key) not in (None, ""):
            fault(f"a {spec.type} has no `{key}`. Delete it.", key)
    if not _allows(spec, spec.max):
        fault("no value fits this range, since `max` is below its lower end.", "max")

    is_optional = spec.default is not None and spec.default.lower() == "none"
    try:
        default = _default(spec, is_optional)
    except ValueError as error:
        default = None
        fault(str(error), "default")
    return Parameter(
        **common_fields(entry),
        over=over,
        type=spec.type,
        to=to,
        default=default,
        optional=is_optional,
        min=spec.min,
        max=spec.max,
        above=spec.above,
        needed_for=subsets[0] if subsets else "",
        builtin=entry.family.name == HORIZON or entry.name in _WORKED_OUT,
    )


def _default(spec: ParameterSpec, is_optional: bool) -> float | bool | str | None:
    text = spec.default
    if spec.type == "flag":
        if text is not None and text.lower() not in ("true", "false", "1", "0"):
            raise ValueError("a flag's default is true or false.")
        return text is not None and text.lower() in ("true", "1")
    if text is None and "default" in spec.model_fields_set:
        raise ValueError("the default is empty. Write `none` to let the value be blank.")
    if text is None or is_optional:
        return None
    if spec.type != "number":
        return text
    try:
        number = float(text)
    except ValueError:
        mend = "Add `type: flag`." if text.lower() in ("true", "false") else "Write one, or `none`."
        raise ValueError(f"the default is not a number. {mend}") from None
    if not math.isfinite(number):
        raise ValueError("the default is not finite. Write `none`: a blank limit builds no row.")
    if not _allows(spec, number):
        raise ValueError("the default lies outside the parameter's own range.")
    return number


def _allows(spec: ParameterSpec, value: float | None) -> bool:
    return value is None or (
        (spec.min is None or value >= spec.min)
        and (spec.max is None or value <= spec.max)
        and (spec.above is None or value > spec.above)
    )
