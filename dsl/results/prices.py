"""The tables that follow from the duals: prices, shadow prices and profits."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..compiler.program import Program
from ..data.dataset import Floats, Ints
from ..data.evaluate import Evaluator
from ..language.formulation import Formulation
from .frames import spread, tidy
from .summary import TableInfo
from .tables import MONEY, RESOURCE, Table, instance_table

_NOBODY = -1


def price_tables(evaluator: Evaluator, program: Program, duals: Floats) -> Iterator[Table]:
    """For a limit, both kinds of price are what the cost falls by as the limit is eased.

    An equation's shadow price is likewise the fall in cost as its right side rises, whereas its
    `price` is the rise: that of meeting more demand.
    """
    for name, span in program.rows.items():
        constraint = replace(evaluator.formulation.constraints[name], unit="")
        rise = spread(duals[span.where], span.positions, evaluator.shape(constraint.binders))
        shadow = rise if constraint.sense == ">=" else -rise
        if price := constraint.price:
            prices = rise if constraint.sense == "==" else shadow
            if price.per is not None:
                per = evaluator.value(price.per, constraint.binders)
                prices = prices / np.where(per == 0, np.nan, per)
            yield instance_table(evaluator, "price", constraint, prices)
        if len(span.positions):
            yield instance_table(evaluator, "shadow_price", constraint, shadow)


def profit_table(evaluator: Evaluator, program: Program, values: Floats, duals: Floats) -> Table:
    """Pays each resource, at the duals, for its terms in the rows that it shares with others.

    By LP duality, what is left after its costs is the rent on its own limits, such as the
    capacity that it already had. A new plant that meets no such limit breaks even.
    """
    resources = evaluator.dataset.members[RESOURCE]
    owners = _owners(evaluator.formulation, program)

    def by_resource(amounts: Floats) -> Floats:
        return np.asarray(np.bincount(owners + 1, amounts, len(resources) + 1)[1:], dtype=float)

    earned = {}
    for name, span in program.rows.items():
        rows, over = program.matrix[span.where], evaluator.formulation.constraints[name].over
        lengths, term_owners = np.diff(rows.indptr), owners[rows.indices]
        row_of_term = np.repeat(np.arange(len(lengths)), lengths)
        shared = np.ones(len(lengths), dtype=bool)
        if RESOURCE in over:
            foreign = term_owners != span.positions[row_of_term, over.index(RESOURCE)]
            shared = np.bincount(row_of_term[foreign], minlength=len(lengths)) > 0
        if (term_owners[shared[row_of_term]] != _NOBODY).any():
            earned[f"from_{name}"] = by_resource(values * (rows.T @ (duals[span.where] * shared)))
    revenue = sum(earned.values(), np.zeros(len(resources)))
    cost = by_resource(program.cost * values)
    columns = {"revenue": revenue, "cost": cost, "profit": revenue - cost, **earned}
    index = pd.Index(resources, name=RESOURCE, dtype="str")
    table = pd.DataFrame({name: tidy(column.round(2)) for name, column in columns.items()}, index)
    return table, TableInfo("profits", "", MONEY, (RESOURCE,))


def _owners(formulation: Formulation, program: Program) -> Ints:
    """The resource of each column."""
    owners = np.full(len(program.cost), _NOBODY)
    for name, span in program.columns.items():
        if RESOURCE in (over := formulation.variables[name].over):
            owners[span.where] = span.positions[:, over.index(RESOURCE)]
    return owners
