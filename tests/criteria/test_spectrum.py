import numpy as np
import pytest
from scipy.signal import detrend

from slewcheck.criteria.series import stretches
from slewcheck.criteria.series.spectrum import strongest_period


@pytest.mark.parametrize("block", [50, 10_000])
def test_the_strongest_period_is_that_of_one_whole_transform(block, monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK", block)
    random = np.random.default_rng(0)
    for count in random.integers(3000, 5000, 20).tolist():
        row = random.normal(size=count) + np.linspace(5, 9, count)
        assert strongest_period(row) == 8192 / np.abs(np.fft.rfft(detrend(row), 8192)).argmax()
