"""The claims in comments, such as `# pqr: gatecount <= n*(n+1)/2`."""

import ast
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pqr_kernel.indices import Operator, Symbol

from ..language import surface
from ..language.comments import claim_comments
from ..language.diagnostics import Diagnostic, Rejected, rejected, suggestion
from ..language.index_parser import IndexParser
from ..language.lexer import declarations
from ..language.source import Source, Span
from ..runtime.metrics import spelt
from .arithmetic import floor_quotient, larger, log2_up, power, remainder, smaller
from .facts import Facts
from .integers import Int, integer
from .notation import Notation

_CLAIM = re.compile(r"\s*(\w+(?:\(\s*\w+(?:\s*,\s*\w+)*\s*\))?)\s*(?:<=|≤)\s*([^#]*?)\s*(?:#.*)?")
_NEXT = re.compile(r"[,;](?=\s*\w+(?:\([\w\s,]*\))?\s*(?:<=|≤))")
_NEAR_CLAIM = re.compile(r"(?mi)^#+[ \t]*pqr[ \t]+\w[^\n:]*(<=|≤)")
_NEVER_NEGATIVE: dict[Symbol, str] = {
    Operator.POWER: "an exponent",
    Operator.QUOTIENT: "a divisor",
    Operator.REMAINDER: "a divisor",
}


class Claim(NamedTuple):
    metric: str
    bound: Span
    span: Span


def claims_in(
    source: Source, tree: ast.Module
) -> tuple[dict[ast.AST, list[Claim]], list[Diagnostic]]:
    """Those of each function, and an error for each that is malformed or stands above none."""
    found: dict[ast.AST, list[Claim]] = {}
    errors = []
    for comment, text in claim_comments(source):
        try:
            function = _below(source, tree, comment)
            own = found.setdefault(function, [])
            own += _read(text)
            if len({claim.metric for claim in own}) < len(own):
                raise rejected(
                    "syntax", "write one claim for each metric", comment, "join them with `min`"
                )
        except Rejected as error:
            errors.append(error.diagnostic)
    return found, errors


def _below(source: Source, tree: ast.Module, comment: Span) -> ast.FunctionDef:
    line, column = source.position(comment.start)
    following = next((each for each in tree.body if (each.end_lineno or 0) >= line), None)
    if (
        isinstance(following, ast.FunctionDef)
        and line < following.lineno
        and not source.line(line)[: column - 1].strip()
    ):
        return following
    help = "put it on a line of its own, above a `def` at the top level of the file"
    raise rejected("syntax", "this claim is about no function", comment, help)


def about_near_claims(source: Source, tree: ast.Module) -> Iterator[str]:
    """A note for what looks like a claim, since `proved` would seem to cover it."""
    for node in [each for each in ast.walk(tree) if isinstance(each, ast.FunctionDef)]:
        if re.search(r"(?mi)^\W*pqr:", ast.get_docstring(node) or ""):
            yield f"what the docstring of `{node.name}` says is no claim: put it above the `def`"
    for found in _NEAR_CLAIM.finditer(source.text):
        line, _ = source.position(found.start())
        yield f"the comment on line {line} is no claim, and is not checked: start it with `# pqr:`"


def _read(text: Span) -> Iterator[Claim]:
    source, start, _ = text
    for part in _NEXT.split(text.text):
        if not (found := _CLAIM.fullmatch(part)) or not found[2] or re.search(r"--|\{", found[2]):
            from .advice import for_a_claim

            help = for_a_claim(part)
            raise rejected("syntax", "a claim is a metric, `<=` and a bound", text, help)
        bound = Span(source, start + found.start(2), start + found.end(2))
        yield Claim(spelt(found[1]), bound, Span(source, start + found.start(1), bound.end))
        start += len(part) + 1


def bound_of(claim: Claim, values: Mapping[str, Int], facts: Facts, notation: Notation) -> str:
    """As it is written, unless a difference in it could stop at 0 where Python's would go on."""
    text = Source("", claim.bound.text.replace("**", "^ ").replace("//", "/ "))
    (tokens,) = declarations(text)
    parser = IndexParser(text, list(tokens))
    parser.indices += values
    try:
        index = parser.index()
        if parser.kind != "end":
            raise parser.unexpected("the end of the claim")
        for name in surface.names_in(index):
            if name.text not in values:
                help = (
                    suggestion(name.text, values)
                    or f"its sizes and integers are: {', '.join(values) or 'none'}"
                )
                raise rejected(
                    "unknown-name", f"`{name.text}` is not a size of this function", name.span, help
                )
    except Rejected as error:
        _, start, end = error.diagnostic.span or Span(text, 0, 0)
        error.diagnostic.span = Span(
            claim.span.source, claim.bound.start + start, claim.bound.start + end
        )
        error.diagnostic.related = []
        from .advice import for_a_bound

        error.diagnostic.help = for_a_bound(text.text[start:]) or error.diagnostic.help
        raise
    reading = _Reading(claim, values, facts)
    exact = reading.value(index)
    if exact is not None and not reading.is_alike(index):
        return notation.index(exact)
    written = text.text
    for name in sorted(surface.names_in(index), key=lambda each: -each.span.start):
        written = (
            written[: name.span.start]
            + notation.operand(values[name.text])
            + written[name.span.end :]
        )
    return written


class _Reading:
    """A bound in the integers. `/` rounds down."""

    def __init__(self, claim: Claim, values: Mapping[str, Int], facts: Facts) -> None:
        self.claim, self.values, self.facts = claim, values, facts

    def is_alike(self, index: surface.Index, is_whole: bool = True) -> bool:
        """Do the naturals give the same? A whole bound that is negative counts as 0."""
        if not is_whole and not self.facts.is_natural(self.value(index) or integer(-1)):
            return False
        if not isinstance(index, surface.IndexOp):
            return True
        return self.is_alike(
            index.left, is_whole and index.symbol is Operator.MINUS
        ) and self.is_alike(index.right, False)

    def value(self, index: surface.Index) -> Int | None:
        """None for a range or an `if`, which are the language's own notation."""
        if isinstance(index, surface.Literal):
            return integer(index.value)
        if isinstance(index, surface.Name):
            return self.values[index.text]
        if not isinstance(index, surface.IndexOp):
            return None
        facts, symbol, left, right = (
            self.facts,
            index.symbol,
            self.value(index.left),
            self.value(index.right),
        )
        if left is None or right is None:
            return None
        what = _NEVER_NEGATIVE.get(symbol)
        if what and not facts.is_natural(right):  # taken as 0, it could make the bound larger
            help = "write `max(..., 0)` around it, or rule those sizes out with a `raise`"
            raise rejected("syntax", f"{what} in this claim may be negative", self.claim.span, help)
        if symbol in (Operator.QUOTIENT, Operator.REMAINDER):
            return (floor_quotient if symbol is Operator.QUOTIENT else remainder)(
                facts, left, right
            )
        if symbol in (Operator.MAX, Operator.MIN):
            return (larger if symbol is Operator.MAX else smaller)(facts, left, right)
        if symbol is Operator.POWER:
            is_proper = right.constant is not None or left.offset > 1
            return power(facts, left, right) if is_proper else None
        if symbol is Operator.LOG:
            return log2_up(right)
        return (
            left * right
            if symbol is Operator.TIMES
            else left + (right if symbol is Operator.PLUS else -right)
        )
