"""The core program as a program of one file, which elaborates to the same core again.

What the language has no way to write stands in comments: kinds, coercions, and the index arguments
from the first ghost that is left out.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, assert_never

from pqr_certificates.printing import Printer
from pqr_kernel.indices import Free, Index, Num
from pqr_kernel.scopes import Scope, empty_scope
from pqr_kernel.types import Bang, Forall

from ..language import core
from ..language.annotations import PRELUDE, SHAPES
from ..language.carrying import RESULT, takes_back
from ..language.kinds import Kind
from ..language.modules import Program, with_dependencies
from ..language.patterns import ARGUMENT
from ..language.shapes import Binder, front
from ..language.source import is_python
from .annotations import type_text
from .conditions import data_condition
from .declarations import declarations_text, is_constant, name_of


def core_text(program: Program, roots: Sequence[core.Definition]) -> str:
    """The roots, after the definitions that they use. Imported ones are named `module'name`."""
    needed = dict.fromkeys(with_dependencies(roots))
    own = [definition for definition in program.own if definition in needed]
    imported = [definition for definition in needed if definition.module not in ("", PRELUDE)]
    ordered = [each for each in with_dependencies([*imported, *own]) if each.module != PRELUDE]
    ordered = [each for each in ordered if not each.constant]
    metrics = [m for each in ordered for bounds in each.bounds for m in bounds.metrics.values()]
    declared = declarations_text(program, [*metrics, *program.own_metrics])
    return declared + "\n".join(map(_CorePrinter(ordered).definition, ordered))


class _WithKinds(Printer):
    """A kind that depends on the definition's inputs is `any`."""

    def _forall(self, type_: Forall) -> str:
        kind = type_.kind if isinstance(type_, Binder) and isinstance(type_.kind, Kind) else "any"
        if type_.body.loose & 1:  # it stands in a length or a limit
            kind = Kind.READ
        return super()._forall(type_).replace("forall", f"forall {kind}", 1)


class _Place(NamedTuple):
    scope: Scope
    indent: str

    def shown(self, index: Index) -> str:
        text = Printer(self.scope).index(index)
        return text if isinstance(index, Num | Free) else f"({text})"

    def selected(self, selector: core.Selector) -> str:
        return f"[{'..'.join([Printer(self.scope).index(each, 1) for each in selector if each])}]"

    def given(self, condition: Index | None) -> str:
        return f" | {Printer(self.scope).condition(condition)}" if condition else ""


