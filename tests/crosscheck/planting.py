"""Soundness bugs to plant: the function, its text, what replaces it, and a metric."""

import functools
import gc
import inspect
import textwrap
from contextlib import contextmanager

from pqr.language import calls, comparison, kinds, metavariables
from pqr_certificates import metric_names
from pqr_kernel import contexts, extensions, metrics, rules, subtyping, theorems

IN_THE_KERNEL = {
    "abs forgets the captured wires": (
        rules.abs_,
        "wires(body.scope.metric, context)",
        "ZERO",
        "width",
    ),
    "fold forgets the waiting elements": (
        rules.fold,
        "plus(arrow.effect, count(metric, waiting))",
        "arrow.effect",
        "width",
    ),
    "fold takes the largest step for their sum": (
        rules.fold,
        "metric.repeat(list_.length, each)",
        "type(metric)('').repeat(list_.length, each)",
        "gatecount",
    ),
    "let forgets the bystanders": (
        rules.let,
        "plus(effect(bound), wires(scope.metric, bystanders))",
        "effect(bound)",
        "width",
    ),
    "return costs nothing": (rules.return_, "type_, size)", "type_, ZERO)", "width"),
    "force costs nothing": (rules.force, "bang.body, bang.effect", "bang.body, ZERO", "gatecount"),
    "box forgets the function's cost": (rules.box, "Circ(arrow.effect,", "Circ(ZERO,", "gatecount"),
    "cons does not lengthen the list": (
        rules.cons,
        "plus(list_.length, ONE)",
        "list_.length",
        "width",
    ),
    "a wire may be used twice": (
        contexts.union,
        "require(shared.type.parameter,",
        "require(True,",
        "gatecount",
    ),
    "a wire may be dropped": (
        contexts.bind,
        "require(type_.parameter,",
        "require(True,",
        "gatecount",
    ),
    "lift may hold a wire": (rules.lift, "not body.context.linear", "True", "gatecount"),
    "a duplicable forall may hold a wire": (
        extensions.forall,
        "not copied_wires",
        "True",
        "gatecount",
    ),
    "any list may be dropped": (extensions.drop, "empty(value_type(dropped))", "()", "gatecount"),
    "any list has a head": (
        extensions.uncons,
        "at_most(list_.scope, ONE, type_.length, About.NONEMPTY)",
        "()",
        "gatecount",
    ),
    "a precondition need not hold": (
        extensions.at,
        "holds(scope, type_.condition and instantiate(type_.condition, index))",
        "()",
        "gatecount",
    ),
    "an index may reach its limit": (extensions.at, "plus(index, ONE)", "index", "width"),
    "rec costs nothing": (
        extensions.rec,
        "Bang(ZERO, type_)",
        "Bang(ZERO, Forall(*type_.fields[:4], ZERO, *type_.fields[5:]))",
        "gatecount",
    ),
    "if costs what its first branch does": (
        extensions.if_,
        "effect(then), effect(otherwise)",
        "effect(then), effect(then)",
        "gatecount",
    ),
    "a branch on data costs what its second does": (
        extensions.test,
        "maximum(effect(then), effect(otherwise))",
        "effect(otherwise)",
        "gatecount",
    ),
    "one branch may drop a wire": (contexts.either, "linear[0] == linear[1]", "True", "gatecount"),
    "a list may be split past its end": (
        extensions.split,
        "type_, None, goals",
        "type_, None, ()",
        "gatecount",
    ),
    "append forgets the second length": (
        extensions.append,
        "plus(start.length, rest.length)",
        "start.length",
        "width",
    ),
    "an arrow's domain is covariant": (
        subtyping._arrow,
        "sup.domain, sub.domain",
        "sub.domain, sup.domain",
        "depth",
    ),
    "an arrow's effect is contravariant": (
        subtyping._arrow,
        "sub.effect, sup.effect",
        "sup.effect, sub.effect",
        "gatecount",
    ),
    "a deep wire passes for a shallow one": (
        subtyping._wire,
        "at_most(scope, sub.depth, sup.depth, About.DEPTH)",
        "()",
        "depth",
    ),
    "a bit passes for a qubit": (subtyping._wire, "sub.kind == sup.kind", "True", "gatecount"),
    "lengths are not compared": (
        subtyping._list,
        "equal(scope, sub.length, sup.length, About.LENGTH) + ",
        "",
        "width",
    ),
    "a list counts as one element": (
        metrics.count,
        "over(Aggregate.SUM, length,",
        "over(Aggregate.MAX, length,",
        "width",
    ),
    "a gate is as deep as its first input": (
        metrics.gate_type,
        "combine(MAX, depths)",
        "combine(MAX, depths[:1])",
        "depth",
    ),
    "a weight is 1 at most": (
        metrics.gate_type,
        "metric.weight(name)",
        "Num(min(1, metric.weight(name).value))",
        "cost",
    ),
    "a gate with no output takes no time": (
        metrics.gate_type,
        " or weight is not ZERO",
        "",
        "depth(cost)",
    ),
    "a declared gate is free": (
        extensions.declared,
        "plus(count(metric, wires), weight)",
        "count(metric, wires)",
        "gatecount",
    ),
    "a circuit from a depth ends as if from 0": (
        metrics.starting_at,
        "Circ(plus(start, size),",
        "Circ(size,",
        "depth",
    ),
    "when forgets its gate": (
        extensions.when,
        "plus(count(scope.metric, bit), circuit.effect)",
        "count(scope.metric, bit)",
        "gatecount",
    ),
    "an inverse has its depths from 0": (
        metrics.starting_at,
        "(depth, plus(depth, size))",
        "(depth, size)",
        "depth",
    ),
    "an inverse is free": (extensions.inverse, "else circuit.effect", "else ZERO", "gatecount"),
    "any cost carries over to an inverse": (
        extensions.inverse,
        "metric.weighs_inverses_alike",
        "True",
        "gates(T)",
    ),
    "any circuit has an inverse": (
        extensions.inverse,
        "times(TWO, circuit.effect)",
        "circuit.effect",
        "gatecount",
    ),
    "a theorem need not have its inverses": (
        theorems.theorem,
        "scope.metric is REVERSIBILITY",
        "False",
        "width",
    ),
    "a call is as large as its first stage": (
        theorems.whole_call,
        "reversed(call)",
        "call[:1]",
        "gatecount",
    ),
}

