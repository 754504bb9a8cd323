"""Ends a worker or a helper, and what it has started, when its parent has gone."""

import ctypes
import os
import shutil
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

_PR_SET_PDEATHSIG = 1
_INTERVAL = 0.2  # s, between two looks at whether the parent is there


def end_with(parent: int, folder: Path) -> None:
    """`folder` is the temporary one that the parent would have removed."""
    threading.Thread(target=_watch, args=(parent, folder), daemon=True).start()


def end_with_by_timer(parent: int, folder: Path) -> None:
    """Does the same for a process that forks, which is safe only while it has no other thread."""
    if not hasattr(os, "fork"):
        end_with(parent, folder)
        return

    def look(*_: object) -> None:
        if os.getppid() != parent:
            end_now(folder)

    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, _INTERVAL, _INTERVAL)
    os.register_at_fork(after_in_child=lambda: _forget(look))


def _forget(handler: object) -> None:
    """A fork inherits the handler, though not the timer. A controller may want the signal for itself."""
    if signal.getsignal(signal.SIGALRM) is handler:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)


def end_with_starting_thread() -> None:
    """For a process that runs a user's code itself, which can keep the GIL from the thread that watches."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def _watch(parent: int, folder: Path) -> None:
    if sys.platform == "win32":
        import _winapi

        with suppress(OSError):  # it has gone already
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
        os._exit(1)
    while os.getppid() == parent:
        time.sleep(_INTERVAL)
    end_now(folder)


def end_now(folder: Path) -> None:
    try:
        shutil.rmtree(folder, ignore_errors=True)
    finally:
        os.killpg(0, signal.SIGKILL)
