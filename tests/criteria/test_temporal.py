"""States and events, against evaluators that walk the samples one by one."""

from itertools import groupby

import numpy as np
import pytest

import slewcheck
from building import case, craft
from slewcheck.errors import RunError
from slewcheck.notes import taking_notes
from slewcheck.signals.trace import Trace, own_signal

MODES = "wait|sun|nadir|safe"
NAMES = MODES.split("|")
END = 60


def trace_of(mode=None, power=None, time=None, run=None, **recorded):
    length = len(next(one for one in (mode, power, *(np.transpose(v) for v in recorded.values())) if one is not None))
    recorded = {
        name.replace("_", " "): np.array(rows, float)
        for name, rows in (recorded | {"power": power}).items()
        if rows is not None
    }
    own = {} if mode is None else {"mode": own_signal("mode", np.array([mode], float), MODES)}
    return Trace(np.arange(length, dtype=float) if time is None else time, recorded, run, own)


def outcome(sentence, trace):
    with taking_notes():
        try:
            check = slewcheck.check(sentence, trace)
        except RunError:
            return "error", None
    return check.status, check.measured


def warnings_of(sentence, trace):
    with taking_notes() as notes:
        slewcheck.check(sentence, trace)
    return " ".join(warning.message for warning in notes.warnings)


def verdict(holds, measured):
    return "passed" if holds else "failed", measured


def stays(flags):
    """Each one's length, and whether the run ends in it."""
    groups = [(flag, len(list(group))) for flag, group in groupby(flags)]
    return [(n - (at == len(groups) - 1), at == len(groups) - 1) for at, (flag, n) in enumerate(groups) if flag]


def rises(flags, at_start=False):
    return [k for k, flag in enumerate(flags) if flag and (not flags[k - 1] if k else at_start)]


def wait_for(goal, start, cause, limit):
    """What held before the cause, and is lost by the deadline, is no answer."""
    lost = next((k for k in range(max(cause - 1, 0), END + 1) if not goal[k]), np.inf) if cause else -1
    first = lost if start <= lost <= start + limit else start
    return next((k - start for k in range(first, END + 1) if goal[k]), None)


def answered(starts, goal, limit):
    causes = [max(k for k in starts if k <= start and k - 1 not in starts) for start in starts]
    waits = [wait_for(goal, start, cause, limit) for start, cause in zip(starts, causes, strict=True)]
    is_open = [wait is None and END - start < limit for start, wait in zip(starts, waits, strict=True)]
    known = [wait for wait, left_open in zip(waits, is_open, strict=True) if not left_open]
    if any(wait is None or wait > limit for wait in known):
        return "failed", None if None in known else max(known)
    return ("error", None) if any(is_open) or not starts else ("passed", max(known))


def longest(flags, limit, upper):
    found = stays(flags)
    most = max((length for length, _ in found), default=0)
    if found and found[-1][1] and most < limit:
        return "error", None
    return verdict(most <= limit if upper else most >= limit, most)


def shortest(flags, limit):
    ended = [length for length, is_cut in stays(flags) if not is_cut or length >= limit]
    if not stays(flags) or (len(ended) < len(stays(flags)) and min(ended, default=limit) >= limit):
        return "error", None
    return verdict(min(ended) >= limit, min(ended))


def in_order(mode, wanted):
    visits = [code for code, _ in groupby(code for code in mode if code in wanted)]
    taken = next((n for n, code in enumerate(wanted) if visits[n : n + 1] != [code]), len(wanted))
    return verdict(taken == len(wanted), taken)


def peak(values, limit):
    return verdict(max(values) < limit, max(values)) if len(values) > 1 else ("error", None)


def at_most(value, limit):
    return verdict(value <= limit, value)


def for_good(goal, limit):
    first = next((k for k in range(END + 1) if all(goal[k:]) and END - k >= END / 10), None)
    return verdict(first is not None and first <= limit, first)