COMPARISON = comparison._Comparison
IN_THE_COMPARISON = {
    "an index argument is not compared": (
        COMPARISON._uses,
        "if use.index is not None:",
        "if False:",
        "tcount",
    ),
    "any definition passes for another": (
        COMPARISON.expression,
        " and term.name == expr.definition.key",
        "",
        "width",
    ),
    "any variable passes for another": (
        COMPARISON.expression,
        "found.is_var(expr.name)",
        "isinstance(term, terms.Var)",
        "gatecount",
    ),
    "any operator passes for another": (
        COMPARISON.expression,
        " and term.symbol is expr.symbol",
        "",
        "width",
    ),
    "any number passes for another": (
        COMPARISON.expression,
        " and term.index is index",
        "",
        "width",
    ),
    "an argument is not compared": (
        COMPARISON._uses,
        "self._fitted(use.fitted, other.operands[1], variables)",
        "pass",
        "width",
    ),
    "a condition is not compared": (
        COMPARISON._if,
        "term.condition is placed(expr.condition, variables)",
        "True",
        "width",
    ),
    "the place of a split is not compared": (
        COMPARISON.expression,
        " and term.position is position",
        "",
        "width",
    ),
    "a fold's step is not compared": (
        COMPARISON._holding,
        "self.expression(value, found.held, variables)",
        "",
        "width",
    ),
    "a loop's limit is not compared": (
        COMPARISON._loop,
        " and steps.term.length is limit",
        "",
        "width",
    ),
    "a row of lending calls is not compared": (
        COMPARISON.expression,
        "span)\n            self.expression(expr.means, found, variables)",
        "span)",
        "width",
    ),
    "what is inverted is not compared": (
        COMPARISON._inverse,
        "self._holding(INVERTED, expr.circuit, found, variables)",
        "found.body",
        "width",
    ),
    "a read index may be left out": (
        kinds.Flows.broken,
        "if flow.target is Kind.GHOST",
        "if False",
        "tcount",
    ),
    "a kind is lost when a function is passed": (
        metavariables.Metavariables.fits,
        "self.flows.add(given.kind, wanted.kind, wanted.name, span)",
        "",
        "width",
    ),
    "a kind is lost in an index argument": (
        calls.Spine.at,
        "self.metas.passes(index, self.place, binder.kind, span)",
        "",
        "width",
    ),
}
BUGS = IN_THE_KERNEL | IN_THE_COMPARISON


