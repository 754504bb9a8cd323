"""Finds the table of requirements in a CSV file or a workbook."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from slewcheck.errors import InputError, Place, suggestion
from slewcheck.exchange.columns import Headings, key_of
from slewcheck.exchange.records import MAX_BYTES, Record, Specification
from slewcheck.exchange.rich_text import Shown, plain
from slewcheck.exchange.workbook import Sheet, read_workbook
from slewcheck.files.tables import MAX_TITLE_ROWS, no_header, read_table
from slewcheck.notes import warn

MAX_CELLS = 2_000_000
_GUARD = re.compile(r"^'(?=\s*[=+\-@])")  # as a CSV export keeps text from being a formula
_EMPTY = Shown("")


def read_csv(path: Path, headings: Headings) -> Specification:
    table = read_table(path, headings.is_header, headings.wanted, MAX_BYTES)
    names = _names(dict(enumerate(table.header, 1)), headings, Place(path, table.line)).values()
    rows = ((line, [Shown(plain(_GUARD.sub("", cell))) for cell in cells]) for line, cells in table.rows)
    return Specification([Record(Place(path, line), dict(zip(names, row, strict=True))) for line, row in rows])


def read_sheets(path: Path, headings: Headings, wanted: list[str]) -> Specification:
    """Those that are `wanted`, or else the first that has an id and a text."""
    sheets = {sheet.name: sheet for sheet in sorted(read_workbook(path), key=lambda sheet: sheet.hidden)}
    for name in (name for name in wanted if name not in sheets):
        message = f'has no sheet "{name}".' + (suggestion(name, sheets) or f" It has: {', '.join(sheets)}")
        raise InputError(message, Place(path))
    headers = {name: line for name, sheet in sheets.items() if (line := _header_line(sheet, headings))}
    chosen = list(dict.fromkeys(wanted)) or list(headers)[:1]
    if not chosen or not headers.keys() >= set(chosen):
        searched = [sheet for name, sheet in sheets.items() if name in (wanted or sheets) and name not in headers]
        rows = (row for sheet in searched for row in islice(sheet.rows.values(), MAX_TITLE_ROWS))
        raise no_header(path, headings.wanted, [cell.text for cell in max(rows, key=len, default={}).values()])
    found = Specification()
    for name, sheet in sheets.items():
        if name in chosen:
            _read_sheet(path, sheet, headers[name], headings, found)
        elif name in headers and not (wanted or sheet.hidden):
            warn(
                "not-imported",
                f'the sheet "{name}" has requirements too, and is not read. Name each with --sheet',
                Place(path),
            )
        elif sheet.rows:
            reason = "is hidden" if sheet.hidden else "was not asked for" if wanted else "has no id and text"
            found.remarks.append(f'skipped the sheet "{name}", which {reason}')
    return found


def _header_line(sheet: Sheet, headings: Headings) -> int | None:
    top = islice(sheet.rows.items(), MAX_TITLE_ROWS)
    return next((line for line, row in top if headings.is_header({cell.text for cell in row.values()})), None)


def _read_sheet(path: Path, sheet: Sheet, header: int, headings: Headings, found: Specification) -> None:
    found.remarks.append(f'read the sheet "{sheet.name}", with its headings in row {header}')
    titles = {column: sheet.rows[header].get(column, _EMPTY).text for row in sheet.rows.values() for column in row}
    if len(titles) * len(sheet.rows) > MAX_CELLS:
        raise InputError(f"has more than the limit of {MAX_CELLS} cells", Place(path))
    origins = _merge(path, sheet)
    _, id_column = min((rank, n) for n, title in titles.items() if (rank := headings.rank("id", title)) is not None)
    lines = [line for line in sheet.rows if line > header]
    while lines and origins.get((lines[0], id_column), lines[0]) <= header:  # the header has a second row
        titles |= {column: cell.text for column, cell in sheet.rows[lines.pop(0)].items()}
    names = _names(dict(sorted(titles.items())), headings, Place(path, header))
    for column in (column for column in names if any(column in span for span in sheet.hidden_columns)):
        found.hidden.add(names[column])
        found.remarks.append(f'the column "{names[column]}" is hidden')
    records: dict[int, Record] = {}
    for line in lines:
        row = sheet.rows[line]
        if row == sheet.rows[header]:
            continue
        first = records.get(origins.get((line, id_column), line))
        if first and not first.absent and line not in sheet.hidden_rows:  # one id beside several rows
            own = (column for column in row if origins.get((line, column), line) == line)
            first.cells |= {names[column]: _joined([first.cells[names[column]], row[column]]) for column in own}
        else:
            cells = {name: row.get(column, _EMPTY) for column, name in names.items()}
            absent = "its row is hidden" * (line in sheet.hidden_rows)
            records[line] = Record(Place(path, line), cells, absent=absent, sheet=sheet.name)
    found.records += records.values()
    if folded := sorted(sheet.folded_rows & records.keys()):
        found.remarks.append(f"read rows that a filter or a closed group hides: {', '.join(map(str, folded))}")
    if sheet.has_pictures:
        found.remarks.append(f'skipped the pictures and drawings of the sheet "{sheet.name}"')
    if sheet.has_rules:
        message = f'the sheet "{sheet.name}" has conditional formats that strike text out or change numbers'
        warn("not-imported", f"{message}, and these are not applied. Compare what was imported with it", Place(path))


def _merge(path: Path, sheet: Sheet) -> dict[tuple[int, int], int]:
    """Shows a merged cell in each row that it spans. Returns, by row and column, the row that such a cell is from."""
    lines, columns = sorted(sheet.rows), sorted({column for row in sheet.rows.values() for column in row})
    origins, count = {}, 0
    for rows, span in sheet.merges:
        value = sheet.rows.get(rows.start, {}).get(span.start)
        covered, across = _within(lines, rows), _within(columns, span)
        if (count := count + len(covered) * max(len(across), 1)) > MAX_CELLS:
            raise InputError(f"has more than the limit of {MAX_CELLS} merged cells", Place(path))
        for line in covered:
            for column in across:  # a covered cell may still hold a value, which nobody sees
                sheet.rows[line].pop(column, None)
            if value:
                sheet.rows[line][span.start], origins[line, span.start] = value, rows.start
    return origins


def _within(ordered: list[int], span: range) -> list[int]:
    return ordered[bisect_left(ordered, span.start) : bisect_left(ordered, span.stop)]


def _joined(cells: Iterable[Shown]) -> Shown:
    texts, reasons = zip(*cells, strict=True)
    return Shown("\n".join(filter(None, texts)), tuple(dict.fromkeys(sum(reasons, ()))))


def _names(titles: dict[int, str], headings: Headings, place: Place) -> dict[int, str]:
    names, seen = {}, set()
    for column, title in titles.items():
        name = " ".join(title.split()) or f"column {column}"
        if name.casefold() in seen:
            if any(key_of(name) in keys for keys in headings.keys.values()):
                raise InputError(f'has two columns with one heading, "{name}". Rename one', place)
            name = f"{name} (column {column})"
        names[column] = name
        seen.add(name.casefold())
    return names
