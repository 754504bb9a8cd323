"""A project's own steps, signals and disturbances, from the extensions.py in its root."""

import sys
import traceback
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from pathlib import Path
from types import ModuleType
from typing import Any

from slewcheck.errors import InputError, Place
from slewcheck.files.text import read_text
from slewcheck.identity import Identity
from slewcheck.isolation import process_state
from slewcheck.isolation.imports import OwnImports
from slewcheck.isolation.numba_cache import guard_numba_cache
from slewcheck.isolation.opened import Opened
from slewcheck.isolation.set_up import SetUp
from slewcheck.notes import Notes, note, warn

FILE_NAME = "extensions.py"
DISTURBANCES: dict[str, Callable[..., Any]] = {}


class _Loaded:
    """One execution of the file. Its functions are called with what it set up, and what they read counts as its own."""

    def __init__(self, path: Path) -> None:
        self.path, self.identity = path, Identity()
        self.added: list[tuple[dict[str, Any], str, Any]] = []  # each with the entry that it took the place of
        self.places: dict[str, list[Place]] = {}  # where it defines each step, signal and disturbance
        self.is_loading = False
        self._opened, self._set_up = Opened(), SetUp()

    def load(self) -> None:
        path, text, imports = self.path, read_text(self.path), OwnImports(self.path.parent)
        module = ModuleType("slewcheck_extensions")
        module.__file__, self.is_loading = str(path), True
        guard_numba_cache(text)
        try:
            with process_state.restored(), imports, self._set_up.recording(), self._opened.watching():
                sys.modules[module.__name__] = module
                content = Identity.of([path])
                exec(compile(text, str(path), "exec", dont_inherit=True), module.__dict__)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # sys.exit() would end the command with a status of the file's choosing
            lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
            line = lines[-1] if lines else getattr(error, "lineno", None)
            raise InputError(f"{type(error).__name__}: {error}".removesuffix(": "), Place(path, line)) from None
        finally:
            self.is_loading = False
        self._set_up.modules = imports.modules
        for name in imports.modules.keys() - sys.modules.keys():  # a controller may share a helper with a disturbance
            sys.modules[name] = imports.modules[name]
        self._opened.forget_writes()  # a table that it generates comes from no run
        self.identity = content.joined(self._opened.identity())

    def is_current(self) -> bool:
        """One that broke off has no identity."""
        return bool(self.identity.files) and self.identity.is_current()

    def unload(self) -> None:
        for table, key, former in reversed(self.added):
            if former:
                table[key] = former
            else:
                table.pop(key, None)
        self._set_up.unload()

    def enclosed(self, function: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(function)
        def call(*arguments: Any, **named: Any) -> Any:
            if self.is_loading:
                return function(*arguments, **named)
            counts = self._opened.counts
            try:
                with self._set_up.applied(), self._opened.watching():
                    return function(*arguments, **named)
            finally:
                if self._opened.counts != counts:
                    note(notes := self._opened.notes(str(self.path), self.identity))
                    self.identity = notes.identities[str(self.path)]

        return call


_current: _Loaded | None = None


def register(table: dict[str, Any], key: str, entry: Any, what: str) -> None:
    """`entry` is a function, or a dataclass that holds one. Two entries with the same `what` hide each other.

    What a project's file adds is taken out again when another project is loaded.
    """
    if _current and _current.is_loading:
        _current.added.append((table, key, table.get(key)))
        user = sys._getframe(2)  # which applies the decorator that calls this
        _current.places.setdefault(what, []).append(Place(Path(user.f_code.co_filename), user.f_lineno))
        if callable(entry):
            entry = _current.enclosed(entry)
        else:
            entry = replace(entry, **{name: _current.enclosed(f) for name, f in vars(entry).items() if callable(f)})
    table[key] = entry


def use_extensions(root: Path) -> Path | None:
    path = root / FILE_NAME if (root / FILE_NAME).is_file() else None
    load_extensions(path)
    for what, (first, *others) in _current.places.items() if _current else ():
        for place in others:
            message = f"{what} is also defined on line {first.line} of {first.file.name}, and only one of them is used"
            warn("shared-name", f"{message}. Rename or remove one", place, edition=2)
    return path


def load_extensions(path: Path | None, afresh: bool = False) -> None:
    """`afresh` runs the file and its helpers again, also if they have not changed."""
    global _current
    if _current and (afresh or _current.path != path or not _current.is_current()):
        _current.unload()
        _current = None
    if path:
        if not _current:
            _current = _Loaded(path)
            _current.load()
        note(Notes(identities={str(path): _current.identity}))
