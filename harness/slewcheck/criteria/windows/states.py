"""At which samples a state holds, or an event comes."""

from dataclasses import replace
from functools import reduce

import numpy as np

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import (
    UPPER,
    Amount,
    Change,
    Condition,
    Edge,
    Equal,
    Happening,
    Inside,
    Joined,
    Lasting,
    Not,
    Reached,
    State,
    Test,
    is_event,
)
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.series.channels import Channels, channels, is_of_wheels
from slewcheck.criteria.series.pieces import require_values
from slewcheck.criteria.series.stretches import Mask, Stretch, Stretches, blocks, edges_of, merged, slices, stretches_of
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
from slewcheck.signals.enumerations import FLAG, code_of
from slewcheck.signals.trace import IN_FORCE, Trace
from slewcheck_models.devices.sensor_suite import KINDS
from slewcheck_models.rotations import IDENTITY
from slewcheck_models.spacecraft import axis_key
from slewcheck_models.vectors import Array

SLACK = 1e-7  # s, for rounding in the time base


def holds(trace: Trace, state: State, matters: Stretches) -> Mask:
    """For every sample. Its signals must have values where it matters."""
    match state:
        case Not(inner):
            return ~holds(trace, inner, matters)
        case Joined(word, parts):
            return reduce(np.logical_and if word == "and" else np.logical_or, (holds(trace, p, matters) for p in parts))
        case Edge(inner, at_start):
            each = (holds(trace, one, matters) for one in _channel_by_channel(trace, inner))
            return reduce(np.logical_or, (np.append(now[0] & at_start, now[1:] > now[:-1]) for now in each))
        case Lasting(inner, length):
            earlier = (Stretch(int(trace.time.searchsorted(trace.time[a] - length.si)), b) for a, b in matters)
            return _lasted(trace.time, holds(trace, inner, merged(earlier)), length.si)
        case Happening():
            found = np.zeros(len(trace.time) + 1, bool)
            found[trace.time.searchsorted(np.array(times_of(trace, state)) - SLACK)] = True
            return found[:-1]
    return _tested(trace, state, matters)


def _channel_by_channel(trace: Trace, state: State) -> list[State]:
    """One wheel's rise is an event, also while another is above the level."""
    if not (isinstance(state, Condition | Inside) and state.subject.any_one):
        return [state]
    one, count = replace(state.subject, any_one=False, each=False), len(channels(trace, state.subject).values(slice(1)))
    if is_of_wheels(state.subject):
        return [replace(state, subject=replace(one, wheel=number + 1)) for number in range(count)]
    return [replace(state, subject=replace(one, axis=axis)) for axis in range(count)] if count == 3 else [state]


def never(state: State) -> RunError:
    return RunError(f"{'it never happens' if is_event(state) else 'it is never so'} that {state_phrase(state)}")


def _lasted(time: Array, now: Mask, length: float) -> Mask:
    starts, stops = edges_of(stretches_of(now)).T
    starts = time.searchsorted(time[starts] + length - SLACK)
    marks = np.zeros(len(time) + 1, np.int8)
    marks[starts[starts < stops]], marks[stops[starts < stops]] = 1, -1
    return np.cumsum(marks[:-1], dtype=np.int8) > 0


def _tested(trace: Trace, test: Test, matters: Stretches) -> Mask:
    """On every channel, unless its subject says that one is enough."""
    signal = channels(trace, test.subject)
    require_values(trace.time, signal, matters)
    if isinstance(test, Change):
        (row,) = signal.values(slice(None))
        return np.append(False, np.abs(np.diff(row)) > 0)
    code = _code(trace, test, signal, matters) if isinstance(test, Equal) else 0.0
    start = signal.values(slice(matters[0].start, matters[0].start + 1))
    found = np.empty(len(trace.time), bool)
    for part in slices(len(found)):
        each = _on_each_channel(test, signal.values(part), code, start)
        found[part] = each.any(axis=0) if test.subject.any_one else each.all(axis=0)
    return found


def _on_each_channel(test: Condition | Inside | Equal | Reached, values: Array, code: float, start: Array) -> Mask:
    if isinstance(test, Equal):
        return np.abs(values - code) <= 1e-12 * abs(code)
    if isinstance(test, Inside):
        return (values >= test.range.low.si) & (values <= test.range.high.si)
    level = test.amount.si
    if isinstance(test, Reached):
        return (values - level) * np.sign(level - start) >= 0
    values = np.abs(values) if test.on_magnitude else values
    room = level - values if test.relation in UPPER else values - level
    return room >= 0 if test.relation.startswith("at") else room > 0


def _code(trace: Trace, test: Equal, signal: Channels, matters: Stretches) -> float:
    """A mode is judged only while it is one of its own states, or "never safe" would hold for any rubbish."""
    states = trace.signal(test.subject.name, test.subject.published).states
    states = states or (FLAG if test.value in FLAG else None)
    if states is None:
        if isinstance(test.value, Amount):
            return test.value.si
        advice = "Declare them in the place of its unit, as in wait|detumble|nadir, or write the state's number"
        raise RunError(f'the signal "{signal.name}" has no named states. {advice}')
    code = test.value.si if isinstance(test.value, Amount) else code_of(states, test.value)
    if code is None or code not in states.values():
        known = ", ".join(f"{name} ({number})" for name, number in states.items())
        raise RunError(f'the signal "{signal.name}" has no state "{test.value}". It has: {known}')
    for block in blocks(matters):
        (row,) = signal.values(block.samples)
        if (unknown := ~np.isin(row, list(states.values()))).any():
            when, value = trace.time[block.samples][unknown.argmax()], row[unknown.argmax()]
            raise RunError(f'at {when:.6g} s the signal "{signal.name}" is {value:g}, which is none of its states')
    return code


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
    changes = [reference.start for reference in case.references[1:]]
    if IN_FORCE in trace.recorded:
        changes = trace.time[1:][np.diff(np.asarray(trace.recorded[IN_FORCE])[0]) != 0].tolist()
    return changes if event.kind == "reference" or starts_on_its_reference(case) else [0.0, *changes]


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
