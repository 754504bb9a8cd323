import numpy as np
import pytest

from slewcheck.criteria.series.running_extremes import RunningExtremes


@pytest.mark.parametrize("length", [1, 7.5, 90])
@pytest.mark.parametrize("is_even", [True, False])
def test_the_extremes_are_those_of_looking_at_each_window(length, is_even):
    random = np.random.default_rng(0)
    time = np.cumsum(np.ones(300) if is_even else random.uniform(0.1, 1, 300))
    rows = random.normal(size=(2, 300))
    extremes = RunningExtremes(time[::10], lambda n: (time[10 * n : 10 * n + 10], rows[:, 10 * n : 10 * n + 10]))
    for ends in np.array_split(time, 23):
        windows = [rows[:, (time >= end - length) & (time <= end)] for end in ends]
        least, most = extremes.between(ends - length, ends)
        assert np.array_equal(least.T, [window.min(axis=1) for window in windows])
        assert np.array_equal(most.T, [window.max(axis=1) for window in windows])
