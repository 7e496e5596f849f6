"""The options that commands share, and the grammar of `replay`. It imports nothing heavy, so that `--help` is quick."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .terminal import Terminal

Parser = argparse.ArgumentParser
_OPTIONS = ("metrics", "solvers", "quorum", "timeout", "jobs", "allow_assumptions", "set", "vary")


def add_solving(parser: Parser, with_json: bool = True) -> None:
    add = parser.add_argument
    solvers = "cvc5, z3, yices, or a program that reads SMT-LIB on its standard input; repeatable"
    add("--solver", dest="solvers", action="append", metavar="NAME[=COMMAND]", help=solvers)
    add("--timeout", type=float, metavar="SECONDS", help="for each query")
    add("--jobs", type=int, metavar="N", help="processes at work at once (default: one a core)")
    if with_json:
        add("--json", action="store_true", help="print the result as JSON")
    parser.set_defaults(solvers=[], json=False)


def add_metrics(parser: Parser) -> None:
    known = (
        "width, qubits, bits, gatecount, tcount, depth, tdepth, none, gates:NAME,..., "
        "depth:NAME,..., a metric of the program or of std.metrics, or depth:METRIC"
    )
    add = parser.add_argument
    add("--metric", dest="metrics", action="append", metavar="M", help=f"{known}; repeatable")
    parser.set_defaults(metrics=[])


def add_settings(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--set",
        action="append",
        metavar="NAME=VALUE",
        help="a value for a parameter of Python functions; repeatable",
    )
    add("--vary", action="append", metavar="NAME", help="make such a parameter a size; repeatable")


def add_proving(parser: Parser, with_json: bool = True) -> None:
    add = parser.add_argument
    add_metrics(parser)
    add("--quorum", type=int, metavar="K", help="how many solvers must prove each obligation")
    add("--allow-assumptions", action="store_true", help="accept what rests on a `!::`")
    add_solving(parser, with_json)


def replay(parser: Parser) -> None:
    """check certificates from scratch"""
    parser.add_argument("paths", nargs="+", type=Path, metavar="CERT_OR_DIR")
    about = "the program that the certificate must be about"
    parser.add_argument("--source", type=Path, metavar="FILE", help=about)
    add_proving(parser)


def parse_replay(words: Sequence[str]) -> argparse.Namespace:
    parser = Parser(prog="pqr replay", description=replay.__doc__, allow_abbrev=False)
    replay(parser)
    return parser.parse_intermixed_args(words)  # so that options may stand between the files


def options_of(arguments: argparse.Namespace, terminal: Terminal | None = None) -> dict[str, Any]:
    given = {name: getattr(arguments, name, None) for name in _OPTIONS}
    given = {name: value for name, value in given.items() if value is not None}
    return given | {"progress": terminal.progress} if terminal else given
