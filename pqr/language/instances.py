"""Type variables. Each use gets a definition of its own, for its types, so the kernel needs none.

`reverse` at `List[w] Bit` is `at-List-Bit.reverse :: forall a. forall n. List[n] List[a] Bit -o ...`,
given `w`. So one instance does for every length, and proves the written bounds for each.
"""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import count

from pqr_kernel.errors import LimitError
from pqr_kernel.indices import ZERO, Free, If, Index, Num, Op, Range
from pqr_kernel.nodes import IndexNode, abstract, instantiate
from pqr_kernel.scopes import empty_scope
from pqr_kernel.types import Bang, Forall, List, Tensor, Type, Wire, WireKind

from . import core, surface
from .annotations import SHAPES, lifted
from .core import Definition, Generic
from .shapes import QUBIT, Binder, parts_of, rebuilt, shown, skeleton
from .source import Span
from .written import Writer, with_types

_MOST_INSTANCES = 100  # of one definition; a chain of them can double the count at each link

Elaborate = Callable[[Definition, surface.Equation | None, Mapping[str, Definition]], None]


def stand_ins(definition: Definition, count: int) -> list[Type]:
    """The types at which a definition is checked by itself. Each holds any number of wires."""
    qubits = List(Free(0), QUBIT)
    has_bits = any({"", "bits"} & bounds.by_metric.keys() for bounds in definition.bounds)
    return [
        Tensor((qubits, List(Free(0), Wire(WireKind.BIT, ZERO)))) if has_bits else qubits
    ] * count


def _without_lengths(types: Sequence[Type]) -> tuple[Tensor, list[tuple[int, Index]]]:
    """With a variable for each length; and for each variable, its type's number and that length."""
    lengths: list[tuple[int, Index]] = []

    def shape(part: Type, number: int) -> Type:
        opened = rebuilt(part, lambda inner: shape(inner, number))
        if isinstance(opened, List):
            return List(index(opened.length, number), opened.element)
        if isinstance(opened, Binder):
            limit, condition = [i and index(i, number) for i in (opened.limit, opened.condition)]
            return Forall("k", False, limit, ZERO, ZERO, opened.body, condition)
        return opened

    def index(term: Index, number: int) -> Index:
        if not term.loose:
            lengths.append((number, term))
            return Free(len(lengths) - 1)
        if not isinstance(term, Op | Range | If):
            return term
        is_open = [isinstance(f, IndexNode) and not isinstance(f, Num) for f in term.fields]
        fields = zip(term.fields, is_open, strict=True)
        return term.rebuild(*[index(f, number) if wanted else f for f, wanted in fields])

    return Tensor(tuple([shape(each, number) for number, each in enumerate(types)])), lengths


def _words(shape: Type) -> Iterator[str]:
    yield shape.kind if isinstance(shape, Wire) else type(shape).__name__.replace("Tensor", "Tuple")
    for part in parts_of(shape):
        yield from _words(part)


def _functions(shape: Type) -> Iterator[Type]:
    if not isinstance(shape, List | Tensor):
        yield shape
    for part in parts_of(shape) if isinstance(shape, List | Tensor) else ():
        yield from _functions(part)


def _key(used: Definition, generic: Generic, types: Tensor) -> str:
    """The standard library was once for qubits alone, and certificates know that by its plain names."""
    if used.module.startswith("std.") and set(types.parts) == {QUBIT}:
        return used.key
    module, dot, name = used.key.rpartition(".")
    words = "-".join(word for each in types.parts for word in _words(each))[:100]
    keys = (f"{module}{dot}at-{words}{f'-{n}' if n > 1 else ''}.{name}" for n in count(1))
    taken = {each.key for each in generic.instances.values()}
    return next(key for key in keys if key not in taken)


def instance(
    used: Definition, generic: Generic, types: Sequence[Type], elaborate: Elaborate
) -> tuple[Definition, list[Index]]:
    """The definition for these types, and the lengths to give it."""
    opened, lengths = _without_lengths(types)
    if opened not in generic.instances:
        if len(generic.instances) == _MOST_INSTANCES:
            raise LimitError(f"`{used.name}` is used at more than {_MOST_INSTANCES} types")
        generic.instances[opened] = Definition(
            used.name, used.module, _key(used, generic, opened), used.span
        )
        specialise(generic.instances[opened], generic, types, elaborate)
    return generic.instances[opened], [length for _, length in lengths]


