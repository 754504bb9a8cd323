"""Gives a time to each fault and command that waits for an event, by flying the run up to that event.

A run is the same each time, so the next flight, with the action in it, comes to the event at the same step.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import State, tests_of
from slewcheck.criteria.formula.orbits import period_of
from slewcheck.criteria.series.stretches import Stretch
from slewcheck.criteria.windows.states import holds, never
from slewcheck.criteria.wording import parse_event
from slewcheck.errors import RunError
from slewcheck.faults import Fault, MissedCycles, SensorFault
from slewcheck.isolation.process_state import seed_global_generators
from slewcheck.notes import taking_notes
from slewcheck.signals.gathering import joined
from slewcheck.signals.trace import Trace
from slewcheck.simulation.flight import STRETCH, Flight
from slewcheck.simulation.timing import grid_of, sample_at
from slewcheck_models.environment.grid import step_at


def timed(case: Case) -> Case:
    """Raises RunError if an event never comes, or too late for what follows it."""
    while waiting := {one.after: parse_event(one.after, period_of(case)) for one in case.actions if one.after}:
        known = case.but(**{key: [one for one in getattr(case, key) if not one.after] for key in _ACTIONS})
        with taking_notes():  # which the real flight takes again
            text, time = _first_event(known, waiting)
        seed_global_generators(case.seed)
        if late := [one for one in case.actions if one.after == text and time + one.time >= case.duration]:
            raise RunError(f"the run ends less than {late[0].time:g} s after {text}, at {time:.6g} s")
        for fault in (one for one in case.faults if one.after == text):
            _require_a_sample(case, fault, time)
        case = case.but(
            **{
                key: [
                    one.but(after="", time=time + one.time) if one.after == text else one for one in getattr(case, key)
                ]
                for key in _ACTIONS
            }
        )
    return case


_ACTIONS = ("faults", "commands")


def _require_a_sample(case: Case, fault: Fault, event: float) -> None:
    """That of a sensor or of the computer shows only at one."""
    if isinstance(fault, SensorFault | MissedCycles):
        grid, start = grid_of(case), event + fault.time
        lasts = fault.duration if isinstance(fault, SensorFault) and fault.kind != "spike" else None
        if sample_at(case, grid, start) >= min(step_at(start + lasts, grid.step) if lasts else grid.steps, grid.steps):
            raise RunError(f"the fault that follows {fault.after}, at {start:.6g} s, is over before the next sample")


def _first_event(case: Case, events: dict[str, State]) -> tuple[str, float]:
    """The one that comes first, and the time of the step after it."""
    for trace in _ever_longer(case, list(events.values())):
        # A mode has no value until its controller is in charge, and that is not an event.
        found = {text: np.flatnonzero(holds(trace, one, [Stretch(0, 1)])) for text, one in events.items()}
        if coming := [(samples[0], text) for text, samples in found.items() if len(samples)]:
            sample, text = min(coming)
            return text, float(trace.time[sample] + trace.time[1])
    raise RunError(f"{never(next(iter(events.values())))}, which a fault or a command waits for")


def _ever_longer(case: Case, events: list[State]) -> Iterator[Trace]:
    """The run so far, each time twice as long. One that breaks is first given as far as it got."""
    subjects = [test.subject for event in events for test in tests_of(event)]
    names, published = ([one.name for one in subjects if one.published == side] for side in (False, True))
    parts: list[Trace] = []
    with Flight(case) as flight:
        for number in count(1):
            flight.log.open(flight.now, STRETCH)
            try:
                flight.advance(min(flight.now + STRETCH, flight.grid.steps))
            except RunError:
                if flight.now > max(flight.log.first, 1):
                    yield joined([*parts, flight.recording.trace(flight.now).only(names, published=published)])
                raise
            trace = flight.recording.trace(flight.now)
            parts.append(trace.only(names, np.arange(len(trace.time)), published))
            if flight.now == flight.grid.steps or number.bit_count() == 1:
                yield joined(parts)
            if flight.now == flight.grid.steps:
                return
