"""Write the certificates of this folder, and reasons.tsv. No line goes through the kernel."""

import json
from pathlib import Path

from pqr_certificates import schema, version1

HERE = Path(__file__).parent


def entry(table):
    return lambda form, *fields: (table, form, *fields)


index, type_, scope, step, fact = map(entry, ("index", "type", "scope", "step", "fact"))


def num(value):
    return index("num", value)


def op(left, symbol, right):
    return index("op", symbol, *[num(x) if isinstance(x, int) else x for x in (left, right)])


ZERO, ONE, TWO, N, M, K = (
    num(0),
    num(1),
    num(2),
    index("free", 0),
    index("free", 1),
    index("bound", 0),
)
UNIT, NAT = type_("unit"), type_("nat")
QUBIT, BIT = type_("wire", "Qubit", ZERO), type_("wire", "Bit", ZERO)
TOP, COUNTING = scope("empty", "width"), scope("empty", "gatecount")
POSITIVE = op(N, ">=", 1)


def under(outer, name, limit=None):
    return scope("extend", outer, name, limit)


IN_N = under(TOP, "n")
IN_NM = under(IN_N, "m")
YES, NO = scope("given", IN_N, POSITIVE), scope("given", IN_N, op(1, "-", POSITIVE))


def qubits(length):
    return type_("list", length, QUBIT)


def var(where, name, of=QUBIT):
    return step("var", where, name, of)


def back(value):
    return step("return", value)


def function(where, domain=QUBIT, body=back):
    return step("abs", "x", domain, body(var(where, "x", domain)))


def theorem(value, bound, indices=0, name="f"):
    for _ in range(indices):
        value = step("forall", back(value), False)
    return ("theorem", "theorem", name, step("lift", back(value)), bound)


def stated(computation, bound):
    return ("theorem", "theorem", "f", step("lift", computation), bound)


def gate(where, name, size=ZERO, depths=(ZERO,), angle=()):
    return step("gate", where, name, size, list(depths), list(angle))


def fresh(where):
    return step("apply", gate(where, "QInit0", depths=()), step("unit", where))


def thrown_away(computation):
    return step("let", "a", computation, step("apply", gate(TOP, "QDiscard"), var(TOP, "a")))


def claim(left, right, *facts, given=None):
    """A theorem whose one goal is `left <= right`, under n and m, and the facts for it."""
    where = scope("given", IN_NM, given) if given else IN_NM
    whole = theorem(function(where, qubits(left)), right, indices=2)
    chosen = (
        "choice",
        "goal",
        [None, None],
        [given] if given else [],
        left,
        "<=",
        right,
        list(facts),
    )
    return [whole, chosen] if facts else [whole]


def on_a_list(body, bound=N, where=IN_N):
    return theorem(function(where, qubits(N), body), bound, indices=1)


def head_off(where, cells):
    last = op(N, "-", 1)
    again = step("cons", var(where, "h"), var(where, "t", qubits(last)))
    return step("uncons", ["t", "h"], cells, step("csub", back(again), qubits(N), N))


def branch(first=None, second=None, no=NO):
    cells = var(YES, "x", qubits(N))
    both = first or head_off(YES, cells), second or back(var(no, "x", qubits(N)))
    return on_a_list(lambda _: step("if", *both))


def on_data(second, bound=ONE):
    test = step("arithmetic", "<", var(COUNTING, "k", NAT), step("number", COUNTING, TWO))
    first = step("apply", gate(COUNTING, "T"), var(COUNTING, "x"))
    return theorem(
        step("abs", "k", NAT, back(step("abs", "x", QUBIT, step("test", test, first, second)))),
        bound,
    )


def recursion(smaller, limit=N, name="n"):
    """`f n = if n >= 1 then f @smaller else ()`"""
    own = type_("forall", name, False, limit, ZERO, ZERO, UNIT, None)
    again = step("force", var(YES, "f", type_("bang", ZERO, own)))
    call = step("let", "g", again, step("at", var(YES, "g", own), smaller))
    whole = step("rec", "f", step("if", call, back(step("unit", NO))))
    return ("theorem", "theorem", "f", whole, ZERO)