class _CorePrinter:
    def __init__(self, definitions: Sequence[core.Definition]) -> None:
        texts = {definition.span.source.text for definition in definitions}
        self.taken = {word for text in texts for word in re.findall(r"[\w']+", text)}
        self.variables: set[str] = set()  # of the definition that is being printed
        self.own: dict[str, str] = {}  # its name as a variable, if it is recursive
        # Imports and instances; and Python's functions, whose names the language may not allow.
        renamed = [
            each for each in definitions if "." in each.key or is_python(each.span.source.name)
        ]
        self.names = {each: self._unused(re.sub(r"\W", "'", each.key)) for each in renamed}

    def _unused(self, name: str) -> str:
        name = name[0].lower() + name[1:]
        while name in self.taken:
            name += "'"
        self.taken.add(name)
        return name

    def _under(self, place: _Place, name: str, limit: Index | None = None) -> _Place:
        """An index that would hide another gets a new name, as a solved argument may mention both.

        So does one that is named like a variable, which a condition would mean instead.
        """
        if name == "_" or name in Printer(place.scope).free or name in self.variables:
            name = self._unused(f"{name.strip('_') or 'i'}2")
        return place._replace(scope=place.scope.extend(name, limit))

    def definition(self, definition: core.Definition) -> str:
        name, place = (
            self.names.get(definition, definition.name),
            _Place(empty_scope(SHAPES.metric), "  "),
        )
        lines = [f"-- shape: {_WithKinds(place.scope, effects=False).type(definition.shape)}"]
        if not isinstance(whole := definition.body, core.Lift | core.Recursive):
            raise ValueError(f"`{definition.name}` has no core program")
        words, body = [name], whole.body if isinstance(whole, core.Lift) else whole.abstraction
        self.variables = definition.variables
        self.own = {definition.name: name} if definition.is_recursive else {}
        if definition.signature:
            keyword = "rec " if definition.is_recursive else ""
            lines.append(f"{keyword}{name} :: {type_text(definition.signature, {})}")
            while isinstance(body, core.Lift | core.Forall | core.Lambda):
                if isinstance(body, core.Lambda):
                    pattern, body = _parameter(body)
                    words.append(pattern)
                    continue
                if isinstance(body, core.Forall):
                    place = self._under(place, body.name, body.limit)
                    words.append(place.scope.name)
                body = body.body
        return "\n".join([*lines, f"{' '.join(words)} ={self._body(body, place)}", ""])

    def _body(self, expr: core.Expr, place: _Place) -> str:
        text = self.text(expr, place)
        return text if text.startswith("\n") else f" {text}"

    def operand(self, expr: core.Expr, place: _Place) -> str:
        text = self.text(expr, place)
        is_closed = type(expr) in (core.Tuple, core.Fold, core.Lent) or re.fullmatch(
            r"[\w']+|\[\]", text
        )
        return text if is_closed else f"({text})"

    def text(self, expr: core.Expr, place: _Place) -> str:
        match expr:
            case core.Lent():
                return f"&{expr.root}" + "".join(place.selected(each) for each in expr.selectors)
            case core.Handed():
                return self.text(expr.parts[0], place)
            case core.Instance():
                return self.text(expr.means, place)
            case core.Restored():
                return self.text(expr.value, place)
            case core.Lend():
                bindings = expr.calls.bindings if isinstance(expr.calls, core.Block) else []
                calls = [each.value for each in bindings if isinstance(each.value, core.Restored)]
                return f";\n{place.indent}".join([self.text(call, place) for call in calls])
            case core.Loop():
                inner = self._under(place, expr.name, expr.limit)._replace(
                    indent=place.indent + "  "
                )
                body = (
                    expr.step.body.body
                    if isinstance(expr.step.body, core.Block)
                    else expr.step.body
                )
                header = f"for {inner.scope.name} < {place.shown(expr.limit)}"
                return f"{header} {{{self._body(body, inner)}\n{place.indent}}}"
            case core.Variable():
                binders = front(expr.shape)[0][1:2]
                is_own = any(isinstance(each, Forall) and each.limit is Free(0) for each in binders)
                return self.own.get(expr.name, expr.name) if is_own else expr.name
            case core.Reference():
                return self.names.get(expr.definition) or name_of(expr.definition)
            case core.Tuple():
                return f"({self._listed(expr.parts, place)})"
            case core.Cells():
                if expr.tail is None:
                    return f"[{self._listed(expr.heads, place)}]"
                return " : ".join([self.operand(part, place) for part in (expr.tail, *expr.heads)])
            case core.Call():
                head = self.operand(expr.head, place)
                is_forced = isinstance(expr.head, core.Reference) and is_constant(head)
                return self._used(head, expr.uses[1:] if is_forced else expr.uses, place)
            case core.Block():
                last = expr.body
                while isinstance(last, core.Handed):
                    last = last.parts[0]
                if isinstance(last, core.Ascription) and _is_the_result(last.fitted.value):
                    fitted = last.fitted._replace(value=expr.bindings[-1].value)
                    return self.text(replace(last, fitted=fitted), place)
                inner = place._replace(indent=place.indent + "  ")
                lets = [
                    f"{self.text(value, place)};"
                    if isinstance(value, core.Lend | core.Loop)
                    else f"let {pattern} ={self._body(value, inner)} in"
                    for pattern, value in _nested(expr.bindings)
                ]
                lines = [*lets, self.text(expr.body, place).lstrip()]
                return "".join(f"\n{place.indent}{line}" for line in lines)
            case core.Lambda():
                pattern, body = _parameter(expr)
                domain = f" :: {_annotation(expr.domain, place)}" if expr.domain else ""
                return f"\\{pattern}{domain}.{self._body(body, place)}"
            case core.Forall():
                inner = self._under(place, expr.name, expr.limit)
                below = f" < {place.shown(expr.limit)}" if expr.limit else ""
                binder = f"{inner.scope.name}{below}{inner.given(expr.condition)}"
                return f"forall {binder}.{self._body(expr.body, inner)}"
            case core.If():
                return self._if(expr, place)
            case core.Split():
                return f"split @{place.shown(expr.position)} {self.operand(expr.value, place)}"
            case core.Append():
                return f"{self.operand(expr.first, place)} ++ {self.operand(expr.second, place)}"
            case core.Recursive():
                raise ValueError("only a whole definition is recursive")
            case core.Lift():
                return f"lift {self.operand(expr.body, place)}"
            case core.Box():
                return f"box {self.operand(expr.function, place)}{self._solved(expr.uses, place)}"
            case core.Fold():
                step = self.text(expr.step, place)
                if len(expr.uses) > 2:  # more than `force` and the fold's own index
                    step += self._solved(expr.uses, self._under(place, expr.name))
                return f"fold({step}, {self._listed([expr.initial, expr.elements], place)})"
            case core.Ascription():
                value = self.operand(expr.fitted.value, place) + self._coercion(expr.fitted, place)
                return f"{value} {'!::' if expr.assumed else '::'} {_annotation(expr.annotation, place)}"
            case core.Result():
                return self.text(expr.fitted.value, place) + self._coercion(expr.fitted, place)
            case core.Arithmetic():
                return f"{self.operand(expr.left, place)} {expr.symbol} {self.operand(expr.right, place)}"
            case core.Number():
                return place.shown(expr.index)
            case core.Inverse():
                return f"inverse {self.operand(expr.circuit, place)}"
            case core.Units() | core.Gate() | core.Declared() | core.When():
                raise ValueError("only the prelude and gates have primitives, and are not printed")
        assert_never(expr)

    def _if(self, expr: core.If, place: _Place) -> str:
        if isinstance(expr.condition, core.Expr):
            condition = data_condition(place.scope, expr.condition)
        else:
            condition = Printer(place.scope).condition(expr.condition)
        inner = place._replace(indent=place.indent + "  ")
        then, otherwise = self._body(expr.then, inner), self._body(expr.otherwise, inner)
        between = f"\n{place.indent}" if "\n" in then else " "
        return f"if {condition} then{then}{between}else{otherwise}"

    def _listed(self, parts: Iterable[core.Expr], place: _Place) -> str:
        return ", ".join([self.text(part, place) for part in parts])

    def _used(self, text: str, uses: Iterable[core.Use], place: _Place) -> str:
        left_out: list[core.Force | core.At] = []  # an `@` after a left-out ghost would fill that
        for use in uses:
            match use:
                case core.At(_, index) if index is not None and not left_out:
                    text = f"{text} @{place.shown(index)}"
                case core.Force() if not left_out:
                    text = f"force ({text})" if " " in text else f"force {text}"
                case core.At() | core.Force():
                    left_out.append(use)
                case core.Argument(_, fitted, to_circuit):
                    if left_out:
                        text, left_out = f"{text} {{- {_inferred(left_out, place)} -}}", []
                    shown = self.text if to_circuit else self.operand
                    argument = shown(fitted.value, place) + self._coercion(fitted, place)
                    text = f"apply({text}, {argument})" if to_circuit else f"{text} {argument}"
                case _:
                    assert_never(use)
        return text

    def _solved(self, uses: Sequence[core.Force | core.At], place: _Place) -> str:
        has_index = any(isinstance(use, core.At) for use in uses)
        return f" {{- {_inferred(uses, place)} -}}" if has_index else ""

    def _coercion(self, fitted: core.Fitted, place: _Place) -> str:
        if fitted.coercion is None or not fitted.coercion.needed:
            return ""
        words = []
        for layer in front(fitted.coercion.shape)[0]:
            if isinstance(layer, Forall):
                place = self._under(place, layer.name)
            words.append("lift" if isinstance(layer, Bang) else f"forall {place.scope.name}.")
        return f" {{- as {' '.join([*words, _inferred(fitted.coercion.uses, place)]).strip()} -}}"


