import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from building import DEG, RPM, case, craft, judged
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import RunError
from slewcheck.simulation.streaming import simulate

T = np.linspace(0, 30, 3001)
DECAY = 10 * np.exp(-T / 2)
WAVE = 2 * np.sin(2 * np.pi * T / 10)


def on(sentence, degrees):
    return judged(sentence, T, roll_error=degrees * DEG, sunlight=(T > 12) * 1.0)


@pytest.mark.parametrize(
    ("sentence", "signal", "measured", "margin"),
    [
        ("the roll error stays below 3 deg", WAVE, 2, 1),
        ("the roll error stays below 60 arcmin", -DECAY, 600, -540),
        ("the roll error stays above 1 deg", WAVE - 5, -7, -8),
        ("the magnitude of the roll error stays above 1 deg", WAVE - 5, 3, 2),
        ("the roll error stays between -1 and 4 deg", WAVE, -2, -1),
        ("the roll error stays within 3 deg of 5 deg", WAVE + 5.5, 7.5, 0.5),
        ("the roll error stays below 1 deg after 10 s", DECAY, 10 * np.exp(-5), 1 - 10 * np.exp(-5)),
        ("the roll error stays above 5 deg before 2 s", DECAY, 10 / np.e, 10 / np.e - 5),
        ("the peak roll error between 4 s and 6 s is below 1 deg", DECAY, 10 * np.exp(-2), 1 - 10 * np.exp(-2)),
        ("the RMS roll error is below 1 deg", WAVE, 2**0.5, 1 - 2**0.5),
        ("the mean roll error during the last 5 s is below 1 deg", WAVE, 4 / np.pi, 1 - 4 / np.pi),
        ("the mean roll error while the sunlight is above 0.5 is above 20 deg", T, 21, 1),
        ("the peak roll error within 3 s after the sunlight rises above 0.5 is below 14 deg", T, 15, -1),
        ("the minimum roll error once the sunlight rises above 0.5 is above 11 deg", T, 12, 1),
        ("the peak roll error after 13 s within 3 s after the sunlight rises above 0.5 is below 9 deg", T, 15, -6),
        ("the minimum roll error after 20 s once the sunlight rises above 0.5 is above 11 deg", T, 20, 9),
        ("the integral of the roll error is 21 deg s within 10 %", DECAY, 20, 1.1),
        ("the integral of the roll error is 25 deg s within 1 deg s", DECAY, 20, -4),
        ("the final roll error is below 1 deg", -T, 30, -29),
        ("the roll error is below 5 deg at 4.005 s", T, 4.005, 0.995),
        ("the roll error settles within 1 deg in 5 s", DECAY, 2 * np.log(10), 5 - 2 * np.log(10)),
        ("the roll error settles within 1 deg in 2 s after 2 s", -DECAY, 2.605, -0.605),
        ("the peak roll error once settled within 1 deg is below 2 deg", DECAY, 1, 1),
        ("the time of the peak roll error is 2 s within 1 s", WAVE * DECAY, 1.43, 0.43),
        ("the overshoot of the roll error is below 10 %", np.cos(np.pi * T) * 0.5 ** np.ceil(T - 0.5), 50, -40),
        ("the decay rate of the roll error is at least 0.4 1/s", DECAY, 0.5, 0.1),
        ("the roll error never crosses zero", WAVE - 3, 1, 1),
        ("the roll error never crosses zero", WAVE + 1, -1, -1),
        ("the roll error crosses zero", WAVE + 3, 1, -1),
        ("the roll error never rises by more than 1 deg", WAVE, 4, -3),
        ("the roll error never falls", -T, 30, -30),
        ("the roll error decreases", -np.floor(T), -1, 1),
        ("the roll error decreases", 0 * T, 0, 0),
        ("the roll error decreases", WAVE * 100, 0.4 * np.pi, -0.4 * np.pi),
        ("the mean roll error after 20 s is below 200 % of that before 20 s", T, 25, -5),
    ],
)
def test_each_form_measures_what_its_formula_says(sentence, signal, measured, margin):
    check = on(sentence, signal)
    assert (check.measured, check.margin) == pytest.approx((measured, margin), abs=0.011)
    assert check.status == ("passed" if margin > 0 else "failed")


def test_below_excludes_the_limit_and_at_most_includes_it():
    statuses = [judged(f"the sunlight stays {way} 1", T, sunlight=T * 0 + 1).status for way in ("below", "at most")]
    assert statuses == ["failed", "passed"]


