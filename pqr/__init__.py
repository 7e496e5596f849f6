"""pqr proves how large a family of quantum circuits is. docs/api.md describes these names.

They are loaded on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pqr_certificates.status import Status, UsageError

    from .api import certify, check, explain, fit, replay, run
    from .budgets.fitting import Fit
    from .explaining.breakdowns import Share
    from .explaining.explanations import Explanation
    from .language.diagnostics import Diagnostic
    from .results.reports import Bound, Report, Theorem
    from .running.runs import Run

__version__ = "0.1.0"
__all__ = ["Bound", "Diagnostic", "Explanation", "Fit", "Report", "Run", "Share", "Status"]
__all__ += ["Theorem", "UsageError"]
__all__ += ["certify", "check", "explain", "fit", "replay", "run"]

_HOMES = (
    "pqr_certificates.status",
    "pqr.language.diagnostics",
    "pqr.results.reports",
    "pqr.api",
    "pqr.running.runs",
    "pqr.budgets.fitting",
    "pqr.explaining.explanations",
)


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        if name in vars(module := import_module(home)):
            return vars(module)[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def load_ipython_extension(shell: Any) -> None:
    """What `%load_ext pqr` calls."""
    import_module("pqr.notebook.magics").register(shell)


def __dir__() -> list[str]:
    return sorted(__all__)
