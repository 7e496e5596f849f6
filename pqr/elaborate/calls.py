"""Calls: the forces and index arguments that are left out, and the coercion of function values."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from pqr_kernel import extensions, rules
from pqr_kernel.indices import ZERO, Free, Index
from pqr_kernel.nodes import instantiate, substitute
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.types import NAT, Arrow, Bang, Circ, Forall, List, Type

from ..syntax.diagnostics import rejected
from ..syntax.erasure import VIEW
from ..syntax.inferred import all_lengths
from ..syntax.source import Span
from ..syntax.written import HOLE
from .builder import Builder, Origin, mismatch, shown
from .inference import Inference, arguments_of
from .shapes import filled, front, needs_coercion


class _Use(NamedTuple):
    span: Span
    at: Index | None = None
    argument: Step | None = None  # with neither, it is a force


class Call:
    """A call is planned on types first, so that later arguments can determine earlier indices."""

    def __init__(self, builder: Builder, callee: Step, span: Span) -> None:
        self.builder, self.callee, self.span = builder, callee, span
        self.scope, self.type = callee.scope, callee.type
        self.uses: list[_Use] = []
        self.unknowns: dict[Free, Forall] = {}
        self.arguments: list[tuple[Type, Type]] = []

    def _refused(self, problem: str, span: Span, help: str = "") -> Exception:
        type_ = shown(self.scope, substitute(self.type, dict.fromkeys(self.unknowns, HOLE)))
        return rejected("type", f"{problem} a value of type {type_}", span, help)

    def force(self, span: Span) -> None:
        if not isinstance(self.type, Bang):
            raise self._refused("`force` needs a lifted value, but is given", span)
        self.uses.append(_Use(span))
        self.type = self.type.body

    def at(self, index: Index, span: Span) -> None:
        while isinstance(self.type, Bang):
            self.force(span)
        if not isinstance(self.type, Forall) or self.type.implicit:
            raise self._refused("an index is given to", span, "only a `forall` takes an index")
        self.uses.append(_Use(span, index))
        self.type = instantiate(self.type.body, index)

    def reach_argument(self) -> None:
        while isinstance(self.type, Bang | Forall):
            if isinstance(self.type, Bang):
                self.force(self.span)
            else:
                unknown = Free(len(self.scope.limits) + len(self.unknowns))
                self.unknowns[unknown] = self.type
                self.uses.append(_Use(self.span, unknown))
                self.type = instantiate(self.type.body, unknown)

    def domain(self, of_circuit: bool, span: Span) -> Type:
        """What the next argument must be, with holes for the indices that are still unknown."""
        self.reach_argument()
        match self.type:
            case Arrow(domain) if not of_circuit:
                pass
            case Circ(_, domain) if of_circuit:
                pass
            case Arrow():
                raise self._refused(
                    "`apply` needs a circuit, but is given", span, "call it as `f x`, or `box` it"
                )
            case _ if of_circuit:
                raise self._refused("`apply` needs a circuit, but is given", span)
            case _:
                raise self._refused("an argument is given to", span, self._help_with_surplus(span))
        return substitute(domain, dict.fromkeys(self.unknowns, HOLE)) if self.unknowns else domain

    def _help_with_surplus(self, span: Span) -> str:
        given = [use.argument.type for use in self.uses if use.argument]
        if isinstance(self.type, Circ):
            return "use `apply(circuit, wires)`"
        if isinstance(self.type, List) and span.text.startswith("["):
            return "a list has no indexing: take its last element with `let rest : x = ...`, or fold it"
        if self.uses and not given and span.text == "()":
            return "it takes no argument: `force` it"
        if NAT in given and any(not binder.implicit for binder in self.unknowns.values()):
            return "an index is given with `@`, as in `rgate @3 q`"
        return "there may be an argument too many"

    def argument(self, argument: Step, span: Span) -> None:
        domain, self.type = (
            self.type.fields[:2] if isinstance(self.type, Arrow) else self.type.fields[1:]
        )
        self.arguments.append((domain, argument.type))
        self.uses.append(_Use(span, None, argument))

    def inferred(self) -> dict[Free, Index]:
        if not self.unknowns:
            return {}
        inference = Inference(
            self.scope, list(self.unknowns), len(self.scope.limits) + len(self.unknowns)
        )
        for wanted, given in self.arguments:
            inference.argument(wanted, given)
        values = inference.solve()
        self.refuse_open_lengths(values)
        return dict.fromkeys(self.unknowns, ZERO) | values

    def refuse_open_lengths(self, known: Mapping[Free, Index]) -> None:
        in_lengths = all_lengths(self.type)
        for unknown, binder in self.unknowns.items():
            if unknown not in known and in_lengths & unknown.free:
                message = f"the index `{binder.name}` cannot be inferred: no argument determines it"
                raise rejected("cannot-infer", message, self.span, "write it with `@`")

    def built(self, values: Mapping[Free, Index], callee: Step | None = None) -> Step:
        build, step = self.builder, callee or self.callee
        for span, index, argument in self.uses:
            if argument is not None:
                rule = rules.app if isinstance(step.type, Arrow) else rules.apply
                domain = step.type.fields[rule is rules.apply]
                argument = fitted(build, argument, domain, Origin("this argument", span))
                step = build.on_values([step, argument], partial(build, rule))
            elif index is not None:
                index = values.get(index, index) if isinstance(index, Free) else index
                step = build.on_values([step], partial(self._instance, index, span))
            else:
                step = build.on_values([step], partial(build, rules.force))
        return step

    def _instance(self, index: Index, span: Span, value: Step) -> Step:
        step = self.builder(extensions.at, value, index)
        return self.builder.because(Origin("this index", span), step) if step.goals else step


def fitted(build: Builder, step: Step, wanted: Type, origin: Origin) -> Step:
    """The step at the wanted type, whose holes it fills."""
    if step.type is wanted:
        return step
    step = coerced(build, step, wanted, origin)
    return build.weakened(step, filled(wanted, step.type), origin)


def coerced(build: Builder, step: Step, wanted: Type, origin: Origin) -> Step:
    """A function or circuit, rewrapped in the bangs and index abstractions of the wanted type."""
    if not needs_coercion(step.type, wanted):
        return step
    layers, wanted_layers = front(step.type)[0], front(wanted)[0]
    explicit = [
        sum(isinstance(x, Forall) and not x.implicit for x in row)
        for row in (layers, wanted_layers)
    ]
    if explicit[0] < explicit[1] or (wanted.parameter and not step.type.parameter):
        raise mismatch(step.scope, step.type, wanted, origin)
    if any(x.effect not in (ZERO, x.captured if isinstance(x, Forall) else ZERO) for x in layers):
        help = "it builds something before it takes its argument, so write its `force` and `@` out"
        raise mismatch(step.scope, step.type, wanted, origin._replace(help=help))

    def view(scope: Scope, wanted: Type, forwarded: Sequence[Index]) -> Step:
        if isinstance(wanted, Bang):
            if not step.type.parameter:
                raise mismatch(scope, step.type, wanted, origin)
            return build(rules.lift, build.computation(view(scope, wanted.body, forwarded)))
        if isinstance(wanted, Forall):
            inner = scope.extend(wanted.name, wanted.limit)
            forwarded = forwarded if wanted.implicit else [*forwarded, inner.variable]
            body = view(inner, instantiate(wanted.body, inner.variable), forwarded)
            return build(extensions.forall, build.computation(body), wanted.implicit)
        call = Call(build, build(rules.var, scope, VIEW, step.type), origin.span)
        for index in forwarded:
            call.at(index, origin.span)
        call.reach_argument()
        call.arguments += arguments_of(call.type, wanted)
        return call.built(call.inferred())

    return build.let(VIEW, step, view(step.scope, wanted, ()), origin.span)
