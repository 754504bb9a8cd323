"""Reads a table of telemetry through its mapping of columns and units."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import cache
from itertools import compress
from pathlib import Path

import numpy as np

from slewcheck.errors import InputError, Place
from slewcheck.files.tables import Table
from slewcheck.notes import warn
from slewcheck.signals.trace import Mask
from slewcheck.telemetry.columns import Cells, Spelling
from slewcheck.telemetry.layout import APART, Grid, starts_as_number
from slewcheck.telemetry.mapping import ORDERS, Mapped, is_counts
from slewcheck.telemetry.packets import of_other_packets, samples_of
from slewcheck.telemetry.recording import Recording, unit_quaternions
from slewcheck_models import units
from slewcheck_models.vectors import Array

NO_YEAR = 1900  # what a form without a year, such as %H:%M:%S, is read with
_SPREADSHEET_ERROR = re.compile(r"#(N/?[AV]|[^\s#]+[!?])").fullmatch
_UNIT_IN_HEADING = re.compile(r"[\[(]([^\[\]()]+)[\])]\s*$").search


class MappedTable:
    def __init__(self, path: Path, table: Table, grid: Grid, places: dict[str, int], spelling: Spelling) -> None:
        self.path, self.table, self.grid, self.places, self.spelling = path, table, grid, places, spelling

    def recording(self, clock: Mapped, mapping: Sequence[Mapped], has_semicolons: bool) -> Recording:
        columns = {name: self.grid.cells(place) for name, place in self.places.items()}
        first, is_data = self._data_rows(columns, clock)
        if is_data.sum() < 2:
            raise InputError("has fewer than two rows of data", Place(self.path, self.table.line))
        stated = {name: column[0] for name, column in columns.items()} if first else {}
        self._warn_of_mapping([clock, *mapping], stated)
        if not is_data.all():
            columns = {name: list(compress(column, is_data)) for name, column in columns.items()}
        cells = Cells(self.path, self.grid.lines[is_data], columns, self.spelling)
        numeric = [name for one in (clock, *mapping) if not (one.is_date or one.states) for name in one.columns]
        cells.settle_decimal_mark(numeric, has_semicolons)
        start, time = _time(cells, clock)

        @cache
        def filled(place: int) -> Mask:
            if APART * 2 not in f"{APART}{self.grid.columns[place]}{APART}":
                return np.ones(len(time), bool)
            return np.array(list(map(bool, self.grid.cells(place))))[is_data]

        signals = {}
        for mapped in mapping:
            own = np.logical_or.reduce([filled(self.places[name]) for name in mapped.columns])
            others = of_other_packets(own, lambda: map(filled, range(len(self.grid.columns))))
            signals[mapped] = samples_of(cells, time, _values(cells, mapped), own, others)
        if not time.any():
            raise cells.fault(1, "the time is not later than in the row before")
        return Recording(self.path, float(time.max()), signals, start=start)

    def _data_rows(self, columns: dict[str, list[str]], clock: Mapped) -> tuple[int, Mask]:
        """The first, and which they are. The others are rows of units under the header, and comments."""
        lines, first = self.grid.lines, 0
        labels = self.grid.cells(0)
        for row in zip(*columns.values(), strict=True):
            is_lost = not (clock.columns or labels[first].startswith("# ")) and all(map(self.spelling.is_missing, row))
            if is_lost and not first and self.table.header[0] and set(row) <= {"-", "--", "---"} - self.spelling.marks:
                advice = f'Remove it, or end the step with: , where "{row[0]}" marks a gap:'
                raise InputError(f"may be a row of units or a lost sample. {advice}", Place(self.path, int(lines[0])))
            if is_lost or any(map(starts_as_number, row)):
                break
            first += 1
        is_data = np.arange(len(lines)) >= first
        telling = [columns[name] for name in clock.columns[:1] or columns]
        for number, label in enumerate(labels) if "#" in self.grid.columns[0] else ():
            # A row of data may start with # too: with a label such as #3, or a spreadsheet's #N/A.
            if label.startswith("#") and not _SPREADSHEET_ERROR(label) and label not in self.spelling.marks:
                is_data[number] &= any(starts_as_number(column[number]) for column in telling)
        if not clock.columns and (skips := np.diff(lines[first:]) > 1).any():
            message = "has no sample, and without a time column it may be a lost one. Write NaN there, or remove it"
            raise InputError(message, Place(self.path, int(lines[first + skips.argmax()]) + 1))
        return first, is_data

    def _warn_of_mapping(self, mapping: Sequence[Mapped], stated_units: dict[str, str]) -> None:
        names = [name for mapped in mapping if not mapped.is_own for name in mapped.columns]
        used = Counter(self.places[name] for name in names)
        for name in {self.places[name]: name for name in names if used[self.places[name]] > 1}.values():
            warn("mapped-twice", f'the column "{name}" is mapped twice. Give each signal and axis its own')
        for mapped in (one for one in mapping if one.scale == 1):
            for name in mapped.columns:
                in_heading = _UNIT_IN_HEADING(name)
                for stated in filter(None, [stated_units.get(name, "").strip("[]()"), in_heading and in_heading[1]]):
                    if _differ(stated, mapped.unit):
                        warn(
                            "recording-unit",
                            f'the file has "{name}" in {stated}, and the table says {mapped.unit}. Correct one',
                        )


def _differ(stated: str, unit: str) -> bool:
    """What is no unit, or one of something else, may be any remark."""
    with suppress(units.UnitError):
        if is_counts(stated) or (units.is_temperature(stated) and units.is_temperature(unit)):
            return units.parse_unit(stated) != units.parse_unit(unit)
        return not math.isclose(units.conversion(stated, unit), 1.0)
    return False


def _time(cells: Cells, clock: Mapped) -> tuple[datetime | None, Array]:
    """Seconds from the earliest row, and its date."""
    if clock.is_date:
        first, time = cells.dates(clock.columns, None if clock.unit == "date" else clock.unit)
        return first if first.year > NO_YEAR else None, time
    time = cells.numbers(clock.columns[0], clock) if clock.columns else np.arange(len(cells.lines)) * clock.scale
    if not (known := np.isfinite(time)).all():
        raise cells.fault(int(known.argmin()), "the time is missing")
    return None, (time - time.min()) * units.conversion(clock.unit, "s")


def _values(cells: Cells, mapped: Mapped) -> Array:
    if mapped.states:
        return cells.codes(mapped.columns[0], mapped.states)[None]
    values = np.array([cells.numbers(name, mapped) for name in mapped.columns])
    if not mapped.is_quaternion:
        return values * units.parse_unit(mapped.unit).factor
    values, wrong = unit_quaternions(values)
    if wrong is not None:
        raise cells.fault(wrong, f"the {mapped.name} is not a unit quaternion")
    return np.roll(values, ORDERS.index(mapped.unit), axis=0)
