"""`make` in an exported folder succeeds just where the theorems are true."""

import re
import subprocess
from pathlib import Path
from random import Random

import pytest
from samples import (
    CONFORMANCE,
    COUNTING,
    FROZEN,
    VALID,
    certificate,
    closed,
    identity,
    joined,
    lines_of,
    text_of,
    version_of,
)

from pqr_certificates.reader import loads
from pqr_kernel import extensions, rules
from pqr_kernel.indices import (
    ONE,
    TWO,
    ZERO,
    Aggregate,
    Bound,
    Comparison,
    Free,
    Num,
    Operator,
    conditional,
    negation,
    operate,
    over,
    plus,
    times,
)
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.scopes import empty_scope
from pqr_kernel.theorems import cite, theorem
from pqr_kernel.types import NAT, UNIT, Arrow, Bang, Circ, Forall, List, Tensor, Wire, WireKind
from support import PROOFS

pytestmark = pytest.mark.coq

QUBIT = Wire(WireKind.QUBIT, ZERO)


@pytest.fixture
def make(library):
    def made(*words):
        command = ["make", "-s", "-C", "out", f"LIBRARY={library}", *words]
        return subprocess.run(command, capture_output=True, text=True, timeout=600)

    return made


@pytest.fixture
def check(pqr, write, make):
    def checked(text, *words):
        outcome = pqr("coq", write("a.cert", text), "-o", "out")
        assert outcome.status == 0, outcome.err
        return make(*words)

    return checked


def assert_proved(done, theorems):
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Closed under the global context\n" in done.stdout
    assert f"every theorem of Theorems.v ({theorems} in all), with no axiom" in done.stdout


def assert_refused(done, file, reason):
    assert done.returncode != 0 and "with no axiom" not in done.stdout
    assert file in done.stderr and reason in " ".join(done.stderr.split()), done.stderr


def statements_in(text):
    """A theorem of reversibility has two."""
    return sum(1 + (each.scope.metric is REVERSIBILITY) for each in loads(text.encode()).theorems)


@pytest.mark.parametrize("version", [1, 2])
def test_every_valid_certificate_of_the_conformance_suite(check, version):
    text = joined([path for path in VALID if version_of(path) == version])
    assert_proved(check(text), statements_in(text))


@pytest.mark.parametrize("path", sorted(CONFORMANCE.glob("false/*")), ids=lambda path: path.stem)
def test_a_false_certificate_has_a_goal_that_is_not_proved(check, path):
    assert_refused(check(path.read_text(), "evidence/Goals.vo"), "Goals.v", "is not proved: ")


@pytest.mark.parametrize("name", ["version1", "version2"])
def test_a_released_certificate_with_assumptions(check, name):
    done = check(text := (FROZEN / f"{name}.cert").read_text())
    assert_proved(done, statements_in(text))
    assert "Theorems with hypotheses that are not proved" in done.stdout


def test_the_folder_stands_alone(pqr, library):
    """Building the library again would take minutes, so `make` only says what it would do."""
    assert pqr("coq", PROOFS / "qft.cert", "-o", "out").status == 0
    done = subprocess.run(["make", "-n", "-C", "out"], capture_output=True, text=True, check=True)
    order = re.findall(r"^echo coqc (\S+)\.v$", done.stdout, re.MULTILINE)
    command = ["coqdep", "-Q", "library", "PQR", "-Q", "evidence", "Evidence"]
    command += [f"{name}.v" for name in order]
    found = subprocess.run(command, cwd="out", capture_output=True, text=True, check=True)
    needs = dict(re.findall(r"^(\S+)\.vo .*?:(.*)$", found.stdout, re.MULTILINE))
    assert found.stderr == "" and order[-1] == "Theorems" and "library/Model" in order
    for at, name in enumerate(order):
        assert set(re.findall(r"(\S+)\.vo", needs[name])) <= set(order[:at]), name


def test_a_bound_that_is_lowered_by_one_is_refused_where_the_true_one_was_checked(check):
    lines = lines_of(text := (PROOFS / "qft.cert").read_text())
    assert_proved(check(text), 7)
    last, new = (
        [line for line in lines if line.get("is") == "theorem"][-1],
        sum(line.get("is") == "index" for line in lines),
    )
    one = {"is": "index", "id": new, "form": "num", "value": 1}
    less = {
        "is": "index",
        "id": new + 1,
        "form": "op",
        "symbol": "-",
        "left": last["bound"],
        "right": new,
    }
    lines[(at := lines.index(last)) : at + 1] = [one, less, {**last, "bound": new + 1}]
    assert_refused(check(text_of(lines)), "Goals.v", "is not proved: ")


def edit(path, old, new):
    text = Path(path).read_text()
    before, found, after = text.rpartition(old)
    assert found
    Path(path).write_text(before + new + after)
    return text


def test_a_folder_that_is_edited_to_something_false_is_refused(check, make):
    assert_proved(check((PROOFS / "qft.cert").read_text()), 7)
    theorems = Path("out/Theorems.v")
    for old, new, reason in [
        ("    n.\n", "    (n - 1).\n", "while it is expected to have type"),
        ("whole_call width", "whole_call gatecount", "while it is expected to have type"),
        ('Gate "Hadamard"', 'Gate "QDiscard"', "prelude_Hadamard_term do not match"),
    ]:
        original = edit(theorems, old, new)
        assert_refused(make(), "Theorems.v", reason)
        theorems.write_text(original)

    for path in (theorems, "out/evidence/Proofs.v"):
        edit(path, 'Gate "Hadamard"', 'Gate "QDiscard"')
    assert_refused(make(), "Proofs.v", "while it is expected to have type")


