"""Certificates made by hand: from kernel steps, or by changing the lines of a valid one."""

import json

from pqr.language.source import Source
from pqr_certificates.schema import Certificate, DefaultMetrics
from pqr_certificates.writer import dumps


def from_theorems(source, *theorems, bare=("width", None)):
    return dumps(Certificate(Source("t.pq", source).hash, DefaultMetrics(*bare), list(theorems)))


def lines_of(certificate):
    return [json.loads(line) for line in certificate.splitlines()[:-1]]


def text_of(lines):
    return "".join(json.dumps(line) + "\n" for line in [*lines, {"end": len(lines)}])


def changed(certificate, where, **fields):
    """The last line that has the fields of `where` gets other ones. A function gets the line."""
    lines = lines_of(certificate)
    line = next(line for line in reversed(lines) if where.items() <= line.items())
    line.update({name: new(line) if callable(new) else new for name, new in fields.items()})
    return text_of(lines)


def id_of(certificate, **fields):
    return next(line["id"] for line in lines_of(certificate) if fields.items() <= line.items())


def with_hash_of(source, certificate):
    return changed(certificate, {"format": "pqr-certificate"}, source=Source("t.pq", source).hash)