def test_a_vector_is_judged_by_its_length_unless_axes_are_named():
    rate = np.outer([3, -4, 0], np.ones_like(T)) * DEG
    parts = ("", "on each axis", "about x")
    assert [judged(f"the body rate {p} stays below 9 deg/s", T, body_rate=rate).measured for p in parts] == [5, 4, 3]


@pytest.mark.parametrize(
    ("sentence", "measured"),
    [
        ("the peak wheel speed is above 500 rpm", 10),
        ("the peak wheel speed is 1000 rpm within 1 %", 10),
        ("the minimum wheel speed is below 50 rpm", 1000),
    ],
)
def test_one_wheel_cannot_pass_for_the_others(sentence, measured):
    check = judged(sentence, T, wheel_speed=np.outer([1000, 10], np.ones_like(T)) * RPM)
    assert (check.status, check.measured) == ("failed", measured)


def test_an_event_before_a_time_scope_counts_beside_one_inside_it():
    sunlight, power = ((T > 2) & (T < 10)) | (T > 20), np.where(abs(T - 7) < 0.1, 9, 0.5)
    for scope in ("within 8 s after", "once"):
        sentence = f"the power stays below 1 W after 5 s {scope} the sunlight rises above 0.5"
        assert judged(sentence, T, sunlight=sunlight * 1.0, power=power).measured == 9


def test_the_worst_wheel_and_the_time_are_named():
    check = judged("no wheel speed crosses zero", T, wheel_speed=np.array([-100 - T, 20 + (T - 7) ** 2]) * RPM)
    assert (check.measured, check.unit, check.channel, check.time) == (20, "rpm", "wheel 2", 7)


@pytest.mark.parametrize(
    "signal",
    [np.where(T < 30, 5.0, 0.0), 5 - T / 6, 3 - T / 8, T / 40, 0.7 + T / 110, WAVE],
    ids=[
        "enters on the last sample",
        "ramp to zero",
        "ramp through the band",
        "ramp inside the band",
        "drifts out",
        "swings",
    ],
)
def test_being_in_the_band_at_the_end_is_not_settling(signal):
    check = on("the roll error settles within 1 deg in 30 s", signal)
    assert (check.status, check.measured, check.margin) == ("failed", None, None)


def test_a_slope_that_is_lost_in_the_scatter_is_no_drift():
    assert on("the roll error settles within 1 deg in 30 s", 0.3 + T / 100 + 0.2 * np.sin(40 * T)).status == "passed"


def test_a_scope_that_waits_for_settling_fails_if_it_never_comes():
    assert on("the RMS roll error once settled within 1 deg is above 0 deg", WAVE).status == "failed"


@pytest.mark.parametrize(
    ("sentence", "cause"),
    [
        ("the roll error stays below 99 deg after 60 s", "outside the run"),
        ("the roll error stays below 99 deg after 30 s", "fewer than two samples"),
        ("the roll error stays below 99 deg before 60 s", "outside the run"),
        ("the roll error stays below 99 deg during the last 1 min", "outside the run"),
        ("the roll error is below 99 deg at 31 s", "outside the run"),
        ("the roll error settles within 1 deg in 60 s", "needs 60 s"),
        ("the roll error stays below 99 deg while the sunlight is above 2", "never so that the sunlight is above 2"),
        ("the roll error stays below 99 deg once the sunlight falls below 0.5", "never happens that it enters eclipse"),
        ("the roll error stays below 99 deg within 20 s after the sunlight rises above 0.5", "ends less than"),
        ("the roll error stays below 99 deg before 20 s within 20 s after the sunlight rises above 0.5", "ends less"),
        ("the wheel speed stays below 99 rpm", "has no wheel speed"),
    ],
)
def test_nothing_passes_vacuously(sentence, cause):
    with pytest.raises(RunError, match=cause):
        on(sentence, DECAY)


def test_a_nan_is_an_error_with_its_time():
    with pytest.raises(RunError, match="no value at 15 s"):
        on("the roll error stays below 99 deg", np.where(T >= 15, np.nan, 0))


def test_a_signal_held_at_its_hardware_limit_does_not_pass_that_limit():
    trace = simulate(case(craft(wheel={"max_torque": 0.002}), "Constant", {"torque 1": 0.004}))
    check = check_traces(parse_criterion("the wheel torque stays below 2.5 mN m"), lambda measure: trace)
    assert (check.status, check.measured) == ("failed", 2)


