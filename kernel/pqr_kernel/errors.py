"""The two ways in which the kernel says no."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class RuleError(Exception):
    """A side condition does not hold. Whoever knows the rule and the step fills them in."""

    def __init__(self, condition: str) -> None:
        super().__init__(condition)
        self.condition = condition
        self.rule: str | None = None
        self.step: int | None = None

    def __str__(self) -> str:
        step = "" if self.step is None else f"step {self.step}, "
        rule = "" if self.rule is None else f"rule {self.rule}: "
        return step + rule + self.condition


class LimitError(Exception):
    """The input is past a stated limit on size or nesting."""


def require(holds: object, condition: str) -> None:
    if not holds:
        raise RuleError(condition)


class Work:
    """An optional ceiling on the kernel's work, which sharing can make far larger than its input."""

    _left: ContextVar[list[int] | None] = ContextVar("work left", default=None)

    @staticmethod
    def spend(amount: int) -> None:
        if left := Work._left.get():
            left[0] -= amount
            if left[0] < 0:
                raise LimitError("the terms are far larger than the text that describes them")

    @staticmethod
    @contextmanager
    def limited(amount: int) -> Iterator[None]:
        token = Work._left.set([amount])
        try:
            yield
        finally:
            Work._left.reset(token)
