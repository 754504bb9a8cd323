"""The team's own shared libraries in a process, where the system tells."""

import os
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from slewcheck.isolation.ownership import is_own

_MAPPED = re.compile(r"(.*\.so[.\d]*)( \(deleted\))?")


def loaded_libraries(process: int | str = "self", deleted_too: bool = False) -> set[Path]:
    with suppress(OSError):
        lines = os.fsdecode(Path(f"/proc/{process}/maps").read_bytes()).splitlines()
        names = {"/" + line.partition(" /")[2] for line in lines if ".so" in line}
        found = filter(None, map(_MAPPED.fullmatch, names))
        return {Path(one[1]) for one in found if is_own(one[1]) and (deleted_too or not one[2])}
    return set()


def linked_to(libraries: Collection[str]) -> list[Path]:
    """The loaded libraries that these paths or bare names stand for, and those that they need in turn."""
    own = [name for name in libraries if os.sep not in name or is_own(str(Path(name).absolute()))]
    waiting = loaded_libraries() if own else set()
    found: list[Path] = []
    texts = [os.fsencode(Path(name).resolve().name if os.sep in name else name) for name in own]
    for text in texts:  # which grows
        for library in [one for one in waiting if os.fsencode(one.name.partition(".so")[0] + ".so") in text]:
            waiting.remove(library)
            with suppress(OSError):
                texts.append(library.read_bytes())
                found.append(library)
    return found
