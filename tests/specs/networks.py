"""Small cases of the formulation pypsa, for the fixture `worked`."""


def source(capacity, cost=0, **columns):
    """A converter with one port, at the node `a` unless `at` names another."""
    return dict(existing_converter_capacity=capacity, throughput_cost=cost) | columns


def store(capacity, **columns):
    return dict(tank_node="a", existing_tank_capacity=capacity) | columns


def network(demand, converters, steps=None, ports=None, **rest):
    """`demand` is that of the node `a`, and `steps` the length of a period."""
    count = len(demand)
    steps = steps or count
    rows = {name: dict(row) for name, row in converters.items()}
    own = {
        name: dict(converter=name, port_node=row.pop("at", "a"), port_yield=1)
        for name, row in rows.items()
        if name not in {port["converter"] for port in (ports or {}).values()}
    }
    ports = own | (ports or {})
    return dict(
        formulation="pypsa",
        demand=None,
        resources=None,
        periods={f"w{n}": dict(hours=steps, weight=steps) for n in range(count // steps)},
        carriers={"AC": {}},
        nodes={port["port_node"]: dict(carrier="AC") for port in ports.values()},
        node_demand={"a": demand},
        converters=rows,
        ports=ports,
        **rest,
    )


def market(prices, converters=None, **rest):
    """Up to 100 MW can be bought or sold at these prices, so a profit is a negative cost."""
    converters = {"market": source(100, None, min_throughput=-1)} | (converters or {})
    return network([0] * len(prices), converters, throughput_cost={"market": prices}, **rest)


def stages(first, second):
    """Two stages of one year, with the single values of each."""
    return {"stages": {2030: {"parameters": first}, 2031: {"parameters": second}}}
