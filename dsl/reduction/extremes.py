"""The periods that size a system, and that clustering would average away."""

from collections.abc import Mapping

import numpy as np

from ..data.dataset import Floats
from .blocks import Blocks
from .series import Series

DEMAND, AVAILABILITY = "demand", "availability"
WEATHER_SHARE = 0.5  # of the year's energy, supposed in working out net demand


def find_extremes(series: Mapping[str, Series], blocks: Blocks) -> dict[int, str]:
    """Why each extreme block is one. The most important comes first."""
    block_of_step = blocks.block_of_step
    demand, weather = _total_demand(series), _weather(series)
    found = []
    if demand is not None:
        found.append((block_of_step[demand.argmax()], "peak demand"))
    if demand is not None and weather is not None:
        net = demand - WEATHER_SHARE * abs(demand.mean()) * weather
        found.append((block_of_step[net.argmax()], "peak net demand"))
    if weather is not None:
        means = np.bincount(block_of_step, weather) / blocks.steps
        found.append((means.argmin(), "lowest availability"))
    reasons: dict[int, list[str]] = {}
    for block, reason in found:
        reasons.setdefault(int(block), []).append(reason)
    return {block: ", ".join(listed) for block, listed in reasons.items()}


def _total_demand(series: Mapping[str, Series]) -> Floats | None:
    if DEMAND not in series or not series[DEMAND].varying.size:
        return None
    return np.asarray(series[DEMAND].numbers.sum(axis=1))


def _weather(series: Mapping[str, Series]) -> Floats | None:
    """The availability of the resources for which it varies, as a multiple of its mean."""
    if AVAILABILITY not in series or not series[AVAILABILITY].varying.size:
        return None
    total = series[AVAILABILITY].numbers.sum(axis=1)
    return np.asarray(total / total.mean())
