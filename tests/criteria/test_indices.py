import numpy as np
import pytest
from scipy.stats import norm

from building import judged, shown_values
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace

RANDOM, END, WORST = "at a random time in each window", "at the end of each window", "at the worst time in each window"
GRIDS = {
    "even": np.arange(0, 20.01, 0.25),
    "not a divisor of the window": np.arange(0, 20, 0.3),
    "an odd last sample": np.append(np.arange(0, 20.01, 0.5), 20.3),
    "burst": np.concatenate([np.arange(0, 2, 0.1), np.arange(2, 21.0)]),
    "jitter": np.cumsum(np.random.default_rng(0).integers(1, 20, 50)) * 0.05,
}


def measured(index, time, error, ending=""):
    return judged(f"the {index} of the roll error stays below 99 rad {ending}", time, roll_error=error).measured


@pytest.mark.parametrize("time", GRIDS.values(), ids=GRIDS)
def test_the_indices_of_a_ramp_do_not_depend_on_the_sampling(time):
    assert measured("RPE over 2 s", time, time) == pytest.approx(1)
    assert measured("MPE over 2 s", time, time) == pytest.approx(time[-1] - 1)
    assert measured("PDE over 2 s across 5.1 s", time, time) == pytest.approx(5.1)
    for place in (RANDOM, END, WORST):
        assert measured(f"RPE over 2 s {place}", time, time) == pytest.approx(1)


@pytest.mark.parametrize("time", GRIDS.values(), ids=GRIDS)
@pytest.mark.parametrize("seed", range(3))
def test_the_rpe_is_that_of_trying_each_window(time, seed):
    error = np.random.default_rng(seed).normal(0, 0.3, len(time))
    expected = np.zeros(len(time))
    for start in (s for s in (*time, *(time - 2)) if time[0] - 1e-9 <= s <= time[-1] - 2 + 1e-9):
        fine = np.linspace(start, start + 2, 4001)
        mean = np.trapezoid(np.interp(fine, time, error), fine) / 2
        expected = np.maximum(expected, np.abs(error - mean) * (np.abs(time - start - 1) <= 1 + 1e-9))
    measure = parse_criterion("the RPE over 2 s of the roll error stays below 1 deg").measure
    _, shown = shown_values(Trace(time, {"roll error": error[None]}), measure)
    assert np.abs(shown[0]) == pytest.approx(expected, abs=1e-6)
    assert measured(f"RPE over 2 s {WORST}", time, error) == pytest.approx(expected.max(), abs=1e-6)


def test_the_readings_of_the_rpe_on_white_noise():
    time, noise = np.arange(400_000) / 120, np.random.default_rng(0).normal(0, 0.1, 400_000)
    share, deviation = "for 95 % of the time", 0.1 * (1 - 1 / 120) ** 0.5
    assert measured(f"RPE over 1 s {RANDOM}", time, noise, share) == pytest.approx(1.96 * deviation, abs=0.001)
    # A window's last sample has half the weight in its mean, which leaves the difference with the noise's variance.
    assert measured(f"RPE over 1 s {END}", time, noise, share) == pytest.approx(0.196, abs=0.001)
    worst_of_120 = norm.isf((1 - 0.95 ** (1 / 120)) / 2) * deviation
    assert measured(f"RPE over 1 s {WORST}", time, noise, share) == pytest.approx(worst_of_120, abs=0.003)
    measure = parse_criterion("the RPE over 1 s of the roll error stays below 1 deg").measure
    _, shown = shown_values(Trace(time, {"roll error": noise[None]}), measure)
    assert np.quantile(np.abs(shown), 0.95) == pytest.approx(0.205, abs=0.001)  # the manual's figures
    assert measured("RPE over 1 s", time, noise, share) == pytest.approx(0.232, abs=0.001)


def test_at_a_random_time_a_ramp_is_uniform_over_half_its_travel():
    time = np.arange(3001) / 100
    assert measured(f"RPE over 10 s {RANDOM}", time, time, "for 80 % of the time") == pytest.approx(4, abs=0.02)


def test_no_window_spans_a_break():
    time = np.arange(61.0)
    signals = {"roll_error": 7.0 * (time > 25), "sunlight": (np.abs(time - 25) > 5) * 1.0}
    sentence = "the RPE over {} s of the roll error stays below 9 rad while the sunlight is above 0.5"
    assert judged(sentence.format(10), time, **signals).measured == 0
    with pytest.raises(RunError, match="needs 40 s"):
        judged(sentence.format(40), time, **signals)


@pytest.mark.parametrize(
    "sentence", [f"the MPE over 1 s {END} stays below 1 deg", f"the final RPE over 1 s {RANDOM} is below 1 deg"]
)
def test_a_place_in_the_window_is_refused_where_it_means_nothing(sentence):
    with pytest.raises(ValueError, match="goes with"):
        parse_criterion(sentence)
