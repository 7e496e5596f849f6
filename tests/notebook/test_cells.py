"""`%%pqr`, in an IPython shell in this process."""

import re
import sys
from doctest import ELLIPSIS, OutputChecker
from functools import partial
from typing import NamedTuple

import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from pqr.notebook import magics
from pqr.runtime.options import session
from support import ROOT


class Shown(NamedTuple):
    text: str
    html: str
    error: str
    succeeded: bool


@pytest.fixture(scope="module")
def ipython(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("ipython"))
    config = Config({"HistoryManager": {"hist_file": ":memory:"}})
    main = sys.modules["__main__"]
    shell = InteractiveShell.instance(config=config, ipython_dir=folder)
    shell.run_line_magic("load_ext", "pqr")
    yield shell
    InteractiveShell.clear_instance()
    sys.modules["__main__"] = main  # IPython puts its namespace there


@pytest.fixture
def shell(ipython, panel, tmp_path, monkeypatch):
    """A new notebook in an empty folder, on solvers that are already running."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(magics, "session", partial(session, running=panel.pool))
    ipython.reset()
    ipython.run_line_magic("pqr", "reset")
    return ipython


@pytest.fixture
def run(shell):
    def cell(text, identity=None):
        with capture_output() as captured:
            result = shell.run_cell(text, store_history=True, cell_id=identity)
        assert "Traceback" not in captured.stdout + captured.stderr
        data = captured.outputs[0].data if captured.outputs else {}
        plain = data.get("text/plain", "") + captured.stdout
        return Shown(plain, data.get("text/html", ""), captured.stderr, result.success)

    return cell


def gates(shown):
    """The gate count of a cell's one definition, if the cell is proved."""
    assert ": proved (" in shown.text, shown
    (count,) = re.findall(r"gatecount: (.*)", shown.text)
    return count


COUNT = "%%pqr --metric gatecount\n"
ONE, TWO = "\\q :: Qubit. hadamard q", "\\q :: Qubit. hadamard (hadamard q)"
TWICE = "g :: Qubit -o[gatecount: 2] Qubit\ng q = f (f q)"


def test_a_cell_shows_its_bounds_as_text_and_as_a_table_and_keeps_the_report(run, shell):
    shown = run(
        "%%pqr --metric gatecount --metric width -o report\n"
        "layer :: forall n. List[n] Qubit -o List[n] Qubit\n"
        "layer n qs = for i < n { hadamard &qs[i]; tgate &qs[i] }; qs"
    )
    assert "  gatecount: 2*n\n  width: n\nIn[1]: proved (2 theorems" in shown.text
    cells = re.findall(r"<td[^>]*>(.*?)</td>", shown.html)
    assert cells == ["layer", "gatecount", "2*n", "proved", "layer", "width", "n", "proved"]
    assert shell.user_ns["report"].bound("layer", "gatecount").at(n=7) == 14


def test_an_error_is_placed_by_the_lines_of_the_cell(run, shell):
    shown = run("%%pqr -o report\nf :: Qubit -o[gatecount: 0] Qubit\nf q = hadamard q")
    assert shown.text.count("In[1]:2:") == 1 and shown.text.endswith("In[1]: rejected")
    assert " 2 | f :: Qubit -o[gatecount: 0] Qubit" in shown.html
    assert not shell.user_ns["report"]
    # IPython hides the value of a cell that ends so.
    assert "In[2]:2:8: error: expected an expression" in run("%%pqr\nf = ();").text


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("--metrc depth", "unrecognized arguments: --metrc depth"),
        ("--metric dept", "there is no metric `dept`"),
        ("--solver nope", "there is no solver `nope`"),
        ("--timeout 0", "the timeout must be above 0"),
        ("--metric 'depth", "no closing quotation"),
        ("-o a.b", "-o takes the name of a Python variable"),
        ("--json", "a notebook has no --json"),
        ("--set n=1", "are for a cell with --python"),
    ],
)
def test_a_bad_option_is_one_line(run, line, reason):
    shown = run(f"%%pqr {line}\nf = ()")
    assert reason in shown.error and not shown.succeeded and not shown.text


