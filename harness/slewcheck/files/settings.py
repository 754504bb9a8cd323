"""A project's optional slewcheck.toml."""

import re
import tomllib
from dataclasses import dataclass, field, fields
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from slewcheck.editions import EDITIONS
from slewcheck.errors import InputError, Place, suggestion
from slewcheck.files.builds import Build, read_build
from slewcheck.files.stray_settings import stray_settings
from slewcheck.files.text import read_text
from slewcheck_sut.controllers import BUILT_IN

FILE_NAME = "slewcheck.toml"


@dataclass(frozen=True)
class Settings:
    edition: int = EDITIONS[0]
    strict: bool = False  # whether a warning turns the gate red
    coverage: float | None = None  # % of the lines, below which `verify --coverage` is red
    controllers: dict[str, Build] = field(default_factory=dict)


def read_settings(root: Path) -> Settings:
    path = (root / FILE_NAME).absolute()
    if path.is_symlink() and not path.exists():
        raise InputError(f"is a link to {path.readlink()}, which does not exist", Place(path))
    text = read_text(path) if path.exists() else ""
    settings = _settings(path, text)
    for place in stray_settings(path.parent, [one.name for one in fields(Settings)], text):
        raise InputError(f"settings are not read from this file. They belong in {FILE_NAME}", place)
    return settings


def looks_like_a_fraction(percent: float) -> bool:
    """Tells 0.95 and 1.0 from a percentage. A whole 1 is taken at its word."""
    return isinstance(percent, float) and 0 < percent <= 1


def refuse_fractional_coverage(root: Path) -> None:
    """Is for a run that the threshold gates, which any plan would pass. Other runs are sound in spite of it."""
    if looks_like_a_fraction(least := read_settings(root).coverage or 0):
        path = (root / FILE_NAME).absolute()
        message = f"coverage is in percent, so this asks for {least:g} % of the lines. Write coverage = {100 * least:g}"
        raise InputError(message, _place(path, read_text(path), "coverage"))


@lru_cache(maxsize=8)
def _settings(path: Path, text: str) -> Settings:
    given, place_of = _parsed(path, text), partial(_place, path, text)
    known = [one.name for one in fields(Settings)]
    for key in given:
        if key not in known:
            hint = suggestion(key, known) or f" Known: {', '.join(known)}."
            raise InputError(f'"{key}" is not a known key.{hint}', place_of(key))
    if type(edition := given.get("edition", EDITIONS[0])) is not int or edition not in EDITIONS:
        known = [str(number) for number in EDITIONS]
        raise InputError(
            f"edition is {' or '.join(known)}, without quotes. A later one needs a later slewcheck", place_of("edition")
        )
    if not isinstance(given.get("strict", False), bool):
        raise InputError("strict is true or false, without quotes", place_of("strict"))
    if type(least := given.get("coverage", 0)) not in (int, float) or not 0 <= least <= 100:
        raise InputError("coverage is a percentage from 0 to 100, as in coverage = 90", place_of("coverage"))
    if not isinstance(tables := given.pop("controllers", {}), dict):
        raise InputError("each controller is a table, such as [controllers.fsw]", place_of("controllers"))
    for name in tables:
        if name in BUILT_IN:
            raise InputError(f'"{name}" is a built-in controller. Choose another name', place_of("controllers", name))
    builds = {name: read_build(table, partial(place_of, "controllers", name)) for name, table in tables.items()}
    return Settings(**given, controllers=builds)


def _parsed(path: Path, text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        where = re.search(r" \(at line (\d+).*", str(error))
        reason = str(error).removesuffix(where[0] if where else "")
        raise InputError(f"invalid TOML: {reason}", Place(path, int(where[1]) if where else 1)) from None


def _place(path: Path, text: str, *keys: str) -> Place:
    """tomllib keeps no lines. This is where the last key stands as a key, after those that lead to it."""
    at = 0
    for key in keys:
        pattern = re.compile(rf"""^[^#\n]*?(?<![\w/-])({re.escape(key)})["']?[ \t]*[.=\]]""", re.MULTILINE)
        if found := pattern.search(text, text.rfind("\n", 0, at) + 1):
            at = found.start(1)
    return Place(path, text.count("\n", 0, at) + 1)
