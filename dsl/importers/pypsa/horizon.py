"""Investment periods as stages, and scenarios as futures."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ...data.binding.stages import LONGEST_STAGE
from ...data.overlays import STAGE_MARK
from ...data.save import csv_text
from ..draft import Draft
from ..overlays import overlay_keys, split_overlays
from .tables import spell_out_defaults
from .years import Study

# Sets of which a year may lack members, and the columns that such a member still needs there.
_UNEVEN = {
    "loop": (),
    "leg": ("loop", "leg_converter"),
    "global_constraint": (),
    "term": ("global_constraint", "term_converter", "term_tank"),
}


def stage_names(study: Study) -> list[int]:
    """The investment periods, if they can be taken for years, and otherwise 1, 2, 3."""
    periods = study.periods
    are_years = study.has_periods and all(0 <= period <= 9999 for period in periods)
    if are_years and all(0 < b - a <= LONGEST_STAGE for a, b in pairwise(periods)):
        return [int(period) for period in periods]
    return list(range(1, len(periods) + 1))


def join_years(
    study: Study, drafts: list[list[Draft]], files: dict[str, str]
) -> tuple[Draft, dict[str, Any]]:
    """The case and its keys `stages` and `futures`, from a draft for each stage in each future."""
    years = [draft for stage in drafts for draft in stage]
    _even_out(years)
    spell_out_defaults(years)
    place = study.remarks.place
    bases, changes = zip(*(split_overlays(x, [place] * len(x)) for x in drafts), strict=True)
    case, stages = split_overlays(bases, [place] * len(bases))
    keys: dict[str, Any] = {}
    if study.has_periods:
        worths, keys["stages"] = study.period_weighting("objective"), {}
        for name, worth, overlay in zip(stage_names(study), worths, stages, strict=True):
            own = overlay_keys(overlay, f"stage_{name}", files)
            keys["stages"][name] = {"worth": float(worth), **own}
        last = float(study.period_weighting("years")[-1])
        if last.is_integer() and 1 <= last <= LONGEST_STAGE:
            keys["stages"][name]["years"] = int(last)
    if study.network.has_scenarios:
        keys["futures"] = {}
        for at, scenario in enumerate(study.scenarios):
            overlays = [stage[at] for stage in changes]
            own = _future_keys(overlays, f"future_{at + 1}", stage_names(study), files)
            label = study.labels.of("future", "Scenario", scenario)
            keys["futures"][label] = {"probability": float(study.probabilities[at]), **own}
    return case, keys


def check_weights(study: Study) -> None:
    for period, worth in zip(study.periods, study.period_weighting("objective"), strict=True):
        if not 0 < worth < float("inf"):
            problem = "its objective weighting is not above 0. Raise it, or drop the period."
            study.remarks.refuse("Investment period", str(period), problem)
    for scenario, probability in zip(study.scenarios, study.probabilities, strict=True):
        if not probability > 0:
            study.remarks.refuse("Scenario", scenario, "its weight is 0. Raise it, or drop it.")
    study.remarks.raise_refusals()


def _even_out(drafts: Sequence[Draft]) -> None:
    for base, needed in _UNEVEN.items():
        members = {name: cells for draft in drafts for name, cells in draft.members(base).items()}
        for draft in drafts:
            draft.sets[base] = {
                name: draft.members(base).get(name) or {key: cells.get(key) for key in needed}
                for name, cells in members.items()
            }


def _future_keys(
    overlays: Sequence[Draft], folder: str, stages: list[int], files: dict[str, str]
) -> dict[str, Any]:
    """One folder for all stages where that will do, and otherwise one for each."""
    texts = [{name: csv_text(x) for name, x in overlay.tables().items()} for overlay in overlays]
    if all(tables == texts[0] for tables in texts):
        return overlay_keys(overlays[0], folder, files)
    for stage, overlay in zip(stages, overlays, strict=True):
        if not overlay_keys(overlay, f"{folder}/{stage}", files):
            files[f"{folder}/{stage}/README.md"] = "The future changes nothing in this stage.\n"
    return {"tables": f"{folder}/{STAGE_MARK}"}
