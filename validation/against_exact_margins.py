"""Holds slewcheck's stability margins against the exact values of generated loops.

python validation/against_exact_margins.py            # loops 0 to 239
python validation/against_exact_margins.py 56         # loops 0 to 55
python validation/against_exact_margins.py 3 17       # these two; "17," is that one alone
python validation/against_exact_margins.py mekf       # one family
"""

import math
import multiprocessing
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
from comparison import Comparison
from exact_margins import WIDEST_GAIN, Exact, ExactAxis, exact_margins
from loop_families import FAMILIES
from loop_generator import family_of, loop

import slewcheck
from slewcheck.analysis.results import AxisMargins, Margins, Unstable

COUNT = 240
GAIN_TOLERANCE, PHASE_TOLERANCE = 0.3, 1.0  # dB, deg
NOT_RIGHT = 5.0  # % of the loops, at most

RIGHT, TOO_LOW, UNDECIDED = "right", "too low", "undecided"
FORBIDDEN = MISSED, TOO_HIGH, FALSE_ALARM = "margin for an unstable loop", "too high", "stable called unstable"


@dataclass(frozen=True)
class Judgement:
    name: str
    family: str
    language: str
    outcome: str
    seconds: float  # of CPU, in slewcheck.margins
    detail: str


def judged(number: int) -> Judgement:
    one = loop(number)
    exact, start = exact_margins(one.design), time.process_time()
    try:
        found = slewcheck.margins(one.case)
    except slewcheck.RunError as error:
        found = error
    seconds = time.process_time() - start
    return Judgement(one.name, one.family, one.language, outcome(found, exact), seconds, _detail(found, exact))


def outcome(found: Margins | Unstable | slewcheck.RunError, exact: Exact) -> str:
    if isinstance(found, slewcheck.RunError):
        return UNDECIDED
    if isinstance(found, Unstable):
        return FALSE_ALARM if exact.stable else RIGHT
    if not exact.stable:
        return MISSED
    tolerances = np.array([GAIN_TOLERANCE, GAIN_TOLERANCE, PHASE_TOLERANCE])
    claimed, true = _table(found.axes, min(found.resolved_gain, WIDEST_GAIN)), _table(exact.axes, WIDEST_GAIN)
    if not (claimed <= true + tolerances).all():  # NaN fails too
        return TOO_HIGH
    gain_lost, phase_lost = true[:, :2].min() - claimed[:, :2].min(), true[:, 2].min() - claimed[:, 2].min()
    return RIGHT if gain_lost <= GAIN_TOLERANCE and phase_lost <= PHASE_TOLERANCE else TOO_LOW


def _table(axes: Sequence[AxisMargins | ExactAxis], most_gain: float) -> np.ndarray:
    """A row for each axis: upper and lower gain margin in dB, and phase margin in deg."""
    rows = [(axis.upper_gain, axis.lower_gain, math.degrees(axis.phase)) for axis in axes]
    return np.minimum(rows, [most_gain, most_gain, 180.0])


def _detail(found: Margins | Unstable | slewcheck.RunError, exact: Exact) -> str:
    def listed(axes: Sequence[AxisMargins | ExactAxis]) -> str:
        return ", ".join(f"+{up:.2f} -{down:.2f} dB {phase:.2f}°" for up, down, phase in _table(axes, math.inf))

    if isinstance(found, slewcheck.RunError):
        said = " ".join(str(found).split())
    elif isinstance(found, Unstable):
        said = found.reason
    else:
        said = f"{listed(found.axes)}, resolved to {found.resolved_gain:.0f} dB"
    if exact.stable:
        return f"exact: {listed(exact.axes)}, time constant {-1 / exact.growth_rate:.3g} s; found: {said}"
    return f"exact: doubles in {exact.doubling_time:.3g} s; found: {said}"


def judgements(numbers: Sequence[int]) -> Iterator[Judgement]:
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(judged, numbers)


def _comparisons(outcomes: list[str]) -> Iterator[Comparison]:
    arguments = {
        MISSED: "an eigenvalue outside the unit circle leaves no margin.",
        TOO_HIGH: f"no margin of any axis may be over the exact one by {GAIN_TOLERANCE} dB or {PHASE_TOLERANCE:g} deg.",
        FALSE_ALARM: "a slow or a rounded response is no instability.",
    }
    for name, argument in arguments.items():
        model = name if name != TOO_HIGH else "margin too high"
        yield Comparison(model, "exact", outcomes.count(name), 0, "loops", f"Of {len(outcomes)} loops: {argument}")
    share = 100 * sum(one != RIGHT for one in outcomes) / len(outcomes)
    argument = "A margin that is too low, or a loop left undecided, errs on the safe side, but must be rare."
    yield Comparison("margins not right", "exact", share, NOT_RIGHT, "%", argument)


def comparisons() -> Iterator[Comparison]:
    return _comparisons(_reported(range(COUNT)))


def _numbers(arguments: list[str]) -> Sequence[int]:
    if not arguments:
        return range(COUNT)
    if set(arguments) <= set(FAMILIES):
        return [number for number in range(COUNT) if family_of(number) in arguments]
    if len(arguments) == 1 and arguments[0].isdecimal() and int(arguments[0]):
        return range(int(arguments[0]))
    words = " ".join(arguments).replace(",", " ").split()
    if not words or not all(word.isdecimal() for word in words):
        sys.exit(f"Give a count, a list of numbers, or families from: {', '.join(FAMILIES)}")
    return [int(word) for word in words]


def _reported(numbers: Sequence[int]) -> list[str]:
    """The outcomes. Each loop that is not right is printed, and so are the counts and the time."""
    found = []
    for one in judgements(numbers):
        found.append(one)
        if one.outcome != RIGHT:
            print(f"{one.outcome.upper()}: {one.name} ({one.seconds:.1f} s): {one.detail}", flush=True)
    for family in [*FAMILIES, "all"]:
        if counts := Counter(one.outcome for one in found if family in (one.family, "all")):
            print(f"{family:15}" + ", ".join(f"{count} {name}" for name, count in counts.most_common()))
    if seconds := [one.seconds for one in found if one.language == "C"]:
        print(f"CPU time in C: median {np.median(seconds):.2f} s, 95th percentile {np.percentile(seconds, 95):.2f} s")
    return [one.outcome for one in found]


def main(arguments: list[str]) -> int:
    return 0 if all(one.agrees for one in _comparisons(_reported(_numbers(arguments)))) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