@pytest.mark.parametrize(("command", "status"), [(0.001, "passed"), (0.004, "failed")])
def test_the_control_torque_does_not_pass_a_limit_because_a_wheel_is_saturated(command, status):
    trace = simulate(case(craft(wheel={"max_torque": 0.002}), "Constant", {"torque 1": command}))
    criterion = parse_criterion("the control torque stays below 2.5 mN m")
    assert check_traces(criterion, lambda measure: trace.only(["control torque"])).status == status


@pytest.mark.parametrize(
    ("start", "axis", "sign"),
    [([0, 0, 0], [-1, 0, 0], 1), ([0, 0, 165], [0, 0, 1], 1), ([0, 75, 0], [0, 1, 0], 1), ([0, 0, 0], [1, 0, 0], -1)],
    ids=["negative", "through 180 deg", "through a pitch of 90 deg", "minus q"],
)
def test_mirrored_slews_measure_the_same(start, axis, sign):
    error = -30 * np.exp(-T / 3) * np.cos(T)
    target = Rotation.from_rotvec(np.add(start, 30 * np.array(axis)), degrees=True)
    attitude = (target * Rotation.from_rotvec(np.outer(error, axis), degrees=True)).as_quat(scalar_first=True).T
    reference = np.outer(target.as_quat(scalar_first=True), np.ones_like(T))
    expected = {
        "the peak attitude error is below 1 deg": 30,
        "the overshoot of the attitude error is below 1 deg": error.max(),
        "the attitude error settles within 1 deg in 20 s": T[np.abs(error) > 1][-1] + 0.01,
    }
    for sentence, value in expected.items():
        check = judged(sentence, T, attitude=sign * attitude, reference_attitude=reference)
        assert check.measured == pytest.approx(value)


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("the pointing error stays below 1 deg", "The pointing error stays below 60 arcmin.", True),
        ("the pointing error stays below 1°", "the peak pointing error is below 1 deg", True),
        ("the power stays below 1 W between 1 and 2 min", "the power after 60 s stays below 1 W before 120 s", True),
        ("the roll error stays within ±1 deg", "the roll error stays at most 1 deg", True),
        ("no wheel speed crosses zero", "the wheel speed never crosses zero", True),
        ("the pointing error stays below 1 deg", "the pointing error stays below 1.0001 deg", False),
        ("the pointing error stays below 1 deg", "the pointing error stays at most 1 deg", False),
        ("the pointing error stays below 1 deg", "the pointing error stays below 1 deg after 1 s", False),
        ("the body rate stays below 1 deg/s", "the body rate on each axis stays below 1 deg/s", False),
        ("the mean power is 1 W within 15 %", "the mean power is 1 W within 16 %", False),
    ],
)
def test_criteria_are_compared_by_meaning(one, other, same):
    assert (parse_criterion(one) == parse_criterion(other)) is same


@pytest.mark.parametrize(
    ("sentence", "cause"),
    [
        ("the pointing error stays below 1 s", "cannot be converted"),
        ("the pointing error stays below 1", "needs a unit"),
        ("the pointing error stays below 1,5 deg", "comma"),
        ("the pointing error stays below 1 deg after 5 deg", "cannot be converted"),
        ("the pointing error stays below", "ends too soon"),
        ("the pointing error about x stays below 1 deg", "has no axes"),
        ("the RMS roll error is below -1 deg", "bounds the magnitude"),
        ("the roll error stays between 2 and 1 deg", "is empty"),
        ("the mean power is at most that", "needs another run"),
        ("the overshoot of the pointing error is below 5 %", "is a magnitude"),
        ("the pointing error never crosses zero", "is a magnitude"),
        ("the overshoot of the magnitude of the roll error is below 5 %", "is a magnitude"),
        ("the power at 30 s is above that after 20 s", "needs an instant"),
        ("the power at 30 s at 20 s is above 1 W", "needs an instant"),
        ("the gain margin is at least that after 2 s", "no scope but an instant"),
        ('the peak power is below that in "a" for 95 % of the time', "does not go with"),
        ("the " + "magnitude of the " * 100 + "power stays below 1 W", "limit of 1000"),
    ],
)
def test_a_bad_criterion_is_refused_with_its_cause(sentence, cause):
    with pytest.raises(ValueError, match=cause):
        parse_criterion(sentence)


def test_the_time_of_the_minimum_is_where_the_signed_value_is_least():
    check = judged("the time of the minimum roll error is 1 s within 0.1 s", [0, 1, 2, 3], roll_error=[1, -2, 0, 3])
    assert (check.status, check.measured) == ("passed", 1)
