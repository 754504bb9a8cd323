"""Reaction wheels: commands, motors, limits, friction and stiction."""

from typing import Any

import numpy as np

from slewcheck_models.inlining import Record, inlined
from slewcheck_models.plant.records import ON_COMMAND, ON_FEEDBACK
from slewcheck_models.vectors import add, add_outer, clip, dot, invert_symmetric, scale, store, transform, vector


@inlined
def command_speed(wheel: Record, speed: float, period: float) -> None:
    if wheel.resolution:
        speed = wheel.resolution * np.rint(speed / wheel.resolution)
    wheel.speed_command = clip(speed, wheel.max_speed) if abs(speed) > wheel.dead_zone else 0.0
    # Without a modelled motor, it asks for the torque that would take an ideal wheel there by the next command.
    wheel.torque_command = wheel.inertia * (wheel.speed_command - wheel.speed) / period


@inlined
def shake(wheel: Record, speed_mode: bool, jitter: float) -> None:
    """Takes one sample of the motor's jitter. On the speed, it is not passed on to the body."""
    if wheel.jitter_on == ON_FEEDBACK:
        wheel.jitter = jitter
    elif speed_mode and wheel.jitter_on == ON_COMMAND:
        wheel.jitter -= jitter
    elif speed_mode and wheel.powered and not wheel.locked:
        wheel.speed = clip(wheel.speed + jitter, wheel.max_speed)


@inlined
def motor_torque(wheel: Record, speed_mode: bool, speed: float, integral: float) -> tuple[float, float]:
    """The torque that the motor delivers, and the rate of its speed loop's integral, in A/s."""
    demand, integral_rate = wheel.torque_command, 0.0
    if wheel.has_motor:
        current = demand / wheel.torque_constant
        if speed_mode:
            error = wheel.speed_command - speed - wheel.jitter
            current = wheel.proportional_gain * error + integral
            asked = abs(wheel.gain * wheel.torque_constant * current)
            saturated = abs(current) > wheel.max_current or asked > wheel.max_torque
            if not (wheel.anti_windup and saturated and current * error > 0):
                integral_rate = wheel.integral_gain * error
        demand = wheel.torque_constant * clip(current, wheel.max_current)
    return min(max(wheel.gain * demand, wheel.least_torque), wheel.most_torque), integral_rate


@inlined
def begin_step(body: Record, wheels: Any, step: float) -> None:
    """Decide what is discontinuous, so that the dynamics are smooth within the step."""
    freed_or_locked, per_step = False, 1 / step
    for i in range(len(wheels)):
        wheel = wheels[i]
        available = wheel.max_torque if wheel.powered else 0.0
        friction = wheel.viscous * wheel.speed + wheel.coulomb * np.sign(wheel.speed)
        per_speed = wheel.inertia * per_step  # so that the step ends at the speed limit at most
        wheel.most_torque = min(available, max(0.0, per_speed * (wheel.max_speed - wheel.speed) + friction))
        wheel.least_torque = max(-available, min(0.0, friction - per_speed * (wheel.max_speed + wheel.speed)))
        wheel.torque = motor_torque(wheel, body.speed_mode != 0, wheel.speed, wheel.integral)[0]
        at_rest = wheel.speed == 0
        locked = at_rest and (wheel.seized != 0 or (wheel.stiction > 0 and abs(wheel.torque) <= wheel.stiction))
        freed_or_locked |= locked != (wheel.locked != 0)
        wheel.locked = locked
        wheel.rubbing = wheel.coulomb * np.sign(wheel.torque if at_rest else wheel.speed)
        wheel.speed_before = wheel.speed
    if freed_or_locked:
        update_mobility(body, wheels)


@inlined
def end_step(body: Record, wheels: Any, step: float) -> None:
    """Deal with the wheels that passed through zero speed against Coulomb friction."""
    for i in range(len(wheels)):
        wheel = wheels[i]
        if wheel.stiction > 0 and wheel.speed * wheel.speed_before < 0:
            if abs(wheel.torque) <= wheel.stiction:
                stop(body, wheels, i)
            else:
                past_zero = step * wheel.speed / (wheel.speed - wheel.speed_before)
                impulse = 2 * wheel.rubbing * past_zero  # friction pushed the wrong way for that long
                impulse = clip(impulse, 0.99 * wheel.inertia * abs(wheel.speed))
                wheel.speed += impulse / wheel.inertia
                _kick_body(body, wheels, scale(-impulse, wheel.axis))


@inlined
def stop(body: Record, wheels: Any, index: int) -> None:
    """Lock a wheel at once. Its momentum passes to the body."""
    wheel = wheels[index]
    momentum = scale(wheel.inertia * wheel.speed, wheel.axis)
    wheel.speed, wheel.locked = 0.0, 1.0
    update_mobility(body, wheels)
    _kick_body(body, wheels, momentum)


@inlined
def update_mobility(body: Record, wheels: Any) -> None:
    inertia = vector(body.inertia[0]), vector(body.inertia[1]), vector(body.inertia[2])
    for i in range(len(wheels)):
        if not wheels[i].locked:
            inertia = add_outer(inertia, -wheels[i].inertia, wheels[i].axis)
    inverse = invert_symmetric(inertia)
    for row in range(3):
        store(body.mobility[row], inverse[row])


@inlined
def _kick_body(body: Record, wheels: Any, impulse: Any) -> None:
    change = transform(body.mobility, impulse)
    store(body.rate, add(body.rate, change))
    for i in range(len(wheels)):
        if not wheels[i].locked:
            wheels[i].speed -= dot(wheels[i].axis, change)
