"""Turn Python's tree into typed nodes. Only the forms listed here exist in the language.

What is at fault becomes a node that fits anywhere, so that it neither hides nor causes others.
"""

import ast
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypeVar

from ..errors import Place
from . import nodes as n
from .analysis import all_of, substitute
from .formulation import FUTURE, HOUR, PERIOD, STAGE
from .keys import KeyResolver, Scope, fits, type_of
from .names import UNKNOWN, binders_in, faulty_condition, faulty_value, is_faulty
from .prune import NOTHING
from .refusals import FUNCTIONS, not_a_condition, not_a_value, unknown_function, usage
from .schema import check_identifier
from .syntax import Source

LARGEST = 1e19  # solvers read 1e20 as infinite
MAX_INDICES = 8  # bound at one time

Tree = TypeVar("Tree", n.Value, n.Condition)
_ARITHMETIC: dict[type, Any] = {
    ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**",
}  # fmt: skip
_SET_OPERATORS: dict[type, Any] = {ast.BitOr: "|", ast.Sub: "-", ast.BitAnd: "&"}
_COMPARISONS: dict[type, Any] = {
    ast.Lt: "<", ast.LtE: "<=", ast.Eq: "==", ast.NotEq: "!=", ast.GtE: ">=", ast.Gt: ">",
}  # fmt: skip


