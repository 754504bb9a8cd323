"""Grøtte et al., "Spacecraft Attitude and Angular Rate Tracking using Reaction Wheels and Magnetorquers"."""

from typing import ClassVar

import numpy as np

from slewcheck_models.rotations import relative, to_body, vector_part
from slewcheck_models.vectors import ZERO, add, add_scaled, clip, cross, dot, scale, store, subtract, transform
from slewcheck_sut import SPEED, Config, Inputs, Outputs, compiled
from slewcheck_sut.allocation import spread, wheel_momentum


@compiled
class Tracking:
    """Quaternion tracking through wheel-speed commands, while magnetorquers dump momentum."""

    signals: ClassVar = {"momentum error": "N m s"}

    def __init__(self, config: Config) -> None:
        self.kp = config.parameter("kp", 0.047538, "N m")  # Table 3
        self.kd = config.parameter("kd", 0.053295, "N m s/rad")
        self.dumping_gain = config.parameter("dumping gain", 0.52, "1/s")
        self.follows_slew = config.parameter("updated momentum reference", 1, "")
        limited = config.parameter("limited commands", 1, "")
        self.max_torque = np.where(limited, config.max_wheel_torque, np.inf)
        self.max_speed = np.where(limited, config.max_wheel_speed, np.inf)
        self.period = config.period
        self.inertia = config.inertia
        self.axes = config.wheel_axes
        self.spin_inertia = config.wheel_inertia
        self.speed_command = np.zeros(len(self.axes))
        self.resting_speed = np.zeros(len(self.axes))
        self.started = False

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        wheels = range(len(self.axes))
        if not self.started:
            self.started = True
            for i in wheels:
                self.speed_command[i] = self.resting_speed[i] = inputs.wheel_speed[i]  # eq. 34a

        error = relative(inputs.reference_attitude, inputs.attitude)  # eq. 16
        desired_rate = to_body(error, inputs.reference_rate)
        rate_error = subtract(inputs.rate, desired_rate)  # eq. 19
        stored = wheel_momentum(self.axes, self.spin_inertia, inputs.wheel_speed)
        feedback = add_scaled(scale(-self.kd, rate_error), -self.kp if error[0] >= 0 else self.kp, vector_part(error))
        gyroscopic = cross(desired_rate, add(transform(self.inertia, desired_rate), stored))
        inertial = transform(self.inertia, to_body(error, inputs.reference_acceleration))
        share = spread(self.axes, inputs.wheel_working, add(feedback, add(gyroscopic, inertial)))  # eq. 35
        outputs.wheel_mode = SPEED
        for i in wheels:
            torque = clip(-inputs.wheel_working[i] * dot(self.axes[i], share), self.max_torque[i])  # eq. 33
            speed = self.speed_command[i] + torque / self.spin_inertia[i] * self.period  # eq. 34b, with + for -
            outputs.wheel_speed[i] = self.speed_command[i] = clip(speed, self.max_speed[i])

        orbit_rate = scale(1 / dot(inputs.position, inputs.position), cross(inputs.position, inputs.velocity))
        slew_rate = subtract(inputs.reference_rate, to_body(inputs.reference_attitude, orbit_rate))
        slew_share = spread(self.axes, inputs.wheel_working, transform(self.inertia, slew_rate))
        momentum_error, squares = ZERO, 0.0
        for i in wheels:
            for_the_slew = -self.follows_slew * dot(self.axes[i], slew_share)  # eq. 29
            short = self.spin_inertia[i] * (self.resting_speed[i] - inputs.wheel_speed[i]) + for_the_slew
            momentum_error = add_scaled(momentum_error, inputs.wheel_working[i] * short, self.axes[i])  # eq. 26
            squares += inputs.wheel_working[i] * short**2
        outputs.signals[0] = np.sqrt(squares)
        if self.dumping_gain and inputs.magnetic_field_valid:
            field = inputs.magnetic_field  # eq. 43, negated, as the torque here is m × B
            store(outputs.dipole, scale(-self.dumping_gain / dot(field, field), cross(momentum_error, field)))
