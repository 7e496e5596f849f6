"""Puts the same certificates to the kernel and to Coq's checker, many in one run of Coq."""

import json
import re
from typing import NamedTuple

from pqr.coq.derivations import Translation
from pqr.coq.goals.statements import goal_text
from pqr.coq.indices import SharedIndices
from pqr.coq.syntax import list_of, string
from pqr.coq.terms import term_text
from pqr.coq.types import type_text
from pqr_certificates.reader import InvalidCertificate, loads
from pqr_kernel.steps import walk

ACCEPTED = "accepted"
IMPROPER = "an index or a type is not proper"  # Coq's checker does not say in what way

PRELUDE = f"""
From PQR Require Import Checker.Theorems.
Set Printing Width 100000.
Definition refusal {{A}} (r : result A) := match r with Ok _ => [] | Refused reason => [reason] end.
Definition unless (holds : bool) (reason : string) := if holds then [] else [reason].
Definition proper (holds : bool) := unless holds "{IMPROPER}".
Definition theorem_in (r : checked cited) := match r with Ok (c, _) => c | Refused _ => Cited "" Nil TUnit end.
Definition has_goals (r : checked cited) (expected : list goal) :=
  match r with
  | Ok (_, goals) => unless (forallb (is_among goals) expected && forallb (is_among expected) goals) "other goals"
  | Refused reason => [reason]
  end.
Ltac answer refusals found expected :=
  let first := eval vm_compute in (hd "{ACCEPTED}"%string refusals) in
  tryif (let same := constr:(eq_refl expected <: found = expected) in idtac) then idtac "answer:" first
  else idtac "answer:" "another term or type, and" first.
"""


class Case(NamedTuple):
    """The kernel's answer, and the text that asks Coq for its own."""

    answer: str
    question: str


def kernel_refusal(text):
    """The line that the kernel refuses, or None if it is about no line, and the reason."""
    try:
        loads(text.encode())
    except InvalidCertificate as error:
        line = error.line and json.loads(text.splitlines()[error.line - 1] or "{}")
        return line, re.sub(r"^(step \d+, )?(rule \w+: )?", "", error.reason)
    return None


def case_of(text):
    """Where the kernel refuses a line, Coq is asked about that line, with all that it rests on."""
    if refusal := kernel_refusal(text):
        line, reason = refusal
        asking = Asking(text)
        answer = IMPROPER if line["is"] in ("index", "type") else reason
        return Case(answer, asking.question([asking.refusal(line)]))
    asking, indices = Asking(text), SharedIndices("expected_")
    refusals, found, expected = asking.every_refusal(), [], []
    for at, theorem in enumerate(loads(text.encode()).theorems):
        step = theorem.derivation
        goals = [goal for owner in [*walk([step], set()), theorem] for goal in owner.goals]
        goals = list_of(dict.fromkeys(goal_text(goal, indices) for goal in goals))
        refusals.append(f"has_goals {asking.theorem(at)} {goals}")
        found.append(f"theorem_in {asking.theorem(at)}")
        metric = string(theorem.scope.metric.name)
        expected.append(f"Cited {metric} {term_text(step.term)} {type_text(step.type)}")
    asking.lines.definitions += indices.definitions()
    return Case(ACCEPTED, asking.question(refusals, found, expected))


def question_without_the_kernel(text):
    asking = Asking(text)
    return asking.question(asking.every_refusal())


class Asking:
    def __init__(self, text):
        self.lines, self.theorems = Translation(text.encode()), set()

    def question(self, refusals, found=(), expected=()):
        found, expected = [f"({list_of(each)} : list cited)" for each in (found, expected)]
        asked = f"Goal True. answer (concat {list_of(refusals)}) {found} {expected}. Abort."
        return "\n".join([*self.lines.definitions, asked])

    def every_refusal(self):
        """The kernel also checks the lines that no theorem uses."""
        tables = self.lines.tables
        used = {each for step in tables["step"] for each in self.lines.premises(step)}
        used |= {theorem["step"] for theorem in tables["theorem"]}
        unused = [step for step in tables["step"] if step["id"] not in used]
        lines = [*tables["theorem"], *unused, *tables["scope"], *tables["type"], *tables["index"]]
        return [self.refusal(line) for line in lines]

    def refusal(self, line):
        table, at = line["is"], line["id"]
        if table == "theorem":
            return f"refusal {self.theorem(at)}"
        if table == "step":
            return f"refusal (check_derivation {self.arguments(at, f'unused_{at}')})"
        return {
            "scope": "refusal (in_scope (is_well_formed {}))",
            "type": "proper (is_proper_type {})",
            "index": "proper (is_proper {})",
        }[table].format(self.lines.entry(table, at))

    def theorem(self, at):
        if at not in self.theorems:
            self.theorems.add(at)
            line = self.lines.tables["theorem"][at]
            given = self.arguments(line["step"], f"derivation_{at}")
            bound = self.lines.entry("index", line["bound"])
            self.lines.definitions += [f"Definition theorem_{at} := check_theorem {given} {bound}."]
        return f"theorem_{at}"

    def arguments(self, step, name):
        derivation = self.lines.derivation(step, name)
        library = list_of([f"theorem_in {self.theorem(at)}" for at in derivation.library])
        return f"{self.lines.version} {derivation.metric} {library} {derivation.name}"


def coq_answers(coqc, questions):
    modules = [f"Module M{at}.\n{each}\nEnd M{at}.\n" for at, each in enumerate(questions)]
    done = coqc(PRELUDE + "".join(modules))
    assert done.returncode == 0, done.stderr
    answers = re.findall(r"^answer: (.*)$", done.stdout, re.MULTILINE)
    assert len(answers) == len(questions)
    return [re.sub(r'^"(.*)"%string$', r"\1", answer) for answer in answers]
