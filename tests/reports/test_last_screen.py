"""The end of `slewcheck verify` on a terminal and under GitHub Actions."""

import configparser
import re
import shlex

import pytest

from building import REPO

R, F = "requirements/r.yaml", "features/f.feature"


def add(project, name, criterion, more=""):
    project.append(R, f"- {{id: {name}, text: So., criterion: {criterion}{more}}}\n")
    project.edit(F, "@REQ-R-1", f"@REQ-R-1 @REQ-{name}")
    project.append(F, f"    And {criterion}\n")


def ending(text):
    return text.split("[1/1] Slew\n")[1].splitlines()


@pytest.mark.parametrize("count", [1, 60])
def test_it_fits_one_screen_however_much_is_red_and_verbose_has_the_rest(project, count):
    for n in range(count):
        add(project, f"X-{n}", f"the body rate stays below {n + 1}e-3 deg/s", f", source: 'Document {n}, 4.{n}'")
    lines = ending(project.verify().text)
    assert sum(-(-len(line) // 140) or 1 for line in lines) <= 50
    assert [line.split()[-3:] for line in lines if line.startswith("Document 0 ")] == [["-", "-", "1"]]
    shown = [line for line in lines if ' failed in "Slew": the body rate stays below' in line]
    assert len(shown) + sum(int(line.split()[0]) for line in lines if "more red checks" in line) == count
    assert project.verify("--verbose").text.count(" failed in ") == count


def test_a_run_that_breaks_is_told_once_with_every_requirement_that_it_takes_along(project):
    for n in range(2):
        add(project, f"X-{n}", f"the body rate stays below {n + 5} deg/s")
    project.edit("pd.py", "        error =", "        1 / int(inputs.time < 12.05)\n        error =")
    text = project.verify().text
    assert text.count("ZeroDivisionError") == 1
    assert "    The same for X-0, X-1" in ending(text)


def test_the_thinnest_margin_comes_first(project):
    add(project, "WIDE", "the attitude error stays below 100 deg")
    add(project, "THIN", "the attitude error stays below 12.5 deg")
    lines = ending(project.verify().text)
    assert lines[lines.index("Thinnest margins") + 1] == '  20.0 %  THIN: 10 deg against 12.5 deg, in "Slew"'


@pytest.mark.parametrize(
    ("old", "new", "code", "page"),
    [
        ("0.1)", "0.01)", 0, "slew.html"),
        ("        error =", "        1 / int(inputs.time < 12.05)\n        error =", 1, "slew.html"),
    ],
)
def test_the_command_of_a_red_result_writes_its_page_also_where_the_run_breaks(project, old, new, code, page):
    project.edit("pd.py", old, new)
    (command,) = [line for line in ending(project.verify().text) if line.startswith("    slewcheck ")]
    assert project.run(*shlex.split(command)[1:], "--in-process").code == code
    assert [path.name for path in (project.root / "reports/simulations").iterdir()] == [page]
    assert ("at 12.1 s, the controller failed" in project.read(f"reports/simulations/{page}")) == bool(code)


def test_under_github_actions_the_failing_line_is_annotated_and_the_summary_written(project, monkeypatch):
    for name, value in {"ACTIONS": "true", "STEP_SUMMARY": "summary.md", "WORKSPACE": project.root.parent}.items():
        monkeypatch.setenv(f"GITHUB_{name}", str(value))
    project.edit(F, "Scenario: Slew", "Scenario: 5 %, a|b::<i>")
    add(project, "R-2", "the attitude error stays below 5 deg")
    (line,) = [line for line in project.verify().text.splitlines() if line.startswith("::")]
    title = 'R-2 failed in "5 %25%2C a|b%3A%3A<i>"'
    assert line.startswith(f"::error file={project.root.name}/{F},line=11,title={title}::the attitude error stays")
    assert "| r | 1 | 0 | 1 |" in project.read("summary.md")
    assert '"5 %, a\\|b::&lt;i&gt;"' in project.read("summary.md")


@pytest.mark.parametrize("folder", ["", "harness/slewcheck/starters/project"])
def test_tox_passes_on_each_variable_of_github_that_is_read(folder):
    sources = (REPO / "harness/slewcheck" / name for name in ("reports/github.py", "files/log_guard.py"))
    read = {name for file in sources for name in re.findall(r"GITHUB_\w+", file.read_text(encoding="utf-8"))}
    settings = configparser.ConfigParser()
    settings.read(REPO / folder / "tox.ini", encoding="utf-8")
    assert len(read) == 3
    assert read <= set(settings["testenv:sil"]["pass_env"].split())


def test_a_headline_does_not_hold_while_a_child_fails_or_a_part_is_left_out(project):
    project.edit(R, "  text: It", "  attributes: {headline: It slews}\n  text: It")
    add(project, "OTHER", "the attitude error stays below 50 deg", ", attributes: {headline: It slews}")
    for options, word in (([], "Holds"), (["--requirement", "R-1"], "Not all verified")):
        project.verify(*options)
        assert f">{word}<" in project.read("reports/index.html")
    add(project, "CHILD", "the attitude error stays below 5 deg", ", parent: R-1")
    project.verify()
    assert '"large">Red<' in project.read("reports/index.html")
