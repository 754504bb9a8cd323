"""A fingerprint follows what the user wrote, and nothing that is computed from it."""

import math

import pytest

from slewcheck.plan.project import load_plan
from slewcheck.reports.fingerprints import fingerprints
from slewcheck_models.schema import ADD_SQUARE


def fingerprint(project):
    return fingerprints(load_plan(project.root), ["R-1"])


def test_the_last_bits_of_a_computed_axis_do_not_count(project):
    project.edit("spacecraft/sat.yaml", "[0, 0, 1]", "[0.1, 0.2, 1]")
    before, axis = fingerprint(project), load_plan(project.root).scenario("Slew").run().case.spacecraft.wheels[2].axis
    token = ADD_SQUARE.set(lambda total, value: total + value * value + math.ulp(1.0))
    try:
        assert load_plan(project.root).scenario("Slew").run().case.spacecraft.wheels[2].axis != axis
        assert fingerprint(project) == before
    finally:
        ADD_SQUARE.reset(token)


@pytest.mark.parametrize(
    ("file", "old", "new", "counts"),
    [
        ("spacecraft/sat.yaml", "5 mN m", "6 mN m", True),
        ("features/f.feature", "[10, 0, 0]", "[11, 0, 0]", True),
        ("features/f.feature", "for 30 s", "for 31 s", True),
        ("requirements/r.yaml", "It shall settle", "It shall rest", True),
        ("spacecraft/sat.yaml", "wheels:", "# Three of them.\nwheels:", False),
        ("features/f.feature", "  @REQ", "  # Small.\n  @REQ", False),
    ],
)
def test_what_is_written_counts_and_comments_do_not(project, file, old, new, counts):
    before = fingerprint(project)
    project.edit(file, old, new)
    assert (fingerprint(project) != before) == counts
