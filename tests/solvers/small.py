"""Small cases that the solvers' tests share."""

import numpy as np

from tests.specs.worked import case_tables, periods
from tests.support import write_case

QUOTA = """
family: quota
title: Fuel quota
parameters:
  fuel_quota: {unit: MMBtu}
  fuel_levy: {unit: USD/MMBtu}
expressions:
  fuel_used:
    is: sum(hour_weight[t] * heat_rate[g] * output[g,t] for g in resource for t in hour)
constraints:
  quota:
    doc: All plants share one quota.
    holds: fuel_used <= fuel_quota
costs:
  levy: fuel_levy * fuel_used
"""


def case(folder, families=None, parameters=None, specs=None, **tables):
    return write_case(folder, case_tables(**tables), families, parameters, specs=specs)


def days(folder, count=4, **parameters):
    """Days of a town with sun, wind, gas and a battery, under a CO2 cap."""
    rng, hour = np.random.default_rng(1), np.arange(24 * count) % 24
    sun = np.clip(np.sin((hour - 6) * np.pi / 12), 0, 1) * np.repeat(rng.uniform(0.4, 1, count), 24)
    wind = np.clip(0.4 + np.cumsum(rng.normal(0, 0.08, len(hour))) % 1 - 0.5, 0, 1)
    demand = 800 + 250 * np.sin((hour - 11) * np.pi / 12) + rng.normal(0, 30, len(hour))
    units = dict(unit_commitment=True, unit_size=130, min_output=0.4, start_cost=9e3, min_up_time=3)
    return case(
        folder,
        {"co2_cap": True},
        dict(co2_rate=0.12, co2_penalty=900) | parameters,
        demand=demand.round(1).tolist(),
        periods=periods(count, 24, 8760 / count),
        availability={"sun": sun.round(3).tolist(), "wind": wind.round(3).tolist()},
        resources=dict(
            gas=dict(investment_cost=8e4, variable_om_cost=35, emission_factor=0.37, **units),
            peaker=dict(investment_cost=5e4, variable_om_cost=70, emission_factor=0.6),
            sun=dict(investment_cost=6e4),
            wind=dict(investment_cost=1.3e5),
            cell=dict(
                storage=True, investment_cost=2e4, energy_investment_cost=2e4, charge_efficiency=0.9
            ),
        ),
        segments={"lost": dict(max_unserved_share=1, unserved_cost=5000)},
    )
