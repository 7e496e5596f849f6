"""Kernel objects from text and back, so that a table of steps reads like the paper."""

from pqr.derive.types import without_holes
from pqr.language.annotations import AnnotationResolver, index_of
from pqr.language.lexer import declarations
from pqr.language.source import Source
from pqr.language.type_parser import TypeParser
from pqr.language.vocabulary import Vocabulary
from pqr_certificates.metric_names import metric_named
from pqr_certificates.printing import Printer, names_in
from pqr_kernel.indices import Free
from pqr_kernel.scopes import empty_scope


def _parser(text):
    source = Source("text", text)
    return TypeParser(source, declarations(source)[0], Vocabulary())


def _names(scope):
    return {name: Free(level) for level, name in enumerate(names_in(scope))}


def scope_of(*variables, metric="width"):
    """Each variable is written `n` or `i<n`, and a condition `| n > 0`."""
    scope = empty_scope(metric_named(metric))
    for variable in variables:
        if variable.startswith("|"):
            scope = scope.given(condition(variable[1:], scope))
            continue
        name, _, limit = variable.partition("<")
        scope = scope.extend(name, index(limit, scope) if limit else None)
    return scope


def index(text, scope):
    return index_of(_parser(text).index(), _names(scope), len(scope.limits))


def condition(text, scope):
    return index_of(_parser(text).condition(), _names(scope), len(scope.limits))


def type_(text, scope):
    reading = AnnotationResolver(scope.metric, bare_effect=True, bare_depth=True)
    return without_holes(reading.type_of(_parser(text).type(), _names(scope), len(scope.limits)))


def goals_text(goals):
    return [f"{goal.about}: {Printer(goal.scope).goal(goal)}" for goal in goals]


def judgment(step):
    """`x y |- type ; effect | goal | goal`"""
    printer = Printer(step.scope)
    effect = "" if step.effect is None else f" ; {printer.index(step.effect)}"
    text = f"{' '.join(entry.name for entry in step.context)} |- {printer.type(step.type)}{effect}"
    return " | ".join([text.strip(), *goals_text(step.goals)])
