"""Tables as CSV files, in which every name stays text for a spreadsheet and reads back whole."""

import csv
import io
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as compute
import pyarrow.csv as arrow_csv

from ..errors import Fault, InputError, Place
from .summary import TableInfo

# What a spreadsheet would take for a formula, after any apostrophes. A signed number is harmless.
_FORMULA = r"^('*\s*(?:[=@\t\r]|[+-].*[^0-9.]|[+-]$))"


def _as_text(texts: Any) -> Any:
    return compute.replace_substring_regex(texts, f"(?s){_FORMULA}", r"'\1", max_replacements=1)


def _as_typed(texts: Any) -> Any:
    pattern = f"(?s)^'{_FORMULA[1:]}"
    return compute.replace_substring_regex(texts, pattern, r"\1", max_replacements=1)


def write_sheet(path: Path, table: pd.DataFrame, info: TableInfo) -> None:
    names = [*info.index, *map(str, table.columns)]
    columns = [table.index.get_level_values(level) for level in range(len(info.index))]
    texts = [_as_text(pa.array(column, pa.string())) for column in columns]
    texts += [_as_text(pa.array(table[name], pa.string())) for name in info.texts]
    numbers = table.iloc[:, len(info.texts) :].to_numpy(dtype=float).T
    arrays = texts + [pa.array(column, from_pandas=True) for column in numbers]
    # Arrow quotes every text or none.
    quoted = any(compute.any(compute.match_substring_regex(t, '[",\r\n]')).as_py() for t in texts)
    options = arrow_csv.WriteOptions(
        include_header=False, quoting_style="needed" if quoted else "none", batch_size=16384
    )
    header = io.StringIO()
    csv.writer(header).writerow(_as_text(pa.array(names, pa.string())).to_pylist())
    with path.open("wb") as file:
        file.write(f"{header.getvalue()[:-2]}\n".encode())
        arrow_csv.write_csv(pa.table(arrays, names=names), file, options)


def parse_sheet(content: bytes, info: TableInfo, path: Path) -> pd.DataFrame:
    def refuse(problem: str) -> InputError:
        return InputError(Fault(f"{problem} Restore it, or solve again.", Place(str(path))))

    try:
        lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8-sig", newline="")
        header = next(csv.reader(lines), [])
        names = _as_typed(pa.array(header, pa.string())).to_pylist()
        texts = {*info.index, *info.texts}
        if absent := sorted(texts - set(names)):
            raise refuse(f"the table has no column '{absent[0]}'.")
        if doubled := [name for name, count in Counter(names).items() if count > 1]:
            raise refuse(f"the table has two columns named '{doubled[0]}'.")
        types = [pa.string() if name in texts else pa.float64() for name in names]
        table = arrow_csv.read_csv(
            io.BytesIO(content),
            arrow_csv.ReadOptions(use_threads=False),
            arrow_csv.ParseOptions(newlines_in_values=True),
            arrow_csv.ConvertOptions(column_types=dict(zip(header, types, strict=True))),
        )
    except (pa.ArrowInvalid, UnicodeDecodeError, csv.Error) as error:
        reason = re.sub(
            r"^In CSV column #\d+: |CSV (conversion error to double|parse error): ", "", str(error)
        )
        raise refuse(f"the table is not as it was written ({reason}).") from None
    frame = pd.DataFrame(
        {
            name: pd.array(_as_typed(column).to_pylist(), dtype="str")
            if name in texts
            else np.asarray(column)
            for name, column in zip(names, table.columns, strict=True)
        }
    )
    return frame.set_index(list(info.index)) if info.index else frame