def _inferred(uses: Iterable[core.Force | core.At], place: _Place) -> str:
    """`@_` is a ghost that each derivation chooses."""
    return " ".join(
        "force"
        if isinstance(use, core.Force)
        else f"@{place.shown(use.index) if use.index else '_'}"
        for use in uses
    )


def _annotation(annotation: core.Annotation, place: _Place) -> str:
    names = {old: place.shown(index) for old, index in annotation.names.items() if old != "_"}
    return type_text(annotation.type, names)


def _is_the_result(value: core.Expr) -> bool:
    return isinstance(value, core.Variable) and value.name == RESULT


def _parameter(function: core.Lambda) -> tuple[str, core.Expr]:
    """Its pattern, and its body without the bindings that take the pattern apart."""
    name, body = function.parameter, function.body
    if name.text == ARGUMENT and isinstance(body, core.Block):
        patterns: dict[str, str] = {}
        _nested(body.bindings, patterns)
        return patterns[ARGUMENT], body.body
    return name.text if name.is_written else "_", body


def _nested(
    bindings: Sequence[core.Binding], inner: dict[str, str] | None = None
) -> list[tuple[str, core.Expr]]:
    """Flat bindings as nested patterns again. `inner` has the pattern for each `$` variable."""
    inner, found = {} if inner is None else inner, []
    for binding in reversed([each for each in bindings if not each.keeps_a_loan]):
        pattern, names, value = binding.pattern, binding.names, binding.value
        if takes_back(binding):  # the lent variables come back by themselves
            pattern, names = core.Pattern.WHOLE, names[:1]
        parts = [name.text if name.is_written else inner.pop(name.text, "_") for name in names]
        whole = value.fitted.value if isinstance(value, core.Ascription) else value
        is_inner = isinstance(whole, core.Variable) and whole.name.startswith("$")
        match pattern:
            case core.Pattern.WHOLE:
                text = "()" if is_inner and whole is not value else parts[0]
            case core.Pattern.TUPLE:
                text = f"({', '.join(parts)})"
            case core.Pattern.CONS:
                text = f"({' : '.join(parts)})"
            case _:
                assert_never(pattern)
        if is_inner and isinstance(whole, core.Variable):
            inner[whole.name] = text
        else:
            found.append((text, value))
    return found[::-1]
