"""Checks the reference costs for 1 and 2 periods: whole to 1e-6, and for 2 periods by Benders.

python tests/benchmarks/reference.py CASES [NAME ...]
"""

import csv
import sys
from pathlib import Path

import gtepdsl
from gtepdsl.data.settings import parse_overrides


def check(cases, row, strategy):
    flags, least, most = (
        row["flags"].split(),
        float(row["cost_at_least"]),
        float(row["cost_at_most"]),
    )
    case = gtepdsl.load(
        cases / row["case"],
        scenario=row["scenario"],
        periods=int(row["periods"]),
        overrides=parse_overrides(flags[1:]) if "--set" in flags else None,
        futures=flags[1] if "--futures" in flags else None,
    )
    result = case.solve(strategy=strategy, integer="--integer" in flags)
    exact = strategy == "monolithic" and least == most
    right = (
        result.status == "optimal"
        and result.lower_bound <= most * (1 + (1e-6 if exact else 1e-8))
        and result.objective >= least * (1 - (1e-6 if exact else 1e-8))
        and result.gap <= (0 if exact else 1e-3)
    )
    name = " ".join([row["case"], row["periods"], row["scenario"], *flags, strategy])
    excess = result.objective / least - 1
    print(
        f"{'ok' if right else 'WRONG':5} {name}: {excess:+.1e}, {result.seconds:.0f} s", flush=True
    )
    return right


def main(cases, *names):
    rows = []
    for table in ("reference.csv", "pathway-reference.csv"):
        with (Path(cases) / table).open(encoding="utf-8") as file:
            rows += [row for row in csv.DictReader(file) if not names or row["case"] in names]
    strategies = {"1": ["monolithic"], "2": ["monolithic", "benders"]}
    runs = [(row, strategy) for row in rows for strategy in strategies.get(row["periods"], [])]
    return sum(not check(Path(cases), row, strategy) for row, strategy in runs)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
