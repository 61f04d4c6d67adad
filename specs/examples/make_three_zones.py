"""Make the hourly tables of the three-zones example from seeded, invented weather.

Run it as `python specs/examples/make_three_zones.py`. The other tables are edited by hand.
"""

from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from gtepdsl.data.dataset import Floats
from gtepdsl.data.save import Columns, csv_text
from gtepdsl.files import write_file

SEED = 7
WEEK = 168
FIRST_DAYS = (14, 105, 196, 287)  # of a week in winter, spring, summer and autumn
HOUR = np.arange(WEEK * len(FIRST_DAYS))
CLOCK = HOUR % 24
WEEKDAY = HOUR % WEEK // 24
DAY = np.repeat(FIRST_DAYS, WEEK) + WEEKDAY
SUMMER = -np.cos(2 * np.pi * (DAY - 17) / 365)  # -1 in midwinter, 1 in midsummer


def weather(random: np.random.RandomState, memory: float) -> Floats:
    """Noise of variance 1 that forgets its past in about `memory` hours."""
    kept = np.exp(-1 / memory)
    drift = lfilter([1], [1, -kept], random.normal(size=(len(FIRST_DAYS), 2 * WEEK)))[:, WEEK:]
    drift -= drift.mean(axis=1, keepdims=True)  # so that each week is typical of its season
    return np.ravel(drift / drift.std())


def bump(centre: float, width: float) -> Floats:
    distance = (CLOCK - centre + 12) % 24 - 12
    return np.exp(-((distance / width) ** 2))


def demand(mean: float, temperature: Floats) -> Floats:
    """Working days and evenings, with heating below 14 degrees and cooling above 21."""
    daily = 0.16 * bump(10, 4) + 0.22 * bump(18.5, 3.5) - 0.1 * bump(3, 3)
    comfort = 0.011 * np.maximum(14 - temperature, 0) + 0.028 * np.maximum(temperature - 21, 0)
    shape = (1 + daily) * np.where(WEEKDAY >= 5, 0.91, 1) + comfort
    return np.round(mean * shape / shape.mean())


def solar(latitude: float, cloud: Floats) -> Floats:
    tilt = np.radians(-23.44) * np.cos(2 * np.pi * (DAY + 10) / 365)
    north, turn = np.radians(latitude), np.radians(15 * (CLOCK - 11.5))
    height = np.sin(north) * np.sin(tilt) + np.cos(north) * np.cos(tilt) * np.cos(turn)
    clear = 1 - 0.75 / (1 + np.exp(-2 * cloud))
    return np.round(0.95 * np.maximum(height, 0) ** 0.6 * clear, 3)


def wind(mean_speed: float, gusts: Floats) -> Floats:
    """A wind farm's smoothed power curve, windier in winter and at night."""
    speed = mean_speed * (1 - 0.14 * SUMMER) * (1 + 0.08 * bump(1, 5)) * np.exp(0.36 * gusts - 0.06)
    return np.round(0.93 / (1 + np.exp(-(speed - 8.6) / 1.35)), 3)


def tables() -> dict[str, Columns]:
    random = np.random.RandomState(SEED)  # its stream is the same in every version of numpy
    front, warmth = weather(random, 30), weather(random, 60)

    def near_front() -> Floats:
        return 0.8 * front + 0.6 * weather(random, 10)

    def temperature(mean: float, swing: float) -> Floats:
        return mean + swing * SUMMER + 2.5 * warmth + 8 * (bump(15, 5.5) - 0.4)

    hour = {"hour": HOUR + 1}
    snowmelt = np.exp(-(((DAY - 125) / 50) ** 2))
    return {
        "demand": {
            **hour,
            "north": demand(1900, temperature(7, 12)),
            "coast": demand(5200, temperature(14, 9)),
            "south": demand(3100, temperature(19, 10)),
        },
        "availability": {
            **hour,
            "north_wind": wind(7.9, near_front()),
            "coast_offshore_wind": wind(9.0, near_front()),
            "coast_solar": solar(42, near_front() - 0.2),
            "south_solar": solar(34, near_front() - 1.3),
        },
        "inflow": {**hour, "north_hydro": np.round(0.27 + 0.4 * snowmelt + 0.02 * front, 3)},
        "fuel_price": {
            **hour,
            "gas": np.round(5.1 - 0.8 * SUMMER, 2),
            "coal": np.full(len(HOUR), 2.2),
            "uranium": np.full(len(HOUR), 0.7),
        },
        "harsh/availability": {
            **hour,
            "north_wind": wind(7.1, near_front()),
            "coast_offshore_wind": wind(8.1, near_front()),
        },
    }


if __name__ == "__main__":
    for name, columns in tables().items():
        write_file(Path(__file__).with_name("three-zones") / f"{name}.csv", csv_text(columns))
