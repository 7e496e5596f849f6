"""A theorem is about a definition if it states its signature, and its term erases to its core program.

A derivation chooses the ghosts that the core leaves out. Beyond those it may have only:
- implicit indices, bound around a function, a `box`, an `inverse` or a coercion, and given to such binders;
- a coercion that changes nothing. Any coercion must cost nothing, since implicit binders delay it.
"""

from collections.abc import Sequence
from typing import assert_never

from pqr_certificates.schema import DefaultMetrics
from pqr_certificates.verdicts import Demand
from pqr_kernel import terms
from pqr_kernel.errors import RuleError
from pqr_kernel.indices import ZERO, Free, Index
from pqr_kernel.nodes import instantiate
from pqr_kernel.scopes import About, Goal, Goals, Scope, empty_scope, equal
from pqr_kernel.subtyping import subtype
from pqr_kernel.theorems import Theorem, stages
from pqr_kernel.types import Arrow, Bang, Circ, Forall, List, Tensor, Type, Wire

from . import core
from .annotations import SHAPES, AnnotationResolver, Variables, conforms, lifted, placed
from .diagnostics import Rejected, rejected
from .erasure import ASCRIBED, STEP, VIEW, Erased, Unfaithful, erase, is_implicit
from .shapes import front, rebuilt
from .signatures import ascribed, binders_of, claim
from .source import Span
from .whole_calls import of_input, of_inputs, of_results, of_signature, of_value


def compare(
    definition: core.Definition, theorem: Theorem, bare: DefaultMetrics
) -> dict[Demand, Span]:
    """Raises `Rejected`, or gives what must still be proved, each with the place that needs it."""
    resolver = AnnotationResolver.of(definition, theorem.scope.metric, bare)
    comparison = _Comparison(definition, resolver)
    try:
        comparison.statement(theorem)
        if definition.body is None:
            raise Unfaithful
        comparison.expression(definition.body, erase(theorem.derivation), ())
    except Unfaithful:
        raise another_program(definition.name, comparison.reached) from None
    return comparison.demands


def another_program(name: str, span: Span) -> Rejected:
    message = f"the theorem about `{name}` is about another program: it differs here"
    return rejected("unfaithful", message, span)


def _need(holds: object) -> None:
    if not holds:
        raise Unfaithful


def _inputs_of(type_: Type) -> Type:
    """The wires that a whole call takes."""
    _, call, _ = stages(empty_scope(SHAPES.metric), type_)
    taking = [stage.argument for stage in call if isinstance(stage.type, Arrow | Circ)]
    return Tensor(tuple([argument for argument in taking if argument.bundle]))


def _without_depths(wires: Type) -> Type:
    return Wire(wires.kind, ZERO) if isinstance(wires, Wire) else rebuilt(wires, _without_depths)


def required(requirement: core.Requirement, scope: Scope, variables: Variables) -> Goal:
    """Its goal, in a derivation."""
    goal = requirement.goal
    left, right = placed(goal.left, variables), placed(goal.right, variables)
    return goal._replace(scope=scope, left=left, right=right)


def _lengths(scope: Scope, found: Type, own: Type) -> Goals:
    """That its lists are as long as those of the shape."""
    if isinstance(own, Tensor) and isinstance(found, Tensor):
        pairs = zip(found.parts, own.parts, strict=False)
        return tuple(goal for pair in pairs for goal in _lengths(scope, *pair))
    if not (isinstance(own, List) and isinstance(found, List)):
        return ()
    inner = scope.extend("k", own.length)
    elements = [instantiate(each.element, inner.variable) for each in (found, own)]
    return equal(scope, found.length, own.length, About.LENGTH) + _lengths(inner, *elements)


