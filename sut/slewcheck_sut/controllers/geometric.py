"""Goeree and Shucker, "Geometric Attitude Control of a Small Satellite for Ground Tracking Maneuvers"."""

import numpy as np

from slewcheck_models.rotations import relative, rotate
from slewcheck_models.vectors import ZERO, add, add_scaled, cross, scale, subtract, transform
from slewcheck_sut import Config, Inputs, Outputs, compiled
from slewcheck_sut.allocation import allocate, wheel_momentum


@compiled
class Geometric:
    """A spatial spring, a damper and the inverse dynamics, with wheel speeds managed in the null space."""

    def __init__(self, config: Config) -> None:
        stiffness = np.full(3, config.parameter("stiffness", 0.32, "N m/rad"))  # eq. 55
        self.co_stiffness = stiffness.sum() / 2 - stiffness  # eq. 33
        self.damping = config.parameter("damping", 1.17, "N m s/rad")  # eq. 54
        self.feedforward = config.parameter("feedforward", 1.0, "")
        self.target_speed = config.parameter("target speed", 750 * np.pi / 30, "rad/s")
        self.axes = config.wheel_axes
        self.spin_inertia = config.wheel_inertia
        self.inertia = config.inertia
        self.unlocked_inertia = config.inertia - (self.axes.T * self.spin_inertia) @ self.axes
        self.body_axes = np.eye(3)
        # Eq. 53 divides by the wheel inertia. With its gain in 1/s, only multiplying gives a torque.
        power = -1 if config.parameter("eq. 53 as printed", 0, "") else 1
        self.speed_gain = config.parameter("speed management gain", 0.03, "1/s") * self.spin_inertia**power

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        body_from_desired = relative(inputs.attitude, inputs.reference_attitude)
        elastic = ZERO
        for i in range(3):  # eq. 28
            axis = self.body_axes[i]
            elastic = add_scaled(elastic, self.co_stiffness[i], cross(axis, rotate(body_from_desired, axis)))
        viscous = scale(self.damping, subtract(inputs.reference_rate, inputs.rate))  # eq. 35
        stored = wheel_momentum(self.axes, self.spin_inertia, inputs.wheel_speed)
        momentum = add(transform(self.inertia, inputs.rate), stored)  # eq. 37
        inertial = transform(self.unlocked_inertia, inputs.reference_acceleration)
        model = add(inertial, cross(inputs.rate, momentum))  # eq. 38
        torque = add_scaled(add(elastic, viscous), self.feedforward, model)  # eq. 39

        # Eq. 53: push each wheel toward the target speed, and cancel what the body would feel of it.
        # What remains lies in the null space, which is empty with three wheels.
        for i in range(len(self.axes)):
            push = inputs.wheel_working[i] * self.speed_gain[i] * (self.target_speed - inputs.wheel_speed[i])
            outputs.wheel_torque[i] = push
            torque = add_scaled(torque, push, self.axes[i])
        allocate(self.axes, inputs.wheel_working, torque, outputs.wheel_torque)  # eqs. 42 and 45
