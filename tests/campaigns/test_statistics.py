"""The statistics, against known distributions."""

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.transform import Rotation

from building import DEG, case, craft, judged
from slewcheck.campaigns.binomial import failures_allowed, lower_bound, lower_bound_of_mean, runs_needed
from slewcheck.campaigns.dispersions import parse_dispersions
from slewcheck.campaigns.draws import campaign_run
from slewcheck.campaigns.judging import judge_campaign
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import RunError
from slewcheck.reports.campaign_evidence import drivers

T = np.linspace(0, 100, 10001)


def drawn_runs(*rows, count=500, **fields):
    nominal = case(**fields)
    dispersed = nominal.but(dispersions=[one for name, text in rows for one in parse_dispersions(nominal, name, text)])
    return [campaign_run(dispersed, number) for number in range(count)]


def follows(values, cdf):
    return stats.kstest(values, cdf).pvalue > 0.01


def campaign(sentence, values):
    return judge_campaign(parse_criterion(sentence), [[Reading(Point(v), Point(v)) for v in values]], "W").check


def test_the_numbers_of_runs_for_three_sigma():
    assert [runs_needed(0.9973, 0.9, failures) for failures in (0, 1)] == [852, 1440]
    assert [failures_allowed(runs, 0.9973, 0.9) for runs in (851, 852, 1439, 1440)] == [-1, 0, 0, 1]
    assert runs_needed(0.95, 0.95) == 59


@pytest.mark.parametrize(("runs", "failures"), [(10, 0), (50, 3), (2000, 17), (5, 5)])
def test_the_bound_is_clopper_pearsons(runs, failures):
    exact = stats.binomtest(runs - failures, runs, alternative="greater").proportion_ci(0.9).low
    assert lower_bound(runs, failures, 0.9) == pytest.approx(exact)


def test_a_design_just_short_of_its_probability_passes_no_more_often_than_the_confidence_allows():
    random = np.random.default_rng(1)
    sentence = f"the mean power is below {10 + stats.norm.ppf(0.9)} W in 90 % of runs with 80 % confidence"
    passes = sum(campaign(sentence, random.normal(10, 1, 60)).status == "passed" for _ in range(400))
    chance = stats.binom.cdf(3, 60, 0.1)  # and four failures would make it 27 %
    assert chance < 0.2
    assert stats.binomtest(passes, 400, chance).pvalue > 0.01


def test_the_bound_on_a_mean_covers_and_is_the_binomial_one_at_the_edge():
    means = np.random.default_rng(2).beta(0.2, 0.05, (500, 40)).mean(axis=1)
    assert np.mean([lower_bound_of_mean(mean, 40, 0.9) > 0.8 for mean in means]) < 0.1
    assert lower_bound_of_mean(1.0, 852, 0.9) == pytest.approx(0.1 ** (1 / 852))
    assert 0.89 < lower_bound_of_mean(0.9, 10_000, 0.9) < 0.9


def test_the_measured_value_is_the_worst_that_may_not_fail():
    sentence = "the mean power is below 5 W in 99.73 % of runs with 90 % confidence"
    one, two = campaign(sentence, [9, 4] + [1] * 1438), campaign(sentence, [9, np.nan] + [1] * 1438)
    assert (one.status, one.measured, one.failures) == ("passed", 4, 1)
    assert (two.status, two.measured, two.failures) == ("failed", 9, 2)
    assert campaign(sentence, [9] + [1] * 1438).status == "failed"
    assert campaign("the mean power is below 5 W", [1, 9, 1]).status == "failed"
    with pytest.raises(RunError, match="it takes 852"):
        campaign(sentence, [1] * 851)


def test_numbers_follow_their_distributions_independently():
    runs = drawn_runs(
        ("spacecraft.wheels[*].torque_gain", "normal with deviation 5 %"),
        ("spacecraft.delay", "uniform between 10 and 30 ms"),
        ("initial.rate", "uniform within 2 deg/s"),
        ("controller.parameters.mode", "one of 1, 2 or 5"),
    )
    gains = np.array([[wheel.torque_gain for wheel in run.spacecraft.wheels] for run in runs])
    assert follows(gains.ravel(), stats.norm(1, 0.05).cdf)
    assert np.abs(np.corrcoef(gains.T) - np.eye(4)).max() < 0.15
    assert follows([run.spacecraft.delay for run in runs], stats.uniform(0.01, 0.02).cdf)
    assert follows([run.initial.rate[2] / DEG for run in runs], stats.uniform(-2, 4).cdf)
    values, counts = np.unique([run.controllers[0].parameters["mode"] for run in runs], return_counts=True)
    assert (values.tolist(), stats.chisquare(counts).pvalue > 0.01) == ([1, 2, 5], True)


