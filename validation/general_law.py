"""The law of every generated loop, in plain Python. general_law.c is the same in C.

At each sample, with a period T and on each axis:

1. The error e and the rate w come from the sensors, or from an estimator with the innovation d.
   Observer: e += angle_gain d, w += rate_gain d. It predicts with the torque that the law asks for.
   Bias estimator: the attitude turns by angle_gain d, bias -= rate_gain d, w = gyro - bias. It predicts with w.
2. e is taken at every `attitude every`-th sample, and held.
3. At every `law every`-th sample, the integral grows by e times that interval, and u = -kp e - kd w - ki integral.
4. u passes through second-order sections, is spread over the actuators, and is rounded to counts.
"""

import numpy as np
from numpy.typing import NDArray

from slewcheck_models.rotations import multiply, relative
from slewcheck_sut import Config
from slewcheck_sut.interface import Inputs, Outputs

Reals = NDArray[np.floating]
OBSERVER, BIAS_ESTIMATOR = 1, 2


def angle_between(first: Reals, second: Reals) -> Reals:
    turn = np.array(relative(first, second), first.dtype)
    return (2 if turn[0] >= 0 else -2) * turn[1:]


def turned(attitude: Reals, angle: Reals) -> Reals:
    product = np.array(multiply(attitude, (1.0, *(angle / 2))), attitude.dtype)
    return product / np.sqrt(product @ product)


class GeneralLaw:
    def __init__(self, config: Config) -> None:
        self.single_precision = bool(config.parameter("single precision", 0))

        def table(name: str, size: int) -> Reals:
            return self.reals([config.parameter(f"{name} {i}", 0) for i in range(size)])

        self.period = float(config.period)
        self.inertia = self.reals(np.diag(config.inertia))
        self.wheels = len(config.wheel_axes)
        self.spread = table("spread", 3 * (self.wheels or 3)).reshape(-1, 3)
        self.kp, self.kd, self.ki = table("kp", 3), table("kd", 3), table("ki", 3)
        self.sections = table("section", 5 * int(config.parameter("sections", 0))).reshape(-1, 5)
        self.estimator = int(config.parameter("estimator", 0))
        self.angle_gain, self.rate_gain = config.parameter("angle gain", 0), config.parameter("rate gain", 0)
        self.law_every = int(config.parameter("law every", 1))
        self.attitude_every = int(config.parameter("attitude every", 1))
        self.count = config.parameter("count", 0)

        self.phase, self.started = 0, False
        self.error, self.integral, self.demand, self.angle, self.rate, self.bias = (
            self.reals([0, 0, 0]) for _ in range(6)
        )
        self.attitude = self.reals([1, 0, 0, 0])
        self.memory = self.reals(np.zeros((len(self.sections), 2, 3)))

    def reals(self, values: object) -> Reals:
        return np.array(values, np.float32 if self.single_precision else np.float64)

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        error, rate = self.estimate(inputs)
        if self.phase % self.attitude_every == 0:
            self.error = error
        if self.phase % self.law_every == 0:
            if self.ki.any():
                self.integral = self.integral + self.law_every * self.period * self.error
            self.demand = -self.kp * self.error - self.kd * rate - self.ki * self.integral
        self.phase = (self.phase + 1) % (self.law_every * self.attitude_every)
        torque = self.filtered(self.demand)
        if self.estimator == OBSERVER:
            change = self.period * torque / self.inertia
            self.angle, self.rate = error + self.period * (rate + change / 2), rate + change
        command = self.spread @ torque
        if self.count:
            command = self.count * np.rint(command / self.count)
        if self.wheels:
            outputs.wheel_torque = command
        else:
            outputs.body_torque = command

    def estimate(self, inputs: Inputs) -> tuple[Reals, Reals]:
        """The attitude error and the rate."""
        reference, measured = self.reals(inputs.reference_attitude), self.reals(inputs.attitude)
        if self.estimator == OBSERVER:
            innovation = angle_between(reference, measured) - self.angle
            return self.angle + self.angle_gain * innovation, self.rate + self.rate_gain * innovation
        if self.estimator == BIAS_ESTIMATOR:
            if not self.started:
                self.attitude, self.started = measured, True
            innovation = angle_between(self.attitude, measured)
            corrected = turned(self.attitude, self.angle_gain * innovation)
            self.bias = self.bias - self.rate_gain * innovation
            rate = self.reals(inputs.rate) - self.bias
            self.attitude = turned(corrected, self.period * rate)
            return angle_between(reference, corrected), rate
        return angle_between(reference, measured), self.reals(inputs.rate)

    def filtered(self, torque: Reals) -> Reals:
        """In transposed direct form II."""
        for (b0, b1, b2, a1, a2), memory in zip(self.sections, self.memory, strict=True):
            result = b0 * torque + memory[0]
            memory[0] = b1 * torque - a1 * result + memory[1]
            memory[1] = b2 * torque - a2 * result
            torque = result
        return torque
