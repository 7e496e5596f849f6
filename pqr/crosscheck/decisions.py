"""Generated statements that decide: branches, preconditions, cuts of lists, and recursion."""

from collections.abc import Callable
from dataclasses import replace

from .blocks import Block, Typed
from .shapes import NAT, QUBIT, Shape, Size, list_of, tuple_of

FEATURES = frozenset(
    {"head under a condition", "named index", "precondition", "recursion that halves"}
)

_INDICES = ["2^({a})", "log2({a}+1)", "min({a}, {b})", "({a})/({b})", "({a}+1)%({b})", "({a})^2"]
_INDICES += ["if {a} < {b} then 2 else {a}"]
_GATES = ["tgate", "hadamard", "qnot"]


def _is_register(shape: Shape) -> bool:
    return shape.form == "List" and shape.parts == (QUBIT,)


def _register(block: Block) -> Typed:
    """A variable, so that both branches can name it."""
    if not (found := block.take(_is_register)):
        shape = list_of(block.size(), QUBIT)
        found = Typed(block.choose.name("xs"), shape)
        block.lines.append(f"let {found.text} = {block.make(shape)} in")
    return found


def _condition(block: Block, left: str, depth: int = 1) -> str:
    choose = block.choose
    own = f"{left} {choose.one_of(['<', '<=', '==', '!=', '>=', '>'])} {block.size()}"
    if not depth or not choose.chance(3):
        return own
    other = _condition(block, str(block.size()), depth - 1)
    return choose.one_of([f"{own} and {other}", f"{own} or {other}", f"not {own}"])


def _branches(block: Block, condition: str) -> None:
    spare = block.choose.name("q") if block.choose.chance(2) else ""  # which both use up
    block.lines += [f"let {spare} = {block.make(QUBIT)} in"] if spare else []
    first = block.inner("if", captures=True)
    second = replace(first, variables=list(first.variables), lines=[])
    held = [variable.shape for variable in first.linear if variable.shape.is_bundle]
    shape, texts = tuple_of(*held[:2]) if held else block.bundle(1), []
    for branch in (first, second):
        branch.lines += [f"let _ = qdiscard {spare} in"] if spare else []
        branch.act(2)
        if block.choose.chance(2):  # so that the two differ in every metric
            branch.let(f"qdiscard (tgate {branch.make(QUBIT)})", tuple_of())
        texts.append(branch.closed(shape).text)
    block.let(f"(if {condition} then{texts[0]} else{texts[1]})", shape)


def _on_indices(block: Block) -> None:
    _branches(block, _condition(block, str(block.size())))


def _on_data(block: Block) -> None:
    number = block.make(NAT)
    block.lines.append(f"let {(name := block.named(NAT).text)} = {number} in")
    _branches(block, _condition(block, block.choose.one_of([name, f"{name} % 2", f"2^{name}"])))


def _guarded_head(block: Block) -> None:
    """Only the condition shows that the list has a head, to a pattern or to a precondition."""
    text, shape = _register(block)
    has_precondition, i = block.choose.chance(2), block.choose.name("i")
    block.choose.features.add("precondition" if has_precondition else "head under a condition")
    turned = f"let ws : w = {text} in ws : tgate w"
    if has_precondition:
        name, function = block.choose.name("last"), f"\\(ws : w) :: List[{i}] Qubit. ws : tgate w"
        block.lines.append(f"let {name} = lift forall {i} | {i} > 0. {function} in")
        turned = f"{name} {text}"
    block.let(f"((if {shape.length} >= 1 then {turned} else {text}) :: {shape})", shape)


def _split(block: Block) -> None:
    text, shape = _register(block)
    length = shape.length
    position = block.choose.one_of([Size((), min(1, length.constant)), length, Size(length.terms)])
    position = position if length.plus(1).is_positive else Size()
    if block.choose.chance(3):  # no length is written after it, so a near miss may pass
        gone = "fold(\\(_, w) :: ((), Qubit). qdiscard w, (), {})"
        cut = f"let (us, ws) = split @({position}) {text} in let _ = {gone.format('us')} in"
        block.let(f"({cut} {gone.format('ws')})", tuple_of())
        return
    parts = shape.resized(position), shape.resized(length.plus(position, -1))
    block.let(f"split @({position}) {text}", tuple_of(*parts))


def _append(block: Block) -> None:
    first, second = _register(block), _register(block)
    block.let(
        f"{first.text} ++ {second.text}",
        list_of(first.shape.length.plus(second.shape.length), QUBIT),
    )


def _rotate(block: Block) -> None:
    """Where it cuts changes the circuit, and no type that is written."""
    text, shape = _register(block)
    cut = f"let (us, ws) = split @({shape.length})/2 {text} in ws ++ us"
    block.let(f"(({cut}) :: {shape})", shape)


def _counted(block: Block) -> None:
    """As many gates as an index of the newer forms says."""
    block.choose.features.add("named index")
    name, count = (
        block.choose.name("h"),
        block.choose.one_of(_INDICES).format(a=block.size(), b=block.size()),
    )
    block.lines.append(f"let @{name} = {count} in")
    block.let(f"fold(\\(w, _) :: (Qubit, ()). tgate w, {block.make(QUBIT)}, range @{name})", QUBIT)


STATEMENTS: list[Callable[[Block], None]] = [
    _on_indices, _on_data, _guarded_head, _split, _append, _rotate, _counted,
]  # fmt: skip


def recursive(block: Block) -> tuple[str, Typed]:
    """A declaration, and the variable that it makes."""
    choose, name = block.choose, block.choose.name("r")
    base, step, kind = choose.one_of(_GATES), choose.one_of(_GATES), choose.below(3)
    register = list_of(Size.of("i"), QUBIT)
    shape = [register, Shape("-o", (QUBIT, QUBIT)), Shape("-o", (register, register))][kind]
    if kind == 0:
        equation = f"= if i == 0 then [] else {name} @(i-1) : {step} (force qinit0)"
    elif kind == 1:
        smaller = choose.one_of(["i-1", "i/2"])
        inner = f"{name} @({smaller}) w" if choose.chance(2) else "w"
        equation = f"w = if i == 0 then {base} w else {name} @({smaller}) ({step} ({inner}))"
    else:
        choose.features.add("recursion that halves")
        halves = (
            f"let (us, ws) = split @(i/2) ws in let (us : u, ws : w) = ({name} us, {name} ws) in"
        )
        joined = "let (u, w) = cnot u w in (us : u) ++ (ws : w)"
        equation = f"ws = if i <= 1 then ws else\n  {halves}\n  {joined}"
    block.variables.append(Typed(name, Shape("!", (Shape("forall", (shape,), None, "i"),))))
    return f"rec {name} :: forall i. {shape}\n{name} i {equation}\n", block.variables[-1]
