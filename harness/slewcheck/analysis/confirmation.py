"""Tries a margin in the nonlinear simulation, from just inside and from just outside."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from slewcheck.analysis.amplitude import Amplitude, pulses
from slewcheck.analysis.crossings import Crossing, Crossings
from slewcheck.analysis.experiments import Bench, size
from slewcheck.analysis.growth import envelope
from slewcheck.analysis.results import Confirmation
from slewcheck.analysis.tap import LONGEST_DELAY, Tapping

OFFSET = 0.5  # dB to either side, of the gain and of the delay alike
FOLDS, FEWEST_FOLDS = 2.0, 0.3  # time constants of the critical mode for which it is watched
RUNAWAY = 100  # times the rate that the pulse gives
CYCLES, LEAST_SAMPLES, MOST_SAMPLES = 18, 96, 2**18


def confirmations(bench: Bench, amplitude: Amplitude, axes: list[Crossings]) -> Iterator[Confirmation]:
    """Of the least gain margin and the least delay margin, unless the mode that decides is too slow to watch."""
    sides = [(one, axis, sign) for axis, own in enumerate(axes) for one, sign in zip(own[:2], (1, -1), strict=True)]
    worst, axis, sign = min(sides, key=lambda side: side[0].margin)
    if math.isfinite(worst.margin):
        decibels = (
            sign * max(worst.margin - OFFSET, worst.margin / 2),
            sign * _beyond(amplitude, worst, worst.margin + OFFSET),
        )
        tried = [_settles(bench, amplitude, worst, Tapping(axis=axis, gain=10 ** (db / 20))) for db in decibels]
        if None not in tried:
            yield Confirmation("gain", axis, *decibels, *map(bool, tried))
    axis, worst = min(enumerate(own.delay for own in axes), key=lambda entry: entry[1].margin)
    if worst.margin * 10 ** (OFFSET / 20) < LONGEST_DELAY * bench.period:
        delays = worst.margin * 10 ** (-OFFSET / 20), _beyond(amplitude, worst, worst.margin * 10 ** (OFFSET / 20))
        at = abs(worst.frequency) * bench.period
        tappings = (Tapping(axis=axis, delay=delay / bench.period, frequency=at) for delay in delays)
        if None not in (tried := [_settles(bench, amplitude, worst, tapping) for tapping in tappings]):
            yield Confirmation("delay", axis, *delays, *map(bool, tried))


def _beyond(amplitude: Amplitude, crossing: Crossing, wanted: float) -> float:
    """Short of where the loop may be stable again. With rounding, a crossing so near is that of the noise."""
    return wanted if amplitude.is_coarse else min(wanted, (crossing.margin + crossing.end) / 2)


def _pole_shift(crossing: Crossing, tapping: Tapping, period: float) -> complex:
    """How far the critical pole is from the crossing, as a complex frequency in rad per sample."""
    delay = tapping.delay * period
    factor = tapping.gain * cmath.exp(-1j * crossing.frequency * delay)
    slope = crossing.slope - 1j * delay * factor / (factor - 1) ** 2
    return period * (factor / (factor - 1) - crossing.sensitivity) / slope


def _settles(bench: Bench, amplitude: Amplitude, crossing: Crossing, tapping: Tapping) -> bool | None:
    shift, at = _pole_shift(crossing, tapping, bench.period), abs(crossing.frequency) * bench.period
    rate, is_still = max(abs(shift.imag), 1e-300), at < abs(shift)
    wanted = max(FOLDS / rate, 0 if is_still else CYCLES * 2 * np.pi / at, LEAST_SAMPLES, 6 * tapping.delay)
    samples = int(min(wanted, MOST_SAMPLES, bench.most_samples))
    if samples * rate < FEWEST_FOLDS or (not is_still and samples * at < 2 * np.pi * CYCLES / 3):
        return None
    pulse = np.eye(3)[tapping.axis] * pulses(bench, amplitude.turn) * min(1.0, math.sqrt(tapping.gain)) / 2
    response = amplitude.response_to(bench, samples, tapping._replace(pulse=pulse))
    if response.went_astray or size(response.rate).max() > RUNAWAY * size(amplitude.response.rate).max():
        return False
    if response.valid < samples:
        return None
    swing = (response.attitude if is_still else response.rate)[tapping.axis]
    thirds = swing[samples % 3 :].reshape(3, -1) * np.hanning(samples // 3)
    band = np.abs(2 * np.pi * np.fft.rfftfreq(4 * (samples // 3)) - at) <= 6 * np.pi / samples + 2 * abs(shift.real)
    first, middle, last = np.abs(np.fft.rfft(thirds, 4 * (samples // 3)))[:, band].max(axis=1)
    whole = envelope(size(response.attitude), 3)
    shrinks = last < max(middle * math.exp(-min(rate * samples, FOLDS) / 10), first / 20)
    return bool(shrinks and whole[2] < 1.5 * whole[:2].max())
