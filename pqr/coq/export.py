"""The files of an exported folder."""

from pathlib import Path
from typing import NamedTuple

from pqr_certificates.schema import Certificate, goal_key

from ..runtime.settings import settings_from
from .claims import Claim, Claims, Judgment, judgment_of
from .derivations import Derivation, Translation
from .goals import goals_file
from .goals.statements import goal_text
from .indices import SharedIndices, index_text
from .library import imports_of, sources_for
from .metrics import metric_text
from .names import comment
from .syntax import applied, bare, list_of, string
from .types import type_text

_TEMPLATES = Path(__file__).parent / "templates"

_THEOREMS = """\
(** What the certificate proves. Each word of a term or a statement is from Coq's standard library or from
    library/Model.v. Nothing is imported from the evidence, so it cannot change what a statement says. *)

{origin}

From Evidence Require Proofs.
From PQR Require Import Model.

(** * The programs *)

Module Terms.
{terms}
End Terms.
Import Terms.

(** * The theorems *)

Module Proved := Proofs.About Terms.
{theorems}"""

_PROOFS = """\
(** Runs the checker on each derivation. The terms are a parameter, so that Coq compares each with the one in
    Theorems.v once, and not again wherever it is cited. *)

From PQR Require Import Exported.
From Evidence Require Import Derivations Goals.

(** A statement is reached by unfolding all but these, so no large number is ever computed in unary. *)
Local Strategy 100
  [whole_call N.to_nat Nat.add Nat.sub Nat.mul Nat.div Nat.modulo Nat.pow Nat.log2_up Nat.max Nat.min
   Nat.ltb Nat.leb Nat.eqb negb andb orb max_below sum_below].

Module Type Terms.
{terms}
End Terms.

Module About (Import Given : Terms).
{proofs}
End About.
"""

_DERIVATIONS = """\
(** The lines of the certificate. *)

From PQR Require Import Checker.Derivations.

{definitions}
"""


class Export(NamedTuple):
    claims: Claims
    files: dict[str, str]  # by path
    unproved: dict[Judgment, str]  # the goals at which Coq will stop, in words


def exported(certificate: Certificate, data: bytes) -> Export:
    """The certificate was read from `data`."""
    translation = Translation(data)
    lines = translation.tables["theorem"]
    derivations = [
        translation.derivation(each["step"], f"derivation_{each['id']}") for each in lines
    ]
    claims = Claims(certificate.theorems)  # only now, since the derivations limit the terms' size
    terms = "".join(
        f"\nDefinition {name} : term :={_body(text)}.\n" for name, text in claims.terms.items()
    )
    proofs = _Proofs(claims, translation.version)
    goals = [(goal, certificate.facts.get(goal_key(goal), ())) for goal in claims.required.values()]
    arithmetic = goals_file(goals)
    evidence = {
        "Derivations": _DERIVATIONS.format(definitions="\n".join(translation.definitions)),
        "Goals": arithmetic.text,
        "Proofs": _PROOFS.format(terms=terms, proofs=proofs.text(derivations)),
    }
    theorems = "".join(_theorem(at, claim, claims) for at, claim in enumerate(claims.each))
    library = sources_for([name for text in evidence.values() for name in imports_of(text)])
    sources = {
        "Theorems.v": _THEOREMS.format(origin=_origin(certificate), terms=terms, theorems=theorems),
        **{f"evidence/{name}.v": text for name, text in evidence.items()},
        **{f"library/{name}.v": text for name, text in library.items()},
    }
    files = {
        **sources,
        "README.md": (_TEMPLATES / "README.md").read_text(encoding="utf-8"),
        "Makefile": (_TEMPLATES / "Makefile").read_text(encoding="utf-8") + _dependencies(sources),
    }
    unproved = {judgment_of(goal): words for goal, words in arithmetic.unproved.items()}
    return Export(claims, files, unproved)


def _origin(certificate: Certificate) -> str:
    """What the certificate says of itself. Only `pqr replay --source` checks it."""
    lines = [f"The certificate says that its source has the SHA-256 {certificate.source_hash}."]
    if certificate.python:
        flags = " ".join(settings_from(certificate.python).flags)
        lines.append(f"It is of Python, with {flags}.")
    return "\n".join(map(comment, lines))


