"""Whether a fault or a switch reaches anything, given when the controller is called and what has failed by then."""

import numpy as np

from slewcheck.case import Case
from slewcheck.faults import CoilFault, MissedCycles, SensorFault, WheelFault
from slewcheck.simulation import timing
from slewcheck_models.vectors import Array


def is_seen(case: Case, start: float, end: float | None = None) -> bool:
    """Whether a controller is called from `start` on, and before `end`."""
    return bool(_between(case, _calls(case), start, end).any())


def meets_a_sample(case: Case, number: int) -> bool:
    fault = case.faults[number]
    if isinstance(fault, MissedCycles | SensorFault):
        return bool(_covered(case, timing.samples(case), fault).any())
    return timing.has_step(case, fault.time)


def has_a_size(case: Case, number: int) -> bool:
    fault = case.faults[number]
    if isinstance(fault, WheelFault) and fault.kind == "friction":
        return fault.friction > 0
    return not isinstance(fault, SensorFault) or not fault.offset or any(fault.offset)


def is_news(case: Case, number: int) -> bool:
    """Not a fault that others hide, as of a part that has already failed in that way, or worse."""
    fault = case.faults[number]
    earlier = [one for n, one in enumerate(case.faults) if (one.time, n) < (fault.time, number)]
    if isinstance(fault, CoilFault):
        return not any(isinstance(one, CoilFault) and one.axis == fault.axis for one in earlier)
    if isinstance(fault, MissedCycles):
        return len(_calls(case, without=number)) > len(_calls(case))
    if isinstance(fault, SensorFault):
        return _reaches_a_call(case, number, fault)
    same_wheel = [one for one in earlier if isinstance(one, WheelFault) and one.wheel == fault.wheel]
    if fault.reported_after is not None and all(one.reported_after is None for one in same_wheel):
        return True
    hiding = {"seizure"} | ({"power loss", fault.kind} if fault.kind in ("power loss", "reversed polarity") else set())
    return not any(one.kind in hiding for one in same_wheel)


def _reaches_a_call(case: Case, number: int, fault: SensorFault) -> bool:
    due = timing.samples(case)
    seen = _covered(case, due, fault) & np.isin(due, _calls(case))
    for n, other in enumerate(case.faults):
        if n != number and isinstance(other, SensorFault) and other.sensor == fault.sensor:
            came_first = other.kind != fault.kind or (other.time, n) < (fault.time, number)
            if came_first and (other.kind == "dropout" or (other.kind == "stuck" and fault.kind != "dropout")):
                seen &= ~_covered(case, due, other)
    return bool(seen.any())


def _calls(case: Case, without: int | None = None) -> Array:
    due = timing.samples(case)
    missed = np.zeros(len(due), bool)
    for n, fault in enumerate(case.faults):
        if isinstance(fault, MissedCycles) and n != without:
            missed |= _covered(case, due, fault)
    return due[~missed]


def _covered(case: Case, due: Array, fault: MissedCycles | SensorFault) -> Array:
    if isinstance(fault, SensorFault) and fault.kind != "spike":
        return _between(case, due, fault.time, fault.duration and fault.time + fault.duration)
    later = _between(case, due, fault.time)
    return later & (np.cumsum(later) <= getattr(fault, "count", 1))


def _between(case: Case, steps: Array, start: float, end: float | None = None) -> Array:
    step = timing.grid_of(case).step
    return (steps >= timing.step_at(start, step)) & (steps < (timing.step_at(end, step) if end else np.inf))
