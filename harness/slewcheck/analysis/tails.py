"""What is left of a response after its disturbance has ended."""

import math

import numpy as np

from slewcheck.analysis.amplitude import Amplitude
from slewcheck.analysis.experiments import Response, size
from slewcheck.analysis.growth import doubling_samples, envelope
from slewcheck_models.vectors import Array

GONE, SPENT, SMALL = 1e-7, 1e-6, 3e-3  # of the response's peak
COARSEST_FLOOR, STORED = 0.2, 0.02  # the most of it that rounding, and stored momentum, may leave


class Tail:
    """The last three quarters of a watch, in six parts. Levels are shares of the attitude's peak."""

    def __init__(self, response: Response, amplitude: Amplitude, is_last: bool) -> None:
        attitude, wheels = size(response.attitude), size(response.wheel_speed)
        self.samples, self.peak, self.is_last = len(attitude), float(attitude.max()), is_last
        free = slice(self.samples // 4 + 1, None)
        self.attitude, self.level = response.attitude[:, -self.samples // 4 :], attitude[free] / self.peak
        self.parts, self.momentum = envelope(self.level, 6), envelope(wheels[free], 6)
        self.last, self.trend = float(self.parts[-1]), self.parts[-2:].max() / self.parts[-4:-2].max()
        # It may only follow momentum that the wheels have kept, which nothing but a slow dumping takes out.
        least_kept = min(max(0.05, 5 * self.last), 50 * self.last)
        self.is_stored = GONE < self.last < STORED and self.momentum[-1] > least_kept * wheels.max() > 0
        self.rounding = max(GONE, min(COARSEST_FLOOR, 2 * amplitude.residue[0] * amplitude.attitude / self.peak))
        self.floor = max(self.rounding, 2 * self.last * self.is_stored)

    def doubling(self) -> float | None:
        """In samples, if the attitude or the stored momentum grows exponentially."""
        if self.is_stored:
            kept = self.momentum[2:]
            if (np.diff(kept) > 0).all() and kept[-1] > 5 * kept[0]:
                return 3 * self.samples / 8 * math.log(2) / math.log(kept[-1] / kept[0])
            if (kept[-1] / kept[0]) ** 2 > self.last / self.parts[2]:  # the attitude only follows it
                return None
        is_clear = self.last > 30 * self.rounding or self.last > 30 * self.parts[2] > 30 * GONE
        return doubling_samples(self.level) if is_clear else None

    def stays_put(self) -> bool:
        moves = float(np.ptp(self.level[len(self.level) // 3 :]))
        return self.last > max(SMALL, self.floor) and moves < 1e-8 * self.last

    def coasts(self) -> bool:
        """At a steady rate, as on an axis that nothing controls."""
        rises = np.diff(self.parts[1:])
        return self.last > 0.5 and float(np.ptp(rises)) < 1e-4 * float(rises.mean())

    def drifts_away(self) -> bool:
        return self.last > 0.5 and bool((np.diff(self.parts) > 0).all())

    def is_rising(self, factor: float = 1.5) -> bool:
        return self.last > max(GONE, factor * self.parts[-3]) and bool((np.diff(self.parts[-3:]) > 0).all())

    def has_died_away(self) -> bool:
        """What is small and rises gets a longer watch, if there is one."""
        if self.is_last:
            is_small = self.last < self.floor or (self.last < SMALL and self.trend < 4)
            return is_small and (self.is_stored or not self.is_rising(3))
        if self.is_rising() or (self.is_stored and self.momentum[-1] > 1.5 * self.momentum[2]):
            return False
        return self.last < self.floor or (self.last < SPENT and self.trend < 1)

    def slowest(self) -> float:
        """A time constant in samples, from the last fall by a factor of ten that stays clear of the floor."""
        falling = np.maximum.accumulate(self.level[::-1])[::-1]
        low = 3 * max(self.floor, falling[-len(falling) // 8])
        return float(((falling > low) & (falling <= 10 * low)).sum() / math.log(10))


def described_motion(attitude: Array, period: float) -> str:
    swing = attitude[np.ptp(attitude, axis=1).argmax()]
    swing, offset = swing - swing.mean(), math.degrees(np.abs(attitude).max())
    sides = np.sign(swing[np.abs(swing) > np.abs(swing).max() / 3])
    if (crossings := np.count_nonzero(np.diff(sides))) >= 6 and np.ptp(swing) > 0.1 * np.abs(attitude).max():
        cycle = 2 * len(swing) * period / crossings
        return f"a limit cycle of about {math.degrees(np.ptp(swing) / 2):.2g} deg, with a period of {cycle:.3g} s"
    return f"an offset of about {offset:.2g} deg, as a dead band leaves"
