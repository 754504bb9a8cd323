"""A pass that dead actuators would get too, and a sensor that never worked, are reported."""

import pytest

HOLD = "the attitude error stays below 1 deg"
PUSHED = "it points at [0, 0, 0] deg\nit starts with a rate of [0.2, 0, 0] deg/s"
WATCHER = """\
from pd import PD


class Watcher(PD):
    def __init__(self, config):
        super().__init__(config)
        config.input("tracker", "", 4)
"""


def codes(project, kind="notices"):
    return [one["code"] for one in project.verdicts()[kind] if one["code"] == "unearned"]


@pytest.mark.parametrize(
    ("criterion", "given", "is_earned"),
    [
        (HOLD, "it points at [0, 0, 0] deg", False),
        (HOLD, PUSHED, True),
        ("the RMS roll error is below 5 deg", PUSHED, False),  # it would drift to 6 deg, with an RMS of 3.5 deg
        ("the RMS roll error is below 3 deg", PUSHED, True),
        ("the pointing error stays below 5.9 deg during the last 5 s", PUSHED, True),
        ("the attitude error stays below 20 deg, and the body rate stays below 99 deg/s", "", False),
        ("the attitude error settles within 1 deg in 20 s", "", True),
        ("the body rate stays below 90 deg/s", "", True),
    ],
)
def test_checks_on_errors_that_dead_actuators_would_meet_are_not_earned(project, criterion, given, is_earned):
    project.require(criterion, given)
    code, text = project.verify()
    assert (code, "unearned" not in codes(project)) == (0, is_earned), text


def test_a_check_in_a_mode_is_flown_dead_with_its_controller(project):
    project.edit("pd.py", "class PD:\n", 'class PD:\n    signals = {"mode": ["hold"]}\n\n')
    project.append("pd.py", "        outputs.signals[0] = 0\n")
    project.require(f"in hold mode, {HOLD}", "it points at [0, 0, 0] deg")
    assert (project.verify().code, codes(project)) == (0, ["unearned"])


def test_one_check_that_needs_the_controller_earns_the_scenario(project):
    project.require("the attitude error stays below 20 deg")
    project.write("slewcheck.toml", "edition = 2\nstrict = true\n")
    assert (project.verify().code, codes(project, "warnings")) == (1, ["unearned"])
    project.append("features/f.feature", "    And the final attitude error is below 1 deg\n")
    assert project.verify().code == 0


@pytest.mark.parametrize(("rates", "expected"), [("0 0.2", []), ("0.2 0", []), ("0 0.01", ["unearned"])])
def test_one_row_earns_an_outline(project, rates, expected):
    project.require(HOLD, PUSHED.replace("0.2", "<rate>"))
    project.edit("features/f.feature", "Scenario:", "Scenario Outline:")
    project.append(
        "features/f.feature", "    Examples:\n" + "".join(f"| {one} |\n" for one in ["rate", *rates.split()])
    )
    assert (project.verify().code, codes(project)) == (0, expected)


@pytest.mark.parametrize(
    ("axis", "fault", "cause"),
    [(-1, "", "the Earth's disc blinds it"), (1, "", None), (-1, 'the sensor "tracker" drops out at 5 s', None)],
)
def test_a_port_that_is_never_valid_is_reported_with_its_cause(project, axis, fault, cause):
    tracker = f"tracker: {{kind: star_tracker, mounting: [{axis}, 0, 0]}}"
    project.edit("spacecraft/sat.yaml", "sensors: {", f"sensors: {{{tracker}, ")
    project.write("watcher.py", WATCHER)
    given = f'the controller "watcher.py:Watcher"\na circular orbit at 500 km, inclined 50 deg\n{fault}'
    project.require("the attitude error settles within 1 deg in 20 s", given)
    assert project.verify().code == 0
    messages = [one["message"] for one in project.verdicts()["notices"] if one["code"] == "never-valid"]
    assert [cause in message for message in messages] == [True] * bool(cause)
