"""Terms as Python functions, so that running needs neither substitution nor recursion.

Each abstraction becomes one flat function: a line for each construct, in the order of evaluation.
A closure is that function, given the values that it captures. It is then called with how it is
used (`app`, `force` or `at`) and its argument. A call that makes calls of its own is a generator,
which is yielded to the machine for its value. No text of the user's program is in the code.
"""

from functools import lru_cache
from itertools import count
from types import CodeType
from typing import Any, assert_never

from pqr_kernel import terms
from pqr_kernel.indices import Free, Index, Num, Op

from .arithmetic import operation
from .places import Part, Replaced
from .values import Stuck

_SMALL = 60
_ITSELF = "@rec"  # no variable has this name
_Last = (
    terms.Return | terms.App | terms.Force | terms.IndexApp | terms.Apply | terms.Box | terms.Branch
)


class Compiled:
    """`code` defines `result`, given `constants` and the names that the machine offers."""

    def __init__(self, value: terms.Term) -> None:
        self.constants: list[Any] = []
        self.functions: list[str] = []
        self.numbers = count()
        body = _Body(self, None)
        result = body.value(value)
        lines = [*self.functions, "sizes = ()", *body.lines, f"result = {result}"]
        self.code = _code("\n".join(lines))


@lru_cache(maxsize=128)  # the prelude's definitions come again and again
def _code(text: str) -> CodeType:
    return compile(text, "<program>", "exec")


