"""One program has one meaning: whatever the metric, and whoever makes the certificate."""

from contextlib import suppress
from dataclasses import replace

from pqr_certificates.panel import Panel
from pqr_certificates.schema import Certificate
from pqr_certificates.writer import dumps
from pqr_kernel.metrics import REVERSIBILITY
from pqr_kernel.scopes import empty_scope
from pqr_kernel.theorems import Theorem

from ..checking.names import definition_named
from ..circuits.call import Built, build, build_definition
from ..circuits.circuit import Operation
from ..circuits.values import Stuck, TooLarge, labels_in
from ..language.annotations import SHAPES
from ..language.modules import Program, load, with_dependencies
from ..language.signatures import binders_of
from ..language.source import Source
from ..replaying.certificate import replay_certificate
from ..runtime.options import Options
from ..showing.core_program import core_text
from .retyping import Broken

SIZES = ((0, 0), (1, 1), (0, 2), (2, 0), (3, 2))
LIMIT = 50_000

Circuits = list[tuple[list[Operation], list[int]] | None]  # at each of the sizes, with its outputs


def _described(built: Built) -> tuple[list[Operation], list[int]]:
    return built.circuit.operations, list(labels_in(built.result))


def circuits_of(program: Program) -> Circuits:
    """What the core program of `main` builds. None where it is too large, or is past a limit."""
    main, found = definition_named(program, "main"), Circuits()
    indices = len(binders_of(empty_scope(SHAPES.metric), main.shape))
    for sizes in SIZES:
        try:
            point = tuple([sizes[at % 2] for at in range(indices)])
            found.append(_described(build_definition(main, point, LIMIT)))
        except (TooLarge, Stuck):
            found.append(None)
    return found


def one_circuit(theorem: Theorem, circuits: Circuits) -> None:
    """The term of the theorem, whatever its metric, builds what the core program does."""
    derivation = theorem.derivation
    binders = binders_of(derivation.scope, derivation.type)
    written = [level for level, binder in enumerate(binders) if not binder.implicit]
    for sizes, expected in zip(SIZES, circuits, strict=True):
        given = {level: sizes[at % 2] for at, level in enumerate(written)}
        point = tuple([given.get(level, 0) for level in range(len(binders))])
        with suppress(TooLarge):
            if (
                expected
                and _described(build(derivation.term, derivation.type, point, LIMIT)) != expected
            ):
                metric = derivation.scope.metric.name
                raise Broken(
                    f"one circuit: the theorem on the {metric} is about another, at {sizes}"
                )


def printed_core(program: Program, circuits: Circuits) -> None:
    """The core program, printed and read again, builds the same."""
    again = load(Source("core", core_text(program, program.own)))
    if errors := [*again.errors, *[e for d in with_dependencies(again.own) for e in d.errors]]:
        raise Broken(f"printing the core: {errors[0]}")
    if circuits_of(again) != circuits:
        raise Broken("printing the core: the circuit changes")


def passes_for(certificate: Certificate, other: Program, panel: Panel) -> bool:
    """Does it replay against another program, once it has that program's hash?"""
    forged = dumps(replace(certificate, source_hash=other.source.hash)).encode()
    metrics = {theorem.scope.metric for theorem in certificate.theorems} - {REVERSIBILITY}
    options = Options(sorted(metric.name for metric in metrics))
    return replay_certificate("a forgery", forged, other.source, options, panel).proved
