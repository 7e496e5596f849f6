"""`lsp`."""

from argparse import Namespace
from importlib.util import find_spec

from ..cli.arguments import options_of
from ..cli.terminal import Terminal
from ..runtime.extras import missing_extra
from ..runtime.options import Options, validate


def lsp(arguments: Namespace, terminal: Terminal) -> int:
    options = Options(**options_of(arguments))
    validate(options)
    if find_spec("pygls") is None:
        raise missing_extra("this needs pygls", "lsp")
    from ..editing.link import Link

    with Link(options) as link:  # the checker loads while the protocol's library does
        from ..editing.server import serve

        return serve(link)
