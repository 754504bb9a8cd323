"""At which samples a state holds, or an event comes."""

from dataclasses import replace
from functools import reduce

import numpy as np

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
    Slewing,
    State,
    Subject,
    Test,
    is_event,
)
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.formula.subjects import is_of_wheels
from slewcheck.criteria.series.channels import Channels, channels
from slewcheck.criteria.series.pieces import require_values
from slewcheck.criteria.series.spans import SLACK
from slewcheck.criteria.series.stretches import Mask, Stretch, Stretches, blocks, edges_of, merged, slices, stretches_of
from slewcheck.criteria.windows.happenings import slewing, times_of
from slewcheck.errors import RunError
from slewcheck.signals.enumerations import FLAG, code_of
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array


def holds(trace: Trace, state: State, matters: Stretches) -> Mask:
    """For every sample. Its signals must have values where it matters."""
    match state:
        case Not(inner):
            return ~holds(trace, inner, matters)
        case Joined(word, parts):
            return reduce(np.logical_and if word == "and" else np.logical_or, (holds(trace, p, matters) for p in parts))
        case Edge(inner, at_start):
            each = (holds(trace, one, matters) for one in channel_by_channel(trace, inner))
            return reduce(np.logical_or, (np.append(now[0] & at_start, now[1:] > now[:-1]) for now in each))
        case Lasting(inner, length):
            earlier = merged(Stretch(int(trace.time.searchsorted(trace.time[a] - length.si)), b) for a, b in matters)
            stays = (holds(trace, one, earlier) for one in channel_by_channel(trace, inner))
            return reduce(np.logical_or, (_lasted(trace.time, now, length.si) for now in stays))
        case Slewing():
            return slewing(trace)
        case Happening():
            found = np.zeros(len(trace.time) + 1, bool)
            found[trace.time.searchsorted(np.array(times_of(trace, state)) - SLACK)] = True
            return found[:-1]
    return _tested(trace, state, matters)


def channel_by_channel(trace: Trace, state: State) -> list[State]:
    """Splits a state that one wheel or axis is enough for, since each has its own beginnings and stays."""
    if not (isinstance(state, Condition | Inside) and state.subject.any_one):
        return [state]
    return [replace(state, subject=one) for one in single_channels(trace, state.subject)]


def single_channels(trace: Trace, subject: Subject) -> list[Subject]:
    one = replace(subject, any_one=False, by_itself=False, each=False)
    count = len(channels(trace, subject).values(slice(1)))
    if is_of_wheels(subject):
        return [replace(one, wheel=number + 1) for number in range(count)]
    return [replace(one, axis=axis) for axis in range(count)] if count == 3 else [subject]


def never(state: State) -> RunError:
    return RunError(f"{'it never happens' if is_event(state) else 'it is never so'} that {state_phrase(state)}")


def _lasted(time: Array, now: Mask, length: float) -> Mask:
    starts, stops = edges_of(stretches_of(now)).T
    is_long = time[np.minimum(stops, len(time) - 1)] > time[starts] + length + SLACK
    starts = time.searchsorted(time[starts] + length - SLACK)
    starts = np.where(is_long, np.minimum(starts, stops - 1), starts)  # sparse samples must not hide a long stay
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
        return ((values - level) * np.sign(level - start) > 0) | (values == level)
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
