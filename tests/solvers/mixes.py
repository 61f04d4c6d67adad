"""Tiny cases with a random mix of all the shipped families. Their data is synthetic."""

import json
from functools import cache

import numpy as np
from ruamel.yaml import YAML

from tests.specs.worked import case_tables
from tests.support import POWER_FAMILY_FILES, write_case

ALWAYS = {"time", "system", "dispatch"}
USUAL = {"investment", "transmission", "unserved_energy", "storage", "hydro", "unit_commitment"}
NO_RESERVES = dict(max_regulation_share=None, max_spinning_share=None)
OVER_STAGES = {"cohorts", "genx_stages", "build_rates"}


@cache
def shipped():
    """Each family, and those that it requires."""
    specs = (YAML(typ="safe").load(file.read_text(encoding="utf-8")) for file in POWER_FAMILY_FILES)
    return {spec["family"]: set(spec.get("requires", ())) for spec in specs}


def random_mix(folder, seed, years=True):
    """With `years`, some have stages, futures and risk."""
    rng = np.random.default_rng(seed)
    has_stages, has_futures = (rng.random(2) < 0.25) & years
    formulation = str(rng.choice(["paper", "genx"]))
    switches = _switches(rng, formulation, has_stages, years)
    mix = _Mix(rng, {name for name, on in switches.items() if on})
    write_case(folder, mix.tables(), switches, mix.parameters(), formulation)
    horizon = {}
    if has_stages:
        horizon["stages"] = {"2030": {"years": 10}, "2040": {"scale": {"demand": mix.near(1.2)}}}
    if has_futures:
        harsh = {"probability": 0.2, "scale": {"demand": mix.near(1.3)}}
        horizon["futures"] = {"mild": {"probability": 0.8}, "harsh": harsh}
    with (folder / "case.yaml").open("a", encoding="utf-8") as file:
        file.writelines(f"{key}: {json.dumps(value)}\n" for key, value in horizon.items())
    return folder


def _switches(rng, formulation, has_stages, years):
    on = set(ALWAYS)
    for name in shipped():
        is_genx = name.startswith("genx") and formulation == "genx"
        # A draw of the family's own, so that a new family leaves the other mixes as they are.
        draw = np.random.default_rng([*name.encode(), *rng.bit_generator.seed_seq.pool]).random()
        if draw < (0.85 if name in USUAL or is_genx else 0.22):
            on.add(name)
    on -= {name for name in on if name.startswith("genx") and formulation != "genx"}
    on -= OVER_STAGES if not has_stages else set()
    on -= set() if years else {"co2_budget"}
    if has_stages and "genx_stages" in on and rng.random() < 0.5:
        on.discard("cohorts")
    elif has_stages:
        on = on - {"genx_stages"} | {"cohorts"}
    for _ in range(3):
        on |= {needed for name in on - {"genx_colocation"} for needed in shipped()[name]}
    on |= {"storage"} if "long_duration_storage" in on and "hydro" not in on else set()
    on -= set() if "colocation" in on else {"genx_colocation"}
    return {name: name in on for name in shipped() if name not in ALWAYS}