def _forget():
    for cached in gc.get_objects():
        is_cache = type(cached) is functools._lru_cache_wrapper
        is_cache = is_cache and cached.__module__ != metric_names.__name__
        if is_cache and cached.__module__.startswith("pqr"):
            cached.cache_clear()


@contextmanager
def planted(bug):
    function, old, new, _ = BUGS[bug]
    function = inspect.unwrap(function)
    text, sound, defined = textwrap.dedent(inspect.getsource(function)), function.__code__, {}
    assert text.count(old) == 1
    exec(text.replace(old, new), dict(function.__globals__), defined)
    function.__code__ = inspect.unwrap(defined[function.__name__]).__code__
    _forget()
    try:
        yield
    finally:
        function.__code__ = sound
        _forget()


# Most programs and near misses cannot expose a given bug. These pick out some that may.
SIGNS = {
    "a gate with no output takes no time": "qdiscard",
    "a declared gate is free": "Box|Probe",
    "any list may be dropped": r"let _ = \(lift forall",
    "a circuit from a depth ends as if from 0": "when|Box|Probe|inverse",
    "when forgets its gate": "when",
    "an inverse has its depths from 0": "inverse",
    "an inverse is free": "inverse",
    "any cost carries over to an inverse": "tdg &u",
    "any circuit has an inverse": "reset &u|qdiscard a",
    "a theorem need not have its inverses": "reset &u|qdiscard a",
    "what is inverted is not compared": r"inverse \(.*qnot &u",
    "fold forgets the waiting elements": r"  let _ = let \(v.*\n(.*\n){0,5}.*, xs\d+\) in",
    "lengths are not compared": r"(?m)^main :: .*[-+]1\] (Qubit|Bit)\)*$",
    "a branch on data costs what its second does": r"\(if (2\^)?k\d",
    "a kind is lost in an index argument": r"repeat\d+ (?![@=])|\bg\d+ w",
    "a kind is lost when a function is passed": r"\bg\d+ w",
    "abs forgets the captured wires": r"[qb]\d+\)+ in\n\s+let _ = let \(v",
    "force costs nothing": r"lift\s+let",
    "a wire may be dropped": r"let _ = \(\) in",
    "one branch may drop a wire": r"else\n\s+let _ = \(\) in",
    "a precondition need not hold": r">= 0 then last",
    "an index may reach its limit": r"r\d+ @i\b",
    "rec costs nothing": r"rec .*forall i\. List\[i\] Qubit\n",
    "a list may be split past its end": r"split @\(1\+.* in let _",
    "append forgets the second length": r"xs\d+ \+\+",
    "an arrow's domain is covariant": r"Qubit\{0\}\. \w+ w\) :: Qubit\{9\}",
    "a deep wire passes for a shallow one": r"Qubit\{[01]\}",
    "a condition is not compared": r"\(if [^k]* != ",
    "the place of a split is not compared": r"\)/3 xs",
    "a loop's limit is not compared": r"\)/2 \{",
    "a row of lending calls is not compared": r"&xs\d+\[",
    "any operator passes for another": r"\+ 3|\+ 1\) ",
    "any number passes for another": r"\(4 [/%]|\* 4",
}
