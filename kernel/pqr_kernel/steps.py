"""A step of a derivation: a rule, what it was given, and the conclusion that it computed."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from .contexts import Context
from .errors import RuleError, require
from .indices import Index
from .scopes import Goals, Scope
from .terms import Term
from .types import Type, TypeNode


@dataclass(eq=False, slots=True, repr=False)
class Step:
    """Θ; Γ; Q ⊢v V : A, or with an effect Θ; Γ; Q ⊢c M : A ; I.

    It holds if its own goals and those of the steps above it do.
    """

    scope: Scope
    context: Context
    term: Term
    type: Type
    effect: Index | None = None
    goals: Goals = ()
    rule: str = ""
    given: tuple[Any, ...] = ()
    premises: tuple["Step", ...] = ()


P = ParamSpec("P")
T = TypeVar("T", bound=TypeNode)


def rule(function: Callable[P, Step]) -> Callable[P, Step]:
    """Record the rule's name and arguments in its conclusion, and its name in its refusal."""
    name = function.__name__.rstrip("_")

    @wraps(function)
    def applied(*given: P.args, **named: P.kwargs) -> Step:
        try:
            step = function(*given, **named)
        except RuleError as error:
            error.rule = name
            raise
        step.rule, step.given = name, given
        for each in given:
            if type(each) is Step:
                step.premises += (each,)
            elif type(each) is tuple:
                step.premises += tuple([part for part in each if type(part) is Step])
        return step

    return applied


def shaped(type_: Type, shape: type[T], condition: str) -> T:
    if not isinstance(type_, shape):
        raise RuleError(condition)
    return type_


def value_type(step: Step) -> Type:
    """The type of a premise ⊢v."""
    require(step.effect is None, "the premise is a value")
    return step.type


def value(step: Step, shape: type[T]) -> T:
    """The type of a premise ⊢v, which must have the given shape."""
    return shaped(value_type(step), shape, f"the premise has a type of the form {shape.__name__}")


def effect(step: Step) -> Index:
    """The effect of a premise ⊢c."""
    if step.effect is None:
        raise RuleError("the premise is a computation")
    return step.effect


def common_scope(first: Step, *others: Step) -> Scope:
    for other in others:
        require(other.scope is first.scope, "the premises share one index context and metric")
    return first.scope


def outer_scope(scope: Scope, context: Context) -> Scope:
    """Θ, given a premise under Θ, i. The variable must not escape through its context."""
    if scope.outer is None or scope.condition is not None:
        raise RuleError("the premise is under an index variable")
    require(not context.free & scope.variable.free, "the index is not free in the context")
    return scope.outer


def walk(roots: Iterable[Step], seen: set[Step]) -> Iterator[Step]:
    """Each step not yet in `seen`, after its premises."""
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        step, expanded = stack.pop()
        if expanded:
            yield step
        elif step not in seen:
            seen.add(step)
            stack.append((step, True))
            stack.extend([(premise, False) for premise in reversed(step.premises)])
