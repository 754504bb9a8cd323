import math

import numpy as np
import pytest

from building import SAMPLES, case, craft
from slewcheck.campaigns.draws import campaign_run
from slewcheck.campaigns.median import median_reading
from slewcheck.criteria.checks import judge
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.wording import parse_criterion
from slewcheck.simulation.streaming import simulate


def test_the_median_is_over_runs_with_different_noise(project):
    project.edit("spacecraft/sat.yaml", "gyro: {}", "gyro: {noise: 1 rad/s}")
    project.require('the final signal "rate" is below 9 as the median of 9 seeds', f'the controller "{SAMPLES}:Echo"')
    assert project.verify().code == 0
    alike = case(craft(sensors={"gyro": {"noise": 1}}), "Echo", duration=30)
    finals = [simulate(campaign_run(alike, number))["rate"][-1] for number in range(9)]
    assert len(set(finals)) == 9
    assert project.checks()[0]["measured"] == pytest.approx(np.median(np.abs(finals)))


@pytest.mark.parametrize(
    ("values", "bound", "status"),
    [
        ([1, 2, 9], "below 3 W", "passed"),
        ([1, 9, 9], "below 3 W", "failed"),
        ([1, math.nan, math.nan], "below 3 W", "failed"),
        ([9, math.nan, math.nan], "above 3 W", "failed"),
        ([1, 2, 4, 9], "below 3.5 W", "failed"),
        ([1, 2, 4, 9], "above 2.5 W", "failed"),
        ([-9, -8, 1], "below 3 W", "failed"),
        ([-9, 0, 9], "below 3 W", "failed"),
    ],
)
def test_a_median_never_gives_the_benefit_of_the_doubt(values, bound, status):
    criterion = parse_criterion(f"the mean power is {bound}")
    reading, _ = median_reading([Reading(Point(v), Point(v)) for v in values], criterion, criterion.measure)
    assert judge(criterion, [reading], "W").status == status


@pytest.mark.parametrize(("share", "code"), [("60 %", 0), ("40 %", 1)])
def test_named_runs_are_compared(project, share, code):
    when = (
        'the simulation runs for 1 s as "far"\n    Given it points at [5, 0, 0] deg\n'
        '    When the simulation runs for 1 s as "near"'
    )
    project.require(f'the peak attitude error in "near" is below {share} of that in "far"', when=when)
    assert project.verify().code == code
    assert project.checks()[0]["limit"] == pytest.approx(int(share[:2]) / 10)


@pytest.mark.parametrize(
    ("criterion", "cause"), [('"clok" stays below 99', "Did you mean"), ('"clock" stays below 9 deg', "plain number")]
)
def test_a_controllers_signal_must_exist_and_have_the_dimension_of_its_limit(project, criterion, cause):
    project.require(f"the signal {criterion}", f'the controller "{SAMPLES}:Echo"')
    code, text = project.verify()
    assert (code, project.statuses()["R-1"], cause in text) == (1, "error", True)
