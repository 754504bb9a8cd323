"""The verdict tables between the marks of a user's Markdown page. The rest of the page is never changed."""

import re
from pathlib import Path
from typing import NamedTuple, get_args

from slewcheck.criteria.checks import Status
from slewcheck.errors import InputError, Place
from slewcheck.reports.stored import HEADINGS, Stored, verdict_table

_LINE_END = r"\r+\n|\r|\n"
_OPENING = re.compile(rf"<!--\s*(verdicts?)\s*:\s*(\S*?)\s*-->[^\S\r\n]*({_LINE_END}|\Z)", re.IGNORECASE)
_CLOSING = "<!-- end -->"


class MarkedTable(NamedTuple):
    prefix: str
    start: int  # in the page's text
    end: int
    line_end: str


def marked_tables(text: str, page: Path) -> list[MarkedTable]:
    """Finds each pair of marks. Anything between them but a table of verdicts is refused, since it would be lost."""

    def place(at: int, later: int = 0) -> Place:
        return Place(page, len(re.findall(_LINE_END, text[:at])) + 1 + later)

    tables = []
    for mark in _OPENING.finditer(text):
        if mark[1] != "verdicts":
            raise InputError(f"this mark is mistyped. Write <!-- verdicts: {mark[2]} -->", place(mark.start()))
        if (end := text.find(_CLOSING, mark.end())) < 0:
            raise InputError(f"this mark has no {_CLOSING} after it", place(mark.start()))
        lines = [(n, line) for n, line in enumerate(re.split(_LINE_END, text[mark.end() : end])) if line.strip()]
        for row, (number, line) in enumerate(lines):
            if not _is_own_row(row, line):
                raise InputError(
                    f'"{line.strip()[:60]}" is no part of a table of verdicts, and would be lost. '
                    f"Put {_CLOSING} before it, or remove it",
                    place(mark.end(), number),
                )
        tables.append(MarkedTable(mark[2], mark.end(), end, mark[3]))
    if not tables:
        raise InputError(f"has no lines <!-- verdicts: PREFIX --> and {_CLOSING}", Place(page))
    return tables


def _is_own_row(row: int, line: str) -> bool:
    """A formatter may have aligned the columns."""
    before, *cells = (cell.strip() for cell in re.sub(r"\\.", "x", line).split("|"))
    if before or len(cells) != len(HEADINGS) + 1 or cells.pop():
        return False
    if row < 2:
        return all(re.fullmatch(":?-+:?", cell) for cell in cells) if row else cells == HEADINGS
    return cells[-1].strip("*_") in get_args(Status)


def filled(text: str, tables: list[MarkedTable], stored: Stored) -> str:
    for table in reversed(tables):
        rows = f"\n{verdict_table(stored, table.prefix)}\n".replace("\n", table.line_end)
        text = text[: table.start] + rows + text[table.end :]
    return text
