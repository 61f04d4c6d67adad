"""Plants that may be retrofitted, and what they may become."""

from .draft import Draft
from .plants import Part, Plant, is_committed, mention_plants
from .source import Source


def convert_retrofits(source: Source, plants: list[Plant], draft: Draft) -> None:
    whole = [plant for plant in plants if plant.part in (None, Part.CONNECTION)]
    old = [plant for plant in whole if plant.row.option("Can_Retrofit")]
    options = [plant for plant in whole if plant.row.option("Retrofit")]
    resources = draft.members("resource")
    for plant in old:
        if not resources[plant.name]["can_retire"]:
            plant.row.refuse("Can_Retrofit", "is 1, so Can_Retire must be 1 too.")
    pools = {_pool(plant) for plant in old}
    mention_plants(
        source,
        [plant for plant in options if _pool(plant) not in pools],
        "are retrofits, but no plant that can be retrofitted has their Retrofit_Id and region, "
        "so as in GenX they are built like any other",
    )
    if not (options := [plant for plant in options if _pool(plant) in pools]):
        return
    draft.families["retrofits"] = True
    for plant in old:
        draft.members("retrofit_pool")[_pool(plant)] = {}
        resources[plant.name]["retires_into"] = _pool(plant)
    for plant in options:
        resources[plant.name]["built_out_of"] = _pool(plant)
        resources[plant.name]["retrofit_yield"] = plant.row.number("Retrofit_Efficiency", 1)
    if source.settings.number("UCommit", 0) == 1:
        mention_plants(
            source,
            [plant for plant in options if is_committed(source, plant)],
            "may leave part of a retired unit unused, where GenX asks whole units to fit exactly",
        )


def _pool(plant: Plant) -> str:
    return f"{plant.row.text('Retrofit_Id')}_{plant.row.text('region', '')}".removesuffix("_")
