"""From a series to a number for each channel. Each reduction holds one piece of it at a time."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.measures.percentiles import weighted_percentile
from slewcheck.criteria.measures.readings import Point
from slewcheck.criteria.series.pieces import Piece, Series
from slewcheck.criteria.series.settling import settling
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array

ISOLATED = "the criterion's scope holds only isolated samples"


def extremes(parts: Iterable[tuple[Array, Array]], labels: list[str], least: bool = False) -> list[Point]:
    """The first of the greatest, or of the least, in each channel. A part is times, and a row for each channel."""
    found: dict[int, Point] = {}
    for time, rows in parts:
        for number, column in enumerate((rows.argmin(axis=1) if least else rows.argmax(axis=1)).tolist()):
            here, best = float(rows[number, column]), found.get(number)
            if best is None or (here < best.value if least else here > best.value):
                found[number] = Point(here, float(time[column]), labels[number])
    return list(found.values())


def _extremes_of(series: Series, rows: Callable[[Piece], Array], least: bool = False) -> list[Point]:
    return extremes(((piece.time, rows(piece)) for piece in series.pieces()), series.signal.labels, least)


def _each(series: Series, values: Array, time: float | None = None) -> list[Point]:
    return [Point(float(value), time, label) for value, label in zip(values, series.signal.labels, strict=True)]


def peak(series: Series, _: Measure) -> list[Point]:
    return _extremes_of(series, lambda piece: np.abs(piece.values))


def maximum(series: Series, _: Measure) -> list[Point]:
    return _extremes_of(series, lambda piece: piece.values)


def minimum(series: Series, _: Measure) -> list[Point]:
    return _extremes_of(series, lambda piece: piece.values, least=True)


def both_extremes(series: Series, measure: Measure) -> list[Point]:
    return minimum(series, measure) + maximum(series, measure)


def peak_time(series: Series, measure: Measure) -> list[Point]:
    return _times((maximum if measure.subject.signed else peak)(series, measure))


def minimum_time(series: Series, measure: Measure) -> list[Point]:
    return _times(minimum(series, measure))


def _times(points: list[Point]) -> list[Point]:
    return [point._replace(value=point.time or 0.0) for point in points]


def value(series: Series, measure: Measure) -> list[Point]:
    when, (piece,) = measure.instant or 0.0, series.pieces()  # the two samples around the instant
    return _each(series, np.array([np.interp(when, piece.time, row) for row in piece.values]), when)


def final(series: Series, _: Measure) -> list[Point]:
    (last,) = deque(series.pieces(), maxlen=1)
    return _each(series, last.values[:, -1], float(last.time[-1]))


def integral(series: Series, _: Measure) -> list[Point]:
    return _each(series, _area(series)[0])


def mean(series: Series, _: Measure) -> list[Point]:
    area, duration = _area(series)
    return _each(series, area / duration)


def rms(series: Series, _: Measure) -> list[Point]:
    area, duration = _area(series, squared=True)
    return _each(series, np.sqrt(area / duration))


def deviation(series: Series, _: Measure) -> list[Point]:
    """The RMS about the mean."""
    area, duration = _area(series)
    return _each(series, np.sqrt(_area(series, squared=True, about=area / duration)[0] / duration))


def span(series: Series, measure: Measure) -> list[Point]:
    pairs = zip(minimum(series, measure), maximum(series, measure), strict=True)
    return [high._replace(value=high.value - low.value, time=None) for low, high in pairs]


def _area(series: Series, squared: bool = False, about: Array | None = None) -> tuple[Array, float]:
    """By the trapezoid rule, and the time that it is over."""
    area, duration = np.zeros(len(series.signal.labels)), 0.0
    for piece in series.all_the_time():
        rows, intervals = piece.values if about is None else piece.values - about[:, None], piece.intervals
        rows = rows**2 if squared else rows
        area += (rows[:, 1:] + rows[:, :-1]) @ intervals / 2
        duration += float(intervals.sum())
    if not duration:
        raise RunError(ISOLATED)
    return area, duration


def settling_time(series: Series, measure: Measure) -> list[Point]:
    found = settling(series, measure.band.si if measure.band else 0.0)
    if found is None:
        return [Point(np.inf)]
    return [
        Point(found.time - float(series.spans.begins[0]) if series.spans and found.sample else found.delay, found.time)
    ]


def clearance(series: Series, _: Measure) -> list[Point]:
    """How far each channel stays on the side of zero that it is first on."""
    if series.signal.by_length:
        raise RunError('a magnitude cannot cross zero: add "on each axis" or "about x"')
    side = np.zeros(len(series.signal.labels))
    for piece in series.pieces():
        side = np.where(side, side, np.sign([row[np.argmax(row != 0)] for row in piece.values]))
        if side.all():
            break
    return _extremes_of(series, lambda piece: side[:, None] * piece.values, least=True)


def overshoot(series: Series, measure: Measure, relative: bool = False) -> list[Point]:
    """How far it goes past zero, along the direction that it starts in."""
    first = next(series.pieces())
    start, direction = np.abs(first.values[:, :1]), first.components[:, :1]
    if start.min() <= 1e-9 * max(point.value for point in peak(series, measure)):
        raise RunError("the signal starts at zero, so it has no overshoot")

    def past_zero(piece: Piece) -> Array:
        along = piece.components * direction
        past = np.maximum(-(along.sum(axis=0, keepdims=True) if series.signal.by_length else along) / start, 0.0)
        return past / start if relative else past

    return _extremes_of(series, past_zero)


def decay_rate(series: Series, _: Measure) -> list[Point]:
    """By least squares. Each piece is summed about its own means, so that no digits cancel."""
    count, means, products = 0, *np.zeros((2, 1 + len(series.signal.labels)))
    for piece in series.pieces():
        if not piece.values.all():
            raise RunError("the signal reaches zero, so it has no decay rate")
        rows = np.vstack([piece.time, np.log(np.abs(piece.values))])[:, piece.repeats :]
        if not (added := rows.shape[1]):
            continue
        if not count:
            origin = rows[:, :1].copy()  # so that a constant has a rate of exactly zero
        rows -= origin
        own = rows.mean(axis=1)
        rows -= own[:, None]
        apart, count = own - means, count + added
        products += rows @ rows[0] + apart * apart[0] * added * (count - added) / count
        means += apart * added / count
    if count < 2:
        raise RunError(ISOLATED)
    return _each(series, -products[1:] / products[0])


def largest_step(series: Series, _: Measure) -> list[Point]:
    """Of the steps that are not zero, since a sampled signal is held. A channel that never moves gives zero."""
    steps = ((piece.time, np.diff(piece.values)) for piece in series.pieces() if len(piece.time) > 1)
    found = extremes(((time, np.where(rows == 0, -np.inf, rows)) for time, rows in steps), series.signal.labels)
    if not found:
        raise RunError(ISOLATED)
    return [point._replace(value=0.0) if point.value == -np.inf else point for point in found]


def rise(series: Series, _: Measure) -> list[Point]:
    return extremes(_rises(series, 1.0), series.signal.labels)


def fall(series: Series, _: Measure) -> list[Point]:
    return extremes(_rises(series, -1.0), series.signal.labels)


def _rises(series: Series, sign: float) -> Iterator[tuple[Array, Array]]:
    """Above the least value so far."""
    least = np.full((1, 1), np.inf)
    for piece in series.pieces():
        rows = sign * piece.values
        least = np.minimum(np.minimum.accumulate(rows, axis=1), least[:, -1:])
        yield piece.time, rows - least


def _sizes(series: Series) -> Iterator[tuple[Array, Array]]:
    """Each interval's larger magnitude over the channels, and the time that it stands for."""
    for piece in series.all_the_time():
        size = np.abs(piece.values).max(axis=0).astype(float, copy=False)
        yield (np.maximum(size[1:], size[:-1]), piece.intervals) if piece.weights is None else (size, piece.weights)


