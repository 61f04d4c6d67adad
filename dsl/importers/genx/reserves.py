"""Operating reserves, as GenX applies them rather than as its columns suggest."""

from .draft import Draft
from .plants import Kind, Part, Plant, mention_plants
from .sheet import Row
from .source import Source

PRODUCTS = {"regulation": "Reg", "spinning": "Rsv"}
CAN_HOLD = (Kind.THERMAL, Kind.HYDRO, Kind.VRE, Kind.STORAGE, Kind.CO_LOCATED)
FOLLOW_WEATHER = (Part.SOLAR, Part.WIND)


def convert_reserves(source: Source, plants: list[Plant], draft: Draft) -> None:
    settings = source.settings
    if not settings.on("Reserves" if "Reserves" in settings else "OperationalReserves"):
        return
    key = "Reg_Req_Percent_VRE"
    sheet = source.sheet(source.system, key, "Operational_reserves.csv", "Reserves.csv")
    needs = sheet.first(key)
    for row in sheet.filled(key)[1:2]:
        source.notice(row.fault("as in GenX, only the first row of requirements is read."))
    _convert_providers(source, plants, draft)
    draft.families["operating_reserves"] = True
    draft.parameters["spinning_penalty"] = needs.number("Unmet_Rsv_Penalty_Dollar_per_MW")

    resources = draft.members("resource").values()
    weather = [p for p in plants if p.part in FOLLOW_WEATHER and _is_provider(p)]
    for plant in weather:
        draft.members("resource")[plant.name]["weather_dependent"] = True
    for product, short in PRODUCTS.items():
        if not any(cells.get(f"max_{product}_share") for cells in resources):
            message = f"no resource has a {short}_Max, so as in GenX 0.4.4 no {product} is needed."
            source.notice(needs.fault(message))
            continue
        column = sheet.spelling(f"{short}_Req_Percent_Demand", f"{short}_Req_Percent_Load")
        draft.parameters[f"{product}_demand_share"] = needs.number(column)
        if product == "spinning":
            draft.parameters["contingency"] = _contingency(source, needs)
        share = needs.number(f"{short}_Req_Percent_VRE")
        if share and any(_share(plant, short) for plant in weather):
            draft.parameters[f"{product}_weather_share"] = share
            needs.remark(share.column, "which as in GenX applies to co-located plants alone")
            remark = f"add to the need for {product} too, which in GenX needs a {short}_Max"
            mention_plants(source, [p for p in weather if not _share(p, short)], remark)
        elif share:
            message = (
                f"GenX applies {short}_Req_Percent_VRE to no resource; nor do we. To apply it, "
                f"set {product}_weather_share to {share:g} and flag plants weather_dependent."
            )
            source.notice(needs.fault(message))


def _convert_providers(source: Source, plants: list[Plant], draft: Draft) -> None:
    providers = [plant for plant in plants if _is_provider(plant)]
    mention_plants(
        source,
        [plant for plant in providers if plant.kind not in CAN_HOLD],
        "cannot hold reserves, and hold none here. GenX lets them hold any amount, whatever their "
        "capacity, so its cost can be lower",
    )
    crossed = []
    for plant in (plant for plant in providers if plant.kind in CAN_HOLD):
        row, cells = plant.running, draft.members("resource")[plant.name]
        if plant.part is Part.CONNECTION:
            cells |= {f"site_{name}_share": _share(plant, s) for name, s in PRODUCTS.items()}
        if plant.part not in (None, Part.STORE, *FOLLOW_WEATHER):
            continue
        for product, short in PRODUCTS.items():
            share = _share(plant, short)
            cells[f"max_{product}_share"] = int(share > 0) if plant.part else share
        cells["regulation_cost"] = row.number("Rsv_Cost", 0)
        cells["spinning_cost"] = row.number("Reg_Cost", 0)
        if cells["regulation_cost"] != cells["spinning_cost"]:
            crossed.append(plant)
    remark = "pay Rsv_Cost for regulation and Reg_Cost for spinning reserve, as they do in GenX"
    mention_plants(source, crossed, remark)


def _is_provider(plant: Plant) -> bool:
    return any(_share(plant, short) for short in PRODUCTS.values())


def _share(plant: Plant, short: str) -> float:
    return plant.running.at_least_zero(f"{short}_Max", plant.running.switch(f"{short}_Max"))


def _contingency(source: Source, needs: Row) -> float:
    commitment = source.settings.number("UCommit", 0)
    static = needs.at_least_zero("Static_Contingency_MW", needs.number("Static_Contingency_MW"))
    if commitment == 1 and needs.number("Dynamic_Contingency") > 0:
        feature = needs.fault("a contingency that follows the largest unit (Dynamic_Contingency)")
        source.unmodelled(feature, "Static_Contingency_MW is held")
    if static and not commitment:
        source.notice(needs.fault("with UCommit: 0, GenX holds no contingency; nor do we."))
    return static if commitment else 0
