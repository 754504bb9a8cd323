"""The part of a signal that a criterion is about."""

from typing import NamedTuple

import numpy as np

from slewcheck.criteria.formula.dimensions import per_second
from slewcheck.criteria.formula.forms import Subject
from slewcheck.criteria.formula.subjects import is_command, wraps
from slewcheck.criteria.series.stretches import Samples
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array


class Channels(NamedTuple):
    """Lengths and magnitudes are worked out only for the samples that are asked for."""

    name: str
    rows: Array  # SI, a view of the signal's own
    labels: list[str]  # one for each channel that is judged by itself
    unit: str
    ceiling: Array | None  # where the hardware clips each component
    chosen: slice  # which of the signal's rows these are
    by_length: bool = False  # the rows are a vector, and its length is the only channel
    magnitude: bool = False  # each row counts without its sign

    def components(self, samples: Samples) -> Array:
        """The rows behind the channels."""
        rows = self.rows[:, samples]
        return np.abs(rows) if self.magnitude else rows

    def values(self, samples: Samples) -> Array:
        """A row for each channel."""
        return self.values_of(self.rows[:, samples])

    def values_of(self, components: Array) -> Array:
        if self.by_length:
            return lengths(components)
        return np.abs(components) if self.magnitude else components


def channels(trace: Trace, subject: Subject, for_changes: bool = False) -> Channels:
    """`for_changes` says that one value will be taken from another, so that an angle must not jump at ±180 deg."""
    signal = trace.signal(subject.name, subject.published)
    if subject.age:
        return Channels(f"age of the {signal.name}", _ages(trace.time, signal.values), [""], "s", None, slice(None))
    chosen = slice(None)
    if subject.axis is not None:
        first = subject.axis + (signal.shape == "quaternion")
        chosen = slice(first, first + 1)
    elif subject.wheel is not None:
        if subject.wheel > len(signal.values):
            raise RunError(f"there is no wheel {subject.wheel}")
        chosen = slice(subject.wheel - 1, subject.wheel)
    name, rows, unit = signal.name, signal.values[chosen], signal.unit
    ceiling = None if signal.ceiling is None or subject.rate else signal.ceiling[chosen]
    if (subject.rate or subject.is_filtered or (for_changes and not subject.magnitude)) and wraps(subject):
        rows = _without_jumps(rows)
    for _ in range(subject.rate):
        name, rows, unit = f"rate of change of the {name}", _slopes(trace, subject, rows), per_second(unit)
    if signal.shape == "vector" and len(rows) > 1 and not subject.each:
        return Channels(name, rows, [""], unit, ceiling, chosen, by_length=True)
    return Channels(name, rows, signal.labels[chosen], unit, ceiling, chosen, magnitude=subject.magnitude)


def _without_jumps(angles: Array) -> Array:
    """Takes each step of more than half a turn the short way round."""
    turns = np.round(np.nan_to_num(np.diff(angles, prepend=angles[:, :1])) / (2 * np.pi))
    return angles - 2 * np.pi * np.cumsum(turns, axis=1) if turns.any() else angles


def _ages(time: Array, rows: Array) -> Array:
    """Gives the time since the signal last took a new value, or since the start. A gap is no value."""
    known = np.flatnonzero(np.isfinite(rows).all(axis=0))
    is_new = np.append(True, np.diff(rows[:, known]).any(axis=0))[: len(known)]
    renewed = np.full(len(time), time[0])
    renewed[known[is_new]] = time[known[is_new]]
    return (time - np.maximum.accumulate(renewed))[None]


def _slopes(trace: Trace, subject: Subject, rows: Array) -> Array:
    """Over the step that follows each sample. A signal that is held between samples changes over a control period."""
    time, span = trace.time, 1
    if trace.case and trace.case.controllers and (subject.published or is_command(subject)):
        period = min(spec.period or trace.spacecraft.control_period for spec in trace.case.controllers)
        span = min(max(round(period / (time[1] - time[0])), 1), len(time) - 1)
    slopes = np.empty(rows.shape)
    np.subtract(rows[:, span:], rows[:, :-span], out=slopes[:, :-span])
    slopes[:, :-span] /= time[span:] - time[:-span]
    slopes[:, -span:] = slopes[:, -span - 1, None]
    return slopes


def lengths(vectors: Array) -> Array:
    """As one row."""
    return np.sqrt(np.einsum("ij,ij->j", vectors, vectors))[None]


def require_numbers(name: str, time: Array, values: Array) -> None:
    if not np.isfinite(values).all():
        first = time[np.argmin(np.isfinite(values).all(axis=0))]
        raise RunError(f"the {name} has no value at {first:.6g} s (NaN, or a gap in the data)")
