"""Programs that a machine may lack. A test that runs one must `require` it first.

CI has them all, so a test that forgot would pass there. CI therefore names them in
GTEPDSL_HIDDEN, and each test then finds on its PATH only those that it has required.
"""

import os
import shutil
from pathlib import Path

import pytest

# Kept in the environment for xdist's workers, which start with the programs hidden.
WHOLE_PATH = os.environ.setdefault("GTEPDSL_WHOLE_PATH", os.environ.get("PATH", ""))
HIDDEN = set(os.environ.get("GTEPDSL_HIDDEN", "").split())


def require(*programs):
    """Skip the test unless each program is installed."""
    for program in programs:
        if not (found := installed(program)):
            pytest.skip(f"{program} is not installed")
        if program in HIDDEN and not shutil.which(program):
            Path(os.environ["PATH"].split(os.pathsep)[0], program).symlink_to(found)


def installed(program):
    return shutil.which(program, path=WHOLE_PATH)


def hide_programs(folder):
    """Swap each folder of the PATH that holds a hidden program for links to its others.

    Returns the empty folder, first on the PATH, into which `require` links.
    """
    required = folder / "required"
    required.mkdir()
    entries = [str(required)]
    for number, entry in enumerate(map(Path, WHOLE_PATH.split(os.pathsep))):
        if any((entry / program).exists() for program in HIDDEN):
            links = folder / str(number)
            links.mkdir()
            for program in entry.iterdir():
                if program.name not in HIDDEN:
                    (links / program.name).symlink_to(program)
            entry = links
        entries.append(str(entry))
    os.environ["PATH"] = os.pathsep.join(entries)
    return required
