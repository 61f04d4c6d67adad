"""Plan generation, storage and transmission from YAML specs."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from .errors import GtepError, InputError, SolverError
from .moved import MovedModules

if TYPE_CHECKING:
    from .api import Case, load
    from .results.result import Result, read_result
    from .studies.outcomes import Exploration, Sweep

__all__ = [
    "Case",
    "Exploration",
    "GtepError",
    "InputError",
    "Result",
    "SolverError",
    "Sweep",
    "load",
    "read_result",
]

sys.meta_path.append(MovedModules())

# Imported on first use, so that the command line starts at once.
_HOMES = {
    "Case": "api",
    "load": "api",
    "Result": "results.result",
    "read_result": "results.result",
    "Exploration": "studies.outcomes",
    "Sweep": "studies.outcomes",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
