"""What goes wrong around a run leaves no half-written file and no stray process."""

import errno
import os
import resource
import shlex
import signal
import subprocess
import time

import pytest

from pqr.runtime.options import Options, session
from pqr_certificates.answers import CVC5, Z3, Query
from pqr_certificates.external import _collect
from pqr_certificates.pool import Pool
from support import BIN, PQR, PROOFS, processes_with

EARLIER = "the earlier certificate\n"


@pytest.fixture
def project(tmp_path, write):
    write("qft.pq", (PROOFS / "qft.pq").read_text())
    write("qft.cert", EARLIER)
    yield tmp_path
    assert sorted(path.name for path in tmp_path.iterdir()) == ["qft.cert", "qft.pq"]
    assert (tmp_path / "qft.cert").read_text() == EARLIER


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_in_the_middle_of_certify(project, how):
    nap = f"{os.getpid()}{how}.5"  # tells this test's solver from any other
    words = [
        "certify",
        "qft.pq",
        "--solver",
        "z3",
        "--solver",
        f"slow=sleep {nap}",
        "--timeout",
        "600",
    ]
    with subprocess.Popen(
        [*PQR, *words], cwd=project, stderr=subprocess.PIPE, text=True
    ) as process:
        wait_until(lambda: any(line.startswith("sleep") for line in processes_with(nap)))
        process.send_signal(how)
        err = process.communicate()[1]
    assert (process.returncode, err) == (
        (-how, "") if how == signal.SIGKILL else (130, "pqr: interrupted\n")
    )
    wait_until(lambda: not processes_with(nap) and not processes_with(f", {process.pid}]"))


def test_a_disk_that_fills_up(project):
    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    done = subprocess.run(
        [*PQR, "certify", "qft.pq"],
        cwd=project,
        preexec_fn=small_disk,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "cannot write it: File too large" in done.stderr


def test_a_folder_that_is_read_only(pqr, project, monkeypatch):
    real = os.open

    def refusing(path, flags, *rest, **named):  # permissions alone would not stop root
        if flags & os.O_WRONLY and str(path).startswith(str(project)):
            raise OSError(errno.EROFS, os.strerror(errno.EROFS))
        return real(path, flags, *rest, **named)

    monkeypatch.setattr(os, "open", refusing)
    status, _, err = pqr("certify", "qft.pq")
    assert status == 2 and "cannot write it: Read-only file system" in err


def script(formula, logic="QF_LIA"):
    return f"(set-logic {logic})\n(declare-fun i0 () Int)\n(assert {formula})\n(check-sat)\n"


def ask(pool, solver, text, seconds=5, foreign=False):
    ((_, answer),) = pool.ask([Query(solver, text, seconds, foreign)])
    return answer


@pytest.mark.parametrize("solver", [Z3, CVC5], ids=lambda solver: solver.name)
def test_a_solver_in_a_worker(solver):
    cubes = "(declare-fun a () Int)(declare-fun b () Int)(assert (and (> a 0) (> b 0) (> i0 0)))"
    fermat = script("(= (+ (* a a a) (* b b b)) (* i0 i0 i0))", "QF_NIA").replace(
        "(assert", cubes + "(assert"
    )
    with Pool(1) as pool:
        assert ask(pool, solver, script(f"(= i0 {2**200 + 1})")).model == {"i0": 2**200 + 1}
        assert ask(pool, solver, fermat, 0.2).verdict in ("timeout", "unknown")
        assert ask(pool, solver, script("(< i0 true)")).verdict == "error"
        assert ask(pool, solver, script("(< i0 i0)")).verdict == "unsat"
        starved = "(set-option :rlimit 1)" + script("(> i0 0)")
        ask(pool, solver, starved, foreign=True)
        assert ask(pool, solver, script("(> (* 3 i0) 7)")).verdict == "sat"  # no state is left
        pool.workers[0].process.kill()
        pool.workers[0].process.wait()
        assert ask(pool, solver, script("(< i0 i0)")).verdict == "unsat"


def test_a_file_in_the_current_folder_does_not_stand_in_for_a_solver(write, tmp_path):
    for name in ("z3.py", "cvc5.py", "pysmt.py"):
        write(name, "raise SystemExit(9)")
    done = subprocess.run(
        [BIN / "pqr", "replay", PROOFS / "qft.cert"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0


@pytest.mark.parametrize(
    "output",
    [
        "echo '(error \"x\")'; echo unsat",
        "echo unsat; exit 1",
        "echo unsat; echo sat",
        "echo unsatisfied",
    ],
)
def test_only_a_clean_unsat_is_a_proof(output):
    with session(Options(solvers=["odd=" + shlex.join(["sh", "-c", output])]), True) as panel:
        panel.settle([text := script("(< i0 i0)")])
        assert panel.standing(text) == "undecided"


def test_an_answer_given_just_before_the_solver_ends_is_read():
    class EndsWhenAsked(subprocess.Popen):
        def poll(self):
            self.stdin.close()
            return self.wait()

    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with EndsWhenAsked(["sh", "-c", "cat; echo unsat"], **pipes) as process:
        assert _collect(process, time.monotonic() + 60) == ["unsat\n", ""]
