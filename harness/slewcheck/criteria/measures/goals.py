"""How long it takes until a goal holds, from each event or from the start of each span of the scope."""

from typing import NamedTuple

import numpy as np

from slewcheck.criteria.formula.forms import Condition, Inside, Lasting, Reached, State, is_event, tests_of
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.formula.states import SWITCHES
from slewcheck.criteria.measures.misses import nearest
from slewcheck.criteria.measures.readings import LeftOpen, NoClock, Point, Reading, one_value
from slewcheck.criteria.measures.timeline import Timeline
from slewcheck.criteria.series.settling import DWELL
from slewcheck.criteria.series.spans import SLACK, Indices
from slewcheck.criteria.series.stretches import Mask, Stretch, edges_of, stretches_of
from slewcheck.criteria.windows.states import holds, never
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck_models.vectors import Array


class Clocks(NamedTuple):
    """Each waits for the goal."""

    begins: Array  # the time at which it starts
    starts: Indices  # its first sample
    stops: Indices  # the sample before which it has to stop
    causes: Indices  # the sample at which its event came, or at which its triggering state began
    goal: Mask  # where the goal holds, without regard to how long it must last


def _aim(line: Timeline) -> tuple[State, float, float]:
    """Gives the goal, for how long it must last, and how much of that time counts toward the deadline."""
    if isinstance(line.state, Lasting):
        return line.state.state, line.state.time.si, line.state.time.si
    return line.state, line.measure.hold.si if line.measure.hold else 0.0, 0.0


def _clocks(line: Timeline, state: State) -> Clocks:
    if (trigger := line.measure.trigger) is None:
        own = [(spans.begins, *spans.samples(line.time)) for spans in line.windows]
        begins, starts, stops = map(np.concatenate, zip(*own, strict=True))
        return Clocks(begins, starts, stops, starts, holds(line.trace, state, line.scope))
    if not len(starts := np.flatnonzero(line.where(trigger))):
        raise NoClock(str(never(trigger)))
    is_new = (np.diff(starts, prepend=-2) > 1) | is_event(trigger)
    goal = holds(line.trace, state, [Stretch(int(starts[0]), len(line.time))])
    stops = np.full(len(starts), len(line.time))
    return Clocks(line.time[starts], starts, stops, np.maximum.accumulate(starts * is_new), goal)


def _waits(line: Timeline, clocks: Clocks, deadline: float | None) -> tuple[Array, Mask]:
    """Gives each clock's wait, infinite without an answer, and whether the run ends in a stay that may become one.

    What held before the cause, and is lost by the deadline, is no answer.
    """
    time, (state, needed, counted) = line.time, _aim(line)
    firsts, stops = np.vstack([edges_of(stretches_of(clocks.goal)), [len(time), len(time) + 1]]).T
    begins, ends = np.append(time, np.inf)[firsts], time[np.minimum(stops, len(time) - 1)]
    now = stops.searchsorted(clocks.starts, "right")  # the stay that it starts in, or the next
    since = np.maximum(begins[now], np.where(line.measure.trigger is None, clocks.begins, time[clocks.causes]))
    serves = clocks.goal[clocks.starts] & (ends[now] - since >= needed - SLACK)
    if deadline is not None and not (line.measure.at_some_time or is_event(state)):
        is_lost = (stops[now] < len(time)) & (ends[now] <= clocks.begins + deadline + SLACK)
        serves &= ~((firsts[now] < clocks.causes) & is_lost)
    long = np.flatnonzero(np.append((ends - begins >= needed - SLACK)[:-1], True))
    later = begins[long[firsts[long].searchsorted(clocks.starts, "right")]]
    answers = np.where(serves, since if counted else clocks.begins, later) + counted
    waits = np.where(answers <= time[clocks.stops - 1] + SLACK, np.maximum(answers - clocks.begins, 0.0), np.inf)
    last = begins[-2] if clocks.goal[-1] and needed > counted else np.inf
    return waits, last <= np.minimum(clocks.begins + (deadline or 0.0), time[clocks.stops - 1]) + SLACK


def _longest(line: Timeline, clocks: Clocks, waits: Array, may_come: Mask | bool = False) -> Reading:
    time, horizon = line.time, line.measure.horizon
    deadline, had = horizon.si if horizon else 0.0, time[clocks.stops - 1] - clocks.begins
    is_open = np.isinf(waits) & ((had < deadline - SLACK) | may_come)
    undecided = ""
    if is_open.any():
        first, what = is_open.argmax(), "the event" if line.measure.trigger else "the scope that starts"
        lacking = f"only {had[first]:.6g} s of {horizon} follow" if had[first] < deadline else "the run ends too soon"
        undecided = f"{what} at {clocks.begins[first]:.6g} s is left open: {lacking}"
    if is_open.all():
        raise LeftOpen(undecided)
    judged = np.flatnonzero(~is_open)
    least, most = judged[waits[judged].argmin()], judged[waits[judged].argmax()]
    low, high = (line.point(waits[n], clocks.begins[n]) for n in (least, most))
    notes = []
    if line.measure.trigger:
        late = int((waits[judged] > deadline + SLACK).sum()) if horizon else 0
        notes.append(f"{len(judged)} judged" + (f", {late} answered after {horizon} or never" if late else ""))
    if waits[most] > (deadline + SLACK if horizon else np.finfo(float).max):
        when, words = _miss(line, clocks, most, deadline if horizon else np.inf, is_never=waits[most] == np.inf)
        high = high._replace(time=when) if when is not None and waits[most] == np.inf else high
        notes.append(words)
    return Reading(low, high, "; ".join(filter(None, notes)), undecided=undecided)


