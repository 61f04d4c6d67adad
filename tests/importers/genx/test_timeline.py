import pytest

from tests.importers.genx.folders import (
    DEMAND,
    FUELS,
    STORAGE,
    VARIABILITY,
    VRE,
    new_case,
    old_case,
    resource,
    series,
    store,
)

CLUSTERING = {
    "settings/time_domain_reduction_settings.yml": (
        "TimestepsPerRepPeriod: 2\nMaxPeriods: 1\nWeightTotal: 10"
    )
}
YEAR = new_case([1, 2, 3, 4, 5], TimeDomainReduction=1) | CLUSTERING
SAVED = {
    name.replace("system", "TDR_results"): text
    for name, text in new_case([2, 4], weights=[6, 4]).items()
    if name in (DEMAND, FUELS, VARIABILITY)
}


def test_clustered_series_are_taken_with_their_weights(imported):
    assert imported(YEAR | SAVED).cost == (2 * 6 + 4 * 4) * 100


def test_clustered_series_are_ignored_unless_the_setting_asks_for_them(imported):
    assert imported(new_case([1, 2, 3, 4, 5]) | SAVED).cost == 1500


def test_the_full_year_is_cut_into_periods_and_the_last_takes_what_is_left(imported):
    case = imported(YEAR | SAVED, full_year=True)
    assert case.column("periods", "hours") == ["2", "3"]
    assert case.cost == 2 * 1500


def test_series_that_genx_would_cluster_point_to_reduce(imported):
    assert "`gtepdsl reduce` with --periods 1" in imported(YEAR).notices


def test_a_chronological_year_is_cut_only_on_request(imported):
    year = new_case([1] * 6, weights=[12])
    assert imported(year).column("periods", "weight") == ["12"]
    assert imported(year, period_hours=2).column("periods", "weight") == ["4", "4", "4"]


def test_there_is_no_full_year_to_take_from_clustered_series(refused):
    assert "only the clustered series" in refused(YEAR | SAVED | {DEMAND: None}, full_year=True)
    assert "not one year" in refused(new_case([1, 1], weights=[3, 3]), full_year=True)


def test_without_operation_wrapping_an_old_case_has_no_weights(imported):
    rows = [resource("gas", 10, 1, THERM=2)]
    assert imported(old_case([1, 2], rows, weights=[5, 5], OperationWrapping=0)).cost == 3


def test_periods_that_do_not_add_up_to_the_hours_are_refused(refused):
    assert "2 x 1 = 2 hours, but Time_Index has 3" in refused(new_case([1, 1, 1], weights=[1, 1]))


def test_a_fuel_table_without_its_row_of_contents_is_refused(refused):
    assert "below its row of CO2" in refused(new_case([1, 1]) | {FUELS: series(NG=[4, 4])})


def seasons(lds):
    """A sunny period that comes twice, and a dark one."""
    files = new_case([0, 0, 10, 10], weights=[4, 2], profiles=dict(sun=[1, 1, 0, 0]))
    return files | {
        VRE: [resource("sun", 3)],
        STORAGE: [store("cavern", 10, 100, LDS=lds)],
        "system/Period_map.csv": "Period_Index,Rep_Period,Rep_Period_Index\n1,1,1\n2,1,1\n3,3,2",
    }


@pytest.mark.parametrize(("lds", "cost"), [(0, 2000), (1, 800)])
def test_long_duration_stores_follow_the_period_map(imported, lds, cost):
    assert imported(seasons(lds)).cost == cost


def test_long_duration_stores_need_the_period_map(refused):
    assert "no Period_map.csv" in refused(seasons(1) | {"system/Period_map.csv": None})
