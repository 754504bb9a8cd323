"""A project's optional slewcheck.toml."""

import re
import tomllib
from dataclasses import dataclass, fields
from pathlib import Path

from slewcheck.errors import InputError, Place, suggestion
from slewcheck.files.text import read_text

FILE_NAME = "slewcheck.toml"


@dataclass(frozen=True)
class Settings:
    strict: bool = False  # whether a warning turns the gate red


def read_settings(root: Path) -> Settings:
    if not (path := root / FILE_NAME).exists():
        return Settings()
    text = read_text(path)
    try:
        given = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        where = re.search(r" \(at line (\d+).*", str(error))
        reason = str(error).removesuffix(where[0] if where else "")
        raise InputError(f"invalid TOML: {reason}", Place(path, int(where[1]) if where else 1)) from None
    known = [field.name for field in fields(Settings)]
    for key, value in given.items():
        line = next((n for n, one in enumerate(text.split("\n"), 1) if key in one.partition("#")[0]), 1)
        if key not in known:
            hint = suggestion(key, known) or f" Known: {', '.join(known)}."
            raise InputError(f'"{key}" is not a known key.{hint}', Place(path, line))
        if not isinstance(value, bool):
            raise InputError(f"{key} is true or false, without quotes", Place(path, line))
    return Settings(**given)
