"""The errors of shapes, kinds and linearity. Each knows its message, its notes and its help."""

from pqr_kernel.scopes import Scope
from pqr_kernel.types import Arrow, Forall, Type, Wire

from .diagnostics import Diagnostic
from .shapes import TypeVariable, shown
from .source import Span
from .surface import Name

BRANCH_HELP = "both branches of an `if` have one type"
_MANY_CALLS = (
    "a function that is to be called many times is made with `lift`, and has a type `!(...)`"
)
STEP_HELP = "a step is written `forall s. \\(accumulator, element) :: (B, A). ...`"


class RefusedByKernel(Diagnostic):
    """The core program is whole in spite of it, and the kernel would refuse its derivation."""


class Mismatch(RefusedByKernel):
    def __init__(
        self, scope: Scope, given: Type, wanted: Type, subject: str, span: Span, help: str = ""
    ) -> None:
        from . import hints

        has, needs = shown(scope, given), shown(scope, wanted)
        help = hints.for_a_mismatch(scope, given, wanted, help)
        message = f"{subject} has type {has}, but {needs} is needed"
        super().__init__("type", message, span, help=help)
        self.subject = subject


class Undetermined(Diagnostic):
    """A left-out index would stand in the shape of the result."""

    def __init__(self, name: str, span: Span) -> None:
        message = f"the index `{name}` cannot be inferred: no argument determines it"
        super().__init__("cannot-infer", message, span, help="write it with `@`")
        self.name = name
        self.notes = ["it stands in a length, so it is never taken from a bound or a depth"]


class ReadLeftOut(Diagnostic):
    def __init__(self, name: str, span: Span) -> None:
        message = f"the index `{name}` is left out, but it can change the circuit"
        super().__init__("cannot-infer", message, span)
        self.notes = ["evaluation reads it, and the length of no argument determines it"]
        self.help = "give it with `@`, as in `rgate @3 q`, after any indices that come before it"


class UsedTwice(RefusedByKernel):
    def __init__(self, scope: Scope, name: str, shape: Type, first: Span, again: Span) -> None:
        super().__init__("used-twice", f"`{name}` is used twice", again, "used again here")
        self.related = [(first, "first used here")]
        self.notes = [f"its type {shown(scope, shape)} is linear: it cannot be copied"]
        self.help = "use what its first use returns"
        if isinstance(shape, Wire):
            self.help = f"a gate hands its wire back: lend it, as in `hadamard &{name};`, or name the result"
        elif isinstance(shape, TypeVariable):
            self.notes = [f"`{shape.name}` may be a type that holds wires, so it cannot be copied"]
        elif isinstance(shape, Arrow | Forall):
            self.help = _MANY_CALLS


class NeverUsed(RefusedByKernel):
    HELP = "return it, or discard its wires with `qdiscard` or `cdiscard`"

    def __init__(
        self, scope: Scope, name: Name, shape: Type, hidden_at: Span | None, lent_at: Span | None
    ) -> None:
        message = f"{name.subject} is never used, so its {shown(scope, shape)} is lost"
        super().__init__("never-used", message, name.span, "bound here", help=self.HELP)
        if isinstance(shape, Arrow | Forall):
            self.help = "a function may hold wires, so it is called exactly once; one made with `lift` need not be"
        if lent_at:
            self.message = (
                f"{name.subject} is only lent, so in the end its {shown(scope, shape)} is lost"
            )
            self.related = [(lent_at, "it comes back from here")]
        if hidden_at and name.is_written:
            self.related = [(hidden_at, "hidden by this before any use")]


class UsedInOneBranch(RefusedByKernel):
    def __init__(self, scope: Scope, name: str, shape: Type, used_at: Span, branch: Span) -> None:
        message = f"this branch never uses `{name}`, so its {shown(scope, shape)} is lost"
        super().__init__("never-used", message, branch, help=NeverUsed.HELP)
        self.related = [(used_at, "the other branch uses it")]


class Copied(RefusedByKernel):
    """With `help`, it is about a statement, which carries what it lends and nothing else."""

    def __init__(self, name: Name, used_at: Span, shape: Type, within: str, help: str) -> None:
        used = "used up" if help else "used"
        message = f"`{name.text}` is linear, so it cannot be {used} inside {within}"
        super().__init__("copied", message, used_at, f"{used} here", [(name.span, "bound here")])
        self.notes = [] if help else [f"each use of {within} would use `{name.text}` again"]
        self.help = help.format(name.text) or "pass it as an argument instead"
        if help and isinstance(shape, Arrow | Forall):
            self.help = _MANY_CALLS


class LentTooLate(RefusedByKernel):
    def __init__(self, name: Name, given_away: Span) -> None:
        message = f"`{name.text}` is lent, but it has been given away"
        super().__init__("used-twice", message, name.span, "lent here")
        self.related = [(given_away, "given away here")]
        self.help = f"lend it there too, as `&{name.text}`, and it comes back"


class CannotHandBack(Diagnostic):
    def __init__(self, name: str, span: Span) -> None:
        message = f"`{name}` is lent inside a function or an operand, which cannot hand it back"
        super().__init__("type", message, span, "lent here")
        self.help = (
            f"lend it in a statement before this, or make `{name}` a parameter and return it"
        )


class NeedsAType(Diagnostic):
    def __init__(self, span: Span) -> None:
        message = "the type of this parameter cannot be inferred: nothing here determines it"
        super().__init__("cannot-infer", message, span)
        self.help = "write it, as in `\\qs :: List[n] Qubit. ...`"
