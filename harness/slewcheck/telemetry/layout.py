"""Finds the columns of a recording: under a header or by number, between delimiters or spaces."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from slewcheck.errors import InputError, Place
from slewcheck.files.tables import MAX_TITLE_ROWS, Table, heading_key, read_table
from slewcheck.files.text import read_text
from slewcheck.notes import warn

MAX_BYTES = 100_000_000
MAX_CELLS = 100_000_000
APART = "\0"  # no text file has it
Row = tuple[int, list[str]]
starts_as_number = re.compile(r"[-+−]?[.,]?\d").match
_IS_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?").fullmatch
_IS_WORD = re.compile(r"(?!inf$)[^\W\d]{3,}:?", re.IGNORECASE).fullmatch
_DATE = r"(?:\d{1,2} [A-Za-z]{3} \d{4}|\d+[-/.]\w+[-/.]\d+|\d{4}[-/]\d{3}) +\d+:\d\d\S*"
_WORDS = re.compile(rf'"[^"]*"|{_DATE}|\S+').findall
_HEADINGS = re.compile(r'"[^"]*"|\S+(?: [\[(][^\])]*[\])])?').findall


@dataclass(frozen=True)
class Grid:
    """All cells under a header. A column is one text, which takes a tenth of the memory of a list."""

    lines: NDArray[np.intp]
    columns: list[str]

    @classmethod
    def of(cls, path: Path, table: Table) -> "Grid":
        lines, pieces = list[int](), [list[str]() for _ in table.header]
        while rows := list(islice(table.rows, 200_000 // len(pieces) + 1)):
            lines += [line for line, _ in rows]
            if len(lines) * len(pieces) > MAX_CELLS:
                raise InputError(f"has more than the limit of {MAX_CELLS:,} cells", Place(path))
            for piece, cells in zip(pieces, zip(*(cells for _, cells in rows), strict=True), strict=True):
                piece.append(APART.join(map(str.strip, cells)))
        return cls(np.array(lines, np.intp), [APART.join(piece) for piece in pieces])

    def cells(self, place: int) -> list[str]:
        return self.columns[place].split(APART) if len(self.lines) else []


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", ".xlsm")


def find_table(
    path: Path, names: Sequence[str], numbered: bool, is_missing: Callable[[str], bool]
) -> tuple[Table, list[int]]:
    """With the place of each name in it. Bare numbers are places, unless the file has such headings."""
    try:
        table = _under_header(path, names)
    except InputError:
        if not numbered:
            raise
        return _by_number(path, names, is_missing)
    if numbered and all(map(_IS_NUMBER, filter(None, table.header))):
        without = _by_number(path, names, is_missing) if all(map(int, names)) else None
        if without and (without[0].line < table.line - 1 or not all(map(str.isdigit, filter(None, table.header)))):
            return without  # it was a row of data, which happened to hold those numbers
        if without:
            advice = "If it is one, put the columns' names in quotes. If it is data, add a header above it"
            warn("recording-header", f"this row of numbers is read as the header. {advice}", Place(path, table.line))
    return table, [_place(path, table, name) for name in names]


def _place(path: Path, table: Table, name: str) -> int:
    alike = [place for place, heading in enumerate(table.header) if heading_key(heading) == heading_key(name)]
    exact = [place for place in alike if table.header[place].lstrip("# ") == name]
    if len(exact or alike) > 1:
        advice = "Rename one, or give every column by its number"
        raise InputError(f'has two columns named "{name}". {advice}', Place(path, table.line))
    return (exact or alike)[0]


def _under_header(path: Path, names: Sequence[str]) -> Table:
    keys = {heading_key(name) for name in names}
    try:
        return read_table(path, keys.issubset, f"the columns {', '.join(names)}", MAX_BYTES)
    except InputError:
        lines = iter(()) if is_workbook(path) else enumerate(io.StringIO(read_text(path, MAX_BYTES)), 1)
        for number, line in islice(lines, MAX_TITLE_ROWS):
            bare = line.strip().lstrip("#% ")
            for headings in (_HEADINGS(bare), re.split(r"\s\s+|\t", bare), bare.split()):
                header = [heading.strip('"') for heading in headings]
                if keys <= set(map(heading_key, header)):
                    return Table(header, number, _between_spaces(path, lines, header))
        raise


def _between_spaces(path: Path, lines: Iterable[tuple[int, str]], header: list[str]) -> Iterator[Row]:
    """Spaces cannot show which cell is empty, so a row must have them all."""
    width = len(header)
    for number, line in lines:
        cells = line.split()
        if len(cells) != width or '"' in line:
            cells = [word.strip('"') for word in _WORDS(line)]
        if not cells or cells == header:
            continue
        if len(cells) == width and cells[0] not in "#%":
            yield number, cells
        elif cells[0].startswith(("#", "%")) or not line.strip("-= \t\n"):
            yield number, ["#", *[""] * (width - 1)]
        else:
            message = f"has {len(cells)} cells between spaces, and the table has {width}. Write NaN for a missing value"
            raise InputError(message, Place(path, number))


def _by_number(path: Path, names: Sequence[str], is_missing: Callable[[str], bool]) -> tuple[Table, list[int]]:
    """The table starts at the first row of data, and its `line` is the one before."""
    if any(len(name) > 6 or not name.isdigit() or not int(name) for name in names):
        raise InputError(f"has no header row with the columns {', '.join(names)}. Places count from 1", Place(path))
    places = [int(name) - 1 for name in names]

    def is_data(cells: list[str]) -> bool:
        picked = [cells[place].strip() for place in places if place < len(cells)]
        if len(picked) == len(places) and any(picked) and all(map(is_missing, picked)):
            return bool("".join(picked).strip("-"))  # dashes are a rule under a title
        is_title = len(cells) == 2 and places[0] == 0 and _IS_WORD(cells[0]) and not is_missing(cells[0])  # Run 7
        if not cells or cells[0].startswith(("# ", "%")) or is_title:
            return False
        is_whole = len(picked) == len(places) and any(map(starts_as_number, picked))
        return is_whole or (len(cells) > 1 and all(_IS_NUMBER(cell.strip()) for cell in cells))

    table = _of_workbook(path) if is_workbook(path) else _of_text(path, is_data, max(places) + 1)
    if table is None:
        raise InputError(f"has no row of numbers with {max(places) + 1} columns near its top", Place(path))
    if max(places) >= len(table.header):
        raise InputError(f"has {len(table.header)} columns, not {max(places) + 1}", Place(path, table.line + 1))
    return table, places


def _of_workbook(path: Path) -> Table:
    table = read_table(path, lambda keys: any(map(_IS_NUMBER, keys)), "numbers", MAX_BYTES)
    return replace(table, line=table.line - 1, rows=chain([(table.line, table.header)], table.rows))


def _of_text(path: Path, is_data: Callable[[list[str]], bool], width: int) -> Table | None:
    lines = enumerate(io.StringIO(read_text(path, MAX_BYTES)), 1)
    for number, line in islice(lines, MAX_TITLE_ROWS):
        delimiter = next((one for one in ";|\t," if one in line.strip()), None)
        if (
            delimiter == ","
            and len(words := line.split()) > 1
            and all(re.fullmatch(r"\S*\d,?\d*", w) and _IS_NUMBER(w) and w[-1] != "," for w in words)
        ):
            delimiter = None  # decimal commas, between spaces
        cells = _delimited(path, number, line, delimiter) if delimiter else _WORDS(line)
        if is_data(cells):
            rest = chain([(number, line)], lines)
            if delimiter:
                header = [""] * max(len(cells), width)
                return Table(header, number - 1, _between(path, rest, delimiter, len(header)))
            return Table([""] * len(cells), number - 1, _between_spaces(path, rest, [""] * len(cells)))
    return None


def _between(path: Path, lines: Iterable[tuple[int, str]], delimiter: str, width: int) -> Iterator[Row]:
    for number, line in lines:
        cells = _delimited(path, number, line, delimiter)
        if any(map(str.strip, cells[width:])) and not line.startswith("# "):
            raise InputError(f"has {len(cells)} cells, and the first row has {width}", Place(path, number))
        if "".join(cells).strip():
            yield number, [*cells, *[""] * width][:width]


def _delimited(path: Path, number: int, line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split(delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise InputError("is not valid CSV: a cell in quotation marks is too long", Place(path, number)) from None
