"""What a controller is given and what it gives back. All values are SI."""

from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from slewcheck_models.vectors import Array

TORQUE, SPEED = 0.0, 1.0
"""The values of `Outputs.wheel_mode`."""


@dataclass(frozen=True)
class Config:
    """The controller's own idea of the spacecraft, which may differ from the truth."""

    period: float
    inertia: Array  # 3 x 3, with the wheels' spin inertia
    wheel_axes: Array  # a row for each wheel
    wheel_inertia: Array
    max_wheel_torque: Array  # infinite where there is no limit
    max_wheel_speed: Array
    max_dipole: float  # zero without magnetorquers
    boresight: Array
    _given: dict[str, float] = field(default_factory=dict)
    _asked: set[str] = field(default_factory=set)
    _units: dict[str, str] = field(default_factory=dict)

    def parameter(self, name: str, default: float, unit: str | None = None) -> float:
        """A value that the scenario may set, in SI. Setting one that the controller never asks for is an error.

        So is setting it in a unit of another dimension than `unit`, which is "" for a plain number.
        """
        self._asked.add(name)
        if unit is not None:
            self._units[name] = unit
        return float(self._given.get(name, default))


class Inputs(Protocol):
    """One sample. What the spacecraft cannot measure raises an error in plain Python, and is NaN elsewhere."""

    time: float
    attitude: Array  # body to inertial, scalar first
    rate: Array  # in body axes, like the next two
    magnetic_field: Array
    sun: Array  # unit vector, zero in eclipse
    wheel_speed: Array  # relative to the body
    wheel_working: Array  # 1, or 0 for a wheel that is known to have failed
    reference_attitude: Array  # reference to inertial
    reference_rate: Array  # inertial, in the reference's axes
    reference_acceleration: Array
    position: Array  # inertial, like the next three
    velocity: Array
    model_field: Array
    model_sun: Array
    attitude_valid: float  # 1, or 0 while the sensor delivers nothing
    rate_valid: float
    magnetic_field_valid: float
    sun_valid: float
    wheel_speed_valid: float


class Outputs(Protocol):
    """Commands, held until the next sample. All are zero when `step` begins."""

    wheel_mode: float  # TORQUE or SPEED: which of the next two counts
    wheel_torque: Any  # on each wheel; the body feels the opposite
    wheel_speed: Any
    dipole: Any  # the torque is dipole × field
    body_torque: Any
    attitude_estimate: Any  # optional, for the knowledge error
    signals: Any  # in the order of the class's `signals`
    fault: float  # anything but zero ends the run with an error


class Controller(Protocol):
    """A new instance is made for each run. A class attribute `signals` may map names to units."""

    def __init__(self, config: Config) -> None: ...

    def step(self, inputs: Inputs, outputs: Outputs) -> None: ...


C = TypeVar("C", bound=type)


def compiled(controller: C) -> C:
    """Have numba compile the class's `step`. In it, `self` holds the numbers and arrays set in `__init__`."""
    controller._slewcheck_compiled = True  # type: ignore[attr-defined]
    return controller