def test_help_lists_the_options(run):
    shown = run("%%pqr --help\nf = ()")
    assert "--python" in shown.text and "--metric M" in shown.text and shown.succeeded
    assert shown.text.startswith("usage: %%pqr [OPTION ...]")


def test_a_name_means_its_latest_definition_in_every_cell(run):
    run(f"%%pqr\nf = {ONE}\nother = {ONE}")
    run("%%pqr\ng = \\q :: Qubit. f (f q)")
    assert gates(run(f"{COUNT}h = \\q :: Qubit. g q")) == "2"
    assert gates(run(f"{COUNT}f = \\q :: Qubit. other (other (other q))")) == "3"
    assert gates(run(f"{COUNT}h = \\q :: Qubit. g q")) == "6"
    run(f"%%pqr\nnewer = {TWO}")
    run("%%pqr\nother = \\q :: Qubit. newer q")
    assert gates(run(f"{COUNT}h = \\q :: Qubit. g q")) == "12"


@pytest.mark.parametrize(
    ("rerun", "reason"),
    [
        (f"%%pqr\nf = {TWO}", "In[2]:2:"),  # the bound of `g` no longer holds
        ("%%pqr\nf = \\q :: Qubit. hadamard (q", "In[3]:2:"),
        (f"%%pqr\nf :: Qubit -o[gatecount: 0] Qubit\nf = {ONE}", "In[3]:2:"),
        (f"%%pqr --no-such-option\nf = {TWO}", "In[2]:2:"),
        ("%%pqr\nf :: Qubit -o Qubit", "`f` has a signature but no definition"),
    ],
)
def test_what_rests_on_a_changed_cell_is_proved_again(run, rerun, reason):
    run(f"%%pqr\nf = {ONE}")
    assert "In[2]: proved" in run(f"%%pqr\n{TWICE}").text
    run(rerun)
    shown = run("%%pqr\nh = \\q :: Qubit. g q")
    assert reason in shown.text and shown.text.endswith("In[4]: rejected")
    assert "gatecount: 2\n" not in shown.text.partition("error")[0]


def test_an_error_troubles_only_the_cells_that_use_it(run):
    run(f"%%pqr\nf = {ONE}\nbroken = (\nfalse :: Qubit -o[0] Qubit\nfalse q = q\nimport missing")
    assert gates(run(f"{COUNT}g = \\q :: Qubit. f q")) == "1"


def test_a_cell_that_the_front_end_names_takes_all_its_old_definitions_with_it(run):
    run(f"%%pqr\nimport std.lists\nf = {ONE}", identity="first")
    run(f"%%pqr\nkept = {ONE}", identity="second")
    run(f"%%pqr\nrenamed = {ONE}", identity="first")
    shown = run("%%pqr\na = f\nb = kept\nc = renamed\nd = reverse")
    assert re.findall(r"`(\w+)` is not defined", shown.text) == ["f", "reverse"]


def test_reset_forgets_every_cell(run):
    run(f"%%pqr\nf = {ONE}")
    run("%pqr reset")
    assert "`f` is not defined" in run(f"%%pqr\n{TWICE}").text


@pytest.mark.parametrize("name", ["f", "tgate"])
def test_two_cells_cannot_use_each_other(run, name):
    run(f"%%pqr\ng = \\q :: Qubit. {name} q")
    shown = run(f"%%pqr\n{name} = \\q :: Qubit. g q")
    assert f"`g` uses `{name}` of In[2], which needs `g` first" in shown.text
    assert shown.text.endswith("rejected")


def test_a_variable_that_is_named_like_a_later_definition_makes_no_circle(run):
    run("%%pqr\ng = \\a :: Qubit. hadamard a")
    run("%%pqr\na = \\q :: Qubit. g (g q)")
    assert gates(run(f"{COUNT}h = \\q :: Qubit. a (g q)")) == "3"