def specialise(
    definition: Definition, generic: Generic, types: Sequence[Type], elaborate: Elaborate
) -> None:
    """Make the definition that of `generic` at these types, whatever their lengths."""
    opaque, equation, (opened, lengths) = generic.opaque, generic.equation, _without_lengths(types)
    if opaque.signature is None or equation is None:
        raise ValueError("only a definition with no error has instances")
    taken = {*re.findall(r"[\w']+", f"{opaque.signature.span.text} {equation.body.span.text}")}
    taken |= {each.text for each in equation.parameters if isinstance(each, surface.Name)}
    scope = empty_scope(SHAPES.metric)
    for number, _ in lengths:
        name = next(
            each for n in count(1) if (each := f"{generic.variables[number]}{n}") not in taken
        )
        taken.add(name)
        definition.lengths.append(name)
        scope = scope.extend(name)
    by_name = dict(zip(generic.variables, opened.parts, strict=True))
    writer = Writer(definition.lengths, opaque.signature.span)
    written = {name: writer.type(shape) for name, shape in by_name.items()}
    signature, equation = with_types(opaque.signature, written), with_types(equation, written)
    names = {name: Free(level) for level, name in enumerate(definition.lengths)}
    shapes = [SHAPES.type_of(each, names, len(names)) for each in written.values()]
    definition.function_types = frozenset(skeleton(f) for each in shapes for f in _functions(each))
    definition.is_recursive, definition.bounds = opaque.is_recursive, opaque.bounds
    definition.signature = _taking(definition, signature) if lengths else signature
    definition.remark = " and ".join(f"`{n}` is {shown(scope, s)}" for n, s in by_name.items())
    elaborate(definition, _with_parameters(definition, equation), generic.visible)


def _taking(definition: Definition, signature: surface.Type) -> surface.Type:
    """With a `forall` for each length: first, or after the index of a recursion.

    The stage before them gives its bounds to the last, since that is where its cost now falls.
    """

    def after(stage: surface.Stage) -> surface.Stage:
        body, bounds = stage.body, stage.bounds
        for name in reversed(definition.lengths):
            body, bounds = surface.ForallType(bounds, name, None, None, body, stage.span), None
        return stage._replace(bounds=None, body=body)

    whole = lifted(signature)
    if definition.is_recursive and isinstance(whole.body, surface.ForallType):
        return whole._replace(body=after(whole.body))
    return after(whole)


def _with_parameters(definition: Definition, equation: surface.Equation) -> surface.Equation:
    parameters, body = list(equation.parameters), equation.body
    if definition.is_recursive and not parameters and isinstance(body, surface.Forall):
        parameters, body = [surface.Name(body.name, body.span)], body.body
    position = 1 if definition.is_recursive else 0
    parameters[position:position] = [surface.Name(n, definition.span) for n in definition.lengths]
    return equation._replace(parameters=parameters, body=body)


def given_lengths(
    head: core.Expr, lengths: Sequence[Index], is_recursive: bool, level: int, span: Span
) -> core.Expr:
    """An instance, at the type that its user sees. `level` counts the index variables around."""
    if not lengths or not isinstance(head.shape, Bang):
        return head
    shape, own = head.shape.body, Free(level)
    uses: list[core.Use] = [core.Force(span)]
    for index in [own, *lengths] if is_recursive else lengths:
        uses.append(core.At(span, index))
        shape = instantiate(parts_of(shape)[0], index)
    body: core.Expr = core.Call(span, shape, head, uses)
    if is_recursive and isinstance(first := head.shape.body, Binder):
        condition = first.condition and instantiate(first.condition, own)
        inside = abstract(shape, own), first.condition, first.kind
        shape = Binder(first.name, False, first.limit, ZERO, ZERO, *inside)
        body = core.Forall(span, shape, first.name, first.limit, condition, body)
    return core.Lift(span, Bang(ZERO, shape), body)
