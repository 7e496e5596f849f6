"""The tests of `pytest --pqr`: one for each file that `pqr replay` would judge on the same paths."""

import os
from collections.abc import Iterator
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path
from typing import Any

import pytest

from pqr_certificates.pool import Pool

from ..language.folders import (
    NO_CERTIFICATE,
    Pairing,
    counts,
    files_in,
    pairing_of,
    pairings_of,
)
from ..replaying.pairings import replay_pairing
from ..report.text import diagnostic_text, notes_text, verdict_text
from ..runtime.options import DEFAULT_TIMEOUT, Options, within_limits

_REMARK = "pqr"  # the name of a test's properties that hold notes and warnings


class Replays:
    def __init__(self, config: pytest.Config) -> None:
        self.config, self.remarks = config, list[str]()
        option = config.getoption
        self.options = Options(
            option("pqr_metric"),
            option("pqr_solver"),
            option("pqr_quorum"),
            DEFAULT_TIMEOUT if option("pqr_timeout") is None else option("pqr_timeout"),
            allow_assumptions=option("pqr_allow_assumptions"),
        )

    @cached_property
    def pool(self) -> Pool:
        pool = Pool()
        self.config.add_cleanup(pool.__exit__)
        return pool

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> "_File | None":
        """Only those that are named. Folders are walked by replay's rules, and not by pytest's."""
        if parent.session.isinitpath(file_path) and counts(file_path) and file_path.suffix != ".py":
            return _File.from_parent(
                parent, path=file_path, pairing=pairing_of(file_path), replays=self
            )
        return None

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makemodule(
        self, module_path: Path, parent: pytest.Collector
    ) -> "_File | None":
        """pytest would import a Python file that is named, though it is no file of tests."""
        has_tests = any(map(module_path.match, self.config.getini("python_files")))
        if has_tests or not counts(module_path):
            return None
        return _File.from_parent(
            parent, path=module_path, pairing=pairing_of(module_path), replays=self
        )

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(
        self, session: pytest.Session, items: list[pytest.Item]
    ) -> None:
        paths = [self._absolute(argument.partition("::")[0]) for argument in self.config.args]
        with within_limits():
            pairings = pairings_of([p for p in paths if p.is_dir() or counts(p)], self._files_in)
        named = {item.pairing for item in items if isinstance(item, _Replay)}
        any_certificate = any(not pairing.problem for pairing in pairings)
        for pairing in pairings:
            if pairing not in named and not (
                any_certificate and self._has_only_tests(pairing, items)
            ):
                path = pairing.certificate if pairing.certificate.exists() else pairing.program
                file = _File.from_parent(
                    session, path=path or pairing.certificate, pairing=pairing, replays=self
                )
                items.extend(file.collect())

    def _has_only_tests(self, pairing: Pairing, items: list[pytest.Item]) -> bool:
        """As `tests` has, in `pytest --pqr tests proofs`."""
        folder = pairing.certificate
        if not pairing.problem.endswith(NO_CERTIFICATE):
            return False
        has_tests = any(item.path.is_relative_to(folder) for item in items)
        return has_tests and not any(map(counts, self._files_in(folder)))

    def _absolute(self, path: str) -> Path:
        return Path(os.path.abspath(self.config.invocation_params.dir / path))

    def _files_in(self, folder: Path) -> Iterator[Path]:
        ignored = list(map(self._absolute, self.config.getoption("ignore") or ()))
        patterns = list(map(self._absolute, self.config.getoption("ignore_glob") or ()))
        for path in files_in(folder):
            matches = any(
                fnmatch(str(p), str(each)) for each in patterns for p in (path, *path.parents)
            )
            if not matches and not any(map(path.is_relative_to, ignored)):
                yield path

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.when == "call":
            self.remarks += [str(text) for name, text in report.user_properties if name == _REMARK]

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.remarks:
            terminalreporter.section("pqr notes")
            terminalreporter.line("\n".join(self.remarks))


class _File(pytest.File):
    def __init__(self, *, pairing: Pairing, replays: Replays, **others: Any) -> None:
        super().__init__(**others)
        self.pairing, self.replays = pairing, replays

    def collect(self) -> Iterator[pytest.Item]:
        yield _Replay.from_parent(self, name="replay", pairing=self.pairing, replays=self.replays)


class _Replay(pytest.Item):
    def __init__(self, *, pairing: Pairing, replays: Replays, **others: Any) -> None:
        super().__init__(**others)
        self.pairing, self.replays = pairing, replays

    def runtest(self) -> None:
        outcome = replay_pairing(self.pairing, self.replays.options, self.replays.pool)
        remarks = [*map(diagnostic_text, outcome.diagnostics), *notes_text(outcome.notes)]
        text = "\n".join([verdict_text(outcome), *remarks])
        if not outcome.proved:
            pytest.fail(text, pytrace=False)
        if remarks:
            self.user_properties.append((_REMARK, text))

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, f"replay of {self.path.name}"
