"""For each rule, steps that it accepts, and for each side condition one that breaks it alone."""

from itertools import permutations

import pytest

from notation import condition, index, judgment, scope_of, type_
from pqr_certificates.schema import FORMS
from pqr_kernel import extensions as x
from pqr_kernel import rules as r
from pqr_kernel import terms, theorems
from pqr_kernel.errors import RuleError
from pqr_kernel.indices import ONE, ZERO, Bound, Comparison, Free, Num, Operator, negation
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.nodes import abstract
from pqr_kernel.scopes import empty_scope
from pqr_kernel.steps import walk
from pqr_kernel.types import UNIT, Bang, Forall, List, Wire, WireKind

TOP, S, STEP = scope_of(), scope_of("n", "m"), scope_of("n", "m", "i<n")
GATES, GATES_STEP = scope_of("n", metric="gatecount"), scope_of("n", "i<n", metric="gatecount")
DEPTH, DEPTH_STEP = scope_of("n", "m", metric="depth"), scope_of("n", "m", "i<n", metric="depth")
ONE_WAY = empty_scope(REVERSIBILITY)
N, M, STRAY = Free(0), Free(1), Free(7)
QUBIT, STRAY_LIST = Wire(WireKind.QUBIT, ZERO), List(STRAY, UNIT)


def t(text, scope=S):
    return type_(text, scope)


def v(name, text, scope=S):
    return r.var(scope, name, t(text, scope))


def c(name, text, scope=S):
    return r.return_(v(name, text, scope))


def costing(effect, result, scope=S):
    """A computation of this effect and type, which uses a parameter `p`."""
    return r.force(v("p", f"![{effect}] {result}", scope))


def both(first, second):
    return r.return_(r.pair((first, second)))


def given(lifted, scope=STEP):
    """A value of a type ![0] A that mentions the last index, though its context does not."""
    wanted = t(lifted, scope)
    general = Forall("i", False, None, ZERO, ZERO, abstract(wanted, scope.variable), None)
    instance = r.let(
        "g",
        r.force(r.var(scope, "f", Bang(ZERO, general))),
        x.at(r.var(scope, "g", general), scope.variable),
    )
    return r.lift(r.let("h", instance, r.force(r.var(scope, "h", wanted))))


def fold(step="((List[i] Qubit, Qubit) -o[m] List[i+1] Qubit)", **changed):
    premises = {
        "step": given(f"![0] {step}"),
        "initial": v("a", "List[0] Qubit"),
        "list_": t("List[n] Qubit"),
    }
    return r.fold(*(premises | changed).values())


def uniform(scope=STEP, cost="[0]", name="f"):
    return v(name, f"!{cost}((Qubit, Qubit) -o[m] Qubit)", scope)


def fold_of(step, initial=None, list_="List[n] Qubit"):
    return r.fold(step, initial or v("a", "Qubit"), t(list_))


def identity(scope=TOP):
    qubit = t("Qubit", scope)
    function = r.abs_("q", qubit, r.return_(r.var(scope, "q", qubit)))
    return r.lift(r.return_(function))


def proved(scope=TOP):
    return theorems.theorem("id", identity(scope), ONE)


L0, L1, L2 = map(terms.Label, range(3))
NOTHING = terms.UnitValue()
HADAMARD = terms.Boxed(L0, (terms.Operation("Hadamard", L0, L1),), L1)
SPARE = terms.Boxed(L0, (terms.Operation("QInit0", NOTHING, L1),), L0)
Q, B, FUNCTION = v("q", "Qubit"), v("b", "Bit"), v("f", "Qubit -o[n, m] Bit")
CIRCUIT, XS, NUMBER = v("c", "Circ[n](Qubit, Bit)"), v("xs", "List[n] Qubit"), v("k", "Nat")
ELSEWHERE = v("q", "Qubit", STEP)
YES, NO = S.given(condition("n < m", S)), S.given(negation(condition("n < m", S)))
POSITIVE, SMALLER = scope_of("n", "| n > 0"), "![0] forall[n] n < n | n > 0. List[n] Qubit"
STAIRS = "List[k<n] Qubit{k}"


def recursing(own=SMALLER):
    """A body of the type List[n] Qubit and the effect n, which has `f : own` in its context."""
    maker = "forall[i] i. List[i] Qubit"
    made = r.let("g", r.force(v("p", f"![0] {maker}", POSITIVE)), x.at(v("g", maker, POSITIVE), N))
    return r.let("u", c("f", own, POSITIVE), made)


