import pandas as pd
import pytest
from pytest import approx

import gtepdsl
from tests.specs.worked import binds, figure, line, plant
from tests.support import STRATEGIES


def two_zones(demand, cost, ab):
    return dict(
        on=["line_losses"],
        demand={"a": [0], "b": [demand]},
        resources=dict(source=plant(20, cost)),
        lines={"ab": ab},
    )


@binds("flow_by_direction")
@pytest.mark.parametrize(("ends", "flow"), [("ab", 10), ("ba", -10)])
def test_each_end_bears_half_the_loss(worked, ends, flow):
    # A flow of 10 MW loses 1: 10.5 are sent at 10 $, and 9.5 arrive.
    solved = worked(105, **two_zones(9.5, 10, line(*ends, 20, line_loss=0.1)))
    assert solved.value("flow", "ab", 1) == approx(flow)
    assert [figure(solved, "zone_loss", zone, 1) for zone in "ab"] == approx([0.5, 0.5])
    assert figure(solved, "energy_lost_in_lines") == approx(1)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_written_balance_of_every_zone_adds_up_to_zero(case, tmp_path, strategy):
    folder = case(**two_zones(9.5, 10, line("a", "b", 20, line_loss=0.1)))
    gtepdsl.load(folder).solve(strategy=strategy, gap=1e-7).write(tmp_path)
    output, flow, lost = (
        pd.read_csv(tmp_path / f"{name}.csv").iloc[0]
        for name in ("output", "flow", "figures/losses_by_zone")
    )
    assert output["source"] - flow["ab"] - lost["a"] == approx(0, abs=1e-6)
    assert flow["ab"] - lost["b"] - 9.5 == approx(0, abs=1e-6)


@binds("gross_flow_limit")
def test_flow_both_ways_wastes_no_more_than_a_full_line_and_is_counted(worked):
    # 10 MW in all lose 1, which earns a subsidy of 10 $.
    solved = worked(-10, **two_zones(0, -10, line("a", "b", 10, line_loss=0.1)))
    assert figure(solved, "hours_flowing_both_ways", "ab") == 1


def test_losses_with_no_lossy_line_get_a_notice(notices):
    assert "no line has a line_loss" in notices(**two_zones(1, 1, line("a", "b", 10)))
