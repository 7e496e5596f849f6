"""The grammar of every command. It imports nothing heavy, so that `--help` is quick."""

import argparse
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from .. import __version__
from ..cli.arguments import Parser, add_metrics, add_proving, add_settings, add_solving, replay
from .slips import AdvisingParser, as_meant, for_an_unknown_command

_EXIT_CODES = """exit codes:
  0  proved
  1  rejected: syntax, types, a false bound, an invalid certificate
  2  could not start: usage, an unreadable file, input past a stated limit
  3  not proved: undecided, or resting on an assumption
  4  contradiction: solvers disagree, or a circuit exceeds its proved bound"""


def _definition(parser: Parser, sizes: str) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("name", metavar="NAME", help="a definition")
    parser.add_argument("sizes", nargs="*", default=[], metavar="INDEX=SIZE", help=sizes)
    add_settings(parser)
    add_proving(parser)


def _check(parser: Parser) -> None:
    """prove the signatures, and print every definition's bounds"""
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    add_settings(parser)
    add_proving(parser)


def _certify(parser: Parser) -> None:
    """prove on every solver, and write a certificate"""
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="default: FILE's .cert")
    add_settings(parser)
    add_proving(parser)


def _translate(parser: Parser) -> None:
    """print the .pq program that a Python file stands for"""
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help="default: standard output")
    add_settings(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def _validate(parser: Parser) -> None:
    """RUN a Python file's functions, and compare Qiskit's circuits with their translations"""
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("name", nargs="?", metavar="NAME", help="a function (default: all)")
    add_settings(parser)
    add_proving(parser)


def _smt(parser: Parser) -> None:
    """write one SMT-LIB file for each obligation of a certificate"""
    parser.add_argument("certificate", type=Path, metavar="CERT")
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", required=True)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def _coq(parser: Parser) -> None:
    """write a folder in which Coq proves a certificate's theorems, with no solver"""
    parser.add_argument("certificate", type=Path, metavar="CERT", help="as `pqr certify` writes it")
    where = "the folder to write, which `make -C DIR` then checks"
    parser.add_argument("-o", "--output", type=Path, metavar="DIR", required=True, help=where)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def _run(parser: Parser) -> None:
    """build a circuit, and measure it beside its proved bound"""
    _definition(parser, "such as n=3")
    parser.add_argument("--qasm", type=Path, metavar="OUT", help="write the circuit as OpenQASM 3")
    parser.add_argument(
        "--no-reuse", action="store_true", help="in OpenQASM, give each wire a place of its own"
    )
    parser.add_argument(
        "--limit", type=int, metavar="N", help="the most gates, wires and list cells"
    )


def _explain(parser: Parser) -> None:
    """print the source with each call's and each loop's share of the cost"""
    _definition(parser, "such as n=3, to have numbers beside the formulas")
    where = "also write a .html page, with the circuit and the derivation"
    parser.add_argument("-o", "--output", type=Path, metavar="OUT", help=where)


def _show(parser: Parser) -> None:
    """print the derivations of a program or a certificate, or the core program"""
    add = parser.add_argument
    add("file", type=Path, metavar="FILE_OR_CERT")
    add("name", nargs="?", metavar="NAME", help="a definition (default: all)")
    add(
        "--format",
        choices=["tree", "html", "latex", "dot"],
        help="default: by OUT's suffix, or tree",
    )
    add("-o", "--output", type=Path, metavar="OUT", help="default: standard output")
    add("--core", action="store_true", help="print the core program, which every theorem is about")
    add("--depth", type=int, metavar="N", help="how many levels to show (default for a tree: 12)")
    add_settings(parser)
    add_proving(parser)


def _fit(parser: Parser) -> None:
    """find the largest size whose proved bounds are within a budget"""
    _definition(parser, "a size for each index but the one to find, such as m=4")
    parser.add_argument(
        "--budget",
        action="append",
        required=True,
        metavar="METRIC=N",
        help="such as width=1000; repeatable",
    )


def _plot(parser: Parser) -> None:
    """draw the proved bounds beside measured circuits"""
    _definition(parser, "a range for one index, such as n=1..20, and a size for each other")
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="OUT", help="a .png or .svg file (default: NAME.png)")
    add("--limit", type=int, metavar="N", help="measure no circuit that is larger")


def _lsp(parser: Parser) -> None:
    """serve an editor over the Language Server Protocol, on standard input and output"""
    add = parser.add_argument
    add_proving(parser, with_json=False)
    add("--stdio", action="store_true", help="changes nothing; some editors pass it")
    add("--clientProcessId", help=argparse.SUPPRESS)  # and this


def _campaign(parser: Parser, cases: str, folder: str) -> None:
    add = parser.add_argument
    add("--count", type=int, metavar="N", help=f"how many {cases} to generate")
    add("--seconds", type=float, metavar="S", help="stop after this long")
    add("--seed", type=int, default=0, metavar="S", help="default: 0")
    add(
        "-o",
        "--output",
        type=Path,
        default=Path(folder),
        metavar="DIR",
        help=f"for what is found (default: {folder})",
    )
    add_solving(parser)


def _fuzz(parser: Parser) -> None:
    """test the checker against the evaluator, on generated programs"""
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="test this file's `main` instead"
    )
    add_metrics(parser)
    _campaign(parser, "programs", "pqr-findings")


def _diff_solvers(parser: Parser) -> None:
    """test solvers against each other, and against known answers"""
    parser.add_argument("paths", nargs="*", type=Path, metavar="CERT_OR_DIR_OR_SMT2")
    _campaign(parser, "queries", "pqr-findings")


_COMMANDS = (
    _check,
    _certify,
    replay,
    _smt,
    _coq,
    _explain,
    _run,
    _show,
    _fit,
    _plot,
    _translate,
    _validate,
    _lsp,
    _fuzz,
    _diff_solvers,
)
_MODULES = {
    "check": "commands.proofs",
    "certify": "commands.proofs",
    "smt": "commands.scripts",
    "coq": "commands.exporting",
    "replay": "cli.replays",
    "explain": "commands.explaining",
    "run": "commands.circuits",
    "show": "commands.showing",
    "fit": "commands.budgets",
    "plot": "commands.budgets",
    "translate": "commands.translating",
    "validate": "commands.validating",
    "lsp": "commands.serving",
    "fuzz": "commands.fuzzing",
    "diff_solvers": "commands.solvers",
}


def parse(words: Sequence[str]) -> argparse.Namespace:
    words = as_meant(words)
    parser = AdvisingParser(
        prog="pqr",
        description="Prove how many wires, gates and layers a family of quantum circuits needs.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pqr {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for describe in _COMMANDS:
        name, summary = describe.__name__.lstrip("_").replace("_", "-"), describe.__doc__
        describe(commands.add_parser(name, help=summary, description=summary, allow_abbrev=False))
    if words and words[0] in commands.choices:  # so that options may stand between the files
        named = argparse.Namespace(command=words[0])
        return commands.choices[words[0]].parse_intermixed_args(words[1:], named)
    if words and not words[0].startswith("-"):
        parser.error(for_an_unknown_command(words, commands.choices))
    return parser.parse_args(words)


def command_of(arguments: argparse.Namespace) -> Any:
    """The function that carries the command out. Only its module is loaded."""
    name = arguments.command.replace("-", "_")
    return getattr(import_module(f"pqr.{_MODULES[name]}"), name)
