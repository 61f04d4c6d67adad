"""Read a table from delimited text, a workbook or Parquet."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.dtypes import StringDType

from ...errors import Fault, InputError, Place
from ...files import decode, read_bytes
from .numbers import DecimalMark
from .table import FAULTS_SHOWN, Table, clean, fold

SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
MAX_BYTES = 1_000_000_000  # also of a workbook or Parquet file once unpacked
MAX_CELLS = 100_000_000
MAX_COLUMNS = 100_000
HEADER_SEARCH = 50  # the header is among the first rows that are not empty
CELLS_AT_ONCE = 100_000  # held as Python strings, which take four times the memory
DELIMITERS = "\t;,|"

Row = tuple[int, Sequence[str]]  # a line number and its cells


def read_table(path: Path, key: str | None = None, *, pad: bool = False) -> Table:
    """Read a table whose header is expected to have the column `key`.

    A row with too few cells may have lost one in the middle, so it is refused unless `pad`.
    """
    data = read_bytes(path, MAX_BYTES)
    if path.suffix.lower() == ".parquet" or data.startswith(b"PAR1"):
        return _assemble(path, _parquet_rows(path, data), key, ".", pad=True)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise _refusal(path, "this is an old or password-protected workbook. Save it as .xlsx.")
    if path.suffix.lower() == ".xlsx" or data.startswith(b"PK\x03\x04"):
        return _assemble(path, _workbook_rows(path, data, key), key, ".", pad=True)
    text, notices = decode(data, str(path))
    del data
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text, key)
    rows = _text_rows(path, text, delimiter)
    return _assemble(path, rows, key, "." if delimiter == "," else None, pad, notices)


def _refusal(path: Path, message: str, line: int = 0) -> InputError:
    return InputError(Fault(message, Place(str(path), line)))


def _split_lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+", text))


def _text_rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(_split_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(cell.count(delimiter) > 1 for cell in cells):
                _check_quotes(path, cells, delimiter, line)
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise _refusal(path, f"cannot read this row ({error}). Check its quotes.", line) from None


def _check_quotes(path: Path, cells: list[str], delimiter: str, line: int) -> None:
    """A quote left open swallows the rows below it."""
    for cell in cells:
        swallowed = cell.splitlines()[1:]
        if any(text.count(delimiter) >= max(len(cells) - 1, 2) for text in swallowed):
            raise _refusal(path, "a quote opens in this row and takes in the rows below.", line)


def _delimiter(text: str, key: str | None) -> str:
    """The delimiter that brings out the key column, or else gives rows of the same width."""
    lines = (line[:20_000] for line in _split_lines(text) if line.strip(DELIMITERS + " \r\n"))
    sample = list(islice(lines, HEADER_SEARCH))

    def score(delimiter: str) -> tuple[int, int, bool]:
        rows = [
            next(csv.reader([line.rstrip("\r\n")], delimiter=delimiter, skipinitialspace=True))
            for line in sample
        ]
        keyed = max((len(row) for row in rows if _has_key(row, key)), default=0)
        if keyed == 1:
            return 1, 0, delimiter == ","
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return keyed, max(widths.values(), default=0), not widths and delimiter == ","

    return max(DELIMITERS, key=score)


def _has_key(cells: Sequence[str], key: str | None) -> bool:
    words = (cell.lstrip("#") for cell in cells if not cell[:1].isdigit())
    return key is not None and fold(key) in map(fold, words)


def _header_position(rows: list[Row], key: str | None) -> int:
    """Titles and notes above the header lack the key, and have fewer cells."""
    filled = [sum(bool(cell.strip()) for cell in cells) for _, cells in rows]
    keyed = [position for position, (_, cells) in enumerate(rows) if _has_key(cells, key)]
    if keyed:
        return max(keyed, key=filled.__getitem__)
    enough = max(min(max(filled), 2), max(filled) // 2 + 1)
    return next(position for position, count in enumerate(filled) if count >= enough)


def _assemble(
    path: Path,
    rows: Iterable[Row],
    key: str | None,
    usual_mark: DecimalMark | None,
    pad: bool,
    notices: Sequence[Fault] = (),
) -> Table:
    filled = (row for row in rows if any(map(str.strip, row[1])))
    top = list(islice(filled, HEADER_SEARCH))
    if not top:
        raise _refusal(path, "the table is empty. It needs at least a header.")
    position = _header_position(top, key)
    header_line, names = top[position]
    header = [clean(name) for name in names]
    if key and header[0].startswith("#") and _has_key(header[:1], key):
        header[0] = header[0].lstrip("# ")
    while not header[-1] and len(header) > 1:
        header.pop()
    width = len(header)
    if width > MAX_COLUMNS:
        raise _refusal(path, f"the table has {width:,} columns; the limit is {MAX_COLUMNS:,}.")

    blocks, lines, faults = [np.empty((0, width), StringDType())], [], []
    body = chain(top[position + 1 :], filled)
    while batch := list(islice(body, max(CELLS_AT_ONCE // width, 1))):
        block = []
        for line, cells in batch:
            if cells[0].startswith("#") and _is_note(cells, width):
                continue
            if len(cells) != width:
                if any(map(str.strip, cells[width:])) or (len(cells) < width and not pad):
                    faults.append(Fault(_misfit(len(cells), width), Place(str(path), line)))
                cells = [*cells[:width], *[""] * (width - len(cells))]
            block.append(cells)
            lines.append(line)
        if faults:
            raise InputError(*faults[:FAULTS_SHOWN])
        if len(lines) * width > MAX_CELLS:
            raise _refusal(path, f"the table has more than {MAX_CELLS:,} cells, the limit.")
        blocks.append(np.strings.strip(np.array(block, StringDType()).reshape(-1, width)))
    table = np.concatenate(blocks)
    used = [column for column, name in enumerate(header) if name or (table[:, column] != "").any()]
    if len(used) < width:
        header, table = [header[column] for column in used], table[:, used]
    numbers = np.array(lines, np.int64)
    return Table(path, tuple(header), header_line, table, numbers, usual_mark, tuple(notices))


def _is_note(cells: Sequence[str], width: int) -> bool:
    """A row that begins with # is a note, unless it has a row's cells: `#1` may be a name."""
    if width == 1:
        return cells[0].startswith("# ")
    return len(cells) < width or not any(map(str.strip, cells[1:]))


