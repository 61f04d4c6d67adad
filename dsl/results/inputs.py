"""The specs and the data that were solved, packed so that results need nothing of their case.

They are packed from memory, since the case's files may have changed while it was being solved.
"""

import io
import json
import tempfile
import zipfile
import zlib
from functools import cached_property
from pathlib import Path

import numpy as np

from ..data.dataset import Dataset
from ..data.grids import compact
from ..errors import Fault, InputError, Place
from ..language.catalog import TIME, shipped_families
from ..language.formulation import Formulation
from ..language.load import load_formulation
from .summary import FORMAT


class Inputs:
    """Inputs in memory."""

    def __init__(self, formulation: Formulation, dataset: Dataset) -> None:
        self._parts = formulation, dataset

    @property
    def formulation(self) -> Formulation:
        return self._parts[0]

    @property
    def dataset(self) -> Dataset:
        return self._parts[1]

    def pack(self) -> bytes:
        """A zip of the specs as YAML, the members as JSON, and each parameter as a .npy array."""
        formulation, dataset = self._parts
        files = {
            name: f"specs/{name}/{Path(family.file).name}"
            for name, family in formulation.families.items()
            if name != TIME
        }
        index = {
            "format": FORMAT,
            "formulation": formulation.name,
            "files": files,
            "families": {name: family.on for name, family in formulation.families.items()},
            "members": dict(dataset.members),
            "steps": dataset.steps,
            "shapes": {name: values.shape for name, values in dataset.values.items()},
        }
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("index.json", json.dumps(index))
            for name, path in files.items():
                archive.writestr(path, formulation.families[name].text)
            for name, values in dataset.values.items():
                array = compact(values)
                with archive.open(f"data/{name}.npy", "w", force_zip64=True) as file:
                    np.save(file, array.astype(str) if array.dtype.kind in "OT" else array)
        return packed.getvalue()


class PackedInputs(Inputs):
    """Inputs that are unpacked when first needed."""

    def __init__(self, packed: bytes, file: Path) -> None:
        self._packed = packed
        self._file = file

    def pack(self) -> bytes:
        return self._packed

    @cached_property
    def _parts(self) -> tuple[Formulation, Dataset]:  # type: ignore[override]
        try:
            with zipfile.ZipFile(io.BytesIO(self._packed)) as archive:
                return _unpack(archive)
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError) as error:
            message = "the file is damaged. Solve the case again."
            raise InputError(Fault(message, Place(str(self._file)))) from error


def _unpack(archive: zipfile.ZipFile) -> tuple[Formulation, Dataset]:
    index = json.loads(archive.read("index.json"))
    values = {
        name: np.broadcast_to(np.load(io.BytesIO(archive.read(f"data/{name}.npy"))), shape)
        for name, shape in index["shapes"].items()
    }
    members = {base: tuple(names) for base, names in index["members"].items()}
    shipped = shipped_families()
    switches = {name: name == TIME for name in shipped} | index["families"]
    with tempfile.TemporaryDirectory() as folder:
        files = [
            Path(archive.extract(file, folder))
            for name, file in index["files"].items()
            if name not in shipped or archive.read(file) != shipped[name].document.text.encode()
        ]
        formulation = load_formulation(index["formulation"], files, switches)
    return formulation, Dataset(members, values, tuple(index["steps"]))
