"""Margins from a sensitivity S = 1 / (1 + L), which is smooth even where the loop gain L has a sharp resonance.

L has size 1 where the real part of S is ½. It is real and negative where S is real, and above 1 or below 0.
"""

import math
from typing import NamedTuple

import numpy as np

from slewcheck_models.vectors import Array

WIDEST_GAIN = 60.0  # dB
GAIN_DOUBT, PHASE_DOUBT = 0.25, math.radians(0.8)  # how far the errors may leave a margin open


class Loci(NamedTuple):
    """Of one axis, with the others closed. A single-rate loop has one column, and a multi-rate loop several.

    The first and the last row are at the ends of the spectrum, where the loci meet their mirror images.
    """

    sensitivity: Array
    error: Array
    frequency: Array  # in rad/s, and negative on a mirror image


class Crossing(NamedTuple):
    margin: float
    frequency: float = math.nan
    slope: complex = math.nan  # of S, over the frequency
    sensitivity: complex = math.nan
    end: float = math.inf  # the next margin at which a locus crosses back, so that the loop may be stable again


NONE = Crossing(math.inf)


class Crossings(NamedTuple):
    upper_gain: Crossing
    lower_gain: Crossing
    phase: Crossing
    delay: Crossing
    resolved_gain: float  # the errors hide whether a gain margin ends beyond this
    is_phase_resolved: bool


def crossings(loci: Loci, resolved: float = WIDEST_GAIN) -> Crossings:
    """Of a loop that is known to be stable. Every crossing counts."""
    values, errors = loci.sensitivity, loci.error
    on_axis = np.abs(values.imag) <= errors
    real = _where_zero(loci, values.imag, ends=on_axis | (values.imag == 0))
    doubtful = np.concatenate([values[on_axis].real, real.sensitivity.real]), np.append(errors[on_axis], real.error)
    gains = []
    for side in (1, -1):  # how far S lies beyond 1, or below 0
        margin = _decibels(side * (real.sensitivity.real - 0.5) - 0.5)
        found, surely = _least(real, margin, real.slope.imag), _decibels(side * (doubtful[0] - 0.5) - 0.5 + doubtful[1])
        if min(found.margin, WIDEST_GAIN) - (least := float(surely.min(initial=math.inf))) > GAIN_DOUBT:
            found, resolved = NONE, min(resolved, least)
        gains.append(found if found.margin < WIDEST_GAIN else NONE)

    unit = _where_zero(loci, values.real - 0.5)
    angle = np.angle(1 - 1 / unit.sensitivity)  # of -L
    lag, ways = angle * np.sign(unit.frequency) % (2 * np.pi), unit.slope.real * unit.frequency
    phase = _least(unit, np.abs(angle), ways)
    delay = _least(unit, lag / np.maximum(np.abs(unit.frequency), 1e-300), ways)
    near = np.abs(values.real - 0.5) <= errors
    widest = np.append(np.abs(values[near].imag) + errors[near], np.abs(unit.sensitivity.imag) + unit.error)
    surely_phase = 2 * math.atan2(0.5, widest.max()) if len(widest) else math.inf
    return Crossings(gains[0], gains[1], phase, delay, resolved, not phase.margin - surely_phase > PHASE_DOUBT)


class _Points(NamedTuple):
    sensitivity: Array
    error: Array
    frequency: Array
    slope: Array


def _decibels(beyond: Array) -> Array:
    with np.errstate(divide="ignore"):
        return 20 * np.log10(1 + 1 / np.maximum(beyond, 0.0))


def _where_zero(loci: Loci, curve: Array, ends: Array | None = None) -> _Points:
    """Where `curve` changes sign between two rows, and the first and last rows where `ends` holds."""
    changes = (curve[:-1] > 0) != (curve[1:] > 0)
    rows, columns = np.nonzero(changes)
    share = curve[rows, columns] / (curve[rows, columns] - curve[rows + 1, columns])
    for row, at in ((0, 0.0), (len(curve) - 2, 1.0)) if ends is not None else ():
        chosen = np.flatnonzero(ends[row + int(at)])  # type: ignore[index]
        rows, columns = np.append(rows, np.full(len(chosen), row)), np.append(columns, chosen)
        share = np.append(share, np.full(len(chosen), at))
    (values, next_values), errors, (low, high) = ((table[rows, columns], table[rows + 1, columns]) for table in loci)
    frequency = np.where(np.abs(high - low) < np.abs(high + low), low + share * (high - low), high)
    slope = (next_values - values) / np.where(high == low, 1.0, high - low)
    return _Points(values + share * (next_values - values), np.maximum(*errors), frequency, slope)


def _least(points: _Points, margins: Array, ways: Array) -> Crossing:
    if not np.isfinite(margins).any():
        return NONE
    at = int(np.argmin(margins))
    end = float(margins[ways * ways[at] < 0].min(initial=math.inf))
    return Crossing(float(margins[at]), float(points.frequency[at]), points.slope[at], points.sensitivity[at], end)
