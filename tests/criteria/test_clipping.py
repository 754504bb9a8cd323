from functools import cache

import numpy as np
import pytest

from building import RPM, case, craft
from slewcheck.campaigns.judging import judge_campaign
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.wording import parse_criterion
from slewcheck.signals.trace import Trace
from slewcheck.simulation.streaming import simulate

MOTOR = {"torque_constant": 0.01, "proportional_gain": 0.1, "integral_gain": 0, "max_current": 0.25}
WHEELS = {
    "free": {},
    "current": {"motor": MOTOR, "torque_gain": 0.8},  # 2 mN m at most
    "speed": {"max_speed": 100 * RPM},  # which 4 mN m reaches in 2.6 s
}


@cache
def flown(limit, torque=0.004):
    return simulate(case(craft(wheel=WHEELS[limit]), "Constant", {"torque 1": torque}))


def status(sentence, trace):
    criterion = parse_criterion(sentence)
    kept = trace.only(subject.name for subject in criterion.measure.subjects())
    return check_traces(criterion, lambda measure: kept).status


@pytest.mark.parametrize(
    ("limit", "sentence"),
    [
        ("current", "the wheel torque stays below 5 mN m"),
        ("current", "the integral of the wheel torque is below 50 mN m s"),
        ("current", "the wheel torque settles within 5 mN m in 1 s"),
        ("current", "the wheel torque never rises by more than 1 mN m"),
        ("current", "the RPE over 1 s of the wheel torque stays below 1 mN m"),
        ("current", "the peak power is below 1 W"),
        ("speed", "the wheel torque stays below 5 mN m after 5 s"),
        ("speed", "the final control torque is below 5 mN m"),
        ("speed", "the mean wheel power is below 1 W"),
        ("speed", "the wheel momentum stays below 100 mN m s"),
        ("speed", "the wheel speed never rises by more than 900 rpm"),
        ("current", "the mean body rate once the wheel torque settles within 5 mN m is below 9 deg/s"),
    ],
)
@pytest.mark.filterwarnings("ignore:the run starts on its reference")
def test_a_limit_that_the_free_wheel_meets_fails_if_the_hardware_clipped(limit, sentence):
    assert [status(sentence, flown(one)) for one in ("free", limit)] == ["passed", "failed"]


def test_a_negative_lower_limit_is_the_mirror_of_an_upper_one():
    assert status("the wheel speed stays above -200 rpm", flown("speed", -0.004)) == "failed"


@pytest.mark.parametrize(
    "sentence",
    [
        "the wheel torque stays below 5 mN m before 2 s",
        "the wheel torque of wheel 2 stays below 5 mN m",
        "the mean wheel speed is below 95 rpm",
        "the wheel speed of wheel 1 stays above 50 rpm after 5 s",
        "the commanded wheel torque stays below 5 mN m",
    ],
)
def test_what_the_clipping_does_not_hide_passes(sentence):
    assert status(sentence, flown("speed")) == "passed"


def test_being_above_a_clipped_run_shows_nothing():
    criterion = parse_criterion('the peak wheel torque of wheel 1 in "free" is above that in "current"')
    assert check_traces(criterion, lambda measure: flown(measure.run)).status == "failed"


def test_time_that_is_held_back_is_not_within_the_limit():
    sentence = "the wheel torque stays below 5 mN m for 90 % of all runs and times with 90 % confidence"
    assert read(flown("speed"), parse_criterion(sentence).measure).low.value == pytest.approx(0.26, abs=0.02)


def test_clipped_seeds_count_against_a_median():
    criterion = parse_criterion("the mean power is below 9 W as the median of 3 seeds")
    readings = [Reading(Point(watts), Point(watts), "", level) for watts, level in ((1, 2), (3, None), (4, 5))]
    assert judge_campaign(criterion, [readings], "W").check.status == "failed"


def recorded(rpm):
    bench = case(craft(wheel=WHEELS["speed"])).but(controllers=[])
    return Trace(np.arange(len(rpm), dtype=float), {"wheel speed": np.tile(rpm, (4, 1)) * RPM}, bench)


def test_telemetry_is_clipped_by_the_spacecraft_that_it_names():
    sentence = "the wheel speed settles within 200 rpm in 2 s"
    assert [status(sentence, recorded([rpm] * 9)) for rpm in (90, 100)] == ["passed", "failed"]


def test_a_wheel_that_is_unloaded_from_its_limit_decreases():
    assert status("the wheel speed decreases", recorded([100, 100, 80, 60])) == "passed"