def fold(cost=ONE, limit=N, elements=UNIT, initial=QUBIT):
    """Applies a T gate n times."""
    outer = under(COUNTING, "n")
    inner, pair = under(outer, "s", limit), type_("tensor", [QUBIT, UNIT])
    turn = step("apply", gate(inner, "T"), var(inner, "q"))
    each = step("lift", back(function(inner, pair, lambda p: step("dest", ["q", "u"], p, turn))))
    folding = step("fold", each, var(outer, "x", initial), type_("list", N, elements))
    body = step("app", folding, step("units", outer, N))
    return theorem(step("abs", "x", initial, body), op(N, "*", cost), indices=1)


def fold_by(cost=ZERO, effect=ZERO, result=QUBIT):
    """A fold whose step is a variable."""
    arrow = type_("arrow", type_("tensor", [QUBIT, UNIT]), result, effect, ZERO)
    each = var(under(IN_N, "s", N), "g", type_("bang", cost, arrow))
    return step("fold", each, var(IN_N, "x"), type_("list", N, UNIT))


def every(limit=None, condition=None, implicit=False):
    return type_("forall", "i", implicit, limit, ZERO, ZERO, UNIT, condition)


def passed_for(given, wanted, bound=ZERO):
    return theorem(function(TOP, given, lambda f: back(step("vsub", f, wanted))), bound)


def needing(precondition, index_):
    """Gives the index to a function with a precondition."""
    return theorem(
        function(TOP, every(condition=precondition), lambda f: step("at", f, index_)), ZERO
    )


def three_lists(held):
    """A closure of a, b, c and d is passed where its capture is written `held`. That needs sameness."""
    parts = [qubits(M), QUBIT, qubits(N), qubits(M)]
    whole = step("pair", [var(IN_NM, name, each) for name, each in zip("abcd", parts, strict=True)])
    closure = step("abs", "u", UNIT, back(whole))
    wanted = type_("arrow", UNIT, type_("tensor", parts), held, held)
    body = step("let", "g", back(closure), back(var(IN_NM, "g", wanted)))
    taken = function(IN_NM, type_("tensor", parts), lambda x: step("dest", list("abcd"), x, body))
    return theorem(taken, op(op(op(2, "*", M), "+", N), "+", 1), indices=2)


LARGEST, TOTAL = index("range", "max", N, K), index("range", "sum", N, K)
SHORTER, HALVES = index("range", "sum", M, K), index("range", "sum", N, op(K, "/", 2))
LINEAR, TRIANGLE = fact("linear"), op(op(K, "*", op(K, "+", 1)), "/", 2)
IDENTITY, SQUARE = theorem(function(TOP), ONE), op(N, "*", N)
DEEP = scope("empty", "depth")


def power(base, exponent):
    return op(base, "^", exponent)


def product(*indices):
    return fact("product", *indices)


def weighing(name, **weights):
    return scope("weighted", name, list(weights), list(weights.values()))


def under_a_bit(where, name):
    return step("when", gate(where, name), ZERO)


def undone(name, bound):
    """Its theorems under the width, and that its inverse exists."""
    pairs = (TOP, ONE), (scope("empty", "reversibility"), bound)
    return [theorem(step("inverse", gate(where, name), ZERO), most) for where, most in pairs]


COSTLY, SLOW = weighing("t", G=7, T=2), weighing("depth(t)", QDiscard=2)

