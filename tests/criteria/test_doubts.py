"""Sentences that keep their reading and get a warning, whose wordings get none."""

import re

import numpy as np
import pytest

from building import DEG, case, judged
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.criteria.measures.agreement import differences
from slewcheck.criteria.wording import parse_criterion
from slewcheck.notes import taking_notes
from slewcheck.signals.trace import Signal, Trace

T = np.arange(101.0)
VERSUS = 'the RMS attitude error in "new" is below that in "old"'
SCOPES = [
    "before 30 s",
    "between 10 and 20 s",
    "during the last 1 min",
    'while the signal "that is" is at least 2',
    "while the magnitude of the body rate about y is below 1 deg/s",
    "within 5 s after the sunlight rises above 0.5",
    "once the wheel speed of wheel 2 falls below 0 rpm",
    "once settled within 1 deg on each axis",
    "once the rate error settles within 0.1 deg/s",
]


def noted(work, *arguments, **signals):
    with taking_notes() as notes:
        result = work(*arguments, **signals)
    return result, [warning.message for warning in notes.warnings]


def wordings(warning):
    return re.findall(r"'(.*?)'", warning)[-2:]


@pytest.mark.parametrize("scope", SCOPES)
@pytest.mark.parametrize("start", [VERSUS, f'{VERSUS} plus that in "older"'])
def test_a_trailing_scope_binds_to_one_side_and_warns_each_time(start, scope):
    criterion, (warning,) = noted(parse_criterion, f"{start} {scope}")
    assert noted(parse_criterion, f"{start} {scope}") == (criterion, [warning])
    assert not criterion.measure.scopes
    alone, both = (noted(parse_criterion, wording) for wording in wordings(warning))
    assert (meaning_of(alone[0]), alone[1], both[1]) == (meaning_of(criterion), [], [])
    assert {side.scopes for side in meaning_of(both[0]).measures} == {meaning_of(criterion).measures[-1].scopes}


@pytest.mark.parametrize(
    "sentence",
    [
        "the mean power after 50 s is below that before 50 s while the sunlight is above 0.5",
        'the mean power while the sunlight is above 0.5 is below that in "old" before 30 s as the median of 3 seeds',
        'the gain margin in "new" is at least 90 % of that in "old" at 60 s',
    ],
)
def test_whatever_trails_without_a_counterpart_warns(sentence):
    _, (warning,) = noted(parse_criterion, sentence)
    assert [noted(parse_criterion, wording)[1] for wording in wordings(warning)] == [[], []]


@pytest.mark.parametrize(
    "sentence",
    [
        "the mean power after 50 s is below that before 50 s",
        "the mean power is below that between 10 and 50 s",
        'the mean power after 50 s in "a" is below that in "b" before 50 s',
        'the mean power in "a" is below that before 50 s in "b"',
        'the mean power in "a" is below that in "a" before 50 s',
        'the mean power before 50 s is below that in "b" as the median of 3 seeds',
    ],
)
def test_a_comparison_with_one_reading_is_quiet(sentence):
    assert noted(parse_criterion, sentence)[1] == []


def along_the_orbit(scope):
    """The latitude falls from 50 to -50 deg, and the power tells the time."""
    check, warnings = noted(judged, f"the power stays between 0 and 101 W {scope}", T, power=T, latitude=(50 - T) * DEG)
    return check.measured, warnings


def test_a_condition_keeps_the_magnitude_and_offers_both_readings():
    measured, (warning,) = along_the_orbit("while the latitude is below 20.5 deg")
    assert measured == 30
    assert [along_the_orbit(wording) for wording in wordings(warning)] == [(100, []), (30, [])]


def test_an_event_that_the_sign_would_move_warns():
    signals = {"power": T, "latitude": 50 * np.cos(T / 10) * DEG}
    sentence = "the peak power is below 99 W within 2 s after the latitude falls below 20 deg before 60 s"
    check, (warning,) = noted(judged, sentence, T, **signals)
    assert check.measured == 46  # it comes up through -20 deg at 43.01 s
    signed = f"the peak power is below 99 W {wordings(warning)[0]} before 60 s"
    check, warnings = noted(judged, signed, T, **signals)
    assert (check.measured, warnings) == (14, [])


@pytest.mark.parametrize(
    ("scope", "measured"),
    [
        ("while the latitude is below -30.5 deg before 90 s", 90),
        ("within 5 s after the latitude falls below 0 deg", 56),
        ("while the latitude is below 20.5 deg before 60 s", 30),
        ("while the latitude is below 20.5 deg while the latitude is above 0 deg", 30),
    ],
)
def test_a_condition_whose_sign_is_not_in_doubt_is_quiet(scope, measured):
    assert along_the_orbit(scope) == (measured, [])


