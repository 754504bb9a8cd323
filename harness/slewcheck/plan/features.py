"""Reads Gherkin into plain scenarios, one for each row of an outline."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from gherkin.errors import CompositeParserException, ParserException
from gherkin.parser import Parser

from slewcheck.errors import InputError, Place, located
from slewcheck.files.text import read_text
from slewcheck.notes import warn
from slewcheck.plan.unread_rows import warn_of_unread_rows

_SUPPOSITION = re.compile(r"\w+ that (.+)").fullmatch
T = TypeVar("T")
_LABELS = ("case", "name", "label", "note", "notes", "comment", "description")
_KINDS = {"Context": "given", "Action": "when", "Outcome": "then"}


@dataclass(frozen=True)
class Step:
    kind: str  # given, when or then
    keyword: str
    text: str
    place: Place
    table: tuple[tuple[str, ...], ...] = ()
    row_lines: tuple[int, ...] = ()
    background: int = 0  # the line of the Background that it stands in
    template: str = field(default="", compare=False)  # its text before a row's values are filled in

    def each_row(self, header: tuple[str, ...], read: Callable[..., T]) -> list[T]:
        """`read` of the cells of each row of the table. A ValueError in it points at that row."""
        if tuple(cell.lower() for cell in self.table[0]) != header:
            raise ValueError(f"the table's first row must be: | {' | '.join(header)} |")
        if len(self.table) == 1:
            warn("no-effect", "this table has no rows, so the step has no effect. Add some, or remove it")
        found = []
        for cells, line in zip(self.table[1:], self.row_lines[1:], strict=True):
            with located(self.place._replace(line=line)):
                found.append(read(*cells))
        return found


@dataclass(frozen=True)
class Written:
    """A scenario as it is written, with its backgrounds and its row's values filled in."""

    name: str
    title: str  # without the row
    case: str | None  # the row's "case" column
    feature: str
    description: str
    place: Place
    tags: dict[str, Place]
    steps: tuple[Step, ...]
    row: dict[str, str] = field(default_factory=dict, compare=False)


def read_feature(path: Path, is_step: Callable[[str], bool] = lambda line: False) -> list[Written]:
    """A line of description for which `is_step` holds is refused."""
    if not (feature := _parsed(path)):
        return []
    _refuse_mistyped_steps(path, feature, is_step)
    warn_of_unread_rows(path, read_text(path).split("\n"), feature, is_step)
    return list(_scenarios(path, feature, feature["name"], {}, []))


def _parsed(path: Path) -> Any:
    text = read_text(path)
    try:
        return Parser().parse(text).get("feature")
    except (CompositeParserException, ParserException) as error:
        first = getattr(error, "errors", [error])[0]
        line, reason = first.location["line"], re.sub(r"^\(\d+:\d+\): ", "", str(first))
        if reason.startswith("expected:"):
            reason = f'"{text.split(chr(10))[line - 1].strip()[:80]}" does not start with a keyword that fits here'
        raise InputError(f"invalid Gherkin: {reason}", Place(path, line)) from None


def _scenarios(path: Path, group: Any, feature: str, tags: dict[str, Place], before: list[Any]) -> Iterator[Written]:
    """The scenarios of a feature or of a rule."""
    tags = tags | _tags(path, group)
    for child in group["children"]:
        if "rule" in child:
            yield from _scenarios(path, child["rule"], feature, tags, before)
        elif "background" in child:
            background = child["background"]
            before = before + [step | {"background": background["location"]["line"]} for step in background["steps"]]
        else:
            scenario = child["scenario"]
            description = " ".join(scenario["description"].split())
            _report_unused_columns(path, scenario, before + scenario["steps"])
            for row, line, row_tags in _rows(path, scenario):
                name = title = scenario["name"]
                if row:
                    titled = filled(name, row)
                    name = titled if titled != name else f"{name}: {row.get('case') or ', '.join(row.values())}"
                steps = tuple(_steps(path, before + scenario["steps"], row))
                all_tags = tags | _tags(path, scenario) | row_tags
                yield Written(
                    name, title, row.get("case"), feature, description, Place(path, line), all_tags, steps, row
                )


