"""Read a certificate by running the kernel on each line. Nothing in it is taken on trust."""

import json
import re
from collections.abc import Callable
from typing import Any

from pqr_kernel.errors import LimitError, RuleError, Work, require
from pqr_kernel.facts import Fact
from pqr_kernel.metrics import Metric

from . import version1
from .metric_names import metric_named, nickname_in
from .schema import FORMAT, FORMS, VERSION, Certificate, DefaultMetrics, Form

MAX_BYTES = 64 << 20
MAX_LINE = 4 << 20
MAX_FACT_NESTING = 16
# Sharing lets a few lines describe an enormous term, so the kernel's work is rationed by the line.
FREE_WORK, WORK_PER_LINE = 500_000, 20


class InvalidCertificate(Exception):
    def __init__(self, line: int | None, reason: str) -> None:
        super().__init__(reason if line is None else f"line {line}: {reason}")
        self.line, self.reason = line, reason


def _matching(pattern: str) -> Callable[[Any], object]:
    matches = re.compile(pattern).fullmatch
    return lambda text: type(text) is str and len(text) <= 1000 and matches(text)


# A name is printed in statements, so it must not be able to pass for anything else.
_SCALARS: dict[str, Callable[[Any], object]] = {
    "natural": lambda number: type(number) is int and number >= 0,
    "flag": lambda flag: type(flag) is bool,
    "word": _matching(r"[!-~]+"),
    "metric": _matching(r"[\w'(),]+"),
    "name": _matching(r"[^\W\d][\w']*"),
    "variable": _matching(r"[%$]?[\w']+"),
    "title": _matching(r"([\w./-]+\.)?[^\W\d][\w']*(~[0-9]+)?"),
    "place": _matching(r"([\w./-]+:)?[0-9]+:[0-9]+"),
    "setting": _matching(r"[^\W\d]\w*(=[ -~]+)?"),
    "hash": _matching(r"[0-9a-f]{64}"),
}


def loads(data: bytes) -> Certificate:
    if len(data) > MAX_BYTES:
        raise LimitError(f"the certificate is larger than {MAX_BYTES >> 20} MiB")
    lines = lines_in(data)
    number = 0
    try:
        certificate = _header(header := _object(lines[0]))
        reader = _Reader(FORMS if header["version"] == VERSION else version1.FORMS)
        number = len(lines) - 1
        last = _object(lines[-1]) if lines[-1].endswith("}") else {}
        require(last.keys() == {"end"}, "the certificate is cut short: its last line is missing")
        counted = _SCALARS["natural"](last["end"]) and last["end"] == number
        require(counted, "the last line counts the lines before it")
        with Work.limited(FREE_WORK + WORK_PER_LINE * len(lines)):
            for number in range(1, len(lines) - 1):
                reader.read(_object(lines[number]), certificate)
        require(certificate.theorems, "a certificate has a theorem")
    except RuleError as error:
        raise InvalidCertificate(number + 1, str(error)) from None
    return certificate


