"""How reading grows with the data: a case against itself with ten times its hours or resources.

    python tests/benchmarks/reading.py [CASE]

Each load runs in a fresh process. Time is CPU time and memory is the peak that tracemalloc sees,
both without the imports and the specs, which cost the same at every size.
"""

import shutil
import sys
import tempfile
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pandas as pd

from gtepdsl.data.case import load_specs
from gtepdsl.data.pathways.sharing import SharedArrays
from gtepdsl.data.pathways.years import read_horizon
from gtepdsl.data.settings import read_settings

FACTOR = 10
REPEATS = 3
ERCOT = Path(__file__).resolve().parents[3] / "shared/cases/ercot-3z"


def tables_of(case):
    return {file: pd.read_csv(file, dtype=str, na_filter=False) for file in case.glob("*.csv")}


def with_more_hours(case):
    for file, table in tables_of(case).items():
        if (key := table.columns[0]) in ("hour", "period"):
            longer = pd.concat([table] * FACTOR)
            longer[key] = range(1, len(longer) + 1)
            longer.to_csv(file, index=False)


def with_more_resources(case):
    for file, table in tables_of(case).items():
        if file.stem == "resources":
            copies = (table.assign(resource=table.resource + f"_{k}") for k in range(FACTOR))
            pd.concat(copies).to_csv(file, index=False)
        elif file.stem in ("availability", "inflow"):
            copies = (table.set_index("hour").add_suffix(f"_{k}") for k in range(FACTOR))
            pd.concat(copies, axis=1).to_csv(file)


def measure(case):
    formulation, settings = load_specs(case), read_settings(case, None, {})

    def read():
        start = time.process_time()
        read_horizon(formulation, settings, None, None, SharedArrays())
        return time.process_time() - start

    seconds = min(read() for _ in range(REPEATS))
    tracemalloc.start()
    read()
    return seconds, tracemalloc.get_traced_memory()[1] / 1e6


def main(source):
    print("| case | CPU s | MB | time ratio | memory ratio |\n|---|---|---|---|---|")
    sizes = {
        source.name: lambda case: None,
        f"{FACTOR} times the hours": with_more_hours,
        f"{FACTOR} times the resources": with_more_resources,
    }
    first = None
    for name, enlarge in sizes.items():
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as fresh:
            for file in source.iterdir():
                shutil.copyfile(file, Path(folder, file.name))
            enlarge(Path(folder))
            seconds, memory = fresh.submit(measure, Path(folder)).result()
        first = first or (seconds, memory)
        ratios = f"{seconds / first[0]:.1f} | {memory / first[1]:.1f}"
        print(f"| {name} | {seconds:.2f} | {memory:.0f} | {ratios} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ERCOT)
