"""Measures, from "Measures" in docs/criteria.md and from docs/indices.md."""

from collections.abc import Callable
from itertools import pairwise
from math import hypot, inf, log, sqrt
from statistics import linear_regression
from typing import NamedTuple

from criteria.exact.reference_choices import Error, sayable
from criteria.exact.reference_runs import grid
from criteria.exact.reference_scopes import settled_at
from criteria.exact.reference_signals import ROLL, Signal, band_of, signal_of

TIMES_SECONDS = {"rad/s": "rad", "rad/s^2": "rad/s", "W/s": "W", "s": "s^2"}


class Measure(NamedTuple):
    words: str
    values: Callable  # of a run and a region: a value for each channel and period
    unit: str
    limits: list  # the numbers that are worth a limit
    signal: Signal | None = None
    periods: str = "said"  # or "spans" if each is taken by itself, or "upper" or "lower" if that limit needs no saying
    has_sign: bool = False
    grows: bool = False  # whether more samples can only make it greater
    per: str = ""

    @property
    def scale(self):
        """From SI to the unit in which it is reported where no limit gives one."""
        return self.signal.scale if "rad" in self.unit else 1


def on_line(line, time):
    for (before, x0), (after, x1) in pairwise(line):
        if before <= time <= after:
            return x0 + (x1 - x0) * (time - before) / (after - before)
    raise Error("a time is outside the run")


def area(line):
    return sum((t1 - t0) * (x0 + x1) / 2 for (t0, x0), (t1, x1) in pairwise(line))


def value_at(run, row, time):
    return on_line(zip(run.time, row, strict=True), time)


def points(run, row, span):
    """The times and values from one end of the span to the other."""
    inside = among_samples(run, row, span)
    last = inside[-1][1] if span.open else value_at(run, row, span.end)
    return [(span.begin, value_at(run, row, span.begin)), *inside, (span.end, last)]


def integral(run, row, spans, of=lambda x: x):
    return sum(area([(t, of(x)) for t, x in points(run, row, span)]) for span in spans)


def mean(run, row, spans, of=lambda x: x):
    duration = sum(span.end - span.begin for span in spans)
    return integral(run, row, spans, of) / duration


def size_of_mean(run, row, spans):
    return abs(mean(run, row, spans))


def rms(run, row, spans):
    return sqrt(mean(run, row, spans, lambda x: x * x))


def deviation(run, row, spans):
    centre = mean(run, row, spans)
    return sqrt(mean(run, row, spans, lambda x: (x - centre) ** 2))


def taken(run, row, spans):
    return [row[i] for span in spans for i in span.samples(run)]


def peak_to_peak(run, row, spans):
    values = taken(run, row, spans)
    return max(values) - min(values) if len(values) > len(spans) else None


def time_of(best):
    def reduce(run, row, spans):
        values = taken(run, row, spans)
        return taken(run, run.time, spans)[values.index(best(values))]

    return reduce


def decay_rate(run, row, spans):
    values = taken(run, row, spans)
    if len(values) < 2:
        return None
    if 0 in values:
        raise Error("zero has no logarithm")
    return -linear_regression(taken(run, run.time, spans), [log(abs(x)) for x in values]).slope


def over(signal, reduce, by_span=False):
    """The values of a reduction for each channel, and for each period or span that has one."""

    def values(run, region):
        groups = [[span] for span in region.spans] if by_span else region.periods()
        if reduce in (mean, rms, deviation, size_of_mean):  # A period of no length has none.
            groups = [spans for spans in groups if any(span.begin < span.end for span in spans)]
        found = [reduce(run, row, spans) for row in signal.rows(run) for spans in groups]
        if all(value is None for value in found):
            raise Error("no span has a value")
        return [value for value in found if value is not None]

    return values


def among_samples(run, row, span):
    return [(run.time[i], row[i]) for i in span.samples(run)]


def window_starts(line, width):
    """Of the windows on a line of times and values that begin or end at one of its points."""
    times = [t for t, _ in line]
    starts = sorted({s for t in times for s in (t, t - width) if times[0] <= s and s + width <= times[-1]})
    if starts and any(after - before > width for before, after in pairwise(times)):
        raise Error("two samples are farther apart than a window is long")
    return starts


def cut(line, start, width):
    """The part of a line, straight between its points, that is in a window."""
    first, last = ((t, on_line(line, t)) for t in (start, start + width))
    return [first, *((t, x) for t, x in line if start < t < start + width), last]


def window_mean(line, start, width):
    return area(cut(line, start, width)) / width


def in_window(reduce, line, start, width):
    if reduce is peak_to_peak:
        values = [x for t, x in line if start <= t <= start + width]
        return max(values) - min(values)
    centre, square = window_mean(line, start, width), window_mean([(t, x * x) for t, x in line], start, width)
    spread = sqrt(max(round(square - centre**2, 14), 0))
    return {mean: centre, integral: centre * width, rms: sqrt(square), deviation: spread}[reduce]


