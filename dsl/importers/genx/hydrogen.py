"""Hydrogen demand and hourly matching."""

from .assignments import Tag, is_member, read_tags
from .draft import Draft, labels
from .plants import Fleet, Kind, Part, Plant, mention_plants
from .source import Source

COUNTS = Tag("H2_Demand", "H2_Demand", parts={Part.ELECTROLYSER: "H2_Demand"})
QUALIFIES = Tag(
    "Qualified_Supply", "Qualified_Supply", True, parts={Part.CONNECTION: "Qualified_Supply"}
)
TONNES_IN_A_KILOTONNE = 1e3


def convert_hydrogen_demand(source: Source, fleet: Fleet, draft: Draft) -> None:
    if source.is_old:
        _convert_own_demands(fleet, draft)
    elif source.settings.on("HydrogenMinimumProduction"):
        _convert_targets(source, fleet, draft)


def _convert_own_demands(fleet: Fleet, draft: Draft) -> None:
    """In layout 0.3, each electrolyser has a least mass of its own."""
    counts = {}
    for plant in fleet.plants:
        if plant.kind is Kind.ELECTROLYSER and (mass := plant.row.switch("Electrolyzer_Min_kt")):
            cells = {"hydrogen_mass": mass.times(TONNES_IN_A_KILOTONNE)}
            draft.members("hydrogen_target")[plant.name] = cells
            counts[plant.name] = [other is plant for other in fleet.plants]
    draft.add_wide("counts_for_hydrogen", "resource", "hydrogen_target", counts)


def _convert_targets(source: Source, fleet: Fleet, draft: Draft) -> None:
    sheet = source.sheet(source.policies, "Hydrogen_Demand_kt", "Hydrogen_demand.csv")
    rows = list(sheet)
    numbers = [str(number) for number in range(1, len(rows) + 1)]
    names = labels([row.text("ConstraintDescription", "") for row in rows], numbers)
    counts = {}
    for name, row, tags in zip(
        names, rows, read_tags(source, fleet, COUNTS, len(rows)), strict=True
    ):
        counts[name] = [is_member(source, tag) for tag in tags]
        draft.members("hydrogen_target")[name] = {
            "hydrogen_mass": row.number("Hydrogen_Demand_kt").times(TONNES_IN_A_KILOTONNE),
            "hydrogen_penalty": row.number("PriceCap") if sheet.has("PriceCap") else None,
        }
        if sheet.has("PriceCap") and source.settings.number("ParameterScale", 0) == 1:
            remark = (
                "and we take it in $/t, as meant. With ParameterScale: 1, GenX 0.4.4 charges "
                "a thousand times as much for a shortfall"
            )
            row.remark("PriceCap", remark)
        draft.families["electrolysers"] = True
    draft.add_wide("counts_for_hydrogen", "resource", "hydrogen_target", counts)


def convert_matching(source: Source, fleet: Fleet, draft: Draft) -> None:
    for_hydrogen = source.settings.on("HydrogenHourlyMatching")
    if not (for_hydrogen or source.settings.on("HourlyMatching")):
        return
    suppliers = [
        plant for plant in _qualified(source, fleet) if plant.kind is not Kind.ELECTROLYSER
    ]
    loads = [plant for plant in fleet.plants if plant.kind is Kind.ELECTROLYSER and for_hydrogen]
    for plant in (*suppliers, *loads):
        draft.members("resource")[plant.name]["matched"] = True
        draft.families["hourly_matching"] = True
    mention_plants(
        source,
        [plant for plant in suppliers if plant.kind is Kind.FLEXIBLE],
        "match with the demand that they put off, where GenX counts what they make up",
    )


def _qualified(source: Source, fleet: Fleet) -> list[Plant]:
    """GenX falls back on an older column when the newer one qualifies nothing."""
    older = [
        plant
        for plant in fleet.plants
        if plant.part in (None, Part.CONNECTION)
        and plant.running.switch("Qualified_Hydrogen_Supply")
    ]
    if source.is_old:
        return older
    tags = read_tags(source, fleet, QUALIFIES, 1, is_needed=not older)[0]
    return [p for p, tag in zip(fleet.plants, tags, strict=True) if is_member(source, tag)] or older