ORACLES = {
    "the power falls below 2 W within 9 s": lambda m, p: answered([0], p < 2, 9),
    "the power reaches 5 W within 20 s": lambda m, p: answered([0], p >= 5 if p[0] < 5 else p <= 5, 20),
    'whenever the power rises above 6 W, the mode is "safe" within 12 s': lambda m, p: answered(
        rises(p > 6), m == 3, 12
    ),
    'whenever the power is above 7 W, the mode is not "sun" within 4 s': lambda m, p: answered(
        list(np.flatnonzero(p > 7)), m != 1, 4
    ),
    "the power is below 5 W within 6 s of entering safe mode": lambda m, p: answered(rises(m == 3, True), p < 5, 6),
    "it leaves wait mode within 30 s": lambda m, p: answered([0], np.isin(range(END + 1), rises(m != 0)), 30),
    "the power falls below 5 W for 6 s within 30 s": lambda m, p: answered(
        [0], [k >= 6 and all(p[k - 6 : k] < 5) for k in range(END + 1)], 30
    ),
    "it enters nadir mode within 52 s and stays there": lambda m, p: for_good(m == 2, 52),
    "it eventually enters safe mode": lambda m, p: verdict(3 in m, END - list(m).index(3) if 3 in m else None),
    "it never enters safe mode": lambda m, p: at_most(max(sum(m[:-1] == 3), int(m[-1] == 3)), 0),
    'the mode is "sun" or the power is below 8 W': lambda m, p: at_most(
        max(sum(breach := (m != 1) & (p >= 8)) - breach[-1], int(breach[-1])), 0
    ),
    "the time spent in sun mode is at most 15 s": lambda m, p: at_most(sum(m[:-1] == 1), 15),
    "the time spent in sun mode is at most 9 s in any 20 s": lambda m, p: at_most(
        max(sum(m[k : k + 20] == 1) for k in range(END - 19)), 9
    ),
    'the mode is "nadir" for at least 25 % of the time': lambda m, p: verdict(
        sum(m[:-1] == 2) >= 15, pytest.approx(100 * sum(m[:-1] == 2) / END)
    ),
    "it stays in safe mode for at most 8 s": lambda m, p: longest(m == 3, 8, upper=True),
    "the power stays below 5 W for at least 14 s": lambda m, p: longest(p < 5, 14, upper=False),
    "it stays in sun mode for at least 5 s each time": lambda m, p: shortest(m == 1, 5),
    "it enters safe mode at most twice": lambda m, p: at_most(len(rises(m == 3, True)), 2),
    "the mode changes at most 3 times per 15 s": lambda m, p: at_most(
        max(sum(k <= e < k + 15 for e in np.flatnonzero(np.diff(m)) + 1) for k in range(END)), 3
    ),
    "the mode goes through sun, nadir in order": lambda m, p: in_order(m, [1, 2]),
    "the mode goes through wait, safe, wait in order": lambda m, p: in_order(m, [0, 3, 0]),
    "the power stays below 8 W until it enters safe mode": lambda m, p: peak(
        p[: list(m).index(3)] if 3 in m else p if max(p) >= 8 else [], 8
    ),
    "the power stays below 8 W in nadir mode, from 3 s after entry": lambda m, p: peak(
        [p[k] for k in range(3, END + 1) if all(m[k - 3 : k + 1] == 2)], 8
    ),
    'the power stays below 8 W while not (the mode is "wait" or the mode is "sun")': lambda m, p: peak(p[m > 1], 8),
    "it enters safe mode only while the power is above 3 W": lambda m, p: (
        at_most(sum(p[k] <= 3 for k in rises(m == 3, True)), 0) if sum(p <= 3) > 1 else ("error", None)
    ),
}


@pytest.mark.parametrize("sentence", ORACLES)
def test_each_form_agrees_with_a_walk_over_the_samples(sentence):
    random, seen = np.random.default_rng(0), set()
    for _ in range(150):
        mode, power = (np.repeat(random.integers(0, top, 70), random.integers(1, 13, 70))[: END + 1] for top in (4, 10))
        found = outcome(sentence, trace_of(mode, power))
        assert found == ORACLES[sentence](mode, power), (mode, power)
        seen.add(found[0])
    assert {"passed", "failed"} <= seen


RESPONSE = 'whenever the power rises above 5 W, the mode is "safe" within 2 s'


