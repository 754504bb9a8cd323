import re

import pytest

R, F, S = "requirements/r.yaml", "features/f.feature", "spacecraft/sat.yaml"
TWIN = "  Scenario: Slew\n    When the simulation runs for 1 s\n    Then the body rate stays below 1 deg/s\n"
BOMB = "- &a0 [x, x]\n" + "".join(f"- &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        (F, "  @REQ", TWIN + "  @REQ", f'{F}:11: the scenario name "Slew" is also used at {F}:7'),
        (F, "@REQ-R-1", "@REQ-R-2", f'{F}:7: @REQ-R-2 is not a known tag. Did you mean "@REQ-R-1"?'),
        (F, "@REQ-R-1", "@REQ-R-1 @wip", f"{F}:7: @wip is not a known tag"),
        (F, "1 deg in", "2 deg in", f"{F}:10: drift"),
        (R, "20 s", "10 s", f'"the attitude error settles within 1° in 10 s" .{R}:1'),
        (F, "    Then", "    # Then", f"{F}:8: the scenario has no Then-step"),
        (F, "    When", "    # When", f"{F}:10: a When-step must run"),
        (F, "    Then", "    Thn", f"{F}:10: invalid Gherkin"),
        (F, "    When", "    given it starts on the reference\n    When", f"{F}:9: .* would be read as description"),
        (F, "    When", "    and it starts on the reference\n    When", f"{F}:9: .* would be read as description"),
        (F, "    When", "    Give it starts at [<x>, 0, 0] deg\n    When", f"{F}:9: .* as description"),
        (F, "    When", "    Given: the seed is 3\n    When", f"{F}:9: .* as description"),
        (F, "    When", "    Giventhe seed is 3\n    When", f"{F}:9: .* as description"),
        (F, "    When", "    wheel 1 has failed\n    When", f"{F}:9: .* as description"),
        (F, "    When", "    Thn the power stays below 1 W\n    When", f"{F}:9: .* as description"),
        (R, "20 s\n", "20 s\n  cases: [{name: a, criterion: the power never falls}]\n", f"{R}:3: .*never be checked"),
        (F, "it points at", "it piints at", f"{F}:5: .* Did you mean:\n    it points at"),
        (F, "[10, 0, 0] °", "[10, 0, 0]", f"{F}:5: .*needs a unit"),
        (F, "[10, 0, 0] °", "[10, 0] °", f"{F}:5: .*should be 3 numbers"),
        (F, "it points at [10, 0, 0] °", "wheel 4 has failed", f"{F}:5: the spacecraft has no wheel 4"),
        (F, "it points at [10, 0, 0] °", "it points at the Sun", f"{F}:9: this run needs an orbit"),
        (F, '"sat"', '"sta"', f'{F}:3: there is no spacecraft "sta"'),
        (F, "pd.py", "dp.py", f"{F}:4: there is no controller file"),
        (F, "for 30 s", "for 300 day", f"{F}:9: .*past the limit of 100000000 steps"),
        (F, "20 s\n", "20 s\n    Examples:\n      | a |\n", f"{F}:11: these Examples have no rows"),
        (R, "20 s\n", "20 s\n- id: R-1\n  text: Again.\n", f"{R}:4: the id R-1 is also used at {R}:1"),
        (R, "20 s\n", "20 s\n  text: Again.\n", f'{R}:4: the key "text" is also on line 2'),
        (R, "criterion:", "criteron:", f'{R}:3: "criteron" is not a known key. Did you mean "criterion"?'),
        (R, "  text", "  parent: R-9\n  text", f"{R}:1: the parent R-9 does not exist"),
        (R, "  text", "  parent: R-1\n  text", "form a circle"),
        (R, "  text", "\ttext", f"{R}:2: invalid YAML"),
        (R, "1° in", "1 s in", f"{R}:3: .*cannot be converted"),
        (R, "  text", "  evidence: Trust me.\n  text", f"{R}:1: evidence is for"),
        (R, "20 s\n", "20 s\n  waivers: [{measured: 3 deg, reason: x}]\n", f"{R}:4: .*cannot be converted"),
        (R, "20 s\n", "20 s\n  waivers: [{measured: 3 s, reason: x, case: y}]\n", f"{R}:4: .*matches no check"),
        (R, "20 s\n", "20 s\n  waivers: [{measured: 3 s, reason: x, tolerance: 5}]\n", f"{R}:4: .*tolerance"),
        (R, "- id", "format: 2\nrequirements:\n- id", f"{R}:1: format 2 is not known"),
        (R, "- id", "- " + "[" * 30 + "]" * 30 + "\n- id", "deeper than the limit"),
        (R, "- id", "- " + "[" * 100_000 + "\n- id", "deeper than the limit|nesting depth"),
        (R, "- id", BOMB + "- id", "more than the limit"),
        (R, "- id", "#" * 2_000_001 + "\n- id", "larger than the limit of 2 MB"),
        (S, "[0, 0.12, 0]", "[0.01, 0.12, 0]", f"{S}:2: inertia: the inertia is not symmetric"),
        (S, "0.12", "-0.12", f"{S}:2: inertia: the inertia is not positive definite"),
        (S, "[0, 1, 0]", "[0, 0, 0]", rf"{S}:8: wheels\[2\].axis: it has zero length"),
        (S, "5 mN m", "0.005", f"{S}:5: .*max_torque: .*needs a unit"),
        (S, "max_torque", "max_torqe", f'{S}:5: .*Did you mean "max_torque"'),
        (S, "axis: [0, 1, 0]", "{axis: [0, 1, 0], name: Y}", f"{S}:8: .*not a known key. Known: axis, inertia"),
        (S, "{}, tach", "{bias: [1, 1, 1] deg/h}, tach", f"{S}:10: .*written like .unit: deg/h"),
        (S, "sensors", "residual_dipole: [1 A m^2, 0 A m^2, 0 A m^2]\nsensors", "needs a magnetic field"),
        (S, "sensors", "orbit: {altitude: 550 m}\nsensors", f"{S}:10: .*80 km"),
        (S, "1e-4 kg", "1 kg", "more than the whole spacecraft"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_exits_2_with_file_line_and_cause(project, file, old, new, message):
    project.edit(file, old, new)
    code, text = project.run("check")
    assert code == 2
    assert re.search(message, text), text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_any_encoding_and_line_end_reads_like_clean_utf8(project, encoding, newline):
    project.verify()
    clean = project.verdicts()["requirements"]
    for name in (R, F, S, "pd.py"):
        (project.root / name).write_bytes((project.read(name) + "# 1°\n").replace("\n", newline).encode(encoding))
    assert project.verify().code == 0
    (entry,) = project.verdicts()["requirements"]
    assert [entry | {"fingerprint": clean[0]["fingerprint"]}] == clean  # which hashes the controller's bytes


@pytest.mark.parametrize(
    "steps",
    [
        "from 5 s it points at [90, 0, 0] deg\nit points at [0, 0, 0] deg",
        'the controller\'s "kp" is 9\nthe controller "pd.py:PD"',
        "it starts with a rate of [5, 5, 5] deg/s\nit starts on the reference",
        "an inertial torque of [9, 0, 0] uN m\nan inertial torque of [1, 0, 0] uN m, oscillating at 1 rad/s",
    ],
)
def test_a_step_that_undoes_another_before_any_run_is_refused(project, steps):
    project.require("the body rate stays below 1 deg/s", steps)
    assert f'{F}:10: this step undoes "{steps.splitlines()[0]}"' in project.run("check").text


def test_three_moments_are_a_diagonal_inertia(project):
    project.verify()
    expected = project.checks()
    project.edit(S, "[[0.1, 0, 0], [0, 0.12, 0], [0, 0, 0.08]]", "[0.1, 0.12, 0.08]")
    assert (project.verify().code, project.checks()) == (0, expected)


def test_a_project_without_requirements_is_invalid(project):
    project.write(R, "# none yet\n")
    assert project.verify().code == 2


def test_check_names_what_is_uncovered(project):
    assert project.run("check").code == 0
    project.append(R, "- id: R-2\n  text: More.\n  criterion: the power stays below 1 W\n")
    code, text = project.run("check")
    assert (code, f"{R}:4: R-2 is uncovered" in text) == (1, True)


def test_invalid_input_leaves_no_earlier_verdict_behind(project):
    project.verify()
    project.edit(F, "1 deg in", "2 deg in")
    assert project.verify().code == 2
    left = {file.name for file in (project.root / "reports").iterdir()}
    assert left == {"margin-history.json", "junit.xml", "index.html", "allure-results"}
    assert "passed" not in project.read("reports/junit.xml")


def test_a_code_page_that_would_be_misread_is_refused(project):
    (project.root / R).write_bytes(project.read(R).replace("It shall", "Должен").encode("cp1251"))
    assert f"{R}:2: is in a code page" in project.run("check").text


def test_prose_under_a_scenario_is_description(project):
    project.edit(F, "    When", "    The attitude error settles within 1 deg in 20 s.\n    So it is quick.\n    When")
    assert project.run("check").code == 0
