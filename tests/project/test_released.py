"""What was written and stored against the released commit gives the same verdicts, and still opens."""

import json
import shutil
import subprocess

import pytest

from building import REPO
from slewcheck.loading.compilers import compiler
from slewcheck.plan.project import load_plan
from slewcheck.reports.outdated import rewritten_requirements
from slewcheck.reports.released_fingerprints import released_fingerprints
from slewcheck.reports.stored import read_verdicts

RELEASED = REPO / "tests/released"


def unpack(project, name):
    for folder in ("requirements", "features", "spacecraft"):
        shutil.rmtree(project.root / folder)
    shutil.copytree(RELEASED / name, project.root, dirs_exist_ok=True)
    return json.loads(project.read("verdicts.json"))


def assert_same_verdicts(now, then):
    assert now["gate"] == then["gate"]
    for ours, theirs in zip(now["requirements"], then["requirements"], strict=True):
        assert (ours["id"], ours["status"]) == (theirs["id"], theirs["status"])
        for check, earlier in zip(ours["checks"], theirs["checks"], strict=True):
            assert check.keys() >= earlier.keys()
            assert (check["status"], check["limit"] is None) == (earlier["status"], earlier["limit"] is None)
            expected = earlier["measured"] and pytest.approx(earlier["measured"], rel=0.02)
            assert check["measured"] == expected, (ours["id"], check["scenario"])


@pytest.mark.parametrize("name", ["plan", "starter-python", "starter-c"])
def test_a_released_project_keeps_its_verdicts(project, name):
    released = unpack(project, name)
    code, text = project.run("verify", "--no-html")
    assert code == 0, text
    assert_same_verdicts(project.verdicts(), released)
    assert "### Verdicts" not in project.run("diff", "verdicts.json").text


def test_a_library_built_against_the_released_header_keeps_its_verdicts(project):
    released = unpack(project, "starter-c")
    subprocess.run([*compiler(), "-shared", "-fPIC", "-O2", "controller/pd.c", "-o", "law.so"], check=True)
    assert project.verify("--controller", "law.so", "--strict").code == 0
    assert_same_verdicts(project.verdicts(), released)


@pytest.mark.parametrize(("name", "source"), [("starter-python", "pd.py"), ("starter-c", "pd.c")])
def test_released_verdicts_are_exported_as_closed_until_the_controller_changes(project, name, source):
    unpack(project, name)
    project.write("reports/verdicts.json", project.read("verdicts.json"))
    assert "of which 0 are open" in project.run("export", "before.csv").text
    project.edit(f"controller/{source}", "0.04", "0.05")
    assert "of which 5 are open" in project.run("export", "after.csv").text


def test_the_fingerprints_in_verdicts_that_list_identities_still_stand(project):
    unpack(project, "plan")
    plan = load_plan(project.root)
    assert json.loads((RELEASED / "fingerprints.json").read_text("utf-8")) in released_fingerprints(plan, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["plan", "mission", "starter"])
def test_a_project_of_edition_1_is_green_under_strict_and_keeps_its_verdicts_through_an_upgrade(project, name):
    released = unpack(project, f"86d68c2/{name}")
    code, text = project.run("verify", "--no-html", "--strict")
    before = project.verdicts()
    assert (code, before["edition"]) == (0, 1), text
    assert_same_verdicts(before, released)
    assert project.run("upgrade").code == 0
    project.run("verify", "--no-html")
    assert_same_verdicts((after := project.verdicts()) | {"gate": "passed"}, released)
    assert (after["edition"], after["warnings"]) == (2, before["notices"])
    assert {one["code"] for one in after["warnings"]} == ({"unearned"} if name == "plan" else set())


def test_a_released_margin_history_is_shown_beside_the_margins_of_a_later_run(project):
    unpack(project, "86d68c2/starter")
    project.write("reports/margin-history.json", project.read("margin-history.json").replace("7.4", "17.4"))
    assert project.run("verify", "--in-process").code == 0
    assert "17.4 s" in project.read("reports/index.html")


def test_released_verdicts_stay_current_through_an_upgrade(project):
    unpack(project, "86d68c2/plan")
    project.write("reports/verdicts.json", project.read("verdicts.json"))
    assert "Rewrote 39 sentences" in project.run("upgrade").text
    assert (
        rewritten_requirements(load_plan(project.root), read_verdicts(project.root / "reports/verdicts.json")) == set()
    )


@pytest.mark.parametrize("name", ["plan", "mission"])
def test_verdicts_from_a_processor_that_rounds_otherwise_stand_until_the_plan_changes(project, name):
    unpack(project, f"86d68c2/{name}")
    stored = read_verdicts(project.root / "verdicts.json")
    assert rewritten_requirements(load_plan(project.root), stored) == set()
    first = min(path.relative_to(project.root) for path in project.root.glob("features/**/*.feature"))
    project.edit(first, "Given the spacecraft", "Given the seed is 77\n    And the spacecraft")
    assert 0 < len(rewritten_requirements(load_plan(project.root), stored)) < len(stored.requirements) / 2
