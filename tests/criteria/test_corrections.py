"""What earlier releases passed, and is plainly a breach, fails in every edition."""

import numpy as np
import pytest

from building import DEG, judged
from criteria.test_temporal import outcome, trace_of, warnings_of
from slewcheck.criteria.wording import parse_criterion


def test_a_negation_is_kept():
    short_stay = trace_of([0, 3, 3, 0, 0, 0, 0, 0])
    assert outcome("it never stays in safe mode for less than 5 s", short_stay) == ("failed", 2)


def test_time_before_an_event_is_not_its_answer():
    lost_for_good = trace_of([0, 0, 3, 3, 3, 3, 3, 3, 3], [0, 0, 0, 9, 9, 9, 9, 9, 9])
    assert outcome("whenever it enters safe mode, the power is below 1 W within 4 s", lost_for_good)[0] == "failed"


def test_a_stretch_keeps_its_last_interval():
    check = judged(
        "the integral of the power in eclipse is below 5 J", range(5), power=[0, 2, 2, 2, 0], sunlight=[1, 0, 0, 0, 1]
    )
    assert (check.status, check.measured) == ("failed", pytest.approx(6))


def test_an_angle_goes_the_short_way_across_180_deg():
    yaw = (np.arange(170, 190.0) + 180) % 360 - 180
    check = judged("the rate of change of the yaw error stays below 2 deg/s", range(20), yaw_error=yaw * DEG)
    assert check.measured == pytest.approx(1)


def test_an_angle_without_a_sign_has_no_spread():
    with pytest.raises(ValueError, match="line-of-sight error"):
        parse_criterion("the standard deviation of the pointing error is below 0.1 deg")


def test_what_eventually_stays_holds_at_the_end():
    assert outcome("the power eventually stays below 1 W", trace_of(power=[9, 0, 9, 9])) == ("failed", 9)


def test_a_missed_goal_says_how_near_it_came_and_when():
    check = judged("the power falls below 1 W within 4 s", range(7), power=[9, 5, 1.5, 3, 4, 4, 4])
    assert (check.status, check.time, "1.5 W" in check.note) == ("failed", 2, True)


def test_a_breach_fails_though_the_awaited_event_never_comes():
    sentence = "until it enters safe mode, the power stays below 1 W"
    assert outcome(sentence, trace_of([0, 0, 0], [0, 9, 0])) == ("failed", 9)
    assert outcome(sentence, trace_of([0, 0, 0], [0, 0, 0])) == ("error", None)


def test_a_level_that_a_later_clock_starts_past_is_doubted():
    trace = trace_of([0, 3, 0, 0, 3, 0, 0, 0], [9, 9, 0, 0, 0, 0, 0, 0])
    assert "already at 4 s" in warnings_of("whenever it enters safe mode, the power reaches 5 W within 2 s", trace)
