"""Samples that are judged together, handed out a piece at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slewcheck.criteria.series.channels import Channels, require_numbers
from slewcheck.criteria.series.spans import SLACK, End, Indices, Spans
from slewcheck.criteria.series.stretches import Mask, Samples, Stretches, blocks, slices
from slewcheck_models.vectors import Array


class Piece(NamedTuple):
    time: Array
    values: Array  # SI, a row for each channel
    components: Array  # the rows behind `values`
    repeats: bool = False  # it starts with the last sample of the piece before, so that no interval is lost
    joined: Mask | None = None  # if it has breaks: where two neighbours are of one stretch
    weights: Array | None = None  # the time that each sample stands for, if it counts by itself

    @property
    def intervals(self) -> Array:
        """Zero across a break."""
        steps = self.time[1:] - self.time[:-1]
        return steps if self.joined is None else steps * self.joined


@dataclass(frozen=True)
class Series:
    time: Array  # of the whole trace
    signal: Channels
    stretches: Stretches
    outside: Callable[[Samples], Mask] | None = None  # where each channel counts as beyond any band
    spans: Spans | None = None  # the time that the stretches stand for, where it reaches beyond their samples

    @property
    def name(self) -> str:
        return self.signal.name

    def pieces(self) -> Iterator[Piece]:
        """In order. Each call works them out anew."""
        for samples, repeats, joined in blocks(self.stretches):
            components = self.signal.components(samples)
            values = self.signal.values_of(components)
            if self.outside:
                values = np.where(self.outside(samples), np.inf, values)
            yield Piece(self.time[samples], values, components, repeats, joined)

    def all_the_time(self) -> Iterator[Piece]:
        """Gives the pieces, and then the time from each span's begin to its first sample and from its last to its end.

        Between two samples the signal is straight. Where a state ends, or data are missing, it is held.
        """
        yield from self.pieces()
        if self.spans is None:
            return
        for spans in map(self.spans.only, slices(self.spans.size)):
            starts, stops = spans.samples(self.time)
            yield from self._beyond(starts, -1, spans.begins, np.zeros(spans.size, bool))
            yield from self._beyond(stops - 1, 1, spans.ends, spans.kinds == End.OPEN)

    def _beyond(self, inner: Indices, step: int, edges: Array, is_held: Mask) -> Iterator[Piece]:
        if not (has_time := np.abs(edges - self.time[inner]) > SLACK).any():
            return
        inner, edges, outer = inner[has_time], edges[has_time], inner[has_time] + step
        near, far = self.signal.values(inner), self.signal.values(outer)
        share = (edges - self.time[inner]) / (self.time[outer] - self.time[inner])
        at_edges = np.where(is_held[has_time] | ~np.isfinite(far), near, near + share * (far - near))
        time = np.stack([self.time[inner], edges][::step], axis=-1).ravel()
        values = np.stack([near, at_edges][::step], axis=-1).reshape(len(near), -1)
        if self.outside:
            values = np.where(np.repeat(self.outside(inner), 2, axis=1), np.inf, values)
        yield Piece(time, values, values, joined=np.arange(len(time) - 1) % 2 == 0)

    def whole_time(self) -> Array:
        """Of a series without a break."""
        (stretch,) = self.stretches
        return self.time[stretch.samples]

    def whole_component(self, number: int) -> Array:
        """Of a series without a break."""
        (stretch,) = self.stretches
        row = self.signal.rows[number, stretch.samples]
        return np.abs(row) if self.signal.magnitude else row

    def duration(self) -> float:
        """Without the breaks."""
        return float(sum(piece.intervals.sum() for piece in self.all_the_time()))


def require_values(time: Array, signal: Channels, stretches: Stretches) -> None:
    for block in blocks(stretches):
        require_numbers(signal.name, time[block.samples], signal.values(block.samples))