def _miss(line: Timeline, clocks: Clocks, number: int, deadline: float, is_never: bool) -> tuple[float | None, str]:
    """Says how near one clock came to its goal by the deadline, and gives the time of that."""
    begin, start, state = clocks.begins[number], int(clocks.starts[number]), _aim(line)[0]
    stop = min(int(line.time.searchsorted(begin + deadline + SLACK)), int(clocks.stops[number]))
    if line.measure.kind == "lasting delay":
        stop = int(clocks.stops[number])
    met = clocks.goal[start:stop]
    if met.any() and (lost := np.flatnonzero(met[:-1] & ~met[1:])).size:
        until = float(line.time[start + lost[-1] + 1])
        return until, f"after {begin:.6g} s, {state_phrase(state)} only until {until:.6g} s"
    when, words = nearest(line.trace, state, slice(start, stop))
    missed = f"after {begin:.6g} s, {never(line.state)}" if is_never and not met.any() else ""
    return when, "; ".join(filter(None, [missed, words]))


def delay(line: Timeline) -> Reading:
    clocks, horizon = _clocks(line, _aim(line)[0]), line.measure.horizon
    waits, may_come = _waits(line, clocks, horizon.si if horizon else None)
    reading = _longest(line, clocks, waits, may_come)
    if horizon and not (line.measure.at_some_time or line.measure.hold) and reading.high.value <= horizon.si:
        _warn_if_given(line, clocks)
        _warn_if_lost(line, clocks, horizon.si)
    return reading


def lasting_delay(line: Timeline) -> Reading:
    """Gives the wait until it holds up to the next event or the end of the span, of which a tenth must remain."""
    time, clocks = line.time, _clocks(line, line.state)
    if line.measure.trigger:
        clocks = clocks._replace(stops=np.append(clocks.starts[1:], len(time)))
    firsts = edges_of(stretches_of(clocks.goal))[:, 0]
    last = np.append(0, firsts)[firsts.searchsorted(clocks.stops)]
    since, ends = np.where(last > clocks.starts, time[last], clocks.begins), time[clocks.stops - 1]
    lasts = clocks.goal[clocks.stops - 1] & (ends - since >= DWELL * (ends - clocks.begins))
    reading = _longest(line, clocks, np.where(lasts, since - clocks.begins, np.inf))
    if line.measure.horizon and (ends - clocks.begins).max() <= line.measure.horizon.si + SLACK:
        raise RunError(f"it needs more than {line.measure.horizon} of the run to show that it stays")
    return reading


def time_to_spare(line: Timeline) -> Reading:
    clocks = _clocks(line, _aim(line)[0])
    waits, _ = _waits(line, clocks, None)
    if np.isinf(waits).any():
        when, words = _miss(line, clocks, number := int(waits.argmax()), np.inf, is_never=True)
        return one_value(Point(np.nan, float(clocks.begins[number]) if when is None else when), words)
    if not line.measure.at_some_time:
        _warn_if_given(line, clocks)
        if np.isinf(fresh := _waits(line, clocks, np.inf)[0]).any():
            begin, words = clocks.begins[fresh.argmax()], state_phrase(line.state)
            warn(
                "goal-lost",
                f"{words} from before {begin:.6g} s, but is lost for good later. If that will do, write 'at some time'",
                edition=2,
            )
    answers = clocks.begins + waits
    spare = np.maximum(line.time[clocks.stops - 1] - answers, 0.0)
    return one_value(line.point(spare.min(), answers[spare.argmin()]))


def _warn_if_given(line: Timeline, clocks: Clocks) -> None:
    goal, starts, edition = clocks.goal, clocks.starts, 1 if line.measure.doubted else 2
    if isinstance(line.state, Lasting):
        goal = holds(line.trace, line.state, [Stretch(int(starts[0]), int(starts[0]) + 1)])
    words, advice = state_phrase(line.state), "If that is meant, add 'at some time'"
    if line.measure.trigger is None and goal[starts].all():
        message = f"{words} from the start, so the run does not show that it gets there. Start it elsewhere"
        warn("goal-given", f"{message}. {advice}", edition=edition)
    elif line.measure.trigger and goal[np.maximum(starts - 1, 0)].all() and goal[starts].all():
        warn(
            "goal-given", f"{words} already before each event, so the run shows no response. {advice}", edition=edition
        )
    elif isinstance(line.state, Reached) and goal[starts].any():
        when = clocks.begins[goal[starts].argmax()]
        warn(
            "goal-given",
            f"{words} already at {when:.6g} s, as seen from the first clock. Write 'rises to' or 'falls to'",
            edition=2,
        )


def _warn_if_lost(line: Timeline, clocks: Clocks, deadline: float) -> None:
    """Warns of a level that is only touched: it is not held at the deadline, or at the end of the span."""
    is_a_level = any(isinstance(test, Condition | Inside) and test not in SWITCHES for test in tests_of(line.state))
    if not is_a_level or isinstance(line.state, Lasting) or is_event(line.state):
        return
    due = np.minimum(line.time.searchsorted(clocks.begins + deadline + SLACK), clocks.stops) - 1
    due = due if line.measure.trigger else np.append(due, clocks.stops - 1)
    if not clocks.goal[due].all():
        when, words = line.time[due[~clocks.goal[due]].min()], state_phrase(line.state)
        warn(
            "goal-lost",
            f"{words} in time, but no longer at {when:.6g} s. If it must stay, write 'settles' or 'and stays there'. "
            "If not, write 'at some time'",
            edition=2,
        )
