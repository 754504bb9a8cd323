"""Gherkin drops the text after a row's last bar, and takes what stands above a table's heading for description."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from slewcheck.errors import Place
from slewcheck.notes import warn

_CELLS = re.compile(r"(?:(?:\\.|[^\\|])*\|)*")
_ROW_LIKE = re.compile(r"\s\|\s|\|$")


def warn_of_unread_rows(path: Path, lines: list[str], node: Any, is_step: Callable[[str], bool]) -> None:
    """Warns of such text in the tables of a feature, or of any part of one. `lines` are those of its file."""
    for child in node.get("children", ()):
        warn_of_unread_rows(path, lines, next(iter(child.values())), is_step)
    for number in _row_lines(node):
        rest = _CELLS.sub("", lines[number - 1], count=1).strip()
        if rest and not rest.startswith("#"):
            advice = 'End the row with "|", or begin a comment with "#"'
            _warn(f'"{rest[:60]}" stands after the last bar of its row, so it is not read. {advice}', path, number)
    for examples in node.get("examples", ()):
        first, heading = examples["location"]["line"], examples.get("tableHeader", examples)["location"]["line"]
        if _ROW_LIKE.search(examples["name"]):
            _warn("this row is read as the name of the Examples. Give it a line of its own", path, first)
        for number in range(first + 1, heading):
            if (text := lines[number - 1].strip()).startswith("#"):
                continue
            if _ROW_LIKE.search(text):
                _warn('this line is read as description. If it is a row, begin it with "|"', path, number)
            elif text and is_step(text):
                _warn('this line is read as description. If it is a step, put it above "Examples:"', path, number)


def _row_lines(node: Any) -> Iterator[int]:
    tables = [step.get("dataTable", {}).get("rows", []) for step in node.get("steps", ())]
    tables += [[examples.get("tableHeader"), *examples["tableBody"]] for examples in node.get("examples", ())]
    return (row["location"]["line"] for table in tables for row in table if row)


def _warn(message: str, path: Path, line: int) -> None:
    warn("unread-text", message, Place(path, line), edition=2)
