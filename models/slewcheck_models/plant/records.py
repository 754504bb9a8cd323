"""The plant's parameters and state as structured arrays, which the compiled step reads by field name."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from slewcheck_models.spacecraft import Spacecraft, Wheel
from slewcheck_models.vectors import Like

ON_FEEDBACK, ON_COMMAND, ON_SPEED = range(3)  # where a motor's jitter enters


def _layout(numbers: str, **arrays: tuple[int, ...]) -> np.dtype:
    fields = [(name, "f8", shape) for name, shape in arrays.items()]
    return np.dtype([*fields, *((name, "f8") for name in numbers.split())], align=True)


BODY = _layout(
    "max_dipole max_body_torque drag_coefficient specular diffuse speed_mode",
    attitude=(4,),
    rate=(3,),
    inertia=(3, 3),
    mobility=(3, 3),  # the inverse of the inertia less the spin inertia of the wheels that are free
    residual_dipole=(3,),
    coil_working=(3,),
    dipole=(3,),  # delivered by the magnetorquers
    body_torque=(3,),  # delivered by the ideal torquer
    held_torque=(3,),  # disturbances that are held over a step
    own_torque=(3,),  # likewise, from the project's own functions
    external_torque=(3,),  # all of it, at the start of the last step
)
WHEEL = _layout(
    "inertia per_inertia max_torque max_speed viscous coulomb stiction gain dead_zone resolution "
    "has_motor torque_constant proportional_gain integral_gain max_current anti_windup jitter_on "
    "speed integral torque_command speed_command powered seized locked "  # state
    "jitter torque least_torque most_torque rubbing speed_before integral_before "  # fixed at the start of each step
    "trial_speed trial_integral net_torque integral_rate",  # of the current RK4 stage
    axis=(3,),
)
PLATE = _layout("area", normal=(3,), centre=(3,))


class Plant(NamedTuple):
    body: NDArray[Any]  # one BODY
    wheels: NDArray[Any]
    plates: NDArray[Any]


def build_plant(craft: Spacecraft, attitude: Like, rate: Like) -> Plant:
    body = np.zeros(1, BODY)
    _fill(
        body[0],
        attitude=attitude,
        rate=rate,
        inertia=craft.total_inertia,
        residual_dipole=craft.residual_dipole,
        coil_working=1.0,
        max_dipole=craft.magnetorquers.max_dipole if craft.magnetorquers else 0.0,
        max_body_torque=(craft.body_torquer.max_torque or math.inf) if craft.body_torquer else 0.0,
        drag_coefficient=craft.surface.drag_coefficient,
        specular=craft.surface.specular,
        diffuse=craft.surface.diffuse,
    )
    wheels = np.zeros(len(craft.wheels), WHEEL)
    for record, wheel in zip(wheels, craft.wheels, strict=True):
        _fill_wheel(record, wheel)
    plates = np.array([(plate.normal, plate.centre, plate.area) for plate in craft.surface.plates], PLATE)
    return Plant(body, wheels, plates)


def _fill_wheel(record: Any, wheel: Wheel) -> None:
    _fill(
        record,
        axis=wheel.axis,
        inertia=wheel.inertia,
        per_inertia=1 / wheel.inertia,
        speed=wheel.speed,
        max_torque=wheel.max_torque or math.inf,
        max_speed=wheel.speed_limit,
        viscous=wheel.viscous_friction,
        coulomb=wheel.coulomb_friction,
        stiction=max(wheel.stiction, wheel.coulomb_friction),
        gain=wheel.torque_gain,
        dead_zone=wheel.dead_zone,
        resolution=wheel.resolution,
        max_current=math.inf,
        powered=1.0,
    )
    if motor := wheel.motor:
        friction = wheel.viscous_friction * wheel.speed + wheel.coulomb_friction * np.sign(wheel.speed)
        per_ampere = wheel.torque_gain * motor.torque_constant
        _fill(
            record,
            has_motor=1.0,
            torque_constant=motor.torque_constant,
            proportional_gain=motor.proportional_gain,
            integral_gain=motor.integral_gain,
            max_current=motor.max_current or math.inf,
            anti_windup=motor.anti_windup,
            jitter_on={"feedback": ON_FEEDBACK, "command": ON_COMMAND, "speed": ON_SPEED}[motor.jitter_on],
            integral=friction / per_ampere if motor.integral_gain and per_ampere else 0.0,  # already running
        )


def _fill(record: Any, **values: Any) -> None:
    for name, value in values.items():
        record[name] = value
