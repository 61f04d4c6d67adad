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