class _Comparison:
    def __init__(self, definition: core.Definition, resolver: AnnotationResolver) -> None:
        self.definition, self.resolver, self.reached = definition, resolver, definition.span
        self.demands: dict[Demand, Span] = {}

    def _demand(self, goals: Goals, span: Span, place: str | None = None) -> None:
        for goal in goals:
            self.demands.setdefault(Demand(goal, place), span)

    def statement(self, theorem: Theorem) -> None:
        """The signature, and the binders that the bound speaks of, with their names and conditions."""
        scope, signature = theorem.derivation.scope, self.definition.signature
        stated = binders_of(scope, theorem.derivation.type)
        own = binders_of(scope, self.definition.shape)
        same_names = [b.name for b in stated if not b.implicit] == [b.name for b in own]
        if signature is not None:
            claimed = claim(signature, self.resolver)
            if not (same_names and claimed.is_stated_by(theorem)):
                message = f"the theorem about `{theorem.name}` does not state this signature"
                raise rejected("unfaithful", message, signature.span)
            self._demand(of_signature(self.resolver, signature, claimed, theorem), signature.span)
            inputs = of_inputs(self.resolver, lifted(signature), scope, theorem.derivation.type)
            self._demand(inputs, signature.span)
        _need(same_names)
        variables: Variables = ()
        for binder in stated:
            if not binder.implicit:
                mine, inner = own[len(variables)], scope.extend(binder.name, binder.limit)
                self._same(mine.limit, binder.limit, scope, variables)
                condition = mine.condition and instantiate(mine.condition, Free(len(variables)))
                variables += (inner.variable,)
                self._same(condition, scope.entering(binder).condition, inner, variables)
            scope = scope.entering(binder)
        if signature is None:
            wires = _inputs_of(self.definition.shape)
            self._wires(wires, _inputs_of(theorem.derivation.type), scope, variables)

    def _same(
        self, own: Index | None, found: Index | None, scope: Scope, variables: Variables
    ) -> None:
        _need((own is None) == (found is None))
        if own is not None and found is not None:
            self._index(own, found, scope, variables)

    def _index(self, own: Index, found: Index, scope: Scope, variables: Variables) -> None:
        self._demand(equal(scope, found, placed(own, variables), About.ARGUMENT), self.reached)

    def _wires(self, own: Type, found: Type, scope: Scope, variables: Variables) -> None:
        """Evaluation makes wires by the core's shapes, which no rule of the kernel has vouched for."""
        try:
            goals = subtype(scope, _without_depths(found), placed(own, variables))
        except RuleError:
            raise Unfaithful from None
        self._demand(goals, self.reached)

    def expression(self, expr: core.Expr, found: Erased, variables: Variables) -> None:
        """`variables` says where each index variable of the core stands in the derivation."""
        term, scope, self.reached = found.term, found.step.scope, expr.span
        match expr:
            case core.Variable():
                _need(found.is_var(expr.name))
            case core.Reference():
                _need(isinstance(term, terms.Definition) and term.name == expr.definition.key)
            case core.Instance():
                self.expression(expr.means, found, variables)
            case core.Lend():
                for each in expr.requirements:
                    self._demand((required(each, scope, variables),), each.span)
                self.expression(expr.means, found, variables)
            case core.Restored():
                self.expression(expr.value, found, variables)
                self._demand(
                    _lengths(scope, found.stated, placed(expr.shape, variables)), expr.span
                )
            case core.Loop():
                self._loop(expr, found, variables)
            case core.Tuple():
                _need(isinstance(term, terms.Pair if expr.parts else terms.UnitValue))
                self._each(expr.parts, found.operands, variables)
            case core.Cells():
                self._cells(expr, found, variables)
            case core.Call():
                head, uses = found.spine()
                self.expression(expr.head, head, variables)
                self._uses(expr.uses, uses, variables)
            case core.Block():
                self._block(expr, found, variables)
            case core.Lambda():
                self._lambda(expr, found.without_implicit_binders(), variables)
            case core.Forall():
                _need(isinstance(term, terms.IndexAbs) and not is_implicit(found.step))
                self._abstraction(expr, found, variables)
            case core.Recursive():
                _need(isinstance(term, terms.Rec) and term.name == expr.name)
                self._abstraction(expr.abstraction, found, variables)
            case core.If():
                self._if(expr, found, variables)
            case core.Split():
                position = placed(expr.position, variables)
                _need(isinstance(term, terms.Split) and term.position is position)
                self._each([expr.value], found.operands, variables)
            case core.Append():
                _need(isinstance(term, terms.Append))
                self._each([expr.first, expr.second], found.operands, variables)
            case core.Lift():
                _need(isinstance(term, terms.Lift))
                self.expression(expr.body, found.body, variables)
            case core.Fold():
                self._fold(expr, found, variables)
            case core.Box():
                body = self._holding(STEP, expr.function, found, variables)
                box = body.without_implicit_binders()
                if not (isinstance(box.term, terms.Box) and isinstance(expr.shape, Circ)):
                    raise Unfaithful
                self.reached = expr.span
                self._wires(expr.shape.inputs, box.term.inputs, box.step.scope, variables)
                _need(self._lifted(expr.uses, box.operands[0], variables).is_var(STEP))
            case core.Ascription():
                self._ascription(expr, found, variables)
            case core.Result():
                self._fitted(expr.fitted, found, variables)
                types = scope, found.stated, found.step.type
                self._demand(of_results(self.resolver, expr.written, *types), expr.written.span)
            case core.Arithmetic():
                _need(isinstance(term, terms.Arithmetic) and term.symbol is expr.symbol)
                self._each([expr.left, expr.right], found.operands, variables)
            case core.Number():
                index = placed(expr.index, variables)
                _need(isinstance(term, terms.Number) and term.index is index)
            case core.Units():
                length = placed(expr.length, variables)
                _need(isinstance(term, terms.Units) and term.length is length)
            case core.Gate():
                _need(isinstance(term, terms.Gate))
                _, name, size, depths, _ = found.step.given
                indices = [placed(index, variables) for index in (expr.size, *expr.depths)]
                _need(name == expr.name and [size, *depths] == indices)
                self._each(expr.angle, found.operands, variables)
            case core.Declared():
                if not (isinstance(term, terms.Declared) and term.name == expr.name):
                    raise Unfaithful
                self._wires(expr.wires, term.wires, scope, variables)
            case core.When():
                _need(isinstance(term, terms.When))
                self._each([expr.gate], found.operands, variables)
            case core.Inverse():
                self._inverse(expr, found, variables)
            case _:
                assert_never(expr)

    def _each(self, parts: Sequence[core.Expr], found: list[Erased], variables: Variables) -> None:
        _need(len(parts) == len(found))
        for part, operand in zip(parts, found, strict=True):
            self.expression(part, operand, variables)

    def _abstraction(self, expr: core.Forall, found: Erased, variables: Variables) -> None:
        inner = found.step.premises[0].scope
        self._same(expr.limit, inner.limits[-1], found.step.scope, variables)
        variables += (inner.variable,)
        _need(inner.condition is (expr.condition and placed(expr.condition, variables)))
        self.expression(expr.body, found.body, variables)

    def _if(self, expr: core.If, found: Erased, variables: Variables) -> None:
        if not isinstance(term := found.term, terms.Branch):
            raise Unfaithful
        if isinstance(expr.condition, core.Expr):
            self._each([expr.condition], found.operands, variables)
        else:
            _need(term.condition is placed(expr.condition, variables))
        self._each([expr.then, expr.otherwise], found.branches, variables)

    def _cells(self, expr: core.Cells, found: Erased, variables: Variables) -> None:
        _need(isinstance(found.term, terms.Cons if expr.heads else terms.Nil))
        tail, *heads = found.operands or [found]
        if expr.tail is None:
            _need(isinstance(tail.term, terms.Nil))
        else:
            self.expression(expr.tail, tail, variables)
        self._each(expr.heads, heads, variables)

    def _block(self, block: core.Block, found: Erased, variables: Variables) -> None:
        for binding in block.bindings:
            term, names = found.term, tuple([name.text for name in binding.names])
            self.reached = binding.span
            match binding.pattern:
                case core.Pattern.WHOLE:
                    _need(found.is_let(*names))
                case core.Pattern.TUPLE:
                    _need(isinstance(term, terms.Dest) and term.names == names)
                case core.Pattern.CONS:
                    _need(isinstance(term, terms.Uncons) and term.names == names)
                case _:
                    assert_never(binding.pattern)
            (value,) = found.operands or [found.held]
            self.expression(binding.value, value, variables)
            found = found.body
        self.expression(block.body, found, variables)

    def _lambda(self, expr: core.Lambda, found: Erased, variables: Variables) -> None:
        if not (isinstance(term := found.term, terms.Abs) and term.name == expr.parameter.text):
            raise Unfaithful
        if expr.domain is not None:
            written = self.resolver.annotated(expr.domain, variables, found.step.scope)
            _need(conforms(written, term.domain, relative=True))
            goals = of_input(self.resolver, expr.domain.type, found.step.scope, term.domain)
            self._demand(goals, expr.domain.type.span)
        self.expression(expr.body, found.body, variables)

    def _ascription(self, expr: core.Ascription, found: Erased, variables: Variables) -> None:
        term, scope, place = found.term, found.step.scope, None
        written = ascribed(self.resolver, expr, variables, scope)
        _need(conforms(written, found.step.type))
        if expr.assumed:
            place = expr.span.within(self.definition.module)
            _need(isinstance(term, terms.Assume) and term.place == place)
        else:
            _need(found.is_let(ASCRIBED) and found.body.is_var(ASCRIBED))
        value = found.operands[0] if expr.assumed else found.held
        types = scope, found.step.type, value.step.type
        self._demand(of_value(self.resolver, expr.annotation.type, *types), expr.span, place)
        self._demand(
            of_inputs(self.resolver, expr.annotation.type, scope, found.step.type), expr.span
        )
        self._fitted(expr.fitted, value, variables)

    def _holding(self, name: str, value: core.Expr, found: Erased, variables: Variables) -> Erased:
        """The body of `let name = value in ...`."""
        _need(found.is_let(name))
        self.expression(value, found.held, variables)
        return found.body

    def _inverse(self, expr: core.Inverse, found: Erased, variables: Variables) -> None:
        """`let $view = circuit in inverse $view`, with the implicit depths of both."""
        inverse = self._holding(VIEW, expr.circuit, found, variables).without_implicit_binders()
        self.reached = expr.span
        _need(isinstance(inverse.term, terms.Inverse))
        head, uses = inverse.operands[0].spine()
        _need(head.is_var(VIEW))
        self._uses([], uses, variables)

    def _fold(self, fold: core.Fold, found: Erased, variables: Variables) -> None:
        """Its step is `lift (force $step @...)`."""
        call = self._holding(STEP, fold.step, found, variables)
        head, elements = self._folding(fold.initial, fold.uses, call, variables)
        _need(head.is_var(STEP))
        self.expression(fold.elements, elements, variables)

    def _loop(self, loop: core.Loop, found: Erased, variables: Variables) -> None:
        head, steps = self._folding(loop.initial, [], found, variables)
        limit = placed(loop.limit, variables)
        _need(isinstance(steps.term, terms.Units) and steps.term.length is limit)
        self.expression(loop.step, head, (*variables, head.step.scope.variable))

    def _folding(
        self, initial: core.Expr, uses: Sequence[core.Use], call: Erased, variables: Variables
    ) -> tuple[Erased, Erased]:
        """`fold (lift (head uses)) initial elements`. It gives the head and the elements."""
        _need(isinstance(call.term, terms.App) and isinstance(call.operands[0].term, terms.Fold))
        folding, elements = call.operands
        self._each([initial], folding.operands, variables)
        step = folding.held
        return self._lifted(uses, step, (*variables, step.step.scope.variable)), elements

    def _lifted(self, uses: Sequence[core.Use], found: Erased, variables: Variables) -> Erased:
        """The head of `lift (head uses)`."""
        _need(isinstance(found.term, terms.Lift))
        head, found_uses = found.body.spine()
        self._uses(uses, found_uses, variables)
        return head

    def _fitted(self, fitted: core.Fitted, found: Erased, variables: Variables) -> None:
        value, coercion = fitted
        if coercion is None or not (coercion.needed or found.is_let(VIEW)):
            self.expression(value, found, variables)
            return
        view = self._holding(VIEW, value, found, variables)
        self.reached = value.span
        for layer in front(coercion.shape)[0]:
            _need(isinstance(view.term, terms.Lift if isinstance(layer, Bang) else terms.IndexAbs))
            _need(not is_implicit(view.step))
            view = view.body
            variables += () if isinstance(layer, Bang) else (view.step.scope.variable,)
        head, uses = view.without_implicit_binders().spine()
        _need(head.is_var(VIEW))
        for use in uses:
            used = use.step.premises[0].type
            _need(use.step.effect in (ZERO, used.captured if isinstance(used, Forall) else ZERO))
        self._uses(coercion.uses, uses, variables)

    def _uses(self, uses: Sequence[core.Use], found: list[Erased], variables: Variables) -> None:
        explicit = [use for use in found if not is_implicit(use.step.premises[0])]
        _need(len(uses) == len(explicit))
        for use, other in zip(uses, explicit, strict=True):
            term, self.reached = other.term, use.span
            match use:
                case core.Force():
                    _need(isinstance(term, terms.Force))
                case core.At():
                    if not isinstance(term, terms.IndexApp):
                        raise Unfaithful
                    if use.index is not None:
                        self._index(use.index, term.index, other.step.scope, variables)
                case core.Argument():
                    _need(isinstance(term, terms.Apply if use.to_circuit else terms.App))
                    self._fitted(use.fitted, other.operands[1], variables)
                case _:
                    assert_never(use)
