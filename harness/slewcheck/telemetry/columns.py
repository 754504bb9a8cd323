"""Turns a column of text into numbers or times. What could be read in two ways is refused."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from slewcheck.errors import InputError, Place
from slewcheck.notes import warn
from slewcheck.signals.enumerations import FLAG, code_of
from slewcheck.telemetry import dates
from slewcheck.telemetry.mapping import Mapped, is_counts
from slewcheck_models import units
from slewcheck_models.vectors import Array

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "undefined", "-", "--", "---", "–", "—"}
_FLAG_WORDS = {"on": "true", "yes": "true", "off": "false", "no": "false"}
_IS_NUMBER = re.compile(units.NUMBER).fullmatch
_IS_PLAIN = re.compile(r"[-+0-9.eE]*").fullmatch
_AMOUNT = re.compile(r"([-+]?[.,]?\d(?:[\d.,]|[ '](?=\d))*(?:[eE][-+]?\d+)?) ?(.*)").fullmatch  # a number and a unit
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}").fullmatch  # has a decimal mark, or a thousands separator
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d*)?").fullmatch
    for mark, other in (".,", ",.")
}


@dataclass(frozen=True)
class Spelling:
    """What the step says about the file's cells."""

    decimal_mark: str | None = None
    marks: frozenset[str] = frozenset()  # of a missing value

    def is_missing(self, cell: str) -> bool:
        return cell in self.marks or cell.lower() in _MISSING


