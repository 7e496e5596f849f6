"""What the server remembers must change nothing that it says."""

import gc
import random
import re
import time
from collections import Counter

import pytest
from editor import Editor
from in_process import checker, snapshot

from pqr.checking.program import check_program
from pqr.derive.definitions import Module
from pqr.editing import memory
from pqr.editing.fingerprints import Fingerprint
from pqr.editing.interruption import Interrupted, unless_unwanted
from pqr.editing.messages import Check
from pqr.editing.problems import problem_of
from pqr.language.modules import load
from pqr.language.source import read_source
from pqr.runtime.options import Options, session
from pqr_certificates.pool import Pool
from pqr_certificates.status import Status
from pqr_kernel.steps import Step
from support import PROOFS

# `<a|b>` is a choice. The first of each makes a program that is proved.
LIBRARY = [
    "metric cost = <T|2*T|T + Hadamard|Hadamard>",
    "gate Box :: <Qubit|Qubit|(Qubit, Qubit)>",
    "step = \\q :: Qubit. <tgate q|hadamard q|tgate (tgate q)|Box q|q|qdiscard (force qinit0); q>",
    "all :: forall n. List[n] Qubit -o<[cost: n]|[cost: n]||[cost: 2*n]|[n]> List[n] Qubit\n"
    "all n qs = for i < <n|n|n/2|n + 1> { step &qs[i] }; qs",
    "twice :: !(a -o a) -o a -o a\ntwice f x = <f (f x)|f x|x>",
]
MAIN = [
    "import lib",
    "import std.registers",
    "<metric own = T|metric cost = 3*T|metric own = Box + T|gate Box :: Qubit>",
    "one :: Qubit -o<[gatecount: 2]|[gatecount: 1]|[1, 0]|[depth: 2]|> Qubit\n"
    "one q = <step (step q)|step q|twice step q|(step) (step q)|hadamard q|oops q>",
    "<unused|step|hadamard|tgate|one> = \\q :: Qubit. <sgate q|tgate (sgate q)|q>",
    "rec down :: forall n. Qubit -o<|[gatecount: 2*n]|[gatecount: n]> Qubit\n"
    "down n q = if n == 0 then q else down @<(n - 1)|(n - 1)|n> (one q)",
    "main :: forall<[width: n]|[width: n]|[width: n, cost: n]|[width: 1]|> n. List[n] Qubit\n"
    "main n = <all|all|twice all|inverse all> (qinitAll @n)",
    "trusted = one <::|::|!::> Qubit -o<|[gatecount: 0]|[width: 1]> Qubit",
    "last = \\(m, q) :: (Bit, Qubit). <when PauliX|when T|when Box> (&m, &q); (m, <trusted|down @2> q)",
]


def instance(template, choose):
    return re.sub(r"<(?! )([^<>]*)>", lambda found: choose(found[1].split("|")), template)


class File:
    """Its declarations, each with the template that it came from."""

    def __init__(self, templates):
        self.templates = templates
        self.mend()

    def mend(self):
        self.parts = [(each, instance(each, lambda choices: choices[0])) for each in self.templates]

    @property
    def text(self):
        return "".join(f"{text}\n" for _, text in self.parts)

    def edit(self, rng):
        at = rng.randrange(len(self.parts))
        template, text = self.parts[at]
        kind = rng.choice(
            ["vary"] * 8 + ["space", "space", "move", "shadow", "cut", "mend", "mend"]
        )
        if kind == "vary":
            self.parts[at] = template, instance(template, rng.choice)
        elif kind == "space":
            self.parts[at] = template, "-- moved\n" + text.replace(" = ", " =\n   ", 1)
        elif kind == "move":
            self.parts.insert(rng.randrange(len(self.parts)), self.parts.pop(at))
        elif kind == "shadow":
            self.parts.insert(
                rng.randint(at, len(self.parts)), (template, instance(template, rng.choice))
            )
        elif kind == "cut":
            self.parts[at] = template, text[: rng.randrange(len(text) + 1)]
        else:
            self.mend()