VALID = {
    "weighted": [theorem(gate(COSTLY, "T"), TWO)],
    "weighted-depth-of-a-discard": [theorem(gate(SLOW, "QDiscard"), TWO)],
    "declared": [theorem(step("declared", COSTLY, "G", QUBIT, ZERO), num(7))],
    "when": [theorem(under_a_bit(TOP, "T"), TWO)],
    "inverse": undone("T", ZERO),
    "identity": [IDENTITY],
    "gate": [stated(fresh(TOP), ONE)],
    "gate-with-an-angle": [theorem(gate(TOP, "R", angle=[step("number", TOP, TWO)]), ONE)],
    "gate-with-a-size": [theorem(gate(IN_N, "MCNot", N, [ZERO, ZERO]), op(N, "+", 1), indices=1)],
    "gate-depths-are-ignored": [theorem(gate(TOP, "T", depths=[TWO]), ONE)],
    "gate-under-depth": [theorem(gate(DEEP, "CNot", depths=[ONE, TWO]), num(3))],
    "box": [stated(step("box", step("lift", back(function(TOP, BIT)))), ONE)],
    "circuit-subtype": [
        theorem(step("vsub", gate(TOP, "T"), type_("circ", TWO, QUBIT, QUBIT)), TWO)
    ],
    "cite": [IDENTITY, ("theorem", "theorem", "g", step("cite", TOP, IDENTITY), ONE)],
    "nil-and-drop": [
        theorem(
            function(
                TOP, qubits(ZERO), lambda x: step("drop", x, back(step("nil", TOP, qubits(ZERO))))
            ),
            ZERO,
        )
    ],
    "assumption-that-holds": [
        on_a_list(lambda x: back(step("assume", x, qubits(op(op(N, "+", 1), "-", 1)), "1:1")))
    ],
    "fold": [fold()],
    "count-of-a-context": [three_lists(op(op(op(2, "*", M), "+", N), "+", 1))],
    "precondition-given": [on_a_list(lambda x: head_off(YES, x), where=YES)],
    "precondition-met": [needing(op(K, ">", 1), TWO)],
    "if": [branch()],
    "if-on-data": [on_data(back(var(COUNTING, "x")))],
    "rec": [recursion(op(N, "-", 1))],
    "split": [on_a_list(lambda x: back(step("split", op(N, "/", 2), x)))],
    "append": [
        theorem(
            function(
                IN_N, qubits(N), lambda x: back(step("append", x, step("nil", IN_N, qubits(ZERO))))
            ),
            N,
            1,
        )
    ],
    "minimum-and-remainder": claim(op(op(N, "%", M), "min", M), op(N, "max", 1)),
    "quotient-by-zero": claim(op(N, "/", M), ZERO, given=op(M, "==", 0)),
    "logarithm": claim(N, power(2, op(2, "log", N))),
    "index-if": claim(
        index("if", op(op(N, "<", M), "max", op(N, "!=", M)), ZERO, N), M, given=op(N, "<=", M)
    ),
    "attained": claim(LARGEST, N, fact("attained", LARGEST)),
    "bounds": claim(op(N, "-", 1), LARGEST, fact("bounds", LARGEST, op(N, "-", 1))),
    "upper": claim(
        TOTAL,
        op(op(N, "*", op(N, "+", 1)), "/", 2),
        LINEAR,
        fact("upper", TOTAL, TRIANGLE, [LINEAR]),
    ),
    "lower": claim(op(N, "-", 1), TOTAL, fact("lower", TOTAL, op(K, "-", 1), [])),
    "termwise": claim(
        TOTAL,
        index("range", "sum", N, op(K, "+", 1)),
        fact("termwise", TOTAL, index("range", "sum", N, op(K, "+", 1)), []),
    ),
    "linear": claim(power(op(N, "+", 1), 2), op(op(SQUARE, "+", op(2, "*", N)), "+", 1), LINEAR),
    "product": claim(SQUARE, op(N, "*", M), LINEAR, product(N, M, ZERO, N), given=op(N, "<=", M)),
    "exponents": claim(
        op(2, "*", power(2, N)),
        power(2, op(N, "+", 1)),
        fact("exponents", TWO, N, ONE, op(N, "+", 1)),
    ),
    "bases": claim(
        op(power(2, N), "*", power(3, N)), power(6, N), LINEAR, fact("bases", TWO, num(3), N)
    ),
    "growth": claim(power(2, N), power(3, N), fact("growth", TWO, num(3), N, N)),
    "unused-lines": [
        IDENTITY,
        step("vsub", var(TOP, "x", qubits(ONE)), qubits(TWO)),
        ("choice", "goal", [], [], ONE, "=", TWO, [fact("attained", ONE)]),
    ],
}

