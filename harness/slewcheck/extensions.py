"""A project's own steps, signals and disturbances, from the extensions.py in its root."""

import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

from slewcheck.errors import InputError, Place
from slewcheck.files.text import read_text
from slewcheck.identity import Identity
from slewcheck.isolation import process_state
from slewcheck.isolation.imports import OwnImports
from slewcheck.isolation.opened import Opened
from slewcheck.notes import Notes, note

FILE_NAME = "extensions.py"
DISTURBANCES: dict[str, Callable[..., Any]] = {}

_added: list[tuple[dict[str, Any], str]] = []
_state: dict[str, Any] = {"path": None, "identity": Identity(), "loading": False}


def register(table: dict[str, Any], key: str, entry: Any) -> None:
    """What a project's file adds is taken out again when another project is loaded."""
    if _state["loading"]:
        _added.append((table, key))
    table[key] = entry


def use_extensions(root: Path) -> Path | None:
    path = root / FILE_NAME if (root / FILE_NAME).is_file() else None
    load_extensions(path)
    return path


def load_extensions(path: Path | None, afresh: bool = False) -> None:
    """`afresh` runs the file and its helpers again, also if they have not changed."""
    if afresh or _state["path"] != path or not _state["identity"].is_current():
        _unload()
        if path:
            _load(path)
        _state["path"] = path
    if path:
        note(Notes(identities={str(path): _state["identity"]}))


def _unload() -> None:
    while _added:
        table, key = _added.pop()
        table.pop(key, None)
    _state.update(path=None, identity=Identity())


def _load(path: Path) -> None:
    text, opened, imports = read_text(path), Opened(), OwnImports(path.parent)
    module = ModuleType("slewcheck_extensions")
    module.__file__, _state["loading"] = str(path), True
    try:
        with process_state.restored(), imports, opened.watching():
            sys.modules[module.__name__] = module
            exec(compile(text, str(path), "exec", dont_inherit=True), module.__dict__)
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise InputError(f"{type(error).__name__}: {error}", Place(path, line)) from None
    finally:
        _state["loading"] = False
    for name in imports.modules.keys() - sys.modules.keys():  # a controller may share a helper with a disturbance
        sys.modules[name] = imports.modules[name]
        _added.append((sys.modules, name))
    _state["identity"] = Identity.of([path]).joined(opened.identity())
