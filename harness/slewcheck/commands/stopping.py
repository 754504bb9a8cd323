"""What stops a command before its result: an error, or a user's code that asks for the process to end."""

import atexit
import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from slewcheck.errors import InputError, Place
from slewcheck.files.text import printable


def message_of(error: BaseException) -> str:
    if isinstance(error, OSError):
        return printable(f"{error.filename or 'slewcheck'}: {error.strerror or error}")
    return printable(str(error))


@contextmanager
def exits_refused() -> Iterator[None]:
    """In the block, `sys.exit` and `os._exit` are invalid input, since their status 0 would be read as a green gate.

    A fork may end as it likes.
    """
    process, exit_at_once = os.getpid(), os._exit

    def exit_by_raising(status: int) -> NoReturn:
        if os.getpid() == process:
            raise SystemExit(status)
        exit_at_once(status)

    os._exit = exit_by_raising
    try:
        yield
    except SystemExit as error:
        if os.getpid() != process:
            raise
        message = f"this code ends the process, with {error!r}, before slewcheck has a result. Remove the exit"
        raise InputError(message, _place_of(error)) from None
    finally:
        os._exit = exit_at_once


def keep_status(status: int) -> None:
    """As the process ends, a user's `atexit` function that calls `os._exit` cannot give it another status."""
    exit_at_once = os._exit
    atexit.register(setattr, os, "_exit", lambda _: exit_at_once(status))  # the last to be registered runs first


def _place_of(error: SystemExit) -> Place | None:
    frames = reversed(traceback.extract_tb(error.__traceback__))
    files = (Place(Path(frame.filename), frame.lineno) for frame in frames if frame.filename != __file__)
    return next((place for place in files if place.file.is_file()), None)
