"""A quaternion PD law. Replace it with your own. All values are SI, and quaternions are scalar first."""

import numpy as np

from slewcheck_models.rotations import relative, to_body
from slewcheck_sut import Config, Inputs, Outputs


class PD:
    def __init__(self, config: Config) -> None:
        """Called before each run. A scenario can set a parameter: Given the controller's "kp" is 0.01 N m/rad"""
        self.kp = config.parameter("kp", 0.006, "N m/rad")
        self.kd = config.parameter("kd", 0.04, "N m s/rad")
        self.to_wheels = -np.linalg.pinv(config.wheel_axes.T)  # the body feels the opposite of a wheel's torque

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        """Called once in each control period."""
        error = np.array(relative(inputs.reference_attitude, inputs.attitude))
        angle_error = 2 * np.copysign(1, error[0]) * error[1:]  # the short way round
        rate_error = inputs.rate - to_body(error, inputs.reference_rate)
        outputs.wheel_torque = self.to_wheels @ (-self.kp * angle_error - self.kd * rate_error)
