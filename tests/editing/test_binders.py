"""The scopes that are read off the tokens are those of the parser's tree."""

from pqr.editing.navigation import meaning_at
from pqr.editing.outline import Outline
from pqr.editing.snapshots import Overlay
from pqr.language import surface
from pqr.language.parser import parse
from pqr.language.source import Source, Span, read_source
from pqr.language.vocabulary import Vocabulary
from support import ROOT

TRICKY = """\
f n x =
  let n = nat @n in let x = (let x = x in x, x) in let @k = n + 1 in
  let g = \\h :: forall n. List[i<n] Qubit{i} -o Qubit. h @n n in
  let y = if n > k then let x = x in x else x in
  for n < n { if n > 0 { let y = y in g &y[n][k..n] [x] } else if k > 0 { g y } else { g y } };
  (forall x < k | x > 0. g @(max[k<x] k) @x x :: List[k] Bit; x)
"""


def bound_by(pattern):
    if isinstance(pattern, surface.Name):
        return {pattern.text: pattern.span.start}
    return {name: at for part in pattern.parts for name, at in bound_by(part).items()}


def uses(node, variables):
    """Each variable in an expression, with where it is bound, or None."""
    kind = type(node)
    if kind is surface.Name:
        yield node, variables.get(node.text)
    elif kind is surface.Lambda:
        yield from uses(node.body, variables | bound_by(node.pattern))
    elif kind is surface.Block:
        for entry in node.bindings:
            if type(entry) is not surface.IndexBinding:
                yield from uses(entry.value, variables)
            if type(entry) is surface.Binding:
                variables = variables | bound_by(entry.pattern)
        yield from uses(node.body, variables)
    elif kind in _EXPRESSIONS:
        yield from uses([getattr(node, field) for field in _EXPRESSIONS[kind].split()], variables)
    elif isinstance(node, list | tuple) and kind not in (Span, surface.At):
        for part in node:
            yield from uses(part, variables)


_EXPRESSIONS = {
    surface.Forall: "body",
    surface.For: "body",
    surface.If: "then otherwise",
    surface.Lent: "root",
    surface.Split: "value",
    surface.Ascription: "value",
}


def binder_at(outline, offset):
    binder = meaning_at(outline, offset, Overlay({})).binder
    return binder and binder.token.start


def test_every_variable_of_the_library_and_of_the_proofs():
    paths = [*ROOT.glob("pqr/library/std/*.pq"), *ROOT.glob("proofs/*.pq")]
    found = 0
    for source in [Source("tricky", TRICKY), *map(read_source, paths)]:
        outline = Outline(source)
        for equation in [d for d in parse(source, (), Vocabulary()) if type(d) is surface.Equation]:
            parameters = bound_by(surface.TuplePattern(equation.parameters, None))
            for name, start in uses(equation.body, parameters):
                if start is not None:
                    assert binder_at(outline, name.span.start) == start, str(name.span)
                    found += 1
    assert found > 500


def test_an_index_is_not_the_variable_of_its_name():
    outline = Outline(Source("tricky", TRICKY))

    def place(piece):
        return TRICKY.index(piece.replace("‸", "")) + piece.index("‸")

    for use, binder in [
        ("h @‸n n", "f ‸n x"),
        ("@n ‸n in", "let ‸n = nat"),
        ("List[i<‸n]", "forall ‸n. List"),
        ("Qubit{‸i}", "List[‸i<n]"),
        ("&y[‸n]", "for ‸n <"),
        ("for n < ‸n", "f ‸n x"),
        ("[k<x] ‸k)", "max[‸k<x]"),
        ("@‸x x", "forall ‸x <"),
        ("List[‸k] Bit", "@‸k = "),
    ]:
        assert binder_at(outline, place(use)) == place(binder), use
