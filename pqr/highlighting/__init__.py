"""Colours `.pq` wherever Pygments is used.

Pygments loads every plugin when it looks for a lexer, so this imports nothing else of `pqr`. A test
keeps its words in step with the parser's.
"""

import re

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, Text, Whitespace

RESERVED = ("let", "in", "forall", "lift", "force", "box", "apply", "fold", "import")
# A name in scope beats these, which a lexer cannot know.
UNRESERVED = ("if", "then", "else", "for", "split", "inverse", "when")
CONNECTIVES = ("and", "or", "not")
INDEX_FUNCTIONS = ("max", "min", "sum", "log2")
TYPES = ("Qubit", "Bit", "Nat", "List", "Circ")

_NAME = r"(?!λ)[^\W\d][\w']*"
_WORD_END = r"(?![\w'])"
_SPACE = r"[^\S\n]+"


class PqLexer(RegexLexer):
    """Proto-Quipper-R. Any text is accepted: to find its faults is the job of `pqr check`."""

    name = "Proto-Quipper-R"
    aliases = ["pq", "pqr"]
    filenames = ["*.pq"]
    mimetypes = ["text/x-pq"]
    flags = re.MULTILINE

    tokens = {
        "root": [
            (r"[\s\u200b\ufeff]+", Whitespace),
            (r"--.*", Comment.Single),
            (r"\{-", Comment.Multiline, "comment"),
            (
                rf"(import)({_SPACE})({_NAME}(?:\.{_NAME})*)",
                bygroups(Keyword.Namespace, Whitespace, Name.Namespace),
            ),
            (
                rf"^(rec)({_SPACE})({_NAME})(?=\s*(?:::|∷))",
                bygroups(Keyword.Declaration, Whitespace, Name.Function),
            ),
            (
                rf"^(metric)({_SPACE})({_NAME})(?=\s*=)",
                bygroups(Keyword.Declaration, Whitespace, Name.Attribute),
            ),
            (rf"^gate(?={_SPACE}[A-Z])", Keyword.Declaration),
            (words(RESERVED + UNRESERVED, suffix=_WORD_END), Keyword),
            ("[λ∀]", Keyword),
            (words(CONNECTIVES, suffix=_WORD_END), Operator.Word),
            (words(TYPES, suffix=_WORD_END), Keyword.Type),
            (words(INDEX_FUNCTIONS, suffix=r"(?=\s*[(\[])"), Name.Builtin),
            (r"(?:[A-Z]|#\w)[\w']*", Name.Constant),  # `#` is for the prelude alone
            (rf"^{_NAME}", Name.Function),
            # The metric of a bound: `width:` or `gates(T):`. A list's `:` has a space before it.
            (rf"{_NAME}(?=(?:\([\w', ]*\))?:(?!:))", Name.Attribute),
            (_NAME, Name),
            ("[0-9]+", Number.Integer),
            (rf"!::|::|[-−–]o{_WORD_END}|[<>=!]=|\+\+|\.\.", Operator),
            (r"[-+*/%^<>=!&@$|:\\⊸−–×·∷≤≥≠]", Operator),
            (r"[()\[\]{},;.⟨⟩]", Punctuation),
            (".", Text),
        ],
        "comment": [
            (r"\{-", Comment.Multiline, "#push"),
            (r"-\}", Comment.Multiline, "#pop"),
            (r"[^{-]+|[{-]", Comment.Multiline),
        ],
    }
