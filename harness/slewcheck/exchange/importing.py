"""Turns the rows of a spreadsheet or the objects of a ReqIF file into requirement entries, and says how."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from slewcheck.errors import Faults, InputError, Place
from slewcheck.exchange.columns import IMPLIED, METHOD, RESULTS, SHALL, Headings, is_usual, key_of
from slewcheck.exchange.links import circles, parent_end
from slewcheck.exchange.methods import foremost, method_named, methods_in
from slewcheck.exchange.records import Record, Specification
from slewcheck.exchange.reqif_reading import read_reqif
from slewcheck.exchange.rich_text import UNCOMPUTED
from slewcheck.exchange.sheets import read_csv, read_sheets
from slewcheck.notes import warn
from slewcheck.requirements.entries import RequirementEntry
from slewcheck.requirements.reading import check_entry

Entry = dict[str, Any]

_REQIF, _WORKBOOKS = (".reqif", ".reqifz", ".xml", ".zip"), (".xlsx", ".xlsm")
_TYPE_HEADINGS = ("type", "objecttype", "ieobjecttype", "artifacttype", "itemtype", "reqifcategory")
_NO_REQUIREMENT = re.compile(r"heading|header|chapter|section|folder|picture|figure|image|table cell", re.IGNORECASE)
_CELL_ERROR = re.compile(r"#(REF!|NAME\?|VALUE!|DIV/0!|N/A|NUM!|NULL!)")


class Imported(NamedTuple):
    entries: list[Entry]
    places: dict[str, Place]  # by id
    remarks: list[str]  # what was taken from where, and what was left


def import_requirements(path: Path, columns: list[str], sheets: list[str], known_ids: Iterable[str]) -> Imported:
    """`columns` are as `--column` gives them. A parent may be one of the `known_ids`."""
    headings, suffix = Headings(columns), path.suffix.lower()
    if suffix in (".xls", ".xlsb", ".ods", ".doc", ".docx", ".pdf"):
        raise InputError(f"a {suffix} file is not read. Save its table as .xlsx or .csv", Place(path))
    if sheets and suffix not in _WORKBOOKS:
        raise InputError("is not a workbook, so --sheet does not apply", Place(path))
    if suffix in _REQIF:
        found = read_reqif(path)
    else:
        found = read_sheets(path, headings, sheets) if suffix in _WORKBOOKS else read_csv(path, headings)
    if not found.records:
        raise InputError("holds no requirements", Place(path))
    return _Import(found, headings.choose(found, path, suffix in _REQIF), suffix in _REQIF).run(path, set(known_ids))


def as_id(written: str) -> str:
    """Spaces and other separators become hyphens. An XML identifier often has an underscore before it."""
    return re.sub(r"\s*[-/\\:#‐-―−]\s*|\s+", "-", written.strip("[]").lstrip("_#"))


class _Import:
    def __init__(self, found: Specification, chosen: dict[str, list[str]], is_reqif: bool) -> None:
        self.found, self.chosen, self.remarks = found, chosen, list(found.remarks)
        self.not_kept = {"IDENTIFIER"} if is_reqif else set()
        self.taken: dict[str, dict[str, None]] = {field: {} for field in chosen}
        self.records: dict[str, Record] = {}
        self.entries: dict[str, Entry] = {}

    def run(self, path: Path, known_ids: set[str]) -> Imported:
        faults = Faults()
        for record in self.found.records:
            with faults.gather():
                self.add(record)
        faults.raise_any()
        if not self.entries:
            raise InputError("\n".join(["holds no requirements", *self.remarks[:20]]), Place(path))
        ids = known_ids | self.entries.keys()
        for name, entry in self.entries.items():
            self.read_parents(entry, self.records[name], ids)
        self.read_links()
        self.open_circles()
        entries = [{k: one[k] for k in RequirementEntry.model_fields if one.get(k)} for one in self.entries.values()]
        places = {name: record.place for name, record in self.records.items()}
        for entry in entries:
            with faults.gather():
                check_entry(entry, places[entry["id"]])
        faults.raise_any()
        return Imported(entries, places, [*self.summary(), *self.remarks])

    def heading(self, record: Record, field: str) -> str:
        return next((heading for heading in self.chosen[field] if heading in record.cells), "")

    def text(self, record: Record, field: str) -> str:
        return record.text(self.heading(record, field))

    def add(self, record: Record) -> None:
        if reason := self.why_skipped(record):
            self.skip(record, reason)
            return
        used = {field: heading for field in self.chosen if record.text(heading := self.heading(record, field))}
        entry: Entry = {field: record.text(heading) for field, heading in used.items()}
        left = {*used.values(), *self.not_kept, *((*RESULTS, IMPLIED) if RESULTS[-1] in record.cells else ())}
        entry["attributes"] = {name: cell.text for name, cell in record.cells.items() if cell.text and name not in left}
        name = entry["id"] = as_id(written := entry["id"])
        if (first := self.records.setdefault(name, record)) is not record:
            raise InputError(f"the id {name} is also used in {first.where}", record.place)
        if name != written:
            self.remarks.append(f'{record.where}: the id "{written}" becomes {name}')
            entry["attributes"][used["id"] + " as written"] = written
        for field, heading in used.items():
            self.taken[field][heading] = None
        for heading, cell in record.cells.items():
            self.remarks += [f'{record.where}: {name}: left out {what} in "{heading}"' for what in cell.left_out]
        self.read_method(entry, record)
        for field in {"cases", "waivers"} & entry.keys():
            try:
                entry[field] = json.loads(entry[field])
            except (ValueError, RecursionError):
                entry["attributes"][used[field]] = entry.pop(field)
                self.remarks.append(f'{record.where}: {name}: "{used[field]}" is not JSON, and is kept as an attribute')
        self.entries[name] = entry

    def why_skipped(self, record: Record) -> str:
        if record.absent:
            return record.absent
        cells = {field: record.cells.get(self.heading(record, field)) for field in ("text", "id")}
        for field, cell in cells.items():
            if cell and (UNCOMPUTED in cell.left_out or _CELL_ERROR.fullmatch(cell.text)):
                message = (
                    f"the {field} is {cell.text or UNCOMPUTED}. Open the workbook, mend it if need be, and save it"
                )
                raise InputError(message, record.place)
        kinds = [record.kind, *(cell.text for name, cell in record.cells.items() if key_of(name) in _TYPE_HEADINGS)]
        kind = next(filter(_NO_REQUIREMENT.fullmatch, kinds), None)
        if kind and not SHALL.search(self.text(record, "text")):
            return f'its type is "{kind}"'
        for field, cell in cells.items():
            if not (cell and cell.text):
                return f"its {field} is only {cell.left_out[0]}" if cell and cell.left_out else f"it has no {field}"
        return ""

    def skip(self, record: Record, reason: str) -> None:
        texts = [self.text(record, field) for field in ("id", "title", "text")]
        label = " ".join(" ".join(texts if any(texts) else map(record.text, record.cells)).split())[:70]
        if any(SHALL.search(cell.text) for cell in record.cells.values()):
            warn("not-imported", f'skipped "{label}", since {reason}, though it reads as a requirement', record.place)
        else:
            self.remarks.append(f'{record.where}: skipped "{label}", since {reason}')

    def read_method(self, entry: Entry, record: Record) -> None:
        heading, written = self.heading(record, "method"), entry.pop("method", "")
        if not heading and len(matrix := list(filter(method_named, record.cells))) > 1:  # a column for each method
            written = ", ".join(name for name in matrix if record.text(name).lower() in ("x", "y", "yes", "✓", "✔"))
            self.taken["method"] |= dict.fromkeys(matrix if written else ())
        methods = methods_in(written)
        if not written or (methods == ["analysis"] and record.text(IMPLIED)):
            return
        if methods:
            entry["method"] = foremost(methods)
        if len(methods) != 1 or written.lower() not in (methods[0], methods[0][0]):
            entry["attributes"][heading if is_usual("method", heading) else METHOD] = written
            reading = f"is read as {' and '.join(methods)}" if methods else "names no method, so none is set"
            self.remarks.append(f'{record.where}: {entry["id"]}: "{" ".join(written.split())[:70]}" {reading}')

    def read_parents(self, entry: Entry, record: Record, ids: set[str]) -> None:
        written = entry.pop("parent", "")
        pieces = [piece.strip() for piece in re.split(r"[,;|\n]", written)]
        names = [as_id(name) for piece in pieces for name in ([piece] if as_id(piece) in ids else piece.split())]
        entry["parent"] = list(dict.fromkeys(name for name in names if name in ids))
        if not ids.issuperset(names):
            entry["attributes"][self.heading(record, "parent")] = written
            which = "names a parent that is not in the project, and is kept as an attribute"
            self.remarks.append(f'{record.where}: {entry["id"]}: "{" ".join(written.split())[:70]}" {which}')

    def read_links(self) -> None:
        names = {id(record): name for name, record in self.records.items()}
        counts = Counter[str]()
        for link in self.found.links:
            source, target, end = names.get(id(link.source)), names.get(id(link.target)), parent_end(link.kind)
            if source and target and end:
                child, parent = (source, target) if end == "target" else (target, source)
                self.entries[child]["parent"] = list(dict.fromkeys([*self.entries[child]["parent"], parent]))
                counts[f'links "{link.kind}" whose {end} is taken as the parent'] += 1
            elif source:
                other = target or self.text(link.target, "id") or link.target.text("IDENTIFIER")
                self.keep(source, f"Link: {link.kind}", other)
                counts[f'links "{link.kind}" that are kept as attributes, and make no parent'] += 1
            else:
                counts[f'links "{link.kind}" that are skipped with their source'] += 1
        self.remarks += [f"{what}: {count}" for what, count in counts.items()]

    def open_circles(self) -> None:
        for circle in circles({name: entry["parent"] for name, entry in self.entries.items()}):
            message = f"the parents form a circle, so these links are kept as attributes: {', '.join(circle)}"
            warn("parent-circle", f"{message}. Give the right ones as parent", self.records[circle[0]].place)
            for parent, child in pairwise(circle):
                self.entries[child]["parent"].remove(parent)
                self.keep(child, "Link: parent", parent)

    def keep(self, name: str, attribute: str, other: str) -> None:
        attributes = self.entries[name]["attributes"]
        attributes[attribute] = f"{attributes[attribute]}, {other}" if attribute in attributes else other

    def summary(self) -> list[str]:
        lines = []
        for field, taken in self.taken.items():
            if taken:
                others = [heading for heading in self.chosen[field] if heading not in taken]
                instead = f", and not from {_quoted(others)} (--column {field}=HEADING chooses)" * bool(others)
                lines.append(f"{field} from {_quoted(taken)}{instead}")
        if kept := dict.fromkeys(name for entry in self.entries.values() for name in entry["attributes"]):
            lines.append(f"kept as attributes: {_quoted(kept)}")
        if count := sum("method" not in entry for entry in self.entries.values()):
            lines.append(f"no method is given for {count} of {len(self.entries)}")
        return lines


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
