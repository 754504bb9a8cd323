"""Each kind of reason turns the gate red, and is found in every output."""

import json
import os
import re
import shlex
from html import unescape
from typing import NamedTuple, get_args
from xml.etree import ElementTree

import pytest

from slewcheck.files.log_guard import guarding_the_log
from slewcheck.gate.verdicts import ReasonKind

R, F = "requirements/r.yaml", "features/f.feature"
SLOW = "the body rate stays below 0.001 deg/s"


class Cause(NamedTuple):
    edits: list[tuple[str, str, str]]
    words: str  # by which each output tells it
    options: tuple[str, ...] = ()
    code: int = 1


CAUSES = {
    "failed": Cause([(R, "in 20 s", "in 0.5 s"), (F, "in 20 s", "in 0.5 s")], "settles within 1 deg in 0.5 s"),
    "error": Cause([("pd.py", "        error =", "        1 / 0\n        error =")], "ZeroDivisionError"),
    "unverified": Cause([(R, "- id", f"- {{id: R-2, text: So., criterion: {SLOW}}}\n- id")], "no scenario checks it"),
    "stale waiver": Cause(
        [(R, "  text:", "  waivers: [{measured: 25 s, reason: It is slow.}]\n  text:")], "stale waiver"
    ),
    "unlinked step": Cause([(F, "in 20 s\n", f"in 20 s\n    And {SLOW}\n")], SLOW),
    "strict warning": Cause(
        [(R, "- id", "- {id: R-2, text: So., method: review, evidence: TBD}\n- id")], "TBD", ("--strict",)
    ),
    "coverage shortfall": Cause(
        [("pd.py", "class PD", "def spare():\n    return 1\n\n\nclass PD")],
        "line coverage below 99 %",
        ("--min-coverage", "99"),
    ),
    "nothing selected": Cause([], "no requirement and no Then-step was verified", ("features/idle.feature",)),
    "invalid input": Cause([(F, '"sat"', '"nosat"')], "nosat", code=2),
}
IDLE = """\
Feature: Idle
  @skip
  Scenario: Idle
    Given the spacecraft "sat"
    And the controller "pd.py:PD"
    When the simulation runs for 1 s
    Then the body rate stays below 50 deg/s
"""


@pytest.fixture
def on_github(project, monkeypatch):
    for name, value in {"ACTIONS": "true", "STEP_SUMMARY": "summary.md", "WORKSPACE": project.root}.items():
        monkeypatch.setenv(f"GITHUB_{name}", str(value))


def red_entries(project, text):
    """What each output shows as red."""
    cases = ElementTree.parse("reports/junit.xml").iter("testcase")
    results = [
        one for one in project.allure_results() if one["status"] in ("failed", "broken") or "UNVERIFIED" in one["name"]
    ]
    review = re.findall(r'<div class="red".*?</div>', project.read("reports/index.html"), re.S)
    return {
        "junit": [one.text for case in cases for one in case if one.tag in ("failure", "error")],
        "allure": [one["statusDetails"]["message"] for one in results],
        "review": [unescape(one) for one in review],
        "annotations": [line.replace("%25", "%") for line in text.splitlines() if line.startswith("::error ")],
    }


@pytest.mark.parametrize("kind", get_args(ReasonKind))
def test_each_kind_of_reason_is_in_each_output(project, on_github, kind):
    cause = CAUSES[kind]
    for edit in cause.edits:
        project.edit(*edit)
    if kind == "nothing selected":
        project.write("features/idle.feature", IDLE)
    code, text = project.verify(*cause.options)
    assert code == cause.code
    terminal = "\n".join(line for line in text.splitlines() if not line.startswith("::"))
    outputs = red_entries(project, text) | {"terminal": [terminal], "summary": [project.read("summary.md")]}
    told = {name: [cause.words.lower() in one.lower() for one in entries] for name, entries in outputs.items()}
    assert told == {name: [True] for name in outputs}
    assert '"banner failed">The gate is red' in project.read("reports/index.html")
    assert f'data-kind="{kind}"' in project.read("reports/index.html")
    if kind == "invalid input":
        assert not (project.root / "reports/verdicts.json").exists()
    else:
        assert (project.verdicts()["gate"], [one["kind"] for one in project.verdicts()["reasons"]]) == (
            "failed",
            [kind],
        )


def test_a_green_run_leaves_nothing_red_of_the_invalid_one_before_it(project, on_github):
    assert project.verify("absent.feature").code == 2
    code, text = project.verify()
    assert (code, project.verdicts()["reasons"]) == (0, [])
    assert not any(red_entries(project, text).values())


