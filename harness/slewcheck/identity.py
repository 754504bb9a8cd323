"""A controller is what it read: the files and flags that were really used to build it and to run it."""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

ABSENT, CHANGED = "absent", "changed while in use"
LISTING = "listing "  # before the hash of the names that match a pattern, such as tables/*.txt


@dataclass(frozen=True)
class Identity:
    files: dict[Path, str] = field(default_factory=dict)  # the SHA-256 of each, as it was when it was read
    flags: dict[str, str] = field(default_factory=dict)  # by environment variable

    @classmethod
    def of(cls, files: Iterable[Path] = (), variables: Iterable[str] = ()) -> "Identity":
        return cls({file: content_hash(file) for file in files}, {name: os.environ.get(name, "") for name in variables})

    @property
    def digest(self) -> str:
        """It does not depend on where the project lies."""
        flags = sorted((name, value) for name, value in self.flags.items() if value)
        contents = sorted((file.name, content) for file, content in self.files.items() if content != ABSENT)
        return hashlib.sha256(repr((contents, flags)).encode()).hexdigest()

    def joined(self, other: "Identity") -> "Identity":
        theirs = {file: _agreed(self.files.get(file, own), own) for file, own in other.files.items()}
        return Identity(self.files | theirs, self.flags | other.flags)

    def is_current(self) -> bool:
        now = {f: (listing_hash if own.startswith(LISTING) else content_hash)(f) for f, own in self.files.items()}
        return self == Identity(now, Identity.of((), self.flags).flags)


def _agreed(first: str, second: str) -> str:
    """A listing may differ between runs through no fault: another run has left its log in the folder."""
    return first if first == second or first.startswith(LISTING) else CHANGED


def listing_hash(pattern: Path) -> str:
    """Without hidden names, and without what Python and slewcheck write by themselves."""
    names = []
    with suppress(OSError, ValueError, StopIteration):
        folder = next(filter(Path.is_dir, pattern.parents))
        for path in folder.glob(str(pattern.relative_to(folder))):
            parts = path.relative_to(folder).parts
            if not any(part.startswith(".") or part in ("__pycache__", "reports") for part in parts):
                names.append(parts)
    return LISTING + hashlib.sha256(repr(sorted(names)).encode()).hexdigest()


def content_hash(file: Path) -> str:
    try:
        status = file.stat()
        # File times are coarse. Of a small file, which can be written twice within one tick, they say too little.
        hashed = _hash if status.st_size > 100_000 else _hash.__wrapped__
        return hashed(file, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError:
        return ABSENT


@lru_cache(maxsize=256)
def _hash(file: Path, *status: int) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
