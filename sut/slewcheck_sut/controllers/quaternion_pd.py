"""The quaternion PD law of the four-wheel slew slides."""

from slewcheck_models.rotations import relative, vector_part
from slewcheck_models.vectors import add_scaled, scale, subtract
from slewcheck_sut import Config, Inputs, Outputs, compiled
from slewcheck_sut.allocation import allocate


@compiled
class QuaternionPD:
    """T = 2 kp q_e q_e4 + kd (ω_d - ω), through the pseudo-inverse of the wheel axes.

    The slides put a factor ½ on the error quaternion, which is then no rotation. It is left out.
    """

    def __init__(self, config: Config) -> None:
        self.kp = config.parameter("kp", 1.0, "N m/rad")
        self.kd = config.parameter("kd", 1.0, "N m s/rad")
        self.axes = config.wheel_axes

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        error = relative(inputs.attitude, inputs.reference_attitude)
        proportional = scale(2 * self.kp * error[0], vector_part(error))
        torque = add_scaled(proportional, self.kd, subtract(inputs.reference_rate, inputs.rate))
        allocate(self.axes, inputs.wheel_working, torque, outputs.wheel_torque)
