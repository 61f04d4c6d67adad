from tests.specs.networks import network, source
from tests.specs.worked import binds


@binds("throughput_limit", "throughput_floor", "throughput_as_set")
def test_throughput_keeps_to_its_limits_and_to_what_is_set(worked):
    converters = dict(
        cheap=source(4, 1),
        dear=source(10, 5),
        floored=source(10, 9, min_throughput=0.1),
        fixed=source(10, 7, set_throughput=2),
    )
    worked(4 * 1 + 1 * 9 + 2 * 7 + 3 * 5, **network([10], converters))


def test_a_delay_is_refused_across_periods(refusal):
    ports = {"late": dict(converter="gas", port_node="a", port_yield=1, port_delay=1)}
    described = network([1, 1], {"gas": source(4)}, steps=1, ports=ports)
    assert "The port late has a delay" in refusal(**described)