def test_a_theorem_that_is_admitted_is_refused(check, make):
    assert_proved(check((CONFORMANCE / "valid/identity.cert").read_text()), 1)
    edit("out/Theorems.v", "Qed.\n", "Qed.\nTheorem added : False.\nAdmitted.\n")
    done = make()
    assert done.returncode != 0 and "Theorems.added : False" in done.stdout
    assert "NOT proved" in done.stdout


def shortened(scope):
    """Takes any list for an empty one."""
    given = rules.var(scope, "x", List(Free(0), QUBIT))
    assumed = extensions.assume(given, List(ZERO, QUBIT), "1:1")
    return closed("f", rules.abs_("x", given.type, rules.return_(assumed)))


def test_what_is_assumed_stays_a_hypothesis_of_each_theorem_that_cites_it(check):
    first = shortened(COUNTING.extend("n").given(operate(Comparison.BELOW, Free(0), TWO)))
    assert_proved(check(certificate(first, theorem("g", cite(COUNTING, first), ZERO))), 2)
    stated = " ".join(Path("out/Theorems.v").read_text().split())
    assert "Theorem g_gatecount : (forall n, n < 2 -> n = 0) -> forall n, n < 2 ->" in stated


def test_nothing_is_assumed_under_reversibility(check):
    text = certificate(shortened(empty_scope(REVERSIBILITY).extend("n")))
    assert_refused(check(text, "evidence/Goals.vo"), "Goals.v", "is not proved: ")


def any_index(random, variables, height):
    if height == 0:
        return random.choice([*variables, *variables, ONE, Num(7), Num(4096), Num(10**30)])
    first, second = [any_index(random, variables, random.randrange(height)) for _ in "12"]
    variable = operate(Operator.PLUS, random.choice(variables), first)
    form = random.choice([*Operator, *Comparison, "if", "if", "if", "not", "range", "min", "max"])
    if form == "if":
        return conditional(any_index(random, variables, height - 1), first, second)
    if form == "range":
        inner = [Bound(v.offset + 1) if isinstance(v, Bound) else v for v in variables]
        body = any_index(random, [*inner, Bound(0)], height - 1)
        return over(random.choice([*Aggregate]), first, body)
    if form == "not":
        return negation(first)
    if form in (Operator.POWER, Operator.LOG):
        is_square = form is Operator.POWER and random.random() < 0.5
        return operate(form, *((variable, TWO) if is_square else (TWO, variable)))
    return operate(Operator(form) if form in ("min", "max") else form, first, second)


def with_every_form(random, scope):
    """The identity on a type of every form, with random indices, under a random precondition."""
    free = [Free(level) for level in range(len(scope.limits))]

    def outer():
        return any_index(random, free, 4)

    def inner():
        return any_index(random, [*free, Bound(0)], 4)

    wires = List(outer(), Tensor((Wire(WireKind.QUBIT, inner()), Wire(WireKind.BIT, ZERO))))
    function = Arrow(NAT, Circ(outer(), wires, UNIT), outer(), outer())
    limits, conditions = (None, outer()), (None, inner())
    abstractions = [
        Forall("n", False, limit, outer(), inner(), body, condition)
        for limit, body in zip(limits, (function, NAT), strict=True)
        for condition in conditions
    ]
    type_ = Bang(ZERO, Tensor((Bang(outer(), function), *abstractions)))
    return identity(scope.extend("m", outer()).given(outer()), Tensor((type_, UNIT)))


def test_each_form_of_index_and_type_is_stated_as_coq_reads_it(check):
    random, scope = Random(1), COUNTING.extend("n").extend("k")
    theorems = [closed(f"f{at}", with_every_form(random, scope)) for at in range(12)]
    huge = plus(times(Num(10**100), Free(0)), Num(10**9))
    assert_proved(check(certificate(*theorems, closed("g", identity(scope, UNIT), huge))), 13)


def test_no_name_breaks_a_file(check, coqc, pqr, write):
    """The sizes are named after each keyword, and each word of a statement with every form."""
    plain = closed("f", with_every_form(Random(2), COUNTING.extend("n")))
    assert pqr("coq", write("b.cert", certificate(plain)), "-o", "plain").status == 0
    grammar = coqc("From PQR Require Import Exported. Print Grammar constr.").stdout
    words = re.findall(r'(?<!IDENT )"(\w+)"', grammar)
    words += re.findall(r"\w+", Path("plain/Theorems.v").read_text().partition("Theorem ")[2])
    names = sorted({word for word in words if not word[0].isdigit()} | {"é", "α'", "_", "S", "n_2"})
    assert {"fun", "do", "check", "whole_call", "List"} <= set(names)
    scope = COUNTING
    for name in names:
        scope = scope.extend(name)
    titles = ["whole", "cited", "a.b", "a_b", "a-b/c.d'~1", "9.f", "名", "_", "List", "claims.f"]
    others = [closed(title, identity(COUNTING, UNIT, "$é'")) for title in titles]
    text = certificate(closed("f", with_every_form(Random(2), scope)), *others)
    assert_proved(check(text), 1 + len(titles))


def test_a_long_straight_program_and_a_deep_nest_of_citations(check):
    gate = extensions.gate(COUNTING, "T", ZERO, (ZERO,), ())
    wire = rules.var(COUNTING, "q", QUBIT)
    body = rules.return_(wire)
    for _ in range(3000):
        body = rules.let("q", rules.apply(gate, wire), body)
    theorems = [closed("long", rules.abs_("q", QUBIT, body), Num(3000))]
    theorems.append(closed("f", rules.unit(COUNTING)))
    for level in range(60):  # written out, the last term would have 2^60 parts
        forced = rules.force(cite(COUNTING, theorems[-1]))
        theorems.append(theorem(f"f{level}", rules.lift(rules.let("x", forced, forced)), ZERO))
    assert_proved(check(certificate(*theorems)), 62)
