"""The median reading over seeds."""

import math
from dataclasses import replace

from slewcheck.criteria.formula.forms import UPPER, Criterion, Measure, Range, Versus
from slewcheck.criteria.measures.limits import is_hidden_by_clipping, judged_point, standing
from slewcheck.criteria.measures.readings import Point, Reading


def median_reading(readings: list[Reading], criterion: Criterion, measure: Measure) -> tuple[Reading, int]:
    """Also gives the run that has the median. Of an even number, the two middle ones must both hold.

    A run without a number counts against the limit, on whichever side that is. So does one whose clipping
    hides how far it would have gone.
    """

    def ranked(points: list[Point], missing: float) -> list[int]:
        return sorted(range(len(points)), key=lambda i: missing if math.isnan(points[i].value) else points[i].value)

    upper = not isinstance(criterion.bound, Range) and criterion.bound.relation in UPPER
    highs = [judged_point(measure, reading, True) if upper else reading.high for reading in readings]
    lows = [reading.low for reading in readings]
    for run, reading in enumerate(readings):
        if _is_hidden(reading, criterion, measure):
            lows[run] = highs[run] = Point(math.nan)
    low = ranked(lows, -math.inf)[(len(readings) - 1) // 2]
    high = ranked(highs, math.inf)[len(readings) // 2]
    if not isinstance(criterion.bound, Range):
        return (readings[high], high) if upper else (readings[low], low)
    if math.isnan(lows[low].value) or math.isnan(highs[high].value):
        chosen = low if math.isnan(lows[low].value) else high
        return readings[chosen], chosen
    return replace(readings[high], low=readings[low].low), high


def _is_hidden(reading: Reading, criterion: Criterion, measure: Measure) -> bool:
    bound = criterion.bound
    if reading.clipped_at is None or isinstance(bound, Versus):  # whose limit is not known before its own median is
        return False
    return is_hidden_by_clipping(bound, standing(measure, bound, [reading]), [reading])
