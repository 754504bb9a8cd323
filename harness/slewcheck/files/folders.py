"""Accounts for every file in a folder of the plan: it is read, or it is plainly something else, or it is reported."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from slewcheck.errors import InputError, Place, misspelt
from slewcheck.files.text import read_text
from slewcheck.notes import warn

_LEFT_BY_TOOLS = re.compile(
    r"\.(git|hg|svn|ipynb_checkpoints|history|DS_Store)|__pycache__|__MACOSX|(\._|\.?#|~\$).*|.*(~|\.(bak|orig|sw.))"
)
_NEVER_PART_OF_A_PLAN = (".md", ".rst", ".py", ".csv", ".xlsx", ".png")


class Kind(NamedTuple):
    folder: str
    suffixes: tuple[str, ...]
    content: str  # a pattern that one of its lines starts with


FEATURES = Kind("features", (".feature",), r"\s*Scenario( Outline)?:")
REQUIREMENTS = Kind("requirements", (".yaml", ".yml"), r'[-\s{\[]*"?(id|criterion)"?\s*:')


def walk(folder: Path, seen: set[Path] | None = None) -> Iterator[Path]:
    """Every file, in a fixed order and also through links. One that two paths lead to comes once."""
    seen = {folder.resolve()} if seen is None else seen
    try:
        entries = sorted(folder.iterdir()) if os.path.lexists(folder) else []
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", Place(folder)) from None
    for path in entries:
        if not _LEFT_BY_TOOLS.fullmatch(path.name) and (real := Path(os.path.realpath(path))) not in seen:
            if not path.name.startswith("."):  # a hidden path must not use up the visible one to the same file
                seen.add(real)
            yield from walk(path, seen | {real} if path.name.startswith(".") else seen) if path.is_dir() else [path]


def is_hidden(path: Path, folder: Path) -> bool:
    return any(part.startswith(".") for part in path.relative_to(folder).parts)


def plan_files(folder: Path, kind: Kind) -> list[Path]:
    """The files of that kind. Warns of any other that looks like part of a plan."""
    found = []
    for path in walk(folder):
        if path.suffix.lower() in kind.suffixes and not is_hidden(path, folder):
            found.append(path)
        elif not path.exists():
            warn(
                "unread-file",
                "this link leads nowhere, so nothing behind it is verified. Mend it, or remove it",
                Place(path),
            )
        elif meant := _looks_like(path):
            proper = f"end it in {meant.suffixes[0]}, and keep it under {meant.folder}/ with no name that starts with ."
            warn(
                "unread-file", f"this file is not read. To have it verified, {proper} If not, move it out", Place(path)
            )
    return found


def _looks_like(path: Path) -> Kind | None:
    with suppress(InputError):
        if path.suffix.lower() not in _NEVER_PART_OF_A_PLAN and path.is_file():
            text = read_text(path)
            return next((one for one in (FEATURES, REQUIREMENTS) if re.search(f"^{one.content}", text, re.M)), None)
    return None


def warn_of_strays(root: Path) -> None:
    """Warns of features and requirements in the project's root, or in a folder that is nearly one of the plan's."""
    near = [
        one for one in root.iterdir() if one.is_dir() and misspelt(one.name, [FEATURES.folder, REQUIREMENTS.folder])
    ]
    near = [
        one for one in near if not any(one.resolve() == (root / k.folder).resolve() for k in (FEATURES, REQUIREMENTS))
    ]
    for path in (*sorted(root.iterdir()), *(path for folder in sorted(near) for path in walk(folder))):
        kind = next((one for one in (FEATURES, REQUIREMENTS) if path.suffix.lower() in one.suffixes), None)
        if kind and not path.name.startswith(".") and not path.is_symlink() and _looks_like(path) == kind:
            message = f"this file is not read. To have it verified, move it under {kind.folder}/"
            warn("unread-file", message, Place(path), edition=2)
