"""What a later step hides, a project's own steps that do nothing, and the sound plans that look like those."""

import pytest

from building import LEADER
from slewcheck.plan.project import load_plan
from slewcheck.plan.vocabulary import commanding

PD, OTHER = 'the controller "pd.py:PD"', 'the controller "quaternion PD"'
GAIN = 'the controller\'s "kp" is 0.04'
GAINS = "these values:\n| field | value |\n| controller.parameters.kp | 1 |\n| controller.parameters.kd | 2 |"
AIM, LATER = "it points at [5, 0, 0] deg", "from 6 s it points at [0, 9, 0] deg"
EXTENSIONS = """\
import slewcheck

@slewcheck.given("it is kicked by {rate:rad/s}")
def kicked(case, rate):
    return slewcheck.vary(case, {"initial.rate": [rate, 0, 0]})

@slewcheck.given("it is dropped at {rate:rad/s}")
def dropped(case, rate):
    kicked(case, rate)
    return case

@slewcheck.given("the release is {how:good|bad}")
def released(case, how):
    return kicked(case, 0.1) if how == "bad" else case

@slewcheck.given("it is tuned in place")
def tuned(case):
    case.controllers[0].parameters["kp"] = 0.01
    return case
"""


def written(project, background, *scenarios, values=()):
    """The plan of a Background and scenarios, each a list of Given-steps. With `values` for <x>, they are outlines."""
    lines = ["Feature: F", "Background:", *(f"Given {step}" for step in ['the spacecraft "sat"', PD, *background])]
    for number, steps in enumerate(scenarios):
        lines += [f"Scenario{' Outline' * bool(values)}: S{number}", *(f"Given {step}" for step in steps)]
        lines += ["When the simulation runs for 10 s", "Then the altitude stays above 1 km"]
        lines += ["Examples:", *(f"| {value} |" for value in ("x", *values))] * bool(values)
    project.write("features/f.feature", "\n".join(lines))
    return load_plan(project.root)


def found(project, *arguments, **named):
    """The code of each warning, with the step that it points at."""
    warnings = written(project, *arguments, **named).notes.warnings
    lines = project.read("features/f.feature").splitlines()
    return [(one.code, lines[one.place.line - 1].removeprefix("Given ")) for one in warnings]


def retuned(time, value):
    return f'at {time} s the controller\'s "kp" becomes {value}'


@pytest.mark.parametrize(
    ("background", "scenarios", "code", "at"),
    [
        ([GAIN], [[PD], []], "hidden-parameter", PD),
        ([GAINS], [[PD, GAIN], []], "hidden-parameter", PD),
        ([GAIN], [[OTHER], [OTHER]], "hidden-parameter", GAIN),
        ([GAIN], [[retuned(0, 1)]], "hidden-parameter", GAIN),
        ([], [[retuned(1.01, 1), retuned(1.05, 2)]], "hidden-parameter", retuned(1.01, 1)),
        ([AIM], [["it points at [7, 0, 0] deg"]], "hidden-reference", AIM),
        ([LATER], [[AIM], []], "hidden-reference", AIM),
        ([LATER], [["from 6 s it points at [1, 0, 0] deg"]], "hidden-reference", LATER),
        (
            [f"in sun mode {AIM}"],
            [["in sun mode it points at [7, 0, 0] deg"]],
            "hidden-reference",
            f"in sun mode {AIM}",
        ),
        (['from 5 s the controller is "B-dot"'], [[OTHER], []], "undone", OTHER),
    ],
)
def test_what_is_hidden_before_it_acts_gets_a_notice(project, background, scenarios, code, at):
    assert found(project, background, *scenarios) == [(code, at)]
    assert [one.is_notice for one in load_plan(project.root).notes.warnings] == [True]


@pytest.mark.parametrize(
    ("background", "scenarios"),
    [
        ([GAIN], [[OTHER], []]),
        ([GAIN], [[PD, 'the controller\'s "kp" is 0.06']]),
        ([GAIN], [[retuned(0.1, 1), retuned(0.2, 2)]]),
        ([GAIN], [[retuned(0, 1), "at 5 s the controller is reset"]]),
        ([GAIN], [[retuned(1, 1), 'at 1 s the command "store" is sent', retuned(1, 2)]]),
        ([GAIN], [['the seed is 0\nWhen the simulation runs for 1 s as "a"\nThen the altitude stays above 1 km', PD]]),
        ([AIM], [["it points at [7, 0, 0] deg"], []]),
        ([LATER], [["from 3 s it points at [1, 0, 0] deg", LATER]]),
        ([f"in sun mode {AIM}"], [["in safe mode it points at [7, 0, 0] deg"]]),
    ],
)
def test_an_override_that_hides_nothing_for_good_is_sound(project, background, scenarios):
    assert found(project, background, *scenarios) == []


@pytest.mark.parametrize(
    ("step", "values", "is_idle"),
    [
        ("it is dropped at 1 deg/s", (), True),
        ("the release is good", (), True),
        ("the release is <x>", ("good", "bad"), False),
        ("it is kicked by 0 deg/s", (), False),
        ("it is tuned in place", (), False),
    ],
)
def test_an_own_step_has_to_change_the_case_somewhere(project, step, values, is_idle):
    project.write("extensions.py", EXTENSIONS)
    assert found(project, [], [step], values=values) == [("no-effect", step)] * is_idle


@pytest.mark.parametrize(
    ("step", "values", "is_idle"),
    [
        ("wheel 1 gains <x> mN m of friction at 5 s", (0, 0.01), False),
        ("the gyro jumps by [<x>, 0, 0] deg/s at 5 s", (1, 0), False),
        ("an inertial torque of [<x>, 0, 0] uN m, oscillating at 1 rad/s", (0, 1), False),
        ("wheel 1 gains 0 mN m of friction at <x> s", (4, 5), True),
        ("the gyro drops out at 5.01 s for <x> s", (0.05, 1), True),
    ],
)
def test_only_the_zero_row_of_a_sweep_may_have_no_effect(project, step, values, is_idle):
    assert found(project, [], [step], values=values) == [("no-effect", step)] * is_idle


@pytest.mark.parametrize("earlier", [[], ["a circular orbit at 500 km, inclined 60 deg"]])
def test_a_date_may_follow_a_tle(project, earlier):
    project.write("o.tle", LEADER)
    plan = written(project, earlier, ['the orbit in the TLE file "o.tle"', 'the date is "2025-03-21 06:00"'])
    assert (plan.notes.warnings, f"{plan.scenario('S0').run().case.orbit.epoch:%d %H}") == ([], "21 06")


def test_a_timeline_is_not_said_again_for_each_of_its_steps(project, monkeypatch):
    added, add = [], commanding._add
    monkeypatch.setattr(commanding, "_add", lambda case, **command: added.append(command) or add(case, **command))
    plan = written(project, [], [f'at {number / 10} s the command "go" is sent' for number in range(50)])
    assert len(plan.scenario("S0").run().case.commands) == 50
    assert len(added) <= 2 * 50
