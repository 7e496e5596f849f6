"""Declared gates and `when`. Each is a definition like the prelude's constants, around a primitive."""

import re
from collections.abc import Callable

from pqr_certificates.metric_names import is_gate_name
from pqr_kernel.gates import GATES
from pqr_kernel.indices import ZERO
from pqr_kernel.metrics import gate_type
from pqr_kernel.types import NAT, UNIT, Circ, List, Tensor, Wire, WireKind

from . import core, surface
from .annotations import SHAPES, index_of
from .context import Context
from .core import Definition
from .diagnostics import rejected
from .instances import Elaborate
from .kinds import Kind
from .metavariables import Place
from .shapes import parts_of
from .source import Span
from .surface import Name

WHEN = "when"  # the primitive
CONDITIONED = "when-1."  # in the key of a definition. No module's name has a `-`.


def is_a_gate(key: str) -> bool:
    """Is it that of a declared gate, or of a `when`?"""
    return is_gate_name(key) or CONDITIONED in key


def _with_a_depth(gate: Callable[[Name], surface.Expr], span: Span) -> surface.Expr:
    """`forall d. gate`, with a name that the declaration does not have."""
    name, taken = "d", re.findall(r"[\w']+", span.text)
    while name in taken:
        name += "'"
    return surface.Forall(name, None, None, gate(Name(name, span)), span)


def equation_of(declaration: surface.GateDeclaration, key: str) -> surface.Equation:
    """`gate G :: forall n. T` is `G = forall n. forall d. #G`, on the wires `T{d}`."""
    name, whole = declaration

    def constant(type_: surface.Type) -> surface.Expr:
        if isinstance(type_, surface.ForallType):
            binder = type_.name, type_.limit, type_.condition
            return surface.Forall(*binder, constant(type_.body), type_.span)
        return _with_a_depth(lambda d: surface.Declared(key, type_, d, whole.span), whole.span)

    return surface.Equation(name, [], constant(whole), [])


def gate_in(constant: surface.Expr) -> surface.Primitive | surface.Declared | None:
    """The gate that a constant gives, once it has its indices and its angle."""
    while isinstance(constant, surface.Forall | surface.Lambda):
        constant = constant.body
    if isinstance(constant, surface.Primitive) and constant.name in (*GATES, WHEN):
        return constant
    return constant if isinstance(constant, surface.Declared) else None


def conditioned(
    expr: surface.Expr, named: Callable[[Name], Definition | None], elaborate: Elaborate
) -> Definition:
    """The definition that `when expr` stands for."""
    plain = conditioned(expr.gate, named, elaborate) if isinstance(expr, surface.When) else None
    plain = named(expr) if isinstance(expr, Name) else plain
    if not (plain and plain.constant and (gate := gate_in(plain.constant))):
        help = "as in `when PauliX (&m, &q)` or `when (MakeRGate @k) (&m, &q)`"
        raise rejected("type", "`when` takes the constant of one gate", expr.span, help)
    if gate.name in GATES and GATES[gate.name].inputs != GATES[gate.name].outputs:
        message = f"`{gate.name}` does not return the wires that it takes, so it cannot be left out"
        raise rejected("type", message, expr.span, "`Reset` and `MeasInto` keep their wires")
    if plain.conditioned is None:
        module, dot, name = plain.key.rpartition(".")
        key = f"{module}{dot}{CONDITIONED}{name}"
        made = plain.conditioned = Definition(f"when {plain.name}", plain.module, key, plain.span)
        made.constant = _under_a_bit(plain.constant, gate)
        elaborate(made, surface.Equation(Name(made.name, made.span), [], made.constant, []), {})
    return plain.conditioned


def _under_a_bit(
    constant: surface.Expr, gate: surface.Primitive | surface.Declared
) -> surface.Expr:
    """The gate starts at depth 0, so that its effect is its weight. One depth does for all wires."""
    plain: surface.Expr
    zero, span = surface.Literal(0, gate.span), gate.span
    if isinstance(gate, surface.Declared):
        depths, plain = [gate.depth], gate._replace(depth=zero)
    else:
        sizes = int(gate.name in GATES and GATES[gate.name].has_size)
        depths = gate.indices[sizes:]
        plain = gate._replace(indices=[*gate.indices[:sizes], *[zero] * len(depths)])
    dropped = {depth.text for depth in depths if isinstance(depth, Name)}

    def rebuilt(part: surface.Expr) -> surface.Expr:
        if isinstance(part, surface.Forall) and part.name in dropped:
            return rebuilt(part.body)
        if isinstance(part, surface.Forall | surface.Lambda):
            return part._replace(body=rebuilt(part.body))
        return _with_a_depth(lambda d: surface.Primitive(WHEN, [plain], [d], span), span)

    return rebuilt(constant)


def primitive(context: Context, expr: surface.Primitive, place: Place) -> core.Expr:
    indices = [index_of(index, place.names, len(place.kinds)) for index in expr.indices]
    parts = [context.infer(each, place) for each in expr.numbers]
    if expr.name == WHEN:
        (gate,), (depth,) = parts, indices
        wires = Tensor((Wire(WireKind.BIT, ZERO), parts_of(gate.shape)[0]))
        return core.When(expr.span, Circ(ZERO, wires, wires), gate, depth)
    has_size = expr.name not in GATES or GATES[expr.name].has_size
    size, *depths = indices if has_size else [ZERO, *indices]
    context.metas.passes(size, place, Kind.READ, expr.span)
    if expr.name == "number":
        return core.Number(expr.span, NAT, size)
    if expr.name == "units":
        return core.Units(expr.span, List(size, UNIT), size)
    shape = gate_type(SHAPES.metric, expr.name, size, (ZERO,) * len(depths))
    return core.Gate(expr.span, shape, expr.name, size, tuple(depths), parts)


def declared(context: Context, expr: surface.Declared, place: Place) -> core.Expr:
    wires = SHAPES.type_of(expr.wires, place.names, len(place.kinds))
    if not wires.bundle:
        message = "a gate takes only wires, and tuples and lists of them"
        help = "write what it takes, which is also what it returns, as in `(List[n] Qubit, Qubit)`"
        raise rejected("type", message, expr.wires.span, help)
    context.metas.passes(wires, place, Kind.READ, expr.span)
    depth = index_of(expr.depth, place.names, len(place.kinds))
    return core.Declared(expr.span, Circ(ZERO, wires, wires), expr.name, wires, depth)
