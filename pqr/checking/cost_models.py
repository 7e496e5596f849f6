"""Notes where a metric is true of a program's Toffolis, but not what its user is likely to mean."""

from collections.abc import Iterable, Iterator, Sequence

from pqr_kernel.metrics import BUILT_IN, Metric

from ..language.annotations import PRELUDE
from ..language.core import Definition


def about_toffolis(definitions: Iterable[Definition], metrics: Sequence[Metric]) -> Iterator[str]:
    used = {each.name.lower() for each in definitions if each.module == PRELUDE}
    if "toffoli" not in used:
        return
    weighed = [metric.weights.keys() for metric in metrics if metric.name not in BUILT_IN]
    if "ccnot" not in used and any("CCNot" in each and "Toffoli" not in each for each in weighed):
        yield "`CCNot` is an X under a classical bit; the Toffolis here are counted by `toffolis`"
    if BUILT_IN["tcount"] in metrics and not any("Toffoli" in each for each in weighed):
        yield "to count 7 or 4 T gates for each Toffoli, use the metric `t7` or `t4`"
