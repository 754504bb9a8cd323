"""A PD law on an attitude of its own making, from the Sun sensor and the magnetometer."""

import numpy as np

from slewcheck_models.rotations import (
    IDENTITY,
    Quaternion,
    from_rotation_vector,
    multiply,
    normalised,
    relative,
    rotate,
    to_body,
    vector_part,
)
from slewcheck_models.vectors import Like, add_scaled, cross, dot, norm, scale, store, subtract, unit
from slewcheck_sut import Config, Inputs, Outputs, compiled, inlined
from slewcheck_sut.allocation import allocate


@inlined
def _carrying(start: Like, end: Like, axis: Like) -> Quaternion:
    """The turn about a unit axis that carries `start` to `end`, both square to it."""
    return from_rotation_vector(scale(np.arctan2(dot(axis, cross(start, end)), dot(start, end)), axis))


@inlined
def triad(sun: Like, field: Like, model_sun: Like, model_field: Like) -> Quaternion:
    """The attitude that matches the Sun exactly, and the plane of the Sun and the field."""
    normal, model_normal, between = cross(sun, field), cross(model_sun, model_field), cross(sun, model_sun)
    onto_sun = _carrying(sun, model_sun, unit(between if norm(between) > 1e-9 else normal))
    return multiply(_carrying(rotate(onto_sun, normal), model_normal, model_sun), onto_sun)


@compiled
class TriadPD:
    """TRIAD where the two directions are usable, and the gyro alone where they are not, as in eclipse."""

    def __init__(self, config: Config) -> None:
        self.bandwidth = config.parameter("bandwidth", 0.1, "rad/s")
        self.mean_inertia = np.trace(config.inertia) / 3
        self.period = config.period
        self.axes = config.wheel_axes
        self.estimate = np.array(IDENTITY)

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        estimate = normalised(multiply(self.estimate, from_rotation_vector(scale(self.period, inputs.rate))))
        sun, field = inputs.sun, inputs.magnetic_field
        if norm(cross(sun, field)) > 0.17 * norm(field):  # more than 10 deg apart
            estimate = triad(sun, field, inputs.model_sun, inputs.model_field)
        store(self.estimate, estimate)
        store(outputs.attitude_estimate, estimate)

        error = relative(inputs.reference_attitude, estimate)
        damping = scale(1.4, subtract(inputs.rate, to_body(error, inputs.reference_rate)))
        feedback = add_scaled(damping, self.bandwidth * (2.0 if error[0] >= 0 else -2.0), vector_part(error))
        allocate(
            self.axes, inputs.wheel_working, scale(-self.mean_inertia * self.bandwidth, feedback), outputs.wheel_torque
        )
