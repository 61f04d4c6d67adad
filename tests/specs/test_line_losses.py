import pytest
from pytest import approx

from tests.specs.worked import binds, figure, line, plant


def two_zones(demand, cost, ab):
    return dict(
        on=["line_losses"],
        demand={"a": [0], "b": [demand]},
        resources=dict(source=plant(20, cost)),
        lines={"ab": ab},
    )


@binds("flow_by_direction")
@pytest.mark.parametrize(("ends", "flow"), [("ab", 10), ("ba", -10)])
def test_each_end_bears_half_the_loss_and_its_balance_adds_up(worked, ends, flow):
    # A flow of 10 MW loses 1: 10.5 are sent at 10 $, and 9.5 arrive.
    solved = worked(105, **two_zones(9.5, 10, line(*ends, 20, line_loss=0.1)))
    assert solved.value("flow", "ab", 1) == approx(flow)
    assert [figure(solved, "zone_loss", zone, 1) for zone in "ab"] == approx([0.5, 0.5])
    assert [figure(solved, "supply", zone, 1) for zone in "ab"] == approx([0, 9.5])
    assert figure(solved, "energy_lost_in_lines") == approx(1)


@binds("gross_flow_limit")
def test_flow_both_ways_wastes_no_more_than_a_full_line_and_is_counted(worked):
    # 10 MW in all lose 1, which earns a subsidy of 10 $.
    solved = worked(-10, **two_zones(0, -10, line("a", "b", 10, line_loss=0.1)))
    assert figure(solved, "hours_flowing_both_ways", "ab") == 1


def test_losses_with_no_lossy_line_get_a_notice(notices):
    assert "no line has a line_loss" in notices(**two_zones(1, 1, line("a", "b", 10)))