def test_attitudes_are_uniform_on_the_rotations_and_axes_on_their_cone():
    runs = drawn_runs(("initial.attitude", "any rotation"), ("spacecraft.wheels[3].axis", "tilted by up to 10 deg"))
    attitudes = Rotation.from_quat([run.initial.attitude for run in runs], scalar_first=True)
    assert follows(attitudes.magnitude(), lambda angle: (angle - np.sin(angle)) / np.pi)
    assert follows(attitudes.apply([1, 0, 0])[:, 2], stats.uniform(-1, 2).cdf)
    axes = np.array([run.spacecraft.wheels[2].axis for run in runs])
    assert follows(axes[:, 2], stats.uniform(np.cos(10 * DEG), 1 - np.cos(10 * DEG)).cdf)
    assert follows(np.arctan2(axes[:, 1], axes[:, 0]), stats.uniform(-np.pi, 2 * np.pi).cdf)


def test_a_normal_tilt_has_a_maxwell_angle():
    runs = drawn_runs(("initial.attitude", "tilted with deviation 1 deg"))
    angles = Rotation.from_quat([run.initial.attitude for run in runs], scalar_first=True).magnitude()
    assert follows(angles / DEG, stats.maxwell.cdf)


def test_a_dispersed_inertia_stays_physical_and_the_controller_is_not_told():
    flat = craft(inertia=np.diag([1.0, 1.1, 2.05]))
    rows = ("spacecraft.inertia", "uniform within 20 %"), ("spacecraft.inertia", "tilted by up to 30 deg")
    runs = drawn_runs(*rows, spacecraft=flat)
    moments = np.linalg.eigvalsh([run.spacecraft.inertia for run in runs])
    assert (moments[:, 2] <= moments[:, 0] + moments[:, 1] + 1e-12).all()
    assert moments[:, 2].std() > 0.1
    assert max(abs(run.spacecraft.inertia[0][2]) for run in runs) > 0.2
    assert {run.spacecraft.onboard.inertia for run in runs} == {flat.inertia}


def test_seeds_1_and_2_have_no_run_in_common_and_a_new_row_changes_no_other():
    delay = ("spacecraft.delay", "uniform between 0 and 1 s")
    one, two = drawn_runs(delay, seed=1), drawn_runs(delay, seed=2)
    assert len({run.seed for run in one + two}) == len({run.spacecraft.delay for run in one + two}) == 1000
    more = drawn_runs(("initial.attitude", "any rotation"), delay, seed=1)
    assert [run.spacecraft.delay for run in more] == [run.spacecraft.delay for run in one]


def test_the_driver_is_found_even_if_its_effect_is_not_monotonic():
    figures = dict(
        zip(["idle", "roll", "minor"], np.random.default_rng(3).uniform(0, 2 * np.pi, (3, 800)), strict=True)
    )
    found = dict(drivers(figures, np.cos(figures["roll"]) + 0.1 * figures["minor"]))
    assert list(found) == ["roll", "minor", "idle"]
    assert found["roll"] > 0.8 > 0.02 > found["idle"]


@pytest.mark.parametrize(
    ("index", "error", "expected"),
    [
        ("APE about x", 3 + np.sin(2 * np.pi * T), 4),
        ("MPE over 2 s", 3 + np.sin(2 * np.pi * T), 3),
        ("MPE over 0.5 s", np.sin(2 * np.pi * T), 2 / np.pi),
        ("RPE over 2 s", 3 + np.sin(2 * np.pi * T), 1),
        ("RPE over 10 s", 0.1 * T, 0.5),
        ("RPE over 10 s", 0.1 * np.clip(T, 30, 70), 0.5),
        ("RPE over 10 s after 50 s", 5.0 * (T < 49), 0),
        ("PDE over 2 s across 30 s", 0.1 * T + np.sin(2 * np.pi * T), 3),
        ("MPE over 2 s of the attitude error about y", 3 + 0 * T, 0),
    ],
)
def test_the_ecss_indices_of_known_signals(index, error, expected):
    check = judged(f"the {index} stays below 9 deg", T, attitude_error=np.outer([DEG, 0, 0], error))
    assert check.measured == pytest.approx(expected, abs=2e-3)


def test_the_temporal_interpretation_is_a_percentile_over_time():
    check = judged(
        "the AKE stays below 1 deg for 90 % of the time",
        T,
        knowledge_error=np.outer([0, DEG, 0], np.sin(np.pi * T / 50)),
    )
    assert check.measured == pytest.approx(np.sin(0.9 * np.pi / 2), abs=1e-3)


def test_an_index_that_the_run_is_too_short_for_is_an_error():
    with pytest.raises(RunError, match="needs 110 s"):
        judged("the PDE over 10 s across 100 s stays below 1 deg", T, attitude_error=np.zeros((3, len(T))))
