"""How near a goal that was missed came, and when."""

import numpy as np

from slewcheck.criteria.formula.forms import UPPER, Amount, Condition, Inside, Joined, Measure, Reached, State
from slewcheck.criteria.formula.states import SWITCHES
from slewcheck.criteria.measures.reductions import extremes
from slewcheck.criteria.series.channels import channels
from slewcheck.criteria.series.pieces import Series
from slewcheck.criteria.series.spans import SLACK
from slewcheck.signals.trace import Trace
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array


def nearest(trace: Trace, goal: State, samples: slice) -> tuple[float | None, str]:
    """Gives the time and the words for the first level in the goal that these samples never get to."""
    for test in goal.states if isinstance(goal, Joined) else [goal]:
        if not isinstance(test, Condition | Inside | Reached) or test in SWITCHES or samples.start >= samples.stop:
            continue
        signal = channels(trace, test.subject)
        values = signal.values(samples)
        values = np.abs(values) if isinstance(test, Condition) and test.on_magnitude else values
        gaps = _gaps(test, values)
        deciding = gaps.argmin(axis=0) if test.subject.any_one else gaps.argmax(axis=0)
        sample = int(np.take_along_axis(gaps, deciding[None], axis=0).argmin())
        channel, when = deciding[sample], float(trace.time[samples][sample])
        if gaps[channel, sample] >= 0:
            value = _written(values[channel, sample], test.range.high if isinstance(test, Inside) else test.amount)
            name = f"{signal.name} ({label})" if (label := signal.labels[channel]) else signal.name
            return when, f"the {name} comes nearest at {when:.6g} s, with {value}"
    return None, ""


def _gaps(test: Condition | Inside | Reached, values: Array) -> Array:
    """Gives how far each value is from meeting the test."""
    if isinstance(test, Inside):
        return np.maximum(test.range.low.si - values, values - test.range.high.si)
    if isinstance(test, Reached):
        return (test.amount.si - values) * np.sign(test.amount.si - values[:, :1])
    return values - test.amount.si if test.relation in UPPER else test.amount.si - values


def unsettled(series: Series, measure: Measure) -> str:
    """Says how far out a signal that does not settle still is after its deadline."""
    assert measure.band
    words = f"it does not settle within {measure.band}"
    due = series.time[series.stretches[0].start] + (measure.horizon.si if measure.horizon else 0.0) - SLACK
    late = ((one.time[one.time >= due], np.abs(one.values[:, one.time >= due])) for one in series.pieces())
    if not (points := extremes(((time, rows) for time, rows in late if len(time)), series.signal.labels)):
        return words
    worst = max(points)
    if worst.value <= measure.band.si:
        return f"{words}: it is inside after the deadline, but drifts or grows there, or has too little of the run left"
    return f"{words}: it is still at {_written(worst.value, measure.band)} at {worst.time:.6g} s"


def _written(value: float, like: Amount) -> str:
    return f"{value / parse_unit(like.unit).factor:.4g} {like.unit}".strip()
