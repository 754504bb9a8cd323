"""A long signal is judged a block at a time. Small blocks put every kind of seam into a short one."""

import tracemalloc
from itertools import pairwise

import numpy as np
import pytest

from building import judged, shown_values
from criteria import generated
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.measures.shown import outline
from slewcheck.criteria.series import stretches
from slewcheck.criteria.wording import parse_criterion
from slewcheck.notes import taking_notes
from slewcheck.reports.plots import check_plot
from slewcheck.signals.trace import Trace


@pytest.mark.parametrize("form", range(len(generated.FORMS)), ids=generated.FORMS)
def test_a_reading_does_not_depend_on_the_size_of_the_blocks(form, monkeypatch):
    examples = [generated.example(form + n * len(generated.FORMS)) for n in range(10)]
    with taking_notes():
        whole = [generated.outcome(*example) for example in examples]
        monkeypatch.setattr(stretches, "BLOCK", 23)
        for example, expected in zip(examples, whole, strict=True):
            close = [
                pytest.approx(x, rel=1e-9, abs=1e-12, nan_ok=True) if isinstance(x, float) else x for x in expected
            ]
            assert list(generated.outcome(*example)) == close
    assert any(len(expected) > 1 for expected in whole), "every example was an error"


def area(days):
    return sum((x + y) / 2 * (u - t) for day in days for (t, x), (u, y) in pairwise(day))


def mean(days):
    return area(days) / sum(day[-1][0] - day[0][0] for day in days)


def percentile(days, share):
    steps = [(max(abs(x), abs(y)), u - t) for day in days for (t, x), (u, y) in pairwise(day)]
    total = sum(length for _, length in steps)
    return min(size for size, _ in steps if sum(length for other, length in steps if other <= size) >= share * total)


BY_DEFINITION = {
    "{} stays below 9 rad": lambda days: max(abs(x) for day in days for _, x in day),
    "{} stays above -9 rad": lambda days: min(x for day in days for _, x in day),
    "the integral of {} is above -99 rad s": area,
    "the mean of {} is above -9 rad": mean,
    "the RMS of {} is below 9 rad": lambda days: mean([[(t, x * x) for t, x in day] for day in days]) ** 0.5,
    "the final value of {} is above -9 rad": lambda days: min(day[-1][1] for day in days),
    "{} stays below 9 rad for 83 % of the time": lambda days: percentile(days, 0.83),
    "{} never rises by more than 99 rad": lambda days: max(y - x for d in days for t, x in d for u, y in d if t <= u),
    "{} never falls by more than 99 rad": lambda days: max(x - y for d in days for t, x in d for u, y in d if t <= u),
}


@pytest.mark.parametrize("sentence", BY_DEFINITION)
@pytest.mark.parametrize("block", [2, 7, 1000])
def test_a_measure_over_a_broken_scope_is_that_of_its_definition(sentence, block, monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK", block)
    random = np.random.default_rng(block)
    time, error, sun = np.cumsum(random.uniform(0.1, 1, 200)), random.normal(0, 0.3, 200), random.random(200) < 0.8
    days = [[]]
    for when, value, is_day in zip(time, error, sun, strict=True):
        if is_day:
            days[-1].append((when, value))
        elif days[-1]:  # a day lasts until the first sample of the night, and keeps its last value
            days[-1].append((when, days[-1][-1][1]))
            days.append([])
    text = sentence.format("the roll error while the sunlight is above 0.5")
    check = judged(text, time, roll_error=error, sunlight=1.0 * sun)
    assert check.measured == pytest.approx(BY_DEFINITION[sentence]([day for day in days if day]))


@pytest.mark.parametrize("subject", ["the body rate on each axis", "the MPE over 2 s of the body rate"])
@pytest.mark.parametrize("points", [9, 500])
def test_an_outline_has_the_extremes_of_each_part(subject, points, monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK", 17)
    trace = Trace(np.arange(300) / 4, {"body rate": np.random.default_rng(0).normal(size=(3, 300))})
    measure = parse_criterion(f"{subject} stays below 1 rad/s").measure
    time, shown = shown_values(trace, measure)
    starts = np.linspace(0, len(time), points, endpoint=False).astype(int)
    parts = [shown[:, start : max(stop, start + 1)] for start, stop in pairwise([*starts, len(time)])]
    expected = [time[starts], [part.min() for part in parts], [part.max() for part in parts]]
    assert np.array_equal(outline(trace, measure, points), expected)


@pytest.mark.parametrize(
    "sentence",
    [
        "the body rate stays below 1 rad/s for 95 % of the time",
        "the body rate settles within 1 rad/s in 10 s",
        "the integral of the body rate while the roll error is above 1.5 rad is below 1 rad",
        "the RPE over 9000 s of the body rate stays below 1 rad/s",
    ],
)
def test_judging_and_plotting_take_less_memory_than_one_copy_of_a_vector(sentence, monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK", 2000)
    count, random, criterion = 200_000, np.random.default_rng(0), parse_criterion(sentence)
    rate = random.normal(size=(3, count)) * np.linspace(0.01, 0.02, count)
    signals = {"body rate": rate, "roll error": random.normal(size=(1, count))}
    trace = Trace(np.arange(count) / 10, signals)

    def work(trace):
        check_plot(criterion, check_traces(criterion, lambda _: trace), [("", trace)])

    work(Trace(trace.time[::100], {name: rows[:, ::100] for name, rows in signals.items()}))  # imports and caches
    tracemalloc.start()
    try:
        work(trace)
        assert tracemalloc.get_traced_memory()[1] < rate.nbytes
    finally:
        tracemalloc.stop()
