"""Keeps of a run, a stretch at a time, what a page needs to explore it: each extreme, and every sample near a focus."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from slewcheck.case import Case
from slewcheck.criteria.series.thinning import extremes_of
from slewcheck.errors import RunError
from slewcheck.notes import taking_notes
from slewcheck.signals.trace import Signal, Trace
from slewcheck_models.environment import sun
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array

BUCKETS = 2000  # of the whole run, in each of which a line keeps its extremes
FRAMES = 1500  # of the view in space
NEAR = 400  # samples on each side of a focus


@dataclass
class Lines:
    """One signal, in its unit."""

    unit: str
    states: dict[str, int] | None
    is_own: bool  # the controller's, or a sensor's
    parts: dict[str, list[tuple[Array, Array]]] = field(default_factory=dict)  # times and values, by channel


class Outlined(NamedTuple):
    names: tuple[str, ...]  # of built-in signals. The controller's and the sensors' are all kept.
    focus: float | None


class Outline:
    def __init__(self, samples: int, wanted: Outlined) -> None:
        self._bucket, self._stride = samples // BUCKETS, samples // FRAMES + 1
        (self._names, self._focus), self._seen = wanted, 0
        self.signals: dict[str, Lines] = {}
        self.frames: list[Array] = []  # rows of time, attitude, reference, position and the Sun's direction
        self.case: Case | None = None
        self.broken = ""  # why the run stopped early

    def add(self, trace: Trace) -> None:
        time, self.case = trace.time, trace.case
        is_near = np.zeros(len(time), bool)
        is_near[[0, -1]] = True
        reach = NEAR * (time[-1] - time[0]) / max(len(time) - 1, 1)
        if self._focus is not None:
            is_near |= np.abs(time - self._focus) <= reach
        near = np.flatnonzero(is_near)
        for name in self._names:
            with suppress(RunError), taking_notes():  # a signal that nobody judges has nothing to warn of
                self._keep(trace.signal(name), False, time, near)
        for signal in trace.published.values():
            self._keep(signal, True, time, near)
        if "attitude" in trace:
            self.frames.append(_frames(trace, is_near | ((self._seen + np.arange(len(time))) % self._stride == 0)))
        self._seen += len(time)

    def _keep(self, signal: Signal, is_own: bool, time: Array, always: Array) -> None:
        name = f'"{signal.name}"' if is_own else signal.name
        lines = self.signals.setdefault(name, Lines(signal.unit, dict(signal.states or {}) or None, is_own))
        rows = dict(zip(signal.labels, signal.values, strict=True))
        if signal.shape == "vector":
            rows["length"] = np.linalg.norm(signal.values, axis=0)
        for label, row in rows.items():
            kept = self._samples(row, always, bool(signal.states) or signal.name == "sunlight")
            lines.parts.setdefault(label, []).append((time[kept], row[kept] / parse_unit(signal.unit).factor))

    def _samples(self, row: Array, always: Array, is_a_state: bool) -> Array:
        """Of a state, every change, unless it chatters."""
        if self._bucket < 3:
            return np.arange(len(row))
        if is_a_state:
            changes = np.flatnonzero(np.diff(row, prepend=np.nan) != 0)
            if len(changes) <= len(row) // self._bucket + 16:
                return np.union1d(changes, [len(row) - 1])
        return np.union1d(always, extremes_of(row, self._bucket))


def _frames(trace: Trace, chosen: Array) -> Array:
    """What the run lacks is NaN."""
    frames = np.full((15, int(chosen.sum())), np.nan)
    frames[0] = trace.time[chosen]
    for name, rows in (("attitude", slice(1, 5)), ("reference attitude", slice(5, 9)), ("position", slice(9, 12))):
        if name in trace:
            frames[rows] = trace.rows(name)[:, chosen]
    with suppress(RunError):
        if not trace.epoch_is_assumed:
            toward = sun.position(trace.date(), frames[0]).T
            frames[12:] = toward / np.linalg.norm(toward, axis=0)
    return frames
