"""Gather the faults of many years, so that each is told once, with the years in which it holds."""

from collections.abc import Callable, Collection, Sequence
from pathlib import Path

from ...errors import Fault
from ..horizon import Horizon, Year
from ..tables.folder import Findings

NAMED = 4  # stages or futures in one message
ALIKE = 6  # faults told for one line of a file, if they differ from year to year

Position = tuple[int, int]  # a stage and a future


class YearFaults:
    def __init__(self, horizon: Horizon, spec_files: Collection[str]) -> None:
        self.spec_files = spec_files
        self.horizon = horizon
        self._found: dict[Position, Findings] = {}

    def of(self, year: Year) -> Findings:
        return self._found.setdefault((year.stage, year.future), Findings())

    def errors(self) -> list[Fault]:
        return self._merge(lambda found: found.errors)

    def notices(self) -> list[Fault]:
        return self._merge(lambda found: found.notices)

    def _merge(self, kind: Callable[[Findings], list[Fault]]) -> list[Fault]:
        """The same words on the same table in several folders are one fault."""
        groups: dict[object, tuple[Fault, set[Position]]] = {}
        for position in sorted(self._found):
            for fault in kind(self._found[position]):
                place = fault.place
                key = fault.message, Path(place.file).name, place.line, place.column
                groups.setdefault(key, (fault, set()))[1].add(position)

        lines: dict[object, list[tuple[Fault, set[Position]]]] = {}
        for fault, years in groups.values():
            lines.setdefault((Path(fault.place.file).name, fault.place.line), []).append(
                (fault, years)
            )
        endings: dict[Fault, str] = {}
        for alike in lines.values():
            # A check in a spec may name other members in each year, and is one finding still.
            is_check = alike[0][0].place.file in self.spec_files
            first = min(alike[0][1])
            told = max(sum(min(years) == first for _, years in alike), 1 if is_check else ALIKE)
            for fault, years in alike[:told]:
                endings[fault] = f"In {where}." if (where := self._where(years)) else ""
            if untold := {year for _, years in alike[told:] for year in years}:
                more = f" There are more like it in {self._where(untold) or 'every year'}."
                endings[alike[told - 1][0]] += more
        return [
            Fault(f"{fault.message} ({ending.strip()})", fault.place) if ending else fault
            for fault, _ in groups.values()
            if (ending := endings.get(fault)) is not None
        ]

    def _where(self, years: Collection[Position]) -> str:
        """Nothing for what holds in every year."""
        horizon = self.horizon
        stages, futures = (sorted(set(axis)) for axis in zip(*years, strict=True))
        if len(years) < len(stages) * len(futures):
            stage, future = min(years)
            first = f"the stage {horizon.stages[stage].name} of the future "
            others = f"{len(years) - 1} other year{'s' * (len(years) > 2)}"
            return f"{first}'{horizon.futures[future].name}', and {others}"
        parts = []
        if len(stages) < len(horizon.stages):
            parts.append(_listed("stage", [horizon.stages[at].name for at in stages]))
        if len(futures) < len(horizon.futures):
            parts.append(_listed("future", [f"'{horizon.futures[at].name}'" for at in futures]))
        return " of ".join(parts)


def _listed(kind: str, names: Sequence[str]) -> str:
    if len(names) == 1:
        return f"the {kind} {names[0]}"
    if len(names) > NAMED:
        names = [*names[: NAMED - 1], f"{len(names) - NAMED + 1} more"]
    return f"the {kind}s {', '.join(names[:-1])} and {names[-1]}"
