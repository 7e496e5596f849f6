"""Hold the translation of a generated function to what Qiskit does with it, in this process."""

from functools import partial

from pqr.checking.program import check_program
from pqr.language.source import Source
from pqr.runtime.options import Options, within_limits
from pqr.runtime.settings import settings_of
from pqr.translation.loading import load_program
from pqr.validation.calling import answer
from pqr.validation.functions import Validation, request_for
from pqr.validation.messages import Failure
from pqr.validation.ownership import tracking
from pqr.validation.points import small_points
from pqr_certificates.status import Status

FILE = "generated.py"
_MOST_POINTS = 12


class Wrong(AssertionError):
    """The translation says something false of the function."""


class Examined:
    def __init__(self, text):
        self.text, self.source, self.names = text, Source(FILE, text), {}
        with within_limits():
            self.program = load_program(self.source, settings_of(Options()))
        (self.definition,) = [each for each in self.program.own if each.key == "main"]
        self.errors = [
            *self.program.errors,
            *[e for each in self.program.own for e in each.errors if each.name == "main"],
        ]
        self.translated = None if self.errors else self.program.functions["main"]
        with tracking(FILE):
            exec(compile(text, FILE, "exec"), self.names)
        self.call = partial(answer, self.names, FILE)

    def require(self, holds, problem):
        if not holds:
            raise Wrong(f"{problem}\n\n{self.text}")

    def points(self):
        points = small_points(self.translated.sizes, self.translated.admits)
        return points[:: -(-len(points) // _MOST_POINTS) or 1]

    def raises_at(self, point):
        return isinstance(self.call(request_for(self.translated, point)), Failure)

    def report(self, panel, metrics):
        options = Options(metrics=metrics)
        self.checked = check_program(self.program, options, panel, [self.definition]).report
        return self.checked

    def compare(self, panel, metrics=()):
        """Says what became of it. With no metrics, a solver is asked only if Qiskit raises."""
        with within_limits(), tracking(FILE):
            if self.errors:
                return self._refusal()
            self._least_precondition()
            report = self.report(panel, metrics) if metrics else None
            self.found = self._validated(report.theorems if report else [])
            if self.translated.is_exact and self.found.skipped and report is None:
                report = self.report(panel, ["qubits"])
                self._validated(report.theorems)
        if report is None:
            return "translated"
        for diagnostic in report.diagnostics:
            self._said_to_raise(diagnostic)
        return "proved" if report.proved else "not proved"

    def _validated(self, theorems):
        parts = self.source, self.definition, self.translated, theorems, self.call
        found = Validation(*parts).run(self.points())
        self.require(found.status is not Status.CONTRADICTION, [*map(str, found.diagnostics)])
        return found

    def _refusal(self):
        codes = {error.code for error in self.errors}
        self.require(codes <= {"untranslatable", "raises"}, [*map(str, self.errors)])
        for error in self.errors:
            self.require(error.span and error.span.source.name == FILE, f"it points at {error}")
            self._said_to_raise(error)
        return "raises" if "raises" in codes else "refused"

    def _said_to_raise(self, diagnostic):
        if diagnostic.code != "raises" or diagnostic.status is not Status.REJECTED:
            return
        self.require(diagnostic.counterexample is not None, f"it gives no sizes: {diagnostic}")
        sizes = {name: 1 for name in ("n", "m") if name == "n" or "main(n, m" in self.text}
        sizes |= {name: size for name, size in diagnostic.counterexample.items() if name in sizes}
        try:
            self.names["main"](**sizes)
        except Exception:
            return
        self.require(False, f"Qiskit does not raise at {sizes}, but: {diagnostic}")

    def _least_precondition(self):
        translated = self.translated
        if translated.sizes == ("n",) and translated.is_exact and not translated.data:
            for point in self.points()[:1]:
                below = {"n": point["n"] - 1}
                self.require(not point["n"] or self.raises_at(below), f"{below} is left out")


def claim_one_too_low(examined, metric):
    """The same function, with a claim that a size just compared shows to be false. Or None."""
    found = examined.found
    if found.attained[metric] < 4:
        return None
    bound = str(found.bounds[metric].bound)
    if bound == "0" or "sum" in bound or "max[" in bound:
        return None
    heading = "@counting\ndef main(" if "@counting" in examined.text else "def main("
    return examined.text.replace(heading, f"# pqr: {metric} <= ({bound}) - 1\n{heading}")
