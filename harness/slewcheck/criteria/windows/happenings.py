"""When the scenario does what a criterion waits for: its faults, commands, resets and slews."""

import numpy as np

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Happening
from slewcheck.criteria.series.spans import SLACK
from slewcheck.criteria.series.stretches import Mask
from slewcheck.errors import RunError
from slewcheck.faults import (
    CoilFault,
    Fault,
    ImbalanceFault,
    ModeFault,
    PanelFault,
    SensorFault,
    ThrusterFault,
    WheelFault,
)
from slewcheck.signals.trace import IN_FORCE, SLEW_ANGLE, Trace
from slewcheck_models.devices.sensor_suite import KINDS
from slewcheck_models.rotations import IDENTITY
from slewcheck_models.spacecraft import axis_key


def times_of(trace: Trace, event: Happening) -> list[float]:
    case = trace.case
    if event.kind == "start":
        return [0.0]
    if case is None or not case.controllers:  # a recording
        return []
    if event.kind == "fault":
        return [fault.time for fault in case.faults if event.name in ("", *_names(case, fault))]
    if event.kind == "command":
        return [one.time for one in case.commands if event.name in ("", one.name) and one.kind == "command"]
    if event.kind == "reset":
        return [one.time for one in case.commands if one.kind == "reset"]
    if event.kind == "slew end":
        return [end for _, end in _slews(trace)]
    changes = [reference.start for reference in case.references[1:]]
    if IN_FORCE in trace.recorded:
        changes = trace.time[1:][np.diff(np.asarray(trace.recorded[IN_FORCE])[0]) != 0].tolist()
    return changes if event.kind == "reference" or starts_on_its_reference(case) else [0.0, *changes]


def _slews(trace: Trace) -> list[tuple[float, float]]:
    """Gives when the reference sets off and when it arrives, or is replaced. Without a profile, it arrives at once."""
    begins, found = times_of(trace, Happening("slew")), []
    references = trace.case.references if trace.case else ()
    for begin, following in zip(begins, [*begins[1:], np.inf], strict=False):
        sample, length = int(trace.time.searchsorted(begin - SLACK)), 0.0
        profile = next((one.profile for one in reversed(references) if one.start <= begin + SLACK), None)
        if profile and sample < len(trace.time) and (angle := np.asarray(trace.recorded[SLEW_ANGLE])[0, sample]):
            rate = min(profile.max_rate, np.sqrt(angle * profile.max_acceleration))
            begin, length = trace.time[sample], angle / rate + rate / profile.max_acceleration
        found.append((float(begin), float(min(begin + length, following))))
    return found


def slewing(trace: Trace) -> Mask:
    found = np.zeros(len(trace.time), bool)
    for begin, end in _slews(trace):
        if begin == end < trace.time[-1]:
            raise RunError(
                f"the slew at {begin:g} s is a step of the reference, which takes no time. Give it a profile with "
                '"the slew is limited to", or begin with "after each time that a slew begins"'
            )
        found[slice(*trace.time.searchsorted([begin - SLACK, end - SLACK]))] = True
    return found


def starts_on_its_reference(case: Case) -> bool:
    start = case.initial
    on_the_first = start.frame == "reference" or (start.frame == "base" and case.references[0].attitude == IDENTITY)
    return on_the_first and start.attitude == IDENTITY


def _names(case: Case, fault: Fault) -> tuple[str, ...]:
    if isinstance(fault, ThrusterFault):
        return "thruster", f"thruster {fault.thruster}"
    if isinstance(fault, ModeFault):
        return ("structure",)
    if isinstance(fault, WheelFault | ImbalanceFault):
        return "wheel", f"wheel {fault.wheel}"
    if isinstance(fault, SensorFault):
        kind = KINDS[case.spacecraft.sensors.called(fault.sensor).name]
        if kind.name in case.spacecraft.sensors.fitted and fault.sensor != kind.name:  # "the gyro" is that one
            return "sensor", axis_key(fault.sensor)
        return "sensor", *map(axis_key, (fault.sensor, kind.name, kind.spoken))
    if isinstance(fault, PanelFault):
        return "panel", axis_key(fault.panel)
    return ("magnetorquer",) if isinstance(fault, CoilFault) else ("controller",)
