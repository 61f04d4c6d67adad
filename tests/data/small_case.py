"""A small case with every kind of table, and ways to look at what is made of it."""

import numpy as np
import pytest

from gtepdsl.data.case import load_case
from gtepdsl.errors import InputError

SETTINGS = """\
format: 1
title: Région test
families:
  rps: false
parameters:
  rps_share: 0.5
  rps_penalty: 1e3
scenarios:
  green: {families: {rps: true}, parameters: {rps_share: 0.9}}
"""
TABLES = {
    "zones": "zone\nNO\nGenève\n",
    "fuels": "fuel\ngas\n",
    "lines": "line,from_zone,to_zone,existing_line_capacity,line_investment_cost\n"
    "link,NO,Genève,150.5,900\n",
    "segments": "segment,max_unserved_share,unserved_cost\n1,1,9000\n2,0.075,600\n",
    "periods": "period,hours,weight\nwinter,2,4380.5\nsummer,2,4379.5\n",
    "resources": """\
resource,zone,fuel,storage,hydro,unit_commitment,unit_size,investment_cost,charge_efficiency,\
heat_rate,max_duration
turbine,NO,gas,0,0,1,100,65000.5,,9,
solar,Genève,,0,0,0,,85000,,,
battery,Genève,,1,0,0,,20000,0.92,,4
dam,NO,,0,1,0,,250000,,,
""",
    "demand": "hour,NO,Genève\n1,10,1200.5\n2,20,1300\n3,30,1400\n4,40,-5\n",
    "availability": "hour,solar\n1,0\n2,0.85\n3,0.125\n4,1\n",
    "inflow": "hour,dam\n1,0.1\n2,0.2\n3,0.3\n4,0.4\n",
    "fuel_price": "hour,gas\n1,3.5\n2,3.5\n3,4.25\n4,4.25\n",
    "extra_unserved_cost": "segment,zone,hour,extra_unserved_cost\n2,NO,3,12.5\n1,Genève,1,7\n",
}


def write(folder, settings=SETTINGS, **tables):
    """The small case with some tables changed. None leaves one out."""
    folder.mkdir(exist_ok=True)
    (folder / "case.yaml").write_text(settings, encoding="utf-8")
    for name, text in (TABLES | tables).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def edited(name, old, new):
    assert old in TABLES[name]
    return {name: TABLES[name].replace(old, new)}


def hourly(labels):
    """Four hours of demand with these labels, and no other hourly table to match them with."""
    rows = "".join(f"{label},{10 * (row + 1)},0\n" for row, label in enumerate(labels))
    return {"demand": "hour,NO,Genève\n" + rows, "extra_unserved_cost": None}


def errors(folder, **options):
    with pytest.raises(InputError) as caught:
        load_case(folder, **options)
    return str(caught.value)


def notices(case):
    return "\n".join(map(str, case.notices))


def value(case, name, *members):
    over, known = case.formulation.parameters[name].over, case.dataset.members
    at = tuple(known[base].index(member) for base, member in zip(over, members, strict=False))
    return case.dataset.values[name][at].tolist()


def assert_same_data(first, second):
    assert first.members == second.members
    assert first.steps == second.steps
    np.testing.assert_equal(dict(first.values), dict(second.values))
