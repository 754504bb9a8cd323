"""Whether events come in the right order."""

import numpy as np

from slewcheck.criteria.formula.forms import Edge, State
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.measures.readings import Point, Reading, one_value
from slewcheck.criteria.measures.timeline import Timeline
from slewcheck.criteria.series.stretches import Mask, Stretch, edges_of
from slewcheck.criteria.windows.states import holds, never


def order(line: Timeline) -> Reading:
    """Gives how many of the steps come in turn, before any of them comes out of turn."""
    steps = line.measure.states
    distinct = list(dict.fromkeys(steps))
    coming = [np.flatnonzero(line.where(step) | _is_there_at_first(line, step)) for step in distinct]
    samples, which = np.concatenate(coming), np.repeat(np.arange(len(distinct)), list(map(len, coming)))
    in_time = np.argsort(samples, kind="stable")
    samples, which = samples[in_time], which[in_time]
    is_new = np.diff(which, prepend=-1) != 0
    visits = list(zip(samples[is_new][: len(steps) + 1].tolist(), which[is_new].tolist(), strict=False))
    for taken, step in enumerate(steps):
        if taken == len(visits):
            return one_value(Point(float(taken)), f"after step {taken} of {len(steps)}, {never(step)}")
        sample, _ = visits[taken]
        others = [number for number in which[samples == sample].tolist() if distinct[number] != step]
        if others:
            return one_value(line.point(taken, line.time[sample]), f"out of turn, {state_phrase(distinct[others[0]])}")
    return one_value(line.point(len(steps), line.time[visits[len(steps) - 1][0]]))


def _is_there_at_first(line: Timeline, step: State) -> Mask:
    """A span that begins in a mode has entered it, as a run has."""
    found, first = np.zeros(len(line.time), bool), edges_of(line.scope)[:, 0]
    if isinstance(step, Edge) and step.at_start:
        found[first] = holds(line.trace, step.state, line.scope)[first]
    return found


def too_early(line: Timeline) -> Reading:
    """Counts the events that come without their cause, which is needed anew once the last event has been undone.

    A cause that is the beginning of a state is there too for as long as that state holds.
    """
    event, cause = line.state, line.measure.trigger
    assert cause
    so_far = [Stretch(0, line.scope[-1].stop)]
    coming, causes = holds(line.trace, event, so_far), holds(line.trace, cause, so_far)
    samples = np.flatnonzero(line.where(event))
    if not (len(samples) or causes[so_far[0].samples].any()):
        raise never(cause)
    done = coming
    if isinstance(event, Edge):
        done = coming | (holds(line.trace, event.state, so_far) & np.logical_or.accumulate(coming))
    marks = np.append(-1, np.flatnonzero(done))
    undone = marks[marks.searchsorted(samples) - 1] + 1
    counted = np.append(0, np.cumsum(causes))
    is_early = counted[samples + 1] == counted[undone]
    if isinstance(cause, Edge):
        is_early &= ~holds(line.trace, cause.state, so_far)[samples]
    if not is_early.any():
        return one_value(Point(0.0))
    when = float(line.time[samples[is_early][0]])
    words = f"at {when:.6g} s {state_phrase(event)}, before {state_phrase(cause)}"
    return one_value(Point(float(is_early.sum()), when), words)
