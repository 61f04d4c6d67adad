"""Small cases for studies, and their ends from the whole model, by SciPy."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

import gtepdsl
from gtepdsl.compiler.assemble import build_model
from gtepdsl.compiler.stack import stack
from tests.solvers.small import case
from tests.specs.worked import periods

STAGES = {"stages": {2030: {"years": 10}, 2040: {"scale": {"demand": 1.3}}}}
FUTURES = {"futures": {"mild": {"probability": 0.75}, "harsh": {"probability": 0.25}}}
FUTURES["futures"]["harsh"]["scale"] = {"demand": 1.1}


def two_plants(folder, **columns):
    """100 MW are needed, which cost 10,000 $ as 'cheap' and 11,000 $ as 'dear'."""
    resources = dict(
        a=dict(technology="cheap", investment_cost=100, emission_factor=1, **columns),
        b=dict(technology="dear", investment_cost=110, **columns),
    )
    return case(folder, demand=[100, 100], periods=periods(2, 1), resources=resources)


def island(folder, shed=True, **parameters):
    """Three days of six steps with sun, wind, gas in units and a battery, under a CO2 cap."""
    rng = np.random.default_rng(3)
    sun = np.tile([0, 0.3, 0.9, 0.8, 0.2, 0], 3) * np.repeat([1, 0.5, 0.8], 6)
    units = dict(unit_commitment=True, unit_size=70, min_output=0.4, start_cost=2e3, min_up_time=2)
    store = dict(storage=True, energy_investment_cost=3e4, charge_efficiency=0.9)
    return case(
        folder,
        {"co2_cap": True},
        dict(co2_rate=0.12, co2_penalty=900) | parameters,
        demand=rng.uniform(600, 1000, 18).round().tolist(),
        periods=periods(3, 6, 2920),
        availability={
            "sun": sun.round(3).tolist(),
            "wind": rng.uniform(0, 0.8, 18).round(2).tolist(),
        },
        resources=dict(
            cc=dict(
                technology="gas",
                investment_cost=8e4,
                variable_om_cost=35,
                emission_factor=0.37,
                **units,
            ),
            ct=dict(
                technology="gas", investment_cost=5e4, variable_om_cost=70, emission_factor=0.6
            ),
            sun=dict(technology="solar", investment_cost=6e4),
            wind=dict(technology="wind", investment_cost=1.3e5),
            cell=dict(technology="battery", investment_cost=2e4, **store),
        ),
        segments={"lost": dict(max_unserved_share=float(shed), unserved_cost=2000)},
    )


class Whole:
    def __init__(self, loaded: gtepdsl.Case):
        self.case = loaded._loaded
        self.horizon, self.data = self.case.horizon, self.case.dataset.values
        self.program = stack(build_model(self.case.formulation, self.horizon)).program
        self.best = self._least(self.program.cost) + self.program.offset

    def row(self, variable, weights, stage=0, mean=False):
        """`weights` has the variable's shape. With `mean`, each future has its probability."""
        span, row = self.program.columns[variable], np.zeros(len(self.program.cost))
        years = [self.horizon.years[at] for at in self.program.column_year[span.where]]
        chances = [self.horizon.futures[y.future].probability if mean else 1 for y in years]
        within = np.array([year.stage == stage for year in years])
        row[span.where] = weights[tuple(span.positions.T)] * within * chances
        return row

    def capacity(self, technology, stage=0):
        return self.row("capacity", self.data["technology"] == technology, stage)

    def emissions(self, stage=0):
        weights = np.repeat(self.data["weight"] / self.data["hours"], self.case.dataset.steps)
        rates = np.outer(self.data["emission_factor"], weights)
        return self.row("output", rates, stage, mean=True)

    def ends(self, row, slack):
        room = self.best + slack * abs(self.best) - self.program.offset
        within = LinearConstraint(self.program.cost / 1e3, -np.inf, room / 1e3)
        return self._least(row, within), -self._least(-row, within)

    def _least(self, cost, *further):
        program = self.program
        rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
        found = milp(
            cost,
            constraints=[rows, *further],
            bounds=Bounds(program.lower, program.upper),
            integrality=program.integer,
            options={"mip_rel_gap": 1e-6},
        )
        assert found.success, found.message
        return found.fun


def assert_ends(row, least, most, accuracy=0.01):
    """The plans lie inside the true ends and the bounds outside, all within the accuracy."""
    noise = 1e-5 * max(abs(most), 1)
    assert row.least_bound - noise <= least <= row.least + noise
    assert row.most - noise <= most <= row.most_bound + noise
    room = accuracy * (most - least) + noise
    assert (row.least, row.most) == pytest.approx((row.least_bound, row.most_bound), abs=room)
