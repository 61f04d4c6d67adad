"""Which parameters a declaration reads, and so which of them belong to the plan."""

from collections.abc import Iterator

from ...language import nodes as n
from ...language.analysis import trees
from ...language.formulation import Declaration, Formulation, varies_in_time


class Readers:
    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        self._named: dict[int, frozenset[str]] = {}

    def names(self, declaration: Declaration) -> frozenset[str]:
        """The parameters and variables that it rests on, through subsets and expressions."""
        if id(declaration) not in self._named:
            self._named[id(declaration)] = self._names_in(*trees(declaration))
        return self._named[id(declaration)]

    def parameters(self, declaration: Declaration) -> list[str]:
        """With those that say where the variables that it uses exist."""
        formulation, names = self.formulation, set(self.names(declaration))
        for name in names & formulation.variables.keys():
            names |= self.names(formulation.variables[name])
        return sorted(names & formulation.parameters.keys())

    def of_the_plan(self) -> frozenset[str]:
        """What no future may change: all that only the plan reads, and all that defines it."""
        formulation = self.formulation
        defining = self._read_by_the_pathway()
        plan: set[str] = set()
        operation: set[str] = set()
        for variable in formulation.variables.values():
            (defining if variable.is_planned else operation).update(self.names(variable))
        for constraint in formulation.constraints.values():
            names = self.names(constraint)
            if varies_in_time(constraint.over) or self._decisions(names) != {"plan"}:
                operation |= names
            else:
                (defining if constraint.sense == "==" else plan).update(names)
        for cost in formulation.costs.values():
            for names in self._terms(cost.body):
                if "operation" in self._decisions(names):
                    operation |= names
                elif self._decisions(names):
                    plan |= names
        for export in formulation.exports.values():
            names = self.names(export)
            if decisions := self._decisions(names):
                (operation if "operation" in decisions else plan).update(names)
        return frozenset(
            name
            for name in (defining | (plan - operation)) & formulation.parameters.keys()
            if not varies_in_time(formulation.parameters[name].over)
        )

    def of_the_first_stage(self) -> frozenset[str]:
        """What shipped families read once for all stages. A user's own must be alike in all."""
        names, pathway = self._read_by_the_pathway(), self.formulation.pathway
        if pathway is not None:
            readers = Readers(pathway)
            for declaration in (*pathway.variables.values(), *pathway.constraints.values()):
                family = self.formulation.families.get(declaration.family)
                if family and not family.shipped:
                    names -= readers.names(declaration)
        return frozenset(names)

    def _read_by_the_pathway(self) -> set[str]:
        """The year's parameters of which the pathway reads one value, whatever the year."""
        pathway, parameters = self.formulation.pathway, self.formulation.parameters
        names = pathway.parameters.keys() & parameters.keys() if pathway else set()
        return {name for name in names if not varies_in_time(parameters[name].over)}

    def _terms(self, node: n.Node) -> Iterator[frozenset[str]]:
        """The names in each part of a sum, split until the plan and operation stand apart."""
        names = self._names_in(node)
        if len(self._decisions(names)) < 2:
            yield names
        elif isinstance(node, n.Ref):
            expression = self.formulation.expressions[node.name]
            around = self._names_in(*node.keys, *expression.binders, expression.where)
            yield from (term | around for term in self._terms(expression.body))
        else:
            parts = {part: self._names_in(part) for part in n.children(node)}
            around = frozenset().union(*(one for one in parts.values() if not self._decisions(one)))
            for part, inside in parts.items():
                if self._decisions(inside):
                    yield from (term | around for term in self._terms(part))

    def _decisions(self, names: frozenset[str]) -> set[str]:
        variables = self.formulation.variables
        return {
            "plan" if variables[name].is_planned else "operation"
            for name in names & variables.keys()
        }

    def _names_in(self, *roots: n.Node | None) -> frozenset[str]:
        formulation = self.formulation
        names: set[str] = set()
        for node in n.walk(*roots):
            if isinstance(node, n.SetRef) and node.name in formulation.subsets:
                names |= self.names(formulation.subsets[node.name])
            elif isinstance(node, n.Ref) and node.kind == "expression":
                names |= self.names(formulation.expressions[node.name])
            elif isinstance(node, n.Ref | n.Lookup):
                names.add(node.name)
        return frozenset(names)
