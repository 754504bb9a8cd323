"""A Trace: named signals on one time base."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

import slewcheck.signals.catalogue  # noqa: F401  (fills the table of definitions)
from slewcheck.case import Case
from slewcheck.errors import RunError, suggestion
from slewcheck.signals.definitions import DEFINITIONS, Shape, definition, with_what_clips_it
from slewcheck_models.spacecraft import Spacecraft
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array


@dataclass(frozen=True)
class Signal:
    name: str
    values: Array  # SI, a row for each component
    unit: str  # the one that it is shown in
    shape: Shape = "scalar"
    ceiling: Array | None = None  # where the hardware clips each component
    written: bool = True  # False for a controller's signal that was declared and never written

    @property
    def labels(self) -> list[str]:
        if self.shape == "wheels":
            return [f"wheel {i + 1}" for i in range(len(self.values))]
        return {"scalar": [""], "vector": list("xyz"), "quaternion": list("wxyz")}[self.shape]


class Trace:
    """`trace.time` is in seconds, and `trace["body rate"]` in SI with a row for each time."""

    def __init__(
        self,
        time: Array,
        recorded: dict[str, Any],
        case: Case | None = None,
        published: dict[str, Signal] | None = None,
    ) -> None:
        """`recorded` has each signal's rows, or a function that gives them, or the error that it met."""
        self.time, self.case = time, case
        self._recorded = {name.lower(): rows for name, rows in recorded.items()}
        self.published = published or {}
        self.epoch = case.orbit.epoch if case and case.orbit else None  # the date at time zero
        self.epoch_is_assumed = False  # in a recording that has no dates, and was given none
        self._dated: set[str] = set()  # the signals that were worked out from the date
        self._deriving: list[str] = []

    def __getitem__(self, name: str) -> Array:
        signal = self.named(name)
        return signal.values[0] if signal.shape == "scalar" else signal.values.T

    def __contains__(self, name: str) -> bool:
        with suppress(RunError, ValueError):
            return self[name] is not None
        return False

    @property
    def spacecraft(self) -> Spacecraft:
        if self.case is None:
            raise RunError("this signal needs a spacecraft: name one in a Given-step")
        return self.case.spacecraft

    def date(self) -> datetime:
        """At time zero, for working out a signal that depends on it."""
        if self.epoch is None:
            raise RunError("this signal needs an orbit, or a recording with dates")
        self._dated.update(self._deriving)
        return self.epoch

    def rests_on_assumed_date(self, name: str) -> bool:
        return self.epoch_is_assumed and name in self and name.lower() in self._dated

    def rows(self, name: str) -> Array:
        """A signal with a row for each component."""
        known = definition(name)
        rows = self._recorded.get(name.lower())
        if isinstance(rows, RunError):
            raise rows
        if rows is None and known.derive is None:
            raise RunError(f"this run has no {name}")
        if not isinstance(rows, np.ndarray):
            self._deriving.append(name.lower())
            try:
                rows = rows() if rows is not None else known.derive and known.derive(self)
            finally:
                self._deriving.pop()
            rows = self._recorded[name.lower()] = np.atleast_2d(np.asarray(rows, dtype=float))
        if name.lower() in self._dated:
            self._dated.update(self._deriving)
        return np.atleast_2d(rows)

    def signal(self, name: str, published: bool = False) -> Signal:
        """A built-in signal, or one that the controller published."""
        if published:
            if name not in self.published:
                raise RunError(f'the controller publishes no signal "{name}".' + suggestion(name, self.published))
            return self.published[name]
        known, rows = definition(name), self.rows(name)
        ceiling = None
        if known.ceiling and self.case:
            ceiling = np.broadcast_to(known.ceiling(self.spacecraft) or np.inf, len(rows))
        return Signal(known.name, rows, known.unit, known.shape, ceiling)

    def named(self, name: str) -> Signal:
        """The built-in signal of that name, or else the controller's."""
        return self.signal(name, published=name in self.published and name.lower() not in DEFINITIONS)

    def only(self, names: Iterable[str]) -> "Trace":
        """A copy that holds these signals, worked out, and that is cheap to send to another process."""
        kept: dict[str, Any] = {}
        for name in (one for asked in names for one in with_what_clips_it(asked)):
            try:
                kept[name] = self.rows(name)
            except RunError as error:
                kept[name] = error
        return Trace(self.time, kept, self.case, self.published)

    def columns(self, names: Iterable[str] | None = None, published: bool = True) -> dict[str, Array]:
        """Time and the signals' components in their usual units, under headings such as `body rate x [deg/s]`."""
        names = [known.name for known in DEFINITIONS.values()] if names is None else names
        signals = [self.named(name) for name in names if name in self]
        table = {"time [s]": self.time}
        for signal in [*signals, *(self.published.values() if published else ())]:
            for label, row in zip(signal.labels, signal.values / parse_unit(signal.unit).factor, strict=True):
                parts = (signal.name, label.removeprefix("wheel "), f"[{signal.unit}]" if signal.unit else "")
                table[" ".join(filter(None, parts))] = row
        return table

    def to_dataframe(self, names: Iterable[str] | None = None) -> Any:
        """`columns` as a pandas DataFrame, indexed by time. By default, every signal that the run has."""
        import pandas

        return pandas.DataFrame(self.columns(names)).set_index("time [s]")
