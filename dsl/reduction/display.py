"""What a reduction chose, and how far off it is, on screen."""

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from .reduce import Reduction

ENERGY_TOLERANCE = 1e-6


def print_reduction(reduction: Reduction) -> None:
    choice = reduction.choice
    periods = Table("Period", box=box.SIMPLE_HEAD, pad_edge=False)
    periods.add_column("Stands for", justify="right")
    periods.add_column("Weight (h)", justify="right")
    periods.add_column("Kept for")
    counts, weights = np.bincount(choice.stand_in), choice.weights
    for block in choice.chosen:
        name, reason = choice.blocks.names[block], choice.extremes.get(int(block), "")
        periods.add_row(Text(name), str(counts[block]), f"{weights[block]:,.0f}", reason)

    errors = Table("Error in", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Energy", "Peak", "Duration curve", "Hour by hour"):
        errors.add_column(heading, justify="right")
    for one in reduction.accuracy:
        shares = (one.energy, one.peak, one.duration_curve, one.hourly)
        errors.add_row(one.parameter, *(f"{100 * share:z.1f} %" for share in shares))

    console = Console(highlight=False, markup=False)
    console.print(periods)
    if reduction.accuracy:
        console.print(errors)
    if short := [one.parameter for one in reduction.accuracy if one.energy > ENERGY_TOLERANCE]:
        console.print(
            f"These periods cannot hold the year's total of {', '.join(short)} within its range. "
            "Choose more of them."
        )
