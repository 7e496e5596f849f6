"""What the name under the cursor stands for."""

from typing import NamedTuple

from ..language.lexer import Token
from ..language.source import Files, Span
from .binders import Binder, Surroundings
from .outline import Entry, Outline, Sort


class Meaning(NamedTuple):
    """A local name has a `binder`, a declared one an `entry`, and a word of the language neither."""

    token: Token
    binder: Binder | None = None
    entry: Entry | None = None


def surroundings(tokens: list[Token], number: int, entry: Entry | None) -> Surroundings:
    is_equation = entry is not None and entry.sort is Sort.DEFINITION and tokens is entry.tokens
    return Surroundings(tokens, number, is_equation)


def listing(around: Surroundings) -> str:
    """`gates` or `depth`, within the brackets after one of them."""
    frame = around.frames[-1]
    word = around.tokens[frame.at - 1].text if frame.opener == "(" else ""
    return word if word in ("gates", "depth") and len(around.frames) > 2 else ""


def _names_a_metric(around: Surroundings) -> bool:
    token, following = around.tokens[around.number : around.number + 2]
    is_label = following.kind == ":" and around.frames[-1].opener in ("[", "{")
    return token.text[0].islower() and bool(is_label and around.is_in_a_type or listing(around))


def meaning_at(outline: Outline, offset: int, files: Files) -> Meaning | None:
    tokens, entry = outline.around(offset)
    if (token := outline.name_at(offset)) is None:
        return None
    if entry and (entry.sort is Sort.IMPORT or token.start <= entry.name_span.start):
        return Meaning(token, entry=entry)
    if token is tokens[0]:
        return Meaning(token, entry=entry)
    around = surroundings(tokens, tokens.index(token), entry)
    is_metric = _names_a_metric(around)
    if not is_metric and (binder := around.binder()):
        return Meaning(token, binder)
    # In a type, only a gate's name is that of a definition.
    may_be_declared = is_metric or not around.is_in_a_type or token.text[0].isupper()
    declared = outline.visible(offset, files).get((is_metric, token.text))
    return Meaning(token, entry=declared if may_be_declared else None)


def definition_at(outline: Outline, offset: int, files: Files) -> Span | None:
    meaning = meaning_at(outline, offset, files)
    if meaning and meaning.binder:
        return Span(outline.source, meaning.binder.token.start, meaning.binder.token.end)
    if meaning is None or meaning.entry is None:
        return None
    if meaning.entry.sort is not Sort.IMPORT:
        return meaning.entry.name_span
    source = outline.imported(meaning.entry.name, files)
    return Span(source, 0, 0) if source else None