def sliding(signal, reduce, width):
    def values(run, region):
        lines = [sorted(dict(points(run, row, span)).items()) for row in signal.rows(run) for span in region.spans]
        found = [in_window(reduce, line, start, width) for line in lines for start in window_starts(line, width)]
        if not found:
            raise Error("no window fits")
        return found

    return values


def reduced(words, signal, reduce, unit=None, limits=None, **more):
    values = over(signal, reduce, more.get("periods") == "spans")
    return Measure(f"the {words} {signal.words}", values, unit or signal.unit, limits or signal.values, signal, **more)


def size_unless_signed(signal):
    return (lambda x: x) if signal.sign == "signed" else abs


def peak(choose):
    signal = signal_of(choose, lambda signal: signal.sign != "level")
    size, has_sign = size_unless_signed(signal), signal.sign == "signed"
    return reduced(
        "peak", signal, lambda *where: max(map(size, taken(*where))), periods="upper", has_sign=has_sign, grows=True
    )


def minimum(choose):
    signal = signal_of(choose)
    return reduced("minimum", signal, lambda *where: min(taken(*where)), periods="lower", has_sign=signal.has_sign)


def final(choose):
    signal = signal_of(choose)
    return reduced("final", signal, lambda *where: taken(*where)[-1], periods="spans", has_sign=signal.has_sign)


def time_of_peak(choose):
    signal = signal_of(choose, lambda signal: signal.sign != "level")
    best = time_of(lambda values: max(values, key=size_unless_signed(signal)))
    return reduced("time of the peak", signal, best, "s", grid(1, 20, 1))


def can_spread(signal):
    return not signal.components and signal.words != "pointing error"


def windowed(words, reduce, slides=False):
    """A measure that also goes with a sliding window."""

    def make(choose):
        spread = reduce in (deviation, peak_to_peak)
        signal = signal_of(choose, lambda signal: can_spread(signal) or not spread)
        measure = reduced(words, signal, reduce, has_sign=signal.has_sign and reduce in (mean, integral))
        if reduce is integral:
            measure = measure._replace(
                unit=TIMES_SECONDS.get(signal.unit, f"{signal.unit} s"), limits=[8 * x for x in signal.values]
            )
        elif reduce is not mean:
            measure = measure._replace(limits=grid(0.25, 2), grows=reduce is peak_to_peak)
        if not slides:
            return measure
        width = choose.one(1.5, 2, 2, 3, 3.25, 5)
        per = f"in every window of {width:g} s"
        return measure._replace(values=sliding(signal, reduce, width), periods="spans", per=per)

    return make


def magnitude_of_mean(choose):
    measure = reduced("magnitude of the mean", signal_of(choose, lambda signal: signal.unsaid), size_of_mean)
    return measure._replace(limits=grid(0.25, 1))


def overshoot(choose):
    signal, relative = signal_of(choose, lambda signal: signal.has_sign or signal.components), choose.chance(0.5)

    def values(run, region):
        found = []
        for rows in [signal.components(run)] if signal.components else [[row] for row in signal.rows(run)]:
            for span in region.spans:
                start, *later = [[row[i] for row in rows] for i in span.samples(run)]
                if later and not any(start):
                    raise Error("the signal has no starting direction")
                if later:
                    past = max(-sum(a * b for a, b in zip(start, x, strict=True)) for x in later) / hypot(*start)
                    found.append(max(past, 0) * (100 / hypot(*start) if relative else 1))
        if not found:
            raise Error("no span has two samples")
        return found

    unit, limits = ("%", grid(25, 200, 25)) if relative else (signal.unit, grid(0.25, 1.5))
    return Measure(f"the overshoot of the {signal.words}", values, unit, limits, signal, "spans")


def settling_times(run, region, signal, band):
    """That of each span, which is infinite if the signal does not settle."""
    found = []
    for span in region.spans:
        first = settled_at(run, span, signal, band)
        found.append(inf if first is None else 0 if first == span.samples(run)[0] else run.time[first] - span.begin)
    return found


def settling_time(choose):
    signal, band, subject, within = band_of(choose)

    def values(run, region):
        return settling_times(run, region, signal, band)

    return Measure(f"the settling time of {subject} {within}", values, "s", grid(1, 8, 1), signal, "spans")


def decay(choose):
    signal = signal_of(choose)
    sayable(signal is ROLL or not signal.unsaid)
    return reduced("decay rate of the", signal, decay_rate, "1/s", grid(0.01, 0.05, 0.01), periods="spans")


SLIDING = {
    "mean": mean,
    "RMS": rms,
    "standard deviation of the": deviation,
    "peak-to-peak": peak_to_peak,
    "integral of the": integral,
}
MEASURES = {
    "peak": peak,
    "minimum": minimum,
    "final": final,
    **{words: windowed(words, reduce) for words, reduce in SLIDING.items()},
    **{f"sliding {words}": windowed(words, reduce, slides=True) for words, reduce in SLIDING.items()},
    "magnitude of the mean": magnitude_of_mean,
    "time of the peak": time_of_peak,
    "time of the minimum": lambda c: reduced("time of the minimum", signal_of(c), time_of(min), "s", grid(1, 20, 1)),
    "overshoot": overshoot,
    "decay rate": decay,
    "settling time": settling_time,
}
