"""An exact weighted percentile of more numbers than there is room to sort."""

from collections.abc import Callable, Iterable

import numpy as np

from slewcheck.criteria.series.stretches import block_size
from slewcheck_models.vectors import Array

SORTED_BLOCKS = 8  # as many numbers as these hold are sorted outright
_DIGIT = 16  # bits

Weighted = Callable[[], Iterable[tuple[Array, Array]]]
"""Gives sizes, which are not negative, and their weights, in parts. It is called for each pass."""


def weighted_percentile(parts: Weighted, share: float) -> float | None:
    """The least size with that share of the weight at or below it, or None if nothing has any weight.

    Such doubles are in the order of their bits. So each pass finds the answer's next digit, until few are left.
    """
    leading = 0
    for known in range(0, 64, _DIGIT):
        left = parts if not known else _starting_with(parts, leading, known)
        if (few := _if_few(left)) is not None:
            sizes, weights = few
            if not weights.any():
                return None
            return float(
                np.quantile(sizes, max(share - 1e-12, 0.0), weights=weights / weights.sum(), method="inverted_cdf")
            )
        totals = np.zeros(1 << _DIGIT)
        for sizes, weights in left():
            np.add.at(totals, (sizes.view(np.int64) >> (64 - known - _DIGIT)) & (len(totals) - 1), weights)
        digits = np.flatnonzero(totals)
        if not len(digits):
            return None
        up_to = np.cumsum(totals[digits])
        place = int(up_to.searchsorted(share * up_to[-1]))
        below = up_to[place - 1] if place else 0.0
        share = min(float((share * up_to[-1] - below) / totals[digits[place]]), 1.0)
        leading = leading << _DIGIT | int(digits[place])
    return float(np.int64(leading).view(np.float64))


def _starting_with(parts: Weighted, leading: int, bits: int) -> Weighted:
    def chosen() -> Iterable[tuple[Array, Array]]:
        for sizes, weights in parts():
            kept = sizes.view(np.int64) >> (64 - bits) == leading
            yield sizes[kept], weights[kept]

    return chosen


def _if_few(parts: Weighted) -> tuple[Array, Array] | None:
    found, count = [], 0
    for part in parts():
        found.append(part)
        if (count := count + len(part[0])) > SORTED_BLOCKS * block_size():
            return None
    return np.concatenate([sizes for sizes, _ in found]), np.concatenate([weights for _, weights in found])
