"""Read the data of every year of a case: each stage in each future."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

from ...errors import Fault, InputError, Place, did_you_mean
from ...language.formulation import Formulation
from ..binding.bind import Array, Binding, Memory
from ..binding.periods import evenly_spaced, keep_periods
from ..binding.source import Source
from ..binding.stages import HORIZON_SETTINGS, outline_horizon
from ..binding.values import differing
from ..checks.omissions import idle_data, missing_series
from ..checks.readers import Readers
from ..checks.validate import Validator
from ..dataset import Bools
from ..horizon import Horizon, Year
from ..overlays import Overlay
from ..settings import Settings
from ..tables.folder import Findings, find_folder
from .pathway import validate_pathway
from .sharing import SharedArrays
from .year_faults import YearFaults


def read_horizon(
    formulation: Formulation,
    settings: Settings,
    periods: int | None,
    futures: Sequence[str] | None,
    arrays: SharedArrays,
) -> tuple[Horizon, list[Fault]]:
    """The checked years, and the notices. Raises InputError with every fault that can be told."""
    findings = Findings()
    horizon = outline_horizon(formulation, settings, futures, findings)
    reader = _Reader(formulation, settings, horizon, findings)
    faults, years = reader.faults, []
    for year in reader.years():
        dataset = year.dataset
        if periods is not None:
            with faults.of(year).gather():
                kept = evenly_spaced(len(dataset.steps), periods)
                dataset = keep_periods(formulation, dataset, kept)
        years.append(replace(year, dataset=arrays.share(dataset)))
    if errors := [*findings.errors, *faults.errors()]:
        raise InputError(*errors)

    years.sort(key=lambda year: (year.stage, year.future))
    validator = Validator(formulation)
    for year in years:
        found, notices = validator.validate(year.dataset)
        faults.of(year).errors += found
        faults.of(year).notices += notices
    if errors := faults.errors():
        raise InputError(*errors)
    horizon = replace(horizon, years=tuple(years))
    found, notices = validate_pathway(formulation, horizon)
    if found:
        raise InputError(*found)
    return horizon, [*findings.notices, *faults.notices(), *notices]


def cell_faults(formulation: Formulation, settings: Settings) -> list[Fault]:
    """The faults in the case's own tables, for a formulation that may not know all its names."""
    case = Source(settings.file.parent, formulation)
    if any("tables" in overlay.keys for overlay in settings.all_overlays):
        return case.findings.errors  # its hours may be for an overlay to give
    binding = Binding([case], settings.overlays, Memory())
    binding.read()
    return binding.all_findings().errors


