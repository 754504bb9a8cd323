"""Sees which files a user's Python code opens, imports, lists or loads, through the interpreter's audit events."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, reduce
from pathlib import Path
from types import FrameType
from typing import Any
from urllib.parse import unquote, urlsplit

import platformdirs

from slewcheck.identity import ABSENT, Identity, content_hash, listing_hash
from slewcheck.isolation.libraries import linked_to
from slewcheck.isolation.listings import LISTING_EVENTS, pattern_listed
from slewcheck.isolation.named_files import files_named_by
from slewcheck.isolation.ownership import is_own
from slewcheck.notes import Notes

_Stamp = tuple[int, ...]


class Opened:
    def __init__(self) -> None:
        self._read: dict[Path, str] = {}
        self._listed: dict[Path, str] = {}
        self._libraries: set[str] = set()
        self._written: set[Path] = set()
        self._made: set[Path] = set()  # written from nothing, so that reading them brings nothing in
        self._updated: dict[Path, _Stamp] = {}  # opened to read and write, which need not change them
        self._unclear: dict[Path, _Stamp] = {}  # used by compiled code: inputs, unless they change

    @property
    def counts(self) -> tuple[int, ...]:
        """They change when something new is seen."""
        return tuple(map(len, (self._read, self._listed, self._libraries, self._written, self._updated)))

    def identity(self) -> Identity:
        """A file that was looked for in vain counts too. One that was read and is gone was a temporary one."""
        for library in linked_to(self._libraries):
            self._reads(library)
        outputs = _changed(self._unclear)
        files = {f: own for f, own in self._read.items() if (own == ABSENT or f.exists()) and f not in outputs}
        return Identity(files | {one: own for one, own in self._listed.items() if listing_hash(one) == own})

    def notes(self, name: str, *others: Identity) -> Notes:
        """The identity under this name, and the files that are left for a later run to find."""
        left = {file for file in self._written | _changed(self._updated) if file.exists() and not _is_a_cache(file)}
        return Notes(identities={name: reduce(Identity.joined, others, self.identity())}, written=left)

    def forget_writes(self) -> None:
        self._written.clear()

    @contextmanager
    def watching(self) -> Iterator[None]:
        _install()
        _watchers.append(self)
        try:
            yield
        finally:
            _watchers.remove(self)

    def _opens(self, file: Path, flags: int) -> None:
        if flags & (os.O_TRUNC | os.O_EXCL) or (flags & os.O_CREAT and not file.exists()):
            self._makes(file)
        elif flags & (os.O_WRONLY | os.O_APPEND):
            self._written.add(file)
        else:
            if flags & os.O_RDWR:
                self._updated.setdefault(file, _stamp(file))
            if file in self._made and file not in self._read:  # a memo: its maker flies on what a later run finds
                self._written.discard(file)
            self._reads(file)

    def _makes(self, file: Path) -> None:
        for files in (self._written, self._made, made_in_this_run):
            files.add(file)

    def _reads(self, file: Path) -> None:
        is_known = file in self._read or file in self._made or file in made_in_this_run
        if not is_known and (file.is_file() or not file.exists()):
            self._read[file] = content_hash(file)

    def _may_read(self, file: Path) -> None:
        if file not in self._read:
            self._unclear[file] = _stamp(file)
            self._reads(file)

    def _loads(self, library: str) -> None:
        if library not in self._libraries:
            self._libraries.add(library)
            if os.sep in library and (file := _own_file(library)):
                self._reads(file)
                for one in files_named_by(file):
                    self._may_read(one)

    def _lists(self, pattern: Path) -> None:
        if pattern not in self._listed:
            self._listed[pattern] = listing_hash(pattern)


made_in_this_run: set[Path] = set()
"""By any of the user's code, so that a signal may read what the controller has just logged."""
_watchers: list[Opened] = []
_busy: set[int] = set()  # the threads that are looking into an event, which opens files too


def read_so_far() -> Identity:
    """By the code that is running now."""
    return Identity({file: own for watcher in _watchers for file, own in watcher._read.items()})


@cache
def _install() -> None:
    sys.addaudithook(_audit)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if _watchers and event in _EVENTS and (thread := threading.get_ident()) not in _busy:
        _busy.add(thread)
        try:
            _see(_watchers[-1], event, arguments, sys._getframe().f_back)
        finally:
            _busy.remove(thread)


_EVENTS = {"open", "os.rename", "import", "ctypes.dlopen", "sqlite3.connect", *LISTING_EVENTS}


def _see(opened: Opened, event: str, arguments: tuple[Any, ...], caller: FrameType | None) -> None:
    if event == "open" and (file := _own_file(arguments[0])):
        opened._opens(file, arguments[2])
    elif event == "os.rename" and (file := _own_file(arguments[1])):
        opened._makes(file)
    elif event == "import" and (file := _own_file(arguments[1])):  # only a compiled module comes with its file
        opened._loads(str(file))
    elif event == "ctypes.dlopen" and isinstance(name := arguments[0], str | bytes | os.PathLike):
        opened._loads(os.fsdecode(name))
    elif event == "sqlite3.connect" and (file := _own_file(_database(arguments[0]))):
        opened._may_read(file)
    elif event in LISTING_EVENTS and (file := _own_file(pattern_listed(event, arguments, caller))):
        opened._lists(file)


def _own_file(name: Any) -> Path | None:
    if isinstance(name, str | bytes | os.PathLike):
        file = os.path.abspath(os.fsdecode(name))  # noqa: PTH100  (it drops any ..)
        if "\0" not in file and "__pycache__" not in file and not file.endswith((">", ".nbi", ".nbc")) and is_own(file):
            return Path(file)
    return None


def _database(name: Any) -> Any:
    if isinstance(name, str) and name.startswith("file:"):
        name = unquote(urlsplit(name).path)
    return None if name in ("", ":memory:") else name


def _is_a_cache(file: Path) -> bool:
    """Such as matplotlib's list of fonts."""
    folder = platformdirs.user_cache_dir()
    return file.is_relative_to(folder) and not Path.cwd().is_relative_to(folder)


def _stamp(file: Path) -> _Stamp:
    stamp: _Stamp = ()
    with suppress(OSError):
        stamp = (file.stat().st_mtime_ns, file.stat().st_size)
        if waiting := Path(f"{file}-wal").stat().st_size:  # what SQLite has yet to move into the file
            stamp += (waiting,)
    return stamp


def _changed(stamps: dict[Path, _Stamp]) -> set[Path]:
    return {file for file, stamp in stamps.items() if _stamp(file) != stamp}
