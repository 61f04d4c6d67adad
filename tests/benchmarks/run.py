"""Times whole commands side by side, with their peak memory, and prints Markdown tables.

    python tests/benchmarks/run.py CASES [--only NAME ...] [--plot FILE] [--pypsa-python PYTHON]

A baseline is stopped at a multiple of our time, and then reported as "more than". Run nothing else
on the machine meanwhile. The baselines and the plot need the extra `benchmark`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent
MONOLITHIC = "--strategy monolithic --option solver=hipo --option run_crossover=off"
PLAIN = "--regularization none"
NO_COMMITMENT = "--set families.unit_commitment=false"

UNTIL_FIRST_SUBPROBLEM = """
import os, sys
from gtepdsl.solvers.benders.subproblem import Subproblem
Subproblem.solve = lambda *_: os._exit(0)
from gtepdsl.cli import main
main()
"""
WHOLE_PYOMO_MODEL = "import os, sys, gtepdsl; gtepdsl.load(sys.argv[1]).pyomo_model(); os._exit(0)"


@dataclass(frozen=True)
class Run:
    seconds: float
    gigabytes: float
    stopped: bool
    output: str
    progress: str
    summary: dict | None = None

    @property
    def bounds(self):
        """The seconds and the bounds of each iteration shown, even by a run that was stopped."""
        lines = [line.replace(",", "").split() for line in self.progress.splitlines()]
        rows = [line for line in lines if len(line) >= 6 and line[0].isdigit()]
        return [[float("nan" if x == "-" else x) for x in (r[-1], r[2], r[3])] for r in rows]


def measure(command, limit=None):
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as progress:
        started = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=progress)
        timer = threading.Timer(limit or threading.TIMEOUT_MAX, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        timer.cancel()
        process.returncode = os.waitstatus_to_exitcode(status)
        texts = [(file.seek(0), file.read())[1] for file in (output, progress)]
    stopped = limit is not None and seconds >= limit
    if process.returncode not in (0, 4) and not stopped:
        sys.exit(f"{command} failed:\n{texts[1]}")
    return Run(seconds, usage.ru_maxrss / 1e6, stopped, *texts)


class Bench:
    def __init__(self, cases, pypsa_python):
        self.cases, self.pypsa_python = cases, pypsa_python
        self.ours = cache(self.solve)
        self.runs, self.curves = {}, {}

    def solve(self, run, limit=None):
        case, *flags = run.split()
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder) / "results"
            command = [sys.executable, "-m", "gtepdsl", "solve", self.cases / case, "--out", out]
            done = measure([*command, *flags], limit)
            if not done.stopped:
                summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
                done = Run(**vars(done) | {"summary": summary})
        if limit is None:
            self.runs[run] = done
        return done

    def against(self, run, baseline, flags, multiple):
        ours = self.ours(run)
        theirs = self.solve(f"{run} {flags}", multiple * ours.seconds)
        if flags == PLAIN:
            self.curves |= {"gtepdsl": ours, "plain Benders": theirs}
        cost = theirs.summary and theirs.summary["objective"]
        report(
            run, baseline, ours, theirs, f"its cost is {cost:,.0f}" if cost else last_gap(theirs)
        )

    def against_pypsa(self, case, multiple):
        ours = self.ours(f"{case} {NO_COMMITMENT}")
        command = [self.pypsa_python, HERE / "pypsa_baseline.py", self.cases / case]
        theirs = measure(command, multiple * ours.seconds)
        cost = None if theirs.stopped else json.loads(theirs.output.splitlines()[-1])["cost"]
        report(f"{case}, no commitment", "(c)", ours, theirs, cost and f"its cost is {cost:,.0f}")

    def start_up(self, case):
        with tempfile.TemporaryDirectory() as folder:
            solve = ["solve", self.cases / case, "--out", Path(folder) / "results"]
            ours = measure([sys.executable, "-c", UNTIL_FIRST_SUBPROBLEM, *solve])
        theirs = measure([sys.executable, "-c", WHOLE_PYOMO_MODEL, self.cases / case])
        report(f"{case}, to the first subproblem", "Pyomo, row by row", ours, theirs)

    def ratio(self, run, base):
        report(base, f"`{run}`", self.ours(base), self.ours(run))


def last_gap(run):
    if run.bounds:
        _, lower, upper = run.bounds[-1]
        return f"its gap was {100 * (upper / lower - 1):.2g} %"
    return None


def report(run, baseline, ours, theirs, remark=None):
    more = "more than " if theirs.stopped else ""
    print(
        f"| `{run}` | {baseline} | {ours.seconds:.1f} s, {ours.gigabytes:.2f} GB "
        f"| {more}{theirs.seconds:.1f} s, {theirs.gigabytes:.2f} GB "
        f"| {more}{theirs.seconds / ours.seconds:.1f}{f'; {remark}' if remark else ''} |",
        flush=True,
    )


COMPARISONS = {
    "weeks": lambda bench: bench.ratio("ercot-3z", "ercot-3z --periods 12"),
    "integer": lambda bench: bench.ratio("ercot-3z --integer", "ercot-3z"),
    "start-up": lambda bench: bench.start_up("ercot-3z"),
    "full": lambda bench: [
        bench.ours(run)
        for run in ("wecc-6z --time-limit 3600", "midcontinent-18z --time-limit 3600")
    ],
    "rps-year": lambda bench: bench.ours("ercot-3z --scenario rps"),
    "plain": lambda bench: bench.against("ercot-3z --scenario co2", "(b)", PLAIN, 3.5),
    "pypsa": lambda bench: bench.against_pypsa("ercot-3z", 21),
    "wecc": lambda bench: bench.against("wecc-6z --periods 4", "(a)", MONOLITHIC, 1.3),
    "midcontinent": lambda bench: bench.against(
        "midcontinent-18z --periods 4", "(a)", MONOLITHIC, 1.3
    ),
    "rps": lambda bench: bench.against(
        "ercot-3z --periods 12 --scenario rps", "(a)", MONOLITHIC, 8.3
    ),
    "co2": lambda bench: bench.against(
        "ercot-3z --periods 12 --scenario co2", "(a)", MONOLITHIC, 8.3
    ),
    "ref": lambda bench: bench.against("ercot-3z --periods 12", "(a)", MONOLITHIC, 16),
}


def plot(curves, file):
    import matplotlib.pyplot as plt
    import numpy as np

    figure, (costs, gaps) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    for (name, run), colour in zip(curves.items(), ("#1b6ca8", "#c8553d"), strict=True):
        seconds, lower, upper = np.array(run.bounds).T
        style = dict(color=colour, drawstyle="steps-post")
        costs.plot(seconds, upper / 1e9, label=name, **style)
        costs.plot(seconds, lower / 1e9, linestyle="--", **style)
        gaps.semilogy(seconds, 100 * (upper / lower - 1), **style)
    least = curves["gtepdsl"].summary["objective"] / 1e9
    costs.set(xlabel="seconds", ylabel="bounds, billion $", ylim=(0.7 * least, 1.5 * least))
    costs.legend(frameon=False)
    gaps.axhline(0.1, color="grey", linewidth=0.8)
    gaps.set(xlabel="seconds", ylabel="gap, %")
    figure.savefig(file, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", type=Path)
    parser.add_argument("--only", nargs="+", choices=COMPARISONS, default=list(COMPARISONS))
    parser.add_argument("--plot", type=Path, help="for the convergence against plain Benders")
    parser.add_argument("--pypsa-python", default=sys.executable)
    arguments = parser.parse_args()
    bench = Bench(arguments.cases, arguments.pypsa_python)
    print("| run | baseline | ours | the baseline | ratio of times |\n|---|---|--:|--:|---|")
    for name in arguments.only:
        COMPARISONS[name](bench)
        if name == "plain" and arguments.plot:
            plot(bench.curves, arguments.plot)
    print("\n| run | seconds | GB | iterations | lower bound, $ | cost, $ | gap |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name, run in bench.runs.items():
        found = run.summary
        print(
            f"| `{name}` | {run.seconds:.0f} | {run.gigabytes:.1f} | {found['iterations']} "
            f"| {found['lower_bound']:,.0f} | {found['objective']:,.0f} "
            f"| {100 * found['gap']:.3f} % |"
        )


if __name__ == "__main__":
    main()
