"""The mission example passes as it is, and its plan catches the bugs that flight software really has."""

import re

import pytest

from building import REPO

SKIPPED = ("IMG-8", "IMG-12", "IMG-13", "IMG-14", "IMG-15", "SEP-7")  # the margins, the week and the campaign
BUGS = {
    "a transposed mounting matrix": (
        "SEP-2",
        "fsw/sensors.c",
        "{{{0, -1, 0}, {1, 0, 0}, {0, 0, 1}},",
        "{{{0, 1, 0}, {-1, 0, 0}, {0, 0, 1}},",
    ),
    "a torque held while the tracker is invalid": (
        "FLT-3",
        "fsw/control.c",
        "    if (on_wheels) {",
        "    if (mode == NADIR && !raw->tracker.valid)\n        return;\n    if (on_wheels) {",
    ),
    "the magnetometer read with the coils on": ("SEP-2", "fsw/sensors.c", "coil_phase == 0", "coil_phase == 2"),
    "a mode without hysteresis": ("SEP-4", "fsw/modes.c", "#define FAST (6 * DEG)", "#define FAST SLOW"),
    "2 * acosf(w) for a small angle": (
        "IMG-1",
        "fsw/algebra.h",
        "2 * atan2f(norm(q.v), fabsf(q.w))",
        "2 * acosf(fminf(fabsf(q.w), 1))",
    ),
}


@pytest.fixture
def mission(project, monkeypatch):
    assert project.run("init", "mission", "--example", "mission").code == 0
    project.root /= "mission"
    monkeypatch.chdir(project.root)
    return project


def test_it_is_green_but_for_its_longest_runs_which_take_minutes(mission):
    ids = [line.split()[-1] for path in (mission.root / "requirements").iterdir() for line in _ids(path)]
    code, text = mission.verify(*(word for name in ids if name not in SKIPPED for word in ("--requirement", name)))
    assert (code, len(ids) >= 25) == (0, True), text


def _ids(path):
    return [line for line in path.read_text(encoding="utf-8").splitlines() if "- id:" in line]


@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_fails_its_requirement(mission, bug):
    requirement, *edit = BUGS[bug]
    mission.edit(*edit)
    code, text = mission.verify("--requirement", requirement)
    assert (code, mission.statuses()[requirement]) == (1, "failed"), text
    if requirement == "FLT-3":  # which is waived at 0.55 deg, and would fail for any move from there
        assert mission.checks(requirement)[0]["measured"] > 2 * 0.55


def test_the_recipes_pass_as_they_stand(mission):
    recipes = re.findall(r"```gherkin\n(.*?)```", (REPO / "docs/recipes.md").read_text(encoding="utf-8"), re.DOTALL)
    mission.write("features/recipes.feature", "Feature: Recipes\n" + "\n".join(recipes))
    code, text = mission.verify("features/recipes.feature")
    assert (code, len(mission.verdicts()["other_checks"])) == (0, 14), text