def test_gates_metrics_imports_and_generic_definitions_carry_over(run):
    run("%%pqr\nimport std.lists\ngate Oracle :: Qubit\nmetric cost = 5*Oracle + T")
    run("%%pqr\nsame :: a -o a\nsame x = x")
    use = (
        "%%pqr --metric cost\nf :: forall n. List[n] Qubit -o List[n] Qubit\n"
        "f n qs = same (map Oracle qs)"
    )
    assert "  cost: 5*n\n" in run(use).text
    run("%%pqr\nmetric cost = 7*Oracle")
    assert "  cost: 7*n\n" in run(use).text


def test_a_cell_may_only_import(run):
    assert "it only imports" in run("%%pqr\nimport std.registers").text
    assert gates(run(f"{COUNT}f = qdiscardAll (qinitAll @3)")) == "0"
    assert "cannot import `std.nothing`" in run("%%pqr\nimport std.nothing").text


def test_python_without_its_flag_is_told_so(run):
    assert "starts with `%%pqr --python`" in run(f"%%pqr{LAYERS}").text


def test_an_import_is_read_from_the_working_directory_each_time(run, write, tmp_path):
    write("lib/gates.pq", f"f = {ONE}")
    assert gates(run(f"{COUNT}import lib.gates\ng = \\q :: Qubit. f q")) == "1"
    write("lib/gates.pq", f"f = {TWO}")
    assert gates(run(f"{COUNT}h = \\q :: Qubit. g (f q)")) == "4"
    write("lib/gates.pq", f"f = {TWO}\n)")
    assert "lib/gates.pq:2:1: error" in run(f"{COUNT}h = \\q :: Qubit. g q").text
    assert gates(run(f"{COUNT}unrelated = {ONE}")) == "1"
    (tmp_path / "lib/gates.pq").unlink()
    shown = run(f"{COUNT}unrelated = {ONE}")
    assert (
        gates(shown) == "1" and "In[1]:2:1: warning: `lib.gates` cannot be imported" in shown.text
    )


def test_an_assumption_of_another_cell_is_not_lost(run):
    run(f"%%pqr --allow-assumptions\nf = ({ONE}) !:: Qubit -o[gatecount: 0] Qubit")
    shown = run(f"{COUNT}g = \\q :: Qubit. f q")
    assert "(assuming In[1]:2:" in shown.text and shown.text.endswith("In[2]: not proved")


