"""Times `import pypsa` and `solve` beside PyPSA's own `n.optimize()`, as whole commands.

    python tests/benchmarks/pypsa_networks.py [NETWORK ...]

By default it runs the networks of shared/pypsa that span a year. PyPSA gets each of HiGHS's methods
in turn, each for at most the time of the best so far, and the fastest is shown.
"""

import argparse
import json
import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from measure import FailedError, measure

SHARED = Path(os.environ.get("GTEPDSL_SHARED", Path(__file__).resolve().parents[3] / "shared"))
YEARS = (
    *("stochastic-network", "model-energy", "sector-coupling-single-node"),
    *("earth-nigeria-4h-co2", "earth-nigeria-year"),
)
OURS = (sys.executable, "-m", "gtepdsl")
# Costs are compared, so the interior-point methods need no vertex.
METHODS = {
    "hipo": {"solver": "hipo", "run_crossover": "off"},
    "ipx": {"solver": "ipx", "run_crossover": "off"},
    "simplex": {"solver": "simplex"},
}
OPTIMIZE = """
import json, sys, pypsa
pypsa.options.general.allow_network_requests = False
n = pypsa.Network(sys.argv[1])
_, status = n.optimize(
    include_objective_constant=False,
    multi_investment_periods=n.has_periods,
    io_api="direct",
    solver_options=json.loads(sys.argv[2]) | {"output_flag": False},
)
print(json.dumps({"status": status, "cost": n.objective}))
"""
HEADERS = (
    *("network", "PyPSA s", "GB", "method", "cost"),
    *("import s", "solve s", "GB", "strategy", "status", "cost above", "times faster"),
)


def theirs(network, methods, limit):
    """The fastest method, its run and its cost. If all were stopped, the cost is None."""
    best = None
    for method in methods:
        with suppress(FailedError):
            command = [sys.executable, "-c", OPTIMIZE, network, json.dumps(METHODS[method])]
            run = measure(command, limit)
            if run.stopped:
                best = best or (method, run, None)
                continue
            answer = json.loads(run.output.splitlines()[-1])
            if answer["status"] == "optimal" and (run.seconds < limit or not best):
                best, limit = (method, run, answer["cost"]), run.seconds
    if best is None:
        raise FailedError("PyPSA found no optimum")
    return best


def ours(network, flags):
    with tempfile.TemporaryDirectory() as work:
        case, results = Path(work, "case"), Path(work, "results")
        importing = measure([*OURS, "import", "pypsa", network, case])
        solving = measure([*OURS, "solve", case, "--out", results, *flags])
        return importing, solving, json.loads((results / "summary.json").read_text("utf-8"))


def compare(network, arguments):
    importing, solving, summary = ours(network, arguments.flags.split())
    method, baseline, cost = theirs(network, arguments.methods, arguments.limit)
    over, found = "> " * baseline.stopped, summary["objective"]
    return (
        network.stem,
        *(f"{over}{baseline.seconds:.0f}", f"{over}{baseline.gigabytes:.2f}", method),
        "" if cost is None else f"{cost:.7g}",
        *(f"{importing.seconds:.0f}", f"{solving.seconds:.0f}"),
        f"{max(importing.gigabytes, solving.gigabytes):.2f}",
        *(summary["strategy"], summary["status"]),
        "" if None in (cost, found) else f"{(found - cost) / abs(cost):.1e}",
        f"{over}{baseline.seconds / (importing.seconds + solving.seconds):.1f}",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    years = [SHARED / "pypsa" / f"{name}.nc" for name in YEARS]
    parser.add_argument("networks", nargs="*", type=Path, default=years)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--limit", type=float, default=3600, help="seconds for a run of PyPSA")
    parser.add_argument("--flags", default="", help="for our solve, as in --flags='--gap 1e-4'")
    arguments = parser.parse_args()
    print(f"| {' | '.join(HEADERS)} |\n{'|---' * len(HEADERS)}|", flush=True)
    for network in arguments.networks:
        try:
            print(f"| {' | '.join(compare(network, arguments))} |", flush=True)
        except FailedError as error:
            print(f"| {network.stem} | failed: {error} |", flush=True)


if __name__ == "__main__":
    main()
