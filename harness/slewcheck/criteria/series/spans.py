"""Spans of time, which unlike stretches of samples can begin and end between two samples."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slewcheck.criteria.series.stretches import Mask, Stretches, edges_of, packed, stretches_of
from slewcheck_models.vectors import Array

SLACK = 1e-7  # s, for rounding in the time base
Indices = NDArray[np.intp]


class End(IntEnum):
    """Says whether a sample at the very end of a span is in it."""

    CLOSED = 0  # it is
    PERIOD = 1  # it is, unless it is of a held signal, since that acts only afterwards
    OPEN = 2  # it is not, since the state that made the span is over there


class Spans(NamedTuple):
    """They are in order, and do not overlap."""

    begins: Array
    ends: Array
    kinds: NDArray[np.int8]  # of each end

    @property
    def lengths(self) -> Array:
        return self.ends - self.begins

    @property
    def size(self) -> int:
        return len(self.begins)

    def only(self, which: slice | Mask | Indices) -> "Spans":
        return Spans(self.begins[which], self.ends[which], self.kinds[which])

    def each(self) -> Iterator["Spans"]:
        return (self.only(slice(number, number + 1)) for number in range(self.size))

    def samples(self, time: Array) -> tuple[Indices, Indices]:
        """Gives the first sample of each, and the one past its last. They are equal for one that has none."""
        starts = time.searchsorted(self.begins - SLACK)
        stops = time.searchsorted(self.ends + np.where(self.kinds == End.OPEN, -SLACK, SLACK), "right")
        return starts, np.maximum(starts, stops)

    def sampled(self, time: Array) -> "Spans":
        """Leaves out those that hold no sample."""
        starts, stops = self.samples(time)
        return self if (starts < stops).all() else self.only(starts < stops)

    def stretches(self, time: Array) -> Stretches:
        starts, stops = self.samples(time)
        return packed(starts[starts < stops], stops[starts < stops])

    def of_held_signal(self) -> "Spans":
        return self._replace(kinds=np.where(self.kinds == End.PERIOD, np.int8(End.OPEN), self.kinds))


def span(begin: float, end: float, kind: End = End.CLOSED) -> Spans:
    return Spans(np.array([begin], float), np.array([end], float), np.array([kind], np.int8))


def spans_of(time: Array, mask: Mask) -> Spans:
    """Gives the stays of a state, each of which lasts until the next sample, or to the last one."""
    starts, stops = edges_of(stretches_of(mask)).T
    kinds = np.where(stops < len(time), np.int8(End.OPEN), np.int8(End.CLOSED))
    return Spans(time[starts], time[np.minimum(stops, len(time) - 1)], kinds)


def common(first: Spans, second: Spans) -> Spans:
    """Gives the time that is in both."""
    low = second.ends.searchsorted(first.begins - SLACK)
    counts = np.maximum(second.begins.searchsorted(first.ends + SLACK, "right") - low, 0)
    ours = first.only(np.repeat(np.arange(first.size), counts))
    theirs = second.only(np.arange(counts.sum()) + np.repeat(low + counts - np.cumsum(counts), counts))
    begins, ends = np.maximum(ours.begins, theirs.begins), np.minimum(ours.ends, theirs.ends)
    kinds = np.maximum(*(one.kinds * (one.ends <= ends + SLACK) for one in (ours, theirs)))
    return Spans(begins, np.maximum(begins, ends), kinds).only((kinds != End.OPEN) | (ends > begins + SLACK))


def union(several: Sequence[Spans]) -> Spans:
    """Gives the time that is in any of them, with those that overlap or touch made one."""
    if len(several) == 1:
        return several[0]
    every = Spans(*map(np.concatenate, zip(*several, strict=True)))
    every = every.only(np.argsort(every.begins, kind="stable"))
    is_first = np.append(True, every.begins[1:] > np.maximum.accumulate(every.ends)[:-1] + SLACK)
    firsts = np.flatnonzero(is_first)
    ends = np.maximum.reduceat(every.ends, firsts)
    is_last = every.ends >= ends[np.cumsum(is_first) - 1] - SLACK
    return Spans(
        every.begins[firsts], ends, np.minimum.reduceat(np.where(is_last, every.kinds, np.int8(End.OPEN)), firsts)
    )
