"""The rounds of one goal's search, each a question to z3."""

import re
from collections.abc import Iterable
from contextlib import suppress

from pqr_certificates.answers import WANTS_A_CORE, Answer
from pqr_kernel.errors import LimitError
from pqr_kernel.facts import Facts, Law, LawKind
from pqr_kernel.indices import ONE
from pqr_kernel.scopes import Goal

from .model import Model, Monomial
from .powers import PowerLaws
from .products import ProductLaws

MOST_ROUNDS, _MOST_LAWS = 40, 700
_WIDER_FROM = 12  # the round from which it looks wider, even if it has found something


class LawSearch:
    """Give `question()` to z3 and the answer to `learn`, until it `is_over`. It has then a `core`, or failed."""

    def __init__(self, goal: Goal, facts: Facts) -> None:
        self.goal, self.model = goal, Model(goal, facts)
        self.laws: dict[Law, str] = {}  # each with its formula
        self.core: list[Law] | None = None
        self.point: list[int] = []  # the sizes in the last model
        self.rounds, self.seconds, self.is_over = 0, 0.0, False
        self._powers, self._products = PowerLaws(self.model), ProductLaws(self.model, self.laws)
        self._asked: list[Monomial] = []

    @property
    def is_needed(self) -> bool:
        return bool(self.model.monomials or self._powers.own)

    def question(self) -> str:
        model = self.model
        self._asked = [*[(text,) for text in model.factors], *model.monomials]
        terms = [*model.factors, *model.monomials.values()]
        lines = [WANTS_A_CORE, *model.lines]
        lines += [f"(assert (! {law} :named law{at}))" for at, law in enumerate(self.laws.values())]
        lines += [f"(define-fun v{at} () Int {term})" for at, term in enumerate(terms)]
        wanted = " ".join(f"v{at}" for at in range(len(terms)))
        # After a `push`, z3 leaves out its tactics, which are slow to start.
        return "\n".join(
            [*lines, "(push 1) (check-sat)", f"(get-value ({wanted})) (get-unsat-core)"]
        )

    def learn(self, answer: Answer) -> None:
        self.rounds, self.is_over = self.rounds + 1, True
        self.seconds += answer.seconds
        if answer.verdict == "unsat":
            used = {int(number) for number in re.findall(r"\blaw(\d+)", answer.detail)}
            self.core = [law for at, law in enumerate(self.laws) if at in used]
        values = re.findall(r"\(v\d+\s+(\d{1,1000})\)", answer.detail)
        if answer.verdict != "sat" or len(values) != len(self._asked):
            return
        self.model.values = dict(zip(self._asked, map(int, values), strict=True))
        self.point = [self.model.of((f"i{level}",)) for level in range(len(self.goal.scope.limits))]
        known = len(self.laws)
        with suppress(LimitError):
            for wider in (False, True) if self.rounds < _WIDER_FROM else (True,):
                if len(self.laws) == known:
                    kinds = self._powers, self._products
                    self._add([law for kind in kinds for law in kind.broken(self.rounds, wider)])
            self.is_over = not (known < len(self.laws) <= _MOST_LAWS and self.rounds < MOST_ROUNDS)

    def _add(self, laws: Iterable[Law]) -> None:
        model = self.model
        for law in laws:
            if law not in self.laws and (statement := law.statement()) is not ONE:
                compared = len(model.compared)
                self.laws[law] = model.formula(statement)
                if (
                    law.kind is LawKind.PRODUCT
                ):  # or its sides would be multiplied in turn, without end
                    del model.compared[compared:]
        model.catch_up()
