"""What tables are called, and which hourly ones a run keeps. The others are always written."""

from collections.abc import Iterator, Sequence

from ..errors import InputError, did_you_mean
from ..language.formulation import HOUR, Formulation

_GROUPS = {"variables": "variable", "figures": "figure", "shadow_prices": "shadow_price"}
_ALL, NONE = "all", "none"

Selection = str | Sequence[str] | None


# Who keeps a name at the top of the folder that several want. The others go to their subfolder.
PRECEDENCE = ("costs", "profits", "yearly_costs", "adequacy", "mean_adequacy", "price", "variable")


def wanted_name(formulation: Formulation, kind: str, of: str) -> str:
    """A table's name, unless another has taken it."""
    if kind not in PRECEDENCE:
        return f"{kind}s/{of}"
    if kind == "price":
        pathway = formulation.pathway
        price = {**(pathway.constraints if pathway else {}), **formulation.constraints}[of].price
        return price.table if price else of
    return of or kind


def check_selection(formulation: Formulation, write: Selection) -> None:
    left_out(formulation, write)


def left_out(formulation: Formulation, write: Selection) -> dict[tuple[str, str], str]:
    """The names of the tables that `write` does not keep, by their kind and name in the specs."""
    if write is None:
        return {}
    entries = [write] if isinstance(write, str) else write
    words = {word.strip() for entry in entries for word in entry.split(",")} - {""}
    hourly = {key: wanted_name(formulation, *key) for key in _hourly(formulation)}
    known = [_ALL, NONE, *_GROUPS, *hourly.values()]
    if unknown := sorted(words - set(known)):
        examples = ", ".join(name for name in known if "/" not in name)
        raise InputError(
            *(
                f"--write: '{word}' is not an hourly table; the others are always written."
                f"{did_you_mean(word, known)} Choose from {examples}."
                for word in unknown
            )
        )
    if _ALL in words:
        return {}
    kinds = {kind for group, kind in _GROUPS.items() if group in words}
    return {key: name for key, name in hourly.items() if key[0] not in kinds and name not in words}


def _hourly(formulation: Formulation) -> Iterator[tuple[str, str]]:
    for kind, items in (
        ("variable", formulation.variables.values()),
        ("figure", formulation.figures.values()),
        ("price", [item for item in formulation.constraints.values() if item.price]),
        ("shadow_price", formulation.constraints.values()),
    ):
        yield from ((kind, item.name) for item in items if HOUR in item.over)
