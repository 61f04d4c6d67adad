"""Times whole commands side by side, with their peak memory, and prints Markdown tables.

    python tests/benchmarks/run.py CASES [--quick | --only NAME ...] [--release EXECUTABLE]

"To the limit" is a run's time over that of `--fix-plan` on its own result, which solves each week
once. Run nothing else on the machine meanwhile. PyPSA and the plot need the extra `benchmark`.
"""

import argparse
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from bench import RELEASE, TRIZONE, WEATHER, Bench
from measure import FailedError

ERCOT, TWELVE = "ercot-3z", "ercot-3z --periods 12"
NO_COMMITMENT = f"{ERCOT} --set families.unit_commitment=false"
FIVE = "--futures 2001,2002,2003,2004,2005"
HEADER = """\
| run | time, memory | to the limit | baseline | time, memory | ratio of times | target |
|---|--:|--:|---|--:|---|---|"""


def weather(scenario, futures=""):
    return f"{WEATHER} --scenario {scenario} {futures and f'--futures {futures}'}".strip()


@dataclass(frozen=True)
class Target:
    faster: float | None = None  # than the baseline, at least
    longer: float | None = None  # than the baseline, at most
    gigabytes: float | None = None
    memory_share: float | None = None  # of the baseline's
    seconds: float | None = None

    def verdicts(self, ours, theirs):
        if self.faster:
            met = theirs.seconds >= self.faster * ours.seconds
            aim = "no slower" if self.faster == 1 else f"{self.faster:g} times as fast"
            yield aim, None if theirs.stopped and not met else met
        if self.longer:
            yield f"{self.longer:g} times as long", ours.seconds <= self.longer * theirs.seconds
        if self.gigabytes:
            yield f"{self.gigabytes:g} GB", ours.gigabytes <= self.gigabytes
        if self.memory_share:
            met = ours.gigabytes <= self.memory_share * theirs.gigabytes
            yield f"{self.memory_share:.0%} of the memory", met
        if self.seconds:
            yield f"{self.seconds:,g} s", ours.seconds <= self.seconds


def row(bench, run, ours, baseline="", theirs=None, same_model=False, **target):
    limit = bench.limits.get(run)
    distance = f"{ours.seconds / limit.seconds:.1f}" if limit and is_solved(limit) else ""
    ratio = ""
    if theirs and "longer" in target:
        ratio = f"{ours.seconds / theirs.seconds:.1f} times as long"
    elif theirs:
        ratio = f"{'more than ' * theirs.stopped}{theirs.seconds / ours.seconds:.1f} times as fast"
    if same_model and is_solved(ours) and is_solved(theirs) and not agree(ours, theirs):
        ratio += f"; **its cost differs**: {theirs.summary['objective']:,.0f}"
    words = {True: "met", False: "**missed**", None: "not known"}
    verdicts = "; ".join(
        f"{aim}: {words[met if is_solved(ours) or not ours.summary else False]}"
        for aim, met in Target(**target).verdicts(ours, theirs)
    )
    cells = (f"`{run}`", figures(ours), distance, baseline, figures(theirs), ratio, verdicts)
    print(f"| {' | '.join(cells)} |", flush=True)


def is_solved(run):
    return bool(run.summary) and run.summary["status"] == "optimal"


def agree(*runs):
    """Whether one optimum could lie within the bounds of each."""
    highest = max(run.summary["lower_bound"] for run in runs)
    return highest <= min(run.summary["objective"] for run in runs) * (1 + 1e-6)


def figures(run):
    if run is None:
        return ""
    text = f"{'over ' * run.stopped}{run.seconds:,.1f} s, {run.gigabytes:.2f} GB"
    if run.summary and not is_solved(run):
        gap = run.summary.get("gap")
        text += f" ({run.summary['status']}{f' at {100 * gap:.2g} %' if gap else ''})"
    return text


def against_release(run, faster=1, memory_share=0.5):
    def compare(bench):
        target = dict(faster=faster, memory_share=memory_share)
        row(bench, run, bench.ours(run), f"`{RELEASE}`", bench.released(run), True, **target)

    return compare


def against_own(run, base, **target):
    return lambda bench: row(bench, run, bench.ours(run), f"`{base}`", bench.ours(base), **target)


def against_monolithic(run, **target):
    def compare(bench):
        ours, (method, theirs) = bench.ours(run), bench.monolithic(run)
        row(bench, run, ours, f"monolithic, {method}", theirs, True, **target)

    return compare


def futures(scenario):
    return against_own(weather(scenario), weather(scenario, "2001,2002"), longer=10, gigabytes=4)


def futures_against_release(bench):
    run, one = weather("co2"), weather("co2", "2001")
    row(bench, run, bench.ours(run), f"`{RELEASE}`, one future", bench.released(one), longer=6)


def check(bench):
    ours, one = bench.check(WEATHER), bench.check(f"{WEATHER} --futures 2001")
    row(bench, f"check {WEATHER}", ours, "one future", one, longer=5)


def whole_pathway(bench):
    row(bench, weather("pathway"), bench.ours(weather("pathway")), gigabytes=8, seconds=3600)


def start_up(bench):
    run = f"{ERCOT} --time-limit 0"
    row(bench, run, bench.solve(run), "Pyomo, row by row", bench.pyomo_model(ERCOT))


def pypsa(bench):
    ours, theirs = bench.ours(NO_COMMITMENT), bench.pypsa(ERCOT, bench.arguments.monolithic_limit)
    row(bench, NO_COMMITMENT, ours, "PyPSA, HiPO", theirs, True)


