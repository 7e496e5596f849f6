"""Every example in the docs is run, and their tables are compared with the code.

A `pq` block is saved under the name in its first line, and a `jsonl` block as that program's
certificate. In a `console` block, `...` stands for any text.
"""

import doctest
import io
import re
import shlex
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from pqr.cli.main import main
from pqr_certificates.schema import FORMS
from pqr_kernel.gates import GATES
from support import PROOFS, ROOT
from test_layout import code_lines

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(pq|jsonl|console|pycon)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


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
        if kind == "pq":
            (program := Path(text.split()[1])).write_text(text)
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links(page):
    for target, heading in re.findall(r"\]\((?!https)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            assert f"# {heading.replace('-', ' ')}\n" in path.read_text().lower(), heading


def test_the_specification_has_every_form_and_gate():
    text = (ROOT / "docs/format.md").read_text()
    for table, forms in FORMS.items():
        for name, form in forms.items():
            fields = ", ".join(f"`{field}`: {kind}" for field, kind in form.fields)
            assert f"| `{table}` | `{name}` | {fields} |".replace("  ", " ") in text
    assert all(f"`{gate}`" in text for gate in GATES)


def test_the_page_on_trust_counts_every_trusted_file():
    text = (ROOT / "docs/trust.md").read_text()
    for folder in ("kernel/pqr_kernel", "certificates/pqr_certificates", "pqr/syntax"):
        counts = {p.stem: code_lines(p) for p in sorted(ROOT.glob(f"{folder}/[!_]*.py"))}
        files = ", ".join(f"{name} {lines}" for name, lines in counts.items())
        assert f"| `{folder}` | {sum(counts.values()):,} | {files} |" in text
