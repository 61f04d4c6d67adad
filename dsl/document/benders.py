"""The section that states the derived master problem, budgets, subproblem and cuts."""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

from ..language import nodes as n
from ..language.analysis import keys_of
from ..language.formulation import PERIOD, Constraint, Variable, varies_in_time
from .blocks import Block, Cite, Equation, Heading, Paragraph, Span, Table, Text, joined
from .layout import Formula, atom, enclose, infix, related
from .maths import ZERO
from .notation import superscript, with_script
from .outline import Outline, cite, maths
from .shares import Parts, Shares, combine, own_period

MASTER, SUBPROBLEM, SPLIT = "Master", "Subproblem", "Split"


def side_of(constraint: Constraint, shares: Shares) -> str:
    read = shares.periods(n.Arithmetic("-", constraint.left, constraint.right))
    if not read:
        return MASTER
    return SUBPROBLEM if read == own_period(keys_of(constraint.binders)) else SPLIT


def _operates(variable: Variable) -> bool:
    return varies_in_time(variable.over)


def _total(terms: Iterable[n.Value | None]) -> n.Value:
    return reduce(lambda total, term: combine(total, "+", term), terms, None) or ZERO


class Decomposition:
    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self.typeset = outline.typeset
        self.shares = Shares(outline.year)
        self.rows: dict[str, list[Constraint]] = {MASTER: [], SUBPROBLEM: [], SPLIT: []}
        for constraint in filter(outline.shows, outline.year.constraints.values()):
            self.rows[side_of(constraint, self.shares)].append(constraint)
        self.period = self.shares.period
        self.each_period = (n.Binder(self.period.name, n.SetRef(PERIOD, PERIOD)),)

        introduce = outline.notation.introduce
        self.plan = introduce(" plan", r"\mathbf{Y}")
        self.budgets = introduce(" budgets", r"\mathbf{b}")
        self.estimate = introduce(" estimate", r"\theta", r"\Theta")
        self.cost = introduce(" cost", r"\Phi", r"\Psi")
        self.violation = introduce(" violation", r"\Psi", r"\Upsilon")
        self.plan_duals = introduce(" plan duals", r"\boldsymbol{\pi}")
        self.budget_duals = introduce(" budget duals", r"\boldsymbol{\lambda}")
        self.iteration = introduce(" iteration", "k", "i", r"\nu")

    def rows_and_budgets(self) -> Iterator[Block]:
        yield Heading("Benders decomposition")
        yield self._introduction()
        if self.outline.pathway:
            yield self._years()
        yield self._table()
        if self.rows[SPLIT]:
            yield Heading("Budgets", 2)
            for constraint in self.rows[SPLIT]:
                yield from self._budget(constraint)

    def section(self) -> Iterator[Block]:
        yield from self.rows_and_budgets()
        bodies = (cost.body for cost in self.outline.formulation.costs.values())
        costs = [self.shares.split(self.shares.primed(body)) for body in bodies]
        yield Heading("Subproblem", 2)
        yield self._subproblem([share for _, share in costs])
        yield Heading("Cuts", 2)
        yield from self._cuts()
        yield Heading("Master problem", 2)
        yield from self._master(costs)

    def _of_period(self, symbol: str, iteration: bool = False) -> str:
        symbol = self.typeset.indexed(symbol, [self.period])
        return with_script(symbol, "^", [self.iteration] if iteration else [])

    def _symbols(self, variables: Iterable[Variable]) -> list[Span]:
        return joined(maths(self.outline.notation.of(variable)) for variable in variables) or [
            "none"
        ]

    def _introduction(self) -> Paragraph:
        variables = self.outline.variables
        operating = [variable for variable in variables if _operates(variable)]
        text: list[Span] = [
            "A variable indexed by step or period belongs to that period's subproblem: ",
            *self._symbols(operating),
            ". The others form the plan ",
            maths(self.plan),
            ", which the master problem chooses: ",
            *self._symbols(variable for variable in variables if not _operates(variable)),
            ". A row of a step or a period that reads no other period is that subproblem's, and a "
            "row with no period's variable is the master's. Any other row is split: each period's "
            "share is held to a budget, and the master keeps the row on the budgets.",
        ]
        if integer := [one for one in operating if one.integer != n.Truth(False)]:
            text += [" The method does not apply while any of these is integer: "]
            text += [*self._symbols(integer), "."]
        return Paragraph(text)

    def _years(self) -> Paragraph:
        spanning = self.outline.year.pathway
        rows = list(filter(self.outline.shows, spanning.constraints.values())) if spanning else []
        text: list[Span] = [
            "What follows is stated for one year. Each period of each stage and future is a "
            "subproblem, and one master holds all the years, with their costs weighted as in ",
            Cite("objective"),
            ".",
        ]
        if rows:
            text += [" It also has the rows that span them, which are split in the same way if "]
            text += ["they read operation: ", *joined(map(cite, rows)), "."]
        return Paragraph(text)

    def _table(self) -> Table:
        rows: list[list[Text]] = []
        for family in self.outline.formulation.families.values():
            cells = [
                joined(cite(row) for row in side if row.family == family.name)
                for side in self.rows.values()
            ]
            if any(cells):
                rows.append([[family.title or family.name], *cells])
        columns = list(zip(["Family", *self.rows], (0.3, 0.27, 0.31, 0.12), strict=True))
        return Table("Where each constraint belongs", columns, rows)

    def _budget(self, row: Constraint) -> Iterator[Equation]:
        row = self.shares.primed(row)
        binders, where = row.binders, row.where
        left, left_share = self.shares.split(row.left)
        right, right_share = self.shares.split(row.right)
        name = f" budget {row.name}"
        self.outline.notation.introduce(name, with_script("b", "^", [superscript(row.name)]))
        budget = n.Ref(name, (*keys_of(binders), self.period), "variable")
        total = n.Aggregate("sum", self.each_period, None, budget)
        if left_share is None and right_share:
            in_period = self.typeset.relation(budget, row.sense, right_share)
            right = _total([total, right])
        else:
            share = combine(left_share, "-", right_share) or ZERO
            in_period = self.typeset.relation(share, row.sense, budget)
            left = _total([total, left])
        yield Equation(
            key=f"share:{row.name}",
            prose=["In its subproblem, a period's share of ", cite(row), " is held to its budget."],
            formula=in_period,
            quantifier=self.typeset.quantifier((*binders, *self.each_period), where),
        )
        yield Equation(
            key=f"budgets:{row.name}",
            prose=["In the master, the budgets stand for the shares."],
            formula=self.typeset.relation(left or ZERO, row.sense, right or ZERO),
            quantifier=self.typeset.quantifier(binders, where),
        )

    def _also(self, kind: str) -> list[Span]:
        cited = joined(Cite(f"{kind}:{row.name}") for row in self.rows[SPLIT])
        return [" and to ", *cited] if cited else []

    def _subproblem(self, shares: Sequence[n.Value | None]) -> Equation:
        fixed = [self.plan, self._of_period(self.budgets)] if self.rows[SPLIT] else [self.plan]
        value = atom(f"{self._of_period(self.cost)}({', '.join(fixed)})")
        budgets: Text = [" and its budgets ", maths(fixed[1])] if self.rows[SPLIT] else []
        return Equation(
            key="subproblem",
            prose=[
                "With the plan ",
                maths(self.plan),
                *budgets,
                " fixed, period ",
                maths(self.typeset.key(self.period)),
                " is a linear program of its own. It minimises its share of the cost, subject to "
                "its rows in the table",
                *self._also("share"),
                ".",
            ],
            formula=related(value, "=", enclose(r"\min \ ", self.typeset.value(_total(shares)))),
        )

    def _plane(self, height: str) -> Formula:
        """The tangent of a subproblem's value at the iteration's trial."""
        slopes = [(self.plan_duals, self.plan)]
        if self.rows[SPLIT]:
            slopes.append((self.budget_duals, self._of_period(self.budgets)))
        terms = [self._of_period(height, iteration=True)]
        for duals, vector in slopes:
            trial = with_script(vector, "^", [self.iteration])
            terms.append(rf"({self._of_period(duals, iteration=True)})^\top ({vector} - {trial})")
        return infix("+", map(atom, terms))

    def _cuts(self) -> Iterator[Equation]:
        duals = [self.plan_duals, self.budget_duals] if self.rows[SPLIT] else [self.plan_duals]
        yield Equation(
            key="cut",
            prose=[
                "In iteration ",
                maths(self.iteration),
                ", each subproblem is solved at a trial plan. Its cost ",
                maths(self._of_period(self.cost, iteration=True)),
                " and the duals ",
                *joined((maths(self._of_period(one, iteration=True)) for one in duals), " and "),
                " of what was fixed give a cut on the master's estimate ",
                maths(self._of_period(self.estimate)),
                " of that period's cost.",
            ],
            formula=infix(r"\geq", [atom(self._of_period(self.estimate)), self._plane(self.cost)]),
        )
        yield Equation(
            key="feasibility-cut",
            prose=[
                "Where the period is infeasible, the least violation ",
                maths(self._of_period(self.violation, iteration=True)),
                " of its rows, with the duals of that problem, cuts the trial off instead.",
            ],
            formula=infix(r"\geq", [atom("0"), self._plane(self.violation)]),
        )

    def _master(self, costs: Sequence[Parts]) -> Iterator[Block]:
        terms: list[n.Value | None] = []
        for cost, (rest, share) in zip(self.outline.formulation.costs.values(), costs, strict=True):
            name = f" cost {cost.name}"
            self.outline.notation.alias(name, cost)
            terms.append(rest if share else n.Ref(name, (), "variable") if rest != ZERO else None)
        estimate = n.Ref(" estimate", (self.period,), "variable")
        terms.append(n.Aggregate("sum", self.each_period, None, estimate))
        yield Equation(
            key="master",
            prose=[
                "The master minimises the cost of the plan and the estimates, subject to the cuts ",
                Cite("cut"),
                " and ",
                Cite("feasibility-cut"),
                " found so far, and to its rows in the table",
                *self._also("budgets"),
                ".",
            ],
            formula=enclose(r"\min \quad", self.typeset.value(_total(terms))),
        )
        yield Paragraph(
            [
                "The master's optimum is a lower bound on ",
                Cite("objective"),
                ", and the true cost of the best trial is an upper bound. The iterations end "
                "when the two are within the gap.",
            ]
        )
