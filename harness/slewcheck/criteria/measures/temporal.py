"""Reads the measures of states and events."""

from collections.abc import Callable
from dataclasses import replace

from slewcheck.criteria.formula.forms import AT_THE_END, Condition, Inside, Measure, Reached, Subject, mapped, tests_of
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.formula.subjects import is_of_wheels
from slewcheck.criteria.measures import goals, sequences, stays
from slewcheck.criteria.measures.readings import LeftOpen, NoClock, Point, Reading, of_several
from slewcheck.criteria.measures.timeline import Timeline
from slewcheck.criteria.series.channels import channels
from slewcheck.criteria.series.clipping import can_clip, clipping_level, is_flattened
from slewcheck.criteria.series.spans import SLACK, span
from slewcheck.criteria.windows.scopes import Windows, windows_in_scope
from slewcheck.criteria.windows.states import single_channels
from slewcheck.errors import RunError
from slewcheck.signals.definitions import SATURATION
from slewcheck.signals.trace import NEAR_CEILING, Trace

MEASURES: dict[str, Callable[[Timeline], Reading]] = {
    "delay": goals.delay,
    "lasting delay": goals.lasting_delay,
    "time to spare": goals.time_to_spare,
    "time against": stays.time_against,
    "time spent": stays.time_spent,
    "share spent": stays.share_spent,
    "longest stay": stays.longest_stay,
    "shortest stay": stays.shortest_stay,
    "count": stays.count,
    "too early": sequences.too_early,
    "order": sequences.order,
}


def read_states(trace: Trace, measure: Measure) -> Reading:
    windows = windows_of(trace, measure)
    _require_unclipped(Timeline(trace, measure, windows.each))
    is_apart = measure.windows == "each" and not measure.per
    readings, left_open, no_clock = [], "", ""
    for channel, own in _channel_by_channel(trace, measure):
        for spans in ([period] for period in windows.periods()) if is_apart else [windows.each]:
            try:
                reading = MEASURES[own.kind](Timeline(trace, own, spans))
            except LeftOpen as reason:
                left_open = left_open or str(reason)
                continue
            except NoClock as reason:
                if is_apart or not any(test.subject.by_itself for test in tests_of(measure.trigger)):
                    raise
                no_clock = str(reason)
                continue
            begin = float(spans[0].begins[0]) if is_apart else None
            low, high = (
                Point(one.value, begin if one.time is None else one.time, channel)
                for one in (reading.low, reading.high)
            )
            readings.append(replace(reading, low=low, high=high))
    if not readings:
        raise RunError(left_open or no_clock)
    found = of_several(readings)
    return replace(found, undecided=windows.undecided or found.undecided or left_open)


def _channel_by_channel(trace: Trace, measure: Measure) -> list[tuple[str, Measure]]:
    """Gives the measure for each wheel or axis, with its label, if it says "by itself"."""
    alone = {one: single_channels(trace, one) for one in measure.subjects() if one.by_itself}
    if not alone:
        return [("", measure)]
    if len({(is_of_wheels(one), len(own)) for one, own in alone.items()}) > 1:
        raise RunError('the signals that are taken "by itself" do not have the same channels')

    def of_channel(number: int) -> Measure:
        return mapped(
            measure, lambda part: alone[part][number] if isinstance(part, Subject) and part in alone else part
        )

    return [(label, of_channel(n)) for n, label in enumerate(channels(trace, next(iter(alone))).labels)]


def windows_of(trace: Trace, measure: Measure) -> Windows:
    """At an instant it is one sample, since a state cannot be interpolated."""
    if AT_THE_END in measure.scopes:
        return Windows([span(trace.time[-1], trace.time[-1])])
    windows = windows_in_scope(trace, measure)
    if measure.instant is None:
        return windows
    when = trace.time[int(trace.time.searchsorted(measure.instant + SLACK)) - 1]
    return Windows([span(when, when)])


def _require_unclipped(line: Timeline) -> None:
    """A level that the hardware kept a signal from passing says nothing."""
    for test in (test for state in (*line.measure.states, line.measure.trigger) for test in tests_of(state)):
        if isinstance(test, Condition | Inside | Reached) and not test.subject.name.startswith(SATURATION):
            signal = channels(line.trace, test.subject)
            level = clipping_level(line.trace, signal, line.scope) if can_clip(test.subject, signal) else None
            asked = max(-test.range.low.si, test.range.high.si) if isinstance(test, Inside) else abs(test.amount.si)
            if (level is not None and asked >= NEAR_CEILING * level) or is_flattened(
                line.trace, test.subject, line.scope
            ):
                advice = 'Judge what is commanded, or write "saturates"'
                raise RunError(f"the hardware clipped the {signal.name}, which hides if {state_phrase(test)}. {advice}")