class Resolver(KeyResolver):
    """Resolves the parts of one expression's text."""

    # Indices and sets

    def declared_binders(self, tree: ast.expr) -> tuple[n.Binder, ...] | None:
        """The `for` of an entry, or None if its form is at fault."""
        scope: dict[str, str] = {}
        binders = []
        for index, domain in binders_in(tree):
            if domain is None:
                mend = "Write `g in resource, t in hour`, and put a condition under `where`."
                self._fault(f"this is not an index and its set. {mend}", index)
                return None
            binders.append(self._binder(index, domain, scope))
            if any(isinstance(part, n.HoursIn | n.Window) for part in n.walk(binders[-1])):
                mend = "Write `t in hour`, and period_of[t] for its period."
                self._fault(f"only a sum can range over a part of the hours. {mend}", domain)
        return tuple(binders)

    def _binder(self, index: ast.expr, tree: ast.expr, scope: dict[str, str]) -> n.Binder:
        """Adds the index to the scope."""
        domain = self.domain(tree, scope)
        if not isinstance(index, ast.Name):
            self._fault("give each index its own `for`: `for g in resource for t in hour`.", index)
            scope |= {part.id: UNKNOWN for part in ast.walk(index) if isinstance(part, ast.Name)}
            return n.Binder(UNKNOWN, domain)
        name, base = index.id, domain.base
        if name in scope:
            self._fault(f"the index '{name}' is already in use here. Choose another letter.", index)
            base = base if scope[name] == base else UNKNOWN
        elif len(scope) == MAX_INDICES:
            self._fault(
                f"more than {MAX_INDICES} indices are in use here, which is the limit.", index
            )
        try:
            check_identifier(name)
        except ValueError as error:
            self._fault(f"'{name}' {error}", index)
        scope[name] = base
        return n.Binder(name, domain, place=self.source.place(index))

    def domain(self, tree: ast.expr, scope: Scope) -> n.Domain:
        place = self.source.place(tree)
        match tree:
            case ast.Name():
                if entry := self._find(tree, as_set=True):
                    return n.SetRef(entry.name, self.names.base(entry), place=place)
            case ast.BinOp(left, operator, right) if type(operator) in _SET_OPERATORS:
                first, second = self.domain(left, scope), self.domain(right, scope)
                if fits(first.base, second.base):
                    sign = _SET_OPERATORS[type(operator)]
                    return n.SetOperation(sign, first, second, first.base, place=place)
                message = f"a set of '{first.base}' cannot be combined with one of '{second.base}'."
                self._fault(message, tree)
            case ast.Call(ast.Name("hours_in"), [period], []):
                return n.HoursIn(self._key_of(PERIOD, period, scope), place=place)
            case ast.Call(ast.Name("trailing" | "following" as name), [anchor, length], []):
                direction: Any = name
                key = self._key_of(HOUR, anchor, scope)
                return n.Window(direction, key, self.value(length, scope), place=place)
            case ast.Call(ast.Name("hours_in" | "trailing" | "following" as name)):
                self._fault(usage(name), tree)
            case _:
                self._fault(
                    "a set is needed here: a name, sets joined by `|`, `&` or `-`, hours_in(w), "
                    "trailing(t, n) or following(t, n).",
                    tree,
                )
        return n.SetRef(UNKNOWN, UNKNOWN, place=place)

    # Values

    def value(self, tree: ast.expr, scope: Scope) -> n.Value:
        place = self.source.place(tree)
        match tree:
            case ast.Constant(int() | float() as number):
                if number <= LARGEST:
                    return n.Number(float(number), place=place)
                self._fault(f"this number is above {LARGEST:g}, which is the limit.", tree)
            case ast.Name("true" | "false" as word):
                return n.Number(float(word == "true"), place=place)
            case ast.Name(name) if name in scope:
                message = f"'{name}' is an index, not a number. Use it in brackets after a name."
                self._fault(message, tree)
            case ast.Name(name) if self._is_argument(name):
                return self._argument(name, Resolver.value, tree) or NOTHING
            case (ast.Name() as head) | ast.Subscript(ast.Name() as head):
                return self._reference(head, tree, scope)
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.value(operand, scope)
            case ast.UnaryOp(ast.USub(), operand):
                return n.Negate(self.value(operand, scope), place=place)
            case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
                operands = self.value(left, scope), self.value(right, scope)
                if self.entry.use and isinstance(operator, ast.Mult) and operands[0] == n.Number(1):
                    return operands[1]
                return n.Arithmetic(_ARITHMETIC[type(operator)], *operands, place=place)
            case ast.IfExp(test, body, orelse):
                then, condition = self.value(body, scope), self.condition(test, scope)
                return n.Choice(condition, then, self.value(orelse, scope), place=place)
            case ast.Call(ast.Name(name)):
                return self._call(name, tree, scope)
            case ast.BinOp(left, _, right):
                self._fault(not_a_value(tree), self.source.between(left, right))
            case _:
                self._fault(not_a_value(tree), tree)
        return faulty_value(place)

    def _reference(self, head: ast.Name, tree: ast.expr, scope: Scope) -> n.Value:
        place = self.source.place(tree)
        entry = self._find(head)
        keys = self._keys(entry, tree, scope)
        if entry and type_of(entry) in ("map", "text"):
            mend = "Use it as an index, or compare it with `==`."
            self._fault(f"'{head.id}' is a {type_of(entry)}, not a number. {mend}", tree)
        elif entry:
            kind: Any = entry.kind
            return n.Ref(entry.name, keys, kind, place=place)
        return faulty_value(place)

    def _call(self, name: str, tree: ast.Call, scope: Scope) -> n.Value:
        place = self.source.place(tree)
        function: Any = name
        match name, tree.args if not tree.keywords else None:
            case "sum" | "min" | "max", [ast.GeneratorExp() | ast.ListComp() as loop]:
                return self._aggregate(function, loop, scope, place)
            case ("min" | "max", [_, _, *_]) | ("abs" | "floor" | "ceil", [_]):
                arguments = tuple(self.value(argument, scope) for argument in tree.args)
                return n.Call(function, arguments, place=place)
            case "at", [_, _] | [_, _, _]:
                year = self._year(tree.args[:-1], scope)
                return n.At(year, self.value(tree.args[-1], scope), place=place)
            case "cost_per" | "unit_of", [part]:
                read = self.value(part, scope)
                if is_faulty(read):
                    return read
                if name == "unit_of":
                    return self._unit_of(read)
                if isinstance(read, n.Ref) and read.kind == "variable":
                    return n.CostPer(read, place=place)
                self._fault(usage(name), read.place)
                return faulty_value(place)
            case "quantity", [amount, ast.Constant(str() as unit)]:
                match self.value(amount, scope):
                    case n.Number(number, ""):
                        return n.Number(number, unit, place=place)
                    case n.Negate(n.Number(number, "")):
                        return n.Negate(n.Number(number, unit, place=place), place=place)
        if name in FUNCTIONS:
            self._fault(usage(name), tree)
        else:
            is_declared = bool(self.names.entries.named(name))
            self._fault(unknown_function(name, is_declared), tree.func)
        return faulty_value(place)

    def _unit_of(self, read: n.Value) -> n.Value:
        found = self.names.entries.named(read.name, (read.kind,)) if isinstance(read, n.Ref) else []
        unit = getattr(found[0].spec, "unit", None) if found else None
        if unit is None:
            self._fault("this must be one name that states its `unit`.", read.place)
            return faulty_value(read.place)
        return n.Number(1, unit.strip(), place=read.place)

    def _year(self, parts: Sequence[ast.expr], scope: Scope) -> tuple[n.Key, ...]:
        bases = map(self.names.entries.shipped_name, (STAGE, FUTURE))
        return tuple(self._key_of(base, x, scope) for base, x in zip(bases, parts, strict=False))

    def _aggregate(
        self,
        function: Literal["sum", "min", "max"],
        tree: ast.GeneratorExp | ast.ListComp,
        outer: Scope,
        place: Place,
    ) -> n.Aggregate:
        scope, binders, tests = dict(outer), [], []
        for loop in tree.generators:
            binders.append(self._binder(loop.target, loop.iter, scope))
            tests += [self.condition(test, scope) for test in loop.ifs]
        body = self.value(tree.elt, scope)
        return n.Aggregate(function, tuple(binders), all_of(*tests), body, place=place)

    # The arguments of a pattern

    def _argument(
        self, name: str, read: Callable[["Resolver", ast.expr, Scope], Tree], at: ast.expr
    ) -> Tree | None:
        """What the use gives, in the pattern's indices, or else the default. None if left out."""
        use, scope = self.entry.use, {b.index: b.domain.base for b in self.members}
        assert use is not None
        if name in use.given:
            source = Source(use.given[name], use.entry.document, (*use.entry.path, name))
            tree = read(Resolver(self.names, use.entry, source), source.parse(), scope)
            renamed: Tree = substitute(tree, self._member_keys())
            return renamed
        if (text := use.defaults[name]) is None:
            return None
        if self.source.path[-3::2] == ("takes", "default"):
            self._fault(f"a default can read only arguments that are needed, not '{name}'.", at)
            return None
        source = Source(text, use.author.document, (*use.path, "takes", name, "default"))
        return read(Resolver(self.names, self.entry, source, self.members), source.parse(), {})

    def _is_given(self, argument: n.Value | None) -> n.Condition:
        """An argument is given unless it is left out, or is a name that is blank."""
        if isinstance(argument, n.Ref) and argument.kind != "variable":
            return n.Given(argument, place=argument.place)
        return n.Truth(argument is not None)

    # Conditions

    def condition(self, tree: ast.expr, scope: Scope) -> n.Condition:
        place = self.source.place(tree)
        match tree:
            case ast.Constant(bool() as truth):
                return n.Truth(truth, place=place)
            case ast.Name("true" | "false" as word):
                return n.Truth(word == "true", place=place)
            case ast.UnaryOp(ast.Not(), operand):
                return n.Not(self.condition(operand, scope), place=place)
            case ast.BoolOp(operator, parts):
                operands = tuple(self.condition(part, scope) for part in parts)
                return n.Logic(
                    "or" if isinstance(operator, ast.Or) else "and", operands, place=place
                )
            case ast.Compare(first, operators, others):
                links = zip([first, *others], operators, others, strict=False)
                tests = tuple(self._comparison(*link, scope, place) for link in links)
                return n.Logic("and", tests, place=place) if len(tests) > 1 else tests[0]
            case ast.Name(name) if self._is_argument(name):
                return self._argument(name, Resolver.condition, tree) or n.Truth(False)
            case ast.Call(ast.Name("at"), [_, _] | [_, _, _] as parts, []):
                year = self._year(parts[:-1], scope)
                return n.HoldsAt(year, self.condition(parts[-1], scope), place=place)
            case ast.Call(ast.Name("given"), [ast.Name(name)], []) if self._is_argument(name):
                return self._is_given(self._argument(name, Resolver.value, tree))
            case ast.Call(ast.Name("given"), [ast.Name() | ast.Subscript() as part], []):
                read = (self._key if self._is_key(part, scope) else self.value)(part, scope)
                if isinstance(read, n.Ref | n.Lookup):
                    return n.Given(read, place=place)
                if not is_faulty(read):
                    self._fault(usage("given"), tree)
            case (ast.Name() as head) | ast.Subscript(ast.Name() as head) if head.id not in scope:
                entry = self._find(head)
                keys = self._keys(entry, tree, scope)
                if entry and type_of(entry) == "flag":
                    return n.Flag(n.Ref(entry.name, keys, "parameter", place=place), place=place)
                if entry:
                    mend = "Compare it, as in `x > 0`, or ask given(x)."
                    self._fault(f"'{head.id}' is not a flag, so it is no condition. {mend}", tree)
            case _:
                self._fault(not_a_condition(tree), tree)
        return faulty_condition(place)

    def _comparison(
        self, left: ast.expr, operator: ast.cmpop, right: ast.expr, scope: Scope, place: Place
    ) -> n.Condition:
        sign = _COMPARISONS.get(type(operator))
        test: n.Condition
        if isinstance(operator, ast.In | ast.NotIn):
            test = self._membership(left, right, scope, place)
        elif sign is None or (isinstance(right, ast.Constant) and right.value is None):
            message = "compare with `==` or `!=`, and ask given(x) whether a value is not blank."
            self._fault(message, self.source.between(left, right))
            return faulty_condition(place)
        elif not self._is_key(left, scope) and not self._is_key(right, scope):
            return n.Compare(sign, self.value(left, scope), self.value(right, scope), place=place)
        elif sign not in ("==", "!=") and (years := self._first_years((left, right), scope)):
            return n.Compare(sign, years[0], years[1], place=place)
        else:
            if sign not in ("==", "!="):
                mend = "Use `==` or `!=`, a window such as trailing(t, n), or a parameter."
                self._fault(f"members have no order. {mend}", self.source.between(left, right))
            test = self._same(left, right, scope, place)
        return n.Not(test, place=place) if isinstance(operator, ast.NotIn | ast.NotEq) else test

    def _first_years(self, sides: Sequence[ast.expr], scope: Scope) -> list[n.Value]:
        """Stages are in the order of their first years. Nothing if these are no stages."""
        stage, first_year = map(self.names.entries.shipped_name, (STAGE, "first_year"))
        if not any(isinstance(x, ast.Name) and scope.get(x.id) == stage for x in sides):
            return []
        keys = (self._key_of(stage, side, scope) for side in sides)
        return [n.Ref(first_year, (key,), "parameter", place=key.place) for key in keys]

    def _membership(
        self, left: ast.expr, right: ast.expr, scope: Scope, place: Place
    ) -> n.Condition:
        if isinstance(right, ast.Tuple | ast.List | ast.Set) and right.elts:
            tests = tuple(self._same(left, item, scope, place) for item in right.elts)
            return n.Logic("or", tests, place=place) if len(tests) > 1 else tests[0]
        domain = self.domain(right, scope)
        return n.Within(self._key_of(domain.base, left, scope), domain, place=place)

    def _same(self, left: ast.expr, right: ast.expr, scope: Scope, place: Place) -> n.Same:
        if isinstance(left, ast.Constant):
            left, right = right, left
        first = self._key(left, scope)
        if isinstance(left, ast.Constant):
            self._fault("this compares two fixed names. Compare an index or a map.", place)
        second = self._key(right, scope, first.base)
        # A text may be compared with a member's name.
        bases = {first.base, second.base}
        if "" not in bases or HOUR in bases:
            self._expect_member(first.base, second, right)
        return n.Same(first, second, place=place)

    def relation(self, tree: ast.expr, scope: Scope) -> tuple[n.Value, Any, n.Value, Place]:
        """The two sides of a constraint, with its sense and where that stands."""
        if not isinstance(tree, ast.Compare):
            message = "a constraint is two sides, joined by `<=`, `==` or `>=`."
            if isinstance(tree, ast.IfExp):
                message += " Put an `if` in brackets, or its condition under `where`."
            elif isinstance(tree, ast.BoolOp):
                message += " Give each its own entry."
            place = self._fault(message, tree)
            return faulty_value(place), "==", faulty_value(place), place
        sides = [self.value(side, scope) for side in (tree.left, *tree.comparators)]
        sign = _COMPARISONS.get(type(tree.ops[0]))
        at = self.source.between(tree.left, tree.comparators[0])
        if len(sides) > 2:
            second = self.source.between(*tree.comparators[:2])
            self._fault("a constraint has one comparison. Write this as two constraints.", second)
        if sign in ("<", ">"):
            self._fault(f"a solver cannot hold a strict '{sign}'. Did you mean '{sign}='?", at)
        elif sign not in ("<=", "==", ">="):
            self._fault("a constraint's sides are joined by `<=`, `==` or `>=`.", at)
        return sides[0], sign, sides[1], at
