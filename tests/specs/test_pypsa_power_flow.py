from tests.specs.networks import network, source
from tests.specs.worked import binds


@binds("voltage_law")
def test_parallel_lines_share_the_flow_by_their_impedances(worked):
    converters = dict(
        cheap=source(20, 1, at="b"), dear=source(20, 5), short=source(3), long=source(9)
    )
    ports = {
        f"{line}_{node}": dict(converter=line, port_node=node, port_yield=gives)
        for line in ("short", "long")
        for node, gives in (("b", -1), ("a", 1))
    }
    legs = {
        "1": dict(loop="ring", leg_converter="short", leg_impedance=1),
        "2": dict(loop="ring", leg_converter="long", leg_impedance=-3),
    }
    described = network([10], converters, ports=ports, loops={"ring": {}}, legs=legs)
    worked((3 + 1) * 1 + 6 * 5, on=["pypsa_power_flow"], **described)
