"""Refuses a model that cannot fit in the machine's memory, before any of it is built."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

from ..data.case import LoadedCase
from ..data.checks.validate import count
from ..data.dataset import Dataset
from ..data.evaluating.evaluate import Evaluator
from ..errors import SMALLER_MODEL, InputError
from ..language.formulation import Formulation

# Bytes for each row, a little under the least that was measured on real cases: to refuse a run
# that would have fitted is worse than to start one that will not.
IN_SOLVER, IN_PYOMO, IN_MPS = 1500, 700, 600
IN_BENDERS, IN_RESULTS = 500, 40
PROCESS_GROUPS, CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def count_rows(formulation: Formulation, dataset: Dataset) -> int:
    evaluator = Evaluator(formulation, dataset)
    return sum(count(evaluator.mask(item)) for item in formulation.constraints.values())


def check_whole_model(case: LoadedCase, row_bytes: int = IN_SOLVER) -> None:
    """Refuse a case whose years do not fit in memory all at once."""
    rows = sum(count_rows(case.formulation, year.dataset) for year in case.horizon.years)
    split = len(case.horizon.years) > 1 or len(case.dataset.steps) > 1
    benders = "`solve --strategy benders` holds only a few periods at a time. " if split else ""
    check_memory(rows, row_bytes, benders + SMALLER_MODEL)


def check_decomposed(case: LoadedCase, workers: int) -> None:
    """Benders holds one period in Pyomo, then one for each worker, and at last a year's results."""
    rows, steps = count_rows(case.formulation, case.dataset), case.dataset.steps
    check_memory(rows * max(steps) // sum(steps) * min(workers, len(steps)), IN_BENDERS)
    check_memory(rows, IN_RESULTS)


def release_memory() -> None:
    """Hand back to the system what the last step freed, which glibc would keep for its thread."""
    gc.collect()
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)


def check_memory(rows: int, row_bytes: int = IN_SOLVER, mend: str = SMALLER_MODEL) -> None:
    """Refuse to hold so many rows at once."""
    needed, room = rows * row_bytes, memory_limit()
    if needed > room:
        raise InputError(
            f"Holding {rows:,} rows at once takes at least {needed / 1e9:,.1f} GB of memory, "
            f"and this run can have {room / 1e9:,.1f} GB. {mend}"
        )


def memory_limit() -> int:
    """The machine's memory in bytes, or less under a container, a batch system or `ulimit`."""
    return min([psutil.virtual_memory().total, *_cgroup_limits(), *_process_limits()])


def _cgroup_limits() -> Iterator[int]:
    """Linux holds a process to the limit of its control group, and of each one above that."""
    with suppress(OSError, ValueError):
        for line in PROCESS_GROUPS.read_text(encoding="utf-8").splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers not in ("", "memory"):  # versions 2 and 1
                continue
            file = "memory.limit_in_bytes" if controllers else "memory.max"
            group = PurePosixPath(name.lstrip("/"))
            for folder in (group, *group.parents):
                with suppress(OSError, ValueError):  # absent, or "max"
                    yield int((CGROUPS / controllers / folder / file).read_bytes())


def _process_limits() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit
