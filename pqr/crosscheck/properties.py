"""What must hold of every program that the checker accepts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from pqr_certificates import reliance
from pqr_certificates.counterexamples import counterexample
from pqr_certificates.panel import Panel
from pqr_certificates.status import Status
from pqr_certificates.writer import dumps
from pqr_kernel.errors import RuleError
from pqr_kernel.steps import Step
from pqr_kernel.subtyping import subtype

from ..checking.names import definition_named
from ..checking.program import Checked, check_program
from ..circuits.call import Built, build
from ..circuits.measure import size_of
from ..circuits.values import Stuck, TooLarge
from ..language.modules import load
from ..language.source import Source
from ..replaying.certificate import replay_certificate
from ..results.reports import Theorem, published
from ..running.sizes import outside_limits, point_of, written_indices
from ..runtime.options import Options
from ..showing.declarations import declarations_text
from ..showing.terms import program_text
from .meaning import LIMIT, SIZES, circuits_of, one_circuit, passes_for, printed_core
from .retyping import Broken, concatenation, number, subject_reduction

_COMPARED_METRICS = ("width", "gatecount", "depth")  # one of each way to compose


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    rules: Counter[str] = field(default_factory=Counter)  # in how many programs each is used
    features: Counter[str] = field(default_factory=Counter)
    metrics: Counter[str] = field(default_factory=Counter)

    def add(self, other: "Tally") -> None:
        for name, counter in vars(self).items():
            counter.update(vars(other)[name])


@dataclass
class Examiner:
    panel: Panel
    tally: Tally = field(default_factory=Tally)

    def check(self, source: Source, metric: str) -> Checked:
        """Type errors are left to the kernel here, so that no earlier refusal hides a fault in it."""
        checked = check_program(
            load(source), Options([metric]), self.panel, report_type_errors=False
        )
        if checked.report.status is Status.CONTRADICTION:
            raise Broken("the solvers disagree")
        return checked

    def evaluate(self, checked: Checked, metric: str) -> list[Built | None]:
        """Total correctness, subject reduction and concatenation, at each of the sizes."""
        theorem = checked.report.theorem("main", metric)
        owners = reliance.owners(checked.certificate.theorems)
        rules = {owner.rule for owner in owners if isinstance(owner, Step)}
        runs = [self._run(theorem, sizes, rules) for sizes in SIZES]
        self.tally.rules.update(rules)
        return runs

    def _run(self, theorem: Theorem, sizes: Sequence[int], rules: set[str]) -> Built | None:
        named = {name: sizes[at % 2] for at, name in enumerate(written_indices(theorem))}
        point, derivation = point_of(theorem, named), theorem.derivation
        if outside_limits(theorem, point):
            return None
        try:
            run = build(derivation.term, derivation.type, tuple(point), LIMIT)
            run.circuit.close(run.result)
            size = size_of(run.circuit, derivation.scope.metric)
            bound = number(theorem.bound.index, point)
            if size > bound:
                raise Broken(f"total correctness: the {theorem.metric} is {size}, above {bound}")
            rules |= subject_reduction(derivation, point, run, size)
            concatenation(
                derivation.scope, run.circuit, len(run.circuit.operations) * sizes[0] // 4
            )
        except TooLarge:
            self.tally.counts["runs too large"] += 1
            return None
        except (Broken, Stuck, RuleError) as error:
            blamed = {Stuck: "total correctness: ", RuleError: "subject reduction: "}.get(
                type(error), ""
            )
            where = ", ".join(f"{name} = {value}" for name, value in named.items())
            raise Broken(f"{blamed}{error}, at {where}" if where else f"{blamed}{error}") from None
        self.tally.counts.update(["runs", "exact runs"] if size == bound else ["runs"])
        return run

    def examine(self, source: Source, checked: Checked, metric: str) -> None:
        """Every property, of a program that is proved."""
        runs = self.evaluate(checked, metric)
        certificate = dumps(checked.certificate).encode()
        theorem = checked.report.theorem("main", metric)
        replayed = published(
            replay_certificate(
                "its certificate", certificate, source, Options([metric]), self.panel
            )
        )
        if not replayed.proved or replayed.theorem("main", metric).type != theorem.type:
            raise Broken(f"replay: {'; '.join(map(str, replayed.diagnostics)) or 'another type'}")
        counted = theorem.derivation.scope.metric
        own = [each for each in checked.certificate.theorems if each.scope.metric is counted]
        text = declarations_text(load(source), [counted]) + program_text(own)
        again = self.check(Source("printed", text), metric).report
        if again.status is Status.NOT_PROVED:
            self.tally.counts["undecided when printed"] += 1
            return
        if not again.proved:
            raise Broken(f"printing: {again.diagnostics[0]}")
        printed = again.theorem("main", metric)
        if not self._same_type(printed, theorem):
            raise Broken(f"printing: the type becomes {printed.type}")
        if (run := runs[-1]) and printed.type == theorem.type:
            rebuilt = self._run(printed, SIZES[-1], set())
            if rebuilt and rebuilt.circuit.operations != run.circuit.operations:
                raise Broken("printing: the circuit changes")

    def one_meaning(self, source: Source, checked: Checked, metric: str) -> None:
        """Under this metric and under others, the theorems are about the core program's circuits."""
        program = load(source)
        circuits = circuits_of(program)
        printed_core(program, circuits)
        others = [self.check(source, other) for other in _COMPARED_METRICS if other != metric]
        for each in (checked, *others):
            for theorem in each.certificate.theorems if each.report.proved else ():
                if theorem.name == definition_named(program, "main").key:
                    one_circuit(theorem, circuits)
                    self.tally.counts["theorems compared"] += 1

    def changed(self, source: Source, checked: Checked, other: Source, metric: str) -> None:
        """Neither program's certificate passes for the other's, unless they build the same."""
        program, changed = load(source), load(other)
        pairs = [(checked, changed), (self.check(other, metric), program)]
        for certified, against in pairs:
            if certified.report.proved:
                self.tally.counts["forgeries"] += 1
                if passes_for(certified.certificate, against, self.panel):
                    self.tally.counts["forgeries accepted"] += 1
                    if circuits_of(program) != circuits_of(changed):
                        raise Broken(
                            f"forgery: it shares a certificate with the program that has {_change(source, other)}"
                        )

    def _same_type(self, one: Theorem, other: Theorem) -> bool:
        """Reading `max(k, k, n)` folds it, so where the texts differ each must be a subtype."""
        if _unmarked(one.type) == _unmarked(other.type):
            return True
        scope, a, b = one.derivation.scope, one.derivation.type, other.derivation.type
        try:
            goals = (*subtype(scope, a, b), *subtype(scope, b, a))
        except RuleError:
            return False
        return not any(counterexample(goal) is not None for goal in goals)


def _unmarked(type_: str) -> str:
    """Printing makes an implicit index a written one."""
    return type_.replace("{", "").replace("}", "")


def _change(source: Source, other: Source) -> str:
    lines = zip(source.text.split("\n"), other.text.split("\n"), strict=False)
    return next(f"`{new.strip()}` for `{old.strip()}`" for old, new in lines if old != new)