ACCEPTED = [
    (lambda: r.unit(S), "|- ()"),
    (lambda: r.lab(S, 3, QUBIT), "@3 |- Qubit"),
    (lambda: v("xs", "List[n] Bit"), "xs |- List[n] Bit"),
    (lambda: r.abs_("q", QUBIT, r.return_(Q)), "|- Qubit -o[1] Qubit"),
    (lambda: r.abs_("q", QUBIT, both(Q, XS)), "xs |- Qubit -o[n + 1, n] (Qubit, List[n] Qubit)"),
    (lambda: r.abs_("u", UNIT, r.return_(Q)), "q |- () -o[1, 1] Qubit"),
    (lambda: r.app(FUNCTION, Q), "f q |- Bit ; n"),
    (lambda: r.lift(r.return_(r.unit(S))), "|- ![0]()"),
    (lambda: r.lift(costing("n", "Qubit")), "p |- ![n] Qubit"),
    (lambda: costing("n", "Qubit"), "p |- Qubit ; n"),
    (lambda: r.circ(S, HADAMARD, t("Circ[1](Qubit, Qubit)")), "|- Circ[1](Qubit, Qubit)"),
    (
        lambda: r.circ(S, HADAMARD, t("Circ[n](Qubit, Qubit)")),
        "|- Circ[n](Qubit, Qubit) | effect: 1 <= n",
    ),
    (
        lambda: r.circ(DEPTH, HADAMARD, t("Circ[n+1](Qubit{n}, Qubit{m})", DEPTH)),
        "|- Circ[n + 1](Qubit{n}, Qubit{m}) | depth: n + 1 <= m",
    ),
    (
        lambda: r.circ(
            S, terms.Boxed(terms.Nil(), (), terms.Nil()), t("Circ[0](List[n] Bit, List[m] Bit)")
        ),
        "|- Circ[0](List[n] Bit, List[m] Bit) | length: n = 0 | length: m = 0",
    ),
    (lambda: r.apply(CIRCUIT, Q), "c q |- Bit ; n"),
    (lambda: r.box(v("f", "![0](Qubit -o[n, m] Bit)")), "f |- Circ[n](Qubit, Bit) ; 0"),
    (lambda: r.nil(S, t("List[0] Bit")), "|- List[0] Bit"),
    (lambda: r.cons(Q, XS), "q xs |- List[n+1] Qubit"),
    (
        lambda: r.cons(v("q", "Qubit{n}", DEPTH), v("xs", "List[k<n] Qubit{k}", DEPTH)),
        "q xs |- List[k<n+1] Qubit{k}",
    ),
    (fold, "a f |- List[n] Qubit -o[max[k<n] (m+(n-1-k))] List[n] Qubit"),
    (lambda: fold_of(uniform()), "a f |- List[n] Qubit -o[max(1, max[k<n] (m+(n-1-k))), 1] Qubit"),
    (
        lambda: r.fold(
            given("!((Qubit, Qubit) -o[i] Qubit)", GATES_STEP),
            v("a", "Qubit", GATES),
            t("List[n] Qubit"),
        ),
        "a f |- List[n] Qubit -o[sum[k<n] k] Qubit",
    ),
    (
        lambda: r.fold(
            given("!((Qubit{i}, Bit{n-1-i}) -o[i] Qubit{i+1})", DEPTH_STEP),
            v("a", "Qubit{0}", DEPTH),
            t("List[k<n] Bit{k}", DEPTH),
        ),
        "a f |- List[k<n] Bit{k} -o[max[k<n] k] Qubit{n}",
    ),
    (lambda: r.dest(("q", "b"), v("w", "(Qubit, Bit)"), both(B, Q)), "w |- (Bit, Qubit) ; 2"),
    (lambda: r.pair((Q, B, XS)), "b q xs |- (Qubit, Bit, List[n] Qubit)"),
    (lambda: r.pair((NUMBER, NUMBER)), "k |- (Nat, Nat)"),
    (
        lambda: r.return_(r.pair((FUNCTION, XS))),
        "f xs |- (Qubit -o[n, m] Bit, List[n] Qubit) ; m + n",
    ),
    (
        lambda: r.let("q", costing("m", "Qubit"), both(Q, XS)),
        "p xs |- (Qubit, List[n] Qubit) ; max(m + n, n + 1)",
    ),
    (
        lambda: r.let("u", costing("n", "()", GATES), r.force(v("g", "![3] Bit", GATES))),
        "g p |- Bit ; n + 3",
    ),
    (lambda: r.vsub(XS, t("List[m] Qubit")), "xs |- List[m] Qubit | length: n = m"),
    (
        lambda: r.csub(r.return_(XS), t("List[m] Qubit"), Num(4)),
        "xs |- List[m] Qubit ; 4 | length: n = m | effect: n <= 4",
    ),
    (
        lambda: x.forall(x.at(v("f", "forall[j] j. List[j] Bit", STEP), Free(2)), False),
        "f |- forall[i] i < n. List[i] Bit",
    ),
    (lambda: x.forall(r.return_(ELSEWHERE), False), "q |- forall[1, 1] i < n. Qubit"),
    (lambda: x.forall(r.return_(x.units(S, M)), True), "|- forall {m}. List[m] ()"),
    (lambda: x.at(v("f", "forall[i+1] i. List[i] Bit"), M), "f |- List[m] Bit ; m + 1"),
    (lambda: x.at(v("f", "forall i < n. Bit"), M), "f |- Bit ; 0 | argument: m + 1 <= n"),
    (
        lambda: x.uncons(
            ("t", "h"),
            v("xs", "List[k<n] Bit{k}", DEPTH),
            both(v("t", "List[k<n-1] Bit{k}", DEPTH), v("h", "Bit{n-1}", DEPTH)),
        ),
        "xs |- (List[k<n-1] Bit{k}, Bit{n - 1}) ; 0 | nonempty: 1 <= n",
    ),
    (lambda: x.drop(XS, r.return_(Q)), "q xs |- Qubit ; 1 | empty: n = 0"),
    (
        lambda: x.drop(v("w", "(Nat, List[n] Bit, List[m] Bit)"), r.return_(Q)),
        "q w |- Qubit ; 1 | empty: n = 0 | empty: m = 0",
    ),
    (lambda: x.assume(XS, t("List[m] Qubit"), "1:1"), "xs |- List[m] Qubit | length: n = m"),
    (lambda: x.gate(S, "Meas", ZERO, (N,), ()), "|- Circ[1](Qubit, Bit)"),
    (
        lambda: x.gate(S, "Phase", ZERO, (N,), (NUMBER, v("j", "Nat"))),
        "j k |- Circ[1](Qubit, Qubit)",
    ),
    (
        lambda: x.gate(S, "MCNot", N, (M, M), ()),
        "|- Circ[n + 1]((List[n] Qubit, Qubit), (List[n] Qubit, Qubit))",
    ),
    (lambda: x.number(S, N), "|- Nat"),
    *[
        (lambda s=s: x.arithmetic(s, NUMBER, v("j", "Nat")), "j k |- Nat")
        for s in (*Operator, *Comparison)
    ],
    (
        lambda: x.forall(c("q", "Qubit", scope_of("n", "i<n", "| i != 2")), False),
        "q |- forall[1, 1] i < n | i != 2. Qubit",
    ),
    (
        lambda: x.at(v("f", "forall i < n | i % 2 == 0. List[i] Bit"), M),
        "f |- List[m] Bit ; 0 | argument: m + 1 <= n | condition: m%2 == 0",
    ),
    (lambda: x.at(v("f", "forall i | i > 0. Bit"), ONE), "f |- Bit ; 0"),
    (lambda: x.rec("f", recursing()), "p |- ![0](forall[n] n | n > 0. List[n] Qubit)"),
    (lambda: x.rec("f", c("k", "Nat", STEP)), "k |- ![0](forall i < n. Nat)"),
    (
        lambda: x.if_(costing("n", "Bit", YES), r.force(v("o", "![m] Bit", NO))),
        "o p |- Bit ; if n < m then n else m",
    ),
    (lambda: x.if_(c("q", "Qubit", YES), c("q", "Qubit", NO)), "q |- Qubit ; 1"),
    (
        lambda: x.test(
            NUMBER, r.app(FUNCTION, Q), r.let("u", costing("m", "()"), r.app(FUNCTION, Q))
        ),
        "f k p q |- Bit ; max(n, m + (m+1), n)",
    ),
    (
        lambda: x.split(M, v("xs", STAIRS, DEPTH)),
        "xs |- (List[k<m] Qubit{k}, List[k<n-m] Qubit{m + k}) | split: m <= n",
    ),
    (
        lambda: x.append(v("xs", STAIRS, DEPTH), v("ys", "List[k<m] Qubit{n+k}", DEPTH)),
        "xs ys |- List[k<n+m] Qubit{k}",
    ),
    (lambda: x.units(S, N), "|- List[n] ()"),
    (
        lambda: x.declared(S, "G", t("(List[n] Qubit, Bit)"), M),
        "|- Circ[n + 1]((List[n] Qubit, Bit), (List[n] Qubit, Bit))",
    ),
    (lambda: x.declared(GATES, "G", UNIT, N), "|- Circ[1]((), ())"),
    (
        lambda: x.declared(DEPTH, "G", t("Qubit{n}", DEPTH), M),
        "|- Circ[m + 1](Qubit{m}, Qubit{m + 1})",
    ),
    (lambda: x.declared(ONE_WAY, "G", QUBIT, ZERO), "|- Circ[0](Qubit, Qubit)"),
    (
        lambda: x.declared(ONE_WAY, "G", t("List[2] Bit"), ZERO),
        "|- Circ[1](List[2] Bit, List[2] Bit)",
    ),
    (
        lambda: x.when(x.gate(S, "R", ZERO, (ZERO,), (NUMBER,)), N),
        "k |- Circ[2]((Bit, Qubit), (Bit, Qubit))",
    ),
    (
        lambda: x.when(x.gate(DEPTH, "T", ZERO, (ZERO,), ()), N),
        "|- Circ[n + 1]((Bit{n}, Qubit{n}), (Bit{n + 1}, Qubit{n + 1}))",
    ),
    (lambda: x.inverse(v("c", "Circ[n](Qubit, (Bit, Bit))"), M), "c |- Circ[n]((Bit, Bit), Qubit)"),
    (
        lambda: x.inverse(v("c", "Circ[n](Qubit{1}, List[k<2] Bit{k})", DEPTH), M),
        "c |- Circ[m + n](List[2] Bit{m}, Qubit{m + n})",
    ),
    (lambda: x.inverse(x.gate(ONE_WAY, "Meas", ZERO, (ZERO,), ()), ZERO), "|- Circ[2](Bit, Qubit)"),
    (lambda: theorems.cite(S, proved()), "|- ![0](Qubit -o[1] Qubit)"),
]