class _Body:
    """Each method emits the lines that compute something, and returns the name that holds it."""

    def __init__(self, whole: Compiled, outer: "_Body | None") -> None:
        self.whole, self.outer = whole, outer
        self.lines: list[str] = []
        self.local: dict[str, list[str]] = {}
        self.captured: dict[str, None] = {}

    def fresh(self) -> str:
        return f"v{next(self.whole.numbers)}"

    def held(self, expression: str) -> str:
        self.lines.append(f"{(name := self.fresh())} = {expression}")
        return name

    def constant(self, value: object) -> str:
        self.whole.constants.append(value)
        return f"constants[{len(self.whole.constants) - 1}]"

    def index(self, index: Index) -> str:
        if isinstance(index, Free):
            return f"sizes[{index.level}]"
        if isinstance(index, Num):
            return hex(index.value)
        if isinstance(index, Op) and index.size < _SMALL:
            left, right = self.index(index.left), self.index(index.right)
            return f"{self.constant(operation(index.symbol))}({left}, {right})"
        return f"meaning({self.constant(index)}, sizes, budget)"

    def variable(self, name: str) -> str:
        if self.local.get(name):
            return self.local[name][-1]
        if self.outer is None:
            raise Stuck(f"{name} is not bound")
        self.captured[found := self.outer.variable(name)] = None
        return found

    def closure(
        self, used_by: str, body: terms.Term, parameter: str = "", recursive: str = ""
    ) -> str:
        inner, function, argument = _Body(self.whole, self), self.fresh(), self.fresh()
        inner.local[parameter] = [argument]
        inner.lines.append(f"if how != {used_by!r}: raise misused(how)")
        if used_by == "at":
            inner.lines.append(f"sizes += ({argument},)")
        if recursive:
            smaller = f"Recursive({inner.variable(_ITSELF)}.body, {argument})"
            inner.local[recursive] = [inner.held(smaller)]
        inner.lines.append(f"return {inner.computation(body, is_returned=True)}")
        given = ", ".join(["sizes", *inner.captured])
        header = f"def {function}({given}, how, {argument}):"
        self.whole.functions.append("\n ".join([header, *inner.lines]))
        return self.held(f"partial({function}, {given})")

    def values(self, parts: tuple[terms.Term, ...]) -> str:
        return f"({''.join([self.value(part) + ', ' for part in parts])})"

    def value(self, term: terms.Term) -> str:
        if isinstance(term, terms.Computation):
            raise Stuck(f"{term!r} is not a value")
        match term:
            case terms.Var(name):
                return self.variable(name)
            case terms.UnitValue():
                return "()"
            case terms.Nil():
                return "NIL"
            case terms.Pair(parts):
                return self.held(self.values(parts))
            case terms.Cons():
                return self._list(term)
            case terms.Abs(name, _, body):
                return self.closure("app", body, name)
            case terms.Lift(body):
                return self.closure("force", body)
            case terms.IndexAbs(body):
                return self.closure("at", body)
            case terms.Rec(name, body):
                self.local.setdefault(_ITSELF, []).append(itself := self.held("Recursive()"))
                self.lines.append(f"{itself}.body = {self.closure('at', body, recursive=name)}")
                return self.local[_ITSELF].pop()
            case Part():
                end = self.index(term.end) if term.end else None
                place = f"{self.value(term.value)}, {self.index(term.position)}, {end}"
                if isinstance(term, Replaced):
                    return self.held(f"replaced({place}, {self.value(term.new)}, {term.is_linear})")
                return self.held(f"part({place})")
            case terms.Split(position, value):
                return self.held(f"split({self.index(position)}, {self.value(value)})")
            case terms.Append(first, second):
                return self.held(f"append({self.value(first)}, {self.value(second)})")
            case terms.Fold(step, initial):
                steps = self.closure("at", terms.Return(step))
                return self.held(f"partial(fold, {steps}, {self.value(initial)})")
            case terms.Definition(_, value):
                return f"machine[{self.constant(value)}]"
            case terms.Assume(value):
                return self.value(value)
            case terms.Number(index):
                return self.held(f"Natural({self.index(index)})")
            case terms.Arithmetic(symbol, left, right):
                a, b = self.value(left), self.value(right)
                return self.held(
                    f"Natural({self.constant(operation(symbol))}({a}.value, {b}.value))"
                )
            case terms.Gate(name, size, angle):
                numbers = "".join([f"{self.value(number)}.value, " for number in angle])
                return self.held(f"Gate({self.constant(name)}, {self.index(size)}, ({numbers}))")
            case terms.Declared(name, wires):
                return self.held(f"declared({self.constant(name)}, {self.constant(wires)}, sizes)")
            case terms.When(gate):
                return self.held(f"{self.value(gate)}.when()")
            case terms.Inverse(circuit):
                return self.held(f"inverse({self.value(circuit)})")
            case terms.Units(length):
                return self.held(f"units({self.index(length)})")
            case terms.Label() | terms.Boxed():
                raise Stuck(f"{term!r} is not a value of a program")
        assert_never(term)

    def _list(self, term: terms.Term) -> str:
        heads = []
        while isinstance(term, terms.Cons):
            heads.append(term.head)
            term = term.tail
        cells = self.value(term)
        for head in reversed(heads):
            cells = self.held(f"Cells({cells}, {self.value(head)})")
        self.lines.append(f"budget.spend({len(heads)})")
        return cells

    def computation(self, term: terms.Term, is_returned: bool = False) -> str:
        bound: list[str] = []
        while isinstance(term, terms.Let | terms.Dest | terms.Uncons | terms.Drop):
            if isinstance(term, terms.Let):
                holders = [(term.name, self.computation(term.bound))]
            else:
                names = () if isinstance(term, terms.Drop) else term.names
                holders = [(name, self.fresh()) for name in names]
                taken = f"parts({type(term).__name__!r}, {self.value(term.value)}, {len(names)})"
                self.lines.append(f"[{', '.join([holder for _, holder in holders])}] = {taken}")
            for name, holder in holders:
                self.local.setdefault(name, []).append(self._named(holder))
                bound.append(name)
            term = term.body
        if isinstance(term, terms.Value):
            raise Stuck(f"{term!r} is not a computation")
        result = self._last(term, is_returned)
        for name in bound:
            self.local[name].pop()
        return result

    def _named(self, expression: str) -> str:
        """A closure captures by name."""
        return (
            expression
            if expression.isidentifier() and expression != "NIL"
            else self.held(expression)
        )

    def _call(self, callee: str, how: str, argument: str) -> str:
        if len(self.lines) > 4 * _SMALL:  # the short form, which is quicker to compile
            return self.held(f"yield {callee}({how!r}, {argument})")
        result = self.held(f"{callee}({how!r}, {argument})")
        self.lines.append(f"if type({result}) is GeneratorType: {result} = yield {result}")
        return result

    def _last(self, term: _Last, is_returned: bool) -> str:
        match term:
            case terms.Return(value):
                return self.value(value)
            case terms.App(function, argument):
                return self._call(self.value(function), "app", self.value(argument))
            case terms.Force(value):
                return self._call(self.value(value), "force", "None")
            case terms.IndexApp(value, index):
                return self._call(self.value(value), "at", self.index(index))
            case terms.Apply(circuit, wires):
                return self.held(
                    f"machine.circuit.append({self.value(circuit)}, {self.value(wires)})"
                )
            case terms.Box(inputs, value):
                return self.held(f"yield box({self.value(value)}, {self.constant(inputs)}, sizes)")
            case terms.Branch(condition, then, otherwise):
                holds = (
                    f"{self.value(condition)}.value"
                    if isinstance(condition, terms.Term)
                    else self.index(condition)
                )
                first, second = self.closure("force", then), self.closure("force", otherwise)
                taken = f"({first} if {holds} else {second})"
                if is_returned:  # its caller runs it, so that a deep recursion holds fewer frames
                    return f"{taken}('force', None)"
                return self._call(taken, "force", "None")
        assert_never(term)