def test_each_fault_of_the_input_is_annotated_at_its_line(project, on_github):
    project.edit(F, '"sat"', '"nosat"')
    project.edit(R, "settles", "setles")
    entries = red_entries(project, project.verify().text)
    places = sorted(line.split(",title")[0] for line in entries["annotations"])
    assert places == [f"::error file={F},line=3", f"::error file={R},line=3"]
    assert {len(own) for own in entries.values()} == {2}


def test_many_failures_crowd_no_other_kind_out_of_githubs_ten_annotations(project, on_github):
    project.append(F, "".join(f"    And the body rate stays below {n + 1}e-3 deg/s\n" for n in range(12)))
    project.append(R, "- {id: R-2, text: So., method: review, evidence: TBD}\n")
    lines = red_entries(project, project.verify("--strict").text)["annotations"]
    assert (len(lines), sum("TBD" in line for line in lines)) == (10, 1)


def test_invalid_input_under_pytest_leaves_a_red_junit_file(project):
    project.edit(F, '"sat"', '"nosat"')
    assert project.shell("pytest", "features").code == 2
    assert "nosat" in ElementTree.parse("reports/junit.xml").find(".//error").text


@pytest.mark.parametrize("ending", ["sys.exit()", "sys.exit(0)", "os._exit(0)"])
def test_an_exit_that_nothing_else_catches_is_no_green_gate(project, monkeypatch, ending):
    project.write("leaving.py", f"import os, sys\n{ending}\n")
    code = compile(project.read("leaving.py"), str(project.root / "leaving.py"), "exec")
    monkeypatch.setattr("slewcheck.gate.verdicts.decide", lambda *_: exec(code, {}))
    monkeypatch.setattr(os, "_exit", lambda status: pytest.fail("the process would have ended"))
    result = project.verify()
    assert (result.code, "leaving.py:2: this code ends the process" in result.text) == (2, True)
    assert ElementTree.parse("reports/junit.xml").find("testsuite").get("errors") == "1"


def test_nor_does_an_exit_as_python_shuts_down_make_one(project):
    project.write("extensions.py", "import atexit, os\natexit.register(lambda: os._exit(0))\n")
    assert project.shell("slewcheck", "verify", "--in-process", "absent.feature").code == 2


def test_a_fault_of_slewchecks_own_leaves_red_reports_and_its_traceback(project, monkeypatch):
    monkeypatch.setattr("slewcheck.gate.verdicts.decide", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        project.verify()
    assert "ZeroDivisionError" in ElementTree.parse("reports/junit.xml").find(".//error").text


def test_checks_that_read_alike_have_their_own_names_in_junit(project):
    check = "the body rate stays below 50 deg/s"
    for run in ("a", "b"):
        project.append(F, f'    When the simulation runs for 1 s as "{run}"\n    Then {check}\n')
    project.append(F, f"    And {check}\n")
    project.verify()
    names = [case.get("name") for case in ElementTree.parse("reports/junit.xml").iter("testcase")]
    assert names[:3] == [f"Slew: {check} (run {end}" for end in ('"a")', '"b")', '"b") (2)')]


def test_an_allure_2_server_can_group_by_requirement(project):
    project.edit(R, "  text:", "  title: Settling\n  parent: TOP\n  text:")
    project.append(R, "- {id: TOP, text: So.}\n")
    project.verify()
    (result,) = [one for one in project.allure_results() if one["name"] == "Slew"]
    labels = {label["name"]: label["value"] for label in result["labels"]}
    assert [labels[name] for name in ("parentSuite", "suite", "epic", "feature")] == ["TOP", "R-1 Settling"] * 2


@pytest.mark.parametrize("command", [["verify", "--no-html", "--in-process"], ["check"]])
def test_github_obeys_no_line_of_a_users_text(project, on_github, command):
    review = json.dumps("changed\n::error::one\n \t::add-mask::two\nand ##[error]three")
    project.edit(R, "  text:", f"  review: {review}\n  text:")
    lines = [line.strip() for line in project.run(*command).text.splitlines() if not line.startswith("::warning file=")]
    assert any("add-mask" in line for line in lines)
    assert [line for line in lines if line.startswith("::") or "##[" in line] == []


def test_nor_one_that_is_printed_in_pieces(on_github, capfd):
    with guarding_the_log():
        print(*"a::b\n::c\r:::d #", "#[e", sep="")
    assert capfd.readouterr().out == "a::b\n: :c\r: ::d ## [e\n"


def test_the_suggested_command_works_for_names_that_begin_with_a_dash(project):
    project.require(SLOW, when='the simulation runs for 2 s as "-r"')
    project.edit(F, "Scenario: Slew", "Scenario: -x")
    (command,) = [line for line in project.verify().text.splitlines() if line.startswith("    slewcheck ")]
    _, name, *words = shlex.split(command)
    assert project.run(name, "--in-process", *words).code == 0
