"""Samples that are judged together, handed out a piece at a time."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from slewcheck.criteria.series.channels import Channels, require_numbers
from slewcheck.criteria.series.stretches import Mask, Samples, Stretches, blocks
from slewcheck_models.vectors import Array


class Piece(NamedTuple):
    time: Array
    values: Array  # SI, a row for each channel
    components: Array  # the rows behind `values`
    repeats: bool = False  # it starts with the last sample of the piece before, so that no interval is lost
    joined: Mask | None = None  # if it has breaks: where two neighbours are neighbours in the trace too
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
        return float(sum(piece.intervals.sum() for piece in self.pieces()))


def require_values(time: Array, signal: Channels, stretches: Stretches) -> None:
    for block in blocks(stretches):
        require_numbers(signal.name, time[block.samples], signal.values(block.samples))
