"""The table of measures: what each works out, and how it treats signs, windows, clipping and plots."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Literal

from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.measures import reductions
from slewcheck.criteria.measures.readings import Point
from slewcheck.criteria.series.pieces import Series


class Source(Enum):
    """What a measure is taken from."""

    TRACE = auto()
    TWO_TRACES = auto()  # back-to-back
    STATES = auto()  # when states hold and events come, in one trace
    LOOP = auto()  # an analysis of the linearised loop, for which nothing is flown


class Over(Enum):
    """How a measure takes a scope of several windows."""

    SAMPLES = auto()  # all at once, since it picks one sample
    POOL = auto()  # all at once, unless the criterion says "in each window"
    EVENT = auto()  # each event's window by itself
    STRETCH = auto()  # each unbroken stretch by itself


class Clipping(Enum):
    """Which limits on a measure cannot be met by a signal that was clipped."""

    NONE = auto()
    LEVEL = auto()  # those from the clipping's level up
    LAST_LEVEL = auto()  # likewise, but another signal's clipping counts only at the last sample
    AREA = auto()  # those from that level times the time
    OF_START = auto()  # those from that level over the starting value
    BAND = auto()  # all, if it was clipped inside the band after settling
    SHARE = auto()  # none, but clipped samples count as outside the band
    CHANGE = auto()  # all, unless it only starts clipped and then comes free
    ALL = auto()


@dataclass(frozen=True)
class Kind:
    reduce: Callable[[Series, Measure], list[Point]] | None  # None where its source is not one trace
    over: Over
    clipping: Clipping
    drawn: Literal["level", "area", "instant", "duration", "text"] = "level"  # how a plot shows its limit
    unit: str = "{}"  # from the signal's
    signed: bool = False  # an upper limit is on the value itself, not on its magnitude
    keeps_sign: bool = False  # it is negative where the signal is
    about_zero: bool = False  # it needs a signal that has a sign
    mirrored: bool = False  # its limit holds on both sides of zero
    takes_index: bool = True
    of_distribution: bool = False  # the order of the samples does not matter
    of_spread: bool = False  # of a vector, it needs to be told the axis
    needs_time: bool = False  # a stretch of one sample says nothing
    source: Source = Source.TRACE
    at_instant: bool = False  # it needs an instant for its scope
    settles: bool = False  # it is the time until the signal settles, so its limit is how long the scope must be
    has_deadline: bool = False  # likewise, but it is the time until a state holds
    pooled: bool = False  # a campaign's check is of all runs together, so it is no one run's value
    if_signed: str | None = None  # the measure that it is of a signed value
    if_in_percent: str | None = None  # the measure that it is under a limit in %
    phrase: str = "the {kind} {bare}"  # how it is written, from "the roll error" as `signal`, or `bare` of its "the"

    @property
    def of_loop(self) -> bool:
        return self.source is Source.LOOP

    @property
    def of_states(self) -> bool:
        return self.source is Source.STATES

    @property
    def back_to_back(self) -> bool:
        return self.source is Source.TWO_TRACES

    @property
    def is_level(self) -> bool:
        """Whether its limit can be drawn as a level of the signal."""
        return self.drawn == "level"


def _of_states(unit: str, has_deadline: bool = False, if_in_percent: str | None = None) -> Kind:
    return Kind(
        None,
        Over.SAMPLES,
        Clipping.NONE,
        "text",
        unit,
        signed=True,
        takes_index=False,
        source=Source.STATES,
        has_deadline=has_deadline,
        if_in_percent=if_in_percent,
    )


KINDS = {
    "peak": Kind(reductions.peak, Over.SAMPLES, Clipping.LEVEL, mirrored=True, if_signed="maximum"),
    "maximum": Kind(reductions.maximum, Over.SAMPLES, Clipping.LEVEL, signed=True, keeps_sign=True),
    "minimum": Kind(reductions.minimum, Over.SAMPLES, Clipping.LEVEL, signed=True, keeps_sign=True),
    "range": Kind(reductions.both_extremes, Over.SAMPLES, Clipping.LEVEL),
    "value": Kind(
        reductions.value,
        Over.SAMPLES,
        Clipping.LEVEL,
        keeps_sign=True,
        takes_index=False,
        at_instant=True,
        phrase="{signal}",
    ),
    "mean": Kind(reductions.mean, Over.POOL, Clipping.LEVEL, keeps_sign=True, needs_time=True),
    "rms": Kind(reductions.rms, Over.POOL, Clipping.LEVEL, needs_time=True),
    "deviation": Kind(reductions.deviation, Over.POOL, Clipping.ALL, "text", needs_time=True, of_spread=True),
    "span": Kind(reductions.span, Over.EVENT, Clipping.ALL, "text", needs_time=True, of_spread=True),
    "integral": Kind(
        reductions.integral,
        Over.POOL,
        Clipping.AREA,
        "area",
        "{} s",
        keeps_sign=True,
        needs_time=True,
        phrase="the integral of {signal}",
    ),
    "percentile": Kind(reductions.percentile, Over.POOL, Clipping.LEVEL, of_distribution=True, needs_time=True),
    "share": Kind(
        reductions.share, Over.POOL, Clipping.SHARE, "text", "%", of_distribution=True, needs_time=True, pooled=True
    ),
    "peak time": Kind(reductions.peak_time, Over.EVENT, Clipping.ALL, "instant", "s", signed=True),
    "minimum time": Kind(reductions.minimum_time, Over.EVENT, Clipping.ALL, "instant", "s", signed=True),
    "final": Kind(reductions.final, Over.STRETCH, Clipping.LAST_LEVEL, keeps_sign=True),
    "settling time": Kind(reductions.settling_time, Over.STRETCH, Clipping.BAND, "duration", "s", settles=True),
    "clearance": Kind(reductions.clearance, Over.STRETCH, Clipping.NONE, signed=True, about_zero=True),
    "overshoot": Kind(
        reductions.overshoot,
        Over.STRETCH,
        Clipping.LEVEL,
        about_zero=True,
        mirrored=True,
        needs_time=True,
        if_in_percent="relative overshoot",
    ),
    "relative overshoot": Kind(
        partial(reductions.overshoot, relative=True),
        Over.STRETCH,
        Clipping.OF_START,
        "text",
        "%",
        about_zero=True,
        needs_time=True,
    ),
    "decay rate": Kind(reductions.decay_rate, Over.STRETCH, Clipping.NONE, "text", "1/s", signed=True, needs_time=True),
    "largest step": Kind(reductions.largest_step, Over.STRETCH, Clipping.CHANGE, "text", signed=True, needs_time=True),
    "rise": Kind(reductions.rise, Over.STRETCH, Clipping.CHANGE, "text", needs_time=True),
    "fall": Kind(reductions.fall, Over.STRETCH, Clipping.CHANGE, "text", needs_time=True),
    "difference": Kind(None, Over.SAMPLES, Clipping.NONE, "text", takes_index=False, source=Source.TWO_TRACES),
    "loop": Kind(None, Over.SAMPLES, Clipping.NONE, "text", signed=True, takes_index=False, source=Source.LOOP),
    "delay": _of_states("s", has_deadline=True),
    "lasting delay": _of_states("s", has_deadline=True),
    "time to spare": _of_states("s"),
    "time against": _of_states("s"),
    "time spent": _of_states("s", if_in_percent="share spent"),
    "share spent": _of_states("%"),
    "longest stay": _of_states("s", has_deadline=True),
    "shortest stay": _of_states("s", has_deadline=True),
    "count": _of_states(""),
    "order": _of_states(""),
}


def kind_of(measure: Measure) -> Kind:
    return KINDS[measure.kind]


def is_signed(measure: Measure) -> bool:
    """Whether an upper limit is on the value itself."""
    return kind_of(measure).signed or measure.subject.signed
