"""A Trace: named signals on one time base."""

from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

import slewcheck.signals.catalogue  # noqa: F401  (fills the table of definitions)
from slewcheck.case import Case
from slewcheck.errors import RunError, suggestion
from slewcheck.signals.definitions import DEFINITIONS, Shape, definition, find
from slewcheck.signals.enumerations import states_of
from slewcheck_models.spacecraft import Spacecraft
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array, Like

Mask = NDArray[np.bool_]
Samples = slice | NDArray[np.intp]
Recorded = Array | Callable[[], Like] | RunError
"""A signal's rows, or a function that gives them, or the error that it met."""
IN_FORCE = "reference number"  # is recorded, and always kept, where a reference follows the mode
SLEW_ANGLE = "angle of the profile"  # likewise, where a slew has a profile: the whole angle of the reference's slew
NEAR_CEILING = 0.999


@dataclass(frozen=True)
class Signal:
    name: str
    values: Array  # SI, a row for each component
    unit: str  # the one that it is shown in
    shape: Shape = "scalar"
    ceiling: Array | None = None  # where the hardware clips each component
    written: bool = True  # False for a controller's signal that was declared and never written
    states: Mapping[str, int] | None = None  # of a mode or a flag
    is_reading: bool = False  # of a named sensor, as opposed to the controller's own

    @property
    def labels(self) -> list[str]:
        if self.shape == "wheels":
            return [f"wheel {i + 1}" for i in range(len(self.values))]
        return {"scalar": [""], "vector": list("xyz"), "quaternion": list("wxyz")}[self.shape]


def own_signal(name: str, values: Array, unit: str, written: bool = True) -> Signal:
    """Of a controller or a recording, whose `unit` may be its states."""
    states = states_of(unit)
    return Signal(name, values, "" if states else unit, written=written, states=states)


class Trace:
    """`trace.time` is in seconds, and `trace["body rate"]` in SI with a row for each time."""

    def __init__(
        self,
        time: Array,
        recorded: Mapping[str, Recorded],
        case: Case | None = None,
        published: dict[str, Signal] | None = None,
    ) -> None:
        self.time, self.case = time, case
        self.recorded = {name.lower(): rows for name, rows in recorded.items()}
        self.published = published or {}
        self.left_out: tuple[str, ...] = ()  # the published signals that were not kept
        self.held: dict[str, Mask | None] = {}  # what `held_back` has found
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

    @property
    def flattening(self) -> float:
        """Of the Earth."""
        return self.case.flattening if self.case else 0.0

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
        rows = self.recorded.get(name.lower())
        rows = None if callable(rows) and not known.built_in else rows  # the project's own, of a built-in one's name
        if isinstance(rows, RunError):
            raise rows
        if rows is None and known.derive is None:
            raise RunError(f"this run has no {name}")
        if not isinstance(rows, np.ndarray):
            self._deriving.append(name.lower())
            try:
                worked_out = rows() if rows is not None else known.derive and known.derive(self)
            finally:
                self._deriving.pop()
            rows = self.recorded[name.lower()] = np.atleast_2d(np.asarray(worked_out, dtype=float))
        if name.lower() in self._dated:
            self._dated.update(self._deriving)
        return np.atleast_2d(rows)

    def signal(self, name: str, published: bool = False) -> Signal:
        """A built-in signal, or one that the controller published."""
        if published:
            if name not in self.published:
                if len(alike := [own for own in self.published if own.casefold() == name.casefold()]) == 1:
                    return self.published[alike[0]]
                if name in self.left_out:
                    raise RunError(f'the signal "{name}" was not kept')
                hint = suggestion(name, [*self.published, *self.left_out])
                raise RunError(f'the controller publishes no signal "{name}".{hint}')
            return self.published[name]
        known, rows = definition(name), self.rows(name)
        ceiling = None
        if known.ceiling and self.case:
            ceiling = np.broadcast_to(known.ceiling(self.spacecraft) or np.inf, len(rows))
        return Signal(known.name, rows, known.unit, known.shape, ceiling)

    def named(self, name: str) -> Signal:
        """The built-in signal of that name, or else the controller's."""
        return self.signal(name, published=name in self.published and not find(name))

    def held_back(self, name: str) -> Mask | None:
        """When the clipping of other signals held a built-in one back. None if nothing ever did.

        It has a row for each wheel, where one of a wheel's signals holds back another. Otherwise one row for all.
        """
        if name.lower() not in self.held:
            known, found = definition(name), None
            for part in known.clipped_with:
                if part not in self or (clipped := self._clipped(part)) is None:
                    continue
                if known.shape == definition(part).shape == "wheels":  # one at its speed limit is still free to brake
                    clipped = clipped & (self.rows(name) * self.rows(part) >= 0)
                else:
                    clipped = np.atleast_2d(clipped.any(axis=0))
                found = clipped if found is None else found | clipped
            self.held[name.lower()] = found if found is not None and found.any() else None
        return self.held[name.lower()]

    def _clipped(self, name: str) -> Mask | None:
        """By its own limit, or by another signal's."""
        signal, held = self.signal(name), self.held_back(name)
        if signal.ceiling is None or np.isinf(signal.ceiling).all():
            return held
        reached = np.abs(signal.values) >= NEAR_CEILING * signal.ceiling[:, None]
        return reached if held is None else reached | held

    def only(
        self, names: Iterable[str], samples: Samples = slice(None), published: Collection[str] | None = None
    ) -> "Trace":
        """A copy that holds these signals, worked out, and that is cheap to send to another process.

        By default it has all that were published.
        """
        asked = None if published is None else {name.casefold() for name in published}
        own = {name: one for name, one in self.published.items() if asked is None or name.casefold() in asked}
        own = {name: replace(one, values=one.values[:, samples]) for name, one in own.items()}
        copy = Trace(self.time[samples], {}, self.case, own)
        copy.left_out = (*self.left_out, *(name for name in self.published if name not in own))
        for name in self.recorded.keys() & {IN_FORCE, SLEW_ANGLE}:
            copy.recorded[name] = np.asarray(self.recorded[name])[:, samples]
        for name in map(str.lower, names):
            try:
                copy.recorded[name], held = self.rows(name)[:, samples], self.held_back(name)
                copy.held[name] = None if held is None else held[:, samples]
            except RunError as error:
                copy.recorded[name] = RunError(str(error))  # without the traceback, which holds this Trace
        return copy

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
