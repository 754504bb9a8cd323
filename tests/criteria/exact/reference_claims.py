"""Claims about signals and their measures, from docs/criteria.md."""

from collections.abc import Callable
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

from criteria.exact.reference_choices import Error, said, sayable, verdict
from criteria.exact.reference_indices import INDICES
from criteria.exact.reference_limits import BOUNDS, LEVELS, RELATIONS, deadline_of, limit_of, related
from criteria.exact.reference_measures import MEASURES, over, points, settling_times, taken, value_at
from criteria.exact.reference_runs import END, grid
from criteria.exact.reference_signals import ROLL, WHEEL, WHEELS, band_of, channel, each_axis, saturation, signal_of


class Claim(NamedTuple):
    words: str
    judge: Callable  # of a run and a region: the verdict
    tail: str = ""  # what follows its time
    times_lead: bool = False
    periods: bool = False  # whether the sentence must say how several periods are taken
    breach: Callable = lambda found: False  # whether more samples could not mend that failure
    open_periods: bool = False
    scoped: bool = True


def always(found):
    return True


def bounded(signal, limit):
    """What a limit is on: the magnitude under an upper limit, unless the sentence says otherwise."""
    if limit.upper and signal.sign != "signed":
        sayable(signal.sign != "level" and limit.high > 0)
        return abs
    return lambda x: x


def staying(words, signal, limit):
    size = bounded(signal, limit)

    def judge(run, region):
        return limit.judge([size(row[i]) for row in signal.rows(run) for i in region.samples(run)])

    return Claim(words, judge, breach=always, open_periods=signal.commanded)


def stays(choose):
    signal = signal_of(choose)
    limit = limit_of(choose, LEVELS, signal.values, signal.unit)
    return staying(f"the {signal.words} stays {limit.words}", signal, limit)


def stays_within_its_limit(choose):
    signal, limit = choose.one(WHEELS, WHEEL), limit_of(choose, RELATIONS[:2], grid(12.5, 43.75, 6.25), "%")
    return staying(f"the {signal.words} stays {limit.words} of its limit", saturation(signal), limit)


def stays_for_a_share(choose):
    signal, share = signal_of(choose, lambda signal: signal.sign != "signed"), choose.one(25, 50, 75, 90)
    limit = limit_of(choose, RELATIONS[:1], signal.values, signal.unit)
    size = bounded(signal, limit)

    def percentile(run, spans):
        steps = []
        for span in spans:
            channels = [list(pairwise(points(run, row, span))) for row in signal.rows(run)]
            for step in zip(*channels, strict=True):
                steps.append((max(size(x) for ends in step for _, x in ends), step[0][1][0] - step[0][0][0]))
        needed = sum(duration for _, duration in steps) * share / 100
        return min(level for level, _ in steps if sum(dt for x, dt in steps if x <= level) >= needed - 1e-9)

    def judge(run, region):
        return limit.judge([percentile(run, spans) for spans in region.periods()])

    words = f"the {signal.words} stays {limit.words} for {share} % of the time"
    return Claim(words, judge, periods=True, open_periods=signal.commanded)


def by_span(words, signal, reduce, limit, **more):
    scale = 1 if limit.high not in (0, inf) else signal.scale
    values = over(signal, lambda *where: reduce([scale * x for x in taken(*where)]), by_span=True)
    return Claim(words, lambda run, region: limit.judge(values(run, region)), open_periods=signal.commanded, **more)


def on_first_side(values):
    sign = next((1 if x > 0 else -1 for x in values if x), 1)
    return min(sign * x for x in values)


def never_crosses(choose):
    signal = signal_of(choose, lambda signal: signal.unsaid)
    words = "no wheel speed crosses zero" if signal is WHEELS else f"the {signal.words} never crosses zero"
    return by_span(words, signal, on_first_side, related("above", 0), breach=always)


def crosses(choose):
    signal = signal_of(choose, lambda signal: signal.unsaid)
    return by_span(f"the {signal.words} crosses zero", signal, on_first_side, related("below", 0))


def decreases(choose):
    def highest(values):
        return max((b - a for a, b in pairwise(values) if a != b), default=0) if len(values) > 1 else None

    signal = signal_of(choose, lambda signal: not signal.unsaid)
    return by_span(f"the {signal.words} decreases", signal, highest, related("below", 0))


