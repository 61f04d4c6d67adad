"""Tables as CSV files, in which every name stays text for a spreadsheet and reads back whole."""

import csv
import io
import re
from collections import Counter
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv as arrow_csv

from ..data.table import as_text, clean
from ..errors import Fault, InputError, Place
from .summary import TableInfo


def damaged(file: object, problem: str) -> InputError:
    return InputError(Fault(f"{problem} Restore it, or solve again.", Place(str(file))))


def write_sheet(path: Path, table: pd.DataFrame, info: TableInfo) -> None:
    """The index, then the columns of text, then those of numbers."""
    keys = [table.index.get_level_values(level) for level in range(len(info.index))]
    arrays, quoted = [], False
    for column in (*keys, *(pd.Index(table[name]) for name in info.texts)):
        codes, labels = column.factorize()
        texts, needs_quotes = _as_texts(tuple(labels.tolist()))
        arrays.append(texts.take(codes))
        quoted |= needs_quotes
    numbers = table.iloc[:, len(info.texts) :].to_numpy(dtype=float).T
    arrays += [pa.array(column, from_pandas=True) for column in numbers]
    names = [as_text(name) for name in (*info.index, *table.columns)]
    header = io.StringIO()
    csv.writer(header).writerow(names)
    # Arrow quotes every text or none.
    options = arrow_csv.WriteOptions(
        include_header=False, batch_size=16_384, quoting_style="needed" if quoted else "none"
    )
    with path.open("wb") as file:
        file.write(f"{header.getvalue()[:-2]}\n".encode())
        arrow_csv.write_csv(pa.table(arrays, names=names), file, options)


@lru_cache(maxsize=8)  # most tables have the same hours
def _as_texts(labels: tuple[str, ...]) -> tuple[pa.Array, bool]:
    needs_quotes = re.search(r'[",\r\n]', "".join(labels)) is not None
    return pa.array(map(as_text, labels), pa.string()), needs_quotes


def parse_sheet(content: bytes, info: TableInfo, path: Path) -> pd.DataFrame:
    texts = {*info.index, *info.texts}
    try:
        lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8-sig", newline="")
        header = next(csv.reader(lines), [])
        names = [clean(name) for name in header]
        if absent := sorted(texts - set(names)):
            raise damaged(path, f"the table has no column '{absent[0]}'.")
        if doubled := [name for name, count in Counter(names).items() if count > 1]:
            raise damaged(path, f"the table has two columns named '{doubled[0]}'.")
        types = [pa.string() if name in texts else pa.float64() for name in names]
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(use_threads=False),
            arrow_csv.ParseOptions(newlines_in_values=True),
            arrow_csv.ConvertOptions(column_types=dict(zip(header, types, strict=True))),
        )
    except (pa.ArrowInvalid, UnicodeDecodeError, csv.Error) as error:
        raise damaged(path, f"the table is not as it was written ({error}).") from None
    frame = pd.DataFrame(
        {
            name: _as_typed(column) if name in texts else np.asarray(column)
            for name, column in zip(names, table.columns, strict=True)
        }
    )
    return frame.set_index(list(info.index)) if info.index else frame


def _as_typed(column: pa.ChunkedArray) -> pd.Index:
    coded = column.combine_chunks().dictionary_encode()
    labels = pd.Index([clean(label) for label in coded.dictionary.to_pylist()], dtype="str")
    return labels.take(np.asarray(coded.indices))
