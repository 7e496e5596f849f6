"""The comments of a Python file that make a claim."""

import io
import re
import tokenize

from .source import Source, Span

CLAIMS = "claims."  # before a function's name, in that of the theorems that state its claims

_MARK = re.compile(r"#+[ \t]*pqr[ \t]*:", re.IGNORECASE)


def claim_comments(source: Source) -> list[tuple[Span, Span]]:
    """Each comment, and what follows its `pqr:`. In text that is no Python, strings count too."""
    marks = list(_MARK.finditer(source.text))
    try:
        tokens = tokenize.generate_tokens(io.StringIO(source.text).readline) if marks else ()
        starts = {
            token.start[0]: token.start[1] for token in tokens if token.type == tokenize.COMMENT
        }
    except (tokenize.TokenError, SyntaxError):
        starts = None
    found = []
    for mark in marks:
        line, column = source.position(mark.start())
        if starts is None or starts.get(line, column) < column:
            end = source.offset(line) + len(source.line(line))
            found.append((Span(source, mark.start(), end), Span(source, mark.end(), end)))
    return found
