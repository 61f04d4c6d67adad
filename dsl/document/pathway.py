"""What the document says of stages and futures: how a year is repeated, and the objective."""

from collections.abc import Iterator

from ..data.horizon import Horizon
from ..language import nodes as n
from ..language.formulation import Formulation, declarations_of
from ..language.reading.catalog import HORIZON
from .blocks import Block, Equation, Maths, Paragraph, Span, Table, Text, joined
from .layout import Formula, atom, enclose, related
from .maths import ONE, ZERO, Typesetter, number


class Pathway:
    """With no horizon, it states the objective for any."""

    def __init__(self, whole: Formulation, typeset: Typesetter, horizon: Horizon | None) -> None:
        self.whole = whole
        self.typeset = typeset
        self.horizon = horizon
        # A built-in name has underscores added where a user's spec has taken it.
        self._names = {
            item.name.rstrip("_"): item.name
            for item in declarations_of(whole)
            if item.family == HORIZON
        }
        self.stage = n.Index("s", self._names["stage"])
        self.future = n.Index("f", self._names["future"])

    def conventions(self) -> Paragraph:
        notation, small = self.typeset.notation, self.typeset.small
        notation.introduce(" value", "X", "Z")
        value = n.Ref(" value", (), "variable")
        yearly = [one for one in self.whole.variables.values() if one.operation]
        text: list[Span] = [
            "An equation with no stage or future is that of one year, and holds in each stage of "
            "each future, with that year's data. Of such a year's values, ",
            Maths(small.value(n.At((self.stage,), value))),
            " is that in a stage, and ",
            Maths(small.value(n.At((self.stage, self.future), value))),
            " that in a stage and a future. A variable over steps or periods is decided in each "
            "future",
        ]
        if yearly:
            text += [", and so is ", *joined(Maths(atom(notation.of(one))) for one in yearly)]
        return Paragraph([*text, ". Any other is the same in all futures."])

    def objective(self, yearly_cost: Formula) -> Iterator[Block]:
        introduce, typeset = self.typeset.notation.introduce, self.typeset
        symbol = introduce(" year's cost", "C", r"C^{\mathrm{year}}")
        introduce(" future's cost", "T", r"C^{\mathrm{total}}")
        in_year = n.At((self.stage, self.future), n.Ref(" year's cost", (), "variable"))
        total = n.Ref(" future's cost", (self.future,), "variable")
        yield Equation(
            key="year's cost",
            prose=["The cost of one year."],
            formula=related(atom(symbol), "=", yearly_cost),
        )
        yield Equation(
            key="future's cost",
            prose=["The discounted cost of all stages in a future."],
            formula=typeset.relation(total, "==", self._weighted(self.stage, "worth", in_year)),
            quantifier=typeset.quantifier([_over(self.future)], None),
        )
        prose, value = self._with_risk(total)
        formula = enclose(r"\min \quad", typeset.value(value))
        yield Equation(key="objective", prose=prose, formula=formula)
        yield from self._tables()

    def _with_risk(self, total: n.Value) -> tuple[Text, n.Value]:
        horizon, mean = self.horizon, self._weighted(self.future, "probability", total)
        if horizon and not horizon.risk_weight:
            return [
                "Its mean over the futures is minimised, subject to the constraints below."
            ], mean
        letters = {" risk": r"\lambda", " level": r"\alpha", " threshold": r"\zeta"}
        introduce = self.typeset.notation.introduce
        symbols = [introduce(name, x, rf"{x}^{{\mathrm{{risk}}}}") for name, x in letters.items()]
        weight, level, threshold = (n.Ref(name, (), "variable") for name in letters)
        if horizon:
            symbols[0] += f" = {number(horizon.risk_weight)}"
            symbols[1] += f" = {number(horizon.risk_level)}"
        excess = n.Call("max", (n.Arithmetic("-", total, threshold), ZERO))
        scale = n.Arithmetic("/", ONE, n.Arithmetic("-", ONE, level))
        beyond = n.Arithmetic("*", scale, self._weighted(self.future, "probability", excess))
        prose: Text = [
            "Its mean over the futures is minimised together with its conditional value at risk, "
            "which is its mean over the dearest futures. The risk has the weight ",
            Maths(atom(symbols[0])),
            " and the level ",
            Maths(atom(symbols[1])),
            ", and the threshold ",
            Maths(atom(symbols[2])),
            " is a free variable.",
        ]
        usual = n.Arithmetic("*", n.Arithmetic("-", ONE, weight), mean)
        risk = n.Arithmetic("*", weight, n.Arithmetic("+", threshold, beyond))
        return prose, n.Arithmetic("+", usual, risk)

    def _weighted(self, index: n.Index, weight: str, value: n.Value) -> n.Value:
        factor = n.Ref(self._names[weight], (index,), "parameter")
        return n.Aggregate("sum", (_over(index),), None, n.Arithmetic("*", factor, value))

    def _tables(self) -> Iterator[Table]:
        if self.horizon and self.horizon.has_stages:
            rows = [[[x.name], [str(x.years)], [f"{x.worth:.7g}"]] for x in self.horizon.stages]
            yield Table("Stages", [("First year", 0.2), ("Years", 0.2), ("Worth", 0.2)], rows)
        if self.horizon and self.horizon.has_futures:
            rows = [[[x.name], [f"{x.probability:.7g}"]] for x in self.horizon.futures]
            yield Table("Futures", [("Future", 0.4), ("Probability", 0.2)], rows)


def _over(index: n.Index) -> n.Binder:
    return n.Binder(index.name, n.SetRef(index.base, index.base))