FALSE = {
    "weight-forgotten": [theorem(gate(COSTLY, "T"), ONE)],
    "weighted-depth-of-a-discard": [theorem(gate(SLOW, "QDiscard"), ONE)],
    "declared-gate-for-free": [theorem(step("declared", COUNTING, "G", QUBIT, ZERO), ZERO)],
    "when-without-its-bit": [theorem(under_a_bit(TOP, "T"), ONE)],
    "inverse-of-a-reset": undone("Reset", TWO),
    "bound": [theorem(function(TOP), ZERO)],
    "fold": [fold(cost=ZERO)],
    "vsub": [on_a_list(lambda x: back(step("vsub", x, qubits(ONE))))],
    "csub": [on_a_list(lambda x: step("csub", back(x), qubits(N), ONE))],
    "uncons": [on_a_list(lambda x: head_off(IN_N, x))],
    "drop": [on_a_list(lambda x: step("drop", x, back(step("unit", IN_N))))],
    "precondition-not-met": [needing(op(K, ">", 1), ONE)],
    "precondition-lost": [passed_for(every(condition=op(K, ">", 1)), every())],
    "limit-widened": [passed_for(every(ONE), every(TWO))],
    "capture-lowered": [
        passed_for(*[type_("arrow", UNIT, UNIT, ONE, held) for held in (ONE, ZERO)], bound=TWO)
    ],
    "let-with-a-bystander": [
        theorem(
            function(TOP, body=lambda x: step("let", "u", thrown_away(fresh(TOP)), back(x))), ONE
        )
    ],
    "bounds-past-the-limit": claim(N, LARGEST, fact("bounds", LARGEST, N)),
    "lower-that-is-not-inductive": claim(N, TOTAL, fact("lower", TOTAL, K, [])),
    "termwise-of-a-shorter-sum": claim(TOTAL, SHORTER, fact("termwise", TOTAL, SHORTER, [])),
    "termwise-of-smaller-terms": claim(TOTAL, HALVES, fact("termwise", TOTAL, HALVES, [])),
    "hypothesis-of-the-other-branch": [branch(second=head_off(NO, var(NO, "x", qubits(N))))],
    "if-on-data": [on_data(back(var(COUNTING, "x")), bound=ZERO)],
    "rec-on-the-same-index": [recursion(N)],
    "split-past-the-end": [on_a_list(lambda x: back(step("split", ONE, x)))],
    "quotient-by-zero": claim(ONE, op(N, "/", M), given=op(N, ">", M)),
    "logarithm-rounds-up": claim(power(2, op(2, "log", N)), N, given=POSITIVE),
    "difference-in-a-product": claim(op(op(op(N, "-", 1), "*", M), "+", M), op(N, "*", M), LINEAR),
    "product-out-of-order": claim(SQUARE, op(N, "*", M), LINEAR, product(N, M, ZERO, N)),
    "exponents-of-a-difference": claim(
        op(2, "*", power(2, op(N, "-", 1))),
        power(2, N),
        fact("exponents", TWO, op(N, "-", 1), ONE, N),
    ),
    "growth-out-of-order": claim(power(3, N), power(2, N), fact("growth", num(3), TWO, N, N)),
    "upper-that-is-not-inductive": claim(TOTAL, N, fact("upper", TOTAL, K, [])),
}

Q, A_LIST = var(TOP, "q"), var(TOP, "xs", qubits(ONE))
NOTHING, A_NUMBER = back(step("unit", TOP)), step("number", TOP, ONE)
A_VARIABLE, LINEAR_IN_N = var(TOP, "k", NAT), back(var(IN_N, "q"))

