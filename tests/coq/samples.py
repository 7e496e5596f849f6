"""Certificates for the tests of `pqr coq`."""

import json
import re
from collections import Counter

from pqr_certificates import schema, version1
from pqr_certificates.schema import Certificate, DefaultMetrics
from pqr_certificates.writer import dumps
from pqr_kernel import extensions, rules
from pqr_kernel.indices import ZERO
from pqr_kernel.metrics import BUILT_IN
from pqr_kernel.scopes import empty_scope
from pqr_kernel.theorems import theorem
from support import ROOT

CONFORMANCE, FROZEN = ROOT / "conformance", ROOT / "tests" / "frozen"
VALID = sorted(CONFORMANCE.glob("valid/*.cert"))
COUNTING = empty_scope(BUILT_IN["gatecount"])


def lines_of(text):
    return [json.loads(line) for line in text.splitlines()[:-1]]


def text_of(lines):
    return "".join(json.dumps(line) + "\n" for line in [*lines, {"end": len(lines)}])


def version_of(path):
    return lines_of(path.read_text())[0]["version"]


def joined(paths):
    """The lines of all of them in one certificate, since Coq takes long to start."""
    forms = schema.FORMS if version_of(paths[0]) == schema.VERSION else version1.FORMS
    lines, offsets = [], Counter()

    def moved(kind, found):
        if isinstance(found, list):
            return [moved(kind, each) for each in found]
        return found + offsets[kind] if kind in forms and found is not None else found

    for at, path in enumerate(paths):
        header, *own = lines_of(path.read_text())
        for line in own:
            for field, kind in [("id", line["is"]), *forms[line["is"]][line["form"]].fields]:
                line[field] = moved(kind.rstrip("?*"), line[field])
            if line["is"] == "theorem":
                line["name"] = f"{path.stem}.{line['name']}"
            elif line["form"] == "weighted":
                line["metric"] = re.sub(r"\w+(?=\)?$)", rf"\g<0>{at}", line["metric"])
        offsets.update(line["is"] for line in own)
        lines += own
    return text_of([header, *lines])


def certificate(*theorems):
    return dumps(Certificate("0" * 64, DefaultMetrics(None, None), list(theorems)))


def closed(name, value, bound=ZERO):
    """The theorem about a value, for all the sizes of its scope."""
    while value.scope.outer is not None:
        value = extensions.forall(rules.return_(value), False)
    return theorem(name, rules.lift(rules.return_(value)), bound)


def identity(scope, type_, name="x"):
    return rules.abs_(name, type_, rules.return_(rules.var(scope, name, type_)))


def doubling(levels):
    """A computation that uses one step twice, at each of so many levels."""
    step = rules.return_(rules.unit(COUNTING))
    for _ in range(levels):
        step = rules.let("x", step, step)
    return theorem("f", rules.lift(step), ZERO)