def lines_in(data: bytes) -> list[str]:
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        raise InvalidCertificate(1, "this is not a pqr certificate: it is not text") from None
    if not text.strip():
        raise InvalidCertificate(1, "the certificate is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip().split("\n")


def _no_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    require(len(fields) == len(pairs), "a key is repeated")
    return fields


def _integer(text: str) -> int:
    require(text != "-0", "a natural has no sign")
    return int(text)


_decode = json.JSONDecoder(object_pairs_hook=_no_repeats).decode
_decode_slowly = json.JSONDecoder(object_pairs_hook=_no_repeats, parse_int=_integer).decode


def _object(line: str) -> dict[str, Any]:
    if len(line) > MAX_LINE:
        raise LimitError(f"a line of the certificate is longer than {MAX_LINE >> 20} MiB")
    try:
        decode = _decode_slowly if "-0" in line else _decode
        found = decode(line) if line.count("[") < 4 and line.count("{") < 4 else None
    except ValueError:
        found = None
    if not isinstance(found, dict):
        raise RuleError("this is not a line of a pqr certificate: each is one flat JSON object")
    return found


def _exactly(found: dict[str, Any], names: set[str]) -> None:
    if found.keys() != names:
        unknown, missing = sorted(found.keys() - names), sorted(names - found.keys())
        raise RuleError(f"unknown field {unknown[0]!a}" if unknown else f"no field {missing[0]!a}")


def _header(header: dict[str, Any]) -> Certificate:
    require(header.get("format") == FORMAT, "this is not a pqr certificate")
    version = header.get("version")
    known = type(version) is int and 1 <= version <= VERSION
    require(known, f"unknown format version {version!a}: this pqr reads versions 1 to {VERSION}")
    is_of_python = "python" in header and version == VERSION
    _exactly(header, {"format", "version", "source", "bare", *["python"] * is_of_python})
    settings = header.get("python", [])
    are_settings = type(settings) is list and all(map(_SCALARS["setting"], settings))
    require(are_settings, "python is a list of `NAME=VALUE` and `NAME`")
    require(_SCALARS["hash"](header["source"]), "source is a SHA-256 in hexadecimal")
    require(isinstance(header["bare"], dict), "bare is an object")
    _exactly(header["bare"], set(DefaultMetrics._fields))
    for meaning, name in header["bare"].items():
        if name is not None:
            fits = _SCALARS["metric"](name) and _is_depth(name) == (meaning == "depth")
            require(fits, f"bare {meaning} names a metric of that kind")
    python = tuple(settings) if is_of_python else None
    return Certificate(header["source"], DefaultMetrics(**header["bare"]), python=python)


def _is_depth(name: str) -> bool:
    return nickname_in(name) != name if nickname_in(name) else metric_named(name).is_depth


class _Reader:
    def __init__(self, forms: dict[str, dict[str, Form]]) -> None:
        self.forms = forms
        self.tables: dict[str, list[Any]] = {table: [] for table in forms}
        self.stated: set[tuple[str, str]] = set()
        self.nicknamed: dict[str, Metric] = {}

    def read(self, line: dict[str, Any], certificate: Certificate) -> None:
        table, name = line.get("is"), line.get("form")
        if type(table) is not str or type(name) is not str or name not in self.forms.get(table, ()):
            raise RuleError(f"unknown kind of line: {table!a}, of the form {name!a}")
        form, entries = self.forms[table][name], self.tables[table]
        _exactly(line, {"is", "id", "form", *[field for field, _ in form.fields]})
        in_order = type(line["id"]) is int and line["id"] == len(entries)
        require(in_order, "ids count up from 0")
        try:
            entry = form.build(*[self._field(f, kind, line[f]) for f, kind in form.fields])
        except RuleError as error:
            error.step = len(entries) if table == "step" else None
            raise
        entries.append(entry)
        if name == "weighted":
            first = self.nicknamed.setdefault(nickname_in(entry.metric.name) or "", entry.metric)
            require(first.weights == entry.metric.weights, "a metric's name has one meaning")
        elif table == "theorem":
            about = (entry.name, entry.scope.metric.name)
            require(about not in self.stated, "a definition has one theorem for each metric")
            self.stated.add(about)
            certificate.theorems.append(entry)
        elif isinstance(entry, Fact) and entry.height > MAX_FACT_NESTING:
            raise LimitError(f"facts are nested more than {MAX_FACT_NESTING} deep")
        elif table == "choice":
            key, facts = entry
            require(key not in certificate.facts, "facts are chosen once for a goal")
            certificate.facts[key] = facts

    def _field(self, name: str, kind: str, found: Any) -> Any:
        if kind[-1] == "*":
            require(type(found) is list, f"{name} is a list")
            return tuple([self._field(name, kind[:-1], each) for each in found])
        if kind[-1] == "?":
            return None if found is None else self._field(name, kind[:-1], found)
        if kind in _SCALARS:
            if not _SCALARS[kind](found):
                raise RuleError(f"{name} is not a valid {kind}")
            return found
        if type(found) is not int or not 0 <= found < len(self.tables[kind]):
            raise RuleError(f"{name} is not the id of an earlier {kind}")
        return self.tables[kind][found]
