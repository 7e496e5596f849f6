"""The variables in scope, and the errors of using a linear one twice, never, or under a `lift`."""

from dataclasses import dataclass

from pqr_kernel import extensions, rules
from pqr_kernel.scopes import Scope
from pqr_kernel.steps import Step
from pqr_kernel.types import Arrow, Forall, List, Tensor, Type, Wire

from ..syntax.diagnostics import Diagnostic, Rejected, rejected
from ..syntax.source import Span
from ..syntax.tree import Name
from .builder import Builder, Origin, shown


@dataclass(slots=True)
class _Local:
    name: Name
    type: Type
    shadowed: "_Local | None"
    used_at: Span | None = None
    hidden_at: Span | None = None


def _droppable(type_: Type) -> bool:
    if isinstance(type_, Tensor):
        return all(map(_droppable, type_.parts))
    return type_.parameter or isinstance(type_, List)


class Locals:
    def __init__(self, builder: Builder) -> None:
        self.build = builder
        self.visible: dict[str, _Local] = {}

    def bind(self, name: Name, type_: Type) -> None:
        shadowed = self.visible.get(name.text)
        if shadowed:
            shadowed.hidden_at = name.span
        self.visible[name.text] = _Local(name, type_, shadowed)

    def use(self, name: Name, scope: Scope) -> Step:
        local = self.visible[name.text]
        if local.used_at and not local.type.parameter and self.build.objecting:
            raise Rejected(
                Diagnostic(
                    "used-twice",
                    f"`{name.text}` is used twice",
                    name.span,
                    "used again here",
                    [(local.used_at, "first used here")],
                    [f"its type {shown(scope, local.type)} is linear: it cannot be copied"],
                    _advice_on_reuse(local),
                )
            )
        local.used_at = name.span
        return self.build(rules.var, scope, name.text, local.type)

    def release(self, name: Name, body: Step) -> Step:
        """End the variable's scope. An unused list is dropped, which is right if it is empty."""
        local = self.visible.pop(name.text)
        if local.shadowed:
            self.visible[name.text] = local.shadowed
        if local.used_at or local.type.parameter:
            return body
        subject = "what `_` stands for" if name.text[0] == "$" else f"`{name.text}`"
        help = "return it, or discard its wires with `qdiscard` or `cdiscard`"
        if _droppable(local.type):
            unused = self.build(rules.var, body.scope, name.text, local.type)
            dropped = self.build(extensions.drop, unused, self.build.computation(body))
            return self.build.because(Origin(subject, name.span, help=help), dropped)
        if not self.build.objecting:
            return body
        if isinstance(local.type, Arrow | Forall):
            help = "a function may hold wires, so it is called exactly once; one made with `lift` need not be"
        message = f"{subject} is never used, so its {shown(body.scope, local.type)} is lost"
        error = rejected("never-used", message, name.span, help, "bound here")
        if local.hidden_at and name.text[0] != "$":
            error.diagnostic.related.append((local.hidden_at, "hidden by this before any use"))
        raise error

    def refuse_linear(self, body: Step, within: str, span: Span) -> None:
        """Something that can be used many times must hold no linear variable."""
        if not (body.context.linear and self.build.objecting):
            return
        local = self.visible[next(e.name for e in body.context if not e.type.parameter)]
        message = f"`{local.name.text}` is linear, so it cannot be used inside {within}"
        error = rejected(
            "copied", message, local.used_at or span, "pass it as an argument instead", "used here"
        )
        error.diagnostic.related.append((local.name.span, "bound here"))
        error.diagnostic.notes.append(f"each use of {within} would use `{local.name.text}` again")
        raise error


def _advice_on_reuse(local: _Local) -> str:
    name = local.name.text
    if isinstance(local.type, Wire):
        return (
            f"a gate hands its wire back: name the result, as in `let {name} = hadamard {name} in`"
        )
    if isinstance(local.type, Arrow | Forall):
        return "a function that is to be called many times is made with `lift`, and has a type `!(...)`"
    return "use what its first use returns"
