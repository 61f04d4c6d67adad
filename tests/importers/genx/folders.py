"""Small GenX cases. A file is its text, or a list of rows as dicts in which a missing cell is 0."""

import csv
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from tests.support import solve_case

SETTINGS = "settings/genx_settings.yml"
THERMAL, VRE, STORAGE = "resources/Thermal.csv", "resources/Vre.csv", "resources/Storage.csv"
DEMAND, FUELS = "system/Demand_data.csv", "system/Fuels_data.csv"
VARIABILITY, NETWORK = "system/Generators_variability.csv", "system/Network.csv"
ASSIGNMENTS = "resources/policy_assignments"


def resource(name, capacity, cost=0, **columns):
    row = dict(Resource=name, Zone=1, Existing_Cap_MW=capacity, Var_OM_Cost_per_MWh=cost)
    return row | columns


def thermal(name, capacity, cost=0, **columns):
    free = dict(Model=2, Ramp_Up_Percentage=1, Ramp_Dn_Percentage=1)
    return resource(name, capacity, cost, **free | columns)


def store(name, power, energy, **columns):
    ideal = dict(Model=1, Existing_Cap_MWh=energy, Self_Disch=0, Min_Duration=0, Max_Duration=99)
    return resource(name, power, **ideal | columns)


def side_by_side(columns):
    rows = zip_longest(*columns.values(), fillvalue="")
    return "\n".join(",".join(map(str, row)) for row in (columns, *rows))


def series(first=1, **columns):
    count = len(next(iter(columns.values())))
    return side_by_side({"Time_Index": range(first, first + count), **columns})


def demand_table(*zones, weights=None, prefix="Demand"):
    """Lost load costs 1000 $/MWh."""
    steps = len(zones[0])
    weights = weights or [steps]
    columns = dict(
        Voll=[2000],
        Demand_Segment=[1],
        Cost_of_Demand_Curtailment_per_MW=[0.5],
        Max_Demand_Curtailment=[1],
        Rep_Periods=[len(weights)],
        Timesteps_per_Rep_Period=[steps // len(weights)],
        Sub_Weights=weights,
        Time_Index=range(1, steps + 1),
    )
    return side_by_side(columns | {f"{prefix}_MW_z{n}": z for n, z in enumerate(zones, start=1)})


def network(**columns):
    """A line of 10 MW from north to south."""
    line = dict(Network_Lines=1, Start_Zone=1, End_Zone=2, Line_Max_Flow_MW=10)
    line |= dict(Line_Loss_Percentage=0) | columns
    zones = {"": ["north", "south"], "Network_zones": ["z1", "z2"]}
    return side_by_side(zones | {name: [cell] for name, cell in line.items() if cell is not None})


def new_case(*zones, weights=None, profiles=None, **settings):
    """Layout 0.4, with 10 MW of gas at 100 $/MWh."""
    steps = len(zones[0])
    settings.setdefault("ParameterScale", 1)
    return {
        SETTINGS: "".join(f"{key}: {value}\n" for key, value in settings.items()),
        DEMAND: demand_table(*zones, weights=weights),
        FUELS: series(0, NG=[0.05, *[4] * steps]),
        VARIABILITY: series(**profiles or dict(gas=[1] * steps)),
        THERMAL: [thermal("gas", 10, 100)],
    } | ({NETWORK: network()} if len(zones) > 1 else {})


def old_case(demand, generators, weights=None, profiles=None, **settings):
    """Layout 0.3."""
    files = new_case(demand, profiles=profiles, **settings)
    free = dict(New_Build=-1, Ramp_Up_Percentage=1, Ramp_Dn_Percentage=1, Fuel="None")
    return {
        "Settings/genx_settings.yml": files[SETTINGS],
        "Load_data.csv": demand_table(demand, weights=weights, prefix="Load"),
        "Fuels_data.csv": files[FUELS],
        "Generators_variability.csv": files[VARIABILITY],
        "Generators_data.csv": [free | row for row in generators],
    }


def write_folder(folder, files):
    for name, content in files.items():
        if content is None:
            continue
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, list):
            header = dict.fromkeys(column for row in content for column in row)
            content = side_by_side({key: [row.get(key, 0) for row in content] for key in header})
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


@dataclass(frozen=True)
class Converted:
    folder: Path
    notices: str

    @property
    def cost(self):
        solved = solve_case(self.folder)
        assert solved.status == "optimal"
        return round(solved.objective, 6)

    def column(self, table, name):
        with (self.folder / f"{table}.csv").open(encoding="utf-8") as file:
            return [row[name] for row in csv.DictReader(file)]
