"""Turns a Case's faults into changes that are made between two stretches of the loop."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from slewcheck.case import Case
from slewcheck.faults import CoilFault, MissedCycles, SensorFault, WheelFault
from slewcheck.simulation import timing
from slewcheck.simulation.loop import Computer
from slewcheck.simulation.sensing import SENSOR_INPUTS
from slewcheck_models.plant import wheels
from slewcheck_models.plant.noise import Noise
from slewcheck_models.plant.records import Plant

Event = tuple[float, Callable[[], None]]


def fault_events(case: Case, plant: Plant, computer: Computer) -> Iterator[Event]:
    for fault in case.faults:
        if isinstance(fault, WheelFault):
            yield fault.time, partial(_break_wheel, fault, plant, case)
            if fault.reported_after is not None:
                yield (
                    fault.time + fault.reported_after,
                    _setter(computer.inputs["wheel_working"][0], fault.wheel - 1, 0),
                )
        elif isinstance(fault, CoilFault):
            for field in ("coil_working", "dipole"):
                yield fault.time, _setter(plant.body[field][0], fault.axis - 1, 0)
        elif isinstance(fault, MissedCycles):
            yield fault.time, partial(_miss, computer, fault.count)
        elif fault.kind in ("stuck", "dropout"):
            # A sensor that sticks from the start has to have been read once.
            start = max(fault.time, float(computer.clock["step"][0])) if fault.kind == "stuck" else fault.time
            yield start, partial(_silence, fault, computer, 1)
            if fault.duration:
                yield start + fault.duration, partial(_silence, fault, computer, -1)


def with_sensor_offsets(case: Case, noise: Noise, ticks: int) -> Noise:
    """Jumps and spikes are part of the sensors' errors. A spike lasts for one sample."""
    tick = timing.tick(case)
    for fault in case.faults:
        if isinstance(fault, SensorFault) and fault.kind in ("jump", "spike"):
            errors = getattr(noise, fault.sensor)
            errors = errors if len(errors) else np.zeros((ticks, len(fault.offset)))
            in_charge = sum(spec.start <= fault.time for spec in case.controllers) - 1
            length = timing.periods(case)[in_charge] if fault.kind == "spike" else fault.duration
            first = timing.step_at(fault.time, tick)
            errors[first : first + timing.step_at(length, tick) if length else None] += fault.offset
            noise = noise._replace(**{fault.sensor: errors})
    return noise


def _setter(array: Any, index: int, value: float) -> Callable[[], None]:
    return partial(array.__setitem__, index, value)


def _miss(computer: Computer, count: int) -> None:
    computer.clock["cycles_to_miss"] = max(computer.clock["cycles_to_miss"][0], count)


def _break_wheel(fault: WheelFault, plant: Plant, case: Case) -> None:
    records = plant.wheels.view(np.recarray)
    wheel = records[fault.wheel - 1]
    if fault.kind == "power loss":
        wheel.powered = 0.0
    elif fault.kind == "seizure":
        wheel.seized = 1.0
        wheels.stop(plant.body.view(np.recarray)[0], records, fault.wheel - 1)
    elif fault.kind == "friction":
        wheel.coulomb += fault.friction
        wheel.stiction += fault.friction
    else:
        wheel.gain = -case.spacecraft.wheels[fault.wheel - 1].torque_gain


def _silence(fault: SensorFault, computer: Computer, change: int) -> None:
    """Counts the faults that hold the sensor, so that one's end does not end another."""
    name = SENSOR_INPUTS[fault.sensor]
    if change > 0 and fault.kind == "dropout":
        computer.inputs[name] = computer.inputs[f"{name}_valid"] = 0.0
    computer.live[name] -= change
    if computer.live[name][0] > 0:
        computer.inputs[f"{name}_valid"] = 1.0
