"""The pointing indices of ECSS-E-ST-60-10C that take a window. docs/indices.md has their equations."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from slewcheck.criteria.formula.forms import Index
from slewcheck.criteria.series.pieces import Piece, Series
from slewcheck.criteria.series.sliding import Sliding
from slewcheck.criteria.series.spans import SLACK
from slewcheck.criteria.series.stretches import Stretch, cut, step_range
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array

PAIRS = 200_000  # of a time and a window around it: at least this many stand for all of them
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fill the unit interval more evenly than random numbers do


class Indexed(NamedTuple):
    time: Array  # at which the index exists
    rows: Array
    weights: Array | None = None  # the time that each value stands for, where it counts by itself


@dataclass(frozen=True)
class IndexSeries(Series):
    """An index of the signal. Each stretch spans at least the time that the index needs."""

    index: Index = field(kw_only=True)

    def __post_init__(self) -> None:
        if any(self.index.window.si < step_range(self.time[one.samples])[1] - SLACK for one in self.stretches):
            raise RunError(f"the {self.index.name}'s window is shorter than the interval between samples")

    @property
    def name(self) -> str:
        return f"{self.index.name} of the {self.signal.name}"

    def pieces(self) -> Iterator[Piece]:
        index, signal = self.index, self.signal
        apart = index.separation.si if index.separation else 0.0

        def slidings() -> Iterator[Sliding]:
            for stretch in self.stretches:
                own = signal._replace(rows=signal.rows[:, stretch.samples])
                yield Sliding(self.time[stretch.samples], own, index.window.si, apart)

        for blocks in (
            _reproduced(list(slidings())) if index.name == "PRE" else map(partial(_indexed, index), slidings())
        ):
            for number, (time, rows, weights) in enumerate(blocks):
                yield Piece(time, signal.values_of(rows), rows, number > 0, weights=weights)

    def whole_time(self) -> Array:
        return _end_to_end(piece.time[piece.repeats :] for piece in self._of_component(0))

    def whole_component(self, number: int) -> Array:
        return _end_to_end(piece.components[0, piece.repeats :] for piece in self._of_component(number))

    def _of_component(self, number: int) -> Iterator[Piece]:
        alone = self.signal._replace(rows=self.signal.rows[number : number + 1], by_length=False)
        return replace(self, signal=alone).pieces()


def _end_to_end(parts: Iterable[Array]) -> Array:
    """Unlike `concatenate`, it does not hold the parts beside the whole."""
    whole = bytearray()
    for part in parts:
        whole += np.asarray(part, float).tobytes()
    return np.frombuffer(whole)


def _indexed(index: Index, sliding: Sliding) -> Iterator[Indexed]:
    """In blocks that overlap by one."""
    if index.name != "RPE":
        return _of_means(sliding, index.separation.si if index.separation else None)
    places = {None: _in_worst_windows, "random": _at_random_times, "end": _at_ends, "worst": _at_worst_times}
    return places[index.place](sliding)


def _of_means(sliding: Sliding, apart: float | None) -> Iterator[Indexed]:
    """The MPE, or with a separation the PDE."""
    for starts in sliding.starts():
        means = sliding.means(starts)
        yield Indexed(starts + sliding.length / 2, means if apart is None else sliding.means(starts + apart) - means)


def _reproduced(observations: list[Sliding]) -> Iterator[Iterator[Indexed]]:
    """Gives the PRE in each observation: each window's mean, less the farthest mean in any other observation."""
    if len(observations) < 2:
        raise RunError("the PRE compares two observations, and its scope has only one that is long enough")
    means = [[one.rows for one in _of_means(sliding, None)] for sliding in observations]
    least, most = (np.array([pick(np.hstack(own), axis=1) for own in means]) for pick in (np.min, np.max))
    for number, sliding in enumerate(observations):
        low, high = np.delete(least, number, 0).min(axis=0)[:, None], np.delete(most, number, 0).max(axis=0)[:, None]
        yield iter([Indexed(time, _farther(rows - low, rows - high)) for time, rows, _ in _of_means(sliding, None)])


def _in_worst_windows(sliding: Sliding) -> Iterator[Indexed]:
    means = sliding.extremes_of_means()
    for part in cut(Stretch(0, len(sliding.time))):
        time, rows = sliding.time[part.samples], sliding.signal.components(part.samples)
        least, most = means.between(time - sliding.length, time)
        yield Indexed(time, _farther(rows - least, rows - most))


def _at_ends(sliding: Sliding) -> Iterator[Indexed]:
    for starts, weights in _weighted(sliding.starts()):
        ends = starts + sliding.length
        yield Indexed(ends, sliding.values(ends) - sliding.means(starts), weights)


def _at_worst_times(sliding: Sliding) -> Iterator[Indexed]:
    samples = sliding.extremes_of_samples()
    for starts, weights in _weighted(sliding.starts()):
        means = sliding.means(starts)
        least, most = samples.between(starts, starts + sliding.length)
        yield Indexed(starts + sliding.length / 2, _farther(most - means, least - means), weights)


def _at_random_times(sliding: Sliding) -> Iterator[Indexed]:
    """Each window, with times spread evenly over it. Each time is moved to the nearest sample."""
    time, count = sliding.time, 1 + sum(len(starts) - 1 for starts in sliding.starts())
    each, done = min(-(-PAIRS // count), 1000), 0
    for starts, weights in _weighted(sliding.starts()):
        places = (np.arange(each) + (np.arange(done, done + len(starts))[:, None] * _GOLDEN + 0.5) % 1) / each
        wanted = (starts[:, None] + places * sliding.length).ravel()
        after = np.clip(time.searchsorted(wanted), 1, len(time) - 1)
        nearest = after - (wanted <= (time[after] + time[after - 1]) / 2)
        rows = sliding.signal.components(nearest) - np.repeat(sliding.means(starts), each, axis=1)
        yield Indexed(time[nearest], rows, np.repeat(weights, each) / each)
        done += len(starts) - 1


def _farther(above: Array, below: Array) -> Array:
    return np.where(above >= -below, above, below)


def _weighted(blocks: Iterable[Array]) -> Iterator[tuple[Array, Array]]:
    """Each time with half the interval on either side. One that two blocks share has a side in each."""
    for number, time in enumerate(blocks):
        steps = np.diff(time, prepend=time[0], append=time[-1])
        weights = (steps[1:] + steps[:-1]) / 2
        weights[number > 0 :] += SLACK  # so that a lone value still counts
        yield time, weights
