"""The gates and metrics of a program that is printed as one file, under the names of its theorems."""

from collections.abc import Iterable

from pqr_certificates.metric_names import declaration_of
from pqr_kernel.metrics import Metric

from ..language.core import Definition
from ..language.gates import CONDITIONED
from ..language.modules import Program
from .annotations import type_text


def constant_named(key: str) -> str:
    """`when T`, for the definition that stands for it."""
    return "when " * key.count(CONDITIONED) + key.rpartition(".")[2]


def is_constant(text: str) -> bool:
    """Such a name is forced wherever it stands."""
    return text[0].isupper() or text.startswith("(when ")


def name_of(definition: Definition) -> str:
    return constant_named(definition.key) if definition.constant else definition.name


def declarations_text(program: Program, metrics: Iterable[Metric]) -> str:
    """Every gate, since any metric may name it."""
    lines = [f"gate {key} :: {type_text(each.type, {})}" for key, each in program.gates.items()]
    lines += dict.fromkeys(filter(None, map(declaration_of, metrics)))
    return "".join(f"{line}\n" for line in lines) + ("\n" if lines else "")