class _Reader:
    def __init__(
        self, formulation: Formulation, settings: Settings, horizon: Horizon, findings: Findings
    ) -> None:
        self.formulation = formulation
        self.settings = settings
        self.findings = findings
        self.faults = YearFaults(horizon, {one.file for one in formulation.families.values()})
        self.memory = Memory()
        readers = Readers(formulation)
        self.of_the_plan = sorted(readers.of_the_plan()) if settings.futures else []
        self.of_the_first_stage = sorted(readers.of_the_first_stage()) if settings.stages else []
        self.stages = [[settings.stages[one.name]] if one.name else [] for one in horizon.stages]
        self.futures = [  # the overlays of each future, in each stage
            [
                [settings.futures[future.name].in_stage(stage.name)] if future.name else []
                for stage in horizon.stages
            ]
            for future in horizon.futures
        ]
        self.case = Source(settings.file.parent, formulation)
        self.case.check_names()
        findings.notices += idle_data(settings, self.case)
        self.sources: dict[Path, Source] = {}
        self.folders: dict[int, Path] = {}  # by the overlay's identity

        owners = [("", overlay) for overlay in settings.overlays]
        owners += [(f"the stage {name}", overlay) for name, overlay in settings.stages.items()]
        owners += [
            (f"the future '{one.name}'", overlay)
            for one, stages in zip(horizon.futures, self.futures, strict=True)
            for overlay in {id(x): x for overlays in stages for x in overlays}.values()
        ]
        lost = Findings()
        for owner, overlay in owners:
            self._check_names(owner, overlay, findings)
            if given := overlay.keys.get("tables"):
                with lost.gather():
                    self.folders[id(overlay)] = find_folder(self.case.path, given, owner)
        if lost.errors:
            raise InputError(*lost.errors, *findings.errors, *self.case.findings.errors)

    def years(self) -> Iterator[Year]:
        """Those that have no fault. A future's tables are held only while they are needed."""
        for future, stages in enumerate(self.futures):
            settled: dict[str, Array] = {}
            for stage, overlays in enumerate(stages):
                binding = self._binding(*self.stages[stage], *overlays)
                dataset = binding.dataset(self.settings.places["parameters"], settled)
                year, values = Year(stage, future, dataset), dataset.values
                if not stage:
                    settled = {
                        name: values[name] for name in self.of_the_first_stage if name in values
                    }
                elif not future:
                    self.findings.errors += self._changes_to_the_first_stage(stage, settled)
                found, read = self.faults.of(year), binding.all_findings()
                found.errors += read.errors
                found.notices += read.notices
                if overlays and not found.errors:
                    self.findings.errors += self._changes_to_the_plan(stage, future)
                if not found.errors:
                    found.notices += missing_series(binding.sources, year.dataset)
                    yield year
            later = (self.settings.overlays, *self.stages, *chain(*self.futures[future + 1 :]))
            needed = {self.folders.get(id(overlay)) for layer in later for overlay in layer}
            for folder in self.sources.keys() - needed:
                del self.sources[folder]
                self.memory.tables.pop(folder, None)

    def _binding(self, *overlays: Overlay) -> Binding:
        overlays = (*self.settings.overlays, *overlays)
        sources = [self.case]
        for overlay in overlays:
            if folder := self.folders.get(id(overlay)):
                if folder not in self.sources:
                    self.sources[folder] = Source(folder, self.formulation, self.case)
                    self.sources[folder].check_names()
                sources.append(self.sources[folder])
        return Binding(sources, overlays, self.memory)

    def _changes_to_the_plan(self, stage: int, future: int) -> Iterator[Fault]:
        for name, _, place in self._changes(
            self.stages[stage], self.futures[future][stage], self.of_the_plan
        ):
            message = (
                f"the future '{self.faults.horizon.futures[future].name}' changes '{name}', which "
                "belongs to the plan, and one plan serves all futures. Change it in a scenario."
            )
            yield Fault(message, place)

    def _changes_to_the_first_stage(
        self, stage: int, first: Mapping[str, Array]
    ) -> Iterator[Fault]:
        """A later stage may repeat the first stage's values, or the case's."""
        for name, changed, place in self._changes([], self.stages[stage], first):
            values = self._binding(*self.stages[stage]).value(self.formulation.parameters[name])
            if values is not None and (changed & differing(values, first[name])).any():
                message = (
                    f"the stage {self.faults.horizon.stages[stage].name} changes '{name}', which "
                    "is read in the first stage and holds for all. Change it there, or in the case."
                )
                yield Fault(message, place)

    def _changes(
        self, beneath: list[Overlay], overlays: list[Overlay], names: Iterable[str]
    ) -> Iterator[tuple[str, Bools, Place]]:
        """The parameters that an overlay changes, each with the cells, and where it does so."""
        before, after = self._binding(*beneath), self._binding(*beneath, *overlays)
        for name in names:
            parameter = self.formulation.parameters[name]
            with suppress(InputError):  # which the year's own binding reports
                old, new = before.value(parameter), after.value(parameter)
                if old is new or old is None or new is None or not differing(old, new).any():
                    continue
                given = overlays[-1].scale.get(name) or overlays[-1].parameters.get(name)
                tables = after.sources[-1].tables_of(parameter)
                yield name, differing(old, new), given.place if given else tables[0].fault("").place

    def _check_names(self, owner: str, overlay: Overlay, findings: Findings) -> None:
        """What is misspelt must not pass for what is absent."""
        parameters, idle = self.formulation.parameters, self.formulation.idle_parameters
        known = [name for name, parameter in parameters.items() if not parameter.builtin]
        for group in (overlay.parameters, overlay.scale):
            for name, given in group.items():
                if name in known:
                    continue
                if name in idle:
                    if not given.place.line:
                        family = idle[name].family
                        message = f"this has no effect while the family '{family}' is off."
                        findings.notices.append(Fault(message, given.place))
                elif name not in HORIZON_SETTINGS:
                    hint = did_you_mean(name, [*known, *idle, *HORIZON_SETTINGS])
                    message = f"unknown parameter '{name}'{f' in {owner}' if owner else ''}.{hint}"
                    findings.errors.append(Fault(message, given.place))
                elif owner or group is overlay.scale:
                    message = (
                        f"'{name}' is one number for all stages and futures. Give it under the "
                        "`parameters:` of the case or of a scenario."
                    )
                    findings.errors.append(Fault(message, given.place))
