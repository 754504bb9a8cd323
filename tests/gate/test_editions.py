"""Loose wording is judged in edition 1 and refused in edition 2, whose warnings are notices before it."""

import json
import warnings

import numpy as np
import pytest

import slewcheck
from slewcheck.signals.trace import Trace

RECORDING = """\
Feature: Recorded
  @REQ-R-1
  Scenario: Two eclipses
    Given the telemetry in "power.csv":
      | signal   | columns | unit |
      | time     | t       | s    |
      | power    | p       | W    |
      | sunlight | sun     |      |
    When the telemetry is read
    Then {criterion}
"""
POOLED = "the mean power in eclipse is below 2 W"
EACH = "in eclipse, taking each period separately, the mean power is below 2 W"


def record(project, criterion, power=(9, 0, 0, 0, 0, 9, 3, 9), edition=None):
    rows = "".join(f"{t},{p},{int(p == 9)}\n" for t, p in enumerate(power))
    project.write("power.csv", f"t,p,sun\n{rows}")
    project.write("requirements/r.yaml", f"- id: R-1\n  text: It shall.\n  criterion: {criterion}\n")
    project.write("features/f.feature", RECORDING.format(criterion=criterion))
    project.write("slewcheck.toml", f"edition = {edition}\n" if edition else "")


def test_a_reading_that_would_fail_is_a_notice_in_every_report_and_counts_in_no_gate(project, monkeypatch):
    record(project, POOLED)
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    code, text = project.run("verify", "--strict", "--in-process")
    assert (code, project.checks()[0]["measured"]) == (0, pytest.approx(3 / 5))
    (notice,) = project.verdicts()["notices"]
    assert (project.verdicts()["edition"], project.verdicts()["warnings"]) == (1, [])
    assert "taking all periods together" in json.dumps(notice)
    assert "::notice " in text
    reports = {name: project.read(f"reports/{name}") for name in ("index.html", "matrix.html", "junit.xml")}
    reports |= {"terminal": text, "Allure": json.dumps(project.allure_results()), "verdicts": json.dumps(notice)}
    assert [name for name, report in reports.items() if f"{EACH}" not in report] == []


def test_there_is_no_notice_if_every_reading_passes(project):
    record(project, POOLED, (9, 0, 0, 0, 0, 9, 1, 9))
    assert (project.verify("--strict").code, project.verdicts()["notices"]) == (0, [])


def test_edition_2_refuses_it_at_its_lines_and_judges_the_reading_that_is_chosen(project):
    record(project, POOLED, edition=2)
    code, text = project.verify()
    assert (code, "requirements/r.yaml:3" in text, "features/f.feature:10" in text, EACH in text) == (2, *[True] * 3)
    record(project, EACH, edition=2)
    assert (project.verify().code, project.checks()[0]["measured"]) == (1, pytest.approx(3))


@pytest.mark.parametrize(("edition", "code", "listed"), [(1, 0, "notices"), (2, 1, "warnings")])
def test_a_warning_of_edition_2_counts_only_there(project, edition, code, listed):
    record(project, "the power falls below 1 W within 3 s", edition=edition)
    assert project.verify("--strict").code == code
    assert "but no longer" in json.dumps(project.verdicts()[listed])


@pytest.mark.parametrize("edition", ["0", "3", '"two"', "true"])
def test_an_unknown_edition_is_refused(project, edition):
    project.write("slewcheck.toml", f"edition = {edition}\n")
    code, text = project.run("check")
    assert (code, "slewcheck.toml:1" in text) == (2, True), text


def test_python_takes_loose_wording_unless_it_asks_for_edition_2(project):
    trace = Trace(np.arange(3.0), {"power": np.ones((1, 3))})
    with warnings.catch_warnings(action="error"):
        assert slewcheck.check("the power shall not exceed 2 W", trace).status == "passed"
    with pytest.raises(slewcheck.InputError, match="the power stays at most 2 W"):
        slewcheck.check("the power shall not exceed 2 W", trace, edition=2)


def test_explain_lists_the_readings_and_says_which_edition_1_judges(project):
    code, text = project.run("explain", POOLED)
    text = " ".join(text.split())
    assert (code, EACH in text) == (0, True)
    assert "In edition 1 in eclipse, taking all periods together" in text.replace(":", "")
