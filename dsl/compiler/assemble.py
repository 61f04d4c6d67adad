"""From a formulation and the years' data to a model."""

from collections.abc import Sequence
from dataclasses import replace

from ..data.dataset import Dataset
from ..data.horizon import Horizon
from ..data.pathways.pathway import pathway_dataset
from ..language import nodes as n
from ..language.formulation import Constraint, Formulation
from .link import export_row, link
from .model import Model
from .program import Program
from .stack import stack
from .year import YearModel
from .years import compile_years


def build_model(formulation: Formulation, horizon: Horizon) -> Model:
    return join_years(formulation, horizon, build_years(formulation, horizon))


def assemble(formulation: Formulation, dataset: Dataset) -> Program:
    """One year as one matrix."""
    return stack(build_model(formulation, Horizon.of_one_year(dataset))).program


def build_years(formulation: Formulation, horizon: Horizon) -> list[YearModel]:
    exports = {
        export_row(name): Constraint(
            name=export_row(name),
            family=next(family.name for family in formulation.families.values() if family.on),
            place=export.place,
            binders=export.binders,
            where=export.where,
            left=export.body,
            sense="<=",
            right=n.Number(0.0),
        )
        for name, export in formulation.exports.items()
    }
    compiled = replace(formulation, constraints={**formulation.constraints, **exports})
    return compile_years(compiled, [year.dataset for year in horizon.years])


def join_years(formulation: Formulation, horizon: Horizon, years: Sequence[YearModel]) -> Model:
    pathway = None
    if formulation.pathway is not None:
        (pathway,) = compile_years(formulation.pathway, [pathway_dataset(formulation, horizon)])
    return link(formulation, horizon, years, pathway)
