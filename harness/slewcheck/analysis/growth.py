"""Tells exponential growth from drift, noise and a transient."""

import math

import numpy as np

from slewcheck_models.vectors import Array

LINEAR = 0.1  # rad: a response is judged for as long as it stays below this
_CLEAR = math.log(8)  # growth that no beat or transient gives in each of three stretches running


def envelope(sizes: Array, parts: int) -> Array:
    """The largest in each of that many equal parts, which end where the sizes do."""
    return sizes[len(sizes) % parts :].reshape(parts, -1).max(axis=1) + 1e-300


def doubling_samples(sizes: Array) -> float | None:
    """In how many samples the later part doubles, if it grows exponentially."""
    for share in (0.8, 0.5, 0.25):
        length = int(share * len(sizes)) // 5
        if length:
            rises = np.diff(np.log(envelope(sizes[-5 * length :], 5)))
            mean, total = rises.mean(), rises.sum()
            # A ramp's logarithm bends by about its whole rise, and an exponential's does not bend.
            allowed = 0.35 if total > 2 * _CLEAR else 0.1 * min(total, 1.0)
            if total > 0.01 and np.ptp(rises) < allowed * mean:
                return length * math.log(2) / mean
    return None


def runaway_doubling(attitude: Array, rate: Array) -> float | None:
    """Of a response that ended far off, given as sizes. None if it got there by drifting."""
    end = int(np.argmax(attitude > LINEAR)) or len(attitude)
    found = doubling_samples(attitude[:end]) or doubling_samples(rate[:end])
    if found is None and end >= 2 and (most := np.maximum.accumulate(rate[:end]))[-1] > 20 * most[end // 2]:
        return (end - 1 - end // 2) * math.log(2) / math.log(most[-1] / max(most[end // 2], 1e-300))
    return found


def doubling_until_clipped(sizes: Array, expected: float) -> float | None:
    """Of a response that grows far past what its disturbance gives, and may then be held by a limit in the law."""
    for factor in (1e5, 1e4, 1e3, 1e2):
        if (end := int(np.argmax(sizes > factor * expected))) and (doubling := doubling_samples(sizes[:end])):
            return doubling if end > 4 * doubling else None
    return None


def early_doubling(rate: Array) -> float | None:
    """Of the rate after a pulse, which no stable loop raises a thousandfold. A jump by one count is no growth."""
    first = rate[:4].max(initial=0.0)
    if doubling := doubling_until_clipped(rate, first):
        return doubling
    if rate.max(initial=0.0) > 1000 * first and (end := int(np.argmax(rate > 30 * first))) >= 12:
        rises = np.diff(np.log(envelope(rate[:end], 4)))
        if rises.min() > rises.max() / 3:  # the undisturbed flight grows too, and soon meets the law's limit
            return end // 4 * math.log(2) / rises.mean()
    return None