IN_SCOPE, ONE_SCOPE = (
    "every index variable is in scope",
    "the premises share one index context and metric",
)
A_VALUE, A_COMPUTATION = "the premise is a value", "the premise is a computation"
NO_ESCAPE, UNDER_INDEX = (
    "the index is not free in the context",
    "the premise is under an index variable",
)
SAME_WIRES = "both branches use the same linear variables"
LIKE_A_LABEL = "a variable is not named like a label"


def form(name):
    return f"the premise has a type of the form {name}"


def once(name):
    return f"the linear {name} is used once only"


REFUSED = [
    ("lab", "a label has a wire type", lambda: r.lab(S, 0, UNIT)),
    ("lab", IN_SCOPE, lambda: r.lab(S, 0, Wire(WireKind.BIT, STRAY))),
    ("var", IN_SCOPE, lambda: r.var(S, "x", STRAY_LIST)),
    ("var", IN_SCOPE, lambda: r.var(S, "x", List(Free(2), UNIT))),
    ("var", IN_SCOPE, lambda: r.var(S, "x", List(Bound(0), UNIT))),
    ("var", LIKE_A_LABEL, lambda: r.var(S, "@0", QUBIT)),
    ("abs", "the linear b is used", lambda: r.abs_("b", QUBIT, r.return_(Q))),
    ("abs", "q is used at the type of its binder", lambda: r.abs_("q", t("Bit"), r.return_(Q))),
    ("abs", IN_SCOPE, lambda: r.abs_("u", STRAY_LIST, r.return_(Q))),
    ("abs", A_COMPUTATION, lambda: r.abs_("q", QUBIT, Q)),
    ("abs", LIKE_A_LABEL, lambda: r.abs_("@0", QUBIT, r.return_(r.lab(S, 0, QUBIT)))),
    ("app", form("Arrow"), lambda: r.app(CIRCUIT, Q)),
    ("app", "the argument has the function's domain", lambda: r.app(FUNCTION, B)),
    ("app", A_VALUE, lambda: r.app(r.return_(FUNCTION), Q)),
    ("app", A_VALUE, lambda: r.app(FUNCTION, r.return_(Q))),
    ("app", ONE_SCOPE, lambda: r.app(FUNCTION, ELSEWHERE)),
    ("app", once("q"), lambda: r.app(r.abs_("z", QUBIT, both(Q, v("z", "Qubit"))), Q)),
    ("app", "f has one type", lambda: r.app(FUNCTION, v("f", "Qubit"))),
    ("lift", "a lifted term uses no linear variable and no label", lambda: r.lift(r.return_(Q))),
    (
        "lift",
        "a lifted term uses no linear variable and no label",
        lambda: r.lift(r.return_(r.lab(GATES, 0, QUBIT))),
    ),
    ("lift", A_COMPUTATION, lambda: r.lift(r.unit(S))),
    ("force", form("Bang"), lambda: r.force(Q)),
    ("force", A_VALUE, lambda: r.force(c("p", "!Qubit"))),
    (
        "circ",
        "a bundle has the shape of its type",
        lambda: r.circ(S, HADAMARD, t("Circ((), Qubit)")),
    ),
    (
        "circ",
        "a label has the kind of wire that is asked for",
        lambda: r.circ(S, HADAMARD, t("Circ(Qubit, Bit)")),
    ),
    (
        "circ",
        "every output of the circuit is in its output bundle",
        lambda: r.circ(S, SPARE, t("Circ[2](Qubit, Qubit)")),
    ),
    ("circ", IN_SCOPE, lambda: r.circ(TOP, HADAMARD, t("Circ[n](Qubit, Qubit)"))),
    ("apply", form("Circ"), lambda: r.apply(FUNCTION, Q)),
    ("apply", "the wires have the circuit's input type", lambda: r.apply(CIRCUIT, B)),
    ("apply", A_VALUE, lambda: r.apply(CIRCUIT, r.return_(Q))),
    ("apply", ONE_SCOPE, lambda: r.apply(CIRCUIT, ELSEWHERE)),
    ("box", form("Bang"), lambda: r.box(FUNCTION)),
    ("box", "a function is lifted", lambda: r.box(v("f", "!Qubit"))),
    ("box", "the function costs nothing to force", lambda: r.box(v("f", "![1](Qubit -o Qubit)"))),
    ("box", "a circuit takes and gives wires only", lambda: r.box(v("f", "!(Nat -o Qubit)"))),
    ("box", "a circuit takes and gives wires only", lambda: r.box(v("f", "!(Qubit -o Nat)"))),
    ("nil", "nil is a list of length 0", lambda: r.nil(S, t("List[n] Bit"))),
    ("nil", "nil is a list of length 0", lambda: r.nil(S, UNIT)),
    ("nil", IN_SCOPE, lambda: r.nil(S, List(ZERO, STRAY_LIST))),
    ("cons", form("List"), lambda: r.cons(Q, B)),
    ("cons", "the head has the element type at its position", lambda: r.cons(B, XS)),
    (
        "cons",
        "the head has the element type at its position",
        lambda: r.cons(v("q", "Qubit{0}", DEPTH), v("xs", "List[k<n] Qubit{k}", DEPTH)),
    ),
    ("cons", once("q"), lambda: r.cons(Q, r.cons(Q, XS))),
    ("cons", ONE_SCOPE, lambda: r.cons(ELSEWHERE, XS)),
    ("fold", "the function costs nothing to force", lambda: fold_of(uniform(cost="[1]"))),
    ("fold", UNDER_INDEX, lambda: fold_of(v("f", "!((Qubit, Qubit) -o Qubit)", TOP))),
    (
        "fold",
        "the step is under the fold's index context and its index",
        lambda: fold_of(uniform(scope_of("n", "m<n", "i<n"))),
    ),
    ("fold", NO_ESCAPE, lambda: fold_of(v("f", "!((Qubit, Qubit) -o[i] Qubit)", STEP))),
    ("fold", "a fold is over a list", lambda: fold_of(uniform(), list_="Qubit")),
    ("fold", IN_SCOPE, lambda: r.fold(uniform(), Q, List(N, List(Free(2), UNIT)))),
    (
        "fold",
        "the fold's index is below the length of the list",
        lambda: fold_of(uniform(), list_="List[m] Qubit"),
    ),
    ("fold", "the step takes a pair", lambda: fold_of(v("f", "!(Qubit -o Qubit)", STEP))),
    (
        "fold",
        "the step takes a pair",
        lambda: fold_of(v("f", "!((Qubit, Qubit, ()) -o Qubit)", STEP)),
    ),
    ("fold", "the step takes the next element", lambda: fold_of(uniform(), list_="List[n] Bit")),
    (
        "fold",
        "the step returns the next accumulator",
        lambda: fold("((List[i] Qubit, Qubit) -o[m] List[i] Qubit)"),
    ),
    ("fold", "the initial value is the accumulator at step 0", lambda: fold(initial=XS)),
    ("fold", A_VALUE, lambda: fold_of(uniform(), r.return_(Q))),
    ("fold", "a has one type", lambda: fold_of(uniform(name="a"))),
    ("dest", form("Tensor"), lambda: r.dest(("q", "b"), XS, both(Q, B))),
    (
        "dest",
        "there is one name for each part",
        lambda: r.dest(("q",), v("w", "(Qubit, Bit)"), r.return_(Q)),
    ),
    (
        "dest",
        "the names are distinct",
        lambda: r.dest(("k", "k"), v("w", "(Nat, Nat)"), r.return_(NUMBER)),
    ),
    (
        "dest",
        "the linear b is used",
        lambda: r.dest(("q", "b"), v("w", "(Qubit, Bit)"), r.return_(Q)),
    ),
    ("dest", A_COMPUTATION, lambda: r.dest(("j", "k"), v("w", "(Nat, Nat)"), Q)),
    ("dest", ONE_SCOPE, lambda: r.dest(("j", "k"), v("w", "(Nat, Nat)"), r.return_(ELSEWHERE))),
    ("dest", once("q"), lambda: r.dest(("z", "k"), r.pair((Q, NUMBER)), both(Q, v("z", "Qubit")))),
    ("pair", "a tuple has at least two components", lambda: r.pair((Q,))),
    ("pair", once("q"), lambda: r.pair((Q, B, Q))),
    ("pair", once("@0"), lambda: r.pair((r.lab(S, 0, QUBIT),) * 2)),
    ("pair", A_VALUE, lambda: r.pair((B, r.return_(Q)))),
    ("pair", ONE_SCOPE, lambda: r.pair((B, v("q", "Qubit", DEPTH)))),
    ("return", A_VALUE, lambda: r.return_(r.return_(Q))),
    ("let", A_COMPUTATION, lambda: r.let("q", Q, r.return_(Q))),
    ("let", A_COMPUTATION, lambda: r.let("q", r.return_(Q), Q)),
    ("let", "the linear z is used", lambda: r.let("z", r.return_(Q), r.return_(B))),
    ("let", "q is used at the type of its binder", lambda: r.let("q", r.return_(B), r.return_(Q))),
    ("let", once("q"), lambda: r.let("z", r.return_(Q), both(Q, v("z", "Qubit")))),
    ("let", ONE_SCOPE, lambda: r.let("q", r.return_(ELSEWHERE), r.return_(Q))),
    ("vsub", A_VALUE, lambda: r.vsub(r.return_(Q), QUBIT)),
    ("vsub", "a subtype has the same shape", lambda: r.vsub(Q, UNIT)),
    ("vsub", IN_SCOPE, lambda: r.vsub(x.units(S, N), STRAY_LIST)),
    ("csub", A_COMPUTATION, lambda: r.csub(Q, QUBIT, ONE)),
    ("csub", "a subtype has the same shape", lambda: r.csub(r.return_(Q), UNIT, ONE)),
    ("csub", IN_SCOPE, lambda: r.csub(r.return_(Q), QUBIT, STRAY)),
    ("csub", IN_SCOPE, lambda: r.csub(r.return_(x.units(S, N)), STRAY_LIST, ONE)),
    ("forall", UNDER_INDEX, lambda: x.forall(r.return_(r.unit(TOP)), False)),
    ("forall", NO_ESCAPE, lambda: x.forall(c("xs", "List[i] Bit", STEP), False)),
    ("forall", "an implicit index has no limit", lambda: x.forall(r.return_(r.unit(STEP)), True)),
    ("forall", A_COMPUTATION, lambda: x.forall(r.unit(STEP), False)),
    (
        "forall",
        "a duplicable abstraction uses no linear variable and no label",
        lambda: x.forall(r.app(v("f", "() -o ()", GATES), r.unit(GATES)), False),
    ),
    ("at", form("Forall"), lambda: x.at(Q, N)),
    ("at", IN_SCOPE, lambda: x.at(v("f", "forall i. Bit"), STRAY)),
    ("uncons", form("List"), lambda: x.uncons(("t", "q"), B, r.return_(Q))),
    ("uncons", "the linear t is used", lambda: x.uncons(("t", "q"), XS, r.return_(Q))),
    ("drop", "only lists are dropped", lambda: x.drop(B, r.return_(Q))),
    ("drop", "only lists are dropped", lambda: x.drop(r.pair((XS, B)), r.return_(Q))),
    ("drop", A_VALUE, lambda: x.drop(r.return_(XS), r.return_(Q))),
    ("drop", once("xs"), lambda: x.drop(XS, r.return_(XS))),
    ("assume", "a subtype has the same kind of wire", lambda: x.assume(B, QUBIT, "1:1")),
    ("assume", IN_SCOPE, lambda: x.assume(x.units(S, N), STRAY_LIST, "1:1")),
    ("assume", A_VALUE, lambda: x.assume(r.return_(Q), QUBIT, "1:1")),
    ("gate", "'Free' is not a gate", lambda: x.gate(S, "Free", ZERO, (), ())),
    ("gate", "there is one depth for each input", lambda: x.gate(S, "T", ZERO, (), ())),
    ("gate", "only a gate on a list has a size", lambda: x.gate(S, "T", N, (N,), ())),
    ("gate", IN_SCOPE, lambda: x.gate(S, "T", ZERO, (STRAY,), ())),
    ("gate", IN_SCOPE, lambda: x.gate(S, "MCNot", STRAY, (N, N), ())),
    ("gate", "the gate is given the numbers of its angle", lambda: x.gate(S, "R", ZERO, (N,), ())),
    ("gate", form("Nat"), lambda: x.gate(S, "R", ZERO, (N,), (Q,))),
    ("gate", ONE_SCOPE, lambda: x.gate(STEP, "R", ZERO, (N,), (NUMBER,))),
    ("number", IN_SCOPE, lambda: x.number(S, STRAY)),
    (
        "arithmetic",
        "an operator is one of the kernel's",
        lambda: x.arithmetic("^", NUMBER, NUMBER),
    ),
    ("arithmetic", form("Nat"), lambda: x.arithmetic(Operator("+"), Q, NUMBER)),
    ("arithmetic", form("Nat"), lambda: x.arithmetic(Operator("+"), NUMBER, Q)),
    ("arithmetic", ONE_SCOPE, lambda: x.arithmetic(Operator("+"), NUMBER, x.number(STEP, N))),
    ("forall", UNDER_INDEX, lambda: x.forall(c("k", "Nat", POSITIVE.given(N)), False)),
    ("forall", UNDER_INDEX, lambda: x.forall(c("k", "Nat", TOP.given(ONE)), False)),
    ("forall", NO_ESCAPE, lambda: x.forall(c("xs", "List[n] ()", POSITIVE), False)),
    (
        "forall",
        "an implicit index has no precondition",
        lambda: x.forall(c("k", "Nat", POSITIVE), True),
    ),
    ("fold", UNDER_INDEX, lambda: fold_of(uniform(STEP.given(ZERO)))),
    *[
        ("rec", "f is used at the type of its binder", lambda own=own: x.rec("f", recursing(own)))
        for own in (
            SMALLER.replace(" < n", ""),
            SMALLER.replace("< n", "< n+1"),
            SMALLER.replace(" | n > 0", ""),
            SMALLER.replace("[n] n", "[0] n"),
            SMALLER.replace("List[n]", "List[0]"),
        )
    ],
    (
        "rec",
        "a recursive term uses no linear variable and no label",
        lambda: x.rec("f", c("q", "Qubit", POSITIVE)),
    ),
    ("rec", NO_ESCAPE, lambda: x.rec("g", recursing())),
    ("rec", UNDER_INDEX, lambda: x.rec("f", c("k", "Nat", TOP))),
    ("rec", A_COMPUTATION, lambda: x.rec("f", v("k", "Nat"))),
    (
        "if",
        "the first branch is under a condition",
        lambda: x.if_(c("k", "Nat"), c("k", "Nat", NO)),
    ),
    *[
        (
            "if",
            "the second branch is under the negation of that condition",
            lambda other=other: x.if_(c("k", "Nat", YES), c("k", "Nat", other)),
        )
        for other in (YES, S, S.given(ZERO), NO.given(ZERO))
    ],
    (
        "if",
        "both branches have the same type",
        lambda: x.if_(costing("0", "Bit", YES), costing("0", "Qubit", NO)),
    ),
    ("if", SAME_WIRES, lambda: x.if_(c("q", "Qubit", YES), costing("0", "Qubit", NO))),
    ("if", SAME_WIRES, lambda: x.if_(costing("0", "Qubit", YES), c("q", "Qubit", NO))),
    ("if", SAME_WIRES, lambda: x.if_(c("q", "Qubit", YES), c("a", "Qubit", NO))),
    ("if", "p has one type", lambda: x.if_(costing("n", "Bit", YES), costing("m", "Bit", NO))),
    ("if", A_COMPUTATION, lambda: x.if_(v("k", "Nat", YES), c("k", "Nat", NO))),
    ("if", A_COMPUTATION, lambda: x.if_(c("k", "Nat", YES), v("k", "Nat", NO))),
    ("test", form("Nat"), lambda: x.test(B, c("k", "Nat"), c("k", "Nat"))),
    ("test", ONE_SCOPE, lambda: x.test(NUMBER, c("k", "Nat", YES), c("k", "Nat"))),
    ("test", ONE_SCOPE, lambda: x.test(NUMBER, c("k", "Nat"), c("k", "Nat", NO))),
    (
        "test",
        "both branches have the same type",
        lambda: x.test(NUMBER, c("k", "Nat"), c("u", "()")),
    ),
    (
        "test",
        SAME_WIRES,
        lambda: x.test(NUMBER, r.app(v("f", "Qubit -o Bit"), Q), r.app(FUNCTION, Q)),
    ),
    ("test", A_COMPUTATION, lambda: x.test(NUMBER, NUMBER, c("k", "Nat"))),
    ("split", form("List"), lambda: x.split(N, Q)),
    ("split", A_VALUE, lambda: x.split(N, r.return_(XS))),
    ("split", IN_SCOPE, lambda: x.split(STRAY, XS)),
    ("append", form("List"), lambda: x.append(Q, XS)),
    ("append", form("List"), lambda: x.append(XS, Q)),
    ("append", once("xs"), lambda: x.append(XS, XS)),
    ("append", ONE_SCOPE, lambda: x.append(XS, v("ys", "List[n] Qubit", YES))),
    (
        "append",
        "the second list has the elements that follow those of the first",
        lambda: x.append(v("xs", STAIRS, DEPTH), v("ys", STAIRS, DEPTH)),
    ),
    (
        "declared",
        "a declared gate is not named like a built-in one",
        lambda: x.declared(S, "T", QUBIT, N),
    ),
    ("declared", "a circuit takes and gives wires only", lambda: x.declared(S, "G", t("Nat"), N)),
    ("declared", IN_SCOPE, lambda: x.declared(S, "G", STRAY_LIST, N)),
    ("declared", IN_SCOPE, lambda: x.declared(S, "G", QUBIT, STRAY)),
    ("when", form("Circ"), lambda: x.when(Q, N)),
    ("when", "it is of one gate", lambda: x.when(v("c", "Circ[1](Qubit, Qubit)"), N)),
    (
        "when",
        "the gate returns the wires that it takes",
        lambda: x.when(x.gate(S, "Meas", ZERO, (ZERO,), ()), N),
    ),
    ("when", IN_SCOPE, lambda: x.when(x.gate(S, "T", ZERO, (ZERO,), ()), STRAY)),
    ("inverse", form("Circ"), lambda: x.inverse(FUNCTION, N)),
    ("inverse", A_VALUE, lambda: x.inverse(r.return_(CIRCUIT), N)),
    ("inverse", IN_SCOPE, lambda: x.inverse(CIRCUIT, STRAY)),
    *[
        (
            "inverse",
            "the metric weighs each gate and its inverse alike",
            lambda gate=gate: x.inverse(
                v("c", "Circ((), ())", scope_of(metric=f"gates({gate})")), ZERO
            ),
        )
        for gate in ["QInit0", "QTerm1", "S", "Tdg", "R", "CRinv"]
    ],
    ("units", IN_SCOPE, lambda: x.units(S, STRAY)),
    ("cite", "the cited theorem is about the same metric", lambda: theorems.cite(GATES, proved())),
]


