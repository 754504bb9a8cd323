"""The flight computer: when it calls the controller, and the commands that are on their way from it."""

import math
from typing import NamedTuple

import numpy as np

from slewcheck.loading.compiling import call_step
from slewcheck.loading.ports import Ports
from slewcheck.loading.running import Running
from slewcheck_models.inlining import Record, inlined
from slewcheck_models.plant.state import Plant
from slewcheck_models.records import Records, fill, layout, record
from slewcheck_models.vectors import ZERO, Array, store, subtract, vector
from slewcheck_sut.interface import MAX_COILS, MAX_THRUSTERS
from slewcheck_sut.layout import COMMANDS

DONE, FAULT, NOT_FINITE, NO_SUCH_ACTUATOR, WRONG_MODE, DIVERGED, WRONG_ON_TIME = range(7)
"""How a stretch of the loop ends."""

UNWRITTEN = -0.0
"""What a controller's signal holds when a step begins. It is zero, and yet unlike any zero that is written to it."""

SIZE, _OLD = COMMANDS.itemsize // 8, COMMANDS["reserved"].shape[0]
_UNKNOWN = (np.nan,) * 3
CLOCK = layout(
    "step mode "  # the last that the reference was chosen for
    "delay_fraction",  # what is left of the delay after whole steps
    whole="steps_per_sample first_sample cycles_to_miss "
    "delay_steps "  # what is left of the delay after whole samples
    "function memory "  # the addresses of the controller's
    "disturbance "  # a function to call at each step, or zero
    "signals mode_at "  # how many the controller has, and which is the mode that the reference follows, or -1
    "is_cut_off "  # no command reaches an actuator
    "has_used_speeds has_used_wheels",  # in any command so far
    position_error=(3,),  # at the last sample, or NaN without an estimate
)


class Computer(NamedTuple):
    clock: Records  # one, like the next two
    inputs: Records
    outputs: Records
    flat_outputs: Array
    queue: Records  # commands on their way, the oldest first
    flat_queue: Array


def booted(ports: Ports, step: float) -> Computer:
    ports.inputs["wheel_working"][0, : ports.wheels] = 1.0
    for name in ports.missing:
        ports.flat_inputs[ports.places[name]] = np.nan
    queue = np.zeros(1, COMMANDS)
    return Computer(
        record(CLOCK, step=step, mode_at=-1), ports.inputs, ports.outputs, ports.flat_outputs, queue, queue.view(float)
    )


def handed_over(computer: Computer, running: Running, now: int, period: float, delay: float) -> Computer:
    """With this controller in charge from that step on. Commands under way still arrive."""
    clock = computer.clock[0]
    per_sample = round(period / clock["step"])
    whole_steps, fraction = divmod(round(delay / clock["step"], 9), 1)
    whole_samples, clock["delay_steps"] = divmod(int(whole_steps), per_sample)
    fill(clock, delay_fraction=fraction, steps_per_sample=per_sample, first_sample=now)
    fill(clock, function=running.function, memory=running.memory, signals=len(running.signals))
    queue = computer.flat_outputs[:SIZE].view(COMMANDS)
    if whole_samples:
        queue = computer.queue[np.clip(np.arange(-whole_samples - 1, 0) + len(computer.queue), 0, None)]
    return computer._replace(queue=queue, flat_queue=queue.view(float))


@inlined
def call_controller(computer: Computer) -> None:
    """In a cycle that it misses, its last outputs stand."""
    clock, outputs = computer.clock[0], computer.outputs[0]
    if clock.cycles_to_miss:
        clock.cycles_to_miss -= 1
        return
    for i in range(SIZE):
        computer.flat_outputs[i] = 0.0
    for i in range(clock.signals):
        outputs.signals[i] = outputs.reserved[i % _OLD] = UNWRITTEN
    call_step(clock.function, clock.memory, computer.inputs[0], outputs)
    take_old_signals(outputs, clock.signals)


@inlined
def take_old_signals(outputs: Record, count: int) -> None:
    """A library that was built with an older header writes them in another place."""
    for i in range(min(count, _OLD)):
        if outputs.signals[i] == 0 and math.copysign(1.0, outputs.signals[i]) < 0:
            outputs.signals[i] = outputs.reserved[i]
        outputs.reserved[i] = 0.0


@inlined
def enqueue(computer: Computer) -> None:
    """A queue of one is the outputs themselves."""
    queue, newest = computer.flat_queue, len(computer.flat_queue) - SIZE
    if newest:
        for i in range(newest):
            queue[i] = queue[i + SIZE]
        for i in range(SIZE):
            queue[newest + i] = computer.flat_outputs[i]


@inlined
def objection(computer: Computer, plant: Plant) -> int:
    """What is wrong with the outputs, or DONE."""
    outputs = computer.outputs[0]
    if outputs.fault != 0:
        return FAULT
    if not _is_finite(computer.flat_outputs, computer.clock[0].signals):
        return NOT_FINITE
    coils = plant.magnetorquers[0].count if len(plant.magnetorquers) else 0
    if (not coils and vector(outputs.dipole) != ZERO) or _any(outputs.coil_dipole[coils:], MAX_COILS - coils):
        return NO_SUCH_ACTUATOR
    if not len(plant.body_torquer) and vector(outputs.body_torque) != ZERO:
        return NO_SUCH_ACTUATOR
    thrusters, is_wrong = plant.thrusters[0].count if len(plant.thrusters) else 0, False
    for i in range(MAX_THRUSTERS):
        is_wrong |= (outputs.thruster_on_time[i] < 0) | ((outputs.thruster_on_time[i] > 0) & (i >= thrusters))
    if is_wrong:
        return WRONG_ON_TIME
    if _any(outputs.wheel_torque if outputs.wheel_mode else outputs.wheel_speed, len(plant.wheels)):
        return WRONG_MODE
    return DONE


@inlined
def note_use(clock: Record, inputs: Record, outputs: Record, wheels: int) -> None:
    has_estimate = vector(outputs.position_estimate) != ZERO
    store(clock.position_error, subtract(outputs.position_estimate, inputs.position) if has_estimate else _UNKNOWN)
    clock.has_used_speeds |= wheels > 0 and outputs.wheel_mode != 0
    if not clock.has_used_wheels:
        clock.has_used_wheels = _any(outputs.wheel_speed if outputs.wheel_mode else outputs.wheel_torque, wheels)


@inlined
def _is_finite(outputs: Array, signals: int) -> bool:
    infinite = 0
    for i in range(SIZE + signals):
        infinite += not abs(outputs[i]) < np.inf
    return infinite == 0


@inlined
def _any(values: Array, count: int) -> bool:
    found = False
    for i in range(count):
        found |= values[i] != 0
    return found
