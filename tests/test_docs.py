"""Every example in the docs is run, and their tables are compared with the code.

A `pq` or `python` block is saved under the name in its first line, and a `jsonl` block as that program's
certificate. In a `console` block, `...` stands for any text.
"""

import doctest
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from pqr.cli.main import main
from pqr_certificates.schema import FORMS
from pqr_kernel.gates import GATES
from support import PROOFS, ROOT
from test_layout import code_lines

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(pq|python|jsonl|console|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def output_of(command):
    program, *words = shlex.split(command)
    assert program == "pqr"
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(output):
        main(words)
    return output.getvalue().rstrip() + "\n"


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda p: p.name
)
def test_the_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(PROOFS, "proofs")
    names = {}
    for kind, text in BLOCK.findall(page.read_text()):
        if kind in ("pq", "python"):
            program = Path(text.split()[1])
            program.parent.mkdir(exist_ok=True)
            program.write_text(text)
        elif kind == "jsonl":
            program.with_suffix(".cert").write_text(text)
        elif kind == "pycon":
            examples = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(examples, clear_globs=False).failed
            names = examples.globs
        else:
            for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                command, _, expected = example.partition("\n")
                output = output_of(command)
                assert doctest.OutputChecker().check_output(expected, output, doctest.ELLIPSIS), (
                    output
                )


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text().lower(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links(page):
    for target, heading in re.findall(r"\]\((?!https)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            assert heading in anchors_of(path), heading


def test_the_specification_has_every_form_and_gate():
    text = (ROOT / "docs/format.md").read_text()
    for table, forms in FORMS.items():
        for name, form in forms.items():
            fields = ", ".join(f"`{field}`: {kind}" for field, kind in form.fields)
            assert f"| `{table}` | `{name}` | {fields} |".replace("  ", " ") in text
    assert all(f"`{gate}`" in text for gate in GATES)


LOADED = """
import sys
from pqr.cli.main import main
assert main(["replay", "--jobs", "1", "proofs/ghz.pq", "proofs/qft.pq"]) == 0
assert main(["replay", "proofs/clifford_t.cert", "--json"]) == 0
assert main(["replay", "--jobs", "1", "tests/frozen/python.py"]) == 0
import pqr_certificates.embedded, pqr_certificates.external  # in the solvers' processes
print(*[each.__file__ for name, each in sys.modules.items() if name.startswith("pqr")], sep="\\n", file=sys.stderr)
"""


def test_the_page_on_trust_counts_every_file_that_a_successful_replay_loads():
    done = subprocess.run(
        [sys.executable, "-c", LOADED], cwd=ROOT, capture_output=True, text=True, check=True
    )
    paths = sorted(
        Path(line).resolve().relative_to(ROOT.resolve()) for line in done.stderr.splitlines()
    )
    counts = {path: code_lines(ROOT / path) for path in paths if code_lines(ROOT / path)}
    rows = []
    for folder in dict.fromkeys(path.parent for path in counts):
        own = {path.stem: lines for path, lines in counts.items() if path.parent == folder}
        files = ", ".join(
            f"{name} {lines}".replace("__init__", "`__init__`") for name, lines in own.items()
        )
        rows.append(f"| `{folder}` | {sum(own.values()):,} | {files} |\n")
    rows.append(f"| In all | {sum(counts.values()):,} | |\n")
    page, heading = ROOT / "docs/trust.md", "| Folder | Lines of code | By file |\n|---|---|---|\n"
    before, _, after = page.read_text().partition(heading)
    table, _, rest = after.partition("\n\n")
    if os.environ.get("RENEW_GOLDEN"):
        page.write_text(f"{before}{heading}{''.join(rows)}\n{rest}")
    else:
        assert table + "\n" == "".join(rows)
    assert not [path for path in paths if path.parts[1] in ("algebra", "derive", "circuits")]