def _misfit(cells: int, width: int) -> str:
    mend = (
        "Put quotes around a cell that holds the delimiter, such as a decimal comma."
        if cells > width
        else "Give every cell, even an empty one, or start a note with #."
    )
    return f"this row has {cells} cell{'s' * (cells != 1)}, and the header has {width}. {mend}"


def _cell_text(value: object) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return _unambiguous(repr(value).removesuffix(".0"))
    if isinstance(value, date):
        return value.isoformat()
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _unambiguous(number: str) -> str:
    """A stored 1.234 is never 1234, whatever text cells near it suggest."""
    return number + "0" if number[-4:-3] == "." and "e" not in number else number


def _workbook_rows(path: Path, data: bytes, key: str | None) -> Iterator[Row]:
    import openpyxl

    def sheets(formulas: bool) -> list[Any]:
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)
        visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        for sheet in visible:
            sheet.reset_dimensions()  # some writers get them wrong
        return visible

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_BYTES:
                raise _refusal(path, f"the workbook unpacks to over {MAX_BYTES:,} bytes.")
        with warnings.catch_warnings(action="ignore"):
            with_formulas = sheets(formulas=True)
            chosen = _choose_sheet(path, with_formulas, key)
            saved = enumerate(sheets(formulas=False)[chosen].iter_rows(), 1)
            for line, values in enumerate(with_formulas[chosen].iter_rows(values_only=True), 1):
                if any(_is_formula(value) for value in values):
                    cells = next(cells for number, cells in saved if number == line)
                    values = _saved_values(path, line, values, cells)
                yield line, [_cell_text(value) for value in values]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises a dozen kinds on a damaged file
        raise _refusal(path, f"cannot read this as an .xlsx workbook: {error}.") from None


def _is_formula(value: object) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _saved_values(path: Path, line: int, formulas: Sequence[Any], cells: Sequence[Any]) -> Any:
    for formula, cell in zip(formulas, cells, strict=True):
        if _is_formula(formula) and cell.value is None and cell.data_type != "str":
            message = "a formula has no saved value. Open the workbook and save it again."
            raise _refusal(path, message, line)
    return [cell.value for cell in cells]


def _choose_sheet(path: Path, sheets: list[Any], key: str | None) -> int:
    """The sheet named as the file is, or the only one with the key, or the only one in use."""
    tops = [
        [[_cell_text(value) for value in row] for row in islice(sheet.values, HEADER_SEARCH)]
        for sheet in sheets
    ]
    used = [position for position, rows in enumerate(tops) if any(map(any, rows))]
    named = [position for position in used if fold(sheets[position].title) == fold(path.stem)]
    keyed = [position for position in used if any(_has_key(row, key) for row in tops[position])]
    found = named or keyed or used or [0]
    if len(found) > 1:
        titles = " and ".join(f"'{sheets[position].title}'" for position in found)
        raise _refusal(path, f"the sheets {titles} could be the table. Name one '{path.stem}'.")
    return found[0]


def _parquet_rows(path: Path, data: bytes) -> Iterator[Row]:
    import pyarrow
    import pyarrow.parquet

    def texts(column: Any) -> list[str]:
        if pyarrow.types.is_float32(column.type):  # so that 0.1 is not 0.10000000149
            column = column.cast(pyarrow.string()).cast(pyarrow.float64())
        # Faster than `_cell_text`, but Arrow writes large numbers with an exponent.
        if pyarrow.types.is_float64(column.type) and (abs(column.to_numpy(False)) < 1e9).all():
            plain = column.cast(pyarrow.string()).to_numpy(False).tolist()
            return [_unambiguous(text) if text[-4:-3] == "." else text for text in plain]
        return [_cell_text(value) for value in column.to_pylist()]

    try:
        file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data))
        about = file.metadata
        size = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
        if about.num_rows * about.num_columns > MAX_CELLS or size > MAX_BYTES:
            message = f"the table has over {MAX_CELLS:,} cells or {MAX_BYTES:,} bytes, the limit."
            raise _refusal(path, message)
        names = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
        # pandas keeps an index that counts up in the metadata alone.
        indices = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
        counted = {
            index["name"]: iter(range(index["start"], index["stop"], index["step"]))
            for index in indices
            if isinstance(index, dict) and index["name"]
        }
        yield 1, [*counted, *names]
        line = 2
        for batch in file.iter_batches(max(CELLS_AT_ONCE // max(len(names), 1), 1), columns=names):
            columns = [list(map(str, islice(count, len(batch)))) for count in counted.values()]
            yield from enumerate(zip(*columns, *map(texts, batch.columns), strict=True), line)
            line += len(batch)
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise _refusal(path, f"cannot read this as a Parquet file: {error}") from None