def never_moves(verb, sign):
    def largest(values):
        values = [sign * x for x in values]
        return max(x - low for x, low in zip(values, accumulate(values, min), strict=True)) if values[1:] else None

    def make(choose):
        signal, by = signal_of(choose, lambda signal: signal.sign != "direction"), choose.one(0, 0.5, 1, 2)
        words = said(f"the {signal.words} never {verb}", by and f"by more than {by:g} {signal.unit}")
        return by_span(words, signal, largest, related("at most", by), breach=always)

    return make


def judge_settling(run, region, times, limit):
    """A span that is shorter than the time allowed cannot fail for not settling."""
    covered = [run.time[samples[-1]] - run.time[samples[0]] for samples in (s.samples(run) for s in region.spans)]
    allowed = limit.low if limit.lower else limit.high if limit.upper else 0
    short = [length < allowed for length in covered]
    counted = [time for time, is_short in zip(times, short, strict=True) if time < inf or not is_short]
    if all(short) or (len(counted) < len(times) and all(map(limit.holds, counted))):
        raise Error("a span is shorter than the settling time that is allowed")
    if inf in counted and not (limit.lower and min(counted) < inf):
        return verdict(limit.lower)
    return limit.judge([time for time in counted if time < inf])


def settles(choose):
    (signal, band, subject, within), limit = band_of(choose), deadline_of(choose, "in")

    def judge(run, region):
        return judge_settling(run, region, settling_times(run, region, signal, band), limit)

    return Claim(f"{subject} settles {within} {limit.words}", judge, breach=always)


def size_of(measure, upper):
    """What a limit on a measure is on."""
    signal = measure.signal
    if not (upper and measure.has_sign) or signal.sign == "signed":
        sayable(not (upper and signal and signal.sign == "level" and "magnitude" not in measure.words))
        return lambda x: x
    is_minimum = measure.periods == "lower"
    sayable(signal.sign == ("level" if is_minimum else "direction"))
    return (lambda x: x) if is_minimum else abs


def must_say_periods(measure, limit):
    return not (measure.periods == "spans" or getattr(limit, measure.periods, False))


def compared(choose):
    measure = choose.make("measure", MEASURES)
    limit = limit_of(choose, BOUNDS, measure.limits, measure.unit)
    size, settling = size_of(measure, limit.upper), measure.words.startswith("the settling time")
    sayable(limit.words.count("%") < 2)
    sayable(limit.high > 0 or not limit.upper or measure.signal.sign == "signed")

    def judge(run, region):
        values = measure.values(run, region)
        if settling:
            return judge_settling(run, region, values, limit)
        return limit.judge([size(value) for value in values])

    mends = not (settling or (measure.grows and limit.upper) or (measure.periods == "lower" and limit.lower))
    return Claim(
        measure.words,
        judge,
        said("is", limit.words, measure.per),
        periods=must_say_periods(measure, limit),
        breach=lambda found: not mends,
        open_periods=measure.signal.commanded,
    )


def value_at_a_time(choose):
    signal, time = signal_of(choose), choose.one(0, 3, 4.25, 10, 11.75, 17.5, END, END + 1)
    limit = limit_of(choose, BOUNDS, signal.values, signal.unit)
    size = bounded(signal, limit)

    def judge(run, region):
        return limit.judge([size(value_at(run, row, time)) for row in signal.rows(run)])

    return Claim(f"the {signal.words} at {time:g} s is {limit.words}", judge, scoped=False)


def index_stays(choose):
    name, width = choose.name("index", INDICES), choose.one(2, 2.25, 3)
    signal = choose.one(ROLL, channel("attitude error", "about x", 0, "rad"), each_axis("attitude error", "rad"))
    limit = limit_of(choose, RELATIONS[:1], grid(0.5, 2), "rad")

    def judge(run, region):
        values = [abs(x) for row in signal.rows(run) for x in INDICES[name](run, row, region.spans, width)]
        if not values:
            raise Error("no window fits")
        return limit.judge(values)

    of = "of the roll error" if signal is ROLL else signal.words.removeprefix("attitude error ")
    return Claim(f"the {name.format(width)} {of} stays {limit.words}", judge, breach=always)


SIGNAL_CLAIMS = {
    "stays": stays,
    "stays within its limit": stays_within_its_limit,
    "stays for a share": stays_for_a_share,
    "never crosses zero": never_crosses,
    "crosses zero": crosses,
    "decreases": decreases,
    "never rises": never_moves("rises", 1),
    "never falls": never_moves("falls", -1),
    "settles": settles,
    "compared": compared,
    "value at a time": value_at_a_time,
    "index": index_stays,
}