@pytest.mark.parametrize(("derive", "conclusion"), ACCEPTED, ids=[row[1] for row in ACCEPTED])
def test_accepted(derive, conclusion):
    assert judgment(derive()) == conclusion


@pytest.mark.parametrize(("rule", "condition", "derive"), REFUSED)
def test_refused(rule, condition, derive):
    with pytest.raises(RuleError) as refusal:
        derive()
    assert (refusal.value.rule, refusal.value.condition) == (rule, condition)


def test_the_tables_have_every_rule():
    rules = {*FORMS["step"], "lab", "circ"}
    assert {derive().rule for derive, _ in ACCEPTED} == rules
    assert {rule for rule, _, _ in REFUSED} == rules - {"unit"}


def test_a_derivation_is_walked_premises_first_and_once():
    steps = list(walk([r.return_(r.pair((NUMBER, NUMBER, r.unit(S))))], set()))
    assert [step.rule for step in steps] == ["var", "unit", "pair", "return"]


def test_ten_thousand_lets_need_no_recursion():
    step = wire = r.return_(Q)
    for _ in range(10_000):
        step = r.let("q", wire, step)
    assert judgment(step) == "q |- Qubit ; 1"
    assert len(list(walk([step], set()))) == 10_002


def test_the_controls_and_the_target_each_have_their_depth():
    inputs = x.gate(DEPTH, "MCNot", N, (M, ONE), ()).type.inputs
    assert inputs is t("(List[n] Qubit{m}, Qubit{1})", DEPTH)


def test_the_count_of_a_context_does_not_depend_on_how_it_was_joined():
    types = {
        "a": "List[m] Bit",
        "b": "Qubit",
        "c": "List[n] Bit",
        "d": "List[m] Qubit",
        "e": "(Bit, Bit)",
        "f": "Nat",
    }
    for names in permutations(types):
        assert r.return_(r.pair(tuple(v(name, types[name]) for name in names))).effect is index(
            "2*m + n + 3", S
        )
