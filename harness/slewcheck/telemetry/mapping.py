"""A row of the table that says which columns of a recording are which signal, and in what unit."""

import math
import re
from dataclasses import dataclass

from slewcheck.signals.definitions import definition
from slewcheck.signals.enumerations import states_of
from slewcheck_models import units

ORDERS = ("scalar first", "scalar last")
_SCALED = re.compile(
    rf"(?:every )?({units.NUMBER})(?![\d.]| ?/) ?(.*?)(?: ?(?:per |/ ?)(?:count|LSB))?", re.I
).fullmatch


def is_counts(unit: str) -> bool:
    return unit.lower() in ("count", "counts", "lsb")


@dataclass(frozen=True)
class Mapped:
    """A name in quotes is a signal of the user's own. A time without columns counts the rows."""

    name: str
    columns: tuple[str, ...] = ()
    unit: str = ""
    scale: float = 1.0  # how much of the unit a 1 in the file is
    numbered: bool = False  # the columns are bare numbers, which may be their places

    @classmethod
    def of(cls, name: str, columns: str, unit: str) -> "Mapped":
        if name.startswith('"') and "," in unit and not re.match(r"[-+]?\d+,\d+ ", unit):
            unit = unit.replace(",", "|")  # a table's cells are parted by the bar
        names = tuple(quoted or bare.strip() for quoted, bare in re.findall(r'\s*(?:"([^"]*)"|([^,]+))', columns))
        name, scale = name if name.startswith('"') else name.lower(), 1.0
        is_period = name == "time" and unit.lower().startswith("every ")
        if name == "time" and is_period == bool(names):
            raise ValueError("give the time a column and its unit, or no column and a period: | time | | every 0.1 s |")
        if "|" not in unit and not re.search("%[a-zA-Z]", unit) and (scaled := _SCALED(units.tidy(unit))):
            scale, unit = units.split(unit[len("every ") :] if is_period else unit)[0], scaled[2]
            if not scale or (name == "time" and not 0 < scale < math.inf):
                raise ValueError("the number before the unit must be above zero")
        mapped = cls(name, names, unit, scale, bool(re.fullmatch(r"[0-9, ]*", columns)))
        if len(names) != (count := mapped._width()):
            raise ValueError(f"the {name} takes {count} column{'s' * (count > 1)}, not {len(names)}")
        return mapped

    def _width(self) -> int:
        """How many columns it takes. Refuses a unit that does not suit it."""
        if self.is_date:
            return len(self.columns)
        if self.name == "time":
            units.conversion(self.unit, "s")
            return min(len(self.columns), 1)
        if self.is_own:
            self.states or units.parse_unit(self.unit)
            return 1
        if (known := definition(self.name)).shape == "quaternion":
            if self.unit not in ORDERS or self.scale != 1:
                raise ValueError('the unit of a quaternion is its order: "scalar first" or "scalar last"')
            return 4
        if known.unit and is_counts(self.unit):
            raise ValueError(f"say how much one count is, as in: 0.01 {known.unit} per count")
        units.conversion(self.unit, known.unit)
        return {"scalar": 1, "vector": 3}.get(known.shape, len(self.columns) or 1)

    @property
    def is_own(self) -> bool:
        return self.name.startswith('"')

    @property
    def states(self) -> dict[str, int] | None:
        return states_of(self.unit) if self.is_own else None

    @property
    def is_date(self) -> bool:
        return self.name == "time" and (self.unit == "date" or "%" in self.unit)

    @property
    def is_quaternion(self) -> bool:
        return self.unit in ORDERS
