"""Snapshots as steps, their weightings, and the periods into which they are cut."""

import numpy as np
import pandas as pd

from .tables import Tables
from .years import Study, Year

WEEK = 168  # hours
# Shorter periods solve faster, but each cut between two adds every store's level to the master.
# So a period has at least the first count of steps, and the second if so many periods remain.
FEWEST_STEPS, ENOUGH_STEPS, ENOUGH_PERIODS = 24, 168, 13


def step_length(study: Study) -> float:
    """In hours. It only places the steps in the day: costs and stores go by their weightings."""
    year = study.years[0][0]
    usual = float(np.median(year.weighting("stores")))
    return _spacing(year) or (usual if usual >= 1 / 60 else 1.0)


def _dates(year: Year) -> pd.Index:
    dates: pd.Index = year.study.network.snapshots.get_level_values(-1)[year.snapshots]
    return dates


def _spacing(year: Year) -> float | None:
    """The hours between snapshots that are evenly spaced dates."""
    dates = _dates(year)
    if not isinstance(dates, pd.DatetimeIndex) or len(dates) < 2:
        return None
    gaps = np.asarray((dates[1:] - dates[:-1]) / pd.Timedelta(hours=1))
    return float(gaps[0]) if (gaps == gaps[0]).all() and gaps[0] >= 1 / 60 else None


def period_length(count: int, step: float) -> int:
    """The steps of a week, or of several weeks where one has few."""
    week = max(round(WEEK / step), 1)
    weeks = max(min(ENOUGH_STEPS, count // ENOUGH_PERIODS) // week, 1)
    return max(weeks * week, FEWEST_STEPS)


def start_tables(year: Year, step: float, period_steps: int | None) -> Tables:
    """With the time of one year. The last period takes the steps that are left over."""
    count = len(year.snapshots)
    is_dated = _spacing(year) is not None and not year.study.has_periods
    tables = Tables([str(date) for date in _dates(year)] if is_dated else range(1, count + 1))
    weightings = {name: year.weighting(name) for name in ("objective", "stores", "generators")}
    for name, values in weightings.items():
        if not (np.isfinite(values) & (values >= 0)).all():
            problem = "some are negative, NaN or infinite. Give each a number, 0 or more."
            year.study.remarks.refuse("snapshot_weightings", name, problem)
    tables.put_for_all(
        step_length=step,
        objective_weighting=weightings["objective"],
        store_weighting=weightings["stores"],
        generator_weighting=weightings["generators"],
    )
    length = period_steps or period_length(count, step)
    cuts = length * np.arange(1, count // length)
    for number, part in enumerate(np.split(weightings["objective"], cuts), 1):
        tables.put("period", str(number), hours=step * len(part), weight=float(part.sum()))
    return tables
