"""The options of `%%pqr` and `%pqr`."""

import argparse
import shlex
from keyword import iskeyword
from typing import NoReturn

from pqr_certificates.status import UsageError

from ..cli.arguments import add_proving, add_settings


class HelpShown(Exception):
    """Where a command would exit."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see `{self.prog} --help`")

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        raise HelpShown

    def read(self, line: str) -> argparse.Namespace:
        try:
            words = shlex.split(line, comments=True)
        except ValueError as problem:
            self.error(f"cannot read the options: {str(problem).lower()}")
        arguments = self.parse_intermixed_args(words)
        if arguments.json:
            self.error("a notebook has no --json: `-o NAME` keeps the result as an object")
        if (name := arguments.output) is not None and (not name.isidentifier() or iskeyword(name)):
            self.error(f"-o takes the name of a Python variable, not `{name}`")
        return arguments


def _parser(name: str, description: str) -> Parser:
    parser = Parser(name, "%(prog)s [OPTION ...]", description, allow_abbrev=False)
    parser.add_argument("-o", "--output", metavar="NAME", help="a variable for the result")
    add_settings(parser)
    add_proving(parser)
    return parser


def cell_parser() -> Parser:
    parser = _parser("%%pqr", "Check the cell, and show its bounds.")
    parser.add_argument("--python", action="store_true", help="the cell has Qiskit functions")
    parser.add_argument("--run", action="store_true", help="run that Python too")
    return parser


def line_parser() -> Parser:
    parser = _parser("%pqr", "Explain where a definition's cost comes from, or forget every cell.")
    parser.usage = "%(prog)s explain NAME [INDEX=SIZE ...] [OPTION ...] | %(prog)s reset"
    parser.add_argument("command", choices=["explain", "reset"])
    parser.add_argument("words", nargs="*", default=[], help=argparse.SUPPRESS)
    return parser
