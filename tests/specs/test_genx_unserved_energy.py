from tests.specs.worked import binds, line, plant


@binds("total_unserved_limit")
def test_a_zone_cannot_export_by_shedding_its_demand_twice(worked):
    # Zone a sheds 5 MWh at 10 $, and zone b 10 MWh at 1000 $.
    segment = dict(max_unserved_share=1, unserved_cost=10)
    worked(
        10_050,
        on=["genx_unserved_energy"],
        demand=dict(a=[5], b=[10]),
        resources=dict(none=plant(0)),
        lines={"ab": line("a", "b", 10)},
        segments=dict(first=segment, second=segment),
        extra_unserved_cost="zone,extra_unserved_cost\nb,990",
    )
