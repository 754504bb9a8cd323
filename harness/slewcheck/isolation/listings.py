"""Which folder a user's code lists, and for which names. The import system and libraries list folders too."""

import os
from pathlib import Path
from types import FrameType
from typing import Any

from slewcheck.isolation.ownership import is_own

LISTING_EVENTS = ("os.listdir", "os.scandir", "glob.glob/2", "pathlib.Path.glob", "pathlib.Path.rglob")
_GO_BETWEENS = ("iterdir", "walk", "_walk", "glob", "iglob", "rglob")  # of the standard library


def pattern_listed(event: str, arguments: tuple[Any, ...], caller: FrameType | None) -> Path | None:
    """Such as tables/*.txt, if it is the user's own code that asks."""
    while caller and caller.f_code.co_name in _GO_BETWEENS and not _is_users(caller):
        caller = caller.f_back
    if not caller or not _is_users(caller) or isinstance(arguments[0], int):
        return None
    first = os.fsdecode(arguments[0] or os.curdir)
    if event == "glob.glob/2":
        return Path(os.fsdecode(arguments[2] or os.curdir), first)
    if event.startswith("pathlib"):
        return Path(first, "**" if event.endswith("rglob") else "", arguments[1])
    return Path(first, "*")


def _is_users(frame: FrameType) -> bool:
    file = frame.f_code.co_filename
    return not file.startswith("<") and is_own(str(Path(file).absolute()))
