"""The table of measures: what each works out, and how it treats signs, windows, clipping and plots."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

import numpy as np

from slewcheck.criteria import reductions
from slewcheck.criteria.forms import Measure
from slewcheck.criteria.readings import Point
from slewcheck.criteria.reductions import Window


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
    reduce: Callable[[Window], list[Point]] | None  # None where it does not come from one trace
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
    needs_time: bool = False  # a stretch of one sample says nothing


def _rise(w: Window) -> list[Point]:
    return w.extremes(w.values - np.minimum.accumulate(w.values, axis=1))


def _fall(w: Window) -> list[Point]:
    return w.extremes(np.maximum.accumulate(w.values, axis=1) - w.values)


KINDS = {
    "peak": Kind(lambda w: w.extremes(np.abs(w.values)), Over.SAMPLES, Clipping.LEVEL, mirrored=True),
    "maximum": Kind(lambda w: w.extremes(w.values), Over.SAMPLES, Clipping.LEVEL, signed=True, keeps_sign=True),
    "minimum": Kind(
        lambda w: w.extremes(w.values, np.argmin), Over.SAMPLES, Clipping.LEVEL, signed=True, keeps_sign=True
    ),
    "range": Kind(lambda w: w.extremes(w.values, np.argmin) + w.extremes(w.values), Over.SAMPLES, Clipping.LEVEL),
    "value": Kind(reductions.value, Over.SAMPLES, Clipping.LEVEL, keeps_sign=True, takes_index=False),
    "mean": Kind(lambda w: w.each(w.mean(w.values)), Over.POOL, Clipping.LEVEL, keeps_sign=True, needs_time=True),
    "rms": Kind(lambda w: w.each(np.sqrt(w.mean(w.values**2))), Over.POOL, Clipping.LEVEL, needs_time=True),
    "integral": Kind(
        lambda w: w.each(w.integral(w.values)),
        Over.POOL,
        Clipping.AREA,
        "area",
        "{} s",
        keeps_sign=True,
        needs_time=True,
    ),
    "percentile": Kind(reductions.percentile, Over.POOL, Clipping.LEVEL, of_distribution=True, needs_time=True),
    "share": Kind(reductions.share, Over.POOL, Clipping.SHARE, "text", "%", of_distribution=True, needs_time=True),
    "peak time": Kind(reductions.peak_time, Over.EVENT, Clipping.ALL, "instant", "s", signed=True),
    "minimum time": Kind(reductions.minimum_time, Over.EVENT, Clipping.ALL, "instant", "s", signed=True),
    "final": Kind(
        lambda w: w.each(w.values[:, -1], float(w.time[-1])), Over.STRETCH, Clipping.LAST_LEVEL, keeps_sign=True
    ),
    "settling time": Kind(reductions.settling_time, Over.STRETCH, Clipping.BAND, "duration", "s"),
    "clearance": Kind(reductions.clearance, Over.STRETCH, Clipping.NONE, signed=True, about_zero=True),
    "overshoot": Kind(
        reductions.overshoot, Over.STRETCH, Clipping.LEVEL, about_zero=True, mirrored=True, needs_time=True
    ),
    "relative overshoot": Kind(
        lambda w: reductions.overshoot(w, relative=True),
        Over.STRETCH,
        Clipping.OF_START,
        "text",
        "%",
        about_zero=True,
        needs_time=True,
    ),
    "decay rate": Kind(reductions.decay_rate, Over.STRETCH, Clipping.NONE, "text", "1/s", signed=True, needs_time=True),
    "largest step": Kind(reductions.largest_step, Over.STRETCH, Clipping.CHANGE, "text", signed=True, needs_time=True),
    "rise": Kind(_rise, Over.STRETCH, Clipping.CHANGE, "text", needs_time=True),
    "fall": Kind(_fall, Over.STRETCH, Clipping.CHANGE, "text", needs_time=True),
    "difference": Kind(None, Over.SAMPLES, Clipping.NONE, "text", takes_index=False),
    "loop": Kind(None, Over.SAMPLES, Clipping.NONE, "text", signed=True, takes_index=False),
}


def is_signed(measure: Measure) -> bool:
    """Whether an upper limit is on the value itself."""
    return KINDS[measure.kind].signed or measure.subject.signed
