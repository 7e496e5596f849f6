"""With `pytest --pqr`, each certificate is a test. Without it, nothing more is imported."""

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("pqr").addoption
    add("--pqr", action="store_true", help="replay .cert files as tests")
    add("--pqr-metric", action="append", default=[], metavar="M", help="as pqr replay --metric")
    add("--pqr-solver", action="append", default=[], metavar="NAME", help="as pqr replay --solver")
    add("--pqr-quorum", type=int, metavar="K", help="as pqr replay --quorum")
    add("--pqr-timeout", type=float, metavar="SECONDS", help="as pqr replay --timeout")
    add("--pqr-allow-assumptions", action="store_true", help="accept what rests on a `!::`")


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("pqr"):
        from .replays import Replays

        config.pluginmanager.register(Replays(config))
