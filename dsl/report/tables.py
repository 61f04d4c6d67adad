"""Tables from columns of texts and numbers."""

from collections.abc import Mapping, Sequence

from ..data.dataset import Floats
from .parts import Cell, Column, Table
from .scales import Scale

LARGEST = 1e6  # a column has room for six digits, and small plants need them
Numbers = Mapping[str, tuple[Floats | None, str]]  # by heading: the values, if any, and their unit


def table(
    name: str, title: str, texts: Mapping[str, Sequence[str]], numbers: Numbers, pooled: bool = True
) -> Table:
    """If `pooled`, columns of the same unit share one multiple of it, and its decimals."""
    given = {key: (values, unit) for key, (values, unit) in numbers.items() if values is not None}
    columns = [Column(heading, is_text=True) for heading in texts]
    cells = [[Cell(text) for text in column] for column in texts.values()]
    for heading, (values, unit) in given.items():
        alike = [other for other, its in given.values() if its == unit]
        scale = Scale.fitting(alike if pooled else values, unit, LARGEST)
        columns.append(Column(heading, scale.unit))
        cells.append([scale.cell(value) for value in values.tolist()])
    return Table(name, title, columns, list(zip(*cells, strict=True)))
