"""A comparison on screen."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from .comparison import Comparison


def print_comparison(comparison: Comparison) -> None:
    table = Table("", "", box=box.SIMPLE_HEAD, pad_edge=False)
    for name in comparison.names:
        table.add_column(Text(name), justify="right")
    for position, (title, rows) in enumerate(comparison.blocks().items()):
        if position:
            table.add_row()
        table.add_row(Text(title, "bold"))
        for row in rows:
            texts = (f"  {row.title}", row.unit, *(cell.text for cell in row.cells))
            table.add_row(*map(Text, texts))
    # A line may run past a narrow screen, but no figure is cut short to fit.
    console = Console(highlight=False)
    console.width = console.measure(table, options=console.options.update_width(10_000)).maximum
    console.print(table)
    for caution in comparison.cautions():
        console.print(Text(caution), soft_wrap=True)