def afresh(path, pool):
    """What `check` says of the files on the disk, with nothing kept but the solvers' processes."""
    with session(Options(), every_solver=False, running=pool) as panel:
        return check_program(load(read_source(path)), Options(), panel).report


def problems_of(report, path):
    return [problem_of(each, read_source(path)) for each in report.diagnostics]


def assert_same(remembering, findings, path, pool):
    fresh, kept = afresh(path, pool), remembering.analyses["test"].checked.report
    assert [p for p in findings.problems if p.code != "in-an-import"] == problems_of(fresh, path)

    def theorems(report):
        return [
            (t.name, t.metric, t.status, t.type, str(t.bound), t.assumptions)
            for t in report.theorems
        ]

    assert theorems(kept) == theorems(fresh) and kept.status == fresh.status
    return fresh


def stopped_after(seconds, work):
    deadline = time.monotonic() + seconds
    try:
        unless_unwanted(work, lambda: time.monotonic() > deadline)
    except Interrupted:
        return True
    return False


def edit_at_random(folder, seed, edits):
    """What came up, so that a test can tell that it was worth running."""
    rng, files, seen = random.Random(seed), {"lib": File(LIBRARY), "main": File(MAIN)}, Counter()
    main = folder / "main.pq"
    with checker() as remembering, Pool(1) as pool:
        for _ in range(edits):
            for name, file in files.items():
                (folder / f"{name}.pq").write_text(file.text)
            job = Check(snapshot(files["main"].text, main))
            if rng.random() < 0.5:
                seen["stopped"] += stopped_after(
                    rng.random() / 30, lambda job=job: remembering.do(job)
                )
            fresh = assert_same(remembering, remembering.do(job), main, pool)
            seen.update({fresh.status, *[each.code for each in fresh.diagnostics]})
            files[rng.choice(["lib", "main", "main"])].edit(rng)
    return seen


def test_after_any_edits_it_says_what_a_fresh_check_does(tmp_path):
    seen = edit_at_random(tmp_path, seed=0, edits=10)
    assert seen[Status.PROVED] and seen["false-bound"]


@pytest.mark.long
def test_the_same_over_a_longer_session(tmp_path):
    seen = edit_at_random(tmp_path, seed=1, edits=40)
    assert seen[Status.PROVED] and seen["false-bound"] and seen["syntax"] and seen["stopped"]


@pytest.mark.long
def test_the_same_over_the_protocol_with_unsaved_buffers_and_bursts_of_edits(tmp_path):
    rng, files = random.Random(3), {"lib": File(LIBRARY), "main": File(MAIN)}
    uris = {name: (tmp_path / "unsaved" / f"{name}.pq").as_uri() for name in files}
    compared = 0
    with Editor() as editor, Pool(1) as pool:
        for name, file in files.items():
            editor.open(uris[name], file.text)
        for _ in range(15):
            for name in [*rng.choices([*files], k=rng.randrange(2)), "main"]:
                time.sleep(rng.random() / 8)
                files[name].edit(rng)
                editor.rewrite(uris[name], files[name].text)
            for name, file in files.items():
                (tmp_path / f"{name}.pq").write_text(file.text)
            fresh = afresh(main := tmp_path / "main.pq", pool)
            shown = [
                each for each in editor.diagnostics(uris["main"]) if each["code"] != "in-an-import"
            ]
            own = [each for each in problems_of(fresh, main) if each.place.path == main]
            assert [
                (d["message"].replace("/unsaved", ""), d["range"]["start"]["line"]) for d in shown
            ] == [(each.message, each.place.start.line) for each in own]
            proved = [t for t in fresh.theorems if t.status is Status.PROVED]
            hinted = [line for h in editor.hints(uris["main"]) for line in h["tooltip"].split("\n")]
            bounds = Counter(line for line in hinted if re.match(r"\S+ <= ", line))
            assert bounds <= Counter(f"{t.metric} <= {t.bound}" for t in proved)
            compared += bounds.total()
    assert compared > 50


