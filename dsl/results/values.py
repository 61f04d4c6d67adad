"""The values of a stored run's variables, read from its tables."""

from ..data.dataset import Floats
from ..data.evaluate import Evaluator
from ..errors import InputError
from ..language.formulation import Variable
from .frames import Members, to_array
from .result import Result, inputs_of, table_name


def require_plan(result: Result) -> None:
    if result.objective is None:
        raise InputError(f"These results hold no plan: the run's status is {result.status}.")


def stored_values(result: Result, variable: Variable, members: Members) -> Floats | None:
    """A variable's values for these members, or None if the run has no such variable."""
    name = table_name(result, "variable", variable.name)
    if name is None:
        return None
    info = result.contents[name]
    if len(info.index) + info.wide != len(variable.over):
        return None
    return to_array(name, result.tables[name], info, variable.over, members)


def evaluator_of(result: Result) -> Evaluator:
    """An evaluator of the specs that were solved, at the values in the tables."""
    require_plan(result)
    inputs = inputs_of(result)
    variables = {}
    for name, variable in inputs.formulation.variables.items():
        values = stored_values(result, variable, inputs.dataset.members)
        if values is None:
            raise InputError(f"The results list no table for the variable '{name}'. Solve again.")
        variables[name] = values
    return Evaluator(inputs.formulation, inputs.dataset, variables)
