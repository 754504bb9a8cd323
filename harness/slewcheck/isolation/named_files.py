"""The files that compiled code or another program names. From outside, what it opens cannot be seen."""

import ast
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path

from slewcheck.identity import Identity, content_hash
from slewcheck.isolation.ownership import is_own

MAX_BYTES = 50_000_000
_TEXT = re.compile(rb"[\w./+\- \x80-\xff]{3,250}")


@contextmanager
def data_files(names: Iterable[str], folders: Iterable[Path], into: list[Identity]) -> Iterator[None]:
    """Adds the identity of the named files that are there before the block, and that it does not write."""
    before = {file: _changed_at(file) for file in _existing(names, folders)}
    hashes = {file: content_hash(file) for file in before}
    try:
        yield
    finally:
        into.append(Identity({file: own for file, own in hashes.items() if _changed_at(file) == before[file]}))


def files_named_by(library: Path) -> list[Path]:
    """Also by the libraries among them."""
    found = [library]
    for file in found:  # which grows
        with suppress(OSError):
            if (file == library or ".so" in file.suffixes) and file.stat().st_size < MAX_BYTES:
                found += _existing(names_in(file.read_bytes()), [file.parent]).difference(found)
    return found[1:]


def _existing(names: Iterable[str], folders: Iterable[Path]) -> set[Path]:
    candidates = {os.path.normpath(Path(folder, name)) for folder in {Path.cwd(), *folders} for name in names}
    return {Path(one) for one in candidates if os.path.isfile(one) and is_own(one)}  # noqa: PTH113


@lru_cache(maxsize=8)
def names_in(content: bytes) -> frozenset[str]:
    """Each stretch of text that could be a file's name."""
    texts = {
        text for found in _TEXT.findall(content) if b"." in found or b"/" in found for text in (found, *found.split())
    }
    return frozenset(os.fsdecode(text).strip() for text in texts if re.search(rb"\w[./]\w", text))


def program_files(files: Iterable[Path]) -> list[Path]:
    """Those files, and the modules that the Python scripts among them import from the folders that they name."""
    found = [file for file in files if is_own(str(file))]
    folders = dict.fromkeys(file.parent for file in found)
    for file in found:  # which grows
        if file.suffix == ".py":
            with suppress(SyntaxError, ValueError, RecursionError):
                nodes = list(ast.walk(ast.parse(file.read_bytes())))
                folders |= dict.fromkeys(_folders_named(nodes, file.parent))
                for module in _modules(nodes, file.parent, list(folders)):
                    found += [module] * (module not in found)
    return found


def _changed_at(file: str | Path) -> int | None:
    with suppress(OSError):
        return Path(file).stat().st_mtime_ns
    return None


def _folders_named(nodes: list[ast.AST], home: Path) -> Iterator[Path]:
    for node in nodes:
        if isinstance(node, ast.Constant) and isinstance(node.value, str) and 0 < len(node.value) < 200:
            paths = (os.path.normpath(base / node.value) for base in (home, home.parent, Path.cwd()))
            yield from (Path(path) for path in paths if os.path.isdir(path) and is_own(path))  # noqa: PTH112


def _modules(nodes: list[ast.AST], home: Path, folders: list[Path]) -> Iterator[Path]:
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            package, level = getattr(node, "module", None) or "", getattr(node, "level", 0)
            for alias in node.names:
                parts = f"{package}.{alias.name}".strip(".").split(".")
                for folder in [home, *home.parents][level - 1 : level] if level else folders:
                    stems = (folder.joinpath(*parts[: count + 1]) for count in range(len(parts)))
                    yield from (f for stem in stems for f in (Path(f"{stem}.py"), stem / "__init__.py") if f.is_file())