@pytest.mark.parametrize(
    ("measure", "rest", "statuses"),
    [
        ("the mean roll error", "before 40 s is below that after 60 s", ["failed", "passed"]),
        ("the final roll error", "before 40 s is below that after 60 s", ["failed", "passed"]),
        ("the integral of the roll error", "before 40 s is below that after 60 s", ["failed", "passed"]),
        ("the roll error", "at 9 s is below that at 90 s", ["failed", "passed"]),
        ("the minimum MPE over 2 s of the roll error", "is below 0.5 deg", ["passed", "failed"]),
        ("the minimum roll error", "is below 0.5 deg", ["passed", "failed"]),
        ("the minimum roll error", "after 60 s is below that before 40 s", ["passed", "failed"]),
    ],
)
def test_a_limit_that_holds_by_one_reading_of_the_sign_warns(measure, rest, statuses):
    error = np.where(T < 50, 1, -5) * DEG
    check, (warning,) = noted(judged, f"{measure} {rest}", T, roll_error=error)
    assert check.status == "passed"
    results = [noted(judged, f"{wording} {rest}", T, roll_error=error) for wording in wordings(warning)]
    assert [(check.status, warnings) for check, warnings in results] == [(status, []) for status in statuses]


@pytest.mark.parametrize(
    ("sentence", "measured"),
    [
        ("the signed value of the roll error stays below -1 deg", 1),
        ("the signed value of the roll error stays within 2 deg", 5),
        ("the magnitude of the mean roll error between 39 and 60 s is above 1 deg", 2),
        ("the minimum roll error is below 9 deg", -5),
    ],
)
def test_the_words_for_a_sign_measure_what_they_say(sentence, measured):
    check, warnings = noted(judged, sentence, T, roll_error=np.where(T < 50, 1, -5) * DEG)
    assert (check.measured, warnings) == (pytest.approx(measured), [])


@pytest.mark.parametrize("written", [True, False])
@pytest.mark.parametrize(
    "sentence", ['the signal "flag" stays below 1', 'the power stays below 1 W while the signal "flag" is below 1']
)
def test_a_signal_that_is_never_written_warns(sentence, written):
    trace = Trace(T, {"power": 0 * T}, published={"flag": Signal("flag", 0 * T[None], "", written=written)})
    check, warnings = noted(check_traces, parse_criterion(sentence), lambda measure: trace)
    assert check.status == "passed"
    assert ['never writes its signal "flag"' in warning for warning in warnings] == [True] * (not written)


def turning(time=T):
    return np.array([np.cos(time / 50), np.sin(time / 50), 0 * time, 0 * time])


def back_to_back(ours, theirs):
    measure = parse_criterion('"a" agrees with "b" within 1 %').measure
    found, warnings = noted(differences, measure, ours, theirs)
    return max(one.peak.value for one in found), warnings


@pytest.mark.parametrize("name", ["attitude", "attitude estimate"])
def test_back_to_back_compares_attitudes_whatever_their_sign(name):
    ours, finer = Trace(T, {name: turning()}), np.linspace(0, 100, 778)
    flipping = turning(finer) * (-1) ** np.arange(len(finer))
    assert back_to_back(ours, Trace(finer, {name: flipping})) == (pytest.approx(0, abs=1e-5), [])
    assert back_to_back(ours, Trace(T, {name: np.roll(turning(), -1, axis=0)}))[0] > 0.9


@pytest.mark.parametrize(
    ("recorded", "published", "named"),
    [({"attitude estimate": turning()}, {}, "attitude estimate"), ({}, {"k": Signal("k", T[None], "")}, 'signal "k"')],
)
def test_what_only_one_run_has_is_not_left_out_silently(recorded, published, named):
    plain, richer = Trace(T, {"attitude": turning()}), Trace(T, {"attitude": turning(), **recorded}, None, published)
    for pair in ((plain, richer), (richer, plain)):
        size, (warning,) = back_to_back(*pair)
        assert (size, named in warning) == (0, True)
        assert parse_criterion(warning.split("as in: ")[1]).measure.other == "b"


def test_an_estimate_that_pauses_warns_only_if_the_other_goes_on():
    paused, steady = (Trace(T, {"attitude estimate": q}) for q in (np.where(T < 9, np.nan, turning()), turning()))
    assert back_to_back(paused, paused) == (0, [])
    assert len(back_to_back(paused, steady)[1]) == 1


def test_a_replay_is_not_expected_to_have_motion():
    commands = {"commanded wheel torque": np.ones((4, len(T)))}
    assert back_to_back(Trace(T, commands, case()), Trace(T, {"attitude": turning(), **commands}, case())) == (0, [])
