"""The table of measures: how each treats signs, windows, clipping and plots."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal

from slewcheck.criteria.formula.forms import UPPER, Limit, Measure, Range, Versus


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
    of_changes: bool = False  # it takes one value from another, so an angle must not jump at half a turn
    slides: bool = False  # it can be taken in every window of some length
    grows: int = 0  # 1 if more samples can only raise it, and -1 if they can only lower it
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


def _of_states(unit: str, over: Over, **more: Any) -> Kind:
    return Kind(over, Clipping.NONE, "text", unit, signed=True, takes_index=False, source=Source.STATES, **more)


KINDS = {
    "peak": Kind(Over.SAMPLES, Clipping.LEVEL, mirrored=True, if_signed="maximum", grows=1),
    "maximum": Kind(Over.SAMPLES, Clipping.LEVEL, signed=True, keeps_sign=True, grows=1),
    "minimum": Kind(Over.SAMPLES, Clipping.LEVEL, signed=True, keeps_sign=True, grows=-1),
    "range": Kind(Over.SAMPLES, Clipping.LEVEL),
    "value": Kind(
        Over.SAMPLES,
        Clipping.LEVEL,
        keeps_sign=True,
        takes_index=False,
        at_instant=True,
        phrase="{signal}",
    ),
    "mean": Kind(Over.POOL, Clipping.LEVEL, keeps_sign=True, slides=True, needs_time=True),
    "rms": Kind(Over.POOL, Clipping.LEVEL, slides=True, needs_time=True),
    "deviation": Kind(Over.POOL, Clipping.ALL, "text", of_changes=True, slides=True, needs_time=True, of_spread=True),
    "span": Kind(
        Over.EVENT, Clipping.ALL, "text", of_changes=True, slides=True, grows=1, needs_time=True, of_spread=True
    ),
    "integral": Kind(
        Over.POOL,
        Clipping.AREA,
        "area",
        "{} s",
        keeps_sign=True,
        needs_time=True,
        slides=True,
        phrase="the integral of {signal}",
    ),
    "percentile": Kind(Over.POOL, Clipping.LEVEL, of_distribution=True, needs_time=True),
    "share": Kind(Over.POOL, Clipping.SHARE, "text", "%", of_distribution=True, needs_time=True, pooled=True),
    "peak time": Kind(Over.EVENT, Clipping.ALL, "instant", "s", signed=True),
    "minimum time": Kind(Over.EVENT, Clipping.ALL, "instant", "s", signed=True),
    "final": Kind(Over.STRETCH, Clipping.LAST_LEVEL, keeps_sign=True),
    "settling time": Kind(Over.STRETCH, Clipping.BAND, "duration", "s", settles=True),
    "clearance": Kind(Over.STRETCH, Clipping.NONE, signed=True, about_zero=True, grows=-1),
    "overshoot": Kind(
        Over.STRETCH,
        Clipping.LEVEL,
        about_zero=True,
        mirrored=True,
        needs_time=True,
        if_in_percent="relative overshoot",
    ),
    "relative overshoot": Kind(
        Over.STRETCH,
        Clipping.OF_START,
        "text",
        "%",
        about_zero=True,
        needs_time=True,
    ),
    "decay rate": Kind(Over.STRETCH, Clipping.NONE, "text", "1/s", signed=True, needs_time=True),
    "largest step": Kind(Over.STRETCH, Clipping.CHANGE, "text", signed=True, of_changes=True, needs_time=True),
    "rise": Kind(Over.STRETCH, Clipping.CHANGE, "text", of_changes=True, grows=1, needs_time=True),
    "fall": Kind(Over.STRETCH, Clipping.CHANGE, "text", of_changes=True, grows=1, needs_time=True),
    "difference": Kind(Over.SAMPLES, Clipping.NONE, "text", takes_index=False, source=Source.TWO_TRACES, grows=1),
    "loop": Kind(Over.SAMPLES, Clipping.NONE, "text", signed=True, takes_index=False, source=Source.LOOP),
    "delay": _of_states("s", Over.STRETCH, has_deadline=True),
    "lasting delay": _of_states("s", Over.STRETCH, has_deadline=True),
    "time to spare": _of_states("s", Over.STRETCH),
    "time against": _of_states("s", Over.SAMPLES, grows=1),
    "time spent": _of_states("s", Over.POOL, if_in_percent="share spent", slides=True, grows=1),
    "share spent": _of_states("%", Over.POOL, slides=True),
    "longest stay": _of_states("s", Over.SAMPLES, has_deadline=True, grows=1),
    "shortest stay": _of_states("s", Over.SAMPLES, has_deadline=True, grows=-1),
    "count": _of_states("", Over.POOL, slides=True, grows=1),
    "too early": _of_states("", Over.SAMPLES, grows=1),
    "order": _of_states("", Over.POOL),
}


def kind_of(measure: Measure) -> Kind:
    return KINDS[measure.kind]


def is_signed(measure: Measure) -> bool:
    """Whether an upper limit is on the value itself."""
    return kind_of(measure).signed or measure.subject.signed


def cannot_be_mended(measure: Measure, bound: Limit | Range | Versus) -> bool:
    """Tells whether a failure on some samples is one on any more, as a breach of "stays below" is."""
    if measure.absolute or isinstance(bound, Versus):
        return False
    if kind_of(measure).settles or "delay" in measure.kind:  # whose readings leave out what is not decided
        return True
    if isinstance(bound, Range):
        return measure.kind == "range"
    return kind_of(measure).grows == (1 if bound.relation in UPPER else -1)
