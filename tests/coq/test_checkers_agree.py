"""Coq's checker and the kernel accept the same derivations, with the same terms, types and goals."""

import re
from collections import Counter
from random import Random

import pytest
from mutations import mutated, single_theorems
from samples import CONFORMANCE, FROZEN
from two_checkers import (
    ACCEPTED,
    case_of,
    coq_answers,
    kernel_refusal,
    question_without_the_kernel,
)

from pqr_kernel.errors import LimitError
from support import PROOFS

# These break a rule of the text, and spell no derivation at all.
UNREADABLE = """
    empty-unknown-metric header-later-version num-negative op-unknown range-unknown text-blank-line text-later-id
    version1-split weighted-named-like-a-built-in weighted-named-like-a-count
    weighted-named-like-a-list weighted-one-weight-short weighted-out-of-order
    weighted-with-no-gate wire-unknown""".split()  # noqa: SIM905
# These break a rule of the text, or of a fact. Their derivations are sound, and Coq accepts them.
WITH_SOUND_DERIVATIONS = """
    attained-of-a-sum bases-that-vary bounds-out-of-scope choice-twice choice-unknown-relation
    declared-in-lower-case exponents-of-one growth-from-zero header-depth-as-a-bare-effect
    header-python-with-no-list lower-under-two-binders product-out-of-scope
    termwise-with-no-sum text-cut-short text-minus-zero text-repeated-key text-unknown-key
    theorem-missing theorem-twice upper-of-a-maximum version1-choice-for-no-goal
    version1-count-of-a-later-gate version1-goal-of-a-repeated-part version1-goal-that-is-a-repeat
    version1-later-gate version1-later-metric version1-power version1-quotient-by-a-variable
    weighted-name-twice""".split()  # noqa: SIM905

# How the reader refuses a mutation that breaks a rule of the text.
OF_THE_TEXT = re.compile(
    "is not a valid|is not the id of|is one of|is not a metric|a metric with weights|a metric names"
    "|one weight for each|has one meaning|one theorem for each metric|starts in upper case"
    "|a goal that exists|chosen once|a divisor is a literal"
    "|a logarithm has the base 2"  # of two literals, Coq's checker sees only the result
)
KIND_OF_PREMISE = {"the premise is a value", "the premise is a computation"}


def texts_in(folder):
    return {path.stem: path.read_text() for path in sorted((CONFORMANCE / folder).glob("*.cert"))}


def disagreements(coqc, cases):
    answers = coq_answers(coqc, [case.question for case in cases.values()])
    pairs = zip(cases.items(), answers, strict=True)
    return {name: (case.answer, answer) for (name, case), answer in pairs if answer != case.answer}


@pytest.mark.coq
def test_on_what_the_kernel_accepts(coqc):
    paths = [*CONFORMANCE.glob("valid/*"), *CONFORMANCE.glob("false/*"), *FROZEN.glob("*.cert")]
    cases = {path: case_of(path.read_text()) for path in paths}
    assert {case.answer for case in cases.values()} == {ACCEPTED}
    assert disagreements(coqc, cases) == {}


@pytest.mark.coq
def test_on_the_invalid_derivations(coqc):
    others = {*UNREADABLE, *WITH_SOUND_DERIVATIONS}
    cases = {name: case_of(t) for name, t in texts_in("invalid").items() if name not in others}
    assert ACCEPTED not in {case.answer for case in cases.values()}
    assert disagreements(coqc, cases) == {}


@pytest.mark.coq
def test_the_other_invalid_certificates_have_sound_derivations(coqc):
    texts = texts_in("invalid")
    questions = [question_without_the_kernel(texts[name]) for name in WITH_SOUND_DERIVATIONS]
    answers = dict(zip(WITH_SOUND_DERIVATIONS, coq_answers(coqc, questions), strict=True))
    assert answers == dict.fromkeys(WITH_SOUND_DERIVATIONS, ACCEPTED)


@pytest.mark.parametrize("name", UNREADABLE)
def test_an_unreadable_certificate_breaks_a_rule_of_the_text(name):
    _, reason = kernel_refusal((CONFORMANCE / "invalid" / f"{name}.cert").read_text())
    assert OF_THE_TEXT.search(reason) or re.search("last line|unknown (kind|format)", reason)


def mutations(texts, seed, count):
    random, cases = Random(seed), {}
    while len(cases) < count:
        original = random.choice(texts)
        text = mutated(original, random)
        try:
            refusal = kernel_refusal(text)
        except LimitError:
            continue
        is_a_later_gate = refusal and "not a gate" in refusal[1] and '"version": 1' in text
        is_of_the_text = refusal and (OF_THE_TEXT.search(refusal[1]) or is_a_later_gate)
        if text.replace(" ", "") != original.replace(" ", "") and not is_of_the_text:
            cases[text] = case_of(text)
    return cases


def real_theorems():
    paths = [FROZEN / "version2.cert", FROZEN / "statements.cert", PROOFS / "ghz_tree.cert"]
    return [text for path in paths for text in single_theorems(path, longest=200)]


@pytest.mark.coq
@pytest.mark.parametrize(
    ("originals", "count"),
    [(lambda: [*texts_in("valid").values()], 1000), (real_theorems, 200)],
    ids=["conformance", "real"],
)
def test_on_mutations(coqc, originals, count):
    cases = mutations(originals(), 1, count)
    answers = Counter(case.answer for case in cases.values())
    assert count // 10 < answers[ACCEPTED] < count // 2 and len(answers) > 15
    # A step may break two conditions, and the checkers ask at different times what a premise is.
    for answers in disagreements(coqc, cases).values():
        assert ACCEPTED not in answers and KIND_OF_PREMISE.intersection(answers), answers
