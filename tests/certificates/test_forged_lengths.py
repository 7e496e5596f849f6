"""Where the core's guess at a length is wrong, a derivation may have the right one. It is refused.

Evaluation follows the core, so such a theorem would be true of a circuit that nobody exports.
"""

from dataclasses import replace

import pytest

from notation import index, scope_of, type_
from pqr import Status
from pqr.language.source import Source
from pqr_certificates.writer import dumps
from pqr_kernel import extensions as x
from pqr_kernel import rules as r
from pqr_kernel.indices import ONE, ZERO, Num
from pqr_kernel.nodes import instantiate
from pqr_kernel.theorems import cite, theorem
from support import checked, replay

TOP = scope_of()
IDENTITIES = "big = \\qs :: List[9] Qubit. qs\nsmall = \\qs :: List[1] Qubit. qs\n"


def then(computation, rest):
    return r.let("%0", computation, rest(r.var(computation.scope, "%0", computation.type)))


def refusal(panel, helpers, last, derive, bound):
    """`derive` gets the theorems about the helpers, by name."""
    certificate, source = checked(panel, helpers).certificate, helpers + last
    forged = theorem("f", derive({each.name: each for each in certificate.theorems}), bound)
    theorems, source_hash = [*certificate.theorems, forged], Source("t.pq", source).hash
    text = dumps(replace(certificate, theorems=theorems, source_hash=source_hash))
    assert replay(panel, text).proved
    report = replay(panel, text, source)
    assert report.status is Status.REJECTED
    return report.diagnostics[0]


def boxed(g):
    return r.let("$step", r.return_(g), r.box(r.lift(r.force(r.var(TOP, "$step", g.type)))))


@pytest.mark.parametrize(
    ("text", "use", "place"),
    [
        (
            "(box g, ())",
            lambda g: then(boxed(g), lambda c: r.return_(r.pair((c, r.unit(TOP))))),
            "box g",
        ),
        ("g", r.return_, "f"),
    ],
    ids=["the wires of a box", "the wires that run makes"],
)
def test_a_length_that_differs_by_position(panel, text, use, place):
    def derive(known):
        wires = "List[9-8*k] Qubit"
        cells = r.nil(TOP, type_(f"List[k<0] ![0]({wires} -o[9-8*k] {wires})", TOP))
        for position, name in enumerate(("big", "small")):
            element = instantiate(cells.type.element, Num(position))
            cells = r.cons(r.vsub(cite(TOP, known[name]), element), cells)
        return r.lift(x.uncons(("$0", "g"), cells, use(r.var(TOP, "g", element))))

    error = refusal(panel, IDENTITIES, f"f = let _ : g = [big, small] in {text}", derive, ONE)
    assert (error.code, error.span.text) == ("unfaithful", place)


def test_an_index_solved_from_a_fold_over_nothing(panel):
    scope = scope_of("n")
    big, small, nothing = (type_(f"List[{n}] ()", scope) for n in ("n*n+9", "n*n", "0"))

    def instance(known, name):
        return then(r.force(cite(scope, known[name])), lambda f: x.at(f, index("n*n", scope)))

    def derive(known):
        pair = r.var(scope, "$argument", type_("(List[n*n+9] (), ())", scope))
        body = r.dest(("xs", "$0"), pair, r.return_(r.var(scope, "xs", big)))
        step = r.lift(r.return_(r.abs_("$argument", pair.type, body)))
        used = r.lift(r.force(r.var(scope.extend("s", ZERO), "$step", step.type)))
        used = r.vsub(used, type_("![0]((List[n*n] (), ()) -o[0] List[n*n] ())", scope))
        folded = then(
            instance(known, "prelude.range"),
            lambda start: r.app(r.fold(used, start, nothing), r.nil(scope, nothing)),
        )
        call = then(instance(known, "size"), lambda size: r.app(size, r.var(scope, "xs", small)))
        whole = r.let("xs", r.let("$step", r.return_(step), folded), call)
        return r.lift(r.return_(x.forall(whole, False)))

    helpers = "size = forall m. \\xs :: List[m] (). range @m\n"
    fold = "fold(\\(xs, _) :: (List[n*n+9] (), ()). xs, range @(n*n), [])"
    error = refusal(panel, helpers, f"f = forall n. let xs = {fold} in size xs", derive, ZERO)
    assert (error.code, error.span.text) == ("unfaithful", "size xs")
