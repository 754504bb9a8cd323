"""Sees a user's code just before it uses something that another process could be using too.

That is a file that it changes, a device, a lock, a socket, a program, or a library that could do any of these.
"""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from threading import get_ident
from types import FrameType
from typing import Any

from slewcheck.cache import cache_folder
from slewcheck.isolation.ownership import is_own
from slewcheck.workers.library_calls import only_computes

_WRITES = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
_FOR_ANYONE = (os.devnull, "/dev/urandom", "/dev/random", "/dev/zero", "/dev/stdout", "/dev/stderr")
_TEMPORARY = ("tempfile.mkstemp", "tempfile.mkdtemp")
_CHANGES = {  # with the places of the arguments that name the files
    **dict.fromkeys(("os.remove", "os.rmdir", "os.truncate", "os.chmod", "os.utime", "shutil.rmtree"), (0,)),
    **dict.fromkeys(("os.link", "os.symlink"), (1,)),
    "os.rename": (0, 1),
}
_ALWAYS = {
    *("socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg", "sqlite3.connect"),
    *("subprocess.Popen", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.startfile", "os.fork"),
    *("fcntl.flock", "fcntl.lockf", "mmap.__new__"),
}
_EVENTS = {"open", "os.mkdir", "import", "ctypes.dlopen", *_TEMPORARY, *_CHANGES, *_ALWAYS}
_OURS = ("slewcheck", "slewcheck_models", "slewcheck_sut")
_CALLED_BY_US = {
    "numba",
    "llvmlite",
    "numpy",
    "scipy",
    "control",
    "matplotlib",
    "PIL",
    "filelock",
    "fmpy",
    "_pytest",
    "coverage",
}
_COMPUTING = {  # packages whose compiled modules leave files to Python
    *("numpy", "scipy", "numba", "llvmlite", "pandas", "slycot", "erfa", "sgp4", "pymsis", "yaml", "pydantic_core"),
    *("matplotlib", "kiwisolver", "contourpy", "PIL", *sys.stdlib_module_names),
}


class Watch:
    """Calls `on_first` before the first side effect in this process, or in a fork of it."""

    def __init__(self, on_first: Callable[[], None]) -> None:
        self._on_first: Callable[[], None] | None = on_first
        self._private = {cache_folder()}
        self._busy: set[int] = set()  # the threads that are looking into an event, which opens files too
        tempfile.gettempdir()  # which writes a file the first time
        sys.addaudithook(self._audit)

    def stop(self) -> None:
        self._on_first = None

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in _EVENTS and (on_first := self._on_first) and (thread := get_ident()) not in self._busy:
            self._busy.add(thread)
            try:
                if self._is_side_effect(event, arguments):
                    self.stop()
                    on_first()
            finally:
                self._busy.remove(thread)

    def _is_side_effect(self, event: str, arguments: tuple[Any, ...]) -> bool:
        if event in _TEMPORARY:
            self._private.add(_path(arguments[0]))
            return False
        if event == "import":  # only a compiled module comes with its file
            return bool(arguments[1]) and _is_opaque(arguments[0], _path(arguments[1]))
        if event == "ctypes.dlopen":
            if arguments[0] and os.sep in os.fsdecode(arguments[0]):
                return not only_computes(_path(arguments[0])) and (is_own(str(_path(arguments[0]))) or _is_a_users())
            return bool(arguments[0]) and _is_a_users()
        return self._is_shared(event, arguments) and _is_a_users()

    def _is_shared(self, event: str, arguments: tuple[Any, ...]) -> bool:
        if event in _ALWAYS:
            return arguments[:1] not in ((":memory:",), (-1,))  # a database or a map in memory
        if event in ("os.remove", "os.rmdir") and arguments[1] != -1:
            return False  # within shutil.rmtree, which has named the folder
        paths = [_path(arguments[at]) for at in _CHANGES.get(event, (0,)) if not isinstance(arguments[at], int)]
        if event == "open" and not arguments[2] & _WRITES:
            paths = [path for path in paths if path.is_char_device() or path.is_fifo()]
        elif event in ("open", "os.mkdir"):  # a nameless temporary file is opened by its folder
            paths = [path for path in paths if not path.is_dir()]
        return not all(map(self._is_private, paths))

    def _is_private(self, path: Path) -> bool:
        is_ours = "__pycache__" in path.parts or not self._private.isdisjoint((path, *path.parents))
        return is_ours or str(path) in _FOR_ANYONE


def _path(name: str | bytes | os.PathLike[str]) -> Path:
    return Path(os.path.abspath(os.fsdecode(name)))  # noqa: PTH100  (it drops any ..)


def _is_opaque(module: str, file: Path) -> bool:
    """Of a compiled module. One such as HDF5 writes its files out of the interpreter's sight."""
    return is_own(str(file)) or (module.partition(".")[0] not in _COMPUTING and _is_a_users(installed_too=False))


def _is_a_users(installed_too: bool = True) -> bool:
    """Whether the event comes from a user's code, as opposed to slewcheck, which runs the compiler, say.

    A controller can come from a package index, too.
    """
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals is globals():
        frame = frame.f_back
    called = None
    while frame and (package := _package_of(frame)) not in _OURS:
        if not frame.f_code.co_filename.startswith("<") and is_own(frame.f_code.co_filename):
            return True
        called = called if package in sys.stdlib_module_names else package
        frame = frame.f_back
    return installed_too and called is not None and called not in _CALLED_BY_US


def _package_of(frame: FrameType) -> str:
    """Also of a module that runs as `__main__`."""
    return str(frame.f_globals.get("__package__") or frame.f_globals.get("__name__")).partition(".")[0]