def _rows(path: Path, scenario: Any) -> Iterator[tuple[dict[str, str], int, dict[str, Place]]]:
    if not scenario["examples"]:
        yield {}, scenario["location"]["line"], {}
    for examples in scenario["examples"]:
        place = Place(path, examples["location"]["line"])
        if not examples["tableBody"]:
            raise InputError("these Examples have no rows, so the outline would check nothing", place)
        header = _cells(examples["tableHeader"])
        if len(set(header)) < len(header):
            raise InputError("two columns of these Examples have one name", place)
        for row in examples["tableBody"]:
            yield dict(zip(header, _cells(row), strict=True)), row["location"]["line"], _tags(path, examples)


def _report_unused_columns(path: Path, scenario: Any, steps: list[Any]) -> None:
    rows = (row for step in steps for row in step.get("dataTable", {}).get("rows", []))
    text = "\n".join([*(step["text"] for step in steps), *(cell for row in rows for cell in _cells(row))])
    for header, body in (
        (one["tableHeader"], one["tableBody"]) for one in scenario["examples"] if one.get("tableHeader")
    ):
        place = Place(path, header["location"]["line"])
        columns = _cells(header)
        if len(body) > 1 and all(f"<{one}>" not in text and one.casefold() in _LABELS for one in columns):
            message = "no step uses a column, so every row is the same run. Put what differs in a column, and in a step"
            warn("alike-runs", message, place, edition=2)
        for column in columns:
            if column != "case" and column.casefold() in ("case", "cases") and "case" not in _cells(header):
                warn(
                    "unused-column", f'the column "{column}" does not name a requirement\'s case. Head it "case"', place
                )
            elif f"<{column}>" not in text and column.casefold() not in _LABELS:
                advice = f'Write <{column}> in a step, or head a column that is only a label "note"'
                warn("unused-column", f'no step uses the column "{column}", so it changes no run. {advice}', place)


def _steps(path: Path, steps: list[Any], row: dict[str, str]) -> Iterator[Step]:
    kind = None
    for step in steps:
        place = Place(path, step["location"]["line"])
        if not (kind := _KINDS.get(step["keywordType"], kind)):
            raise InputError("the first step must start with Given", place)
        if "docString" in step:
            raise InputError("no step takes a doc string", place)
        text = filled(step["text"], row)
        if unfilled := re.search(r"<[\w -]+>", re.sub(r'"[^"]*"', "", text)):
            raise InputError(f"{unfilled[0]} is not a column of the Examples", place)
        rows = step.get("dataTable", {}).get("rows", [])
        table = tuple(tuple(filled(cell, row) for cell in _cells(line)) for line in rows)
        lines = tuple(line["location"]["line"] for line in rows)
        yield Step(kind, step["keyword"].strip(), text, place, table, lines, step.get("background", 0), step["text"])


def _refuse_mistyped_steps(path: Path, node: Any, is_step: Callable[[str], bool]) -> None:
    if (trailing := re.search(r"\s(?:Given|And|When) (.+)", node["name"])) and is_step(trailing[1]):
        message = f'"{trailing[0].strip()}" is read as part of the name. If it is a step, give it a line of its own'
        warn("unread-text", message, Place(path, node["location"]["line"]), edition=2)
    for text in map(str.strip, node["description"].split("\n")):
        is_lost, supposed = is_step(text), _SUPPOSITION(text)
        if is_lost or (supposed and is_step(supposed[1])):
            lines, start = read_text(path).split("\n"), node["location"]["line"]
            place = Place(path, next((n for n in range(start, len(lines)) if text in lines[n]), start - 1) + 1)
            if is_lost:
                message = f'"{text[:60]}" would be read as description. Check the keyword on or above this line.'
                raise InputError(message, place)
            warn("unread-text", 'this line is read as description. If it is a step, begin it with "Given"', place)
    for child in node.get("children", ()):
        _refuse_mistyped_steps(path, next(iter(child.values())), is_step)


def _tags(path: Path, node: Any) -> dict[str, Place]:
    return {tag["name"].removeprefix("@"): Place(path, tag["location"]["line"]) for tag in node["tags"]}


def _cells(row: Any) -> list[str]:
    return [cell["value"] for cell in row["cells"]]


def filled(text: str, row: dict[str, str]) -> str:
    return re.sub(r"<([^<>]+)>", lambda match: row.get(match[1], match[0]), text)
