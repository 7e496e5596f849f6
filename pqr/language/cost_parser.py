"""The grammar of `metric` and `gate` declarations."""

from collections import Counter

from pqr_certificates.metric_names import RESERVED, is_gate_name
from pqr_kernel.gates import GATES

from . import surface
from .diagnostics import rejected
from .type_parser import TypeParser, looked_up


class CostParser(TypeParser):
    def metric_or_gate(self) -> surface.MetricDeclaration | surface.GateDeclaration:
        found = self._metric() if self.take().text == "metric" else self._gate()
        if self.kind != "end":
            is_sum = isinstance(found, surface.MetricDeclaration)
            error = self.unexpected("`+`" if is_sum else "the end of the declaration")
            if is_sum:
                error.diagnostic.help = "a weight is a whole number, as in `T + Tdg + 7*Toffoli`"
            raise error
        return found

    def _metric(self) -> surface.MetricDeclaration:
        name = self.name("a metric's name")
        if name.text in RESERVED:
            message = f"`{name.text}` is built in, and keeps its meaning"
            raise rejected("redefined", message, name.span, "give this metric another name")
        if is_gate_name(name.text):
            raise rejected("syntax", "a metric's name starts in lower case", name.span)
        self.expect("=", "`=`, as in `metric t = T + Tdg + 7*Toffoli`")
        weights = Counter[str]()
        while not weights or self.accept("+"):
            weight = 1
            if self.kind == "number":
                weight = self.literal().value
                self.expect("*", "`*` and a gate")
            with looked_up([gate := self.name("a gate, or a weight as in `7*Toffoli`")]):
                weights[self.vocabulary.gate(gate.text)] += weight
        return surface.MetricDeclaration(name, weights)

    def _gate(self) -> surface.GateDeclaration:
        name = self.name("a gate's name")
        if name.text in GATES:
            message = f"`{name.text}` is a built-in gate, and a declared one cannot pass for it"
            raise rejected("redefined", message, name.span, "give this gate another name")
        if not is_gate_name(name.text):
            raise rejected("syntax", "a gate's name starts in upper case", name.span)
        self.expect("::", "`::` and its wires, as in `gate Oracle :: forall n. List[n] Qubit`")
        type_ = self.type()
        for bounds in self.written:
            help = f"give it a weight in a metric, as in `metric cost = 100*{name.text}`"
            raise rejected("type", "a gate's declaration has no bounds", bounds.span, help)
        return surface.GateDeclaration(name, type_)
