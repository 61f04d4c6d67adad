import gc
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import settings

from tests.optional import HIDDEN, hide_programs

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("GTEPDSL_SHARED", Path(__file__).resolve().parents[2] / "shared"))
REQUIRED = pytest.StashKey()


@pytest.fixture(scope="session")
def shared():
    """The folder of real cases, which are not part of this repository."""
    if not (SHARED / "cases").is_dir():
        pytest.skip(f"the real cases are not at {SHARED}; set GTEPDSL_SHARED to their folder")
    return SHARED


@pytest.fixture(autouse=True)
def quick_collections():
    """Each run collects garbage, which would otherwise go through all that pytest holds."""
    gc.freeze()
    yield
    gc.unfreeze()


def pytest_configure(config):
    if HIDDEN:
        folder = TemporaryDirectory()
        config.add_cleanup(folder.cleanup)
        config.stash[REQUIRED] = hide_programs(Path(folder.name))


def pytest_collection_modifyitems(items):
    """The manual's pages take longest, and left to the end they would keep one core idle."""
    items.sort(key=lambda item: item.path.name != "test_manual.py")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if HIDDEN:
        for link in item.config.stash[REQUIRED].iterdir():
            link.unlink()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where everything should be installed, a skip would hide a test that never ran."""
    report = yield
    if report.skipped and os.environ.get("GTEPDSL_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped: {report.longrepr[-1]}"
    return report
