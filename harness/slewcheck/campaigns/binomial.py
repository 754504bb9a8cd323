"""Exact statements about a probability, from counts of independent runs."""

import bisect
import math
from collections.abc import Callable

MAX_RUNS = 1_000_000


def lower_bound(runs: int, failures: int, confidence: float) -> float:
    """The one-sided Clopper-Pearson bound on the probability of success."""
    from scipy.special import betaincinv

    return float(betaincinv(runs - failures, failures + 1, 1 - confidence)) if failures < runs else 0.0


def runs_needed(probability: float, confidence: float, failures: int = 0) -> int:
    """The fewest runs that show the probability, if no more than `failures` of them fail."""
    if failures == 0:
        needed = math.ceil(math.log1p(-confidence) / math.log(probability) - 1e-9)
    else:
        needed = _first(lambda runs: lower_bound(runs, failures, confidence) >= probability, MAX_RUNS + 1)
    if needed > MAX_RUNS:
        raise ValueError(f"that takes more than the limit of {MAX_RUNS} runs")
    return max(needed, 1)


def failures_allowed(runs: int, probability: float, confidence: float) -> int:
    """-1 if the runs are too few even without a failure."""
    return _first(lambda failures: lower_bound(runs, failures, confidence) < probability * (1 - 1e-12), runs) - 1


def lower_bound_of_mean(mean: float, runs: int, confidence: float) -> float:
    """For the mean of independent values between 0 and 1, by Hoeffding's bound in its relative-entropy form.

    If every value is 1, it is the binomial bound.
    """
    from scipy.optimize import brentq
    from scipy.special import rel_entr

    def excess(p: float) -> float:
        return runs * (rel_entr(mean, p) + rel_entr(1 - mean, 1 - p)) + math.log1p(-confidence)

    return brentq(excess, 1e-300, mean, xtol=1e-14) if mean > 0 and excess(1e-300) > 0 else 0.0


def runs_needed_for_mean(mean: float, share: float, confidence: float) -> int:
    """The fewest runs with that mean whose lower bound reaches `share`, which is below it."""
    from scipy.special import rel_entr

    return math.ceil(-math.log1p(-confidence) / max(rel_entr(mean, share) + rel_entr(1 - mean, 1 - share), 1e-18))


def _first(holds: Callable[[int], bool], end: int) -> int:
    return bisect.bisect_left(range(end), True, key=holds)
