"""Stopping a check, and the server's processes from start to end."""

import os
import shlex
import signal
import sys
import time
from pathlib import Path

import pytest
from editor import PATIENCE, Editor

needs_proc = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

ASKS_A_SOLVER = "f :: forall n. List[n] Qubit -o[2*n] List[n] Qubit\nf n qs = qs\n"


def wait_for(is_so):
    deadline = time.monotonic() + PATIENCE
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def descendants(pid):
    files = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(word) for file in files for word in file.read_text().split()]
    return [each for child in children for each in (child, *descendants(child))]


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


class Stuck:
    """A solver that says where it runs, and then takes an hour."""

    def __init__(self, folder):
        self.file = folder / "pids"
        command = shlex.join(
            ["sh", "-c", f"echo $$ >> {shlex.quote(str(self.file))}; exec sleep 3600"]
        )
        self.flags = "--solver", f"stuck={command}", "--timeout", "3600"

    @property
    def pids(self):
        return [*map(int, self.file.read_text().split())] if self.file.exists() else []

    def wait_for_the_long_try(self):
        wait_for(lambda: len(self.pids) >= 2 and is_running(self.pids[-1]))


@needs_proc
@pytest.mark.long
def test_requests_are_answered_during_a_query_and_an_edit_stops_it(tmp_path):
    stuck = Stuck(tmp_path)
    with Editor(*stuck.flags) as editor:
        uri = editor.open("untitled:a", ASKS_A_SOLVER)
        stuck.wait_for_the_long_try()
        shown = editor.at("hover", uri, "= q|s")["contents"]["value"]
        assert "qs :: List[n] Qubit" in shown and "once the check is done" in shown
        assert editor.hints(uri) == [] and len(editor.symbols(uri)) == 1
        assert uri not in editor.published
        editor.until(lambda: any(each["method"] == "$/progress" for each in editor.heard))

        editor.rewrite(uri, "f = oops")
        assert [each["code"] for each in editor.diagnostics(uri)] == ["unknown-name"]
        wait_for(lambda: not any(map(is_running, stuck.pids)))

        processes = descendants(editor.process.pid)
        editor.request("shutdown")
        editor.notify("exit")
        assert editor.process.wait(PATIENCE) == 0
        assert processes and not any(map(is_running, processes))


@needs_proc
@pytest.mark.long
@pytest.mark.parametrize("how, status", [(None, 1), (signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_no_solver_outlives_the_server(tmp_path, how, status):
    stuck = Stuck(tmp_path)
    with Editor(*stuck.flags) as editor:
        editor.open("untitled:a", ASKS_A_SOLVER)
        stuck.wait_for_the_long_try()
        processes = descendants(editor.process.pid)
        assert stuck.pids[-1] in processes
        editor.process.send_signal(how) if how else editor.process.stdin.close()
        assert editor.process.wait(PATIENCE) == status
        wait_for(lambda: not any(map(is_running, processes)))


@needs_proc
@pytest.mark.long
def test_solvers_are_kept_a_long_derivation_is_stopped_and_a_killed_checker_is_replaced():
    with Editor("--jobs", "1", capabilities={}) as editor:
        uri = editor.open("untitled:a", ASKS_A_SOLVER)
        assert editor.diagnostics(uri) == []
        checker, solver = descendants(editor.process.pid)
        for factor in range(3, 6):
            editor.rewrite(uri, ASKS_A_SOLVER.replace("2*n", f"{factor}*n"))
            assert editor.diagnostics(uri) == []

        editor.rewrite(uri, "f = \\q :: Qubit. " + "let q = hadamard q in " * 20_000 + "q")
        slow = editor.versions[uri]
        time.sleep(1)
        editor.rewrite(uri, "f = force qinit0")
        assert editor.diagnostics(uri) == []
        assert slow not in [each["params"].get("version") for each in editor.heard]
        assert descendants(editor.process.pid) == [checker, solver]

        os.kill(checker, signal.SIGKILL)
        wait_for(lambda: not is_running(checker) and not is_running(solver))
        (action,) = editor.at("codeAction", uri, "|f =")
        assert action["edit"]["changes"][uri][0]["newText"] == "f :: ![width: 1] Qubit\n"
        shown = editor.at("hover", uri, "|f =")["contents"]
        assert shown == {"kind": "plaintext", "value": "f :: Qubit\n\nA whole call:\n- width: 1"}
        assert [each["name"] for each in editor.symbols(uri)] == ["f"]


@pytest.mark.long
def test_a_timeout_is_remembered_until_the_file_is_saved(tmp_path):
    stuck = Stuck(tmp_path)
    with Editor(*stuck.flags, "--timeout", "0.1") as editor:
        uri = editor.open("untitled:a", ASKS_A_SOLVER + "g = f\n")
        (found,) = editor.diagnostics(uri)
        assert (found["code"], found["severity"]) == ("undecided", 2)
        assert editor.hints(uri) == []
        asked = len(stuck.pids)
        editor.splice(uri, 0, 0, "\n")
        assert len(editor.diagnostics(uri)) == 1 and len(stuck.pids) == asked
        editor.notify("textDocument/didSave", textDocument={"uri": uri})
        wait_for(lambda: len(stuck.pids) > asked)


@pytest.mark.long
def test_options_are_those_of_check():
    with Editor("--metric", "tcount", "--allow-assumptions") as editor:
        text = "f = tgate @0\ng = tgate @0 !:: Qubit -o[0] Qubit\n"
        uri = editor.open("untitled:a", text)
        assert [each["severity"] for each in editor.diagnostics(uri)] == [2]
        assert [each["label"] for each in editor.hints(uri)] == [" [tcount: 1]"]
        assert "tcount: `0` (assuming " in editor.at("hover", uri, "|g =")["contents"]["value"]


def test_it_does_not_start_with_a_bad_option_or_without_its_extra(pqr, monkeypatch):
    status, out, err = pqr("lsp", "--solver", "oracle")
    assert (status, out) == (2, "") and "there is no solver `oracle`" in err
    monkeypatch.setitem(sys.modules, "pygls", None)
    status, out, err = pqr("lsp")
    assert (status, out) == (2, "") and "install pqr with its `lsp` extra" in err


@pytest.mark.long
def test_hints_are_withdrawn_as_soon_as_an_import_changes(tmp_path):
    (library := tmp_path / "lib.pq").write_text("f = force qinit0\n")
    with Editor(*Stuck(tmp_path).flags) as editor:
        uri = editor.open((tmp_path / "main.pq").as_uri(), "import lib\ng = f\n")
        assert len(editor.settled_hints(uri)) == 1
        editor.heard.clear()
        library.write_text(ASKS_A_SOLVER)
        editor.until(lambda: any("refresh" in each["method"] for each in editor.heard))
        assert editor.hints(uri) == []
