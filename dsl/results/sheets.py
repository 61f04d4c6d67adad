"""Tables as CSV or Parquet files. In CSV, every name stays text for a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as compute
import pyarrow.csv as arrow_csv

from ..data.tables.table import as_text, clean
from ..errors import Fault, InputError, Place
from .summary import TableInfo


def damaged(file: object, problem: str) -> InputError:
    return InputError(Fault(f"{problem} Restore it, or solve again.", Place(str(file))))


class SheetWriter:
    """Writes a table part by part: the index, the columns of text, then those of numbers."""

    def __init__(self, file: BinaryIO, info: TableInfo) -> None:
        self._file = file
        self._info = info
        self._begun = False
        self._parquet: Any = None

    def append(self, table: pd.DataFrame, labels: Sequence[str] = ()) -> None:
        """`labels` fill the first columns of the index, which `table` then lacks."""
        info = self._info
        first = np.zeros(len(table), dtype=np.int32)
        columns: list[tuple[tuple[str, ...], Any]] = [((label,), first) for label in labels]
        if len(info.index) > len(labels):
            columns += _coded(table.index)
        for name in info.texts:
            columns += _coded(pd.Index(table[name]))
        texts = [_as_texts(names, escaped=not info.parquet) for names, _ in columns]
        arrays = [names.take(codes) for (names, _), (_, codes) in zip(texts, columns, strict=True)]
        numbers = table.iloc[:, len(info.texts) :].to_numpy(dtype=float).T
        arrays += [pa.array(column, from_pandas=True) for column in numbers]
        part = pa.table(arrays, names=[*info.index, *table.columns])
        if info.parquet:
            self._append_parquet(part)
        else:
            self._append_csv(part, quoted=any(needs_quotes for _, needs_quotes in texts))
        self._begun = True

    def close(self) -> None:
        if self._parquet is not None:
            self._parquet.close()

    def _append_csv(self, part: pa.Table, quoted: bool) -> None:
        if not self._begun:
            header = io.StringIO()
            csv.writer(header).writerow(map(as_text, part.column_names))
            self._file.write(f"{header.getvalue()[:-2]}\n".encode())
        # Arrow quotes every text or none.
        options = arrow_csv.WriteOptions(
            include_header=False, batch_size=4096, quoting_style="needed" if quoted else "none"
        )
        arrow_csv.write_csv(part, self._file, options)

    def _append_parquet(self, part: pa.Table) -> None:
        """Each part starts a row group, so that a year can be read without the others."""
        if not self._begun:
            from pyarrow.parquet import ParquetWriter

            self._parquet = ParquetWriter(
                self._file,
                part.schema,
                compression="zstd",
                use_dictionary=list(self._info.index),
                write_statistics=list(self._info.by),
            )
        self._parquet.write_table(part)


def write_sheet(file: BinaryIO, table: pd.DataFrame, info: TableInfo) -> None:
    writer = SheetWriter(file, info)
    writer.append(table)
    writer.close()


def _coded(index: pd.Index) -> list[tuple[tuple[str, ...], Any]]:
    """For each level, its labels and each row's position among them."""
    if isinstance(index, pd.MultiIndex):
        index = index.remove_unused_levels()
        pairs: Any = zip(index.codes, index.levels, strict=True)
    else:
        pairs = [index.factorize()]
    return [(tuple(labels.tolist()), codes) for codes, labels in pairs]


@lru_cache(maxsize=16)  # most tables have the same hours
def _as_texts(labels: tuple[str, ...], escaped: bool) -> tuple[pa.Array, bool]:
    needs_quotes = re.search(r'[",\r\n]', "".join(labels)) is not None
    return pa.array(map(as_text, labels) if escaped else labels, pa.string()), needs_quotes


def parse_sheet(
    file: BinaryIO, info: TableInfo, path: object, only: Mapping[str, str] | None = None
) -> pd.DataFrame:
    """The table, or `only` its rows with these labels, and then without their columns."""
    only = only or {}
    texts = {*info.index, *info.texts}
    try:
        table = (_read_parquet if info.parquet else _read_csv)(file, texts, path, only)
        columns = {
            name: _as_typed(column, escaped=not info.parquet)
            if name in texts
            else np.asarray(column.cast(pa.float64()))
            for name, column in zip(table.column_names, table.columns, strict=True)
            if name not in only
        }
    except (pa.ArrowException, OSError, UnicodeDecodeError, csv.Error) as error:
        raise damaged(path, f"the table is not as it was written ({error}).") from None
    keys = [name for name in info.index if name not in only]
    return pd.DataFrame(columns).set_index(keys) if keys else pd.DataFrame(columns)


def _native(file: BinaryIO) -> Any:
    """Arrow reads ahead in threads of its own, which must not call into Python as it exits."""
    return (
        pa.BufferReader(file.getvalue()) if isinstance(file, io.BytesIO) else pa.OSFile(file.name)
    )


def _check_header(names: Sequence[str], texts: set[str], path: object) -> None:
    if absent := sorted(texts - set(names)):
        raise damaged(path, f"the table has no column '{absent[0]}'.")
    if doubled := [name for name, count in Counter(names).items() if count > 1]:
        raise damaged(path, f"the table has two columns named '{doubled[0]}'.")


def _read_csv(file: BinaryIO, texts: set[str], path: object, only: Mapping[str, str]) -> pa.Table:
    lines = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    header = next(csv.reader(lines), [])
    lines.detach()
    names = [clean(name) for name in header]
    _check_header(names, texts, path)
    types = [pa.string() if name in texts else pa.float64() for name in names]
    options = (
        arrow_csv.ReadOptions(use_threads=False),
        arrow_csv.ParseOptions(newlines_in_values=True),
        arrow_csv.ConvertOptions(column_types=dict(zip(header, types, strict=True))),
    )
    if not only:
        return arrow_csv.read_csv(_native(file), *options).rename_columns(names)
    labels = {header[names.index(name)]: as_text(label) for name, label in only.items()}
    with arrow_csv.open_csv(_native(file), *options) as reader:
        batches = [_with_labels(batch, labels) for batch in reader]
        return pa.Table.from_batches(batches, reader.schema).rename_columns(names)


def _read_parquet(
    file: BinaryIO, texts: set[str], path: object, only: Mapping[str, str]
) -> pa.Table:
    from pyarrow.parquet import ParquetFile

    reader = ParquetFile(_native(file))
    names = reader.schema_arrow.names
    _check_header(names, texts, path)

    def groups() -> Iterator[int]:
        for at in range(reader.num_row_groups):
            group = reader.metadata.row_group(at)
            ranges = [(x, group.column(names.index(name)).statistics) for name, x in only.items()]
            if all(not s or not s.has_min_max or s.min <= x <= s.max for x, s in ranges):
                yield at

    return _with_labels(reader.read_row_groups(list(groups()), use_threads=False), only)


def _with_labels(table: Any, labels: Mapping[str, str]) -> Any:
    for name, label in labels.items():
        table = table.filter(compute.equal(table[name], label))
    return table


def _as_typed(column: pa.ChunkedArray, escaped: bool) -> pd.Index:
    coded = column.cast(pa.string()).fill_null("").combine_chunks().dictionary_encode()
    labels = tuple(coded.dictionary.to_pylist())
    return _as_index(labels, escaped).take(np.asarray(coded.indices))


@lru_cache(maxsize=16)
def _as_index(labels: tuple[str, ...], escaped: bool) -> pd.Index:
    return pd.Index([clean(label) for label in labels] if escaped else labels, dtype="str")
