"""Which headers a C or C++ file asks for, and where a new file would take their place."""

import os
import re
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

_INCLUDE = re.compile(rb'(?:#[ \t]*include(?:_next)?|__has_include[ \t]*\()[ \t]*["<]([^">\n\0]+)[">]')


def included_names(file: Path) -> set[str]:
    """Gives each name that it includes, under any condition."""
    with suppress(OSError):
        return set(map(os.fsdecode, _INCLUDE.findall(file.read_bytes())))
    return set()


def vacant_places(read: Collection[Path], folders: Collection[Path]) -> list[str]:
    """Gives the paths at which the compiler may have looked for a header, and found none."""
    names = {file: included_names(file) for file in read}
    # A name that a macro gives stands in no #include.
    every = {str(file.relative_to(folder)) for file in read for folder in folders if file.is_relative_to(folder)}
    places = {folder / name for name in every.union(*names.values()) for folder in folders}
    places |= {file.parent / name for file, own in names.items() for name in own}
    return sorted(str(place) for place in places if not os.path.exists(place))  # noqa: PTH110  (it never raises)
