"""Group the technology labels that cases really have, and give each group its usual colour."""

import re
from collections.abc import Iterable, Sequence
from enum import Enum, auto

OTHER = "Other"
# In the order of a dispatch chart, from the bottom up.
COLOURS = {
    "Nuclear": "#b4508f",
    "Coal": "#4a4a4f",
    "Geothermal": "#a8402f",
    "Biomass": "#4f9a4a",
    "Gas with capture": "#9c7b62",
    "Gas, combined cycle": "#e0803c",
    "Gas": "#e8935a",
    "Gas, peaking": "#f0b48a",
    "Oil": "#7a5546",
    "Hydrogen": "#e377b4",
    "Hydro": "#2a9d9a",
    "Offshore wind": "#2a5ca8",
    "Wind": "#62a5e0",
    "Solar": "#f5c93a",
    "Pumped hydro": "#7fd0c8",
    "Battery": "#8b6fd0",
    "Hydrogen storage": "#eeb0d3",
    "Storage": "#b5a3e3",
    "Flexible demand": "#a3b55a",
    "Electrolyser": "#c95a9c",
    "Connections and inverters": "#c3cbd4",
    OTHER: "#9aa3ad",
}
SPARE_COLOURS = ("#5b8c85", "#c76b7e", "#7d86b8", "#b39b4d", "#6aa86f", "#a66a4c", "#4f7f9f")


class Role(Enum):
    """What a resource's data says that it is. Its label only chooses among the role's groups."""

    FLEXIBLE = auto()
    ELECTROLYSER = auto()
    SITE = auto()
    STORE = auto()
    HYDRO = auto()
    BIOMASS = auto()
    BURNER = auto()
    PLANT = auto()


_PUMPED, _HYDROGEN = r"pumped|pump ?(hydro|stor)|\bph[es]+\b", r"hydrogen|\bh ?2\b|fuel ?cell"
_WATER = r"hydro(?!gen|carbon)|\bhyd\b|reservoir|\bror\b|run of river|\bdam\b"
_BATTERY, _STORAGE = (
    r"batter|\bbess\b|li ?ion|lithium",
    r"storage|\bldes\b|\bcaes\b|(metal|iron) ?air",
)
_GAS = r"gas\b|\bng\b"

# Each list is searched in its order in a label's lower-case words, and the first match wins.
_STORES = [
    ("Battery", _BATTERY),
    ("Hydrogen storage", _HYDROGEN),
    ("Pumped hydro", f"{_PUMPED}|{_WATER}"),
    ("Storage", _STORAGE),
]
_FUEL_FREE = [
    ("Hydrogen", _HYDROGEN),
    ("Hydro", f"{_PUMPED}|{_WATER}"),
    ("Offshore wind", r"off ?shore|\bosw\b"),
    ("Wind", r"wind(\b|farm|park|power|turbine)|onshore"),
    ("Solar", r"solar|photovolt|pv\b|\bcsp\b|\bsun\b"),
    ("Nuclear", r"nuclear|nuke|uranium|\bsmr\b"),
]
# A fuel's own name comes before what is said of many fuels, such as "waste" and "steam turbine".
_BURNERS = [
    ("Geothermal", r"geotherm"),
    ("Biomass", r"\bbio|landfill|beccs"),
    ("Coal", r"coal|lignite|igcc"),
    ("Oil", r"\boil\b|petroleum|diesel|distillate"),
    ("Biomass", rf"^(?!.*({_GAS}|ccgt|ocgt|ngc[ct])).*(\bwood|waste)"),
    ("Gas with capture", r"ccs|ccus"),
    ("Gas, combined cycle", r"combined ?cycle|ccgt|ngcc|gas cc"),
    ("Gas, peaking", r"(combustion|gas|steam) turbine|ocgt|ngct|gas ct|peak|\bo g s\b"),
    ("Gas", _GAS),
]
_PATTERNS = {
    Role.FLEXIBLE: [("Flexible demand", "")],
    Role.ELECTROLYSER: [("Electrolyser", "")],
    Role.SITE: [("Connections and inverters", "")],
    Role.STORE: _STORES,
    Role.HYDRO: [("Hydro", "")],
    Role.BIOMASS: [("Biomass", "")],
    Role.BURNER: _BURNERS,
    Role.PLANT: [*_FUEL_FREE, *_BURNERS],
    None: [
        *(("Pumped hydro", _PUMPED), ("Battery", _BATTERY)),
        *_FUEL_FREE,
        *_BURNERS,
        *(("Storage", _STORAGE), ("Flexible demand", r"flex|demand response")),
    ],
}


def group_of(technology: str, resource: str, role: Role | None = None) -> str:
    """A usual group, or else the label without its serial number. A name stands in for a label."""
    words = re.sub(r"[^a-z0-9]+", " ", (technology or resource).lower())
    words = re.sub(r"(?<=[a-z])(?=\d)", " ", words)
    for group, pattern in _PATTERNS[role]:
        if re.search(pattern, words):
            return group
    own = re.sub(r"(?<=\w)([_ -]z?\d+)+$", "", technology or resource)
    if role == Role.STORE and group_of(technology, resource) in COLOURS:
        return "Storage"  # named for the plant beside it
    return f"{own} plant" if own in COLOURS and own != OTHER else own


def merge_smallest(groups: Sequence[str], sizes: Iterable[float]) -> list[str]:
    """Of the unusual groups, only the largest stay apart: as many as there are spare colours."""
    totals: dict[str, float] = {}
    for group, size in zip(groups, sizes, strict=True):
        if group not in COLOURS:
            totals[group] = totals.get(group, 0) + size
    kept = sorted(totals, key=lambda group: -totals[group])[: len(SPARE_COLOURS)]
    return [group if group in COLOURS or group in kept else OTHER for group in groups]


def palette(groups: Iterable[str]) -> dict[str, str]:
    """The colour of each group, in the order in which they are stacked."""
    present = set(groups)
    colours = {group: colour for group, colour in COLOURS.items() if group in present}
    for position, group in enumerate(sorted(present - COLOURS.keys())):
        colours[group] = SPARE_COLOURS[position % len(SPARE_COLOURS)]
    return colours
