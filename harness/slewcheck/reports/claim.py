"""Gives a project's reports/ folder to one run at a time, with no result of an earlier run in it."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from slewcheck.errors import InputError, Place
from slewcheck.reports.own_files import make_room, remove_own


class FolderTaken(InputError):
    """Another run has the folder."""


def is_project(root: Path) -> bool:
    return (root / "requirements").is_dir()


def withdraw_results(root: Path) -> None:
    """The first thing that a run does, before its options are read. Those of a run that is under way stay."""
    if os.path.isdir(reports := root / "reports"):  # noqa: PTH112  (it never raises)
        with suppress(InputError, OSError), _locked(reports):  # `claimed` meets the cause again, and reports it
            remove_own(reports)


@contextmanager
def claimed(root: Path) -> Iterator[None]:
    """Refuses if another run has the folder. If the block breaks off, it leaves no verdict."""
    if not is_project(root):  # which reading the plan will say
        yield
        return
    reports = root / "reports"
    if reports.exists() and not reports.is_dir():
        raise InputError("is a file, where the folder of the reports belongs. Rename it", Place(reports))
    reports.mkdir(exist_ok=True)
    with _locked(reports):
        remove_own(reports)
        make_room(reports)
        try:
            yield
        except BaseException as error:
            if not isinstance(error, BrokenPipeError):  # as after `| head`, when the verdicts are whole
                remove_own(reports)
            raise


@contextmanager
def _locked(reports: Path) -> Iterator[None]:
    """The system frees the lock when the process ends, in whatever way."""
    with ExitStack() as release:
        try:
            if sys.platform == "win32":
                from filelock import FileLock

                release.enter_context(FileLock(reports / ".lock", timeout=0))
            else:  # on the folder itself, which leaves no file among the reports
                import fcntl

                release.callback(os.close, folder := os.open(reports, os.O_RDONLY))
                fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
                release.callback(fcntl.flock, folder, fcntl.LOCK_UN)  # a fork may have the descriptor too
        except (BlockingIOError, TimeoutError):
            message = "another run is verifying this project. Wait for it to end, or verify a copy of the project"
            raise FolderTaken(message, Place(reports)) from None
        except OSError:
            pass  # a file system without locks
        yield
