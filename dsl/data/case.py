"""Load a case: its settings, its specs, and its data, each checked against the others."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import Any

from ..errors import Fault, InputError, Place, did_you_mean
from ..files import read_bytes
from ..language.formulation import Formulation
from ..language.load import load_formulation
from ..language.reading.yaml_source import MAX_BYTES
from .dataset import Dataset
from .evaluating.grids import compact
from .horizon import Horizon
from .pathways.sharing import SharedArrays
from .pathways.years import cell_faults, read_horizon
from .settings import CASE_FILE, Overrides, Settings, keyed_by_text, parse_overrides, read_settings
from .tables.table import clean

__all__ = ["LoadedCase", "load_case", "load_specs", "parse_overrides"]


@dataclass(frozen=True)
class LoadedCase:
    folder: Path
    title: str
    scenario: str | None
    scenarios: tuple[str, ...]
    overrides: dict[str, Any]
    periods: int | None
    formulation: Formulation
    horizon: Horizon
    notices: tuple[Fault, ...]
    input_hash: str  # of the families that are on and of their data, however it was saved
    futures: tuple[str, ...] | None = None  # those that were chosen, if not all
    foresight: str = "perfect"  # or "myopic"; a solve takes this unless it is told otherwise

    @property
    def dataset(self) -> Dataset:
        """The data of the first stage in the first future."""
        return self.horizon.years[0].dataset


def load_specs(
    folder: Path, scenario: str | None = None, overrides: Overrides | None = None
) -> Formulation:
    """The formulation of a case. No table is read."""
    return _formulation(read_settings(Path(folder), scenario, overrides or {}))


def load_case(
    folder: Path,
    scenario: str | None = None,
    overrides: Overrides | None = None,
    periods: int | None = None,
    futures: str | Iterable[str | int] | None = None,
) -> LoadedCase:
    """A case that can be built. Raises InputError with every fault that can be told."""
    settings = read_settings(Path(folder), scenario, overrides or {})
    try:
        formulation = _formulation(settings)
    except InputError as error:
        raise InputError(*error.faults, *_faults_under_shipped_specs(settings)) from None
    chosen = None if futures is None else _future_names(futures, settings)
    arrays = SharedArrays()
    horizon, notices = read_horizon(formulation, settings, periods, chosen, arrays)
    return LoadedCase(
        folder=settings.file.parent,
        title=settings.title,
        scenario=scenario,
        scenarios=settings.scenarios,
        overrides={key: _plain(value) for key, value in (overrides or {}).items()},
        periods=periods,
        formulation=formulation,
        horizon=horizon,
        notices=(*settings.notices, *_unlisted_specs(settings), *notices),
        input_hash=_hash(formulation, horizon, arrays),
        futures=chosen,
        foresight=settings.foresight,
    )


def _future_names(futures: str | Iterable[str | int], settings: Settings) -> tuple[str, ...]:
    """From a list, one name, or names with commas between them."""
    if isinstance(futures, str) or not isinstance(futures, Iterable):
        futures = [futures] if futures in settings.futures else str(futures).split(",")
    return tuple(name for future in futures if (name := clean(str(future))))


def _plain(value: object) -> Any:
    """An override as JSON holds it: a sweep may give numpy's numbers, and `specs` paths."""
    return json.loads(json.dumps(keyed_by_text(value), default=str))


def _formulation(settings: Settings) -> Formulation:
    files = _spec_files(settings)
    return load_formulation(
        settings.formulation,
        files,
        settings.families,
        settings.places,
        has_stages=bool(settings.stages),
        has_futures=bool(settings.futures),
        currency=settings.currency,
    )


def _spec_files(settings: Settings) -> list[Path]:
    folder = settings.file.parent
    files = {spec: folder / spec.replace("\\", "/") for spec in settings.specs}
    if absent := [spec for spec, file in files.items() if not _exists(file)]:
        nearby = [file.name for file in folder.glob("*.y*ml") if file != settings.file]
        raise InputError(
            *(
                Fault(
                    f"there is no file '{spec}' in {folder}.{did_you_mean(spec, nearby)}",
                    settings.places[f"specs.{spec}"],
                )
                for spec in absent
            )
        )
    return list(files.values())


def _exists(file: Path) -> bool:
    with suppress(OSError):  # such as a name that is too long
        return file.is_file()
    return False


def _unlisted_specs(settings: Settings) -> Iterator[Fault]:
    for file in sorted(settings.file.parent.glob("*.y*ml")):
        if not any(spec.endswith(file.name) for spec in (*settings.specs, *settings.all_specs)):
            with suppress(InputError):
                if re.search(rb"^family:", read_bytes(file, MAX_BYTES), re.MULTILINE):
                    message = f"this family is not used. List it under `specs:` in {CASE_FILE}."
                    yield Fault(message, Place(str(file)))


def _faults_under_shipped_specs(settings: Settings) -> list[Fault]:
    """While the user's specs are at fault, the shipped families can still tell a bad cell."""
    with suppress(InputError):
        shipped = load_formulation(settings.formulation).families
        switches = {name: is_on for name, is_on in settings.families.items() if name in shipped}
        return cell_faults(load_formulation(settings.formulation, (), switches), settings)
    return []


def _hash(formulation: Formulation, horizon: Horizon, arrays: SharedArrays) -> str:
    dataset = horizon.years[0].dataset
    specs = {name: family.text for name, family in formulation.families.items() if family.on}
    described = [specs, dict(dataset.members), dataset.steps]
    digest = hashlib.sha256(json.dumps(described, sort_keys=True).encode())
    for name in sorted(dataset.values):
        values = compact(dataset.values[name])
        digest.update(f"{name}{values.shape}".encode())
        digest.update(values.tobytes())
    if horizon.has_stages or horizon.has_futures:
        outline = [*map(astuple, horizon.stages), *map(astuple, horizon.futures)]
        digest.update(json.dumps([outline, horizon.risk_weight, horizon.risk_level]).encode())
        for year in horizon.years[1:]:
            data = year.dataset
            digest.update(json.dumps([dict(data.members), data.steps], sort_keys=True).encode())
            digest.update(
                b"".join(arrays.digest(data.values[name]) for name in sorted(data.values))
            )
    return digest.hexdigest()
