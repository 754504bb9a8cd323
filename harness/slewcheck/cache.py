"""Where compiled code and the report renderer are kept between runs."""

import hashlib
import os
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import platformdirs


def cache_folder(*parts: str) -> Path:
    folder = Path(os.environ.get("SLEWCHECK_CACHE") or platformdirs.user_cache_dir("slewcheck"), *parts)
    folder.mkdir(parents=True, exist_ok=True)
    return folder.resolve()


def digest(files: Iterable[Path], *extra: str) -> str:
    """A SHA-256 of the files' contents."""
    total = hashlib.sha256(repr(extra).encode())
    for file in sorted(set(files)):
        total.update(hashlib.sha256(file.read_bytes()).digest())
    return total.hexdigest()


def own_folders() -> list[Path]:
    """Of slewcheck's own code, wherever it is installed."""
    return [Path(str(find_spec(name).origin)).parent for name in ("slewcheck", "slewcheck_models", "slewcheck_sut")]  # type: ignore[union-attr]


@cache
def own_digest() -> str:
    return digest((), *(digest(home.rglob("*.py")) for home in own_folders()))