# A valid theorem comes before each.
INVALID = {
    "weighted-named-like-a-built-in": (weighing("tcount", Toffoli=1), "a name of its own"),
    "weighted-named-like-a-list": (weighing("gates(T)", Toffoli=1), "a name of its own"),
    "weighted-named-like-a-count": (weighing("gates(t)", T=1), "a name of its own"),
    "weighted-out-of-order": (weighing("t", T=1, CNot=1), "each once and in order"),
    "weighted-with-no-gate": (weighing("t"), "names some gates"),
    "weighted-one-weight-short": (scope("weighted", "t", ["S", "T"], [1]), "one weight for each"),
    "weighted-name-twice": ([COSTLY, SLOW], "a metric's name has one meaning"),
    "declared-named-like-a-gate": (step("declared", TOP, "T", QUBIT, ZERO), "like a built-in one"),
    "declared-in-lower-case": (step("declared", TOP, "g", QUBIT, ZERO), "starts in upper case"),
    "when-of-a-measurement": (under_a_bit(TOP, "Meas"), "returns the wires that it takes"),
    "when-of-a-circuit": (
        step("when", var(TOP, "c", type_("circ", ONE, QUBIT, QUBIT)), ZERO),
        "of one gate",
    ),
    "inverse-under-uneven-weights": (step("inverse", gate(COSTLY, "T"), ZERO), "its inverse alike"),
    "num-negative": (num(-1), "value is not a valid natural"),
    "op-unknown": (op(N, "**", 2), "an operator is one of"),
    "op-power-of-two-variables": (power(N, M), "a power has a literal base or a literal exponent"),
    "op-logarithm-to-another-base": (op(3, "log", N), "a logarithm has the base 2"),
    "range-unknown": (index("range", "min", N, K), "a range is one of"),
    "wire-unknown": (type_("wire", "Qutrit", ZERO), "a wire is one of"),
    "tensor-of-one": (type_("tensor", [QUBIT]), "a tuple has at least two components"),
    "circ-of-a-number": (type_("circ", ZERO, NAT, UNIT), "a circuit takes and gives wires only"),
    "forall-implicit-with-a-limit": (
        type_("forall", "d", True, ONE, ZERO, ZERO, UNIT, None),
        "an implicit index has no limit",
    ),
    "forall-implicit-with-a-precondition": (
        type_("forall", "d", True, None, ZERO, ZERO, UNIT, K),
        "an implicit index has no precondition",
    ),
    "empty-unknown-metric": (scope("empty", "cheap"), "is not a metric"),
    "extend-limit-out-of-scope": (under(TOP, "n", N), "every index variable is in scope"),
    "given-out-of-scope": (scope("given", TOP, POSITIVE), "every index variable is in scope"),
    "var-free-out-of-scope": (var(TOP, "x", qubits(N)), "every index variable is in scope"),
    "var-loose-bound": (var(TOP, "x", qubits(K)), "every index variable is in scope"),
    "abs-drops-a-wire": (step("abs", "x", QUBIT, NOTHING), "the linear x is used"),
    "app-other-domain": (
        step("app", function(TOP, BIT), Q),
        "the argument has the function's domain",
    ),
    "lift-holds-a-wire": (step("lift", back(Q)), "a lifted term uses no linear variable"),
    "force-not-lifted": (step("force", Q), "the premise has a type of the form Bang"),
    "apply-other-wires": (
        step("apply", gate(TOP, "CDiscard"), Q),
        "the wires have the circuit's input type",
    ),
    "box-that-builds-early": (
        step("box", var(TOP, "f", type_("bang", ONE, type_("arrow", QUBIT, QUBIT, ONE, ZERO)))),
        "the function costs nothing to force",
    ),
    "nil-not-empty": (step("nil", TOP, qubits(ONE)), "nil is a list of length 0"),
    "cons-other-element": (
        step("cons", var(TOP, "b", BIT), A_LIST),
        "the head has the element type",
    ),
    "fold-other-limit": (fold(limit=ONE), "the fold's index is below the length of the list"),
    "fold-other-elements": (fold(elements=NAT), "the step takes the next element"),
    "fold-other-initial": (fold(initial=BIT), "the initial value is the accumulator"),
    "fold-other-result": (fold_by(result=BIT), "the step returns the next accumulator"),
    "fold-that-builds-early": (fold_by(cost=ONE), "the function costs nothing to force"),
    "fold-index-escapes": (fold_by(effect=M), "the index is not free in the context"),
    "box-of-no-wires": (
        step("box", step("lift", back(function(TOP, NAT)))),
        "a circuit takes and gives wires only",
    ),
    "pair-one-name-two-types": (
        step("pair", [var(TOP, "k", NAT), var(TOP, "k", UNIT)]),
        "k has one type",
    ),
    "vsub-loses-a-limit": (
        passed_for(every(ONE), every()),
        "a bounded index does not become unbounded",
    ),
    "vsub-other-implicitness": (
        passed_for(every(implicit=True), every()),
        "the same implicit indices",
    ),
    "forall-copies-a-wire": (
        step("forall", step("apply", gate(IN_N, "QDiscard"), var(IN_N, "q")), False),
        "a duplicable abstraction uses no linear variable",
    ),
    "rec-index-escapes": (
        step("rec", "f", back(var(IN_N, "us", type_("list", N, UNIT)))),
        "the index is not free in the context",
    ),
    "theorem-with-a-variable": (
        theorem(A_VARIABLE, ZERO, name="g"),
        "a theorem has no free variable",
    ),
    "theorem-bound-out-of-scope": (
        theorem(function(TOP), N, name="g"),
        "every index variable is in scope",
    ),
    "dest-one-name-twice": (
        step("dest", ["u", "u"], var(TOP, "p", type_("tensor", [UNIT, UNIT])), NOTHING),
        "the names are distinct",
    ),
    "pair-copies-a-wire": (step("pair", [Q, Q]), "the linear q is used once only"),
    "return-of-a-computation": (back(NOTHING), "the premise is a value"),
    "let-other-scope": (
        step("let", "u", NOTHING, LINEAR_IN_N),
        "the premises share one index context",
    ),
    "let-other-names-in-scope": (
        step("let", "u", back(step("unit", under(TOP, "m"))), LINEAR_IN_N),
        "the premises share one index context",
    ),
    "let-other-spelling-of-a-count": (
        three_lists(op(op(N, "+", op(2, "*", M)), "+", 1)),
        "g is used at the type of its binder",
    ),
    "vsub-other-shape": (step("vsub", Q, BIT), "a subtype has the same kind of wire"),
    "csub-of-a-value": (step("csub", Q, QUBIT, ONE), "the premise is a computation"),
    "forall-index-escapes": (
        step("forall", back(var(IN_N, "xs", qubits(N))), False),
        "the index is not free in the context",
    ),
    "forall-under-two-conditions": (
        step("forall", back(step("unit", scope("given", YES, POSITIVE))), False),
        "the premise is under an index variable",
    ),
    "at-not-a-forall": (step("at", Q, ONE), "the premise has a type of the form Forall"),
    "rec-without-its-limit": (recursion(N, limit=None), "f is used at the type of its binder"),
    "rec-other-name-in-its-forall": (
        recursion(op(N, "-", 1), name="m"),
        "f is used at the type of its binder",
    ),
    "rec-holds-a-wire": (step("rec", "f", LINEAR_IN_N), "a recursive term uses no linear variable"),
    "if-same-hypothesis-twice": (branch(no=YES), "the second branch is under the negation"),
    "if-without-a-hypothesis": (
        step("if", LINEAR_IN_N, LINEAR_IN_N),
        "the first branch is under a condition",
    ),
    "if-other-variables": (
        branch(second=back(var(NO, "y", qubits(N)))),
        "both branches use the same linear variables",
    ),
    "test-other-types": (
        step("test", A_NUMBER, NOTHING, back(A_NUMBER)),
        "both branches have the same type",
    ),
    "test-of-a-wire": (step("test", Q, NOTHING, NOTHING), "the premise has a type of the form Nat"),
    "split-not-a-list": (step("split", ZERO, Q), "the premise has a type of the form List"),
    "append-not-shifted": (
        step("append", *[var(TOP, name, type_("list", ONE, qubits(K))) for name in "ab"]),
        "the second list has the elements that follow",
    ),
    "uncons-not-a-list": (
        step("uncons", ["t", "h"], Q, NOTHING),
        "the premise has a type of the form List",
    ),
    "drop-a-wire": (step("drop", Q, NOTHING), "only lists are dropped"),
    "assume-other-shape": (step("assume", Q, UNIT, "1:1"), "a subtype has the same shape"),
    "gate-without-its-depths": (gate(TOP, "T", depths=()), "there is one depth for each input"),
    "number-out-of-scope": (step("number", TOP, N), "every index variable is in scope"),
    "arithmetic-on-a-wire": (
        step("arithmetic", "+", Q, A_NUMBER),
        "the premise has a type of the form Nat",
    ),
    "units-out-of-scope": (step("units", TOP, N), "every index variable is in scope"),
    "cite-other-metric": (
        step("cite", COUNTING, IDENTITY),
        "the cited theorem is about the same metric",
    ),
    "theorem-twice": (theorem(function(TOP), TWO), "a definition has one theorem for each metric"),
    "theorem-under-a-hypothesis": (
        theorem(function(scope("given", TOP, ZERO)), ZERO, name="g"),
        "a theorem has no free index variable",
    ),
    "choice-unknown-relation": (
        ("choice", "goal", [], [], ONE, "<", TWO, []),
        "a relation is one of",
    ),
}

