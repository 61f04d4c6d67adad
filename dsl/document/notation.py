"""The symbol of every name: the spec's own, or one made from the name."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ..errors import Fault
from ..language import nodes as n
from ..language.analysis import trees
from ..language.formulation import (
    BaseSet,
    Cost,
    Declaration,
    Expression,
    Formulation,
    Parameter,
    Subset,
    Variable,
)
from .escape import GREEK, maths_text
from .layout import TOKEN

_LONGEST_NAME = 20  # a longer one is cut to its initials
_LETTER_FOR_UNIT = {"MW": "P", "MWh": "E", "h": r"\tau"}
_KINDS = {"parameter": Parameter, "variable": Variable, "expression": Expression}
_BUILT_IN = {
    "period_of": "w",
    "first_hour": r"t^{\mathrm{first}}",
    "last_hour": r"t^{\mathrm{last}}",
}


def index_symbol(name: str) -> str:
    if name.endswith("'"):
        return index_symbol(name[:-1]) + "'"
    if re.fullmatch(r"[A-Za-z]", name):
        return name
    if re.fullmatch(r"[A-Za-z]\d+", name):
        return f"{name[0]}_{{{name[1:]}}}"
    if name in GREEK.split():
        return f"\\{name}"
    return rf"\mathit{{{name}}}" if name.isascii() and name.isalnum() else maths_text(name)


def superscript(name: str) -> str:
    words = [word for word in name.split("_") if word]
    if len(name) > _LONGEST_NAME:
        words = [words[0][:8], "".join(word[0] for word in words[1:9])]
    text = r"\,".join(filter(None, words))
    return rf"\mathrm{{{text}}}" if text.isascii() else maths_text(" ".join(words))


def _split_script(symbol: str, mark: str) -> tuple[str, str]:
    """The symbol without its outermost subscript or superscript, and that script."""
    tokens = TOKEN.findall(symbol)
    depth, start = 0, None
    for position, token in enumerate(tokens):
        depth += (token == "{") - (token == "}")
        if depth:
            continue
        if start is None:
            start = position if token == mark else None
        elif token != " " and not re.match(r"\\(math|text|bold)", token):
            script = "".join(tokens[start + 1 : position + 1]).strip()
            rest = "".join(tokens[:start] + tokens[position + 1 :])
            return rest, script[1:-1] if script.startswith("{") else script
    return symbol, ""


def with_script(symbol: str, mark: str, scripts: Sequence[str]) -> str:
    """The symbol with subscripts (`_`) or superscripts (`^`), after any that it has."""
    if not scripts:
        return symbol
    rest, own = _split_script(symbol, mark)
    return f"{rest}{mark}{{{','.join(filter(None, [own, *scripts]))}}}"


def _look(symbol: str) -> tuple[str, ...]:
    """What is left of a symbol when spellings that print alike are made the same."""
    symbol = symbol.replace(r"\overline", r"\bar").replace(r"\text", r"\mathrm")
    symbol, below = _split_script(symbol, "_")
    return tuple(
        re.sub(r"[{}\s]|\\[,;!]", "", part) for part in (*_split_script(symbol, "^"), below)
    )


class Notation:
    """No two of the declarations print alike. `clashes` tells where the specs made them so."""

    def __init__(self, formulation: Formulation, declarations: Iterable[Declaration]) -> None:
        self.formulation = formulation
        self.clashes: list[Fault] = []
        self._symbols: dict[tuple[type, str], str] = {}
        self._owners: dict[tuple[str, ...], str] = {}
        self._indices = {_look(index_symbol(base.index)) for base in formulation.base_sets.values()}
        order = list(formulation.families)
        declarations = [one for one in declarations if not getattr(one, "cost", "")]
        chosen = sorted(
            declarations, key=lambda d: order.index(d.family) if d.family in order else 0
        )
        taken_by = [(declaration, self._claim(declaration)) for declaration in chosen]
        # Base sets come first, since their subsets' symbols are made from theirs.
        for declaration, owner in sorted(
            taken_by, key=lambda pair: not isinstance(pair[0], BaseSet)
        ):
            if owner or not declaration.symbol:
                self._symbols[type(declaration), declaration.name] = self._unused(
                    [self._invent(declaration)], f"'{declaration.name}'"
                )
            if owner:
                message = (
                    f"the symbol {declaration.symbol} of '{declaration.name}' is also that of "
                    f"{owner}. The document uses {self.of(declaration)}; give it another 'symbol'."
                )
                self.clashes.append(Fault(message, declaration.place))
        for name, expression in formulation.expressions.items():
            if expression.cost:
                self._symbols[Expression, name] = self._symbols[Cost, expression.cost]
        self.clashes += dict.fromkeys(self._index_clashes())

    def _index_clashes(self) -> Iterator[Fault]:
        """An index that prints as a symbol does, where one equation holds both."""
        formulation = self.formulation
        for equations in (formulation.expressions, formulation.constraints, formulation.costs):
            for one in equations.values():
                nodes = list(n.walk(*trees(one)))
                indices = [node.index for node in nodes if isinstance(node, n.Binder)]
                by_look = {_look(index_symbol(index)): index for index in indices}
                for ref in nodes:
                    if isinstance(ref, n.Ref):
                        symbol = self._symbols.get((_KINDS[ref.kind], ref.name), "")
                        if index := by_look.get(_look(symbol)):
                            message = (
                                f"'{one.name}' has the index {index}, which is also the symbol of "
                                f"'{ref.name}'. Give the index another letter."
                            )
                            yield Fault(message, one.place)

    def of(self, declaration: Declaration) -> str:
        return self._symbols[type(declaration), declaration.name]

    def of_set(self, name: str) -> str:
        return self._symbols.get((Subset, name)) or self._symbols[BaseSet, name]

    def of_value(self, name: str, kind: str) -> str:
        return self._symbols[_KINDS[kind], name]

    def introduce(self, name: str, *candidates: str) -> str:
        """A symbol for something that the specs do not declare, to be used as a variable."""
        free = [symbol for symbol in candidates if _look(symbol) not in self._indices]
        self._symbols[Variable, name] = self._unused(free or candidates, name)
        return self._symbols[Variable, name]

    def alias(self, name: str, declaration: Declaration) -> None:
        """Let a variable's name stand for another declaration."""
        self._symbols[Variable, name] = self.of(declaration)

    def _unused(self, candidates: Sequence[str], owner: str) -> str:
        """Take the first of the symbols that is free, or else a numbered form of the first."""
        numbered = (
            with_script(candidates[0], "^", [str(number)])
            for number in range(2, len(self._owners) + 3)
        )
        symbol = next(
            symbol
            for symbols in (candidates, numbered)
            for symbol in symbols
            if _look(symbol) not in self._owners
        )
        self._owners[_look(symbol)] = owner
        return symbol

    def _claim(self, declaration: Declaration) -> str:
        """Give a declaration the symbol that it asks for, or say who has it."""
        if not declaration.symbol:
            return ""
        look = _look(declaration.symbol)
        owner = self._owners.get(look, "")
        if not owner:
            self._owners[look] = f"'{declaration.name}'"
            self._symbols[type(declaration), declaration.name] = declaration.symbol
        return owner

    def _invent(self, declaration: Declaration) -> str:
        name = declaration.name
        match declaration:
            case BaseSet(index=index):
                letter = index[0].upper() if index[0].isascii() and index[0].isalpha() else "S"
                letter = rf"\mathcal{{{letter}}}"
                if _look(letter) not in self._owners:
                    return letter
            case Subset():
                letter = self.of_set(declaration.over[0])
            case Parameter(type="map", to=to):
                letter = index_symbol(self.formulation.base_sets[to].index)
                if name in _BUILT_IN or name == to:
                    return _BUILT_IN.get(name, letter)
                name = name.removesuffix(f"_{to}")
            case Parameter(type="flag"):
                letter = r"\chi"
            case Variable():
                letter = "x"
            case Expression(is_set=True):
                letter = r"\mathcal{P}"
            case Expression(has_variables=True):
                letter = "X"
            case Cost():
                letter = "C"
            case _ if declaration.unit.startswith((self.formulation.currency, "$")):
                letter = "c"
            case _:
                letter = _LETTER_FOR_UNIT.get(declaration.unit, "a")
        return with_script(letter, "^", [superscript(name)])
