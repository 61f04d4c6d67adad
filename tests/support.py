"""Small cases written out in a test, and their solutions by name."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from importlib.resources import files
from textwrap import dedent

import numpy as np

from gtepdsl.compiler.assemble import build_model
from gtepdsl.compiler.model import Model
from gtepdsl.compiler.stack import stack
from gtepdsl.data.case import LoadedCase, load_case
from gtepdsl.solvers.options import Options, Strategy
from gtepdsl.solvers.solution import Solution
from gtepdsl.solvers.solve import solve

STRATEGIES = ("monolithic", "benders")
FAMILY_FILES = sorted((files("gtepdsl.specs") / "families").rglob("*.yaml"), key=lambda f: f.name)
# Those of the formulation pypsa go with no power system of zones and resources.
POWER_FAMILY_FILES = [file for file in FAMILY_FILES if not file.name.startswith("pypsa_")]


def write_case(
    folder, tables, families=None, parameters=None, formulation="paper", specs=None, **keys
):
    folder.mkdir(parents=True, exist_ok=True)
    files = {f"{name}.csv": text for name, text in tables.items()} | (specs or {})
    for name, text in files.items():
        (folder / name).write_text(dedent(text).strip() + "\n", encoding="utf-8")
    settings = {
        "format": 1,
        "formulation": formulation,
        "specs": list(specs or {}),
        "families": families or {},
        "parameters": parameters or {},
        **keys,
    }
    lines = [f"{key}: {json.dumps(value)}\n" for key, value in settings.items()]
    (folder / "case.yaml").write_text("".join(lines), encoding="utf-8")
    return folder


@dataclass(frozen=True)
class Solved:
    case: LoadedCase
    model: Model
    solution: Solution

    @cached_property
    def program(self):
        return stack(self.model).program

    @property
    def status(self):
        return self.solution.status

    @property
    def objective(self):
        return self.solution.objective

    def value(self, name, *members):
        over = self.case.formulation.variables[name].over
        return self.solution.values[self._number(self.program.columns[name], over, members)]

    def dual(self, name, *members):
        """The rise in cost as the constraint's right side rises by one."""
        over = self.case.formulation.constraints[name].over
        return self.solution.duals[self._number(self.program.rows[name], over, members)]

    def _number(self, span, over, members):
        known = self.case.dataset.members
        at = [known[base].index(str(member)) for base, member in zip(over, members, strict=True)]
        return span.start + span.positions.tolist().index(at)


def solve_case(folder, strategy="monolithic", overrides=None, without=(), gap=1e-8, **options):
    case = load_case(folder, overrides=overrides or {})
    constraints = dict(case.formulation.constraints)
    for name in without:
        del constraints[name]
    model = build_model(replace(case.formulation, constraints=constraints), case.horizon)
    solution = solve_flat(model, Options(Strategy(strategy), gap=gap, **options))
    return Solved(case, model, solution)


def solve_flat(model, options):
    """The solution, with its values and duals in the order of the stacked program."""
    solution, stacked = solve(model, options), stack(model)
    values = duals = None
    if solution.values is not None:
        values = stacked.gathered(solution.values.master, solution.values.periods)
    if solution.duals is not None:
        duals = np.zeros(len(stacked.program.row_lower))
        parts = [solution.duals.master, *solution.duals.periods]
        for rows, part in zip([stacked.master_rows, *stacked.rows], parts, strict=True):
            duals[rows] = part[: len(rows)]
    return replace(solution, values=values, duals=duals)