# These are refused when the goal that they serve is needed.
REFUSED_FACTS = {
    "attained-of-a-sum": (fact("attained", TOTAL), "the fact is about a bounded max"),
    "bounds-out-of-scope": (
        fact("bounds", LARGEST, index("free", 2)),
        "every index variable is in scope",
    ),
    "upper-of-a-maximum": (fact("upper", LARGEST, K, []), "the fact is about a bounded sum"),
    "lower-under-two-binders": (
        fact("lower", TOTAL, index("bound", 1), []),
        "every index variable is in scope",
    ),
    "termwise-with-no-sum": (fact("termwise", TOTAL, N, []), "the fact is about a bounded sum"),
    "product-out-of-scope": (
        product(N, M, ZERO, index("free", 2)),
        "every index variable is in scope",
    ),
    "exponents-of-one": (fact("exponents", ONE, N, N, N), "a base is a literal from 2"),
    "bases-that-vary": (fact("bases", TWO, N, TWO), "a base is a literal from 2"),
    "growth-from-zero": (fact("growth", ZERO, TWO, N, N), "a base is a literal from 2"),
}

BY_TEXT = {
    "text-minus-zero": ('"value":0', '"value":-0', "a natural has no sign"),
    "text-repeated-key": ('"value":0', '"value":1,"value":0', "a key is repeated"),
    "text-unknown-key": ('"value":0', '"value":0,"note":0', "unknown field"),
    "text-blank-line": (
        '}\n{"is":"step","id":0',
        '}\n\n{"is":"step","id":0',
        "the last line counts",
    ),
    "text-later-id": (
        '"form":"return","value":0',
        '"form":"return","value":1',
        "not the id of an earlier step",
    ),
    "header-later-version": ('"version":2', '"version":99', "unknown format version"),
    "header-python-with-no-list": ('"bare":', '"python":"n=1","bare":', "python is a list"),
    "header-depth-as-a-bare-effect": (
        '"effect":null',
        '"effect":"depth"',
        "bare effect names a metric",
    ),
}


