"""The specs and the data that were solved, packed so that results need nothing of their case.

They are packed from memory, since the case's files may have changed while it was being solved.
"""

import hashlib
import io
import json
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.dataset import Dataset, Floats
from ..data.evaluating.grids import compact
from ..data.horizon import Future, Horizon, Stage, Year
from ..errors import Fault, InputError, Place
from ..language.formulation import Formulation
from ..language.load import load_formulation
from ..language.reading.catalog import TIME, shipped_families
from ..language.reading.currency import USD

# Format 2 may hold several years, and comes with duals that prove the lower bound.
FORMAT = 2

Plans = Sequence[Mapping[str, Floats]]  # variables by name: for each stage, then the pathway's


class Inputs:
    """Inputs in memory."""

    def __init__(
        self, formulation: Formulation, horizon: Horizon, plan: Plans, format: int = FORMAT
    ) -> None:
        self._parts = formulation, horizon, plan, format

    @property
    def formulation(self) -> Formulation:
        return self._parts[0]

    @property
    def horizon(self) -> Horizon:
        return self._parts[1]

    @property
    def plan(self) -> Plans:
        """The plan as it was solved, by which an edit to its tables shows. Format 1 has none."""
        return self._parts[2]

    @property
    def format(self) -> int:
        return self._parts[3]

    @property
    def dataset(self) -> Dataset:
        """That of the first year."""
        return self.horizon.years[0].dataset

    def pack(self) -> bytes:
        """A zip of the specs as YAML, the members as JSON, and each parameter as a .npy array."""
        formulation, horizon = self.formulation, self.horizon
        files = {
            name: f"specs/{name}/{Path(family.file).name}"
            for name, family in formulation.families.items()
            if name != TIME
        }
        index = {
            "format": self.format,
            "formulation": formulation.name,
            "currency": formulation.currency,
            "files": files,
            "families": {name: family.on for name, family in formulation.families.items()},
        }
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, path in files.items():
                archive.writestr(path, formulation.families[name].text)
            packer = _Packer(archive)
            years = [packer.describe(year.dataset) for year in horizon.years]
            index["plan"] = [packer.store(part, "plan") for part in self.plan]
            if horizon.has_stages or horizon.has_futures:
                index["horizon"] = asdict(replace(horizon, years=())) | {"years": years}
            else:
                index |= years[0]
            archive.writestr("index.json", json.dumps(index))
        return packed.getvalue()


class _Packer:
    """Stores each array once, however many years have it."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._files: dict[tuple[object, ...], str] = {}
        self._members: Mapping[str, tuple[str, ...]] = {}

    def describe(self, dataset: Dataset) -> dict[str, Any]:
        """`members` has only the sets that differ from those of the year before."""
        before, self._members = self._members, dataset.members
        return {
            "members": {base: x for base, x in dataset.members.items() if x != before.get(base)},
            "steps": dataset.steps,
            "shapes": {name: values.shape for name, values in dataset.values.items()},
            "arrays": self.store({name: compact(x) for name, x in dataset.values.items()}, "data"),
        }

    def store(self, arrays: Mapping[str, NDArray[Any]], folder: str) -> dict[str, str]:
        """The file of each array."""
        return {name: self._store(f"{folder}/{name}", array) for name, array in arrays.items()}

    def _store(self, name: str, array: NDArray[Any]) -> str:
        array = (
            np.array(array.tolist(), dtype=str).reshape(array.shape)
            if array.dtype.kind in "OT"
            else array
        )
        key = name, array.shape, array.dtype.str, hashlib.sha256(array.tobytes()).digest()
        if key not in self._files:
            count = sum(other[0] == name for other in self._files)
            self._files[key] = f"{name}-{count + 1}.npy" if count else f"{name}.npy"
            with self._archive.open(self._files[key], "w", force_zip64=True) as file:
                np.save(file, array)
        return self._files[key]


class PackedInputs(Inputs):
    """Inputs that are unpacked when first needed."""

    def __init__(self, packed: bytes, file: Path) -> None:
        self._packed = packed
        self._file = file

    def pack(self) -> bytes:
        return self._packed

    @cached_property
    def _parts(self) -> tuple[Formulation, Horizon, Plans, int]:  # type: ignore[override]
        try:
            with zipfile.ZipFile(io.BytesIO(self._packed)) as archive:
                index = json.loads(archive.read("index.json"))
                array = cache(lambda file: np.load(io.BytesIO(archive.read(file))))
                parts = index.get("plan", ())
                plan = [{name: array(file) for name, file in part.items()} for part in parts]
                horizon = _horizon(index, array)
                return _formulation(archive, index), horizon, plan, int(index["format"])
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
            message = "the file is damaged. Solve the case again."
            raise InputError(Fault(message, Place(str(self._file)))) from error


def _formulation(archive: zipfile.ZipFile, index: dict[str, Any]) -> Formulation:
    shipped = shipped_families()
    switches = {name: name == TIME for name in shipped} | index["families"]
    unchanged = {family.document.text.encode() for family in shipped.values()}
    with tempfile.TemporaryDirectory() as folder:
        files = [
            Path(archive.extract(file, folder))
            for file in index["files"].values()
            if archive.read(file) not in unchanged
        ]
        currency = index.get("currency", USD)
        return load_formulation(index["formulation"], files, switches, currency=currency)


def _horizon(index: dict[str, Any], array: Callable[[str], NDArray[Any]]) -> Horizon:
    datasets: list[Dataset] = []
    members: dict[str, tuple[str, ...]] = {}
    described = index.get("horizon")
    for year in described["years"] if described else [index]:
        members = members | {base: tuple(names) for base, names in year["members"].items()}
        files = year.get("arrays", {})
        values = {
            name: np.broadcast_to(array(files.get(name, f"data/{name}.npy")), shape)
            for name, shape in year["shapes"].items()
        }
        datasets.append(Dataset(members, values, tuple(year["steps"])))
    if not described:
        return Horizon.of_one_year(datasets[0])
    stages = tuple(Stage(**stage) for stage in described["stages"])
    futures = tuple(Future(**future) for future in described["futures"])
    years = tuple(Year(*divmod(at, len(futures)), data) for at, data in enumerate(datasets))
    return Horizon(**described | {"years": years, "stages": stages, "futures": futures})
