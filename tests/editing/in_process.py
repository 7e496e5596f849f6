"""The checker with no server before it, where a test must look inside or ask a great deal."""

from contextlib import contextmanager
from itertools import count

from pqr.editing.checker import Checker
from pqr.editing.memory import Memory
from pqr.editing.snapshots import Snapshot
from pqr.runtime.options import Options

_serials = count()


@contextmanager
def checker():
    memory = Memory(jobs=1)
    with memory.pool:
        yield Checker(Options(), memory)


def snapshot(text, path=None, buffers=None):
    return Snapshot("test", next(_serials), str(path or "t.pq"), path, text, buffers or {})
