"""Put declarations after those that they use, and refuse cycles and what is too large to build."""

from collections.abc import Iterator, Mapping

from ...errors import Fault
from .. import formulation as f
from .. import nodes as n
from ..analysis import trees

MAX_CHAIN = 30  # names that are defined through one another
MAX_DEPTH = 150  # levels, with each name written out
MAX_SIZE = 20_000  # nodes, likewise
_LEAF = (0, 0, 0)  # the chain, depth and size of what is not defined by a tree

Use = n.Ref | n.SetRef


def uses(declaration: f.Declaration) -> Iterator[Use]:
    for node in n.walk(*trees(declaration)):
        if isinstance(node, n.SetRef) or (isinstance(node, n.Ref) and node.kind != "parameter"):
            yield node


def in_order_of_use(declarations: Mapping[str, f.Declaration], faults: list[Fault]) -> list[str]:
    """The names, in their given order as far as use allows. Each cycle is a fault."""
    done: dict[str, None] = {}
    for root in declarations:
        stack = {} if root in done else {root: uses(declarations[root])}
        while stack:
            name = next(reversed(stack))
            use = next(stack[name], None)
            if use is None:
                done[stack.popitem()[0]] = None
            elif use.name in stack:
                path = list(stack)
                loop = " -> ".join([name, *path[path.index(use.name) :]])
                message = f"'{name}' is defined through itself: {loop}."
                if isinstance(use, n.Ref):
                    message += " For a recurrence, use a variable and a constraint."
                faults.append(Fault(message, use.place))
            elif use.name in declarations and use.name not in done:
                stack[use.name] = uses(declarations[use.name])
    return list(done)


class Sizes:
    """Measures declarations, in order of use, as if the names in them were written out."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[int, int, int]] = {}

    def excess(self, declaration: f.Declaration) -> Fault | None:
        chain = depth = size = 0
        stack = [(tree, 1) for tree in trees(declaration)]
        while stack:
            node, level = stack.pop()
            inner = self._known.get(node.name, _LEAF) if isinstance(node, Use) else _LEAF
            chain, depth = max(chain, inner[0]), max(depth, level + inner[1])
            size += 1 + inner[2]
            stack += ((child, level + 1) for child in n.children(node))
        for found, limit, what in (
            (chain, MAX_CHAIN, "names defined through one another"),
            (depth, MAX_DEPTH, "levels or terms in a row"),
            (size, MAX_SIZE, "parts"),
        ):
            if found > limit:
                message = (
                    f"written out, '{declaration.name}' has more than {limit:,} {what}, which is "
                    "the limit. Put a variable and a constraint in place of an expression."
                )
                return Fault(message, declaration.place)
        if isinstance(declaration, f.Subset | f.Expression):
            self._known[declaration.name] = chain + 1, depth, size
        return None
