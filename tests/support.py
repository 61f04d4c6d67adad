"""Small cases written out in a test, and their solutions by name."""

import json
from dataclasses import dataclass, replace
from textwrap import dedent

from gtepdsl.compiler.assemble import assemble
from gtepdsl.compiler.program import Program
from gtepdsl.data.case import LoadedCase, load_case
from gtepdsl.solvers.options import Options, Strategy
from gtepdsl.solvers.solution import Solution
from gtepdsl.solvers.solve import solve

STRATEGIES = ("monolithic", "benders")


def write_case(folder, tables, families=None, parameters=None, formulation="paper", specs=None):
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
    }
    lines = [f"{key}: {json.dumps(value)}\n" for key, value in settings.items()]
    (folder / "case.yaml").write_text("".join(lines), encoding="utf-8")
    return folder


@dataclass(frozen=True)
class Solved:
    case: LoadedCase
    program: Program
    solution: Solution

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
    program = assemble(replace(case.formulation, constraints=constraints), case.dataset)
    return Solved(case, program, solve(program, Options(Strategy(strategy), gap=gap, **options)))