def costing(amount):
    """Has the amount as an effect and as a depth."""
    return type_("bang", amount, type_("wire", "Bit", amount))


def twice_lifted(amount):
    return type_("bang", amount, type_("bang", amount, UNIT))


CLAIM_1 = claim(LARGEST, N)[0]
WIDENED = step("csub", back(var(IN_N, "x", qubits(LARGEST))), qubits(LARGEST), N)
VALID_1 = {
    "version1-choice-of-a-theorem": [
        CLAIM_1,
        ("choice", "theorem", CLAIM_1, 0, [fact("attained", LARGEST)]),
    ],
    "version1-choice-of-a-step": [
        theorem(step("abs", "x", qubits(LARGEST), WIDENED), op(LARGEST, "max", N), indices=1),
        ("choice", "step", WIDENED, 0, [fact("attained", LARGEST)]),
    ],
    "version1-goals-repeat-for-another-purpose": [
        IDENTITY,
        ("choice", "step", step("vsub", var(IN_N, "f", costing(N)), costing(ONE)), 1, []),
    ],
    "version1-count-of-a-context": [three_lists(op(M, "+", op(op(1, "+", N), "+", M)))],
}
INVALID_1 = {
    "version1-later-gate": (gate(TOP, "Tdg"), "'Tdg' is not a gate"),
    "version1-later-metric": (scope("empty", "depth(T)"), "is not a metric"),
    "version1-count-of-a-later-gate": (scope("empty", "gates(Swap)"), "is not a metric"),
    "version1-power": (power(2, N), "an operator is one of"),
    "version1-quotient-by-a-variable": (op(N, "/", M), "a divisor is a literal above 0"),
    "version1-split": (step("split", ZERO, A_LIST), "unknown kind of line"),
    "version1-goal-that-is-a-repeat": (
        ("choice", "step", step("vsub", var(IN_N, "f", twice_lifted(N)), twice_lifted(ONE)), 1, []),
        "a goal that exists",
    ),
    "version1-goal-of-a-repeated-part": (
        (
            "choice",
            "step",
            step("drop", var(TOP, "p", type_("tensor", [qubits(ONE)] * 2)), NOTHING),
            1,
            [],
        ),
        "a goal that exists",
    ),
    "version1-choice-for-no-goal": (("choice", "theorem", IDENTITY, 0, []), "a goal that exists"),
}


