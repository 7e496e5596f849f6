"""Coverage-guided fuzzing of the two readers, with atheris: `readers.py source|certificate`.

Further arguments go to libFuzzer. Any error but a clean refusal is a crash, saved under build/.
"""

import json
import sys
from contextlib import suppress
from itertools import chain
from pathlib import Path
from random import Random

import atheris

with atheris.instrument_imports(include=["pqr", "pqr_certificates", "pqr_kernel"]):
    from pqr.derive.definitions import Module
    from pqr.language.modules import load, with_dependencies
    from pqr.language.source import Source, decode
    from pqr.report.text import diagnostic_text
    from pqr.runtime.options import within_limits
    from pqr_certificates.printing import Printer
    from pqr_certificates.reader import InvalidCertificate, loads
    from pqr_certificates.schema import DefaultMetrics
    from pqr_certificates.status import UsageError
    from pqr_certificates.verdicts import obligations
    from pqr_kernel.metrics import BUILT_IN

ROOT = Path(__file__).resolve().parents[2]


def source(data):
    """The parser, the elaborator, and the derivation of what they accept."""
    with suppress(UsageError), within_limits():
        program = load(Source("fuzzed.pq", decode(data, "fuzzed.pq")))
        metric = BUILT_IN[("width", "depth", "gatecount")[len(data) % 3]]
        module = Module(metric, DefaultMetrics("width", "depth"))
        for definition in with_dependencies(program.own):
            module.add(definition)
        for diagnostic in chain(program.errors, *module.errors.values()):
            diagnostic_text(diagnostic)


def certificate(data):
    with suppress(UsageError, InvalidCertificate), within_limits():
        read = loads(data)
        obligations(read)
        for theorem in read.theorems:
            Printer(theorem.derivation.scope).type(theorem.derivation.type)


def with_a_field_changed(data, size, seed):
    """Random bytes seldom get past JSON, so most changes give a field a value from another line."""
    random, lines = Random(seed), data.split(b"\n")
    with suppress(ValueError, AttributeError, IndexError, TypeError):
        if random.random() < 0.7:
            at = random.randrange(len(lines))
            line, other = json.loads(lines[at]), json.loads(random.choice(lines))
            field = random.choice([name for name in line if name not in ("is", "id")])
            line[field] = random.choice([*other.values(), random.randrange(at + 1)])
            return b"\n".join([*lines[:at], json.dumps(line).encode(), *lines[at + 1 :]])[:size]
    return atheris.Mutate(data, size)


def main(target, *arguments):
    work, suffix = {"source": (source, "pq"), "certificate": (certificate, "cert")}[target]
    corpus = ROOT / "build" / f"corpus-{target}"
    corpus.mkdir(parents=True, exist_ok=True)
    seeds = [
        *ROOT.glob(f"tests/**/*.{suffix}"),
        *ROOT.glob(f"proofs/*.{suffix}"),
        *ROOT.glob(f"docs/**/*.{suffix}"),
    ]
    longest = 1500 if work is source else 60_000
    for path in seeds:
        if path.stat().st_size <= longest:
            (corpus / path.name).write_bytes(path.read_bytes())
    options = ["-max_total_time=600", f"-max_len={longest}", "-timeout=10", "-rss_limit_mb=1024"]
    words = [sys.argv[0], str(corpus), f"-artifact_prefix={corpus}-", *options, *arguments]
    mutator = {"custom_mutator": with_a_field_changed} if work is certificate else {}
    atheris.Setup(words, work, **mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
