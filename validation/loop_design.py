"""The numbers that define one generated attitude loop. All are SI, and in body axes."""

from dataclasses import dataclass

from numpy import float64
from numpy.typing import NDArray

Array = NDArray[float64]
Section = tuple[float, float, float, float, float]  # (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²)

NO_ESTIMATOR, OBSERVER, BIAS_ESTIMATOR = range(3)


@dataclass(frozen=True, eq=False)
class Design:
    """A spacecraft at rest under the law of general_law.py, which gives the equations."""

    period: float
    bandwidth: float  # that the gains were chosen for
    inertia: Array  # with the wheels' spin inertia
    wheel_axes: Array  # a row for each wheel, and none for a body torquer
    wheel_inertia: float
    max_torque: float
    kp: Array
    kd: Array
    ki: Array
    sections: tuple[Section, ...] = ()  # at most two filters on the torque
    estimator: int = NO_ESTIMATOR
    angle_gain: float = 0.0  # the share of the innovation that corrects the attitude
    rate_gain: float = 0.0  # 1/s: the same for the observer's rate, or for the gyro's bias
    law_every: int = 1  # samples
    attitude_every: int = 1
    single_precision: bool = False
    count: float = 0.0  # N m: what each actuator's command is rounded to
    delay: float = 0.0
    momentum: tuple[float, ...] = (0.0, 0.0, 0.0)
    gyro_bias: tuple[float, ...] = (0.0, 0.0, 0.0)
    attitude: tuple[float, ...] = (1.0, 0.0, 0.0, 0.0)

    @property
    def cycle(self) -> int:
        """The samples after which the law repeats. Only one of its parts is ever slow."""
        return max(self.law_every, self.attitude_every)
