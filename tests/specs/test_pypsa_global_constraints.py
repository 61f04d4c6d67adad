from tests.specs.networks import network, source, stages
from tests.specs.worked import binds


def limited(over_all_stages, **rest):
    """Coal may burn 8 MWh of fuel for 4 of power, and biogas must make 3."""
    return network(
        [5, 5],
        dict(coal=source(9, 1, fuel_efficiency=0.5), gas=source(9, 5), biogas=source(9, 7)),
        steps=1,
        on=["pypsa_global_constraints"],
        global_constraints={
            "fuel": dict(max_total=8, over_all_stages=over_all_stages),
            "green": dict(min_total=3, over_all_stages=over_all_stages),
        },
        terms={
            "1": dict(global_constraint="fuel", term_converter="coal", per_fuel=1),
            "2": dict(global_constraint="green", term_converter="biogas", per_throughput=1),
        },
        **rest,
    )


@binds("global_limit", "global_floor")
def test_the_year_s_terms_keep_between_their_totals(worked):
    worked(4 * 1 + 3 * 7 + 3 * 5, **limited(False))


@binds("pathway_limit", "pathway_floor")
def test_so_do_those_of_all_stages(worked):
    worked(4 * 1 + 3 * 7 + 13 * 5, **limited(True, horizon=stages({}, {})))
