"""The parts of small cases with other carriers."""

from tests.specs.worked import plant


def standing(kind, capacity, **columns):
    """A converter, a tank or a pipe that can be neither built nor retired."""
    stands = {f"existing_{kind}_capacity": capacity, f"max_new_{kind}_capacity": 0}
    return stands | ({} if kind == "pipe" else {f"{kind}_can_retire": False}) | columns


def ports(**converters):
    """From `name={place: yield}`, where the place `a` or `b` is a zone and any other a node."""
    return {
        f"{name}_{place}": {
            "converter": name,
            "port_zone" if place in ("a", "b") else "port_node": place,
            "port_yield": amount,
        }
        for name, places in converters.items()
        for place, amount in places.items()
    }


def hydrogen(prices, wanted, on=(), node=(), electrolyser=(), **tables):
    """Hydrogen is wanted at the node h2. Each unit takes 2 MWh of power, at these prices."""
    return (
        dict(
            on=["carriers", "converters", *on],
            demand=[0] * len(prices),
            resources=dict(grid=plant(1000)),
            extra_variable_cost={"grid": prices},
            carriers={"hydrogen": {}},
            nodes={"h2": dict(carrier="hydrogen") | dict(node)},
            node_demand={"h2": wanted},
            converters={"cell": standing("converter", 100) | dict(electrolyser)},
            ports=ports(cell={"a": -2, "h2": 1}),
        )
        | tables
    )