def _body(term: str) -> str:
    return f"\n  {bare(term)}"


def _theorem(at: int, claim: Claim, claims: Claims) -> str:
    about = f"{claim.theorem.name}, under {claim.theorem.scope.metric.name}"
    heading = comment(f"The definition {about}")
    if places := claims.places(claim):
        heading += "\n" + comment(f"ASSUMES what `!::` says at {', '.join(places)}")
    text = f"\n{heading}\n{_stated(claim.name, claim.statement, f'exact Proved.bound_{at}')}"
    if claim.inverses:
        heading = comment("If its arguments have inverses, so has each circuit that it inverts.")
        text += f"\n{heading}\n{_stated(*claim.inverses, f'exact Proved.inverses_{at}')}"
    return text


def _stated(name: str, statement: str, tactic: str) -> str:
    return f"Theorem {name} :\n  {statement}.\nProof. {tactic}. Qed.\n"


class _Proofs:
    def __init__(self, claims: Claims, version: str) -> None:
        self.claims, self.version = claims, version
        self.proved = {judgment: at for at, judgment in enumerate(claims.required)}
        self.assumed = {judgment: at for at, judgment in enumerate(claims.assumptions)}

    def text(self, derivations: list[Derivation]) -> str:
        indices = SharedIndices("assumed_")
        assumptions = [
            f"Definition assumption_{at} := {goal_text(each.goal, indices)}."
            for at, each in enumerate(self.claims.assumptions.values())
        ]
        proofs = "".join(self._proof(*each) for each in enumerate(derivations))
        return "\n".join([*indices.definitions(), *assumptions, proofs])

    def _proof(self, at: int, derivation: Derivation) -> str:
        claim = self.claims.each[at]
        theorem, assumed = claim.theorem, [self.assumed[each] for each in claim.assumed]
        metric, name = metric_text(theorem.scope.metric), string(theorem.scope.metric.name)
        library = [
            f"exist _ cited_{k} (may_be_cited {self._correct(k)})" for k in derivation.library
        ]
        given = "".join(f" (assumed_{k} : is_true assumption_{k})" for k in assumed)
        read = [f"(read_assumption assumption_{k} hypothesis_{k})" for k in assumed]
        introduced = "".join(f"intros hypothesis_{k}. " for k in assumed)
        correct = applied(f"correct_{at}", *read)
        text = f"""
Definition cited_{at} := Cited {name} {claim.term} {type_text(theorem.derivation.type)}.
Definition limit_{at} := {index_text(theorem.bound)}.
Lemma correct_{at}{given} : is_correct {metric} cited_{at} limit_{at}.
Proof.
  refine (by_computation {self.version} {metric} {derivation.name} limit_{at} cited_{at}
    {list_of(library)}
    {list_of(map(self._with_proof, claim.goals))} _).
  vm_cast_no_check (eq_refl (Ok cited_{at})).
Qed.
"""
        reading = f"read_statement {metric} cited_{at} limit_{at} (is_within_bound {correct})"
        text += _stated(f"bound_{at}", claim.statement, f"{introduced}exact_no_check ({reading})")
        if claim.inverses:
            reading = f"read_inverses_exist cited_{at} (has_inverses {correct} eq_refl)"
            text += _stated(f"inverses_{at}", claim.inverses[1], f"exact_no_check ({reading})")
        return text

    def _correct(self, at: int) -> str:
        assumed = [f"assumed_{self.assumed[each]}" for each in self.claims.each[at].assumed]
        return applied(f"correct_{at}", *assumed)

    def _with_proof(self, goal: Judgment) -> str:
        if goal in self.assumed:
            return f"exist _ assumption_{self.assumed[goal]} assumed_{self.assumed[goal]}"
        return f"exist _ goal_{self.proved[goal]} goal_{self.proved[goal]}_true"


def _dependencies(sources: dict[str, str]) -> str:
    """Each file is named, so that no other file in the folder is ever checked or removed."""
    rules = [
        f"{path}o: {' '.join(f'library/{name}.vo' for name in imports)}\n"
        for path, text in sources.items()
        if (imports := imports_of(text))
    ]
    listed = " \\\n  ".join(sources)
    return f"\nSOURCES = {listed}\n\nifeq ($(LIBRARY),library)\n{''.join(rules)}endif\n"
