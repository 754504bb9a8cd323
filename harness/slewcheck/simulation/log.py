"""What the loop writes down at each step."""

from typing import NamedTuple

import numpy as np

from slewcheck.case import Case
from slewcheck_models.inlining import Record, inlined
from slewcheck_models.plant.records import Plant
from slewcheck_models.vectors import Array, Like

UNWRITTEN = -0.0
"""What a controller's signal holds when a step begins. It is zero, and yet unlike any zero that is written to it."""


class Log(NamedTuple):
    """A column for each step. What a run does not have has no rows."""

    attitude: Array
    rate: Array
    wheel_speed: Array
    wheel_mode: Array
    wheel_command: Array
    dipole_command: Array
    body_torque_command: Array
    attitude_estimate: Array
    signals: Array
    wheel_torque: Array
    dipole: Array
    body_torque: Array
    external_torque: Array


def is_unwritten(values: Array) -> bool:
    return bool(len(values) and not values.any() and np.signbit(values).all())


def empty_log(case: Case, steps: int, signals: int) -> Log:
    craft = case.spacecraft
    wheels, coils, torquer = len(craft.wheels), 3 * bool(craft.magnetorquers), 3 * bool(craft.body_torquer)
    rows = [4, 3, wheels, min(wheels, 1), wheels, coils, torquer, 4, signals, wheels, coils, torquer, 3]
    block, ends = np.empty((sum(rows), steps + 1)), np.cumsum(rows)
    return Log(*(block[end - count : end] for count, end in zip(rows, ends, strict=True)))


@inlined
def log_state(log: Log, step: int, plant: Plant, outputs: Record) -> None:
    _put(log.attitude, step, plant.body[0].attitude)
    _put(log.rate, step, plant.body[0].rate)
    for i in range(len(plant.wheels)):
        log.wheel_speed[i, step] = plant.wheels[i].speed
    if len(log.wheel_mode):
        log.wheel_mode[0, step] = outputs.wheel_mode
    _put(log.wheel_command, step, outputs.wheel_speed if outputs.wheel_mode else outputs.wheel_torque)
    _put(log.dipole_command, step, outputs.dipole)
    _put(log.body_torque_command, step, outputs.body_torque)
    _put(log.attitude_estimate, step, outputs.attitude_estimate)
    _put(log.signals, step, outputs.signals)


@inlined
def log_torques(log: Log, step: int, plant: Plant) -> None:
    for i in range(len(plant.wheels)):
        log.wheel_torque[i, step] = plant.wheels[i].torque
    _put(log.dipole, step, plant.body[0].dipole)
    _put(log.body_torque, step, plant.body[0].body_torque)
    _put(log.external_torque, step, plant.body[0].external_torque)


@inlined
def _put(table: Array, step: int, values: Like) -> None:
    for i in range(len(table)):
        table[i, step] = values[i]
