"""What an analysis gives."""

import math
from dataclasses import dataclass

import numpy as np

from slewcheck_models.vectors import Array


@dataclass(frozen=True)
class AxisMargins:
    """Of one loop, with the others closed. Gains are in dB, and the rest SI. Infinite where nothing limits it."""

    upper_gain: float  # how much more gain it can take
    lower_gain: float  # how much less, as a positive number
    phase: float
    delay: float
    modulus: float
    disk: float  # the size of the balanced disk
    crossover: float  # where the phase margin is taken; NaN if the gain never crosses 1
    phase_crossover: float  # where the gain margin is taken

    @property
    def gain(self) -> float:
        return min(self.upper_gain, self.lower_gain)


@dataclass(frozen=True)
class Confirmation:
    """Whether the nonlinear simulation settles just inside a margin, and just outside it."""

    what: str
    axis: int
    inside: float
    outside: float
    settles_inside: bool
    settles_outside: bool

    @property
    def agrees(self) -> bool:
        return self.settles_inside and not self.settles_outside

    def __str__(self) -> str:
        unit, verbs = "s" if self.what == "delay" else "dB", ("does not settle", "settles")
        return (
            f"{self.what} on {'xyz'[self.axis]}: {verbs[self.settles_inside]} at {self.inside:+.3g} {unit}, "
            f"{verbs[self.settles_outside]} at {self.outside:+.3g} {unit}"
        )


@dataclass(frozen=True, eq=False)
class Margins:
    time: float  # of the operating point
    method: str  # linearisation or injection
    frequency: Array  # rad/s
    sensitivity: Array  # at the actuator command: a 3 x 3 matrix for each frequency
    resolved_gain: float  # dB: a loop gain beyond this is lost in the method's noise
    axes: list[AxisMargins]
    peak_sensitivity: float
    peak_complementary_sensitivity: float
    confirmations: tuple[Confirmation, ...] = ()
    cycle: int = 1  # samples after which a multi-rate loop repeats
    pulse: float = 0.0  # N m, for one sample
    excursion: float = 0.0  # rad of attitude that the pulse causes
    seen_doubling: float = 0.0  # s: growth that doubles within this time would have been seen
    remainder: str = ""  # the small motion that quantisation or a dead band leaves

    def loop(self, axis: int) -> Array:
        """The loop gain of one axis, with the others closed."""
        return 1 / self.sensitivity[:, axis, axis] - 1

    @property
    def conditions(self) -> list[str]:
        """How the margins were found, and what they leave open."""
        turn = math.degrees(self.excursion)
        return [
            f"by {self.method}, with pulses of {self.pulse:.2g} N m that turn it by {turn:.2g} deg",
            f"no mode doubles within {self.seen_doubling:.3g} s",
            *[f"it is multi-rate, and repeats after {self.cycle} samples"] * (self.cycle > 1),
            *[f"it is not linear at small sizes, and is left with {self.remainder}"] * bool(self.remainder),
        ]


@dataclass(frozen=True)
class Unstable:
    time: float
    reason: str
    doubling_time: float = math.inf  # s. Infinite for a loop that only drifts, or stays where it is put.


@dataclass(frozen=True, eq=False)
class Floquet:
    time: float
    period: float
    multipliers: Array  # without those of conserved momentum

    @property
    def largest(self) -> float:
        return float(np.abs(self.multipliers).max())


@dataclass(frozen=True, eq=False)
class Controllability:
    time: float
    strengths: Array  # six singular values, scaled to the first
    threshold: float

    @property
    def rank(self) -> int:
        return int((self.strengths > self.threshold).sum())
