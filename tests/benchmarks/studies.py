"""Times `explore` and `sweep` against one solve: whole commands, as ratios within this run.

python tests/benchmarks/studies.py ../shared/cases [--periods N] [--only explore|sweep]
"""

import argparse
import csv
import json
import shutil
import sys
import tempfile
from pathlib import Path

from measure import measure

from gtepdsl.report.technologies import group_of

CASE, SCENARIO, SLACK = "ercot-3z", "co2", "5%"
GROUPS = ("Wind", "Solar", "Battery", "Gas, combined cycle", "Gas with capture", "Gas, peaking")
CAPS = ("0.1", "0.075", "0.05", "0.02", "0.01")  # t/MWh; the scenario's own is 0.05
ALTERNATIVE_TARGET, SWEEP_TARGET = 0.5, 2.5


def grouped(case, folder):
    """A copy whose technologies are the report's groups, since each plant has its own label."""
    shutil.copytree(case, folder, copy_function=shutil.copyfile)
    with (case / "resources.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    with (folder / "resources.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(x | {"technology": group_of(x["technology"], x["resource"])} for x in rows)
    return folder


def verdict(ratio, target):
    return f"{ratio:.2f} (target {target}: {'met' if ratio <= target else 'missed'})"


def time_explore(run, out, one):
    only = [word for group in GROUPS for word in ("--only", group)]
    whole = run("explore", out, "--slack", SLACK, *only)
    first = json.loads((out / "best" / "summary.json").read_text())["seconds"]
    each = (whole.seconds - first) / (2 * len(GROUPS))
    print(whole.output)
    print(f"explore: {whole.seconds:.1f} s, {whole.gigabytes:.2f} GB; first solve {first:.1f} s")
    print(f"  an alternative: {each:.1f} s, or {each / one.seconds:.2f} of the solve above")
    print(f"  against the first solve: {verdict(each / first, ALTERNATIVE_TARGET)}")


def time_sweep(run, out, one):
    whole = run("sweep", out, "--over", f"parameters.co2_rate={','.join(CAPS)}")
    print(whole.output)
    print(f"sweep: {whole.seconds:.1f} s and {whole.gigabytes:.2f} GB for {len(CAPS)} caps")
    print(f"  against one solve: {verdict(whole.seconds / one.seconds, SWEEP_TARGET)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help=f"the folder that holds {CASE}")
    parser.add_argument("--periods", help="keep so many weeks")
    parser.add_argument("--only", choices=("explore", "sweep"))
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary)
        flags = ["--scenario", SCENARIO, "--write", "none"]
        flags += ["--periods", asked.periods] if asked.periods else []
        case = grouped(asked.cases / CASE, work / CASE)

        def run(command, out, *more):
            done = measure(
                [sys.executable, "-m", "gtepdsl", command, case, "--out", out, *flags, *more]
            )
            record = out / ("summary.json" if command == "solve" else "study.json")
            if (status := json.loads(record.read_text())["status"]) != "optimal":
                sys.exit(f"{done.output}\n{command} ended with {status}, so its time says nothing.")
            return done

        one = run("solve", work / "solve")
        print(f"solve: {one.seconds:.1f} s and {one.gigabytes:.2f} GB", flush=True)
        for name, time in (("sweep", time_sweep), ("explore", time_explore)):
            if asked.only in (None, name):
                time(run, work / name, one)
                sys.stdout.flush()


if __name__ == "__main__":
    main()
