"""Warns of the code that is linked into a controller under --coverage, and that gcov does not count."""

import io
import os
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from slewcheck.errors import Place
from slewcheck.loading.sources import C_SUFFIXES
from slewcheck.notes import warn

_COUNTERS = "__gcov0."  # before a function's name
_is_runtime = re.compile(r"_(?!Z)|gcov_|(mangle_path|atexit|frame_dummy|(de)?register_tm_clones)$").match
_NO_FLAGS = "it was compiled without the flags of --coverage. Give them to it"
_ONE_NAME = "it shares gcov's files with another source of its name. Compile each to an object of its own"
_STRIPPED = "the library has no table of symbols, which would tell what was linked. Do not strip it"


def warn_of_uncounted_sources(image: bytes, files: Iterable[Path], library: Path) -> None:
    """`files` are those that the library may be made of."""
    for file, why in _uncounted(image, frozenset(f for f in files if f.suffix in C_SUFFIXES), library).items():
        _warn(file, why)


def warn_of_uncounted_libraries(libraries: Iterable[Path]) -> None:
    for library in sorted(filter(has_no_counters, libraries)):
        _warn(library, _NO_FLAGS)


def has_no_counters(library: Path) -> bool:
    with suppress(OSError):
        return b".gcda\0" not in library.read_bytes()
    return True


def _warn(file: Path, why: str) -> None:
    warn("unmeasured-source", f"coverage may leave out this linked code, since {why}", Place(file), edition=2)


@lru_cache(maxsize=4)
def _uncounted(image: bytes, sources: frozenset[Path], library: Path) -> dict[Path, str]:
    """A source that holds only data has no counters either, so one counts only with a function that has none."""
    if not image.startswith(b"\x7fELF"):
        return {}
    units, functions = _symbols(image)
    if not any(units.values()):
        return {library: _STRIPPED}
    found, left = {}, set(functions)
    bare = {name for (_, name), counted in units.items() if not counted and name.endswith(C_SUFFIXES)} - {"crtstuff.c"}
    for file in sorted(file for file in sources if file.name in bare):
        if own := functions & _defined_in(file):
            found[file], left = _NO_FLAGS, left - own
    if left:  # of an archive or an object, whose source is known by its name alone, or of a macro
        others = bare - {file.name for file in sources} or (set() if found else bare)
        found |= {next((f for f in sorted(sources) if f.name == one), Path(one)): _NO_FLAGS for one in sorted(others)}
    for name, count in Counter(name for (_, name), counted in units.items() if counted).items():
        if count > 1 and _share_counts(image, Path(name).stem):
            found |= {file: _ONE_NAME for file in sorted(sources) if file.name == name}
    return found


def _share_counts(image: bytes, stem: str) -> bool:
    paths = re.findall(rb"/[^\0]*%s\.gcda(?=\0)" % re.escape(os.fsencode(stem)), image)
    return len(set(paths)) < len(paths)


def _symbols(image: bytes) -> tuple[dict[tuple[int, str], bool], set[str]]:
    """Gives whether each linked source has counters, and the plain names of the functions that have none."""
    from elftools.elf.elffile import ELFFile
    from elftools.elf.sections import SymbolTableSection

    table = ELFFile(io.BytesIO(image)).get_section_by_name(".symtab")
    units: dict[tuple[int, str], bool] = {}
    unit, addresses, counted = (0, ""), {}, set()
    for number, symbol in enumerate(table.iter_symbols() if isinstance(table, SymbolTableSection) else ()):
        if symbol["st_info"]["type"] == "STT_FILE":  # which its local symbols follow
            units[unit := (number, Path(symbol.name).name)] = False
        elif symbol.name.startswith(_COUNTERS):
            units[unit] = True
            counted.add(symbol.name.removeprefix(_COUNTERS))
        elif symbol["st_info"]["type"] == "STT_FUNC" and symbol["st_shndx"] != "SHN_UNDEF":
            addresses[symbol.name] = symbol["st_value"]
    known = {addresses.get(name) for name in counted}  # a constructor of C++ has two names
    names = (name for name, address in addresses.items() if address not in known and not _is_runtime(name))
    return units, {word for name in names for word in _plain_names(name)}


def _plain_names(symbol: str) -> list[str]:
    """Gives the function's name, or the names of which a mangled one of C++ is made."""
    if not symbol.startswith("_Z"):
        return [symbol.partition(".")[0]]
    return [symbol[one.end() : one.end() + int(one[0])] for one in re.finditer(r"\d+", symbol)]


def _defined_in(file: Path) -> set[str]:
    with suppress(OSError):
        text = re.sub(r"/\*.*?\*/|//[^\n]*", "", file.read_text(encoding="utf-8", errors="replace"), flags=re.DOTALL)
        return set(re.findall(r"\b(\w+)\s*\((?=[^;{}]*\{)", text))
    return set()
