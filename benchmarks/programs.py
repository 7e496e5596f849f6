"""Large programs, by shape and size. `python programs.py SHAPE SIZE` prints one."""

import sys
from collections.abc import Callable
from random import Random


def _borrowing(statement: str, indent: str) -> str:
    """Three lets that use a wire of their own."""
    lines = ["let spare = force qinit0 in", statement, "let _ = (force qdiscard @0) spare in"]
    return "".join(f"{indent}{line}\n" for line in lines)


def chain(size: int) -> str:
    """One definition of 3 * size lets."""
    block = _borrowing("let (x, y, spare) = (force toffoli @0 @0 @0) x y spare in", "  ")
    bundle = "(Qubit, Qubit, List[_<m] Qubit)"
    signature = f"long :: ![0](forall[0] m. {bundle} -o[m+3] {bundle})"
    return f"{signature}\nlong m (x, y, idle) =\n{block * size}  (x, y, idle)\n"


def calls(size: int) -> str:
    """Definitions that each fold over the result of the one before, each with its own bound."""
    block = _borrowing("let (spare, x) = (force cnot @0 @0) spare x in", "    ")
    text = ""
    for at in range(size):
        given = f"(force pass{at - 1} @m) xs" if at else "xs"
        text += f"pass{at} :: ![0](forall[0] m. List[_<m] Qubit -o[m+{at}+1] List[_<m] Qubit)\n"
        text += (
            f"pass{at} m xs =\n  let each = lift forall k. \\(ys, x) :: (List[_<k] Qubit, Qubit).\n"
        )
        text += f"{block}    ys : x in\n  fold(each, [], {given})\n"
    return text


def _wires(size: int) -> list[str]:
    return [f"q{at}" for at in range(size)]


def wide(size: int) -> str:
    """A tuple of many wires, with a gate on each."""
    type_, wires = f"({', '.join(['Qubit'] * size)})", _wires(size)
    gates = ", ".join(f"hadamard {wire}" for wire in wires)
    return f"f :: {type_} -o[{size}] {type_}\nf ({', '.join(wires)}) = ({gates})\n"


def literal(size: int) -> str:
    """A long list, written out."""
    return f"f :: ![{size}] List[{size}] Qubit\nf = [{', '.join(['force qinit0'] * size)}]\n"


def live(size: int) -> str:
    """Many wires at once, each in a variable of its own."""
    wires = _wires(size)
    lines = [f"let {wire} = force qinit0 in" for wire in wires]
    lines += [f"let ({a}, {b}) = cnot {a} {b} in" for a, b in zip(wires, wires[1:], strict=False)]
    lines += [f"let _ = qdiscard {wire} in" for wire in wires]
    return f"f :: ![{size}] ()\nf =\n  " + "\n  ".join([*lines, "()\n"])


def nest(size: int) -> str:
    """Folds within folds."""
    body = "hadamard q"
    for _ in range(size):
        body = f"fold(\\(q, _) :: (Qubit, ()). {body}, q, range @n)"
    return f"f :: forall n. Qubit -o[1] Qubit\nf n q = {body}\n"


def places(size: int) -> str:
    """A straight program with so many accesses to one register of 100 qubits."""
    random = Random(0)
    calls = [
        "cnot &qs[{}] &qs[{}];".format(*random.sample(range(100), 2)) for _ in range(size // 3)
    ]
    lines = [f"{call} tgate &qs[{random.randrange(100)}];" for call in calls]
    return "f :: List[100] Qubit -o[width: 100] List[100] Qubit\nf qs =\n  " + "\n  ".join(
        [*lines, "qs\n"]
    )


def branches(size: int) -> str:
    """The same with each call under an `if`, so that no two share the cutting of the register."""
    lines = [f"if n > {at % 7} {{ tgate &qs[{at * 37 % 100}] }};" for at in range(size)]
    signature = "f :: forall n. List[100] Qubit -o[width: 100] List[100] Qubit"
    return f"{signature}\nf n qs =\n  " + "\n  ".join([*lines, "qs\n"])


SHAPES: dict[str, Callable[[int], str]] = {
    shape.__name__: shape for shape in (chain, calls, wide, literal, live, nest, places, branches)
}

if __name__ == "__main__":
    sys.stdout.write(SHAPES[sys.argv[1]](int(sys.argv[2])))
