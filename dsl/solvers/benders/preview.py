"""A few periods standing for all. Their plan proves nothing, but is a cheap place to start."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from ...compiler.program import PLANNING, Program, Span
from .split import Split

SAMPLED = 4
FEWEST = 10  # periods; with fewer, a preview saves nothing


def preview(program: Program, parts: Split) -> Program | None:
    """A smaller program with the same plan and the same rows in its master.

    There is none where a row ties particular periods together, as a seasonal store's do.
    """
    count = program.periods
    if count < FEWEST or any(len(b.budgets) != len(parts.blocks[0].budgets) for b in parts.blocks):
        return None
    budgets_read = np.diff(parts.master.matrix[:, len(parts.master_columns) :].indptr)
    if not np.isin(budgets_read, (0, count)).all():
        return None
    sampled = ((np.arange(SAMPLED) + 0.5) * count / SAMPLED).astype(np.int64)
    renumbered = np.full(count + 1, PLANNING)  # the last stands for PLANNING
    renumbered[sampled] = np.arange(SAMPLED)
    kept = np.isin(program.column_period, [PLANNING, *sampled])
    rows = np.sort(np.concatenate([parts.master_rows, *(parts.block_rows[at] for at in sampled)]))
    weights = np.where(program.column_period[kept] == PLANNING, 1.0, count / SAMPLED)
    matrix = csr_array(program.matrix[rows][:, kept])
    spanning = np.repeat(np.isin(rows, parts.master_rows), np.diff(matrix.indptr))
    matrix.data[spanning] *= weights[matrix.indices[spanning]]
    spans = {}
    for name, span in program.rows.items():
        start, stop = np.searchsorted(rows, (span.start, span.stop))
        spans[name] = Span(int(start), span.positions[rows[start:stop] - span.start], span.hint)
    return replace(
        program,
        matrix=matrix,
        row_lower=program.row_lower[rows],
        row_upper=program.row_upper[rows],
        lower=program.lower[kept],
        upper=program.upper[kept],
        integer=np.zeros(len(weights), dtype=bool),
        cost=program.cost[kept] * weights,
        rows=spans,
        columns={},
        row_period=renumbered[program.row_period[rows]],
        column_period=renumbered[program.column_period[kept]],
        periods=SAMPLED,
    )
