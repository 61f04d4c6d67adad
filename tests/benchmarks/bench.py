"""The runs of the benchmark: ours, each made once, and those of the baselines."""

import csv
import json
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from importlib.metadata import distributions
from pathlib import Path

from measure import FailedError, measure
from ruamel.yaml import YAML

HERE = Path(__file__).resolve().parent
OURS = (sys.executable, "-m", "gtepdsl")
RELEASE = "24d2f46"
WEATHER, TRIZONE = "new-england-20y", "ISONE_Trizone"
# Costs are compared, so HiPO needs no vertex.
METHODS = {
    "HiPO": "--option solver=hipo --option run_crossover=off",
    "simplex": "--option solver=simplex",
}
WHOLE_PYOMO_MODEL = "import os, sys, gtepdsl; gtepdsl.load(sys.argv[1]).pyomo_model(); os._exit(0)"


class Bench:
    """A run is named by its case and its flags, as in `ercot-3z --periods 12`."""

    def __init__(self, arguments, work):
        self.arguments, self.work = arguments, work
        self.runs, self.limits, self._released = {}, {}, {}

    def ours(self, run):
        if run not in self.runs:
            with tempfile.TemporaryDirectory(dir=self.work) as folder:
                plan = Path(folder, "results")
                self.runs[run] = self.solve(run, out=plan)
                if self.arguments.fix_plan:
                    with suppress(FailedError):
                        self.limits[run] = self.solve(run, "--fix-plan", plan)
        return self.runs[run]

    def released(self, run):
        """The release reads one year of weather as a plain case."""
        if run not in self._released:
            plain = run.removesuffix(" --futures 2001")
            self._released[run] = self.solve(plain, program=self._release)
        return self._released[run]

    def monolithic(self, run):
        """The faster method and its run. A later method gets only the time of the best so far."""
        runs, limit = {}, self.arguments.monolithic_limit
        for method, flags in METHODS.items():
            with suppress(FailedError):
                done = self.solve(f"{run} --strategy monolithic {flags}", limit=limit)
                if done.stopped or done.summary["status"] == "optimal":
                    runs[method], limit = done, min(limit, done.seconds)
        if not runs:
            raise FailedError("neither simplex nor HiPO solved it")
        method = min(runs, key=lambda method: (runs[method].stopped, runs[method].seconds))
        return " and ".join(runs) if runs[method].stopped else method, runs[method]

    def pypsa(self, case, limit):
        script = (self.arguments.pypsa_python, HERE / "pypsa_baseline.py")
        done = measure([*script, self._case(case, OURS), *self._periods], limit)
        if done.stopped:
            return done
        answer = json.loads(done.output.splitlines()[-1])
        cost = answer["cost"]
        return replace(done, summary=answer | {"objective": cost, "lower_bound": cost})

    def pyomo_model(self, case):
        return measure([sys.executable, "-c", WHOLE_PYOMO_MODEL, self._case(case, OURS)])

    def check(self, run):
        case, *flags = run.split()
        return measure([*OURS, "check", self._case(case, OURS), *flags])

    def solve(self, run, *further, program=OURS, out=None, limit=float("inf")):
        case, *flags = run.split()
        flags += ["--workers", self.arguments.workers, *self._periods, *further]
        with tempfile.TemporaryDirectory(dir=self.work) as folder:
            out = out or Path(folder, "results")
            command = [*program, "solve", self._case(case, program), "--out", out, *flags]
            done = measure(command, limit)
            if done.stopped:
                return done
            if not (out / "summary.json").exists():
                print(done.complaints[-2000:], file=sys.stderr)
                raise FailedError("the solver failed")
            summary = json.loads((out / "summary.json").read_bytes())
            return replace(done, summary=summary | {"slivers": _slivers(out / "capacity.csv")})

    @property
    def _periods(self):
        return ["--periods", self.arguments.periods] if self.arguments.periods else []

    def _case(self, name, program):
        source = self.arguments.cases / name
        made = self.work / ("ours" if program == OURS else RELEASE) / name
        if name == TRIZONE and not made.exists():
            if not self.arguments.trizone:
                raise FailedError("give GenX's folder with --trizone")
            measure([*program, "import", "genx", self.arguments.trizone, made, "--leave-out"])
        elif name == WEATHER and program != OURS and not made.exists():
            _first_year(source, made)
        return made if made.exists() else source

    @cached_property
    def _release(self):
        """Installed with our own versions of the libraries, so that only gtepdsl differs."""
        if self.arguments.release:
            return (self.arguments.release,)
        home, pins = self.work / "release", self.work / "versions.txt"
        versions = {found.name: found.version for found in reversed(list(distributions()))}
        versions.pop("gtepdsl", None)
        pins.write_text("".join(f"{name}=={version}\n" for name, version in versions.items()))
        source = f"git+{HERE.parents[1].as_uri()}@{RELEASE}"
        for command in (
            [sys.executable, "-m", "venv", home],
            [home / "bin/pip", "install", "--quiet", "--constraint", pins, source],
        ):
            subprocess.run(command, stdout=sys.stderr, check=True)
        return (home / "bin/gtepdsl",)


def _slivers(table):
    """How many builds and retirements are under 1 MW."""
    if not table.exists():
        return 0
    with table.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return sum(0 < float(row.get(key) or 0) < 1 for row in rows for key in ("built", "retired"))


def _first_year(source, folder):
    """The case's own tables are those of its first future."""
    folder.mkdir(parents=True)
    for file in source.iterdir():
        if file.is_file():
            shutil.copyfile(file, folder / file.name)
    settings = YAML().load(source / "case.yaml")
    del settings["futures"], settings["scenarios"]["seasonal"], settings["scenarios"]["pathway"]
    YAML().dump(settings, folder / "case.yaml")
