"""Runs the property of tests/solvers/test_agreement.py on more cases than CI has time for.

python -m tests.benchmarks.thousand_mixes [--first 0] [--count 1000] [--one-year] [SEED ...]
"""

import argparse
import sys
import time
import traceback
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.solvers.units import check_mix


def outcome(seed, years):
    """The status that all agree on, or 'failed' and why."""
    with TemporaryDirectory() as folder:
        try:
            return str(check_mix(Path(folder), seed, years)), ""
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            text = " ".join("".join(traceback.format_exception_only(error)).split())
            return "failed", f"{Path(frame.filename).name}:{frame.lineno}: {text[:600]}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("seeds", nargs="*", type=int, help="run these alone")
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--one-year", action="store_true", help="no stages or futures: quicker")
    given, counts = parser.parse_args(), Counter()
    for seed in given.seeds or range(given.first, given.first + given.count):
        started = time.process_time()
        status, why = outcome(seed, not given.one_year)
        counts[status] += 1
        print(f"{seed} {status} {time.process_time() - started:.1f} s {why}", flush=True)
    print(f"{counts.total()} cases:", ", ".join(f"{n} {status}" for status, n in counts.items()))
    return bool(counts["failed"])


if __name__ == "__main__":
    sys.exit(main())