CHAIN = """\
a = \\q :: Qubit. hadamard q
b :: forall n. List[n] Qubit -o[2*n] List[n] Qubit
b n qs = for i < n { a &qs[i] }; qs
c = b @3
other = \\q :: Qubit. tgate q
"""


@pytest.fixture
def derived(monkeypatch):
    """The names of the definitions that are derived from here on."""
    names, derive = [], Module._derive

    def counting(self, deriver, *rest):
        names.append(deriver.definition.name)
        return derive(self, deriver, *rest)

    monkeypatch.setattr(Module, "_derive", counting)
    return names


def test_only_what_an_edit_can_affect_is_derived_again(derived):
    with checker() as remembering:

        def after(old, new):
            derived.clear()
            remembering.do(Check(snapshot(CHAIN.replace(old, new))))
            return derived

        assert {"a", "b", "c", "other", "hadamard"} <= {*after("", "")}
        assert after("a = ", "-- moved\n\na =   ") == []
        assert after("b @3", "b @4") == ["c"]
        assert after("tgate q", "hadamard q") == ["other"]
        assert after("hadamard q", "tgate q") == ["a", "b", "c"]
        assert after("}; qs", "}; (") == ["c"]
        assert after("}; qs", "}; (q") == []
        assert after("", "") == []


def test_a_memory_that_confuses_two_bodies_still_proves_nothing_false(monkeypatch):
    real = memory.fingerprint

    def confused(definition):
        return Fingerprint((definition.key,), *real(definition)[1:])

    monkeypatch.setattr(memory, "fingerprint", confused)
    text = "f :: Qubit -o[gatecount: 1] Qubit\nf q = hadamard q\n"
    with checker() as remembering:
        assert remembering.do(Check(snapshot(text))).problems == []
        found = remembering.do(Check(snapshot(text.replace("hadamard q", "hadamard (hadamard q)"))))
    assert [each.code for each in found.problems] == ["unfaithful"] and found.hints == []


@pytest.mark.long
def test_memory_stops_growing(monkeypatch):
    monkeypatch.setattr(memory, "_MOST_STEPS", 200)
    monkeypatch.setattr(memory, "_MOST_CHARACTERS", 5000)

    def kept_after(numbers):
        for n in numbers:
            text = f"f :: forall n. List[n] Qubit -o[{n}*n] List[n] Qubit\nf n qs = qs\ng = f @{n}"
            assert remembering.do(Check(snapshot(text))).problems == []
        gc.collect()
        steps = sum(type(each) is Step for each in gc.get_objects())
        return (
            steps,
            len(remembering.memory.goals._entries),
            len(remembering.memory.answers._entries),
        )

    with checker() as remembering:
        assert kept_after(range(100, 120)) == kept_after(range(120, 160))


@pytest.mark.long
def test_a_certified_program_after_a_stop_and_a_change_to_its_import(tmp_path):
    for name in ("fourier.pq", "fourier_adder.pq"):
        (tmp_path / name).write_text((PROOFS / name).read_text())
    path, imported = tmp_path / "fourier_adder.pq", tmp_path / "fourier.pq"
    with checker() as remembering, Pool(1) as pool:
        job = Check(snapshot(path.read_text(), path))
        assert sum(stopped_after(n / 20, lambda: remembering.do(job)) for n in range(6)) > 1
        assert assert_same(remembering, remembering.do(job), path, pool).proved
        imported.write_text("\n" + imported.read_text().replace("hadamard &", "qinit0 &", 1))
        job = Check(snapshot(path.read_text(), path))
        assert not assert_same(remembering, remembering.do(job), path, pool).proved
