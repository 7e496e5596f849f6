"""Whether a depth that was inferred through loops may be loose. The circuit itself is asked."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import cycle, islice

from pqr_certificates.counterexamples import is_allowed
from pqr_certificates.interpreter import TooCostly
from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ZERO, Free
from pqr_kernel.theorems import Theorem, stages

from ..algebra.values import value_of
from ..derive.wires import leaves
from ..language.core import Definition
from ..language.modules import with_dependencies
from ..language.signatures import binders_of

_LOOP_HELP = "a loop may start with its invariant, as in `&qs :: List[k<n] Qubit{depth: ...};`"
_CALL_HELP = "a function takes all its wires at one depth, unless its signature gives each its own"
_INVERSE_HELP = (
    "an inverse starts after the deepest of its inputs, and ends on all its results at once"
)

_MOST_ITEMS = 20_000
# Even and odd, and past the first few sizes, which are often special. Later ones are for a precondition.
_SIZES = [(7, 5, 3), (12, 3, 4), (4, 6, 5), (8, 8, 8), (6, 2, 2), (3, 3, 3), (2, 2, 2), (16, 4, 1)]
_TRIALS = 3


def for_a_loose_depth(definition: Definition) -> str:
    has_loops = any(each.loops for each in with_dependencies([definition]))
    causes = {_INVERSE_HELP: definition.inverts, _LOOP_HELP: has_loops}
    return "; ".join(help for help, applies in causes.items() if applies) or _CALL_HELP


def loose_depth(definition: Definition, theorem: Theorem, fell_back: bool) -> str | None:
    """A note, if a circuit is shallower than the bound, or if none can be built and a loop `fell_back`."""
    metric, compared = theorem.scope.metric.name, 0
    note = f"the bound on the {metric} of `{definition.name}` may be loose"
    help = for_a_loose_depth(definition)
    for sizes, measured, bound in islice(_trials(definition, theorem), _TRIALS):
        compared += 1
        if measured < bound:
            where = f"at {sizes} " if sizes else ""
            return f"{note}: {where}it is {bound}, and the circuit has {measured}; {help}"
    return (
        f"{note}: steps are counted one after another; {_LOOP_HELP}"
        if fell_back and not compared
        else None
    )


def _trials(definition: Definition, theorem: Theorem) -> Iterator[tuple[str, int, int]]:
    from ..circuits.call import build_definition
    from ..circuits.measure import as_exported
    from ..circuits.values import Stuck, TooLarge

    scope, type_ = theorem.derivation.scope, theorem.derivation.type
    binders = binders_of(scope, type_)
    written = [at for at, binder in enumerate(binders) if not binder.implicit]
    inner, call, _ = stages(scope, type_)
    if not all(stage.argument.bundle for stage in call):
        return
    starts = [wire.depth for stage in call for wire in leaves(inner, stage.argument).values()]
    if not all(
        start is ZERO or (isinstance(start, Free) and start.level < len(binders))
        for start in starts
    ):
        return  # a circuit is measured from inputs of depth 0
    for row in dict.fromkeys(tuple(islice(cycle(row), len(written))) for row in _SIZES):
        given = {at: 0 if Free(at) in starts else n for at, n in zip(written, row, strict=True)}
        point = [given.get(at, 0) for at in range(len(binders))]
        with suppress(TooLarge, TooCostly, LimitError, Stuck):
            if is_allowed(theorem.scope, point):
                circuit = build_definition(definition, (*given.values(),), _MOST_ITEMS).circuit
                named = ", ".join(f"{binders[at].name} = {size}" for at, size in given.items())
                measured = as_exported(circuit, False, [scope.metric])[scope.metric.name]
                yield named, measured, value_of(theorem.bound, point)
