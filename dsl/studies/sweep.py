"""Solves a case for each value of one key. Each solve starts from the cuts and plan before it."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..data.case import LoadedCase, load_case
from ..errors import Fault, InputError, Place
from ..report.render import write_page
from ..results.result import Result, read_result
from ..results.selection import Selection, check_selection
from ..results.store import REPORT, SUMMARY
from ..runs.solve import FINISHED, Folders, run
from ..solvers.benders.checkpoint import has_checkpoint
from ..solvers.benders.warm import WarmStart
from ..solvers.clock import Clock
from ..solvers.options import Options
from ..solvers.solution import Status
from .folder import SWEEP, Record, folder_names, open_study
from .outcomes import Progress, Sweep
from .pages import sweep_page
from .ranges import write_table

_SUMMED_UP = ("status", "objective", "lower_bound", "gap", "iterations", "seconds")


class _Lap(Clock):
    """Times one value, and stops when the whole sweep must."""

    def __init__(self, whole: Clock) -> None:
        self._whole = whole
        super().__init__(whole.remaining)

    @property
    def interrupted(self) -> bool:
        return self._whole.interrupted

    @interrupted.setter
    def interrupted(self, heard: bool) -> None:
        self._whole.interrupted |= heard


def sweep(
    case: LoadedCase,
    over: str,
    values: Sequence[object],
    options: Options,
    out: Path | None,
    resume: bool,
    write: Selection,
    progress: Progress | None,
    clock: Clock,
) -> Sweep:
    texts = _texts(over, values)
    hashes = _checked(case, over, texts, write)
    names = folder_names(f"{over.rpartition('.')[2]}={text}" for text in texts)
    others = sorted((key, value) for key, value in case.overrides.items() if key != over)
    asked = json.dumps([over, options.gap, case.scenario, others, case.periods, case.futures])
    record = Record(study="sweep", inputs=hashlib.sha256(asked.encode()).hexdigest(), folders=names)
    warm, results, status = WarmStart(), dict[str, Result](), Status.OPTIMAL
    with open_study(out, record, resume) as folder, clock.catching_interrupts():
        for text, name, inputs in zip(texts, names, hashes, strict=True):
            path = folder.path / name if folder else None
            is_begun = folder is not None and has_checkpoint(folder.checkpoint(name))
            result = read_result(path) if path and (path / SUMMARY).exists() else None
            if result is None or result.status not in FINISHED or result.input_hash != inputs:
                if not clock.remaining:
                    status = clock.reason
                    break
                own = replace(
                    options,
                    time_limit=clock.remaining,
                    on_iteration=partial(progress, name) if progress else None,
                )
                where, lap = Folders(path, write=write), _Lap(clock)
                result = run(_at(case, over, text), own, where, is_begun, lap, warm)
            results[text] = result
            status = status if result.status in FINISHED else result.status
        table = _table(texts, names, results)
        found = Sweep(status=status, over=over, table=table, results=results, folder=out)
        if folder:
            write_table(table, folder.path / SWEEP)
            write_page(sweep_page(found), folder.path / REPORT)
            folder.record.status = status
            folder.save()
    return found


def as_faults_of_the_flag(error: InputError, over: str, text: str) -> list[Fault]:
    flag = Place(f"--over {over}={text}")
    return [replace(x, place=flag) if x.place.file == f"--set {over}" else x for x in error.faults]


def _texts(over: str, values: Sequence[object]) -> list[str]:
    texts = [str(value).strip() for value in values]
    if len(texts) < 2 or not all(texts):
        raise InputError(f"--over {over}: give two values or more, with none left blank.")
    if twice := [text for at, text in enumerate(texts) if text in texts[:at]]:
        raise InputError(f"--over {over}: the value {twice[0]} is given twice. Drop one.")
    return texts


def _at(case: LoadedCase, over: str, text: str) -> LoadedCase:
    overrides = {key: value for key, value in case.overrides.items() if key != over}
    return load_case(
        case.folder, case.scenario, overrides | {over: text}, case.periods, case.futures
    )


def _checked(case: LoadedCase, over: str, texts: Sequence[str], write: Selection) -> list[str]:
    """Each value's inputs as a hash. All are read before any is solved, and one at a time."""
    hashes, faults, notices = [], list[Fault](), list[str]()
    for text in texts:
        try:
            one = _at(case, over, text)
        except InputError as error:
            faults += as_faults_of_the_flag(error, over, text)
            continue
        check_selection(one.formulation, write)
        hashes.append(one.input_hash)
        notices = [x.message for x in one.notices if x.place.file == f"--set {over}"]
    if faults:
        raise InputError(*faults)
    if len(set(hashes)) == 1 and over != "foresight":
        why = " ".join(notices) or "Switch on a family that reads it, or choose a --scenario."
        raise InputError(f"--over {over}: every value gives the same model. {why}")
    return hashes


def _table(texts: Sequence[str], names: Sequence[str], results: dict[str, Result]) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    for text, name in zip(texts, names, strict=True):
        if result := results.get(text):
            row: dict[str, Any] = {"value": _number(text), "folder": name}
            row |= {key: getattr(result, key) for key in _SUMMED_UP} | {
                "status": str(result.status)
            }
            row |= {f"figures.{key}": value for key, value in result.figures.items()}
            rows.append(row | {f"shadow_prices.{k}": x for k, x in result.shadow_prices.items()})
    return pd.DataFrame(rows, columns=None if rows else ["value", "folder", *_SUMMED_UP])


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
