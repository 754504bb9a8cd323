"""What a measure gives for one run."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from slewcheck.errors import RunError


class LeftOpen(RunError):
    """The run ends before any clock is due. Another period or channel may still fail."""


class NoClock(RunError):
    """What starts the clock never comes. It may on another channel."""


class Point(NamedTuple):
    value: float  # NaN where there is no number; infinite for a settling time that never comes
    time: float | None = None
    channel: str = ""


@dataclass(frozen=True)
class Reading:
    """The least and the greatest value over the channels and windows. No limit needs the ones between."""

    low: Point
    high: Point
    note: str = ""
    clipped_at: float | None = None  # if the signal was clipped, the least limit that it cannot be said to meet
    undecided: str = ""  # why the run cannot show a pass, though it may show a breach


def one_value(point: Point, note: str = "") -> Reading:
    return Reading(point, point, note)


def of_several(readings: list[Reading]) -> Reading:
    """Gives the least and the greatest of them, with the notes of those two. One without a value fails them all."""
    if missed := next((one for one in readings if math.isnan(one.low.value)), None):
        return missed
    low, high = min(readings, key=lambda one: one.low.value), max(readings, key=lambda one: one.high.value)
    note = "; ".join(dict.fromkeys(filter(None, [low.note, high.note])))
    return Reading(low.low, high.high, note, undecided=next((one.undecided for one in readings if one.undecided), ""))
