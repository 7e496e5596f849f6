"""Check that theorems are about the source's definitions, and state their signatures.

A term may have more than its source in these places only:
- `force` and index arguments before an argument of a call, and `lift` on a step or under `box`;
- implicit index abstractions around a function or a `box`;
- a coercion, which costs nothing, of a function or circuit whose type the source fixes.
"""

from collections.abc import Sequence
from typing import NamedTuple

from pqr_certificates.schema import Bare
from pqr_kernel.gates import CONTROLS, GATES
from pqr_kernel.indices import ZERO, Free, Index, Num
from pqr_kernel.nodes import instantiate
from pqr_kernel.steps import Step
from pqr_kernel.theorems import Theorem
from pqr_kernel.types import Arrow, Bang, Circ, Forall, Type

from . import tree
from .desugar import bound_names
from .diagnostics import Diagnostic, Rejected, rejected
from .erasure import ASCRIBED, STEP, VIEW, Erased, Unfaithful, erase, uses_of
from .inferred import Binders, Reads, all_lengths, determined, exact_lengths
from .signatures import claim, generalise
from .source import Span
from .written import Names, Reading, conforms, index_of


class _Place(NamedTuple):
    names: Names
    binders: Binders

    def resolve(self, index: tree.Index) -> Index:
        return index_of(index, self.names, len(self.binders))

    def under(self, binder: Step | None, name: str | None = None) -> "_Place":
        names = {**self.names, name: Free(len(self.binders))} if name else self.names
        return _Place(names, (*self.binders, binder))


class _Wanted(NamedTuple):
    """A use that the source has. `detail` is an index, or an argument if it is still to compare."""

    rule: str
    detail: Index | tree.Expr | None = None


def _need(holds: object) -> None:
    if not holds:
        raise Unfaithful


def _is_implicit(found: Erased) -> bool:
    return found.rule == "forall" and found.step.given[1]


