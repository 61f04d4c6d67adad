from tests.specs.test_colocation import BEHIND, site
from tests.specs.worked import battery, binds, plant

GENX = dict(formulation="genx")


@binds("dc_rating_limit")
def test_a_store_on_the_dc_side_delivers_less_than_it_draws(worked):
    resources = dict(sun=plant(10), cell=battery(10, 20, dc_side_efficiency=0.8, **BEHIND))
    sunny = dict(resources=resources, availability={"sun": [1, 0]}, on=["genx_colocation"])
    worked((10 - 6.4) * 100, **site(plant(20), [0, 10], **sunny, **GENX))


@binds("import_only_to_charge")
def test_an_electrolyser_on_a_site_runs_on_the_sites_own_power(worked):
    stack = plant(10, electrolyser=True, energy_per_tonne=1, hydrogen_value=500, **BEHIND)
    resources = dict(stack=stack, wind=plant(4, **BEHIND))
    on = ["genx_colocation", "electrolysers"]
    worked(-2000, **site(plant(20), [0], resources=resources, on=on, **GENX))


def test_a_group_counts_a_plant_at_its_weight(worked):
    resources = dict(sun=dict(investment_cost=3, group_weight=0.8, **BEHIND))
    group = dict(capacity_groups={"pv": dict(min_group_capacity=8)}, in_group="resource,pv\nsun,1")
    on = ["genx_colocation", "capacity_groups"]
    worked(30, **site(plant(20), [0], resources=resources, on=on, **group, **GENX))


@binds("standby_discharge_limit")
def test_only_a_store_on_a_site_discharges_what_it_charges_in_the_same_step(worked):
    # A MWh passed through earns 1 $. Of two stores with no energy capacity, one passes 5 MWh.
    cell = battery(10, 0, variable_om_cost=-0.5)
    stores = dict(here=cell | BEHIND, there=cell)
    margin = dict(reserve_regions={"all": {}}, reserve_margin="zone,all\na,0")
    removed = "{energy_to_discharge: removed, room_to_charge: removed}"
    free = {"free.yaml": f"family: free\nreplaces: {removed}"}
    on = ["genx_colocation", "reserve_margin", "storage_standby"]
    worked(-5, **site(plant(30), [0], resources=stores, on=on, specs=free, **margin))


@binds("site_regulation_limit", "site_spinning_limit")
def test_a_site_holds_reserves_up_to_shares_of_its_connection(worked):
    # The site holds 1 MW of the 3 MW of regulation, and gas runs to hold the rest. It holds 2 MW of
    # the 5 MW of spinning reserve.
    link = plant(20, site_regulation_share=0.05, site_spinning_share=0.1)
    wind = plant(20, max_regulation_share=1, max_spinning_share=1, **BEHIND)
    resources = dict(wind=wind, gas=plant(20, 100, max_regulation_share=1))
    needs = dict(regulation_demand_share=0.3, contingency=5, spinning_penalty=7)
    on = ["genx_colocation", "operating_reserves"]
    worked(200 + 21, **site(link, [10], resources=resources, on=on, parameters=needs, **GENX))
