"""The variables and indices in scope at a token. It reads only what comes before, parsed or not.

Each binder of the language reaches as far to the right as it can, so one stack is enough.
"""

from dataclasses import dataclass, field
from enum import Flag, auto
from typing import NamedTuple

from ..language.lexer import Token

_OPENERS = {")": "(", "]": "[", "}": "{"}


class Names(Flag):
    """Which kind a name is, or may be. An index and a variable can share a name."""

    VARIABLES = auto()
    INDICES = auto()
    EITHER = VARIABLES | INDICES


class Binder(NamedTuple):
    token: Token
    kind: Names


@dataclass
class Frame:
    """A construct that is open."""

    opener: str
    wants: Names
    at: int = 0  # the number of its first token
    bound: list[Binder] = field(default_factory=list)
    pending: list[Binder] = field(default_factory=list)  # in scope once it is closed


class Surroundings:
    """Of the token with this number, in one declaration."""

    def __init__(self, tokens: list[Token], number: int, is_equation: bool) -> None:
        self.tokens, self.number = tokens, number
        self.frames = [Frame("", Names.VARIABLES if is_equation else Names.INDICES)]
        self._pattern = Frame("parameters", Names.EITHER) if is_equation else None
        for at in range(1, number):
            self._read(at)

    @property
    def wants(self) -> Names:
        before = self.tokens[self.number - 1].kind
        if before in ("@", "&"):
            return Names.INDICES if before == "@" else Names.VARIABLES
        return self.frames[-1].wants

    @property
    def is_in_a_type(self) -> bool:
        """Or in an index."""
        return self.wants is Names.INDICES

    @property
    def is_binding(self) -> bool:
        """Would a name here be a new one?"""
        before, after = self.tokens[self.number - 1], self.tokens[self.number + 1 : self.number + 2]
        frame = self.frames[-1]
        if frame.opener == "forall":  # straight after the word, or after its bounds
            return self._binder_of_forall(frame.at) == self.number
        is_ranging = before.kind == "[" and [each.kind for each in after] == ["<"]
        return bool(self._pattern) or is_ranging or (frame.opener == "for" and before.text == "for")

    @property
    def visible(self) -> list[Binder]:
        """The innermost first."""
        found = [binder for frame in self.frames for binder in frame.bound]
        return [b for b in reversed(found) if b.kind & self.wants and b.token.text != "_"]

    def binder(self) -> Binder | None:
        """Of the name at this token, which may be its own."""
        token = self.tokens[self.number]
        if self.is_binding:
            return Binder(token, self._pattern.wants if self._pattern else Names.INDICES)
        return next((each for each in self.visible if each.token.text == token.text), None)

    def _binder_of_forall(self, at: int) -> int:
        depth, last = 0, len(self.tokens) - 1
        for number in range(at + 1, last):
            if depth == 0 and self.tokens[number].kind != "[":
                return number
            depth += {"[": 1, "]": -1}.get(self.tokens[number].kind, 0)
        return last

    def _index_at(self, number: int) -> list[Binder]:
        return [
            Binder(t, Names.INDICES) for t in self.tokens[number : number + 1] if t.kind == "name"
        ]

    def _close(self, *openers: str) -> Frame | None:
        """The innermost of these, and all within it. Only a bracket closes across a bracket."""
        for depth in range(len(self.frames) - 1, 0, -1):
            frame = self.frames[depth]
            if frame.opener in openers:
                del self.frames[depth:]
                self.frames[-1].bound += frame.pending
                return frame
            if frame.opener in _OPENERS.values():
                break
        return None

    def _read_pattern(self, pattern: Frame, token: Token) -> None:
        if token.kind == "name":
            pattern.pending.append(Binder(token, pattern.wants))
        elif token.kind == "@":
            pattern.wants = Names.INDICES
        elif token.kind in ("=", ".", "::"):
            self._pattern = None
            if pattern.opener == "let" or token.kind == "::":
                pattern.wants = Names.INDICES if token.kind == "::" else pattern.wants
                self.frames.append(pattern)
            else:
                self.frames[-1].bound += pattern.pending

    def _read(self, at: int) -> None:
        token, top = self.tokens[at], self.frames[-1]
        if self._pattern:
            self._read_pattern(self._pattern, token)
        elif token.kind in ("let", "\\"):
            self._pattern = Frame(token.kind, Names.VARIABLES, at)
        elif token.kind == "in":
            self._close("let")
        elif token.kind == ".":
            self._close("\\", "forall")
        elif token.kind == "forall":
            top.bound += self._index_at(self._binder_of_forall(at))
            self.frames.append(Frame("forall", Names.INDICES, at))
        elif token.kind in _OPENERS.values():
            self._open(at)
        elif token.kind in _OPENERS:
            self._close(_OPENERS[token.kind])
        elif token.kind == "," and (frame := self._close(*_OPENERS.values())):
            self.frames.append(Frame(frame.opener, frame.wants, frame.at))
        elif token.kind in ("::", "!::") and top.wants is not Names.INDICES:
            self.frames.append(Frame("type", Names.INDICES, at))
        elif token.kind in (";", "$"):
            self._close("type")
        elif token.kind == "-o":
            self._close("range")
        elif token.kind == "name" and token.text in ("for", "if", "then", "else"):
            self._read_word(at)

    def _read_word(self, at: int) -> None:
        word, wants = self.tokens[at].text, self.frames[-1].wants
        if word == "for":
            self.frames.append(Frame("for", Names.INDICES, at))
        elif word == "if":
            self.frames.append(Frame("if", wants | Names.INDICES, at))
        elif word == "then" and self._close("if"):
            self.frames.append(Frame("then", self.frames[-1].wants, at))
        elif word == "else" and not self._has_braces(at):
            self._close("then")

    def _has_braces(self, at: int) -> bool:
        """Is this `else` that of a statement?"""
        following = self.tokens[at + 1].text
        return following == "{" or (following == "if" and self.tokens[at - 1].kind == "}")

    def _open(self, at: int) -> None:
        token, before, top = self.tokens[at], self.tokens[at - 1], self.frames[-1]
        if token.kind == "{" and top.opener in ("for", "if"):
            self.frames.pop()
            counter = self._index_at(top.at + 1) if top.opener == "for" else []
            self.frames.append(Frame("{", Names.VARIABLES, at, counter))
            return
        is_index = before.kind == "@" or self._selects(at)
        is_index |= self.tokens[at - 2].kind == "@" and before.end == token.start
        if token.kind == "[" and [each.kind for each in self.tokens[at + 2 : at + 3]] == ["<"]:
            self.frames.append(Frame("range", top.wants, at, self._index_at(at + 1)))
        self.frames.append(Frame(token.kind, Names.INDICES if is_index else top.wants, at))

    def _selects(self, at: int) -> bool:
        """Is it the bracket of a place, as in `&rows[i][j]`?"""
        before = self.tokens[at - 1]
        is_close = self.tokens[at].kind == "[" and before.end == self.tokens[at].start
        return is_close and (before.kind == "]" or self.tokens[at - 2].kind == "&")
