"""Small random networks that between them use every attribute that the importer reads.

Each bus can buy and dump at a high cost, so that nearly all have an optimum.
"""

import numpy as np
import pandas as pd

# Whether a network has investment periods, scenarios and commitment, by its seed.
KINDS = [
    (False, False, False),
    (True, False, False),
    (False, True, False),
    (False, False, True),
    (True, True, False),
    (True, False, True),
]
PERIODS = [2020, 2025, 2035]
GRID = ["north", "south", "east", "west"]


def random_network(pypsa, seed):
    return _Builder(pypsa, seed).build()


class _Builder:
    def __init__(self, pypsa, seed):
        self.rng, self.n = np.random.default_rng(seed), pypsa.Network()
        self.has_periods, self.has_scenarios, self.commits = KINDS[seed % len(KINDS)]
        self.is_even = self.chance(0.4)  # in its weightings, as delays need

    def chance(self, probability=0.5):
        return self.rng.random() < probability

    def number(self, low, high):
        return round(float(self.rng.uniform(low, high)), 3)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def varying(self, low, high):
        """One value, or a series."""
        if self.chance():
            return self.number(low, high)
        return pd.Series(self.rng.uniform(low, high, len(self.n.snapshots)), self.n.snapshots)

    def now_and_then(self, low, high):
        values = pd.Series(np.nan, self.n.snapshots)
        values.iloc[self.rng.integers(1, len(values))] = self.number(low, high)
        return values

    def some(self, probability, **attributes):
        return {name: value for name, value in attributes.items() if self.chance(probability)}

    def build(self):
        self.time()
        self.buses()
        self.branches()
        for at in range(6):
            self.generator(f"plant {at}")
        for at in range(3):
            self.link(f"link {at}", "Process" if at == 2 else "Link")
            self.store(f"store {at}")
            self.storage_unit(f"store {at}")  # components may share names
        self.limits()
        if self.has_scenarios:
            self.scenarios()
        return self.n

    def time(self):
        n, count = self.n, self.rng.integers(3, 5) if self.has_periods else self.rng.integers(5, 9)
        n.set_snapshots(self.pick(range(count), pd.date_range("2030", periods=count, freq="2h")))
        if self.has_periods:
            n.investment_periods = PERIODS
            n.investment_period_weightings["objective"] = self.rng.uniform(0.5, 3, len(PERIODS))
            n.investment_period_weightings["years"] = self.pick([1, 1, 1], [5, 10, 7])
        for column in n.snapshot_weightings:
            n.snapshot_weightings[column] = self.rng.uniform(0.5, 3, len(n.snapshots))
        if self.is_even:
            n.snapshot_weightings["generators"] = 2.0

    def buses(self):
        n = self.n
        n.add("Carrier", ["AC", "DC", "heat", "slack"])
        n.add("Carrier", ["coal", "gas"], co2_emissions=[0.9, 0.3])
        n.add("Bus", GRID, v_nom=self.pick(110, 220))
        n.add("Bus", ["dc 1", "dc 2"], carrier="DC", v_nom=200)
        n.add("Bus", "heat", carrier="heat")
        for bus in n.buses.index:
            slack = dict(bus=bus, carrier="slack", p_nom=self.pick(1000, np.inf))
            n.add("Generator", f"{bus} buys", marginal_cost=self.number(150, 200), **slack)
            n.add("Generator", f"{bus} dumps", sign=-1, marginal_cost=self.number(20, 40), **slack)
            n.add("Load", bus, bus=bus, p_set=self.varying(5, 40))
        n.add("Load", "roofs", bus="east", p_set=self.varying(0, 9), sign=1)
        n.add("Load", "gone", bus="east", p_set=50, active=False)

    def bus(self):
        return self.pick(*self.n.buses.index)

    def capacity(self, nominal, size=30, is_extendable=None):
        own = {nominal: self.number(0.3 * size, size), "capital_cost": self.number(5, 150)}
        if self.chance() if is_extendable is None else is_extendable:
            own[f"{nominal}_extendable"] = True
            own[f"{nominal}_max"] = self.number(size, 2 * size)
            own |= self.some(0.3, fom_cost=self.number(1, 20), **{f"{nominal}_min": 0.2 * size})
            if self.chance(0.25) and not self.has_periods:  # PyPSA needs periods of one length
                own |= dict(overnight_cost=self.number(1e5, 8e5), discount_rate=0.07, lifetime=25)
                own["capital_cost"] = 0
            own |= self.pick({}, {}, {}, {f"{nominal}_mod": size / 4}, {f"{nominal}_set": size / 2})
        if self.has_periods and self.chance(0.6):
            own |= dict(build_year=self.pick(2015, 2020, 2024, 2035), lifetime=self.pick(12, 30))
        return own | ({} if f"{nominal}_set" in own else self.some(0.06, active=False))

    def branches(self):
        for at, ends in enumerate([GRID[:2], GRID[1:3], GRID[::2], *[["dc 1", "dc 2"]] * 2]):
            own = dict(x=self.number(5, 30), r=self.number(1, 5), length=self.number(10, 90))
            own |= self.some(0.3, s_max_pu=self.varying(0.5, 1), v_ang_max=self.number(0.2, 1))
            if at < 3 and self.chance(0.3):
                own |= dict(type="Al/St 240/40 2-bundle 220.0", num_parallel=self.pick(1, 2))
            own |= self.capacity("s_nom") | self.some(0.3, carrier="AC")
            self.n.add("Line", f"line {at}", bus0=ends[0], bus1=ends[1], **own)
        small = dict(s_nom=25, v_nom_0=110, v_nom_1=110, vsc=3, vscr=0.3, pfe=14, i0=0.07)
        self.n.add("TransformerType", "small", tap_step=1.5, **small)
        for start in GRID[:2]:
            own = dict(x=self.number(0.01, 0.05), r=0.002, **self.capacity("s_nom"))
            own |= self.some(0.4, tap_ratio=1.1, b=0.1, g=0.05, model="pi")
            own |= self.some(0.4, s_max_pu=self.varying(0.6, 1))
            own |= self.pick(
                dict(v_ang_max=self.number(0.5, 1)),
                dict(phase_shift=self.varying(-0.1, 0.1), v_ang_max=self.number(0.6, 1)),
                dict(phase_shift_min=-0.3, phase_shift_max=0.2),
                dict(type="small", num_parallel=2, tap_position=1),
            )
            self.n.add("Transformer", start, bus0=start, bus1="west", **own)

    def dispatch(self):
        own = self.capacity("p_nom") | dict(marginal_cost=self.varying(1, 90))
        own |= self.some(0.4, p_max_pu=self.varying(0.5, 1), p_min_pu=self.varying(-0.2, 0.2))
        own |= self.some(0.5, ramp_limit_up=self.varying(0.2, 0.5))
        own |= self.some(0.5, ramp_limit_down=self.varying(0.3, 0.5))
        own |= self.some(0.3, ramp_limit_start_up=0.4, ramp_limit_shut_down=0.45)
        if own.get("build_year", 0) <= PERIODS[0]:
            own |= self.some(0.3, p_init=self.number(2, 4))
        if "p_min_pu" not in own:
            own |= self.some(0.3, p_set=self.now_and_then(1, 3))
        if self.commits and self.chance(0.6):
            own |= self.commitment(own)
        return own

    def commitment(self, dispatch):
        own = dict(committable=True, p_min_pu=self.varying(0.2, 0.4), p_set=np.nan)
        costs = ("start_up_cost", "shut_down_cost", "stand_by_cost")
        own |= self.some(0.7, **{cost: self.varying(10, 200) for cost in costs})
        longest = 2 if self.has_periods else 5
        own |= self.some(
            0.6,
            min_up_time=self.rng.integers(1, longest),
            min_down_time=self.rng.integers(1, longest),
        )
        own |= self.pick({}, dict(up_time_before=0), dict(up_time_before=0, down_time_before=1))
        if not dispatch.get("p_nom_extendable") and self.chance(0.4):
            own |= dict(p_nom=24, p_nom_mod=8)
        return own

    def generator(self, name):
        own = self.dispatch() | dict(efficiency=self.varying(0.3, 0.6))
        own |= self.some(0.2, sign=0.9, e_sum_max=self.number(100, 200))
        if own.get("active", True):
            own |= self.some(0.2, e_sum_min=self.number(5, 15))
        else:
            own.pop("e_sum_max", None)
        self.n.add("Generator", name, bus=self.bus(), carrier=self.pick("coal", "gas"), **own)

    def link(self, name, kind):
        ends = self.rng.choice(self.n.buses.index, 3, replace=False)
        own = self.dispatch() | dict(bus0=ends[0], bus1=ends[1], length=self.number(10, 90))
        rate, first = ("efficiency", "") if kind == "Link" else ("rate", "1")
        own[f"{rate}{first}"] = self.varying(0.5, 1.5)
        own |= {"rate0": self.varying(-1.2, -0.5)} if kind == "Process" else {}
        if self.chance():
            own |= {"bus2": ends[2], f"{rate}2": self.varying(-0.3, 0.6)}
        if self.is_even and self.chance():
            own |= {f"delay{first}": self.pick(2, 3, 4), f"cyclic_delay{first}": self.chance()}
        self.n.add(kind, name, **own, **self.some(0.6, carrier="DC"))

    def holding(self, level, cyclic):
        own = dict(bus=self.bus(), carrier=self.pick("gas", "heat"))
        own |= self.some(0.5, standing_loss=self.varying(0, 0.1), marginal_cost=self.varying(0, 9))
        own |= self.some(0.3, marginal_cost_storage=self.varying(0, 2), sign=0.9)
        own |= self.some(0.2, p_set=self.now_and_then(-0.5, 0))
        own |= self.some(0.2, **{f"{level}_set": self.now_and_then(2, 3)})
        own |= self.some(0.6, **{f"{level}_initial": self.number(1, 5), cyclic: True})
        flags = {f"{level}_initial_per_period": True, f"{cyclic}_per_period": True}
        own |= self.some(0.3, **flags)
        runs_down = not own.get(cyclic) and not own.get(f"{level}_initial_per_period")
        if runs_down and (self.n.investment_period_weightings["years"] != 1).any():
            own["carrier"] = "heat"  # which no limit counts: PyPSA could not weigh it
        return own

    def store(self, name):
        own = self.capacity("e_nom", 60) | self.holding("e", "e_cyclic")
        own |= self.some(0.4, e_min_pu=self.varying(-0.3, 0.03), e_max_pu=self.varying(0.6, 1))
        self.n.add("Store", name, **own)

    def storage_unit(self, name):
        own = self.capacity("p_nom", 15) | self.holding("state_of_charge", "cyclic_state_of_charge")
        own |= self.some(
            0.5,
            max_hours=self.number(1, 5),
            p_max_pu=self.varying(0.5, 1),
            p_min_pu=self.varying(-1, -0.5),
            efficiency_store=self.varying(0.7, 1),
            efficiency_dispatch=self.varying(0.7, 1),
            inflow=self.varying(0, 12),
            spill_cost=self.varying(0, 5),
        )
        own |= self.some(0.2, p_dispatch_set=self.now_and_then(0, 1))
        own |= self.some(0.2, p_store_set=self.now_and_then(1, 2))
        self.n.add("StorageUnit", name, **own)

    def limits(self):
        n = self.n

        def add(kind, attribute, sense, constant, may_have_period=True, **own):
            if self.has_periods and may_have_period and self.chance():
                own["investment_period"] = self.pick(*PERIODS)
            if self.chance(0.7):
                keys = dict(type=kind, carrier_attribute=attribute, sense=sense, constant=constant)
                n.add("GlobalConstraint", f"{kind} {len(n.global_constraints)}", **keys, **own)

        years = n.investment_period_weightings["years"].mean() if self.has_periods else 1
        # With a period, PyPSA fails on a store that is filled anew in each.
        is_refilled = n.stores.e_initial_per_period.any()
        is_refilled |= n.storage_units.state_of_charge_initial_per_period.any()
        add("primary_energy", "co2_emissions", "<=", years * self.number(400, 900), not is_refilled)
        add("operational_limit", "gas", self.pick("<=", "=="), years * self.number(40, 90))
        add("transmission_volume_expansion_limit", "AC, DC", "<=", self.number(3000, 5000))
        add("transmission_expansion_cost_limit", "AC", "<=", self.number(6000, 12000))
        if self.has_scenarios:
            return
        n.add(
            "Generator", "site", bus="north", carrier="coal", p_nom_extendable=True, capital_cost=9
        )
        add("tech_capacity_expansion_limit", "coal", "<=", self.number(40, 60))
        add("tech_capacity_expansion_limit", "coal", ">=", self.number(5, 50), bus="north")
        if self.chance():
            n.buses.loc["north", "nom_max_coal"] = self.number(50, 55)
        if self.has_periods:
            n.carriers.loc["coal", "max_growth"] = self.number(30, 50)
            n.carriers.loc["coal", "max_relative_growth"] = self.pick(0, 0.3)

    def scenarios(self):
        n = self.n
        n.set_scenarios({"dry": 0.3, "wet year": 0.7})
        if self.chance():
            n.set_risk_preference(alpha=self.number(0.5, 0.9), omega=self.number(0.1, 0.6))
        n.generators.loc[("dry", "north buys"), "marginal_cost"] *= 2
        n.loads.loc[("dry", "roofs"), "p_set"] += 3
        for static in (n.generators, n.links, n.storage_units, n.stores):
            is_dry = static.index.get_level_values("scenario") == "dry"
            static.loc[is_dry, "capital_cost"] *= 1.5
            nominal = "e_nom" if "e_nom" in static else "p_nom"
            static.loc[is_dry, f"{nominal}_max"] *= 0.9
            static.loc[is_dry, nominal] *= 0.8
        for frame in (n.loads_t.p_set, n.generators_t.p_max_pu, n.storage_units_t.inflow):
            frame.loc[:, frame.columns.get_level_values(0) == "dry"] *= 0.9
        n.global_constraints.loc[n.global_constraints.index[:1], "constant"] *= 1.1


def optimum(network):
    """PyPSA's own, which it also writes into the network. None if it is infeasible."""
    _, status = network.optimize(
        include_objective_constant=False,
        multi_investment_periods=network.has_periods,
        io_api="direct",
        solver_options={"mip_rel_gap": 1e-8, "output_flag": False},
    )
    assert status in ("optimal", "infeasible")
    return network.objective if status == "optimal" else None
