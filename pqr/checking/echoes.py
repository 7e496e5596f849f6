"""Errors that only follow from another, and would be read before it."""

from ..language.diagnostics import Diagnostic
from ..language.errors import Mismatch


def without_echoes(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """What a call gives is beside the point while one of its arguments is wrong."""
    mismatches = [each for each in diagnostics if isinstance(each, Mismatch)]
    arguments = [each.span for each in mismatches if each.subject == "this argument" and each.span]
    echoes = {
        id(each)
        for each in mismatches
        if each.subject.startswith(("what this call hands back", "the result of"))
        and any(each.span and span != each.span and span.is_within(each.span) for span in arguments)
    }
    return [each for each in diagnostics if id(each) not in echoes]
