"""Import a module of `data` or `language` by the path that it had before those had sub-folders."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

GROUPED = (f"{__package__}.data", f"{__package__}.language")


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        package, _, module = name.rpartition(".")
        if package in GROUPED:
            for file in Path(sys.modules[package].__path__[0]).glob(f"*/{module}.py"):
                return ModuleSpec(name, self, loader_state=f"{package}.{file.parent.name}.{module}")
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)
