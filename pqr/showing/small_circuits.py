"""A size at which a theorem's circuit is small enough to take in, and that circuit."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice, product
from typing import NamedTuple

from pqr_certificates.interpreter import TooCostly
from pqr_certificates.status import UsageError
from pqr_kernel.errors import LimitError

from ..circuits.call import build, build_definition
from ..circuits.diagram import Diagram, diagram
from ..circuits.values import NumberTooLarge, Stuck, TooLarge
from ..language.core import Definition
from ..results.reports import Theorem
from ..running.sizes import outside_limits, point_of, refuse_other_arguments, written_indices

_LIMIT = 20_000  # on evaluation
_NEAT, _LARGEST = (10, 26), (40, 400)  # rows and columns
_MOST_TRIES = 40


class Small(NamedTuple):
    sizes: dict[str, int]
    diagram: Diagram


def small_circuit(
    theorem: Theorem, definition: Definition | None, given: Mapping[str, int], with_angles: bool
) -> Small | str:
    """Or why there is none. With no `definition`, it is the circuit of the certificate's term."""
    try:
        refuse_other_arguments(theorem)
    except UsageError:
        return "No circuit is drawn, since this takes more than wires as its arguments."
    found: list[Small] = []
    for sizes in islice(_candidates([*written_indices(theorem)], given), _MOST_TRIES):
        with suppress(TooLarge, NumberTooLarge, Stuck, TooCostly, LimitError):
            if outside_limits(theorem, point := point_of(theorem, sizes)):
                continue
            if definition:
                written = [point[index.level] for index in written_indices(theorem).values()]
                built = build_definition(definition, tuple(written), _LIMIT)
            else:
                step = theorem.derivation
                built = build(step.term, step.type, tuple(point), _LIMIT)
            small = Small(sizes, diagram(built.circuit, with_angles))
            if _fits(small.diagram, _NEAT) and small.diagram.gates:
                return small
            found += [small] if _fits(small.diagram, _LARGEST) else []
    if not found:
        return "No circuit is drawn, since it is large at each small size that was tried."
    return min(found, key=lambda each: (not each.diagram.gates, len(each.diagram.gates)))


def _fits(drawn: Diagram, most: tuple[int, int]) -> bool:
    return len(drawn.rows) <= most[0] and drawn.columns <= most[1]


def _candidates(names: list[str], given: Mapping[str, int]) -> Iterator[dict[str, int]]:
    if given.keys() >= set(names):
        yield {name: given[name] for name in names}
    for size in (4, 3, 2, 1, 5, 6, 8) if names else ():
        yield dict.fromkeys(names, size)
    for sizes in product((2, 3, 1, 4), repeat=len(names)) if len(names) > 1 else ():
        yield dict(zip(names, sizes, strict=True))