def percentile(series: Series, measure: Measure) -> list[Point]:
    size = weighted_percentile(lambda: _sizes(series), measure.share or 1.0)
    if size is None:
        raise RunError(ISOLATED)
    return [Point(size)]


def share(series: Series, measure: Measure) -> list[Point]:
    band, outside, total = measure.band.si if measure.band else 0.0, 0.0, 0.0
    for sizes, times in _sizes(series):
        outside, total = outside + times[sizes >= band].sum(), total + times.sum()
    if not total:
        raise RunError(ISOLATED)
    return [Point(float(1 - outside / total))]


REDUCTIONS: dict[str, Callable[[Series, Measure], list[Point]]] = {
    "peak": peak,
    "maximum": maximum,
    "minimum": minimum,
    "range": both_extremes,
    "value": value,
    "mean": mean,
    "rms": rms,
    "deviation": deviation,
    "span": span,
    "integral": integral,
    "percentile": percentile,
    "share": share,
    "peak time": peak_time,
    "minimum time": minimum_time,
    "final": final,
    "settling time": settling_time,
    "clearance": clearance,
    "overshoot": overshoot,
    "relative overshoot": partial(overshoot, relative=True),
    "decay rate": decay_rate,
    "largest step": largest_step,
    "rise": rise,
    "fall": fall,
}
