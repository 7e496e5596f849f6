"""The Pygments lexer."""

import re
import subprocess
import sys

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, Number, Operator, Text, Whitespace

from pqr import highlighting
from pqr.highlighting import PqLexer
from pqr.language import lexer, parser, type_parser
from pqr.language.source import Source
from pqr_kernel.indices import Aggregate
from support import ROOT

FOLDERS = ("benchmarks", "docs", "pqr", "proofs", "tests")
PROGRAMS = sorted(path for folder in FOLDERS for path in (ROOT / folder).rglob("*.pq"))


def coloured(text):
    return [(word, kind) for kind, word in PqLexer().get_tokens(text) if kind is not Whitespace]


def test_pygments_finds_the_lexer_by_its_names_and_by_the_suffix():
    found = [get_lexer_by_name("pq"), get_lexer_by_name("pqr"), get_lexer_for_filename("a.pq")]
    assert {type(each) for each in found} == {PqLexer}


def test_loading_it_loads_nothing_else_of_pqr():
    code = "import sys, pqr.highlighting; print(*sorted(m for m in sys.modules if 'pqr' in m))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["pqr", "pqr.highlighting"]


def test_every_program_keeps_its_text_and_has_its_comments_where_the_parser_does():
    assert len(PROGRAMS) > 100
    for path in PROGRAMS:
        text = path.read_text()
        tokens = list(PqLexer().get_tokens_unprocessed(text))
        assert "".join(word for _, _, word in tokens) == text, path
        assert Error not in {kind for _, kind, _ in tokens}, path
        if path.parent.name == "diagnostics":  # these have stray characters and open comments
            continue
        assert Text not in {kind for _, kind, _ in tokens}, path
        code = "".join(w for _, kind, w in tokens if kind not in Comment and kind is not Whitespace)
        parsed = lexer.declarations(Source(path.name, text))
        assert code == "".join(token.text for group in parsed for token in group), path


def test_its_words_are_those_of_the_parser():
    assert set(highlighting.RESERVED) == lexer.KEYWORDS
    assert set(highlighting.UNRESERVED) == parser._WORDS
    assert highlighting.TYPES == type_parser._TYPE_NAMES
    assert set(highlighting.INDEX_FUNCTIONS) >= set(Aggregate)
    sources = "".join(path.read_text() for path in ROOT.glob("pqr/language/*parser.py"))
    asked_for = set(re.findall(r'(?:accept|expect|is)_word\("(\w+)"', sources))
    assert asked_for == {*highlighting.UNRESERVED, *highlighting.CONNECTIVES}
    for symbol in lexer._SPELLINGS:
        [(word, kind)] = coloured(symbol)
        assert word == symbol and kind is not Text


@pytest.mark.parametrize(
    ("text", "word", "kind"),
    [
        ("import std.lists", "std.lists", Name.Namespace),
        ("rec f :: Qubit", "rec", Keyword.Declaration),
        ("rec f :: Qubit", "f", Name.Function),
        ("rec = 3", "rec", Name.Function),
        ("metric t = T + 7*Toffoli", "metric", Keyword.Declaration),
        ("metric t = T + 7*Toffoli", "Toffoli", Name.Constant),
        ("metric t = T + 7*Toffoli", "7", Number.Integer),
        ("gate Oracle :: Qubit", "gate", Keyword.Declaration),
        ("f = gate q", "gate", Name),
        ("f :: Qubit -o Qubit", "-o", Operator),
        ("f :: Qubit -o Qubit", "Qubit", Keyword.Type),
        ("f :: Qubit -o[gates(T): log2(n)] Qubit", "gates", Name.Attribute),
        ("f :: Qubit -o[gates(T): log2(n)] Qubit", "log2", Name.Builtin),
        ("f = n-offset", "offset", Name),
        ("f = let in' = lifted in in'", "in'", Name),
        ("f = let in' = lifted in in'", "lifted", Name),
        ("f = let in' = lifted in in'", "in", Keyword),
        ("f = λq. q", "λ", Keyword),
        ("f = {- a {- b -} c -} x", " c ", Comment.Multiline),
        ("f = {- a {- b -} c -} x", "x", Name),
        ("f = 1 -- {-\n  x", "x", Name),
    ],
)
def test_a_word_gets_its_colour(text, word, kind):
    assert {found for each, found in coloured(text) if each == word} == {kind}
