"""The process in which a user's file runs. Its arguments are a socket, the file and a time limit."""

import importlib
import importlib.util
import signal
import sys
from importlib.machinery import SourceFileLoader
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType

from .messages import Failure, Reply, Request, Trouble


def _imported(path: Path) -> ModuleType:
    """As `import` would, so that a main block does not run and relative imports work."""
    root, names = path.parent, [] if path.stem == "__init__" else [path.stem]
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root, names = root.parent, [root.name, *names]
    sys.path.insert(0, str(root))
    if root != path.parent:
        sys.path.append(str(path.parent))
        module = importlib.import_module(".".join(names))
        if Path(module.__file__ or "").resolve() != path:
            raise ImportError(f"another package is named `{names[0]}` too")
        return module
    name = f"{path.stem}_" if path.stem in sys.modules else path.stem
    loader = SourceFileLoader(name, str(path))
    module = sys.modules[name] = ModuleType(name)
    module.__file__, module.__spec__ = str(path), importlib.util.spec_from_loader(name, loader)
    loader.exec_module(module)
    return module


def serve(parent: "Connection[Reply, Request]", path: Path, seconds: int) -> None:
    """It answers once Qiskit is loaded, once the file is, and then each request."""
    try:
        from .calling import answer, failure_of
        from .ownership import tracking
    except ImportError as error:
        parent.send(Failure(Trouble.NO_IMPORT, f"needs a Qiskit that works: {error}"))
        return
    parent.send([])
    sys.argv = [str(path)]
    with tracking(str(path)):
        signal.alarm(seconds)  # so that a hang does not outlive a parent that is killed
        try:
            names = vars(_imported(path))
        except BaseException as error:
            parent.send(failure_of(error, str(path)))
            return
        parent.send([])
        while True:
            signal.alarm(0)
            request = parent.recv()
            signal.alarm(seconds)
            try:
                reply = answer(names, str(path), request)
            except Exception as error:
                failure = failure_of(error, str(path))
                reply = Failure(Trouble.NO_ANSWER, f"could not be measured, which {failure.what}")
            parent.send(reply)


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])), Path(sys.argv[2]), int(sys.argv[3]))
