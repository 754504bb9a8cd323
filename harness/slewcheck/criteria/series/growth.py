"""Whether an oscillation that is inside its band is growing out of it."""

from itertools import pairwise

import numpy as np

from slewcheck.criteria.series.spectrum import strongest_period
from slewcheck_models.vectors import Array

FEWEST_CYCLES = 4
BLOCKS = 12  # of whole cycles, if it has that many
AHEAD = 5  # how far the growth is followed, in lengths of the time that it was seen for
CLEAR_OF_NOISE = 25  # the amplitude's rise, over its scatter about a smooth curve
SLOWING = -0.15  # the least bend: a curve's slope changes by the factor exp(bend) from its start to its end
_BENDS = np.concatenate([-np.geomspace(8, 0.1, 12), np.geomspace(0.01, 24, 80)])
_BEATS = np.geomspace(0.3, 12, 150)  # rad, of a beat's phase over the time that it was seen for


def is_growing(row: Array, band: float) -> bool:
    """Of even samples. The last half is tried by itself too, since a transient may hide the growth's start."""
    quarter = len(row) // 4
    if quarter < FEWEST_CYCLES:
        return False
    second, third, last = _scatters(row[-3 * quarter :].reshape(3, quarter), row[-1])
    if not last > max(third, 1.05 * min(second, third)):  # which spares most runs the rest
        return False
    return (_grows_out(row, band) or _grows_out(row[len(row) // 2 :], band)) and not _is_beat(row, band)


def _scatters(blocks: Array, near: float) -> list[float]:
    """Each block's sum of squares about its mean. They are taken from a value `near` them, so few digits cancel."""
    swings, size = blocks - near, blocks.shape[1]
    sums = zip(np.vecdot(swings, swings).tolist(), swings.sum(axis=1).tolist(), strict=True)
    return [squares - total**2 / size for squares, total in sums]


def _grows_out(row: Array, band: float) -> bool:
    """Whether the amplitude rises smoothly, without slowing, and at that rate will reach the band."""
    blocks = _blocks_of_whole_cycles(row)
    if len(blocks) < FEWEST_CYCLES or not _each_swings_wider(blocks[-FEWEST_CYCLES:]):
        return False
    amplitudes = blocks.std(axis=1) * 2**0.5
    bend, curve = _smooth_curve(amplitudes)
    scatter = np.sqrt(((amplitudes - curve) ** 2).sum() / (len(blocks) - 3))
    # A few blocks lie on a smooth curve by chance far more often than many do.
    if bend < SLOWING or curve[-1] - curve[0] <= CLEAR_OF_NOISE * scatter * max(1.0, (BLOCKS / len(blocks)) ** 2):
        return False
    slope = (curve[-1] - curve[-2]) * (len(blocks) - 1)
    rate = np.clip(min(bend, slope / amplitudes[-1]), 1e-6, 100)
    return bool(np.abs(blocks[-1]).max() + slope * np.expm1(rate * AHEAD) / rate > band)


def _each_swings_wider(blocks: Array) -> bool:
    swings = blocks - blocks.sum(axis=1, keepdims=True) / blocks.shape[1]
    return all(before < after for before, after in pairwise(np.vecdot(swings, swings).tolist()))


def _is_beat(row: Array, band: float) -> bool:
    """Whether two steady tones that stay inside the band explain it far better. Their amplitude² is a sinusoid."""
    blocks = _blocks_of_whole_cycles(row)
    if len(blocks) < 2 * FEWEST_CYCLES:
        return False
    amplitudes = blocks.std(axis=1) * 2**0.5
    phases = np.outer(_BEATS, np.linspace(0, 1, len(blocks)))
    shapes = np.stack([np.ones_like(phases), np.cos(phases), np.sin(phases)], axis=-1)
    weights = np.linalg.pinv(shapes) @ amplitudes**2
    misfits = (np.sqrt(np.abs(np.einsum("bij,bj->bi", shapes, weights))) - amplitudes).std(axis=1)
    middle, *swing = weights[misfits.argmin()]
    of_growth = (amplitudes - _smooth_curve(amplitudes)[1]).std()
    fits = misfits.min() < min(of_growth / 2, np.ptp(amplitudes) / CLEAR_OF_NOISE)
    return bool(fits and abs(blocks[-1].mean()) + np.sqrt(middle + np.hypot(*swing)) <= band)


def _blocks_of_whole_cycles(row: Array) -> Array:
    """Of the strongest frequency, up to the last sample."""
    period = strongest_period(row)
    size = min(round(period * max(1, len(row) / period // BLOCKS)), len(row))
    return row[len(row) % size :].reshape(-1, size)


def _smooth_curve(amplitudes: Array) -> tuple[float, Array]:
    """The best fit of a + b exp(bend x), for x from 0 to 1. A jump in the last block is not such a curve."""
    bends = _BENDS[np.log(2.5) * (len(amplitudes) - 1) >= _BENDS]
    shapes = np.exp(np.outer(bends, np.linspace(0, 1, len(amplitudes))))
    shapes -= shapes.mean(axis=1, keepdims=True)
    shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
    weights = shapes @ amplitudes
    best = int(np.abs(weights).argmax())
    return float(bends[best]), amplitudes.mean() + weights[best] * shapes[best]
