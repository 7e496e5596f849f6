"""Promises about the code itself."""

import ast
import sys
from collections import Counter
from itertools import zip_longest

from support import ROOT

KERNEL = sorted((ROOT / "kernel" / "pqr_kernel").glob("*.py"))


def nodes(paths):
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text()))]


def code_lines(path):
    """Neither blank, nor a comment, nor a docstring."""
    documentation = {
        number
        for node in nodes([path])
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        for number in range(node.lineno, node.end_lineno + 1)
    }
    lines = enumerate(path.read_text().splitlines(), 1)
    return sum(line.strip()[:1] not in ("", "#") and at not in documentation for at, line in lines)


def test_the_kernel_is_within_1700_lines():
    assert sum(map(code_lines, KERNEL)) <= 1700


def test_the_kernel_has_no_assert_and_needs_only_the_standard_library():
    found = nodes(KERNEL)
    imported = {a.name for node in found if isinstance(node, ast.Import) for a in node.names}
    imported |= {n.module for n in found if isinstance(n, ast.ImportFrom) and not n.level}
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names - {
        "os",
        "io",
        "sys",
    }
    assert not [node for node in found if isinstance(node, ast.Assert)]


def test_the_evaluator_takes_only_classes_and_modules_from_the_kernel():
    imports = [
        n for n in nodes((ROOT / "pqr" / "circuits").glob("*.py")) if isinstance(n, ast.ImportFrom)
    ]
    names = {
        a.name
        for node in imports
        if (node.module or "").startswith("pqr_kernel")
        for a in node.names
    }
    assert {name for name in names if not name[0].isupper()} == {"terms"}


def test_pqr_has_no_loose_module():
    assert {path.name for path in ROOT.glob("pqr/*.py")} == {"__init__.py", "__main__.py"}


def test_a_match_over_forms_ends_in_assert_never():
    """A match over a pair refuses what differs, `differential` matches SMT-LIB, and the writer picks out its tables."""
    others = {"writer.py": 1}
    found = Counter()
    for path in (
        path
        for folder in ("kernel", "certificates", "pqr")
        for path in (ROOT / folder).rglob("*.py")
    ):
        bodies = [node.body for node in nodes([path]) if isinstance(getattr(node, "body", 0), list)]
        for statement, following in (
            pair for body in bodies for pair in zip_longest(body, body[1:])
        ):
            if isinstance(statement, ast.Match) and path.parent.name != "differential":
                last = statement.cases[-1]
                ends = [ast.unparse(each) for each in (last.body[-1], following) if each]
                is_over_a_pair = isinstance(statement.cases[-2].pattern, ast.MatchSequence)
                if not is_over_a_pair and not any(end.startswith("assert_never(") for end in ends):
                    found[path.name] += 1
    assert found == others
