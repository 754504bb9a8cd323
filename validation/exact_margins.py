"""The exact margins of a Design: how far a factor on one axis's command can go before an eigenvalue leaves the circle.

The loop is broken at the command in body torque axes, one axis at a time with the others closed. Factors are tried
outward from 1, and the first that loses stability is refined by bisection. A frequency sweep adds the factors at which
a single-rate loop has a pole on the circle, so that no narrow unstable range is stepped over.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from loop_design import Array, Design
from sampled_loop import Sample, growth, monodromy, samples

WIDEST_GAIN = 60.0  # dB
ROUNDING = 1e-12  # of an eigenvalue's size


@dataclass(frozen=True)
class ExactAxis:
    """Each is positive, and infinite where stability is never lost."""

    upper_gain: float  # dB
    lower_gain: float  # dB
    phase: float  # rad


@dataclass(frozen=True)
class Exact:
    growth_rate: float  # 1/s, of the least stable mode
    axes: tuple[ExactAxis, ...]  # none for an unstable loop

    @property
    def stable(self) -> bool:
        return self.growth_rate < 0

    @property
    def doubling_time(self) -> float:
        return math.inf if self.stable else math.log(2) / self.growth_rate


def growth_rate(design: Design) -> float:
    return growth(samples(design)) / design.period


def exact_margins(design: Design) -> Exact:
    rate, cycle = growth_rate(design), samples(design)
    return Exact(rate, tuple(_axis(cycle, axis) for axis in range(3)) if rate < 0 else ())


def _axis(cycle: list[Sample], axis: int) -> ExactAxis:
    def first_loss(factor: Callable[[float], complex], end: float, step: float, suspects: Array) -> float:
        trials = np.concatenate([np.arange(step, end, step), [end], suspects + step / 50, suspects + step / 5])
        trials = np.sort(trials[(trials > 0) & (trials <= end)])
        return _first(lambda amount: growth(cycle, axis, factor(amount)) > ROUNDING, trials)

    gains, phases = _crossings(cycle[0], axis) if len(cycle) == 1 else (np.empty(0), np.empty(0))
    step = 1.0 if len(cycle) == 1 else 0.25  # dB or deg
    return ExactAxis(
        first_loss(lambda gain: 10 ** (gain / 20), WIDEST_GAIN, step, gains),
        first_loss(lambda gain: 10 ** (-gain / 20), WIDEST_GAIN, step, -gains),
        # The opposite rotation gives the conjugate eigenvalues, so one direction covers both.
        first_loss(lambda phase: np.exp(1j * phase), math.pi, math.radians(step), phases),
    )


def _first(is_unstable: Callable[[float], bool], trials: Array) -> float:
    inside = 0.0
    for outside in trials:
        if is_unstable(outside):
            for _ in range(14):
                middle = (inside + outside) / 2
                inside, outside = (inside, middle) if is_unstable(middle) else (middle, outside)
            return float(outside)
        inside = outside
    return math.inf


def _crossings(sample: Sample, axis: int) -> tuple[Array, Array]:
    """The real factors in dB, and the rotations in rad, that put a pole on the unit circle."""
    closed = monodromy([sample])
    poles = np.concatenate([np.linalg.eigvals(closed), np.linalg.eigvals(monodromy([sample], axis, 0.0))])
    light = poles[(poles.imag > 0) & (np.abs(1 - np.abs(poles)) < 0.1 * np.angle(poles))]
    widths = np.sinh(np.linspace(-5, 5, 150))
    near_poles = [np.angle(pole) + (1 - abs(pole)) * widths for pole in light]
    turns = np.unique(np.concatenate([np.geomspace(1e-6, np.pi, 1200), *near_poles]).clip(1e-6, np.pi))
    resolvent = np.exp(1j * turns)[:, None, None] * np.eye(len(closed)) - closed
    response = np.linalg.solve(resolvent, sample.b[:, axis]) @ sample.c[axis]
    logarithm = np.log(1 + 1 / response)  # of the factor that puts a pole at each frequency
    level, angle = logarithm.real, logarithm.imag
    return 20 / np.log(10) * _where_zero(angle, level), _where_zero(level, np.abs(angle))


def _where_zero(curve: Array, other: Array) -> Array:
    at = np.flatnonzero(curve[:-1] * curve[1:] < 0)
    return other[at] + (other[at + 1] - other[at]) * curve[at] / (curve[at] - curve[at + 1])
