"""What a measure gives for one run."""

from dataclasses import dataclass
from typing import NamedTuple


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
