import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("GTEPDSL_SHARED", Path(__file__).resolve().parents[2] / "shared"))


@pytest.fixture(scope="session")
def shared():
    """The folder of real cases, which are not part of this repository."""
    if not (SHARED / "cases").is_dir():
        pytest.skip(f"the real cases are not at {SHARED}; set GTEPDSL_SHARED to their folder")
    return SHARED


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Where everything should be installed, a skip would hide a test that never ran."""
    report = yield
    if report.skipped and os.environ.get("GTEPDSL_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skipped: {report.longrepr[-1]}"
    return report
