"""Indices that are affine by cases, as depths by position are: guesses, made by trying sample sizes.

A guess can be wrong where no sample fell, so whoever uses one must have it proved. The modules need
NumPy, so each is loaded when one of these names is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .neatness import neater
    from .peaks import largest
    from .pruning import pruned
    from .samples import seems_true

__all__ = ["largest", "neater", "pruned", "seems_true"]

_MODULES = {"largest": "peaks", "neater": "neatness", "pruned": "pruning", "seems_true": "samples"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(name)
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)
