"""Faults, shrunk and merged, as files to send to a solver's maintainers."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from pqr_certificates.answers import Solver

from ..output.files import make_folder, write_atomically
from .judging import Fault, Kind
from .shrinking import cause_of
from .smtlib import Unreadable, head, numeral, problem_of, subterms, term_text

_TRUTH = {Kind.WRONG_UNSAT: "sat", Kind.WRONG_SAT: "unsat"}
_CONNECTIVES = {"assert", "not", "and", "or", "=>", "<", "<=", "=", ">", ">=", "+", "-"}
_SHRUNK_BEFORE_MERGING = 2
_MOST_OF_A_KIND = 10
_ORIGINS_KEPT = 20


@dataclass
class Finding:
    fault: Fault
    path: Path
    command: str
    occurrences: int = 0
    origins: list[str] = field(default_factory=list)

    def count(self, fault: Fault) -> None:
        self.occurrences += 1
        if len(self.origins) < _ORIGINS_KEPT:
            self.origins.append(fault.case.origin)

    @property
    def title(self) -> str:
        kind, solver = self.fault.kind, self.fault.solver
        return f"{kind}: {solver.name}" if solver else str(kind)


def _operators(fault: Fault) -> frozenset[str]:
    """What the script uses beyond linear comparisons."""
    try:
        problem = problem_of(fault.case.script)
    except Unreadable:
        return frozenset([fault.case.script])
    bodies = [c[-1] for c in problem if head(c) in ("assert", "define-fun")]
    names = {head(term) for body in bodies for term in subterms(body)}
    return frozenset(name for name in names if isinstance(name, str)) - _CONNECTIVES - {""}


def _symptom(fault: Fault) -> tuple[object, ...]:
    if fault.solver is None:
        return fault.kind, frozenset((s, a.verdict) for s, a in fault.answers.items())
    return (
        fault.kind,
        fault.solver,
        fault.kind is Kind.CRASH and cause_of(fault.answers[fault.solver]),
    )


class Findings:
    """Two faults are one if they have the same symptom, and shrink to the same operators."""

    def __init__(self, folder: Path, versions: Mapping[Solver, str]) -> None:
        self.folder, self.versions = folder, versions
        self.all: list[Finding] = []
        self._by_symptom: dict[object, dict[frozenset[str], Finding]] = {}

    def absorbs(self, fault: Fault) -> bool:
        """Count a fault under a finding that explains it, and that shrinking has led to before."""
        alike, operators = self._by_symptom.get(_symptom(fault), {}), _operators(fault)
        for needed, finding in alike.items():
            explained = needed <= operators and finding.occurrences >= _SHRUNK_BEFORE_MERGING
            if explained or fault.kind is Kind.SLOW or len(alike) >= _MOST_OF_A_KIND:
                finding.count(fault)
                return True
        return False

    def add(self, fault: Fault, limit: float) -> None:
        alike, operators = self._by_symptom.setdefault(_symptom(fault), {}), _operators(fault)
        if operators not in alike:
            alike[operators] = self._written(fault, limit)
            self.all.append(alike[operators])
        alike[operators].count(fault)

    def _written(self, fault: Fault, limit: float) -> Finding:
        digest = sha256(repr((fault.solver, fault.case.script)).encode()).hexdigest()[:8]
        path = self.folder / f"{fault.kind.replace(' ', '-')}-{digest}.smt2"
        words = ["pqr", "diff-solvers", str(path), "--timeout", f"{limit:g}"]
        for solver in self.versions:
            given = f"{solver.name}={shlex.join(solver.command)}" if solver.command else solver.name
            words += ["--solver", given]
        finding = Finding(fault, path, shlex.join(words))
        make_folder(self.folder)
        write_atomically(path, self._text(finding))
        return finding

    def _text(self, finding: Finding) -> str:
        fault = finding.fault
        notes = [finding.title, f"Found at: {fault.case.origin}"]
        for solver, answer in fault.answers.items():
            model = "" if answer.model is None else f" with {_model_text(answer.model)}"
            who = f"{solver.name} (version {self.versions.get(solver, 'unknown')})"
            notes.append(
                f"{who}: {answer.verdict}{model} in {answer.seconds:.2f} s {answer.detail}"
            )
        if fault.witness is not None:
            notes.append(
                f"Exact evaluation shows that this is a model: {_model_text(fault.witness)}"
            )
        notes.append(f"Reproduce with: {finding.command}")
        comments = "".join(f"; {' '.join(note.splitlines()).strip()}\n" for note in notes)
        status = f"(set-info :status {_TRUTH[fault.kind]})\n" if fault.kind in _TRUTH else ""
        return comments + status * (":status" not in fault.case.script) + fault.case.script


def _model_text(model: Mapping[str, int]) -> str:
    values = [str(v).lower() if isinstance(v, bool) else numeral(v) for v in model.values()]
    return term_text(tuple(zip(model, values, strict=True)))
