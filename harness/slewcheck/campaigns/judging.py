"""From the summaries of a campaign to one check."""

import math
from dataclasses import dataclass, replace

from slewcheck.campaigns.binomial import (
    failures_allowed,
    lower_bound,
    lower_bound_of_mean,
    runs_needed,
    runs_needed_for_mean,
)
from slewcheck.campaigns.median import median_reading
from slewcheck.campaigns.summaries import RunSummary
from slewcheck.criteria.checks import Check, judge
from slewcheck.criteria.formula.forms import Criterion, Median, Pooled, Probability
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.errors import RunError


@dataclass(frozen=True)
class Judged:
    check: Check
    each: list[Check]  # of each run by itself
    deciding: list[int]  # for each of the criterion's measures, the run that gives the check its value

    @property
    def worst_first(self) -> list[int]:
        return _worst_first(self.each)


def column(summaries: list[RunSummary], index: int) -> list[Reading]:
    """One measure's readings. A run that has none is never dropped: it makes the check an error."""
    readings = []
    for summary in summaries:
        reading = summary.broken or summary.readings[index]
        if isinstance(reading, str):
            raise RunError(f"run {summary.number}: {reading}")
        readings.append(reading)
    return readings


def judge_campaign(criterion: Criterion, columns: list[list[Reading]], unit: str) -> Judged:
    """`columns` has the readings of each of the criterion's measures."""
    runs, statistic = len(columns[0]), criterion.statistic
    if any(len(readings) != runs for readings in columns):
        raise RunError("the campaigns to compare have different numbers of runs")
    each = [
        _of_run(number, criterion, list(readings), unit) for number, readings in enumerate(zip(*columns, strict=True))
    ]
    if isinstance(statistic, Median):
        medians = [
            median_reading(readings, criterion, m) for readings, m in zip(columns, criterion.measures, strict=True)
        ]
        check = judge(criterion, [reading for reading, _ in medians], unit)
        return Judged(replace(check, runs=runs), each, [number for _, number in medians])

    order, failures = _worst_first(each), sum(check.status != "passed" for check in each)
    if isinstance(statistic, Pooled):
        _require_enough(runs, criterion.amounts[0].si, statistic.confidence)
        mean = math.fsum(reading.low.value for reading in columns[0]) / runs
        point = Point(mean if math.isnan(mean) else lower_bound_of_mean(min(mean, 1.0), runs, statistic.confidence))
        note = f"the limit holds for {100 * mean:.5g} % of the time in {runs} runs; measured is the lower bound on that"
        check = judge(criterion, [Reading(point, point, note)], unit)
        if check.status != "passed" and mean > statistic.share.si:
            needed = runs_needed_for_mean(mean, statistic.share.si, statistic.confidence)
            raise RunError(
                f"the limit holds for {100 * mean:.5g} % of the time, but {runs} runs are too few to show it with "
                f"that confidence. At that share it takes {needed}: write, with room, the campaign runs N times for ..."
            )
        return Judged(replace(check, runs=runs), each, order[:1])

    allowed, note = 0, f"{failures} of {runs} runs fail"
    if isinstance(statistic, Probability):
        _require_enough(runs, statistic.probability, statistic.confidence)
        allowed = failures_allowed(runs, statistic.probability, statistic.confidence)
        shown = math.floor(1e5 * lower_bound(runs, failures, statistic.confidence)) / 1e3
        note += f", and {allowed} may: it holds in at least {shown:g} % of runs"
        note += f", with {100 * statistic.confidence:g} % confidence"
    deciding = order[allowed]
    note = "; ".join(filter(None, [note, f"run {deciding} decides", each[deciding].note]))
    return Judged(replace(each[deciding], note=note, runs=runs, failures=failures), each, [deciding] * len(columns))


def _of_run(number: int, criterion: Criterion, readings: list[Reading], unit: str) -> Check:
    try:
        return judge(criterion, readings, unit)
    except RunError as error:
        raise RunError(f"run {number}: {error}") from None


def _require_enough(runs: int, probability: float, confidence: float) -> None:
    if runs < (needed := runs_needed(probability, confidence)):
        raise RunError(f"{runs} runs are too few to show this, even if none fails: it takes {needed}")


def _worst_first(checks: list[Check]) -> list[int]:
    def rank(number: int) -> tuple[bool, float]:
        passed, margin = checks[number].status == "passed", checks[number].margin
        return passed, margin if margin is not None else math.inf if passed else -math.inf

    return sorted(range(len(checks)), key=rank)
