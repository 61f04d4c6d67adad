"""What a reduction chose, and how far off it is, on screen."""

from collections.abc import Mapping, Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from .choose import Accuracy, Choice
from .reduce import Reduction

ENERGY_TOLERANCE = 1e-6


def print_reduction(reduction: Reduction) -> None:
    folders = {path: one for path, one in reduction.folders.items() if one.choice}
    console = Console(highlight=False, markup=False)
    if len(folders) == 1:
        console.print(*(_periods(one.choice) for one in folders.values() if one.choice))
    accuracies = {path: one.accuracy for path, one in folders.items() if one.accuracy}
    if accuracies:
        console.print(_errors(accuracies))
    short = dict.fromkeys(
        one.parameter
        for found in accuracies.values()
        for one in found
        if one.energy > ENERGY_TOLERANCE
    )
    if short:
        console.print(
            f"These periods cannot hold the year's total of {', '.join(short)} with values that "
            "it takes. Choose more of them."
        )


def _periods(choice: Choice) -> Table:
    periods = Table("Period", box=box.SIMPLE_HEAD, pad_edge=False)
    periods.add_column("Stands for", justify="right")
    periods.add_column("Weight (h)", justify="right")
    periods.add_column("Kept for")
    counts, weights = np.bincount(choice.stand_in), choice.weights
    for block in choice.chosen:
        name, reason = choice.blocks.names[block], choice.extremes.get(int(block), "")
        periods.add_row(Text(name), str(counts[block]), f"{weights[block]:,.0f}", reason)
    return periods


def _errors(accuracies: Mapping[str, Sequence[Accuracy]]) -> Table:
    errors = Table("Error in", box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in ("Energy", "Peak", "Duration curve", "Hour by hour"):
        errors.add_column(heading, justify="right")
    for path, found in accuracies.items():
        for one in found:
            shares = (one.energy, one.peak, one.duration_curve, one.hourly)
            name = Text(f"{path}/{one.parameter}" if path else one.parameter)
            errors.add_row(name, *(f"{100 * share:z.1f} %" for share in shares))
    return errors
