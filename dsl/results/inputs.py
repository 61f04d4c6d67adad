"""The specs and the data that were solved, packed so that results need nothing of their case.

They are packed from memory, since the case's files may have changed while it was being solved.
"""

import io
import json
import tempfile
import zipfile
from functools import cached_property
from pathlib import Path

import numpy as np

from ..data.dataset import Dataset
from ..data.grids import compact
from ..errors import Fault, InputError, Place
from ..language.formulation import Formulation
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
        index = {
            "format": FORMAT,
            "families": {name: family.on for name, family in formulation.families.items()},
            "members": dict(dataset.members),
            "steps": dataset.steps,
            "shapes": {name: values.shape for name, values in dataset.values.items()},
        }
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("index.json", json.dumps(index))
            for name, family in formulation.families.items():
                archive.writestr(f"specs/{name}.yaml", family.text)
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
        except Exception as error:
            if isinstance(error, InputError):
                raise
            message = "the file is missing or damaged. Solve the case again."
            raise InputError(Fault(message, Place(str(self._file)))) from error


def _unpack(archive: zipfile.ZipFile) -> tuple[Formulation, Dataset]:
    from ..language.load import load_formulation

    index = json.loads(archive.read("index.json"))
    values = {
        name: np.broadcast_to(np.load(io.BytesIO(archive.read(f"data/{name}.npy"))), shape)
        for name, shape in index["shapes"].items()
    }
    members = {base: tuple(names) for base, names in index["members"].items()}
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(archive.extract(f"specs/{name}.yaml", folder)) for name in index["families"]]
        formulation = load_formulation("paper", files, index["families"])
    return formulation, Dataset(members, values, tuple(index["steps"]))