@pytest.mark.parametrize(
    ("sentence", "mode", "power", "cause"),
    [
        (RESPONSE, [0, 0, 0, 3], [0, 0, 0, 0], "never happens that the power rises above 5 W"),
        (RESPONSE, [0, 3, 0, 0, 0], [0, 9, 0, 9, 9], "the event at 3 s is left open"),
        (RESPONSE, [0, 3, np.nan, 0], [0, 9, 0, 0], "no value at 2 s"),
        ("it never enters save mode", [0, 0, 0], None, r'no state "save". It has: wait \(0\)'),
        ("it never enters safe mode", [0, 7, 0], None, "is 7, which is none of its states"),
        ("the mode is never 9", [0, 1, 0], None, 'no state "9"'),
        ("it enters safe mode at most once per day", [0, 0, 0], None, "needs 1 day of the run"),
        ("the power falls below 1 W within 9 s", None, [5, 5, 5], "left open"),
        ("the power stays below 1 W after the fault", None, [0, 0, 0], "never happens that a fault comes"),
        ("the power stays below 1 W in safe mode", [0, 0, 0], [0, 0, 0], "never so that it is in safe mode"),
    ],
)
def test_what_shows_nothing_is_an_error(sentence, mode, power, cause):
    with pytest.raises(RunError, match=cause):
        slewcheck.check(sentence, trace_of(mode, power))


@pytest.mark.parametrize(
    ("sentence", "cure", "mode", "power", "doubt"),
    [
        ("the power falls below 1 W within 2 s", " at some time", None, [0, 5, 5, 5], "from the start"),
        (
            RESPONSE.replace("is", "becomes").replace("rbecomes", "ris"),
            " at some time",
            [3] * 5,
            [0, 9, 0, 0, 0],
            "no response",
        ),
        ("it stays in sun mode for at least 2 s", " at least once", [1, 0, 1, 1, 1, 0], None, "another does not"),
    ],
)
def test_a_pass_that_was_there_anyway_gets_a_warning_with_its_cure(sentence, cure, mode, power, doubt):
    assert doubt in warnings_of(sentence, trace_of(mode, power))
    assert not warnings_of(sentence + cure, trace_of(mode, power))


def test_one_wheel_is_enough_to_start_a_clock_and_exceeding_is_of_either_sign():
    trace = trace_of([0] * 6, wheel_speed=[[0, 9, 9, 9, 9, 9], [0] * 6], roll_error=[0, -9, 0, 0, 0, 0])
    for trigger in ("the wheel speed rises above 5 rad/s", "the roll error exceeds 5 rad"):
        assert outcome(f'whenever {trigger}, the mode is "safe" within 1 s', trace)[0] == "failed"
    assert outcome('whenever every wheel speed rises above 5 rad/s, the mode is "safe" within 1 s', trace)[0] == "error"
    assert "signed value" in warnings_of("the roll error rises above 5 rad at most 0 times", trace)


def test_a_level_or_a_change_that_clipping_hides_is_never_a_pass():
    limited = case(craft([[1, 0, 0]], wheel={"max_speed": 5}))
    trace = trace_of(run=limited, wheel_speed=[[4, 5, 5, 5]])
    assert outcome("the wheel speed exceeds 6 rad/s at most 0 times", trace)[0] == "error"
    assert outcome("the rate of change of the wheel speed stays below 2 rad/s^2", trace)[0] == "failed"
    assert outcome("no wheel saturates", trace) == ("failed", 100)
    assert outcome("the wheel speed stays below 90 % of its limit", trace_of(run=limited, wheel_speed=[[1, -4]])) == (
        "passed",
        80,
    )


def test_a_deadline_of_a_whole_number_of_steps_is_met_whatever_the_rounding():
    time = np.arange(2000) * 0.1
    for start in range(1000, 1050):
        trace = trace_of(3 * (np.arange(2000) >= start + 20), 9 * (np.arange(2000) >= start), time)
        assert outcome(RESPONSE, trace) == ("passed", 2)


def test_joined_claims_report_the_one_that_decides():
    trace = trace_of(power=[1, 3, 1], roll_error=[0, 0.5, 0])
    both = slewcheck.check("the power stays below 4 W and the roll error stays below 0.4 rad", trace)
    assert (both.status, both.measured, both.unit, "roll error" in both.note) == ("failed", 0.5, "rad", True)
    either = slewcheck.check("the power stays below 4 W or the roll error stays below 0.4 rad", trace)
    assert (either.status, either.measured, either.unit) == ("passed", 3, "W")


