"""A Python file as a syntax tree, if Python would read the same one."""

import ast
import re
import warnings

from pqr_certificates.status import UsageError

from ..language.diagnostics import Rejected, rejected
from ..language.lexer import deceptive_characters
from ..language.source import Source, Span

NO_PYTHON = "this is not valid Python"

_ENCODING = re.compile(r"^[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)")
_PLAIN_ENCODINGS = re.compile(
    r"utf.?8.*|(us.)?ascii|latin.?1|iso.?8859.*|(cp|windows.?)125\d", re.IGNORECASE
)


def parsed(source: Source) -> ast.Module:
    for diagnostic in deceptive_characters(source):
        raise Rejected(diagnostic)
    for number, line in enumerate(source.text.split("\n", 2)[:2], 1):
        if (found := _ENCODING.match(line)) and not _PLAIN_ENCODINGS.fullmatch(found[1]):
            span = Span(source, source.offset(number), source.offset(number) + len(line))
            raise rejected(
                "syntax",
                f"in the encoding {found[1]}, Python may read other code",
                span,
                "save it as UTF-8",
            )
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source.text)
            compile(tree, "", "exec", dont_inherit=True)  # finds more errors, and runs nothing
        return tree
    except SyntaxError as error:
        number = max(1, min(error.lineno or 1, source.text.count("\n") + 1))
        start = source.offset(number) + min(
            max(0, (error.offset or 1) - 1), len(source.line(number))
        )
        raise rejected(
            "syntax", f"{NO_PYTHON}: {error.msg}", Span(source, start, start + 1)
        ) from None
    except (ValueError, MemoryError, RecursionError):
        raise UsageError(
            f"{source.name}: Python cannot read it, or it is nested too deeply"
        ) from None
