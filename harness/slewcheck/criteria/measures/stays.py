"""For how long a state holds, and how often an event comes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from slewcheck.criteria.formula.forms import Reached, tests_of
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.measures.readings import Point, Reading, one_value
from slewcheck.criteria.measures.reductions import ISOLATED
from slewcheck.criteria.measures.timeline import Timeline
from slewcheck.criteria.series.spans import SLACK, End, common, spans_of
from slewcheck.criteria.series.stretches import Mask, Stretch, merged
from slewcheck.criteria.windows.states import channel_by_channel, holds, never
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck_models.vectors import Array


def time_against(line: Timeline) -> Reading:
    """Gives the time for which it does not hold. A lone last sample counts as a step, so that any breach is one."""
    matters = line.scope
    if line.spans.lengths.sum() == 0 and any(isinstance(test, Reached) for test in tests_of(line.state)):
        matters = merged([Stretch(0, 1), *matters])  # at an instant, a level is seen from the start of the run
    breaches = common(spans_of(line.time, ~holds(line.trace, line.state, matters)), line.spans).sampled(line.time)
    if not breaches.size:
        return one_value(Point(0.0))
    step = float(line.time[-1] - line.time[-2])
    return one_value(Point(round(float(breaches.lengths.sum()), 7) or step, float(breaches.begins[0])))


def time_spent(line: Timeline) -> Reading:
    stays = line.stays(line.state)
    if line.measure.per is None:
        return one_value(line.point(stays.lengths.sum()))
    knots, total = np.append(line.time[0], np.column_stack([stays.begins, stays.ends])), np.cumsum(stays.lengths)
    so_far = np.append(0.0, np.column_stack([total - stays.lengths, total]))
    return _in_windows(line, knots, lambda start, end: np.interp(end, knots, so_far) - np.interp(start, knots, so_far))


def share_spent(line: Timeline) -> Reading:
    spent = time_spent(line)
    whole = line.measure.per.si if line.measure.per else float(line.spans.lengths.sum())
    if not whole:
        raise RunError(ISOLATED)
    low, high = (point._replace(value=round(point.value / whole, 12)) for point in (spent.low, spent.high))
    return Reading(low, high)


def count(line: Timeline) -> Reading:
    times = line.time[line.where(line.state)]
    if line.measure.per is None:
        return one_value(Point(float(len(times)), float(times[-1]) if len(times) else None))
    knots = np.append(times, times + 4 * SLACK)  # a window that starts with an event, and one just after it
    return _in_windows(
        line, knots, lambda start, end: times.searchsorted(end - SLACK) - times.searchsorted(start - SLACK)
    )


def _in_windows(line: Timeline, knots: Array, between: Callable[[Array, Array], Array]) -> Reading:
    """Gives the least and the most in any window. Those that start or end at a knot are enough to find both."""
    length = line.measure.per.si if line.measure.per else 0.0
    earliest, latest = line.spans.begins[0], line.spans.ends[-1] - length
    if latest < earliest - SLACK:
        raise RunError(f"the criterion needs {line.measure.per} of the run, and has {latest + length - earliest:g} s")
    ending = latest + 4 * SLACK  # so that the last sample is in a window too
    starts = np.clip(np.concatenate([[earliest, ending], knots, knots - length]), earliest, ending)
    values = between(starts, starts + length)
    low, high = (Point(round(float(values[n]), 6), float(starts[n])) for n in (values.argmin(), values.argmax()))
    return Reading(low, high)


def _stays(line: Timeline) -> tuple[Array, Array, Mask]:
    """Gives when each begins, its length, and whether the end of the run cuts it short. Each wheel has its own."""
    each = [line.stays(one) for one in channel_by_channel(line.trace, line.state)]
    begins, ends, kinds = map(np.concatenate, zip(*each, strict=True))
    return begins, ends - begins, (ends >= line.time[-1]) & (kinds != End.OPEN)


def _left_open(line: Timeline, begin: float, length: float) -> RunError:
    since = f"it has been so for {length:.6g} s of {line.measure.horizon}, since {begin:.6g} s"
    return RunError(f"the run ends while {state_phrase(line.state)}, which is left open: {since}")


def longest_stay(line: Timeline) -> Reading:
    begins, lengths, is_cut = _stays(line)
    if not len(begins):
        return one_value(Point(0.0), str(never(line.state)))
    point, horizon = line.point(lengths.max(), begins[lengths.argmax()]), line.measure.horizon
    if horizon and point.value < horizon.si and is_cut.any():
        raise _left_open(line, begins[is_cut][0], lengths[is_cut][0])
    if line.measure.doubted and horizon and point.value >= horizon.si > lengths[~is_cut].min(initial=np.inf) + SLACK:
        warn("which-stay", f"one stay lasts {horizon}, and another does not. Add 'each time' or 'at least once'")
    return one_value(point)


def shortest_stay(line: Timeline) -> Reading:
    begins, lengths, is_cut = _stays(line)
    if not len(begins):
        raise never(line.state)
    is_short = lengths < (line.measure.horizon.si if line.measure.horizon else 0.0) - SLACK
    least = lengths.argmin()
    if not (is_cut[least] and is_short[least]):
        return one_value(line.point(lengths[least], begins[least]))
    error = _left_open(line, begins[least], lengths[least])
    if is_cut.all():
        raise error
    least = np.where(is_cut, np.inf, lengths).argmin()
    return replace(one_value(line.point(lengths[least], begins[least])), undecided=str(error))
