"""Certificates with one field of one line changed, so that the line still has its form."""

import json
from dataclasses import replace

from pqr_certificates import reliance, schema, version1
from pqr_certificates.reader import loads
from pqr_certificates.writer import dumps
from pqr_kernel.gates import GATES
from pqr_kernel.indices import Aggregate, Comparison, Operator
from pqr_kernel.metrics import BUILT_IN
from pqr_kernel.theorems import Theorem

WORDS = {
    "op": [*Operator, *Comparison],
    "arithmetic": [*Operator, *Comparison],
    "range": [*Aggregate],
    "wire": ["Qubit", "Bit"],
    "gate": [*GATES],
}


def single_theorems(path, longest):
    """Each theorem with those that it cites, as a certificate, if that has few enough lines."""
    whole = loads(path.read_bytes())
    cited = reliance.inherited(whole.theorems, lambda o: [o] if isinstance(o, Theorem) else [])
    parts = [[each for each in whole.theorems if each in cited[last]] for last in whole.theorems]
    texts = [dumps(replace(whole, theorems=theorems, facts={})) for theorems in parts]
    return [text for text in texts if text.count("\n") <= longest]


def mutated(text, random):
    header, *lines, end = map(json.loads, text.splitlines())
    forms = schema.FORMS if header["version"] == schema.VERSION else version1.FORMS
    tables = ["step"] * 5 + ["index", "index", "type", "type", "scope", "theorem"]
    table = random.choice([each for each in tables if any(line["is"] == each for line in lines)])
    # By form first, or most would be a `let` or a `var`.
    form = random.choice(sorted({line["form"] for line in lines if line["is"] == table}))
    line = random.choice([each for each in lines if (each["is"], each["form"]) == (table, form)])
    earlier = lines[: lines.index(line)]
    fields = forms[table][form].fields

    def other(kind, old):
        if kind.endswith("*"):
            new, at = [*old], random.randrange(len(old) + 1)
            new[at : at + random.randrange(2)] = [other(kind[:-1], 0)] * random.randrange(2)
            return new
        if kind.endswith("?"):
            return None if old is not None and random.random() < 0.5 else other(kind[:-1], 0)
        if kind in forms:
            ids = [each["id"] for each in earlier if each["is"] == kind] or [0]
            return random.choice(ids[-4:] if random.random() < 0.5 else ids)
        if kind == "natural":
            return random.choice([0, 1, 2, old + 1, max(0, old - 1)])
        if kind == "flag":
            return not old
        if line["form"] == "empty" or kind == "metric":
            return random.choice([*BUILT_IN, "reversibility", "gates(CNot)", "depth(T)"])
        names = sorted({each["name"] for each in lines if "name" in each})
        return random.choice(WORDS[line["form"]] if kind == "word" else [*names, "é"])

    if not fields or random.random() < 0.25:
        new_form = random.choice(sorted(forms[table]))
        kept = [(kind, line.pop(field)) for field, kind in fields]
        line["form"] = new_form
        for field, kind in forms[table][new_form].fields:
            fitting = next((pair for pair in kept if pair[0] == kind != "word"), None)
            line[field] = fitting[1] if fitting else other(kind, [] if kind[-1] == "*" else 0)
            kept = [pair for pair in kept if pair is not fitting]
    else:
        field, kind = random.choice(fields)
        line[field] = other(kind, line[field])
    return "".join(json.dumps(each) + "\n" for each in [header, *lines, end])
