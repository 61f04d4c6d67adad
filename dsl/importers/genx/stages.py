"""GenX's stages: their settings, their folders, and the columns that only they read."""

from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Any

from ...data.tables.folder import Findings
from ...errors import Fault, InputError, Place, did_you_mean
from .draft import Cells, Draft
from .network import Network
from .plants import Kind, Part, Plant, coupling, mention_plants, refuse_plants
from .settings import Settings, read_settings
from .sheet import Number, Row
from .sites import WORDS, rating_scale
from .source import Source, find, subfolder

SETTINGS = "multi_stage_settings.yml"
USUAL_LENGTHS = [10, 10, 10]
USUAL_WACC = 0.045
ANY_COUNT = range(1, 1001)


@dataclass(frozen=True)
class Staging:
    lengths: list[int]
    years_beyond: int  # GenX counts instalments in all StageLengths, even past NumStages
    rate: float
    is_myopic: bool

    @property
    def names(self) -> list[int]:
        """GenX's stages have no dates, so years are counted from 1."""
        return list(accumulate(self.lengths[:-1], initial=1))

    def keys(self, is_myopic: bool) -> dict[str, Any]:
        """Those of case.yaml that say how the stages are solved and paid for."""
        rate = 0.0 if is_myopic else self.rate
        parameters = {"discount_rate": rate, "recovery_discount_rate": rate}
        return {
            "foresight": "myopic" if is_myopic else "perfect",
            "parameters": parameters | {"recover_capital": not is_myopic},
        }


def read_staging(settings: Settings, findings: Findings) -> Staging:
    if not (file := find(settings.path.parent, SETTINGS)):
        message = f"there is no {SETTINGS}, so as in GenX three stages of 10 years are myopic."
        findings.notices.append(settings.fault("MultiStage", message))
        return Staging(USUAL_LENGTHS, 0, USUAL_WACC, True)
    own = read_settings(file, findings)
    count = own.values.get("NumStages", len(USUAL_LENGTHS))
    lengths = own.values.get("StageLengths", USUAL_LENGTHS)
    if not (isinstance(count, int) and count in ANY_COUNT):
        raise InputError(own.fault("NumStages", "NumStages must be a whole number, such as 3."))
    if not (
        isinstance(lengths, list)
        and len(lengths) >= count
        and all(isinstance(length, int) and length in ANY_COUNT for length in lengths)
    ):
        message = f"StageLengths must list whole years for all {count} stages, as in [10, 10, 10]."
        raise InputError(
            own.fault("StageLengths" if "StageLengths" in own else "NumStages", message)
        )
    if "Myopic" not in own:
        message = "Myopic is not set, so as in GenX the stages are planned one at a time."
        findings.notices.append(Fault(message, Place(str(file))))
    is_myopic = own.choice("Myopic", range(2), default=1) == 1
    return Staging(lengths[:count], sum(lengths[count:]), own.number("WACC", USUAL_WACC), is_myopic)


def stage_folder(folder: Path, number: int) -> Path:
    name = f"inputs_p{number}"
    if found := find(subfolder(folder, "inputs"), name) or find(folder, name):
        return found
    message = f"there is no inputs/{name}/ for stage {number}. Add it, or lower NumStages."
    raise InputError(Fault(message, Place(str(folder))))


def convert_stage(
    source: Source, staging: Staging, plants: list[Plant], network: Network, draft: Draft
) -> None:
    draft.families |= {"cohorts": False, "genx_stages": True}
    if staging.years_beyond:
        draft.parameters["years_beyond_stages"] = staging.years_beyond
    listed = _listed(source, plants)
    unlike, uncounted = [], []
    for plant in plants:
        columns = _Columns(plant.row, listed.get(plant.row.text("Resource")))
        cells = draft.members("resource")[plant.name]
        cells |= _stage_cells(plant, columns, cells)
        costs = (cost for name, cost in cells.items() if name.endswith("investment_cost"))
        if not (cells["recovery_years"] or staging.is_myopic) and any(costs):
            term = cells["recovery_years"]
            term.row.refuse(
                term.column, f"is 0 or absent, so {plant.name} would never be paid for."
            )
        if plant.part is Part.STORE and "separate_charging" in cells:
            unlike.append(plant)
        if plant.row.switch("Retrofit") and not columns.number("Contribute_Min_Retirement", 1):
            uncounted.append(plant)
    remark = "pay for their power over the site's Capital_Recovery_Period, and at its WACC"
    mention_plants(source, unlike, remark)
    feature = "retrofits with a Contribute_Min_Retirement of 0"
    refuse_plants(source, uncounted, feature, "what they take counts as retired")
    _convert_lines(source, network, draft)


