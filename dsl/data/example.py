"""The example case that ships with the package."""

from importlib.resources import files
from pathlib import Path


def example_folder() -> Path:
    return Path(str(files("gtepdsl.specs") / "examples" / "three-zones"))
