"""What a checkpoint keeps of an iteration, as plain arrays."""

from dataclasses import dataclass

import numpy as np

from ...data.dataset import Floats
from ..solution import Iteration
from .checkpoint import Record
from .cuts import Cut


@dataclass(frozen=True)
class Step:
    iteration: Iteration
    cuts: list[tuple[int, Cut]]  # with their periods
    best: Floats | None  # the best plan of the iteration's phase


def to_record(step: Step) -> Record:
    iteration, cuts = step.iteration, [cut for _, cut in step.cuts]
    return {
        "number": np.array(iteration.number),
        "phase": np.array(iteration.phase),
        "seconds": np.array(iteration.seconds),
        "bounds": np.array([iteration.lower_bound, iteration.upper_bound], dtype=float),
        "best": np.array([] if step.best is None else [step.best]),
        "periods": np.array([period for period, _ in step.cuts], dtype=np.int64),
        "on_cost": np.array([cut.on_cost for cut in cuts], dtype=bool),
        "constants": np.array([cut.constant for cut in cuts]),
        "slopes": np.array([cut.slope for cut in cuts]),
        "counts": np.array([len(cut.rows) for cut in cuts], dtype=np.int64),
        "rows": np.concatenate([np.empty(0, np.int32), *(cut.rows for cut in cuts)]),
        "duals": np.concatenate([np.empty(0, np.float32), *(cut.duals for cut in cuts)]),
    }


def from_record(record: Record) -> Step:
    """Raises KeyError or ValueError for arrays that are not those of `to_record`."""
    lower, upper = (None if np.isnan(bound) else float(bound) for bound in record["bounds"])
    number, phase, seconds = int(record["number"]), str(record["phase"]), float(record["seconds"])
    stops = np.cumsum(record["counts"])
    rows, duals = (np.split(record[name], stops)[:-1] for name in ("rows", "duals"))
    columns = (record["on_cost"].tolist(), record["constants"].tolist(), record["slopes"])
    cuts = [Cut(*fields) for fields in zip(*columns, rows, duals, strict=True)]
    return Step(
        Iteration(number, phase, seconds, lower, upper),
        list(zip(record["periods"].tolist(), cuts, strict=True)),
        next(iter(record["best"]), None),
    )
