"""`lsp`."""

from argparse import Namespace
from importlib.util import find_spec

from pqr_certificates.status import UsageError

from ..cli.arguments import options_of
from ..cli.terminal import Terminal
from ..runtime.options import Options, validate


def lsp(arguments: Namespace, terminal: Terminal) -> int:
    options = Options(**options_of(arguments))
    validate(options)
    if find_spec("pygls") is None:
        how = "pip install 'PATH/TO/CHECKOUT[lsp]'"
        raise UsageError(f"this needs pygls: install pqr with its `lsp` extra, as in {how}")
    from ..editing.link import Link

    with Link(options) as link:  # the checker loads while the protocol's library does
        from ..editing.server import serve

        return serve(link)
