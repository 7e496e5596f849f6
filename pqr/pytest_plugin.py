"""With `pytest --pqr`, each certificate is a test. Without it, nothing more is imported."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from pqr_certificates.pool import Pool  # noqa: F401 (for the annotation below)

_POOL: "pytest.StashKey[Pool]" = pytest.StashKey()


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("pqr").addoption
    add("--pqr", action="store_true", help="replay .cert files as tests")
    add("--pqr-metric", action="append", default=[], metavar="M", help="as pqr replay --metric")
    add("--pqr-solver", action="append", default=[], metavar="NAME", help="as pqr replay --solver")
    add("--pqr-quorum", type=int, metavar="K", help="as pqr replay --quorum")
    add("--pqr-timeout", type=float, metavar="SECONDS", help="as pqr replay --timeout")
    add("--pqr-allow-assumptions", action="store_true", help="accept what rests on a `!::`")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if not parent.config.getoption("pqr"):
        return None
    from .folders import is_certificate, is_imported, is_program, pairing_of

    if is_program(file_path):
        if pairing_of(file_path).certificate.exists() and not parent.session.isinitpath(file_path):
            return None
        if is_imported(file_path):
            return None
    elif not is_certificate(file_path):
        return None
    return _File.from_parent(parent, path=file_path)


class _File(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        yield _Replay.from_parent(self, name="replay")


class _Replay(pytest.Item):
    def runtest(self) -> None:
        from pqr_certificates.pool import Pool

        from .folders import pairing_of, replay_pairing
        from .options import DEFAULT_TIMEOUT, Options
        from .report.text import diagnostic_text, verdict_text

        config, option = self.config, self.config.getoption
        if _POOL not in config.stash:
            config.stash[_POOL] = Pool()
            config.add_cleanup(config.stash[_POOL].__exit__)
        options = Options(
            option("pqr_metric"),
            option("pqr_solver"),
            option("pqr_quorum"),
            DEFAULT_TIMEOUT if option("pqr_timeout") is None else option("pqr_timeout"),
            allow_assumptions=option("pqr_allow_assumptions"),
        )
        report = replay_pairing(pairing_of(self.path), options, config.stash[_POOL])
        if not report.proved:
            lines = [verdict_text(report), *map(diagnostic_text, report.diagnostics)]
            pytest.fail("\n".join(lines), pytrace=False)

    def reportinfo(self) -> tuple[Path, None, str]:
        return self.path, None, f"replay of {self.path.name}"