class Cells:
    """Some columns of a file, with the line of each row."""

    def __init__(self, path: Path, lines: NDArray[np.intp], columns: dict[str, list[str]], spelling: Spelling) -> None:
        self.path, self.lines, self.columns, self.spelling = path, lines, columns, spelling
        self._mark = spelling.decimal_mark or "."
        self._has_groups = bool(spelling.decimal_mark)  # so that 1,234 is not in doubt in any column

    def fault(self, row: int, message: str) -> InputError:
        return InputError(message, Place(self.path, int(self.lines[row])))

    def settle_decimal_mark(self, names: Sequence[str], has_semicolons: bool) -> None:
        """From the first number that can be read in only one way."""
        if self.spelling.decimal_mark:
            return
        telling = re.compile(r",|\.\d{3}\.\d{3}").search
        columns = (self.columns[name] for name in names if telling(" ".join(self.columns[name])))
        numbers = [
            one for column in columns for one in self._written(list(filter(telling, column))) if not _EITHER(one)
        ]
        if numbers:
            self._mark = "." if _GROUPED["."](numbers[0]) and "," in numbers[0] else ","
            other = "," if self._mark == "." else "."
            self._has_groups = any(other in one and _GROUPED[self._mark](one) for one in numbers)
        elif has_semicolons:
            pointed = [one for name in names for one in self._written(self.columns[name]) if "." in one]
            if pointed and all(map(_EITHER, pointed)):
                advice = 'Add "with decimal points" or "with decimal commas" to the step'
                warn("recording-number", f'"{pointed[0]}" could be a thousand times as large as it is read. {advice}')

    def _written(self, cells: list[str]) -> list[str]:
        """The numbers in them, without their units."""
        found = (_AMOUNT(_plain(cell)) for cell in dict.fromkeys(cells) if cell not in self.spelling.marks)
        return [amount[1] for amount in found if amount]

    def numbers(self, name: str, mapped: Mapped) -> Array:
        """In the mapping's unit. A missing value is NaN."""
        cells, whole = self.columns[name], "".join(self.columns[name])
        marked = [float(one) for mark in self.spelling.marks if _IS_NUMBER(one := mark.replace(",", "."))]
        if _IS_PLAIN(whole) and (self._mark == "." or "." not in whole):
            with suppress(ValueError):
                values = np.array([cell or "nan" for cell in cells], float)
                return np.where(np.isin(values, marked), np.nan, values * mapped.scale)
        has_groups = self._has_groups or (("," if self._mark == "." else ".") in whole and self._shows_its_mark(cells))
        known, bare, converted = dict[str, float](), None, None
        for cell in dict.fromkeys(cells):
            try:
                number, unit = self._amount(cell, has_groups)
                factor = _factor(unit, mapped)
            except ValueError as error:
                raise self.fault(cells.index(cell), f'"{cell[:60]}" in the column "{name}" {error}') from None
            known[cell] = np.nan if number in marked else number * factor
            bare = bare or (cell if not unit and abs(known[cell]) > 0 else None)
            converted = converted or (unit if abs(factor / mapped.scale - 1) > 1e-9 else None)
        if bare and converted:
            message = f'"{bare}" in the column "{name}" has no unit, and others are in {converted}, not {mapped.unit}'
            raise self.fault(cells.index(bare), message)
        return np.array([known[cell] for cell in cells])

    def _shows_its_mark(self, cells: list[str]) -> bool:
        """As a column with 999.5 and 1,004 does. One that also has 1003.5 does not group its thousands."""
        numbers = self._written(cells)
        has_mark = any(self._mark in one and not (self._mark == "." and _EITHER(one)) for one in numbers)
        return has_mark and not any(re.match(r"[-+]?\d{4}", one) for one in numbers)

    def _amount(self, cell: str, has_groups: bool) -> tuple[float, str]:
        if self.spelling.is_missing(cell):
            return np.nan, ""
        if not (amount := _AMOUNT(_plain(cell))):
            raise ValueError(
                f'is not a number. If it means no value, end the step with: , where "{cell[:20]}" marks a gap:'
            )
        number, unit = amount.groups()
        if grouped := _GROUPED[self._mark](number):
            if _EITHER(number) and not has_groups:
                advice = 'Add "with decimal commas" or "with decimal points" to the step'
                raise ValueError(f"could be read in two ways, one a thousand times as large. {advice}")
            number = number.replace(grouped[1], "")
        if ("," if self._mark == "." else ".") in number:
            raise ValueError("has another decimal mark than the rest")
        if not _IS_NUMBER(number := number.replace(",", ".")):
            raise ValueError("is not a number")
        return float(number), unit

    def codes(self, name: str, states: dict[str, int]) -> Array:
        """Of a mode or a flag, whose cells have its states by name or by number."""
        known: dict[str, float] = dict.fromkeys(self.spelling.marks, np.nan)
        for row, cell in enumerate(self.columns[name]):
            if cell not in known:
                code = code_of(states, _FLAG_WORDS.get(cell.lower(), cell) if states is FLAG else cell)
                number = float(cell.replace(",", ".")) if _IS_NUMBER(cell.replace(",", ".")) else None
                if code is None and number not in states.values() and not self.spelling.is_missing(cell):
                    raise self.fault(row, f'"{cell[:60]}" in the column "{name}" is none of: {", ".join(states)}')
                known[cell] = code if code is not None else np.nan if number is None else number
        return np.array([known[cell] for cell in self.columns[name]], float)

    def dates(self, names: Sequence[str], form: str | None) -> tuple[datetime, Array]:
        """The earliest date, and each row's seconds from it. Several columns are read as one."""
        moments = []
        for row, cell in enumerate(map(" ".join, zip(*(self.columns[name] for name in names), strict=True))):
            if (moment := dates.moment(cell, form)) is None:
                hint = f"does not fit {form}" if form else "needs its form as the unit, such as %d/%m/%Y %H:%M:%S"
                hint = "is a number. Give a unit of time, such as s or day" if _IS_NUMBER(cell) and not form else hint
                missing = self.spelling.is_missing(cell.strip())
                raise self.fault(row, "the time is missing" if missing else f'the date "{cell[:60]}" {hint}')
            moments.append(moment)
        leaps = any(rest >= 1 for _, rest in moments)  # a clock that shows no leap second may have none
        time = dates.elapsed(moments, "UTC" if leaps else None, moments[0][0])
        return dates.date_of(moments[0][0], time.min(), leaps), time - time.min()


def _plain(cell: str) -> str:
    return cell if cell.isascii() else units.tidy(cell)


def _factor(unit: str, mapped: Mapped) -> float:
    """From a cell's own unit to the mapping's."""
    if not unit or (mapped.scale != 1 and is_counts(unit)):
        return mapped.scale
    try:
        units.parse_unit(unit)
    except units.UnitError:
        raise ValueError("is not a number, nor one with a known unit") from None
    with suppress(units.UnitError):
        if mapped.scale == 1:
            return units.conversion(unit, "" if mapped.is_quaternion else mapped.unit)
    raise ValueError(
        f"has a unit that does not suit the table's {'counts' if mapped.scale != 1 else mapped.unit}".strip()
    )
