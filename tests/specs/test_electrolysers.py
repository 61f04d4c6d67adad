from tests.specs.worked import binds, figure, periods, plant

STACK = plant(10, electrolyser=True, energy_per_tonne=2)
GAS = plant(20, 100)


def making(stack, demand=(0,), on=(), **description):
    resources = dict(stack=STACK | stack, gas=GAS) | description.pop("resources", {})
    return dict(demand=list(demand), resources=resources, on=["electrolysers", *on], **description)


def target(**cells):
    return dict(hydrogen_targets={"all": cells}, counts_for_hydrogen="resource,all\nstack,1")


@binds("electrolysis_limit", "electrolyser_gives_no_power")
def test_hydrogen_that_pays_is_made_up_to_the_available_capacity(worked):
    # 8 MWh at 100 + 5 $ make 4 t, which sell at 300 $.
    stack = dict(hydrogen_value=300, availability=0.8, variable_om_cost=5)
    assert figure(worked(840 - 1200, **making(stack)), "hydrogen_made") == 4


@binds("electrolysis_floor")
def test_an_electrolyser_runs_at_its_minimum(worked):
    worked(300, **making(dict(min_electrolysis=0.3)))


def sunny_hour(**ramp):
    """Hydrogen earns 60 $/MWh. It pays to follow the sun, with gas for one hour."""
    sun = dict(resources=dict(sun=plant(10)), availability={"sun": [1, 0]})
    return making(dict(hydrogen_value=120, **ramp), demand=[0, 0], **sun)


@binds("electrolysis_ramp_up")
def test_the_draw_rises_only_so_fast(worked):
    worked(-600 + 6 * 40, **sunny_hour(ramp_up=0.4))


@binds("electrolysis_ramp_down")
def test_the_draw_falls_only_so_fast(worked):
    worked(-600 + 7 * 40, **sunny_hour(ramp_down=0.3))


@binds("hydrogen_target_is_met")
def test_a_target_is_met_over_the_periods_and_the_rest_is_paid_for(worked):
    # Two hours that each recur three times make 30 t of 34.
    year = dict(demand=[0, 0], periods=periods(2, 1, weight=3))
    worked(6000 + 4 * 500, **making({}, **year, **target(hydrogen_mass=34, hydrogen_penalty=500)))


def test_the_draw_may_be_added_to_an_energy_share(worked):
    share = dict(energy_shares={"green": {}}, share_credit="resource,green\nwind,1")
    share |= dict(adds_to_share="resource,green\nstack,1", on=["energy_shares"])
    wind = dict(resources=dict(wind=plant(10, 150)))
    worked(4 * 150, **making({}, **share, **wind, **target(hydrogen_mass=2)))


def test_an_electrolyser_that_is_also_a_store_is_refused(refusal):
    assert "no other kind's flag" in refusal(**making(dict(storage=True)))