def test_an_interrupt_leaves_no_old_result(run, shell, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    run(f"%%pqr -o report\nf = {ONE}")
    with monkeypatch.context() as patch:
        patch.setattr(magics, "check_program", interrupted)
        shown = run(f"%%pqr -o report\nf = {TWO}")
    assert "interrupted" in shown.error and not shown.succeeded
    assert "report" not in shell.user_ns
    assert gates(run(f"{COUNT}g = \\q :: Qubit. f q")) == "2"


PYTHON = "%%pqr --python --metric gatecount"
LAYERS = """
def layers(n, reps=2):
    qc = QuantumCircuit(n)
    for _ in range(reps):
        for i in range(n):
            qc.ry(angles[i] * np.pi / scale, i)
    return qc
"""


def test_a_python_cell_has_the_imports_of_the_notebook_and_is_run_only_if_asked(run, shell):
    run("import numpy as np\nfrom qiskit import QuantumCircuit\nangles = np.ones(9); scale = 2")
    shown = run(f"{PYTHON} --set reps=3{LAYERS}")
    assert gates(shown) == "3*n" and ">layers(n), with reps=3<" in shown.html
    assert "layers" not in shell.user_ns
    assert gates(run(f"{PYTHON} --run{LAYERS}")) == "2*n"
    assert shell.user_ns["layers"](4).size() == 8


def test_an_error_in_python_is_placed_by_the_lines_of_the_cell(run):
    run("from qiskit import QuantumCircuit as Circuit")
    shown = run(f"{PYTHON}\ndef f(n):\n    qc = Circuit(n)\n    qc.h(n)\n    return qc")
    assert "In[2].py:4:5: error: `f` raises" in shown.text
    assert "In[3].py:2:7: error: this is not valid" in run(f"{PYTHON} --run\ndef f(:").text


@pytest.mark.parametrize(
    ("other_cell", "body"),
    [
        ("count = 3", "for i in range(count): qc.h(0)"),
        ("range = lambda n: [0] * 2 * n", "for i in range(n): qc.h(0)"),
        ("def more(qc): qc.h(0)", "more(qc)"),
        ("def block(): return QuantumCircuit(1)", "qc.append(block(), [0])"),
        ("def more(): shared.h(0)", "global shared; shared = qc; more()"),
    ],
)
def test_no_bound_rests_on_the_python_of_another_cell(run, other_cell, body):
    run(f"from qiskit import QuantumCircuit\n{other_cell}")
    shown = run(f"{PYTHON}\ndef f(n):\n    qc = QuantumCircuit(1)\n    {body}\n    return qc")
    assert "`f` cannot be translated" in shown.text and shown.text.endswith("not proved")
    assert shown.text.startswith("In[2].py:4:")


def test_explain_gives_the_shares_of_the_latest_definition(run, shell):
    run(f"%%pqr\nf = {ONE}")
    run("%%pqr\nother = ()\ng :: forall n. Qubit -o Qubit\ng n q = for i < n {\n  f &q\n}; q")
    run(f"%%pqr\nf = {TWO}")
    shown = run("%pqr explain g --metric gatecount n=5 -o why")
    shares = shell.user_ns["why"].shares["gatecount"]
    assert [(str(each.span), each.formula, each.value) for each in shares] == [
        ("In[2]:4:9", "2*n", 10),
        ("In[2]:5:3", "2*n", 10),
    ]
    assert "2*n" in shown.text and "f &amp;q" in shown.html
    assert "no cell defines `othr`; did you mean `other`?" in run("%pqr explain othr").error
    assert "write `%pqr explain NAME" in run("%pqr explain").error
    assert "no index `m`" in run("%pqr explain g m=1").error


def test_explain_takes_a_python_function_as_its_cell_was_last_run(run):
    run("from qiskit import QuantumCircuit")
    run(f"{PYTHON}{LAYERS}")
    assert "3*n" in run("%pqr explain layers --metric gatecount --set reps=3").text
    run(f"{PYTHON}{LAYERS})")
    assert run("%pqr explain layers").text.startswith("In[4].py:8:1: error: this is not valid")


def test_the_cells_of_the_docs(run):
    page = (ROOT / "docs/notebooks.md").read_text()
    examples = re.findall(r"(?ms)^```ipython\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", page)
    assert len(examples) >= 5
    for cell, expected in examples:
        shown = run(cell)
        assert shown.succeeded, shown
        found = shown.text.rstrip() + "\n"
        assert not expected or OutputChecker().check_output(expected, found, ELLIPSIS), found


@pytest.mark.parametrize("first", ["f = lift \\q :: Qubit. hadamard q\ng = force f", "g = tgate"])
def test_a_cell_may_not_use_a_name_and_then_replace_it(run, first):
    name = "f" if first.startswith("f") else "tgate"
    shown = run(f"%%pqr\n{first}\n{name} = \\q :: Qubit. q").text
    assert f"`g` uses `{name}`, which this cell defines again" in shown and "rejected" in shown


def test_a_function_that_a_plain_cell_has_replaced_is_not_explained(run):
    text = "def a(n):\n    return QuantumCircuit(n)"
    run("from qiskit import QuantumCircuit")
    run(f"%%pqr --python --run\n{text}")
    assert "qubits <= n" in run("%pqr explain a").text
    run(text.replace("Circuit(n)", "Circuit(2*n)"))
    shown = run("%pqr explain a")
    assert (shown.text, "`a` has been defined again since In[" in shown.error) == ("", True)
