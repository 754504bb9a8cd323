"""Stretches of samples, and the blocks in which they are worked through, so that no copy is as long as a run."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import eq
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Samples = slice | NDArray[np.intp]
BLOCK = 1 << 15  # samples: enough to hide the cost of a numpy call, and few enough to stay in the cache


class Stretch(NamedTuple):
    """Samples that follow each other without a break."""

    start: int
    stop: int  # one past the last

    @property
    def samples(self) -> slice:
        return slice(self.start, self.stop)


Stretches = Sequence[Stretch]
"""In order."""


class _Packed(Stretches):
    """In an eighth of the memory of a list, since a condition on a noisy signal can give a million stretches."""

    def __init__(self, edges: NDArray[np.intp]) -> None:
        self.edges = edges  # a row for each stretch

    def __len__(self) -> int:
        return len(self.edges)

    def __iter__(self) -> Iterator[Stretch]:
        for part in slices(len(self)):
            yield from map(Stretch._make, self.edges[part].tolist())

    @overload
    def __getitem__(self, which: int) -> Stretch: ...
    @overload
    def __getitem__(self, which: slice) -> Stretches: ...
    def __getitem__(self, which: int | slice) -> Stretch | Stretches:
        return _Packed(self.edges[which]) if isinstance(which, slice) else Stretch(*self.edges[which].tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and len(self) == len(other) and all(map(eq, self, other))


class Block(NamedTuple):
    samples: Samples
    repeats: bool = False  # it starts with the last sample of the block before
    joined: Mask | None = None  # if it has breaks: where two neighbours are of one stretch


def block_size() -> int:
    return BLOCK


def cut(stretch: Stretch) -> Iterator[Stretch]:
    """Parts that overlap by one sample, so that each interval is in exactly one of them."""
    start, stop = stretch
    for first in range(start, max(stop - 1, start + 1), BLOCK - 1):
        yield Stretch(first, min(first + BLOCK, stop))


def slices(length: int) -> Iterator[slice]:
    """Parts that do not overlap."""
    return (slice(first, min(first + BLOCK, length)) for first in range(0, length, BLOCK))


def blocks(stretches: Iterable[Stretch]) -> Iterator[Block]:
    """Of stretches in order. Long ones are cut, and short ones that lie close together are gathered."""
    close: list[Stretch] = []
    for stretch in stretches:
        if close and stretch.stop - close[0].start > BLOCK:
            yield _gathered(close)
            close = []
        if stretch.stop - stretch.start <= BLOCK:
            close.append(stretch)
        else:
            yield from (Block(part.samples, part.start > stretch.start) for part in cut(stretch))
    if close:
        yield _gathered(close)


def _gathered(stretches: list[Stretch]) -> Block:
    if len(stretches) == 1:
        return Block(stretches[0].samples)
    starts, stops = edges_of(stretches).T
    counted = np.cumsum(stops - starts)
    samples = np.arange(counted[-1]) + np.repeat(stops - counted, stops - starts)
    joined = np.ones(len(samples) - 1, bool)
    joined[counted[:-1] - 1] = False
    return Block(samples, joined=joined)


def edges_of(stretches: Stretches) -> NDArray[np.intp]:
    """A row for each, with its start and its stop."""
    if isinstance(stretches, _Packed):
        return stretches.edges
    return np.fromiter(chain.from_iterable(stretches), np.intp, 2 * len(stretches)).reshape(-1, 2)


def packed(starts: NDArray[np.intp], stops: NDArray[np.intp]) -> Stretches:
    return _Packed(np.column_stack([starts, stops]))


def stretches_of(mask: Mask) -> Stretches:
    changes = np.empty(len(mask) + 1, bool)
    changes[0], changes[-1] = mask[0], mask[-1]
    np.not_equal(mask[1:], mask[:-1], out=changes[1:-1])
    return _Packed(np.flatnonzero(changes).reshape(-1, 2))


def mask_of(length: int, stretches: Iterable[Stretch]) -> Mask:
    mask = np.zeros(length, bool)
    for stretch in stretches:
        mask[stretch.samples] = True
    return mask


def merged(stretches: Iterable[Stretch]) -> list[Stretch]:
    """In order, with those that overlap or touch made one."""
    found: list[Stretch] = []
    for stretch in sorted(stretches):
        if found and stretch.start <= found[-1].stop:
            found[-1] = Stretch(found[-1].start, max(found[-1].stop, stretch.stop))
        else:
            found.append(stretch)
    return found


def around(time: NDArray[np.float64], when: NDArray[np.float64]) -> slice:
    """The samples that it takes to interpolate at these times, which are in order."""
    return slice(max(int(time.searchsorted(when[0])) - 1, 0), int(time.searchsorted(when[-1], "right")) + 1)


def step_range(time: NDArray[np.float64]) -> tuple[float, float]:
    """The shortest and the longest interval between samples."""
    least, most = np.inf, 0.0
    for start, stop in cut(Stretch(0, len(time))):
        steps = time[start + 1 : stop] - time[start : stop - 1]
        least, most = min(least, steps.min()), max(most, steps.max())
    return least, most
