"""Horri and Palmer, "Practical Implementation of Attitude-Control Algorithms for an Underactuated Satellite".

The wheels lie along body axes. The paper's subscript 3 is the axis that has no working wheel, and 1 and 2
follow it in cyclic order. Attitude and rate are relative to the reference, as in its flight experiments.
"""

from typing import Any, ClassVar

import numpy as np

from slewcheck_models.rotations import relative, to_body, vector_part
from slewcheck_models.vectors import ZERO, Array, Like, Vector, add_scaled, clip, dot, scale, store, subtract, transform
from slewcheck_sut import SPEED, Config, Inputs, Outputs, compiled, inlined
from slewcheck_sut.allocation import allocate, spread


@inlined
def _unactuated_axis(axes: Array, working: Array) -> int:
    weakest, least = 2, np.inf
    for axis in (2, 1, 0):
        authority = 0.0
        for i in range(len(axes)):
            authority += working[i] * axes[i, axis] ** 2
        if authority < least:
            weakest, least = axis, authority
    return weakest


@inlined
def _in_body_axes(first: float, second: float, unactuated: int) -> Vector:
    return ((0.0, first, second), (second, 0.0, first), (first, second, 0.0))[unactuated]


@inlined
def _error(law: Any, inputs: Inputs) -> tuple[float, float, float, int]:
    """q1, q2, q3 and the unactuated axis."""
    error = relative(inputs.reference_attitude, inputs.attitude)
    q = scale(1.0 if error[0] >= 0 else -1.0, vector_part(error))
    axis = _unactuated_axis(law.axes, inputs.wheel_working)
    return q[(axis + 1) % 3], q[(axis + 2) % 3], q[axis], axis


@inlined
def _singular_rate(law: Any, inputs: Inputs, k: float, g: float) -> Vector:
    """Eq. 8, with the ε of section IV.B in its denominator."""
    q1, q2, q3, axis = _error(law, inputs)
    denominator = q1**2 + q2**2 + law.epsilon
    first = -k * q1 + g * clip(q2 * q3 / denominator, law.saturation)
    second = -k * q2 - g * clip(q1 * q3 / denominator, law.saturation)
    return _in_body_axes(first, second, axis)


@inlined
def _actuated_rate(law: Any, inputs: Inputs) -> Vector:
    error = relative(inputs.reference_attitude, inputs.attitude)
    rate = subtract(inputs.rate, to_body(error, inputs.reference_rate))
    axis = _unactuated_axis(law.axes, inputs.wheel_working)
    return _in_body_axes(rate[(axis + 1) % 3], rate[(axis + 2) % 3], axis)


@inlined
def _tracking_torque(law: Any, inputs: Inputs, k: float, g: float, last_desired: Array) -> Vector:
    """Eqs. 31 and 32. K is in N m s/rad, so the inertia does not multiply it as it does in eq. 14."""
    desired = _singular_rate(law, inputs, k, g)
    acceleration = scale(law.feedforward * law.started / law.period, subtract(desired, last_desired))
    store(last_desired, desired)
    return add_scaled(
        transform(law.inertia, acceleration), -law.rate_gain, subtract(_actuated_rate(law, inputs), desired)
    )


@inlined
def _lyapunov_slope(law: Any, inputs: Inputs) -> Vector:
    """LgV of eqs. 26 and 27."""
    return transform(
        law.inverse_inertia, subtract(_actuated_rate(law, inputs), _singular_rate(law, inputs, law.gamma, law.sigma))
    )


@inlined
def _projected(torque: Like, slope: Like) -> Vector:
    """The least torque that changes V as `torque` does: eq. 25, without its leading minus."""
    return scale(dot(slope, torque) / dot(slope, slope), slope)


class _Singular:
    def __init__(self, config: Config) -> None:
        self.k = config.parameter("k", 0.02, "rad/s")
        self.g = config.parameter("g", 0.08, "rad/s")
        self.saturation = config.parameter("a", 0.025, "")
        self.epsilon = config.parameter("epsilon", 1e-9, "")  # the paper gives no value
        self.axes = config.wheel_axes
        self.inertia = np.diag(np.diag(config.inertia))


@compiled
class ZeroMomentum(_Singular):
    """Eq. 13: the wheel speeds at which a spacecraft without momentum turns at the desired rate."""

    signals: ClassVar = {"singular term": ""}

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.spin_inertia = config.wheel_inertia
        self.bias = np.array([config.parameter(f"wheel {i + 1} bias", 0.0, "rad/s") for i in range(len(self.axes))])

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        momentum = transform(self.inertia, _singular_rate(self, inputs, self.k, self.g))
        share = spread(self.axes, inputs.wheel_working, momentum)
        q1, q2, q3, _ = _error(self, inputs)
        outputs.signals[0] = q3 / (q1**2 + q2**2 + self.epsilon)
        outputs.wheel_mode = SPEED
        for i in range(len(self.axes)):
            speed = self.bias[i] - dot(self.axes[i], share) / self.spin_inertia[i]
            outputs.wheel_speed[i] = inputs.wheel_working[i] * speed


@compiled
class RateTracking(_Singular):
    """Eq. 14."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.rate_gain = config.parameter("K", 10.0, "N m s/rad")
        self.feedforward = config.parameter("feedforward", 1.0, "")
        self.period = config.period
        self.last_desired = np.zeros(3)
        self.started = False

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        torque = _tracking_torque(self, inputs, self.k, self.g, self.last_desired)
        self.started = True
        allocate(self.axes, inputs.wheel_working, torque, outputs.wheel_torque)


@compiled
class MinNorm(RateTracking):
    """Eq. 25: no torque where the tracking law would raise V."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.gamma = config.parameter("gamma", 0.01, "rad/s")
        self.sigma = config.parameter("sigma", 0.04, "rad/s")
        self.inverse_inertia = np.linalg.inv(self.inertia)

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        benchmark = _tracking_torque(self, inputs, self.k, self.g, self.last_desired)
        self.started = True
        slope = _lyapunov_slope(self, inputs)
        torque = ZERO if dot(slope, benchmark) >= 0 else _projected(benchmark, slope)
        allocate(self.axes, inputs.wheel_working, torque, outputs.wheel_torque)


@compiled
class ScheduledMinNorm(MinNorm):
    """Eq. 30: high gains while they ask for little torque, and the benchmark's otherwise."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.high_k = config.parameter("k2", 0.2, "rad/s")
        self.high_g = config.parameter("g2", 1.2, "rad/s")
        self.threshold = config.parameter("torque threshold", 0.02, "N m")
        self.last_high_desired = np.zeros(3)

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        low = _tracking_torque(self, inputs, self.k, self.g, self.last_desired)
        high = _tracking_torque(self, inputs, self.high_k, self.high_g, self.last_high_desired)
        self.started = True
        slope = _lyapunov_slope(self, inputs)
        chosen = high if max(abs(high[0]), abs(high[1]), abs(high[2])) < self.threshold else low
        torque = ZERO if dot(slope, high) >= 0 else _projected(chosen, slope)
        allocate(self.axes, inputs.wheel_working, torque, outputs.wheel_torque)
