from tests.specs.worked import battery, binds, plant

BEHIND = dict(behind_connection="link")
GAS = plant(20, 100)


def site(link, demand, on=(), **tables):
    resources = dict(gas=GAS, link=link | dict(is_connection=True)) | tables.pop("resources")
    return dict(demand=demand, resources=resources, on=["colocation", *on], **tables)


@binds("site_balance", "connection_limit", "equipment_gives_no_power")
def test_a_store_saves_what_the_connection_cannot_carry(worked):
    # Of 10 MWh of sun, 4 leave at once and 3 later, each for 1 $.
    resources = dict(sun=plant(10, **BEHIND), cell=battery(3, 9, **BEHIND))
    sunny = dict(resources=resources, availability={"sun": [1, 0]})
    worked(7 + 1300, **site(plant(4, 1), [10, 10], **sunny))


def test_charging_from_the_grid_needs_the_connection_too(worked):
    resources = dict(sun=plant(10), cell=battery(10, 20, charge_efficiency=0.5, **BEHIND))
    worked(800, **site(plant(4), [0, 10], resources=resources, availability={"sun": [1, 0]}))


@binds("inverter_limit")
def test_wind_passes_the_inverter_by(worked):
    resources = dict(
        box=plant(3, is_inverter=True),
        sun=plant(10, behind_inverter="box", **BEHIND),
        wind=plant(2, **BEHIND),
    )
    worked(500, **site(plant(10), [10], resources=resources))


@binds("sized_to_connection", "sized_to_inverter")
def test_plants_keep_their_ratios(worked):
    # The connection of 10 MW takes 15 MW of wind, and the inverter of 5 MW takes 10 MW of sun.
    resources = dict(
        box=plant(5, is_inverter=True),
        sun=dict(investment_cost=3, behind_inverter="box", inverter_ratio=2, **BEHIND),
        wind=dict(investment_cost=2, connection_ratio=1.5, **BEHIND),
    )
    worked(30 + 30, **site(plant(10), [10], resources=resources))


def test_reserves_need_room_in_the_connection(worked):
    resources = dict(wind=plant(20, max_spinning_share=1, **BEHIND))
    needs = dict(on=["operating_reserves"], parameters=dict(contingency=3, spinning_penalty=500))
    worked(300, **site(plant(10), [10], resources=resources, **needs))


def test_a_plant_behind_what_is_no_connection_is_refused(refusal):
    resources = dict(sun=plant(10, behind_connection="gas"))
    assert "flagged is_connection" in refusal(**site(plant(4), [1], resources=resources))
