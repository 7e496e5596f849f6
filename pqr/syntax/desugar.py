"""Resolve names, flatten patterns and calls, and turn parameters into abstractions.

Variables that desugaring adds start with `$`, so that no program can name or capture them.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count

from . import hints, tree
from .diagnostics import rejected, suggestion
from .source import Span
from .tree import Binding, Expr, Name, Pattern


def lifted(type_: tree.Type) -> tree.BangType:
    """A signature, with its leading `!` if that was left out."""
    return type_ if isinstance(type_, tree.BangType) else tree.BangType(None, type_, type_.span)


def desugar(
    equation: tree.Equation, definition: tree.Definition, visible: Mapping[str, tree.Definition]
) -> Expr:
    body, signature = equation.body, definition.signature
    if signature is not None:
        body = _abstract(equation.parameters, lifted(signature).body, tree.Result(body, body.span))
    elif equation.parameters and definition.name in ("type", "data"):
        raise rejected("parameters", "types cannot be declared or given a name", definition.span)
    elif equation.parameters:
        raise rejected(
            "parameters",
            f"`{definition.name}` has parameters but no signature",
            equation.parameters[0].span,
            f"write `{definition.name} :: ...` above it, or use `\\x :: Type. ...`",
        )
    return tree.Lift(_Resolver(definition, visible).expression(body), equation.name.span)


def _abstract(parameters: list[Pattern], type_: tree.Type, body: Expr) -> Expr:
    if not parameters:
        return body
    first, rest = parameters[0], parameters[1:]
    match type_:
        case tree.ArrowType():
            return tree.Lambda(first, None, _abstract(rest, type_.body, body), _bound_span(type_))
        case tree.BangType():
            return tree.Lift(_abstract(parameters, type_.body, body), _bound_span(type_))
        case tree.ForallType() if isinstance(first, Name):
            inner = _abstract(rest, type_.body, body)
            return tree.Forall(first.text, None, True, inner, _bound_span(type_))
        case tree.ForallType():
            message = f"this parameter stands for the index `{type_.name}`, so it must be a name"
            raise rejected("parameters", message, first.span, f"write `{type_.name}` before it")
    raise rejected("parameters", "there are more parameters than the signature has", first.span)


def _bound_span(type_: tree.ArrowType | tree.BangType | tree.ForallType) -> Span:
    return type_.bounds.span if type_.bounds else type_.span


def _flatten(pattern: Pattern, value: Expr) -> list[Binding]:
    """Bindings whose patterns have only names as parts."""
    fresh, named = count(), set[str]()

    def name_for(part: Pattern) -> Name:
        if not isinstance(part, Name) or part.text == "_":
            return Name(f"${next(fresh)}", part.span)
        if part.text in named:
            raise rejected("pattern", f"`{part.text}` is bound twice in this pattern", part.span)
        if part.text[0].isupper():
            raise rejected(
                "pattern",
                f"`{part.text}` cannot be a variable",
                part.span,
                "only gates and types start with a capital",
            )
        named.add(part.text)
        return part

    def bindings(whole: Pattern, value: Expr) -> Iterator[Binding]:
        if isinstance(whole, Name):
            yield Binding(name_for(whole), value)
        elif not whole.parts:
            unit = tree.Ascription(value, tree.BaseType("()", None, whole.span), False, whole.span)
            yield Binding(name_for(whole), unit)
        else:
            names = [name_for(part) for part in whole.parts]
            yield Binding(type(whole)([*names], whole.span), value)
            for name, part in zip(names, whole.parts, strict=True):
                if not isinstance(part, Name):
                    yield from bindings(part, name)

    return list(bindings(pattern, value))


def bound_names(pattern: Pattern) -> list[Name]:
    """The names of a flat pattern."""
    parts = [pattern] if isinstance(pattern, Name) else pattern.parts
    return [part for part in parts if isinstance(part, Name)]


class _Resolver:
    def __init__(self, definition: tree.Definition, visible: Mapping[str, tree.Definition]) -> None:
        self.definition, self.visible = definition, visible
        self.local: Counter[str] = Counter()
        self.indices: list[str] = []

    def expression(self, expr: Expr) -> Expr:
        go = self.expression
        match expr:
            case Name():
                return expr if self.local[expr.text] else self._global(expr)
            case tree.Call(head, uses, span):
                head = go(head)
                uses = [
                    u._replace(value=go(u.value)) if isinstance(u, tree.Argument) else u
                    for u in uses
                ]
                if isinstance(head, tree.Call):
                    return tree.Call(head.head, head.uses + uses, span)
                return tree.Call(head, uses, span)
            case tree.Tuple(parts, span):
                return tree.Tuple([go(part) for part in parts], span)
            case tree.Block(bindings, body, span):
                flat: list[Binding] = []
                for pattern, value in bindings:
                    flat += self._bind(pattern, go(value))
                return tree.Block(flat, self._within(flat, body), span)
            case tree.Cons(tail, heads, span):
                tail, heads = go(tail), [go(head) for head in heads]
                if isinstance(tail, tree.Cons):
                    return tree.Cons(tail.tail, tail.heads + heads, span)
                return tree.Cons(tail, heads, span)
            case tree.Lambda(pattern, domain, body, span):
                parameter = Name("$argument", pattern.span)
                flat = self._bind(pattern, parameter)
                body = self._within(flat, body)
                if isinstance(pattern, Name):
                    return tree.Lambda(flat[0].pattern, domain, body, span)
                return tree.Lambda(parameter, domain, tree.Block(flat, body, body.span), span)
            case tree.Forall():
                self.indices.append(expr.name)
                expr = expr._replace(body=go(expr.body))
                self.indices.pop()
            case tree.Lift(body, span):
                return tree.Lift(go(body), span)
            case tree.Box(function, span):
                return tree.Box(go(function), span)
            case tree.Fold(step, initial, elements, span):
                return tree.Fold(go(step), go(initial), go(elements), span)
            case tree.Ascription() | tree.Result():
                return expr._replace(value=go(expr.value))
            case tree.Arithmetic(symbol, left, right, span):
                return tree.Arithmetic(symbol, go(left), go(right), span)
            case tree.Primitive():
                return expr._replace(numbers=[go(number) for number in expr.numbers])
        return expr

    def _bind(self, pattern: Pattern, value: Expr) -> list[Binding]:
        flat = _flatten(pattern, value)
        for binding in flat:
            for name in bound_names(binding.pattern):
                self.local[name.text] += 1
        return flat

    def _within(self, bindings: list[Binding], body: Expr) -> Expr:
        """The body, which is the last thing in the scope of the bindings."""
        body = self.expression(body)
        for binding in bindings:
            for name in bound_names(binding.pattern):
                self.local[name.text] -= 1
        return body

    def _forall_named(self, parameter: str) -> str | None:
        """The signature's name for the index that this parameter is, if it is one."""
        type_, names = self.definition.signature, []
        while isinstance(type_, tree.BangType | tree.ForallType | tree.ArrowType):
            names += [type_.name] if isinstance(type_, tree.ForallType) else []
            type_ = type_.body
        pairs = zip(self.indices, names, strict=False)
        return next((name for index, name in pairs if index == parameter), None)

    def _global(self, name: Name) -> Expr:
        text, span = name
        used = self.visible.get(text)
        if used is None:
            help = hints.for_a_name(text) or suggestion(text, [*self.visible, *(+self.local)])
            if (stands_for := self._forall_named(text)) not in (None, text):
                help = f"`{text}` stands for an index; is `{stands_for}` missing before it?"
            elif text in self.indices:
                help = f"`{text}` is an index: pass it as `@{text}`, or as a Nat with `nat @{text}`"
            elif text == self.definition.name:
                help = "a definition cannot call itself: repeat with `fold`"
            raise rejected("unknown-name", f"`{text}` is not defined", span, help)
        self.definition.uses[used] = None
        if text[0].isupper():  # a constant is a value, though it is defined like the rest
            return tree.Call(tree.Global(used, span), [tree.Force(span)], span)
        return tree.Global(used, span)