def plain_benders(bench):
    run, limit = f"{ERCOT} --scenario co2", bench.arguments.monolithic_limit / 5
    ours, theirs = bench.ours(run), bench.solve(f"{run} --regularization none --time-limit {limit}")
    theirs = replace(theirs, stopped=theirs.summary["status"] == "time_limit")
    row(bench, run, ours, "plain Benders", theirs, True)
    if bench.arguments.plot:
        plot({"gtepdsl": ours, "plain Benders": theirs}, bench.arguments.plot)


GROUPS = {
    "release": {
        "new-england": against_release(weather("ref", "2001"), 3, None),
        "new-england-co2": against_release(weather("co2", "2001"), 3, None),
        "ercot": against_release(ERCOT, 2),
        "ercot-co2": against_release(f"{ERCOT} --scenario co2", 2),
        "wecc": against_release("wecc-6z", 2),
        "midcontinent": against_release("midcontinent-18z", 2),
        "trizone": against_release(TRIZONE, 3, None),
        "ercot-rps": against_release(f"{ERCOT} --scenario rps"),
        "ercot-integer": against_release(f"{ERCOT} --integer"),
        "ercot-no-commitment": against_release(NO_COMMITMENT),
        "ercot-12": against_release(TWELVE),
        "ercot-12-rps": against_release(f"{TWELVE} --scenario rps"),
        "ercot-12-co2": against_release(f"{TWELVE} --scenario co2"),
        "wecc-4": against_release("wecc-6z --periods 4"),
        "midcontinent-4": against_release("midcontinent-18z --periods 4"),
    },
    "years": {
        "check": check,
        "seasonal": against_own(weather("seasonal", "2001"), weather("co2", "2001"), longer=1.5),
        "futures": futures("ref"),
        "futures-co2": futures("co2"),
        "futures-release": futures_against_release,
        "pathway": against_own(
            f"{weather('pathway')} {FIVE}",
            f"{weather('co2')} --set scale.investment_cost=0.9 {FIVE}",  # its last stage
            longer=4,
            gigabytes=4,
        ),
    },
    "monolithic": {
        "whole-ercot-12": against_monolithic(TWELVE, faster=50),
        "whole-trizone": against_monolithic(TRIZONE, faster=1),
        "whole-ercot-12-rps": against_monolithic(f"{TWELVE} --scenario rps"),
        "whole-ercot-12-co2": against_monolithic(f"{TWELVE} --scenario co2"),
        "whole-wecc-4": against_monolithic("wecc-6z --periods 4"),
        "whole-midcontinent-4": against_monolithic("midcontinent-18z --periods 4"),
    },
    "others": {"start-up": start_up, "plain": plain_benders, "pypsa": pypsa},
    "long": {"whole-pathway": whole_pathway},
}
COMPARISONS = {name: compare for group in GROUPS.values() for name, compare in group.items()}
USUAL = [group for group in GROUPS if group != "long"]
QUICK = ["check", "ercot-12", "ercot", "new-england-co2"]


def plot(curves, file):
    import matplotlib.pyplot as plt
    import numpy as np

    figure, (costs, gaps) = plt.subplots(1, 2, figsize=(9, 3.2), layout="constrained")
    for (name, run), colour in zip(curves.items(), ("#1b6ca8", "#c8553d"), strict=True):
        keys = ("seconds", "lower_bound", "upper_bound")
        steps = [[step[key] for key in keys] for step in run.summary["history"]]
        seconds, lower, upper = np.array(steps, dtype=float).reshape(-1, 3).T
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


def print_bounds(runs):
    print("\n| run | seconds | GB | iterations | lower bound, $ | cost, $ | gap | under 1 MW |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name, run in runs.items():
        if (found := run.summary)["gap"] is not None:
            print(
                f"| `{name}` | {run.seconds:.0f} | {run.gigabytes:.1f} | {found['iterations']} "
                f"| {found['lower_bound']:,.0f} | {found['objective']:,.0f} "
                f"| {100 * found['gap']:.3f} % | {found['slivers']} |"
            )


def parse_arguments():
    listing = "; ".join(f"{group}: {', '.join(names)}" for group, names in GROUPS.items())
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], epilog=listing)
    add, choice = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("cases", type=Path)
    names = dict(nargs="+", choices=[*GROUPS, *COMPARISONS], metavar="NAME", default=USUAL)
    choice("--only", **names, help="rows or groups, as listed below; by default all but 'long'")
    choice("--quick", dest="only", action="store_const", const=QUICK, help="about ten minutes")
    add("--release", type=Path, help=f"an installed gtepdsl of {RELEASE}; else one is installed")
    add("--trizone", type=Path, help=f"the folder {TRIZONE} among the examples of GenX 0.3.6")
    add("--monolithic-limit", type=float, default=1800, metavar="S", help="for each baseline")
    add("--no-fix-plan", dest="fix_plan", action="store_false", help="skip the limit of each run")
    add("--workers", type=int, default=2)
    add("--periods", type=int, help="cut every run to so many periods, to try the script")
    add("--plot", type=Path, help="for the convergence against plain Benders")
    add("--pypsa-python", default=sys.executable)
    return parser.parse_args()


def main():
    arguments, failed = parse_arguments(), False
    with tempfile.TemporaryDirectory() as work:
        bench = Bench(arguments, Path(work))
        print(HEADER, flush=True)
        for name in dict.fromkeys(
            name for key in arguments.only for name in GROUPS.get(key, [key])
        ):
            try:
                COMPARISONS[name](bench)
            except FailedError as error:
                failed = True
                print(f"| {name} | **not measured**: {error} | | | | | |", flush=True)
        print_bounds(bench.runs)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
