"""Replay in a project: folders, pytest, pre-commit and the example workflow."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import BIN, PROOFS, ROOT

SMALL = "f :: Qubit -o[1] Qubit\nf q = tgate q\n"


@pytest.fixture
def project(tmp_path):
    (tmp_path / "proofs" / "más").mkdir(parents=True)
    for name, place in (("qft", "proofs"), ("overview", "proofs/más")):
        for suffix in (".pq", ".cert"):
            shutil.copy(PROOFS / f"{name}{suffix}", tmp_path / place)
    return tmp_path


def edit(path):
    path.write_text(path.read_text() + "extra = ()\n")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_goes_on_after_a_failure(pqr, write, project, jobs):
    write("proofs/broken.cert", "{}")
    write("proofs/new one.PQ", SMALL)
    write("proofs/.hidden/old.cert", "{}")
    edit(project / "proofs" / "qft.pq")
    status, out, err = pqr("replay", "proofs", "--jobs", jobs)
    assert [line.partition(" (")[0] for line in out.splitlines()] == [
        "proofs/broken.cert: rejected",
        "proofs/new one.PQ: not proved",
        "proofs/qft.cert: rejected",
        "proofs/más/overview.cert: proved",
        "4 files: 1 proved, 2 rejected, 1 not proved",
    ]
    assert status == 1
    assert "renew the certificate with: pqr certify proofs/qft.pq\n" in err
    assert "this program has no certificate" in err


def test_the_command_that_renews_a_certificate_works(pqr, write):
    pqr("certify", write("a b.pq", SMALL), "--metric", "tcount", "--metric", "depth")
    edit(Path("a b.pq"))
    command = re.search("with: pqr (.*)", pqr("replay", ".").err)[1]
    assert command == "certify 'a b.pq' --metric tcount --metric depth"
    assert pqr(*shlex.split(command)).status == pqr("replay", ".").status == 0


def test_line_ends_and_a_byte_order_mark_change_nothing(pqr, project):
    for path in project.rglob("*.*"):
        path.write_bytes(path.read_text().replace("\n", "\r\n").encode("utf-8-sig"))
    result = json.loads(pqr("replay", "proofs", "--json").out)
    assert [file["verdict"] for file in result["files"]] == ["proved", "proved"]


def test_a_folder_with_no_certificate_is_an_error(pqr, write, project):
    write("empty/a.pq", SMALL)
    status, out, err = pqr("replay", "empty", "proofs")
    assert (status, "empty: error: there is no certificate in this folder" in err) == (2, True)
    assert out.endswith("3 files: 2 proved, 1 could not be checked\n")


def test_a_certificate_named_alone_says_that_it_was_not_compared(pqr, project):
    edit(project / "proofs" / "qft.pq")
    status, out, _ = pqr("replay", "proofs/qft.cert")
    assert (status, "not compared with proofs/qft.pq" in out) == (0, True)
    assert pqr("replay", "proofs/qft.pq").status == 1
    assert "--source goes with one certificate" in pqr("replay", "proofs", "--source", "a.pq").err


def test_each_of_several_certificates_is_compared_with_the_program_beside_it(pqr, project):
    named = ["proofs/qft.cert", "proofs/más/overview.cert"]
    edit(project / "proofs" / "qft.pq")
    status, _, err = pqr("replay", *named)
    assert (status, "the certificate is stale" in err) == (1, True)
    (project / "proofs" / "qft.pq").unlink()
    status, out, _ = pqr("replay", *named)
    assert (status, out.count("not compared with any source")) == (0, 1)


USED = "g :: Qubit -o[tcount: 1] Qubit\ng q = tgate q\n"


@pytest.mark.parametrize(
    ("unused", "is_excused"),
    [
        ("h = \\q :: Qubit. q", True),
        ("h :: Qubit -o[tcount: 0] Qubit\nh q = q", False),
        ("h = (", False),
        ("h = \\q :: Qubit. (q, q)", False),
        ("h = forall n. \\qs :: List[n] Qubit. ()", False),
        ("h = nothing", False),
        ("h = [range @1, range @5]", False),
        ("h = forall n. \\qs :: List[n] Qubit. qs !:: List[n+1] Qubit", False),
        ("h = forall n. \\x :: List[k<n] List[k] Bit. x :: List[k<n] List[k+1] Bit", False),
    ],
)
def test_an_importer_excuses_only_a_file_that_checks(pqr, write, unused, is_excused):
    write("lib.pq", USED + unused)
    assert pqr("certify", write("main.pq", "import lib\nf = g")).status == 0
    status, _, err = pqr("replay", ".")
    expected = (0, False) if is_excused else (3, True)
    assert (status, "lib.pq: not proved: this program has no certificate" in err) == expected


def test_an_importer_excuses_a_file_only_in_a_run_that_replays_it(pqr, write, project):
    write("proofs/lib.pq", USED)
    pqr("certify", write("main.pq", "import proofs.lib\nf = g"))
    assert pqr("replay", "proofs").status == 3
    assert pqr("replay", "proofs", "main.pq").status == pqr("replay", ".").status == 0
    assert pqr("replay", ".", "proofs/lib.pq").status == 3


def run(command, folder, **environment):
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    return subprocess.run(
        command, cwd=folder, env=kept | environment, shell=True, capture_output=True, text=True
    )


def test_the_plugin_is_off_unless_asked_for_and_reports_as_junit(project):
    assert "no tests ran" in run(f"{BIN}/pytest proofs", project).stdout
    edit(project / "proofs" / "qft.pq")
    (project / "proofs" / "new.pq").write_text(SMALL)
    assert (
        "2 failed, 1 passed" in run(f"{BIN}/pytest --pqr proofs --junitxml=r.xml", project).stdout
    )
    report = (project / "r.xml").read_text()
    assert "the certificate is stale" in report
    assert "this program has no certificate" in report


def test_the_plugin_finds_and_says_what_replay_does(pqr, write, project):
    write("proofs/build/lib.pq", USED)
    write("proofs/node_modules/a.pq", "import lib\n" + SMALL)
    write("proofs/.hidden/old.cert", "{}")
    write("tests/test_nothing.py", "def test_it(): pass")
    pqr("certify", write("proofs/t.pq", "f = toffoli"), "--metric", "tcount")
    assert "5 files: 3 proved, 2 not proved" in pqr("replay", "proofs").out
    out = run(f"{BIN}/pytest --pqr tests proofs -n 2", project).stdout
    assert "2 failed, 4 passed" in out and "proofs/build/lib.pq::replay" in out
    assert "note: the T count of `f` leaves out" in out
    chosen = "--ignore proofs/build --ignore-glob '*_modules' -k 'not qft'"
    assert "2 passed, 1 deselected" in run(f"{BIN}/pytest --pqr proofs {chosen}", project).stdout
    assert "1 passed" in run(f"{BIN}/pytest --pqr proofs/qft.cert::replay", project).stdout
    assert "no certificate in this folder" in run(f"{BIN}/pytest --pqr tests", project).stdout


COMMIT = "git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm t"


@pytest.fixture
def repository(tmp_path_factory):
    """The working tree, committed, for what installs from git."""
    copy = tmp_path_factory.mktemp("repository")
    for name in ("kernel", "certificates", "pqr"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".pre-commit-hooks.yaml"):
        shutil.copy(ROOT / name, copy)
    run(COMMIT, copy).check_returncode()
    return copy


@pytest.mark.long
def test_the_pre_commit_hook(project, repository, tmp_path_factory):
    revision = run("git rev-parse HEAD", repository).stdout.strip()
    hooks = {"repos": [{"repo": str(repository), "rev": revision, "hooks": [{"id": "pqr-replay"}]}]}
    (project / ".pre-commit-config.yaml").write_text(json.dumps(hooks))
    run(COMMIT, project).check_returncode()
    home = {"PRE_COMMIT_HOME": str(tmp_path_factory.mktemp("hooks")), "PIP_NO_COMPILE": "0"}
    fresh = run(f"{BIN}/pre-commit run --all-files", project, **home)
    assert (fresh.returncode, "Passed" in fresh.stdout) == (0, True), fresh.stdout
    (project / "proofs" / "draft.pq").write_text(SMALL)
    assert run(f"{BIN}/pre-commit run", project, **home).returncode == 0  # it is not tracked
    (project / "proofs" / "draft.pq").unlink()
    deleted = run(f"git rm -q --cached proofs/qft.cert && {BIN}/pre-commit run", project, **home)
    assert (deleted.returncode, "this program has no certificate" in deleted.stdout) == (1, True)
    edit(project / "proofs" / "qft.pq")
    stale = run(f"git add . && {BIN}/pre-commit run", project, **home)
    assert (stale.returncode, "the certificate is stale" in stale.stdout) == (1, True)


@pytest.mark.long
def test_the_example_workflow_from_an_installed_package(project, repository):
    workflow = (ROOT / "docs" / "examples" / "github-actions.yml").read_text()
    commands = re.findall(r"- run: (.*)", workflow)
    commands += ["pqr certify proofs/qft.pq -o qft.cert", "pqr show qft.cert -o qft.html"]
    subprocess.run([sys.executable, "-m", "venv", project / "environment"], check=True)
    path = f"{project / 'environment' / 'bin'}:{os.defpath}"
    for command in commands:
        done = run(command, project, PATH=path, PQR=f"git+file://{repository}", PIP_NO_COMPILE="0")
        assert done.returncode == 0, done.stdout + done.stderr
    assert 'failures="0" skipped="0" tests="2"' in (project / "proofs.xml").read_text()
    assert (project / "qft.cert").read_text() == (PROOFS / "qft.cert").read_text()
