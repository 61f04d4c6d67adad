"""The tables of one year, as they are filled."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np

from ...language.formulation import HOUR, Parameter
from ...language.load import load_formulation
from ..draft import Draft, Wide
from .years import steady

# They are on only in a case that gives one of their parameters.
OPTIONAL_FAMILIES = (
    "pypsa_power_flow",
    "pypsa_ramping",
    "pypsa_commitment",
    "pypsa_global_constraints",
)


@cache
def _parameters() -> Mapping[str, Parameter]:
    return load_formulation("pypsa", switches=dict.fromkeys(OPTIONAL_FAMILIES, True)).parameters


class Tables:
    """A value goes into a column, a series into a table of its own, and a default nowhere."""

    def __init__(self, hours: Sequence[Any]) -> None:
        self.draft = Draft()
        self._hours = hours
        self._series: dict[str, dict[str, Any]] = {}

    def put(self, base: str, member: str, **values: Any) -> None:
        cells = self.draft.members(base).setdefault(member, {})
        for name, value in values.items():
            if (value := self._sifted(name, value, base, member)) is not None:
                cells[name] = value

    def put_for_all(self, **values: Any) -> None:
        """Single values, and series over the hours alone."""
        for name, value in values.items():
            if (value := self._sifted(name, value, "", name)) is not None:
                self.draft.parameters[name] = value

    def _sifted(self, name: str, value: Any, base: str, header: str) -> Any:
        """What is left for a cell."""
        parameter = _parameters()[name]
        if isinstance(value, np.ndarray):
            value = steady(np.where(np.isfinite(value), value, np.nan))
        if isinstance(value, np.ndarray):
            columns = self._series.setdefault(name, {})
            columns[header] = value
            self.draft.wide[name] = Wide(HOUR, base, self._hours, columns)
            value = None
        elif value in (None, "", parameter.default) or _is_no_limit(value):
            return None
        if parameter.family in OPTIONAL_FAMILIES:
            self.draft.families[parameter.family] = True
            if parameter.family == "pypsa_commitment":
                self.draft.families["pypsa_ramping"] = True
        return value


def _is_no_limit(value: object) -> bool:
    return isinstance(value, float) and not np.isfinite(value)


def spell_out_defaults(drafts: Sequence[Draft]) -> None:
    """Beside members that have a series, one with no value would seem to be forgotten."""
    series = {name: wide.across for draft in drafts for name, wide in draft.wide.items()}
    for name, base in series.items():
        default = _parameters()[name].default
        for draft in drafts if base and default is not None else ():
            having = draft.wide[name].columns if name in draft.wide else {}
            for member, cells in draft.members(base).items():
                if member not in having:
                    cells.setdefault(name, default)
