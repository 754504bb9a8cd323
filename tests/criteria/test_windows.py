"""Scopes of several windows or stretches."""

import numpy as np
import pytest

from building import DEG, judged
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import RunError
from slewcheck.notes import taking_notes

T = np.arange(1001) / 10
SINCE, DAY = (T - 10 + 1e-9) % 30, np.clip((T - 10 + 1e-9) // 30, 0, 2).astype(int)
SUN = (SINCE < 15.05) & (T >= 10) & (T < 99)
AFTER_DAWN, BY_DAY = "within 15 s after the sunlight rises above 0.5", "while the sunlight is above 0.5"


def on(sentence, degrees, sun=SUN):
    with taking_notes() as notes:
        check = judged(sentence, T, roll_error=degrees * DEG, sunlight=sun * 1.0)
    return check, [warning.message for warning in notes.warnings]


def by_day(*values):
    return np.array(values)[DAY]


@pytest.mark.parametrize("scope", [AFTER_DAWN, BY_DAY])
@pytest.mark.parametrize(
    ("sentence", "signal", "measured"),
    [
        ("the roll error settles within 1 deg in 5 s", 5.0 * (by_day(2, 4, 3) > SINCE), 4),
        ("the final roll error is below 1 deg", by_day(0.1, -5, 0.1), 5),
        (
            "the overshoot of the roll error is below 9 %",
            by_day(4, -2, 4) * np.where(SINCE < 1, 1, by_day(0, -0.5, 0)),
            50,
        ),
        ("the roll error never crosses zero", by_day(3, -2, 4), 2),
        ("the roll error crosses zero", np.where(SINCE < 1, 1, by_day(-1, 0.5, -1)), 0.5),
        ("the roll error never rises", -SINCE, 0),
        ("the roll error never falls by more than 1 deg", SINCE, 0),
        ("the roll error decreases", -SINCE, -0.1),
        ("the decay rate of the roll error is at least 0.1 1/s", np.exp(-by_day(0.5, 0.2, 0.3) * SINCE), 0.2),
        (
            "the peak roll error once settled within 1 deg is below 1 deg",
            np.where(SINCE < 2, 5, by_day(0.9, 0.1, 0.1)),
            0.9,
        ),
        ("the mean roll error is below 9 deg in each window", by_day(1, 4, 1), 4),
        ("the integral of the roll error is above 1 deg s in each window", by_day(2, 0, 2), 0),
        ("the mean roll error is below 3 deg in all windows together", by_day(1, 4, 1), 2),
        ("the MPE over 2 s of the roll error stays below 9 deg", by_day(1, 4, 1), 4),
    ],
)
def test_the_worst_window_counts(sentence, signal, measured, scope):
    check, warnings = on(f"{sentence} {scope}", signal)
    assert (check.measured, warnings) == (pytest.approx(measured, abs=1e-6), [])


def test_one_window_that_does_not_settle_fails_once_settled():
    assert (
        on(f"the RMS roll error once settled within 1 deg is below 1 deg {AFTER_DAWN}", by_day(5, 0, 0))[0].status
        == "failed"
    )


def test_each_event_has_its_own_time_of_the_peak():
    signal = by_day(9, 1, 1) * (np.abs(SINCE - 3) < 0.01)
    assert on(f"the time of the peak roll error {AFTER_DAWN} is below 20 s", signal)[0].measured == 73
    assert on(f"the time of the peak roll error {BY_DAY} is below 20 s", signal)[0].measured == 13


def test_overlapping_windows_each_have_their_own_end():
    sentence = "the final roll error within 9 s after the sunlight rises above 0.5 is below 1 deg"
    check, _ = on(sentence, 5.0 * (np.abs(T - 19) < 1), np.isin(T, (10, 14)))
    assert (check.measured, check.time) == (5, 19)


def test_a_window_that_is_too_short_to_settle_in_is_an_error_unless_it_settles():
    sentence = f"the roll error settles within 1 deg in 10 s {AFTER_DAWN} before 75 s"
    assert on(sentence, 5.0 * (SINCE < 2))[0].measured == pytest.approx(2)
    with pytest.raises(RunError, match="needs 10 s"):
        on(sentence, 5.0 * (SINCE < 8))


@pytest.mark.parametrize(
    "sentence",
    [
        "the mean roll error is below 3 deg",
        "the RMS roll error is between 2 and 3 deg",
        "the integral of the roll error is above 20 deg s",
        "the roll error stays below 2 deg for 60 % of the time",
    ],
)
def test_windows_that_pass_only_together_keep_their_verdict_and_warn(sentence):
    uneven = by_day(1, 4, 1)
    check, (warning,) = on(f"{sentence} {AFTER_DAWN}", uneven)
    assert check.status == "passed"
    assert warning.endswith("'in all windows together' or 'in each window'")
    for ending, status in (("in all windows together", "passed"), ("in each window", "failed")):
        check, warnings = on(f"{sentence} {AFTER_DAWN} {ending}", uneven)
        assert (check.status, warnings) == (status, [])


def test_windows_that_each_pass_do_not_warn():
    assert on(f"the mean roll error is below 5 deg {AFTER_DAWN}", by_day(1, 4, 1))[1] == []
    assert on(f"the mean roll error is below 3 deg {BY_DAY}", by_day(1, 4, 1))[1] == []


def test_a_comparison_takes_both_sides_in_each_window():
    sentence = f"the mean roll error {AFTER_DAWN} is below 50 % of that within 9 s after the sunlight falls below 0.5"
    signal = np.where(SUN, by_day(1, 4, 1), by_day(6, 7, 6))
    assert len(on(sentence, signal)[1]) == 1
    check, warnings = on(f"{sentence} in each window", signal)
    assert (check.measured, check.limit, warnings) == (pytest.approx(4), pytest.approx(3.5), [])


@pytest.mark.parametrize(
    ("sentence", "cause"),
    [
        ("the mean power is below 1 W in each window", "needs a scope"),
        (f"the final power {BY_DAY} is below 1 W in all windows together", "by itself"),
        (f"the mean power {BY_DAY} in each window is below 1 W in all windows together", "either"),
    ],
)
def test_words_about_windows_are_refused_where_they_cannot_hold(sentence, cause):
    with pytest.raises(ValueError, match=cause):
        parse_criterion(sentence)
