"""Sees which files a user's Python code opens, imports or loads, through the interpreter's audit events."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from slewcheck.identity import ABSENT, Identity, content_hash
from slewcheck.isolation.ownership import is_own


class Opened:
    def __init__(self) -> None:
        self._read: dict[Path, str] = {}
        self._written: set[Path] = set()

    def identity(self) -> Identity:
        """A file that was looked for in vain counts too. One that was read and is gone was a temporary one."""
        return Identity({file: own for file, own in self._read.items() if own == ABSENT or file.exists()})

    @contextmanager
    def watching(self) -> Iterator[None]:
        _install()
        _watchers.append(self)
        try:
            yield
        finally:
            _watchers.remove(self)

    def _add(self, file: Path, reads: bool) -> None:
        if not reads:
            self._written.add(file)
        elif file not in self._read and file not in self._written and (file.is_file() or not file.exists()):
            self._read[file] = ABSENT  # hashing it opens it too
            self._read[file] = content_hash(file)


_watchers: list[Opened] = []


@cache
def _install() -> None:
    sys.addaudithook(_audit)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if not _watchers:
        return
    if event == "open":
        name, _, flags = arguments
        reads = not flags & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL)
    elif event == "import":  # only a compiled extension module comes with its file
        name, reads = arguments[1], True
    elif event == "ctypes.dlopen" and os.sep in str(arguments[0]):
        name, reads = arguments[0], True
    else:
        return
    if isinstance(name, str | bytes | os.PathLike):
        file = os.path.abspath(os.fsdecode(name))  # noqa: PTH100  (it drops any ..)
        if "\0" not in file and "__pycache__" not in file and not file.endswith(">") and is_own(file):
            _watchers[-1]._add(Path(file), reads)