def test_rates_spreads_and_bands_of_two_tones():
    time = np.arange(20_001) * 0.01
    trace = trace_of(
        power=5 + 2 * np.sin(2 * np.pi * 0.1 * time) + 0.3 * np.sin(2 * np.pi * 7.03 * time + 1), time=time
    )
    for measure, expected in {
        "the RMS power between 1 and 10 Hz": 0.3 / np.sqrt(2),
        "the RMS power between 7.03 and 20 Hz": 0.3 / np.sqrt(2),
        "the RMS power in the band above 0.05 Hz": np.hypot(2, 0.3) / np.sqrt(2),
        "the RMS power in the band below 1 Hz": np.sqrt(25 + 2),
        "the standard deviation of the power": np.hypot(2, 0.3) / np.sqrt(2),
        "the peak-to-peak power": 4.6,
    }.items():
        assert outcome(f"{measure} is below 9 W", trace)[1] == pytest.approx(expected, rel=0.02), measure
    slope = 2 * np.pi * (0.2 + 0.3 * 7.03)
    assert outcome("the rate of change of the power stays below 99 W/s", trace)[1] == pytest.approx(slope, rel=0.01)
    assert outcome("the RMS power between 60 and 80 Hz is below 1 W", trace)[0] == "error"
    assert outcome("the RMS power between 0.001 and 1 Hz is below 1 W", trace)[0] == "error"


def steps(base, *changes):
    values = np.full(201, float(base))
    for start, value in changes:
        values[start:] = value
    return values


def a_bad_day():
    """Nadir from 20 s, and safe from 40 to 60 s and from 150 s. The first wheel and the x axis misbehave alone."""
    return trace_of(
        mode=steps(0, (20, 2), (40, 3), (60, 2), (150, 3), (160, 2)),
        power=steps(1.5, (55, 9), (58, 0.5), (59, 9), (170, 0.5)),
        body_rate=[steps(0.5), np.arange(201) % 10 // 5 * 0.5, steps(0)],
        wheel_speed=[steps(0, (50, 600)), steps(0, (175, 20))],
    )


@pytest.mark.parametrize(
    "sentence",
    [
        "it never enters safe mode after entering nadir mode",
        "it never leaves nadir mode after entering nadir mode",
        'the mode never changes from "nadir" to "safe"',
        "whenever it enters safe mode, it stays in safe mode until the power falls below 1 W",
        "the body rate on each axis never exceeds 1 deg/s for more than 5 s",
        "the body rate on each axis shall not exceed 1 deg/s for more than 5 % of the time",
        "the body rate on each axis exceeds 1 deg/s at most twice",
        "each wheel speed shall not exceed 5000 rpm for more than 5 s",
        "the body rate on any axis shall be less than 1 deg/s within 60 s",
        "the power stays below 2 W for the first 18 s after it enters safe mode",
        "the power stays below 2 W between 10 and 18 s after it enters safe mode",
        "the power stays below 2 W during the first 50 s in safe mode",
        "the power shall not exceed 2 W for more than 5 s after it enters safe mode",
        "the power shall not exceed 2 W in wait mode or in nadir mode",
        "it shall not be in sun mode or in wait mode",
        "the worst-case power is above 1 W",
        "the power recovers to below 2 W within 100 s",
        "the power eventually recovers to below 2 W within 100 s",
        "the power is below 10 W in wait mode and 2 W in safe mode",
        "the power stays below 2 W for 20 s after any wheel speed rises above 100 rpm",
    ],
)
def test_what_an_engineer_would_call_a_breach_fails(sentence):
    assert outcome(sentence, a_bad_day())[0] == "failed"


@pytest.mark.parametrize(
    "sentence",
    [
        'the mode never changes from "wait" to "safe"',
        "it never enters wait mode after entering nadir mode",
        "the power stays below 2 W for the first 9 s after it enters nadir mode before 50 s",
        "the worst-case power is above 0.4 W",
        "the power recovers to below 2 W within 175 s",
        "the power is below 2 W in wait mode and 10 W in safe mode",
    ],
)
def test_their_sound_neighbours_pass(sentence):
    assert outcome(sentence, a_bad_day())[0] == "passed"


def test_a_scope_that_waits_for_every_wheel_warns_when_one_gets_there_first():
    sentence = "the power stays below 2 W for 20 s after {} wheel speed rises above 100 rpm"
    assert "one is there at 50 s" in warnings_of(sentence.format("the"), a_bad_day())
    assert warnings_of(sentence.format("every"), a_bad_day()) == ""
