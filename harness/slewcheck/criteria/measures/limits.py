"""Where readings stand against a limit."""

import math
from typing import NamedTuple

from slewcheck.criteria.formula.forms import UPPER, Limit, Measure, Range, Versus
from slewcheck.criteria.formula.kinds import is_signed
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.signals.trace import NEAR_CEILING


class Standing(NamedTuple):
    """In SI."""

    point: Point
    limit: float  # for a figure with a tolerance, the figure
    margin: float
    holds: bool
    tolerance: float | None = None


def standing(measure: Measure, bound: Limit | Range | Versus, readings: list[Reading]) -> Standing:
    """`readings` has the measure's own, and then those that it is compared with."""
    if isinstance(bound, Range):
        return _in_range(bound, readings[0])
    upper = bound.relation in UPPER
    point = judged_point(measure, readings[0], upper)
    if isinstance(bound, Versus):
        limit = bound.factor * sum(judged_point(measure, reading, upper).value for reading in readings[1:])
        limit = limit if math.isfinite(limit) else math.nan
    else:
        limit = bound.amount.si if bound.amount else 0.0
    margin = limit - point.value if upper else point.value - limit
    return Standing(point, limit, margin, margin > 0 or (margin == 0 and bound.relation.startswith("at")))


def _in_range(bound: Range, reading: Reading) -> Standing:
    low, high = bound.low.si, bound.high.si
    if reading.low.value - low < high - reading.high.value:
        point, limit, margin = reading.low, low, reading.low.value - low
    else:
        point, limit, margin = reading.high, high, high - reading.high.value
    if bound.is_figure:
        return Standing(point, (low + high) / 2, margin, margin >= 0, (high - low) / 2)
    return Standing(point, limit, margin, margin >= 0)


def judged_point(measure: Measure, reading: Reading, upper: bool) -> Point:
    if not upper:
        return reading.low
    if is_signed(measure) or not -reading.low.value > reading.high.value:
        return reading.high
    return reading.low._replace(value=-reading.low.value)


def is_hidden_by_clipping(bound: Limit | Range | Versus, found: Standing, readings: list[Reading]) -> bool:
    """Whether the limit keeps a clipped signal from going as far as, or farther than, the hardware let it."""

    def reaches(size: float, reading: Reading) -> bool:
        return reading.clipped_at is not None and size >= NEAR_CEILING * reading.clipped_at

    if isinstance(bound, Range):
        return reaches(max(abs(bound.low.si), abs(bound.high.si)), readings[0])
    if bound.relation in UPPER:
        return reaches(found.limit, readings[0])
    if found.point.value < 0:  # "above -900 rpm" bounds the magnitude as "below 900 rpm" does
        return reaches(-found.limit, readings[0])
    if isinstance(bound, Versus) and bound.factor > 0:  # "a is above b" is an upper limit on b
        return any(reaches(found.point.value / bound.factor, reading) for reading in readings[1:])
    return False