class _Mix:
    """Two zones, from a village to a continent, with something for each family to act on."""

    def __init__(self, rng, on):
        self.rng, self.on = rng, on
        self.steps = rng.integers(2, 4) + (rng.random(rng.integers(2, 4)) < 0.15)
        self.mw = float(rng.choice([0.1, 10, 1000, 30_000]))
        self.year = float(rng.choice([100, 8760]))

    def near(self, value):
        return float(f"{value * np.exp(self.rng.normal(0, 0.3)):.3g}")

    def maybe(self, value, chance=0.5):
        return value if self.rng.random() < chance else None

    def yearly(self, dollars_an_hour):
        return self.near(dollars_an_hour * self.year)

    def series(self, low, high, scale=1.0):
        return (self.rng.uniform(low, high, self.steps.sum()).round(2) * scale).round(4).tolist()

    def plant(self, running, **columns):
        rng = self.rng
        return (
            dict(
                zone=rng.choice(["a", "b"]),
                existing_capacity=self.mw * rng.choice([0, 0, 2, 8]),
                can_retire=rng.random() < 0.85,
                investment_cost=self.yearly(12),
                fixed_cost=self.yearly(2),
                variable_om_cost=self.near(running),
                ramp_up=rng.choice([0.3, 1]),
                ramp_down=rng.choice([0.4, 1]),
                max_regulation_share=self.maybe(0.2),
                max_spinning_share=self.maybe(0.3),
                lifetime=self.maybe(10),
                retirement_year=self.maybe(2035, 0.3),
            )
            | columns
        )

    def resources(self):
        mw, on, plant = self.mw, self.on, self.plant
        unit = dict(unit_commitment=True, unit_size=2 * mw, start_cost=40 * mw, min_up_time=2)
        burns = dict(fuel="methane", start_fuel=2, capture_share=self.maybe(0.6))
        seasonal = dict(long_duration=self.maybe(True), energy_investment_cost=self.yearly(1))
        behind = dict(zone="a", behind_connection="link") if "colocation" in on else {}
        coal = dict(emission_factor=1, min_output=self.maybe(0.4), retires_into="site")
        curve = dict(no_load_fuel=2 * mw, curve_co2_content=0.05)
        plain = dict(heat_rate=7, emission_factor=0.4)
        found = dict(
            coal=plant(20, **unit, **coal),
            gas=plant(9, technology="gas", **burns, **curve if "piecewise_fuel" in on else plain),
            wind=plant(
                self.rng.choice([0, -25]),
                technology="wind",
                max_new_capacity=40 * mw,
                **dict.fromkeys(["rps_eligible", "weather_dependent", "matched"], True),
                **behind,
            ),
        )
        stores = dict(charge_efficiency=0.85, self_discharge=self.maybe(0.01), matched=True)
        charger = dict(separate_charging=True, charge_investment_cost=self.yearly(3))
        further = dict(
            hydro=plant(0, hydro=True, reservoir_duration=4, max_new_capacity=0, **seasonal),
            storage=plant(1, storage=True, investment_cost=self.yearly(3), **seasonal)
            | (stores | charger | behind),
            must_run=plant(50, must_run=True, existing_capacity=0),
            carbon_capture=plant(90, emission_factor=0.5, biomass=True, capture_share=0.9),
            flexible_demand=plant(2, flexible=True, max_delay=1, shift_efficiency=0.9)
            | dict(existing_capacity=mw, max_new_capacity=0),
            cofiring=plant(3),
            retrofits=plant(25, built_out_of="site", retrofit_yield=0.8, existing_capacity=0),
            electrolysers=plant(1, electrolyser=True, energy_per_tonne=50, hydrogen_value=900)
            | dict(max_new_capacity=5 * mw, **NO_RESERVES),
        )
        found |= {f"for_{name}": row for name, row in further.items() if name in on}
        if "colocation" in on:
            found["link"] = plant(0, zone="a", is_connection=True, investment_cost=self.yearly(2))
            found["link"] |= NO_RESERVES
        found["gas"]["max_regulation_share"] = 0.2  # something must be able to hold it
        return found

    def tables(self):
        mw, on, maybe, near = self.mw, self.on, self.maybe, self.near
        energy, count = 10 * mw * self.year, len(self.steps)
        line = dict(
            from_zone="a",
            to_zone="b",
            existing_line_capacity=(standing := mw * self.rng.choice([2 * ("dc_flow" in on), 2])),
            line_investment_cost=self.yearly(2),
            line_loss=0.03,
            susceptance=near(100 * mw),
            max_angle_difference=maybe(0.1),
            existing_forward_capacity=maybe(standing / 2),
            circuit_size=near(2 * mw),
        )
        second = line | dict(susceptance=near(30 * mw), max_new_line_capacity=0)
        option = dict(option_plant="for_cofiring", option_heat_rate=8)
        segment = dict(segment_plant="gas", from_load=0, marginal_heat_rate=5)
        ports = dict(
            power=dict(converter="stack", port_zone="a", port_yield=-50),
            product=dict(converter="stack", port_node="works", port_yield=1),
        )
        node = dict(carrier="hydrogen", node_unserved_cost=near(9000))
        by_family = dict(
            transmission=dict(lines={"ab": line, **({"ab2": second} if "dc_flow" in on else {})}),
            hydro=dict(inflow={"for_hydro": self.series(0, 0.8)}),
            reserve_margin=dict(
                reserve_regions={"all": dict(reserve_margin_penalty=maybe(near(2000)))},
                reserve_margin="zone,all\na,0.2\nb,0.1",
                capacity_credit="resource,all\ngas,0.9\ncoal,0.9\nwind,0.5"
                + "\nfor_storage,0.8" * ("storage" in on),
            ),
            capacity_groups=dict(
                capacity_groups={
                    "clean": dict(min_group_capacity=5 * mw, group_penalty=maybe(self.yearly(9)))
                },
                in_group="resource,clean\nwind,1",
            ),
            co2_limits=dict(
                co2_limits={"west": dict(co2_mass=near(energy / 9), co2_limit_penalty=maybe(300))},
                co2_limit_covers="zone,west\na,1",
            ),
            energy_shares=dict(
                energy_shares={"green": dict(share_penalty=maybe(near(70), 0.7))},
                required_share="zone,green\nb,0.5",
                share_credit="resource,green\nwind,1",
            ),
            piecewise_fuel=dict(
                load_segments=dict(
                    low=segment, high=segment | dict(from_load=0.6, marginal_heat_rate=9)
                )
            ),
            cofiring=dict(
                fuel_options=dict(
                    fossil=option | dict(option_fuel="methane"),
                    green=option | dict(option_fuel="wood", min_fuel_share=0.3),
                )
            ),
            retrofits=dict(retrofit_pools={"site": {}}),
            electrolysers=dict(
                hydrogen_targets={
                    "all": dict(hydrogen_mass=near(energy / 500), hydrogen_penalty=maybe(9000))
                },
                counts_for_hydrogen="resource,all\nfor_electrolysers,1",
            ),
            build_rates=dict(technologies=f"technology,max_build_rate\nwind,{near(mw)}"),
            carriers=dict(
                carriers={"hydrogen": {}},
                nodes=dict(works=node, town=node | dict(yearly_node_demand=maybe(energy / 900))),
                node_demand={name: self.series(0, 1, mw / 50) for name in ("works", "town")},
            ),
            converters=dict(
                converters={"stack": dict(converter_investment_cost=self.yearly(300))}, ports=ports
            ),
            tanks=dict(
                tanks={"cavern": dict(tank_node="works", tank_investment_cost=self.yearly(5))}
            ),
            pipes=dict(
                pipes={
                    "main": dict(
                        from_node="works", to_node="town", pipe_investment_cost=self.yearly(50)
                    )
                }
            ),
        )
        resources = self.resources()
        if "retrofits" not in on:
            del resources["coal"]["retires_into"]
        return case_tables(
            demand={zone: self.series(-0.3, 10, mw) for zone in "ab"},
            zones={"a": dict(matched_demand_share=0.05), "b": {}},
            periods={
                f"w{at}": dict(hours=steps, weight=near(self.year / count))
                for at, steps in enumerate(self.steps)
            },
            resources=resources,
            availability={"wind": self.series(0.05, 1)},
            fuels={"methane": dict(fuel_co2_content=0.05), "wood": {}},
            fuel_price={"methane": self.series(3, 9), "wood": self.series(5, 12)},
            segments={
                "lost": dict(
                    max_unserved_share=1, unserved_cost=self.rng.choice([1e3, 5e4, 1e6]).item()
                )
            },
            **{name: table for on in sorted(on) for name, table in by_family.get(on, {}).items()},
        )

    def parameters(self):
        near, maybe = self.near, self.maybe
        found = dict(
            integer_investment=bool(self.rng.random() < 0.2),
            rps_share=0.6,
            rps_penalty=near(150),
            co2_rate=self.rng.choice([0, 0.1, 0.3]).item(),
            co2_penalty=near(400),
            co2_price=near(30),
            co2_budget=near(20 * self.mw * self.year),
            co2_budget_penalty=maybe(near(300)),
            regulation_demand_share=maybe(0.01),
            spinning_weather_share=0.1,
            contingency=near(self.mw),
            spinning_penalty=near(3000),
            discount_rate=0.05,
            risk_weight=self.rng.choice([0, 0.5, 1]).item(),
            risk_level=0.7,
        )
        return {name: value for name, value in found.items() if value is not None}