class Comparison:
    """Compares the theorems of one metric, each after those that it cites."""

    def __init__(self, bare: Bare) -> None:
        self.bare, self.reads = bare, Reads()
        self.reading: Reading
        self.reached: Span
        self.definition: tree.Definition
        self.owners: dict[Span, tree.Definition] = {}  # of the calls where an index was guessed

    def compare(self, definition: tree.Definition, body: tree.Expr, theorem: Theorem) -> None:
        self.definition = definition
        self.reading = Reading.of(definition, theorem.scope.metric, self.bare)
        signature = definition.signature
        if signature is not None and not claim(signature, self.reading).is_stated_by(theorem):
            message = f"the theorem about `{definition.name}` does not state this signature"
            raise rejected("unfaithful", message, signature.span)
        self.reached = body.span
        try:
            self._expression(body, erase(theorem.derivation), _Place({}, ()))
        except Unfaithful:
            message = (
                f"the theorem about `{definition.name}` is about another program: it differs here"
            )
            raise rejected("unfaithful", message, self.reached) from None

    def guesses(self) -> list[tuple[tree.Definition, Diagnostic]]:
        """What is wrong with the inferred indices. A later definition can make one so."""
        note = "evaluation reads it, and the length of no argument determines it"
        return [
            (self.owners[span], _left_out(name, span, note))
            for name, span in self.reads.wrongly_guessed()
        ]

    def _expression(self, expr: tree.Expr, found: Erased, place: _Place) -> None:
        rule, step, operands = found
        self.reached = expr.span
        match expr:
            case tree.Name(text):
                _need(found.is_var(text))
            case tree.Global(definition):
                _need(rule == "cite" and step.given[1].name == definition.key)
            case tree.Call():
                self._call(expr, found, place)
            case tree.Block():
                self._block(expr, found, place)
            case tree.Tuple(parts):
                self._each(parts, "pair" if parts else "unit", found, place)
            case tree.Nil():
                _need(rule == "nil")
            case tree.Cons(tail, heads):
                self._each([tail, *heads], "cons", found, place)
            case tree.Literal(value):
                _need(rule == "number" and step.given[1] is Num(value))
            case tree.Arithmetic(symbol, left, right):
                self._each([left, right], "arithmetic", found, place)
                _need(step.given[0] == symbol)
            case tree.Lift(body):
                _need(rule == "lift")
                self._expression(body, found.body, place)
            case tree.Forall(name, limit, from_signature, body):
                _need(rule == "forall" and not step.given[1])
                _need(
                    from_signature or step.given[0].scope.limit is (limit and place.resolve(limit))
                )
                self._expression(body, found.body, place.under(step, name))
            case tree.Lambda():
                self._lambda(expr, found, place)
            case tree.Fold():
                self._fold(expr, found, place)
            case tree.Box():
                self._box(expr, found, place)
            case tree.Result(value):
                self._coerced(value, found, place)
            case tree.Ascription():
                self._ascription(expr, found, place)
            case tree.Primitive():
                self._primitive(expr, found, place)

    def _each(self, parts: list[tree.Expr], rule: str, found: Erased, place: _Place) -> None:
        _need(found.rule == rule and len(parts) == len(found.operands))
        for part, operand in zip(parts, found.operands, strict=True):
            self._expression(part, operand, place)

    def _block(self, block: tree.Block, found: Erased, place: _Place) -> None:
        for pattern, value in block.bindings:
            self.reached = pattern.span
            if isinstance(pattern, tree.Name):
                _need(found.is_let(pattern.text))
                self._expression(value, found.bound, place)
            else:
                _need(
                    found.rule == ("dest" if isinstance(pattern, tree.TuplePattern) else "uncons")
                )
                _need(found.step.given[0] == tuple([name.text for name in bound_names(pattern)]))
                self._expression(value, found.operands[0], place)
            found = found.body
        self._expression(block.body, found, place)

    def _lambda(self, expr: tree.Lambda, found: Erased, place: _Place) -> None:
        while _is_implicit(found):
            found, place = found.body, place.under(found.step)
        _need(found.rule == "abs" and found.step.given[0] == bound_names(expr.pattern)[0].text)
        if expr.domain is not None:
            written = self.reading.type_of(expr.domain, place.names, len(place.binders))
            _need(conforms(written, found.step.given[1], relative=True))
        self._expression(expr.body, found.body, place)

    def _ascription(self, expr: tree.Ascription, found: Erased, place: _Place) -> None:
        level = len(place.binders)
        written = self.reading.type_of(expr.type, place.names, level)
        written = generalise(written, self.reading.metric, level, shared=True)
        _need(found.rule == "assume" if expr.assumed else found.is_let(ASCRIBED))
        if expr.assumed:
            _need(found.step.given[2] == expr.span.within(self.definition.module))
        else:
            _need(found.body.is_var(ASCRIBED))
        _need(conforms(written, found.step.type))
        self._coerced(expr.value, found.operands[0] if expr.assumed else found.bound, place)

    def _primitive(self, expr: tree.Primitive, found: Erased, place: _Place) -> None:
        indices, given = tuple([place.resolve(index) for index in expr.indices]), found.step.given
        self._each(expr.numbers, "gate" if expr.name in GATES else expr.name, found, place)
        if expr.name in GATES:
            size, *depths = indices if CONTROLS in GATES[expr.name].inputs else (ZERO, *indices)
            _need(given[1:4] == (expr.name, size, tuple(depths)))
            self.reads.read(size.free, place.binders)
        else:
            _need(given[1:] == indices)
            self.reads.read(indices[0].free, place.binders)

    def _call(self, call: tree.Call, found: Erased, place: _Place) -> None:
        head, uses = uses_of(found)
        self._expression(call.head, head, place)
        wanted = [
            _Wanted("force")
            if isinstance(use, tree.Force)
            else _Wanted("at", place.resolve(use.given))
            if isinstance(use, tree.At)
            else _Wanted("apply" if use.to_circuit else "app", use.value)
            for use in call.uses
        ]
        self._uses(head, wanted, uses, place, call.span)

    def _held(self, source: tree.Expr, found: Erased, place: _Place) -> Erased:
        """A fold's step or a box's function, which is lifted if it is not already."""
        _need(found.is_let(STEP))
        held = found.bound
        if held.rule == "lift" and not isinstance(source, tree.Lift):
            _need(not isinstance(held.step.given[0].type, Bang))
            self._expression(source, held.body, place)
        else:
            self._expression(source, held, place)
        return held

    def _fold(self, fold: tree.Fold, found: Erased, place: _Place) -> None:
        held, call = self._held(fold.step, found, place), found.body
        _need(call.rule == "app" and call.operands[0].rule == "fold")
        folding, inner = call.operands[0], place.under(None)
        self._expression(fold.initial, folding.operands[0], place)
        self._expression(fold.elements, call.operands[1], place)
        wanted = [_Wanted("force")]
        match held.step.type:
            case Bang(_, Forall(_, False)):
                wanted.append(_Wanted("at", Free(len(place.binders))))
        self._uses(held, wanted, _lifted_uses(folding.body), inner, fold.step.span, "fixed")

    def _box(self, box: tree.Box, found: Erased, place: _Place) -> None:
        held, found = self._held(box.function, found, place), found.body
        while _is_implicit(found):
            found, place = found.body, place.under(found.step)
        _need(found.rule == "box")
        self.reads.read(all_lengths(found.step.type.fields[1]), place.binders)
        self._uses(
            held, [_Wanted("force")], _lifted_uses(found.operands[0]), place, box.span, "open"
        )

    def _coerced(self, expr: tree.Expr, found: Erased, place: _Place) -> bool:
        """Compare what may have been coerced. True if its lengths owe nothing to inference."""
        if not found.is_let(VIEW):
            self._expression(expr, found, place)
            return True
        held, view, wanted = found.bound, found.body, []
        self._expression(expr, held, place)
        wrapped = view.rule in ("lift", "forall")
        while view.rule in ("lift", "forall"):
            if view.rule == "forall":
                if not view.step.given[1]:
                    wanted.append(_Wanted("at", Free(len(place.binders))))
                place = place.under(view.step)
            view = view.body
        head, uses = uses_of(view)
        _need(head.is_var(VIEW))
        _need(isinstance(view.step.type, Arrow | Circ) or not (wrapped or uses))
        _need(all(use.step.effect in (ZERO, _captured(use)) for use in uses))
        return self._uses(held, wanted, uses, place, expr.span, "fixed")

    def _uses(
        self,
        callee: Erased,
        wanted: Sequence[_Wanted],
        uses: list[Erased],
        place: _Place,
        span: Span,
        rest: str = "none",
    ) -> bool:
        """Compare the uses of a callee. True if no inferred index stands in a length.

        With `rest`, more may be inferred after the last wanted use: the argument that the result
        will get has a type that the source has `fixed`, or it is `open`.
        """
        left = list(reversed(wanted))
        inferred: set[int] = set()
        exact: dict[int, bool] = {}
        for at, use in enumerate(uses):
            self.reached = span
            if left and use.rule == left[-1].rule:
                detail = left.pop().detail
                if isinstance(detail, Index):
                    _need(use.step.given[1] is detail and not use.step.given[0].type.implicit)
                elif detail is not None:
                    exact[at] = self._coerced(detail, use.operands[1], place)
            else:
                _need(use.rule in ("force", "at"))
                _need(left[-1].rule != "force" if left else rest != "none")
                if use.rule == "at":
                    inferred.add(at)
        _need(not left)
        if not inferred and not any(u.rule == "at" and u.step.given[1].free for u in uses):
            return True
        guessed, in_lengths = _guessed(callee, uses, inferred, exact, len(place.binders), rest)
        for at in sorted(guessed & in_lengths):  # or a later call could read it off that length
            note = "it stands in the length of a list, and the length of no argument determines it"
            raise Rejected(_left_out(uses[at].step.given[0].type.name, span, note))
        self.owners[span] = self.definition
        known = iter(self.reads.abstractions(callee))
        for at, use in enumerate(uses):
            if use.rule == "at":
                self.reads.given(
                    use.step, next(known, None), place.binders, span if at in guessed else None
                )
        return not in_lengths


