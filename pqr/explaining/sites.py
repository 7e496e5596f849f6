"""The calls and loops of a source, each with the occurrences that make up its share."""

import ast
from collections.abc import Container, Iterator
from typing import NamedTuple

from pqr_kernel.indices import ZERO
from pqr_kernel.steps import Step

from ..derive.recording import Sources
from ..language import core
from ..language.source import Span
from ..translation.parsing import parsed
from ..translation.program import PythonProgram
from ..translation.syntax import span_of
from ..translation.values import Trail
from .expressions import CALL, LOOP, kind_of, site_of
from .occurrences import Followed, Occurrence

_PYTHON_LOOPS = ast.For | ast.While | ast.ListComp | ast.GeneratorExp


class Site(NamedTuple):
    """With no occurrences, it is in a function that unknown code calls."""

    span: Span
    kind: str
    steps: list[Step]
    occurrences: list[Occurrence]


class Listing(NamedTuple):
    sites: list[Site]  # in the order of the source, the outer first
    definitions: list[Span]  # the text to print


def of_a_program(definition: core.Definition, sources: Sources, run: Followed) -> Listing:
    sites: dict[Span, Site] = {}
    for step in sources:
        if (expr := site_of(step, sources)) and _builds(step):
            sites.setdefault(expr.span, Site(expr.span, kind_of(expr), [], [])).steps.append(step)
    for each in run.occurrences:
        expr = site_of(each.step, sources)
        if expr and (site := sites.get(expr.span)) and each.step in site.steps:
            site.occurrences.append(each)
    for site in sites.values():
        if not run.unfollowed.isdisjoint(site.steps):
            site.occurrences.clear()
    if any(each.cost is not ZERO for each in run.of_the_result) and definition.body:
        span, step = _result_of(definition.body).span, run.of_the_result[0].step
        sites.setdefault(span, Site(span, CALL, [step], [])).occurrences.extend(run.of_the_result)
    spans = [expr.span for exprs in sources.values() for expr in exprs]
    spans += [definition.span, *([definition.signature.span] if definition.signature else [])]
    source = definition.span.source
    whole = Span(source, min(each.start for each in spans), max(each.end for each in spans))
    return Listing(_in_order(sites), [whole])


def _result_of(expr: core.Expr) -> core.Expr:
    """What follows the parameters and the `let`s."""
    if isinstance(expr, core.Lift | core.Forall | core.Lambda | core.Block):
        return _result_of(expr.body)
    if isinstance(expr, core.Recursive):
        return _result_of(expr.abstraction)
    return _result_of(expr.fitted.value) if isinstance(expr, core.Result) else expr


def _builds(step: Step) -> bool:
    """A call that only computes a number or a function, at no cost, is not worth a row."""
    has_wires = step.type.bundle and (step.context.linear or not step.type.parameter)
    return bool(has_wires) or step.effect not in (None, ZERO)


def _in_order(sites: dict[Span, Site]) -> list[Site]:
    return sorted(sites.values(), key=lambda site: (site.span.start, -site.span.end))


def of_python(
    program: PythonProgram, definition: core.Definition, sources: Sources, run: Followed
) -> Listing:
    """A Python call or loop has the gates that were built, or appended, while it ran."""
    tree = parsed(program.source)
    kinds: dict[Span, str] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Call | _PYTHON_LOOPS):
            kinds[span_of(program.source, node)] = CALL if isinstance(node, ast.Call) else LOOP
    statements = {span_of(program.source, n) for n in ast.walk(tree) if isinstance(n, ast.stmt)}
    statements -= {span for span, kind in kinds.items() if kind == CALL}  # which is all of one
    sites: dict[Span, Site] = {}
    for each in run.occurrences:
        expr = site_of(each.step, sources)
        if not isinstance(expr, core.Call) or not _builds(each.step):
            continue
        trail = program.line_at(expr.span).trail
        for span in dict.fromkeys(_around(trail, kinds, statements) if trail else ()):
            site = sites.setdefault(span, Site(span, kinds.get(span, CALL), [], []))
            site.steps.append(each.step)
            site.occurrences.append(each)
    loops = _translated_loops(sources, run)
    found = [
        site._replace(steps=_gathered(site.steps, loops)) if site.kind == LOOP else site
        for site in _without_repeats(_in_order(sites))
    ]
    inside = [definition.span, *[site.span for site in found]]
    functions = [span_of(program.source, statement) for statement in tree.body]
    return Listing(found, [f for f in functions if any(span.is_within(f) for span in inside)])


def _translated_loops(sources: Sources, run: Followed) -> dict[Step, list[Step]]:
    """Each with its calls, the outer loops first."""
    loops: dict[Step, list[Step]] = {}
    around: list[tuple[Span, Step]] = []
    for each in run.occurrences:
        if site := site_of(each.step, sources):
            around = [(span, loop) for span, loop in around if site.span.is_within(span)]
            if kind_of(site) == LOOP:
                around.append((site.span, each.step))
            elif _builds(each.step):
                for _, loop in around:
                    loops.setdefault(loop, []).append(each.step)
    return loops


def _gathered(calls: list[Step], loops: dict[Step, list[Step]]) -> list[Step]:
    """With a loop in the place of its calls, where it has no others."""
    stands_for = {call: call for call in calls}
    for loop, own in reversed(loops.items()):
        if all(call in stands_for for call in own):
            stands_for |= dict.fromkeys(own, loop)
    return [*dict.fromkeys(stands_for.values())]


def _around(trail: Trail, shown: Container[Span], statements: set[Span]) -> Iterator[Span]:
    """Where a gate is built or appended, and the `shown` places from which that was reached.

    What follows a `return` or a `break` is translated within that statement, but is no part of it.
    """
    pending: list[tuple[Trail, Span | None]] = [(trail, None)]
    seen = {trail}
    while pending:
        trail, inner = pending.pop()
        if inner is None or trail.span not in statements or inner.is_within(trail.span):
            yield from [trail.span] if inner is None or trail.span in shown else []
            inner = trail.span
        is_appended = len(trail.around) > 1  # so two ways lead here, each from its own start
        pending += [(o, None if is_appended else inner) for o in trail.around if o not in seen]
        seen.update(trail.around)


def _without_repeats(sites: list[Site]) -> list[Site]:
    """`qc.compose(qft(n).inverse())` is three calls with the same gates."""
    kept: list[Site] = []
    for site in sites:
        last = kept[-1] if kept else None
        is_inner = last and last.kind == CALL and site.span.is_within(last.span)
        if not (last and is_inner and last.steps == site.steps):
            kept.append(site)
    return kept
