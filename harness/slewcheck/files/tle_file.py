"""Reads a satellite's two-line element set from a file of TLEs or OMMs, which may list many."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from slewcheck.errors import InputError, Place, located, suggestion
from slewcheck.files import omm_file
from slewcheck.files.text import read_text
from slewcheck.notes import warn
from slewcheck_models.environment.orbit import Orbit, check_tle_line

MAX_BYTES = 50_000_000
_DECIMAL, _EXPONENT = r" *\d*\.\d+", r"[ +-][ \d]{4}\d[ +-]\d"
_FIELDS = (  # of each line, by their columns. SGP4's own reader takes what it cannot read as zero.
    {"epoch": (19, 32, r"\d\d[ \d]{3}\.\d+ *"), "drag term": (54, 61, _EXPONENT)},
    {
        "inclination": (9, 16, _DECIMAL),
        "ascending node": (18, 25, _DECIMAL),
        "eccentricity": (27, 33, r" *\d+"),
        "argument of perigee": (35, 42, _DECIMAL),
        "mean anomaly": (44, 51, _DECIMAL),
        "mean motion": (53, 63, r" *(?=.*[1-9])\d*\.\d+"),
    },
)


Row = tuple[Place, str]


class _Entry(NamedTuple):
    names: tuple[str, ...]  # its title, its catalogue number and any designator
    place: Place
    lines: Callable[[], tuple[str, str]]  # only the one that is picked is checked


def read_tle(path: Path, satellite: str | None = None) -> tuple[str, str]:
    """Of several sets of that satellite, the latest."""
    text = read_text(path, limit=MAX_BYTES)
    with located(Place(path)):
        entries = list(_of_omm(path, text) if omm_file.is_omm(text) else _of_lines(path, text))
    if not entries:
        raise InputError("holds no two-line element set and no OMM", Place(path, 1))
    if satellite is not None:
        known = [name for entry in entries for name in entry.names if name]
        if not (entries := [entry for entry in entries if _key(satellite) in map(_key, filter(None, entry.names))]):
            raise InputError(f'has no satellite "{satellite}".{suggestion(satellite, known)}', Place(path))
    if len(distinct := list({_key(entry.names[1] or entry.names[0]): entry for entry in entries}.values())) > 1:
        example = distinct[0].names[satellite is not None] or distinct[0].names[1]
        raise InputError(f'holds {len(distinct)} satellites. Pick one, as in: "{example}" in the TLE file', Place(path))
    sets = {_checked(entry) for entry in entries}
    latest = max(sets, key=lambda lines: (Orbit(tle=lines).epoch, lines))
    if len(sets) > 1:
        warn(
            "several-tles",
            f"has {len(sets)} element sets of this satellite, and the latest is taken. Keep only one",
            Place(path),
        )
    return latest


def _key(name: str) -> str:
    return " ".join(name.casefold().split()).lstrip("0").removesuffix(".0")


def _checked(entry: _Entry) -> tuple[str, str]:
    with located(entry.place):
        Orbit(tle=(lines := entry.lines())).check_start()
    return lines


def _of_omm(path: Path, text: str) -> Iterator[_Entry]:
    for line, fields in omm_file.messages(text):
        names = tuple(fields.get(key, "").strip() for key in ("OBJECT_NAME", "NORAD_CAT_ID", "OBJECT_ID"))
        yield _Entry(names, Place(path, line), partial(omm_file.as_tle, fields))


def _of_lines(path: Path, text: str) -> Iterator[_Entry]:
    """Each set is two lines, with or without a title above them."""
    rows = [(Place(path, n), line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    rows = [row for row in reversed(rows) if not row[1].startswith("#")]
    while rows:
        is_titled = not (rows[-1][1].startswith(("1 ", "2 ")) and len(rows[-1][1]) > 40)
        place, title = rows.pop() if is_titled else (rows[-1][0], "")
        if len(rows) < 2:
            raise InputError("is not followed by the rest of a two-line element set", rows[0][0] if rows else place)
        first, second = rows.pop(), rows.pop()
        for number, (at, line) in enumerate((first, second), 1):
            if not line.startswith(f"{number} "):
                raise InputError(f"line {number} of the TLE must start with {number} and have 69 characters", at)
        yield _Entry((title.removeprefix("0 "), first[1][2:7]), second[0], partial(_lines, first, second))


def _lines(*rows: Row) -> tuple[str, str]:
    for number, ((place, line), fields) in enumerate(zip(rows, _FIELDS, strict=True), 1):
        with located(place):
            check_tle_line(number, line)
        for name, (first, last, form) in fields.items():
            if not re.fullmatch(form, text := line[first - 1 : last]):
                raise InputError(f'"{text}" in columns {first} to {last} cannot be the {name}', place)
    return rows[0][1], rows[1][1]