def text_of(entries, version=2):
    forms = (
        schema.FORMS
        if version == 2
        else schema.FORMS | {t: schema.FORMS[t] | f for t, f in version1.FORMS.items()}
    )
    bare = {"effect": None, "depth": None}
    lines = [{"format": schema.FORMAT, "version": version, "source": "0" * 64, "bare": bare}]
    numbers = {table: {} for table in forms}

    def number(field):
        if isinstance(field, list):
            return [number(each) for each in field]
        if not isinstance(field, tuple):
            return field
        table, form, *fields = field
        if repr(field) not in numbers[table]:
            names = [name for name, _ in forms[table][form].fields]
            written = dict(zip(names, map(number, fields), strict=False))
            lines.append({"is": table, "id": len(numbers[table]), "form": form, **written})
            numbers[table][repr(field)] = lines[-1]["id"]
        return numbers[table][repr(field)]

    number(list(entries))
    return "".join(
        json.dumps(line, separators=(",", ":")) + "\n" for line in [*lines, {"end": len(lines)}]
    )


def cases():
    """A file's path, its text, and words of the reason for which pqr refuses it."""
    for version, valid, invalid in ((2, VALID, INVALID), (1, VALID_1, INVALID_1)):
        for name, entries in valid.items():
            yield f"valid/{name}.cert", text_of(entries, version), ""
        for name, (last, reason) in invalid.items():
            first = theorem(function(TOP), ONE, name="f" if name == "theorem-twice" else "e")
            yield f"invalid/{name}.cert", text_of([first, last], version), reason
    for name, (chosen, reason) in REFUSED_FACTS.items():
        yield f"invalid/{name}.cert", text_of(claim(N, op(N, "+", M), chosen)), reason
    for name, (old, new, reason) in BY_TEXT.items():
        yield f"invalid/{name}.cert", text_of([IDENTITY]).replace(old, new, 1), reason
    twice = [("choice", "goal", [], [], ONE, "=", TWO, facts) for facts in ([], [LINEAR])]
    yield "invalid/choice-twice.cert", text_of([IDENTITY, *twice]), "facts are chosen once"
    yield "invalid/theorem-missing.cert", text_of([Q]), "a certificate has a theorem"
    yield "invalid/text-cut-short.cert", text_of([IDENTITY]).rpartition('{"end"')[0], "cut short"
    for name, entries in FALSE.items():
        yield f"false/{name}.cert", text_of(entries), "it is false that"


if __name__ == "__main__":
    for old in HERE.glob("*/*.cert"):
        old.unlink()
    rows = ["file\treason\n"]
    for path, text, reason in sorted(cases()):
        (HERE / path).parent.mkdir(exist_ok=True)
        (HERE / path).write_text(text)
        rows += [f"{path}\t{reason}\n"] if path.startswith("invalid") else []
    (HERE / "reasons.tsv").write_text("".join(rows))