def _left_out(name: str, span: Span, note: str) -> Diagnostic:
    message = f"the index `{name}` is left out, but it can change the circuit"
    help = "give it with `@`, as in `rgate @3 q`, after any indices that come before it"
    return Diagnostic("cannot-infer", message, span, notes=[note], help=help)


def _lifted_uses(found: Erased) -> list[Erased]:
    """The uses in `lift (force $step @...)`."""
    _need(found.rule == "lift")
    head, uses = uses_of(found.body)
    _need(head.is_var(STEP))
    return uses


def _captured(use: Erased) -> Index:
    used = use.step.given[0].type
    return used.captured if isinstance(used, Forall) else ZERO


def _guessed(
    callee: Erased,
    uses: list[Erased],
    inferred: set[int],
    exact: dict[int, bool],
    level: int,
    rest: str,
) -> tuple[set[int], set[int]]:
    """The inferred indices that no length determines, and those in the lengths of the result."""
    if not inferred:
        return set(), set()
    unknowns = {at: Free(level + number) for number, at in enumerate(sorted(inferred))}
    type_: Type = callee.step.type
    lengths: list[Index] = []
    for at, use in enumerate(uses):
        match type_:
            case Bang(_, body):
                type_ = body
            case Forall():
                type_ = instantiate(type_.body, unknowns.get(at) or use.step.given[1])
            case Arrow(domain, body) | Circ(_, domain, body):
                lengths += exact_lengths(domain, exact[at])
                type_ = body
    in_lengths = {at for at, unknown in unknowns.items() if all_lengths(type_) & unknown.free}
    while rest == "fixed" and isinstance(type_, Arrow | Circ):
        domain, type_ = (
            (type_.domain, type_.codomain)
            if isinstance(type_, Arrow)
            else (type_.inputs, type_.outputs)
        )
        lengths += exact_lengths(domain, False)
    fixed = determined(list(unknowns.values()), lengths)
    return {at for at, unknown in unknowns.items() if unknown not in fixed}, in_lengths
