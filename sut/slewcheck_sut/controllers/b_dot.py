"""B-dot detumbling."""

import numpy as np

from slewcheck_models.vectors import dot, scale, store, subtract
from slewcheck_sut import Config, Inputs, Outputs, compiled


@compiled
class BDot:
    """m = -k b' / |b|², which puts the torque -k ω on the body across the field."""

    def __init__(self, config: Config) -> None:
        self.gain = config.parameter("gain", np.linalg.eigvalsh(config.inertia)[-1] / 300, "N m s/rad")  # 300 s to damp
        self.period = config.period
        self.last_field = np.zeros(3)
        self.started = False

    def step(self, inputs: Inputs, outputs: Outputs) -> None:
        field = inputs.magnetic_field
        if self.started and inputs.magnetic_field_valid:
            change = subtract(field, self.last_field)
            store(outputs.dipole, scale(-self.gain / (self.period * dot(field, field)), change))
        store(self.last_field, field)
        self.started = inputs.magnetic_field_valid != 0
