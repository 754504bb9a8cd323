"""Each warning has a code, by which it is accepted at its place."""

import re

import pytest

from building import REPO
from slewcheck.warning_codes import CODES

ACCEPT = "# slewcheck: accept no-effect: <kept> for the campaign to come"
IDLE = "    And the seed is 7\n"


@pytest.fixture
def idle(project):
    project.edit("features/f.feature", "\n\n  @REQ", f"\n{IDLE}\n  @REQ")
    return project


def test_the_manual_has_each_code_and_each_is_in_use():
    assert re.findall(r"(?m)^\| `([\w-]+)` \|", (REPO / "docs/warning-codes.md").read_text("utf-8")) == list(CODES)
    source = "".join(path.read_text("utf-8") for path in (REPO / "harness").rglob("*.py"))
    assert [code for code in CODES if source.count(f'"{code}"') < 2] == []


def test_an_accepted_warning_counts_in_no_gate_and_the_review_has_its_reason(idle):
    code, text = idle.verify("--strict")
    assert (code, "[no-effect]" in text) == (1, True)
    idle.edit("features/f.feature", IDLE, f"    {ACCEPT}\n{IDLE}")
    assert (idle.run("check", "--strict").code, idle.run("verify", "--strict", "--in-process").code) == (0, 0)
    (accepted,) = idle.verdicts()["accepted"]
    assert (accepted["line"], accepted["code"], idle.verdicts()["warnings"]) == (7, "no-effect", [])
    assert "&lt;kept&gt; for the campaign to come" in idle.read("reports/index.html")


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("features/f.feature", "    And it points", f"    {ACCEPT}\n    And it points"),
        ("features/f.feature", IDLE, f"    {ACCEPT.replace('no-effect', 'undone')}\n{IDLE}"),
        ("requirements/r.yaml", "- id: R-1", f"- id: R-1  {ACCEPT}"),
    ],
)
def test_one_at_another_place_or_of_another_code_accepts_nothing_and_is_reported(idle, name, old, new):
    idle.edit(name, old, new)
    assert idle.verify("--strict").code == 1
    assert sorted(one["code"] for one in idle.verdicts()["warnings"]) == ["needless-acceptance", "no-effect"]


def test_the_settings_accept_only_what_has_no_line_of_the_plan(idle):
    idle.write("features/old.feature.txt", "Feature: Old\n  Scenario: One\n    When the simulation runs for 1 s\n")
    idle.write("features/new.features", idle.read("features/old.feature.txt"))
    idle.write("slewcheck.toml", f"{ACCEPT}\n# slewcheck: accept unread-file: old.feature.txt is an archive\n")
    idle.verify()
    assert [one["code"] for one in idle.verdicts()["accepted"]] == ["unread-file"]
    assert {"no-effect", "unread-file"} <= {one["code"] for one in idle.verdicts()["warnings"]}


def test_of_several_warnings_at_one_line_only_those_that_are_named_are_accepted(project):
    project.edit("features/f.feature", "Scenario:", "Scenario Outline:")
    accept = "# slewcheck: accept unused-column: the ticket is for us"
    project.append("features/f.feature", f"    Examples:\n{accept}\n| ticket | delay |\n| 7 | 2 s |\n")
    code, text = project.run("check", "--strict")
    assert (code, '"delay"' in text, '"ticket"' in text) == (1, True, False)


@pytest.mark.parametrize(("comment", "cause"), [("no-efect: yes", 'Did you mean "no-effect"'), ("no-effect", "reason")])
def test_an_acceptance_needs_a_known_code_and_a_reason(idle, comment, cause):
    idle.edit("features/f.feature", IDLE, f"    # slewcheck: accept {comment}\n{IDLE}")
    code, text = idle.run("check")
    assert (code, "features/f.feature:6" in text, cause in text) == (2, True, True)
