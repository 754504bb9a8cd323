import numpy as np
import pytest

from slewcheck.criteria.series.thinning import BUCKETS, thinned_lines

TIME = np.arange(100_000.0)


def thinned(row, exact_at=None):
    parts = zip(np.array_split(TIME, 7), np.array_split(row[None], 7, axis=1), strict=True)
    (line,) = thinned_lines(parts, len(TIME), exact_at)
    return line


@pytest.mark.parametrize("seed", range(3))
def test_every_lone_spike_is_kept_also_beside_a_gap(seed):
    random = np.random.default_rng(seed)
    row, spikes = random.random(len(TIME)), np.arange(0, 99_000, 500) + random.integers(0, 200, 198)
    row[spikes], row[spikes[::3] + 1] = random.choice([-5, 5], 198), np.nan
    line = thinned(row)
    assert len(line.time) < 3 * BUCKETS
    assert {0, TIME[-1], *spikes, *(spikes[::3] + 1)} <= set(line.time)
    assert np.array_equal(line.values, row[line.time.astype(int)], equal_nan=True)


def test_the_line_passes_through_the_point_that_is_marked():
    row = np.random.default_rng(0).random(len(TIME))
    assert np.interp(4321.5, *thinned(row, 4321.5)) == np.interp(4321.5, TIME, row)
