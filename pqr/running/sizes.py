"""The sizes that a user gives to the indices of a theorem, and the arguments that can be made up."""

from collections.abc import Mapping

from pqr_certificates.printing import Printer, names_in
from pqr_certificates.status import UsageError
from pqr_kernel.indices import Free
from pqr_kernel.theorems import stages
from pqr_kernel.types import Arrow, Bang, Circ

from ..algebra.values import value_of
from ..language.shapes import has_form
from ..results.reports import Theorem
from ..runtime.given import UnknownIndex, natural


def written_indices(theorem: Theorem) -> dict[str, Free]:
    """The indices that a user gives a value to. Those that share a name are `n`, `n2`, ..."""
    binders = theorem.bound.binders
    levels = [level for level, binder in enumerate(binders) if not binder.implicit]
    scope = theorem.derivation.scope
    for level in levels:
        scope = scope.extend(binders[level].name)
    return dict(zip(names_in(scope), map(Free, levels), strict=True))


def point_of(theorem: Theorem, sizes: Mapping[str, int]) -> list[int]:
    """A value for each variable of the theorem's scope. The implicit ones are 0."""
    indices, scope = written_indices(theorem), theorem.bound.scope
    for name, size in sizes.items():
        if name not in indices:
            known = f"its indices are: {', '.join(indices)}" if indices else "it has none"
            raise UnknownIndex(f"`{theorem.name}` has no index `{name}`; {known}", name)
        natural(size, f"the index `{name}`")
    missing = [name for name in indices if name not in sizes]
    if missing:
        example = " ".join(f"{name}=3" for name in missing)
        raise UsageError(
            f"`{theorem.name}` needs a size for the index `{'`, `'.join(missing)}`, as in {example}"
        )
    point = [0] * len(scope.limits)
    for name, variable in indices.items():
        point[variable.level] = int(sizes[name])
    return point


def outside_limits(theorem: Theorem, point: list[int]) -> str | None:
    for name, variable in written_indices(theorem).items():
        limit = theorem.bound.scope.limits[variable.level]
        if limit is not None and point[variable.level] >= value_of(limit, point):
            return f"the index `{name}` must be below {value_of(limit, point)}"
    return theorem.bound.broken_precondition(point)


def refuse_other_arguments(theorem: Theorem) -> None:
    scope, call, _ = stages(theorem.derivation.scope, theorem.derivation.type)
    for stage in call:
        if not stage.argument.bundle:
            shape = Printer(scope, effects=False).type(stage.argument)
            what = "a circuit" if has_form(stage.argument, Circ) else "a number"
            if has_form(stage.argument, Arrow) or has_form(stage.argument, Bang):
                what = "a function"
            raise UsageError(
                f"`{theorem.name}` needs {what} as an argument, of type `{shape}`, and only wires can be "
                "made up; write a definition that passes it one, and run that"
            )
