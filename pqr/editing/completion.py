"""What could be written at the cursor. The editor picks out what fits the word so far."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from lsprotocol.types import CompletionItem, TextEdit
from lsprotocol.types import CompletionItemKind as Kind

from pqr_kernel.gates import GATES
from pqr_kernel.metrics import BUILT_IN

from ..language.lexer import KEYWORDS, Token
from ..language.modules import LIBRARY
from ..language.source import Span
from .binders import Names, Surroundings
from .navigation import listing, surroundings
from .outline import Entry, Outline, Sort
from .positions import place_of
from .publishing import lsp_range
from .snapshots import Overlay

_OF_DECLARATIONS = ("import", "metric", "gate", "rec")
_OF_EXPRESSIONS = (*sorted(KEYWORDS - {"import"}), "if", "then", "else", "for")
_OF_EXPRESSIONS += ("split", "inverse", "when")
_OF_INDICES = ("max", "min", "sum", "log2", "if", "then", "else", "and", "or", "not")
_TYPES = ("Qubit", "Bit", "Nat", "List", "Circ")
_IMPORT = re.compile(r"import\s+([\w.]*)")
_KINDS = {Sort.DEFINITION: Kind.Function, Sort.GATE: Kind.Constructor, Sort.METRIC: Kind.Unit}

Items = Iterator[CompletionItem]


def completions(outline: Outline, offset: int, files: Overlay) -> list[CompletionItem]:
    """Each name once, and the nearest first."""
    found: dict[str, CompletionItem] = {}
    for item in _candidates(outline, offset, files):
        item.sort_text = f"{len(found):05}"
        found.setdefault(item.label, item)
    return [*found.values()]


def _words(words: Iterable[str], kind: Kind = Kind.Keyword) -> Items:
    return (CompletionItem(word, kind=kind) for word in words)


def _declared(entries: Iterable[Entry]) -> Items:
    for entry in entries:
        kind, comment = _KINDS[entry.sort], entry.comment or None
        yield CompletionItem(entry.name, kind=kind, detail=entry.heading, documentation=comment)


def _is_in_a_comment(gap: str) -> bool:
    """`gap` reaches from the end of a token to the cursor."""
    depth, is_on_a_line = 0, False
    for mark in re.findall(r"\{-|-\}|--|\n", gap):
        if mark == "\n" or is_on_a_line:
            is_on_a_line = mark != "\n"
        elif mark == "--":
            is_on_a_line = depth == 0
        else:
            depth += 1 if mark == "{-" else -1
    return is_on_a_line or depth > 0


def _candidates(outline: Outline, offset: int, files: Overlay) -> Items:
    text, (tokens, entry) = outline.source.text, outline.around(offset)
    line = text[text.rfind("\n", 0, offset) + 1 : offset]
    before = [each for each in tokens[:-1] if each.start < offset]
    is_open = bool(before) and before[-1].kind == "{-"  # a comment that never ends
    if is_open or _is_in_a_comment(
        text[before[-1].end if before else _end_before(outline, offset) : offset]
    ):
        return
    if typed := _IMPORT.fullmatch(line):
        yield from _modules(outline, Span(outline.source, offset - len(typed[1]), offset), files)
    elif not before or re.fullmatch(r"[\w']*", line):
        unanswered = [each.name for each in outline.entries if each.signature and not each.tokens]
        yield from _words(unanswered, Kind.Function)
        yield from _words(_OF_DECLARATIONS)
    elif entry and entry.sort is not Sort.IMPORT:
        is_in_a_word = before[-1].end >= offset and before[-1].text[0].isalnum()
        number = max(1, len(before) - is_in_a_word)
        visible = [*reversed(outline.visible(offset, files).values())]
        if entry.sort is Sort.METRIC:
            yield from _gates(visible) if number > 2 else ()
        elif before[-1].kind != "number" or not is_in_a_word:
            yield from _within(surroundings(tokens, number, entry), visible)


def _end_before(outline: Outline, offset: int) -> int:
    tokens: list[Token] = outline.around(offset - 1)[0]
    return tokens[-1].end if tokens else 0


def _within(around: Surroundings, visible: list[Entry]) -> Items:
    frame, previous = around.frames[-1], around.tokens[around.number - 1]
    metrics = [*_declared(each for each in visible if each.sort is Sort.METRIC)]
    if function := listing(around):
        yield from [*_gates(visible), *(metrics if function == "depth" else ())]
        return
    if around.is_binding:
        return
    opener = around.tokens[frame.at - 1].kind, around.tokens[frame.at - 1].text
    is_bounds = opener[0] in ("-o", "!", "forall") or opener[1] in ("Circ", "Qubit", "Bit")
    if is_bounds and frame.opener in ("[", "{") and previous.kind in ("[", "{", ","):
        built_in = [m.name for m in BUILT_IN.values() if m.is_depth or frame.opener == "["]
        yield from _words([name for name in built_in if name != "none"], Kind.Unit)
        yield from [*metrics, *_words(["gates"], Kind.Unit)] if frame.opener == "[" else ()
    for token, kind in around.visible:
        is_index = kind is Names.INDICES
        if kind is not {"&": Names.INDICES, "@": Names.VARIABLES}.get(previous.kind):
            yield CompletionItem(token.text, kind=Kind.TypeParameter if is_index else Kind.Variable)
    if previous.kind in ("&", "@"):
        return
    if around.wants is Names.VARIABLES:
        yield from _declared(each for each in visible if each.sort is not Sort.METRIC)
        yield from _words(_OF_EXPRESSIONS)
        return
    if frame.opener not in ("[", "{", "for", "if", "forall", "let"):
        yield from [*_words(_TYPES, Kind.Class), *_words(["forall"])]
    yield from _words(_OF_INDICES)


def _gates(visible: list[Entry]) -> Items:
    yield from _declared(each for each in visible if each.sort is Sort.GATE)
    yield from _words(GATES, Kind.Constructor)


def _modules(outline: Outline, typed: Span, files: Overlay) -> Items:
    """The standard ones, and the files in the folder that has been typed."""
    names = [f"std.{path.stem}" for path in sorted((LIBRARY / "std").glob("*.pq"))]
    if own := outline.source.path:
        *outer, _ = typed.text.split(".")
        folder, paths = Path(os.path.realpath(own.parent.joinpath(*outer))), set[Path]()
        with suppress(OSError):
            paths |= {*folder.glob("*.pq"), *folder.glob("*/*.pq")}
        paths |= {path for path in files.buffers if path.parent == folder}
        stems = [path.relative_to(folder).with_suffix("") for path in paths - {own.resolve()}]
        names[:0] = sorted(".".join([*outer, *stem.parts]) for stem in stems)
    for name in names:
        if all(map(str.isidentifier, name.split("."))):
            edit = TextEdit(lsp_range(place_of(typed)), name)
            yield CompletionItem(name, kind=Kind.Module, text_edit=edit)
