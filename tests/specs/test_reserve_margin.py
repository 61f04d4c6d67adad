import pytest
from pytest import approx

from tests.specs.worked import battery, binds, figure, line, plant


def region(demand, margin, credits, penalty=None, **resources):
    """Zone a keeps a margin, and may build gas at 10 $/MW, which runs for nothing."""
    credits = {"gas": 1} | credits
    return dict(
        on=["reserve_margin"],
        demand=demand,
        resources=dict(gas=dict(investment_cost=10)) | resources,
        reserve_regions={"north": dict(reserve_margin_penalty=penalty)},
        reserve_margin=f"zone,north\na,{margin}",
        capacity_credit="resource,north\n" + "".join(f"{g},{c}\n" for g, c in credits.items()),
    )


@binds("firm_supply_margin")
def test_derated_capacity_covers_the_peak_and_the_margin(worked):
    # 12 MW must be firm, which takes 15 at a credit of 0.8.
    worked(150, **region([10, 6], 0.2, {"gas": 0.8}))


def test_a_shortfall_may_be_paid_for(worked):
    # The 10 MW that demand needs are 8 firm, and 4 MW lack in one hour, at 3 $.
    solved = worked(100 + 12, **region([10, 6], 0.2, {"gas": 0.8}, penalty=3))
    assert figure(solved, "greatest_margin_shortfall", "north") == approx(4)


@pytest.mark.parametrize(("on_nameplate", "firm"), [(False, 5), (True, 10)])
def test_a_plant_offers_what_is_available_or_its_nameplate(worked, on_nameplate, firm):
    case = region([10], 1, {"wind": 1}, wind=plant(10, credit_on_nameplate=on_nameplate))
    worked(10 * (20 - firm), availability={"wind": [0.5]}, **case)


def test_a_store_offers_its_discharge_less_its_charge(worked):
    # The sun has no credit, so gas backs the charge x as well as the 10 - x left: 5 MW.
    case = region([0, 10], 0, {"cell": 1}, sun=plant(10), cell=battery(10, 100))
    worked(50, availability={"sun": [1, 0]}, **case)


def test_a_dam_offers_what_it_delivers(worked):
    # The dam has water for 4 of the 12 MW.
    case = region([10], 0.2, {"dam": 1}, dam=plant(10, hydro=True))
    worked(80, inflow={"dam": [0.4]}, **case)


@pytest.mark.parametrize("ends", ["ab", "ba"])
def test_imports_count_whichever_way_the_line_points(worked, ends):
    # Half of the 4 MW imported count, and b's demand needs no margin. Gas makes up 10 of 12 MW.
    case = region({"a": [10], "b": [5]}, 0.2, {}, wind=plant(20, zone="b"))
    worked(100, lines={"tie": line(*ends, 4)}, import_credit="line,north\ntie,0.5", **case)


def test_demand_response_counts_and_lost_load_does_not(worked):
    # 2 MWh are shed at 1 $, and gas makes up 10 of 12 MW.
    smelter = dict(max_unserved_share=0.2, unserved_cost=1, demand_response=True)
    lost_load = dict(max_unserved_share=1, unserved_cost=2)
    worked(100 + 2, segments=dict(smelter=smelter, lost_load=lost_load), **region([10], 0.2, {}))


def test_a_region_with_no_zone_is_refused(refusal):
    assert "The reserve region north has no zone" in refusal(**region([10], "", {}))


def test_a_region_that_credits_nothing_gets_a_notice(notices):
    text = notices(**region([10], 0.2, {"gas": 0}))
    assert "No resource counts towards the margin of north" in text
