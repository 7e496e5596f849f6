"""What a row of lending calls means: cut the places out of their lists, call, and join them again.

`hadamard &qs[i]` is

    let ($front, $back) = split @(i+1) qs in let $front : $place = $front in
    let $place = hadamard $place in
    let qs = ($front : $place) ++ $back in

Certificates are compared with this, so once it is released it never changes.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from pqr_kernel.errors import LimitError
from pqr_kernel.facts import same
from pqr_kernel.indices import Index, Operator, minus, operate, plus

from . import core
from .carrying import handing, taking_back, unit
from .core import Binding, Cut, Fork, Pattern, Plan, Selector
from .lengths import collected, constant_of
from .places import LendingCall, end_of, is_before
from .shapes import ERROR
from .source import Span
from .surface import Name

_MOST_PLACES = 128  # that a row of calls keeps out at once
_MOST_FORKS = 6  # on the way to one list of cuts; each doubles the derivation


class Loans:
    """Calls in a row keep their places out until the last, if those plainly do not overlap."""

    def __init__(self, numbers: Iterator[int]) -> None:
        self.numbers, self.calls = numbers, list[LendingCall]()
        self.places: dict[str, core.Lent] = {}
        self.roots: dict[str, core.Variable] = {}
        self.mentions: set[str] = set()

    def admits(self, call: LendingCall) -> bool:
        new = [each for each in call.places if each.name not in self.places]
        own = {each.name for each in call.places}  # the call itself requires these to be apart
        others = [each for each in self.places.values() if each.name not in own] if new else []
        return (
            len(self.places) + len(new) <= _MOST_PLACES
            and call.mentions.isdisjoint(self.roots)
            and self.mentions.isdisjoint(call.roots)
            and all(_are_plainly_apart(each, other) for each in new for other in others)
        )

    def add(self, call: LendingCall) -> None:
        self.calls.append(call)
        for each in call.places:
            self.places.setdefault(each.name, each)
        for name, root in call.roots.items():
            self.roots.setdefault(name, root)
        self.mentions |= call.mentions

    def closed(self) -> core.Lend:
        span = self.calls[0].span.to(self.calls[-1].span)
        places, roots = [*self.places.values()], [*self.roots.values()]
        results = handing(unit(span), [core.Variable(span, p.shape, p.name) for p in places])
        bindings = [binding for call in self.calls for binding in call.bindings]
        calls, whole = (
            core.Block(span, results.shape, bindings, results),
            handing(unit(span), roots),
        )
        paths = [_Path(each.root, each.selectors, each.name) for each in places if each.selectors]
        plan = _plan(paths, frozenset(), self.numbers)
        means = _meaning(plan, taking_back(calls, places, span), whole)
        requirements = [each for call in self.calls for each in call.requirements]
        return core.Lend(span, whole.shape, places, roots, calls, requirements, plan, means)


def _are_plainly_apart(first: core.Lent, second: core.Lent) -> bool:
    if first.root != second.root:
        return True
    for a, b in zip(first.selectors, second.selectors, strict=False):
        if a != b:
            return is_before(a, b) or is_before(b, a)
    return False


class _Path(NamedTuple):
    """The way from the list `source` to the place that is called `name`."""

    source: str
    selectors: tuple[Selector, ...]
    name: str


_Rows = frozenset[frozenset[Selector]]  # pairs that are taken to be different


def _plan(paths: list[_Path], different: _Rows, numbers: Iterator[int], forks: int = 0) -> Plan:
    """Where two rows may be the same, it is decided first whether they are."""
    for first, second in combinations([path for path in paths if len(path.selectors) > 1], 2):
        if (level := _open_level(first, second, different)) is None:
            continue
        if forks == _MOST_FORKS:
            raise LimitError("one call has too many places whose rows may be the same")
        a, b, above = first.selectors[level], second.selectors[level], first.selectors[:level]
        merged = [
            path._replace(selectors=(*above, a, *path.selectors[level + 1 :]))
            if (path.source, path.selectors[: level + 1]) == (first.source, (*above, b))
            else path
            for path in paths
        ]
        then = _plan(merged, different, numbers, forks + 1) if _can_be_cut(merged) else None
        otherwise = _plan(paths, different | {frozenset({a, b})}, numbers, forks + bool(then))
        return otherwise if then is None else Fork(same(a.start, b.start), then, otherwise)
    return list(_cuts(paths, numbers))


def _open_level(first: _Path, second: _Path, different: _Rows) -> int | None:
    """Where they part, if both go on from there and the rows may yet be one."""
    pairs = zip(first.selectors[:-1], second.selectors[:-1], strict=False)
    for level, (a, b) in enumerate(pairs if first.source == second.source else ()):
        if a != b:
            is_known = frozenset({a, b}) in different or is_before(a, b) or is_before(b, a)
            return None if is_known else level
    return None


def _can_be_cut(paths: list[_Path]) -> bool:
    """Not if one place is within another, which their requirements rule out."""
    for first, second in combinations(paths, 2):
        levels = zip(first.selectors, second.selectors, strict=False)
        if first.source == second.source and all(a == b for a, b in levels):
            return False
    return True


def _cuts(paths: list[_Path], numbers: Iterator[int]) -> Iterator[Cut]:
    """Each list is cut from its end, as far as the order of its places is plain."""
    by_list: dict[str, dict[Selector, list[_Path]]] = {}
    for path in paths:
        by_list.setdefault(path.source, {}).setdefault(path.selectors[0], []).append(path)
    for source, groups in by_list.items():
        pending = sorted(groups.items(), key=lambda group: -constant_of(group[0].start))
        while pending:
            last = (
                number
                for number, (own, _) in enumerate(pending)
                if all(other is own or is_before(other, own) for other, _ in pending)
            )
            found, number = next(last, None), next(numbers)
            selector, inside = pending.pop(found or 0)
            part = inside[0].name if len(inside[0].selectors) == 1 else f"$row{number}"
            yield Cut(source, selector, f"$front{number}", part, f"$back{number}", found is None)
            deeper = [_Path(part, p.selectors[1:], p.name) for p in inside if p.selectors[1:]]
            yield from _cuts(deeper, numbers)
            source = f"$front{number}"
            if found is None:
                pending = [(_without(other, selector), held) for other, held in pending]


def _without(selector: Selector, taken: Selector) -> Selector:
    """Where it is, once `taken` has left the list."""
    if is_before(selector, taken):
        return selector
    start, end = selector
    gone: Index = collected(minus(end_of(taken), taken.start))
    if not is_before(taken, selector):
        gone = operate(Operator.MIN, gone, minus(start, taken.start))
    return Selector(moved := minus(start, gone), end and plus(moved, minus(end, start)))


def _meaning(plan: Plan, calls: Binding, result: core.Expr) -> core.Expr:
    span = calls.span
    if isinstance(plan, Fork):
        branches = _meaning(plan.then, calls, result), _meaning(plan.otherwise, calls, result)
        return core.If(span, result.shape, plan.condition, *branches)
    taking = [binding for cut in plan for binding in _taking(cut, span)]
    putting = [binding for cut in reversed(plan) for binding in _putting(cut, span)]
    return core.Block(span, result.shape, [*taking, calls, *putting], result)


def _let(names: Sequence[str], value: core.Expr, pattern: Pattern | None = None) -> Binding:
    pattern = pattern or (Pattern.WHOLE if len(names) == 1 else Pattern.TUPLE)
    return Binding(pattern, [Name(name, value.span) for name in names], value, value.span)


def _taking(cut: Cut, span: Span) -> Iterator[Binding]:
    """No shape within is ever read, so none is given."""
    source, front, back = [core.Variable(span, ERROR, n) for n in (cut.source, cut.front, cut.back)]
    yield _let([cut.front, cut.back], core.Split(span, ERROR, end_of(cut.selector), source))
    if cut.selector.end is None:
        yield _let([cut.front, cut.part], front, Pattern.CONS)
    else:
        yield _let([cut.front, cut.part], core.Split(span, ERROR, cut.selector.start, front))
    if cut.closes:
        yield _let([cut.front], core.Append(span, ERROR, front, back))


def _putting(cut: Cut, span: Span) -> Iterator[Binding]:
    front, part, back = [core.Variable(span, ERROR, n) for n in (cut.front, cut.part, cut.back)]
    if cut.closes:
        yield _let([cut.front, cut.back], core.Split(span, ERROR, cut.selector.start, front))
    joined: core.Expr = core.Append(span, ERROR, front, part)
    if cut.selector.end is None:
        joined = core.Cells(span, ERROR, front, [part])
    yield _let([cut.source], core.Append(span, ERROR, joined, back))