@dataclass(frozen=True)
class _Columns:
    """GenX lays a resource's row of Resource_multistage_data.csv over its own."""

    own: Row
    listed: Row | None

    def number(self, name: str, default: float) -> Number:
        is_listed = self.listed is not None and self.listed.sheet.has(name)
        return (self.listed if self.listed and is_listed else self.own).number(name, default)


def _listed(source: Source, plants: list[Plant]) -> dict[str, Row]:
    if source.is_old:
        return {}
    sheet = source.sheet(source.resources, "Resource", "Resource_multistage_data.csv")
    sheet.column("Lifetime")
    sheet.column("Capital_Recovery_Period")
    rows = {row.text("Resource"): row for row in sheet}
    known = {plant.given for plant in plants}
    for name, row in rows.items():
        if name not in known and not source.leave_out:
            hint = did_you_mean(name, known) or " Delete the row."
            row.refuse("Resource", f"is '{name}', which is no resource of the stage.{hint}")
    mention_plants(
        source,
        [p for p in plants if p.given not in rows and not p.row.sheet.has("Lifetime")],
        f"have no row in {sheet.table.path.name}, so as in GenX they last and are paid for over "
        "30 years, or 15 if they are stores",
    )
    return rows


def _stage_cells(plant: Plant, columns: _Columns, cells: Cells) -> Cells:
    usual = 15 if plant.kind is Kind.STORAGE else 30
    own: Cells = {
        "service_years": columns.number("Lifetime", usual),
        "recovery_years": columns.number("Capital_Recovery_Period", usual),
        "cost_of_capital": columns.number("WACC", 0),
    }
    due = {}
    if plant.part in WORDS:
        word = WORDS[plant.part]
        ending = "DC" if plant.part is Part.INVERTER else word
        own["recovery_years"] = columns.number(f"Capital_Recovery_Period_{ending}", 0)
        own["cost_of_capital"] = columns.number(f"Tech_WACC_{ending}", 0)
        due["capacity"] = columns.number(f"Min_Retired_Cap_{word}_MW", 0)
    elif plant.part is not Part.STORE:
        due["capacity"] = columns.number("Min_Retired_Cap_MW", 0)
        if "separate_charging" in cells:
            due["charge_capacity"] = columns.number("Min_Retired_Charge_Cap_MW", 0)
    elif "separate_charging" in cells:
        side, scale = coupling(plant.row)[0], rating_scale(plant.row)
        due["capacity"] = columns.number(f"Min_Retired_Cap_Discharge_{side}_MW", 0).times(scale)
        charging = columns.number(f"Min_Retired_Cap_Charge_{side}_MW", 0)
        due["charge_capacity"] = charging.times(1 / scale)
    if plant.is_store:
        due["energy"] = columns.number("Min_Retired_Energy_Cap_MW", 0)
    for what, amount in due.items():
        own[f"min_retired_{what}"] = amount or None
        if amount and not cells["can_retire"]:
            amount.row.remark(amount.column, "but as in GenX it binds only what can retire")
    return own


def _convert_lines(source: Source, network: Network, draft: Draft) -> None:
    if not network.lines:
        return
    if not source.settings.on("NetworkExpansion") or source.settings.on("DC_OPF"):
        draft.parameters["lines_carry_over"] = False
        return
    for line in network.lines:
        cells = draft.members("line")[line.name]
        cells["line_recovery_years"] = line.row.number("Capital_Recovery_Period")
        cells["line_cost_of_capital"] = line.row.number("WACC")
        possible = line.row.number("Line_Max_Flow_Possible_MW")
        if possible > cells["existing_line_capacity"] and cells["max_new_line_capacity"]:
            cells["max_line_capacity"] = possible
        else:
            cells["max_new_line_capacity"] = 0
