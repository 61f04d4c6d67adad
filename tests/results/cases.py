"""A case worked by hand, which the tests of results vary.

Four hours weigh 10 each. `old` runs 60, 50, 60 and 50 MW. `new` is built to 40 MW and runs 40, 0,
20 and 0, so the first hour's price is its running cost of 30 plus 1000 / 10 for the capacity.
"""

from dataclasses import replace

import gtepdsl
from gtepdsl.compiler.assemble import build_model
from gtepdsl.compiler.decided import Decided
from gtepdsl.data.case import load_case
from gtepdsl.solvers.options import Options, Strategy
from gtepdsl.solvers.solve import solve
from tests.support import write_case

RESOURCES = """
    resource,zone,technology,existing_capacity,max_new_capacity,can_retire,investment_cost,variable_om_cost,emission_factor,rps_eligible
    old,north,coal,60,0,0,0,10,1,0
    new,north,biomass,0,,1,1000,30,0,1
"""
TABLES = {
    "zones": "zone\nnorth",
    "periods": "period,hours,weight\nwinter,2,20\nsummer,2,20",
    "demand": "hour,north\n1,100\n2,50\n3,80\n4,50",
    "segments": "segment,max_unserved_share,unserved_cost\nall,1,9000",
    "resources": RESOURCES,
}


def small_case(folder, families=None, parameters=None, spec=None, **tables):
    specs = {"mine.yaml": f"family: mine\ntitle: Mine\n{spec}"} if spec else None
    return write_case(folder / "case", TABLES | tables, families, parameters, specs=specs)


def result_of(case, strategy="monolithic", overrides=None, **options):
    result = gtepdsl.load(case, overrides=overrides).solve(strategy=strategy, gap=1e-8, **options)
    return replace(result, seconds=1.5)


def decided(folder):
    """What `collect` takes."""
    case = load_case(folder)
    model = build_model(case.formulation, case.horizon)
    solution = solve(model, Options(Strategy.MONOLITHIC))
    return case, solution, Decided(case.formulation, model, solution.values, solution.duals)


def edit(file, old, new):
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")
