import numpy as np
import pytest

from slewcheck.criteria.measures.percentiles import weighted_percentile
from slewcheck.criteria.series import stretches

SIZES = {
    "spread over decades": lambda random: np.exp(30 * random.normal(size=400)),
    "a few levels and zero": lambda random: random.integers(0, 4, 400) / 3,
    "apart in the last bits": lambda random: 1 + random.integers(0, 50, 400) * 2.0**-52,
}


@pytest.mark.parametrize("sort", SIZES)
@pytest.mark.parametrize("share", [0.013, 0.5, 0.9973, 1.0])
def test_a_percentile_in_passes_is_that_of_sorting(sort, share, monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK", 2)
    random = np.random.default_rng(0)
    sizes, weights = SIZES[sort](random), random.random(400) * (random.random(400) < 0.9)
    found = weighted_percentile(lambda: zip(np.split(sizes, 20), np.split(weights, 20), strict=True), share)
    assert found == np.quantile(sizes, share, weights=weights, method="inverted_cdf")


@pytest.mark.parametrize("count", [3, 400])
def test_without_weight_there_is_no_percentile(count, monkeypatch):
    monkeypatch.setattr(stretches, "BLOCK", 2)
    assert weighted_percentile(lambda: [(np.ones(count), np.zeros(count))], 0.5) is None
