"""Kristiansen, Schlanbusch and Oland, "PD+ Based Spacecraft Attitude Tracking with Magnetometer Rate Feedback"."""

from typing import Any, ClassVar

import numpy as np

from slewcheck_models.rotations import relative, to_body, vector_part
from slewcheck_models.vectors import Like, Vector, add, add_scaled, cross, dot, norm, scale, store, subtract, transform
from slewcheck_sut import Config, Inputs, Outputs, compiled, inlined

_DIPOLE = 7.604e15  # T m³, the controller's own model of the Earth
_LAMBDA = 7e-11  # the weight of the Lyapunov function's cross term, from section V
_DELTA, _BETA_B, _BETA_D = 2e-5, 4.5e-5, 1.1e-3  # its bounds: on the field in T, and on the desired rate in rad/s


@inlined
def _model_field(position: Like) -> Vector:
    distance = norm(position)
    return scale(_DIPOLE / distance**3, add_scaled((0.0, 0.0, 1.0), -3 * position[2] / distance**2, position))


@inlined
def _largest_lambda(law: Any, least_square: float, greatest_square: float, rate: float) -> float:
    """Eqs. 36 and 40, from the bounds on the square of the field and on the desired rate."""
    j = law.largest_inertia
    from_eq_40 = 2 * law.kp * (law.kb * least_square - j * rate) / ((law.kb * greatest_square + 2 * j * rate) ** 2 + j)
    return min(np.sqrt(2 * law.kp * law.least_inertia) / j, from_eq_40)


@compiled
class PDPlus:
    """Eq. 22, with backward differences for the two rates of the field.

    It needs no gyro. Given one, it also publishes the Lyapunov function, and can use the exact eq. 24.
    """

    signals: ClassVar = {
        "damping gain": "N m s",
        "damping torque": "N m",
        "gain condition": "",
        "rate measurements": "",
        "Lyapunov function": "J",
        "Lyapunov decay rate": "1/s",
        "bound on lambda": "1/s",
        "stated bound on lambda": "1/s",
    }

    def __init__(self, config: Config) -> None:
        self.kp = config.parameter("kp", 5e-7, "N m")
        self.kb = config.parameter("kb", 5e4, "N m s/T^2")
        self.uses_eq_24 = config.parameter("eq. 24", 0, "")  # in place of eq. 26
        self.uses_eq_25 = config.parameter("eq. 25", 0, "")  # in place of the field model
        self.period = config.period
        self.inertia = config.inertia
        self.least_inertia, _, self.largest_inertia = np.linalg.eigvalsh(config.inertia)
        self.last_lyapunov = 0.0
        self.last_field = np.zeros(3)
        self.last_model = np.zeros(3)
        self.started = False

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        error = relative(inputs.reference_attitude, inputs.attitude)
        half_epsilon = scale(0.5 if error[0] >= 0 else -0.5, vector_part(error))  # Te' eq, by Remark 5
        desired_rate = to_body(error, inputs.reference_rate)
        desired_acceleration = to_body(error, inputs.reference_acceleration)  # eq. 26
        if self.uses_eq_24:
            desired_acceleration = subtract(desired_acceleration, cross(inputs.rate, desired_rate))

        field, model = inputs.magnetic_field, _model_field(inputs.position)
        field_rate = scale(1 / self.period, subtract(field, self.last_field))
        model_rate = to_body(inputs.attitude, scale(1 / self.period, subtract(model, self.last_model)))
        if self.uses_eq_25:
            model_rate = add(field_rate, cross(desired_rate, field))
        expected_rate = add(cross(field, desired_rate), model_rate)  # of the field, were there no rate error
        damping = scale(self.kb * self.started, cross(field, subtract(field_rate, expected_rate)))
        store(self.last_field, field)
        store(self.last_model, model)
        self.started = True

        gyroscopic = cross(desired_rate, transform(self.inertia, desired_rate))
        feedforward = add(transform(self.inertia, desired_acceleration), gyroscopic)
        store(outputs.body_torque, add_scaled(add(damping, feedforward), -self.kp, half_epsilon))  # eq. 22

        outputs.signals[0] = self.kb * dot(field, field)
        outputs.signals[1] = norm(damping)
        # Eq. 41 asks for this ratio to exceed 1. The floor keeps it finite for a reference at rest.
        outputs.signals[2] = outputs.signals[0] / (self.largest_inertia * max(norm(desired_rate), 1e-12))
        outputs.signals[3] = inputs.rate_valid
        outputs.signals[6] = _largest_lambda(self, dot(field, field), dot(field, field), norm(desired_rate))
        outputs.signals[7] = _largest_lambda(self, _DELTA**2, _BETA_B**2, _BETA_D)
        if inputs.rate_valid:
            rate_error = subtract(inputs.rate, desired_rate)
            momentum = transform(self.inertia, rate_error)
            potential = self.kp * 4 * dot(half_epsilon, half_epsilon) / (1 + abs(error[0]))  # kp (1 - η)
            lyapunov = potential + dot(rate_error, momentum) / 2 + _LAMBDA * dot(half_epsilon, momentum)  # eq. 31
            outputs.signals[4] = lyapunov
            outputs.signals[5] = (1 - lyapunov / self.last_lyapunov) / self.period if self.last_lyapunov else 0.0
            self.last_lyapunov = lyapunov
