"""Flies a Case with its actuators dead, for only as long as all of some criteria could still hold."""

from collections.abc import Sequence

import numpy as np

from slewcheck.case import Case, ControllerSpec
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.criteria.formula.kinds import cannot_be_mended
from slewcheck.errors import RunError
from slewcheck.notes import taking_notes
from slewcheck.signals.gathering import Wanted, joined, needs_its_controller
from slewcheck.signals.trace import Trace
from slewcheck.simulation.flight import STRETCH, Flight
from slewcheck.simulation.triggers import timed

FIRST_STEPS, GROWTH = 64, 3


def hold_when_dead(case: Case, criteria: Sequence[Criterion], wanted: Wanted) -> bool:
    """A run that breaks, or that cannot be judged, does not hold."""
    is_called = needs_its_controller(case, wanted)
    if not is_called:  # so that it costs nothing, and has no side effect
        case = case.but(
            controllers=[ControllerSpec(source="B-dot", start=one.start, period=one.period) for one in case.controllers]
        )
    early = [one for one in criteria if _can_fail_early(one)]
    try:
        with taking_notes(), Flight(timed(case)) as flight:
            flight.computer.clock["is_cut_off"], parts, due, steps = True, [], FIRST_STEPS, flight.grid.steps
            flight.computer.clock["cycles_to_miss"] = 0 if is_called else steps + 1
            while flight.now < steps:
                flight.log.open(flight.now, min(STRETCH, steps))
                flight.advance(min(flight.now + STRETCH, due, steps))
                trace = flight.recording.trace(flight.now + (flight.now == steps))
                parts.append(trace.only(wanted.signals, np.arange(len(trace.time)), wanted.published))
                if flight.now == due < steps:
                    so_far, due = joined(parts), due * GROWTH
                    if any(_status(one, so_far) == "failed" for one in early):
                        return False
            whole = joined(parts)
            return all(_status(one, whole) == "passed" for one in criteria)
    except RunError:
        return False


def _can_fail_early(criterion: Criterion) -> bool:
    if criterion.parts:
        return not criterion.any_part and all(map(_can_fail_early, criterion.parts))
    is_from_the_end = any(scope.kind in ("last", "settled") for scope in criterion.measure.scopes)
    return cannot_be_mended(criterion.measure, criterion.bound) and not is_from_the_end


def _status(criterion: Criterion, trace: Trace) -> str:
    try:
        return check_traces(criterion, lambda _: trace).status
    except RunError:
        return "error"
