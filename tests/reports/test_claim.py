from contextlib import suppress

import pytest

from slewcheck.reports.claim import claimed


def reports(project):
    folder = project.root / "reports"
    files = (file for file in folder.rglob("*") if file.is_file() and file.name != "margin-history.json")
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


@pytest.mark.parametrize("options", [["--no-such-option"], ["--timeout", "soon"], ["--sanitize"], ["absent.feature"]])
def test_a_run_that_fails_to_start_leaves_red_reports_and_no_earlier_result(project, options):
    assert project.verify().code == 0
    with suppress(SystemExit):
        project.verify(*options)
    assert {name.partition("/")[0] for name in reports(project)} == {"allure-results", "index.html", "junit.xml"}
    assert [result["status"] for result in project.allure_results()] == ["broken"]
    assert 'tests="1" failures="0" errors="1"' in project.read("reports/junit.xml")
    assert "The gate is red: invalid input." in project.read("reports/index.html")


def test_neither_does_pytest_and_asking_for_help_removes_nothing(project):
    project.verify("--coverage")
    before = reports(project)
    with pytest.raises(SystemExit):
        project.verify("--help")
    assert reports(project) == before
    assert project.shell("pytest", "features", "--no-such-option").code == pytest.ExitCode.USAGE_ERROR
    assert reports(project) == {}


def test_a_mutation_that_fails_to_start_leaves_no_earlier_score(project):
    project.write("reports/mutation.json", "{}")
    assert project.run("mutate", "--in-process", "absent.feature").code == 2
    assert reports(project) == {}


def test_a_second_run_is_refused_and_touches_nothing(project):
    with claimed(project.root):
        project.write("reports/verdicts.json", '{"format": 1, "gate": "passed"}')
        before = reports(project)
        code, text = project.verify()
        assert (code, "another run is verifying" in text, reports(project)) == (2, True, before)
    assert project.verify().code == 0


def test_a_users_files_are_not_lost(project):
    staying, moving = ["notes.md", "coverage.xml", "allure-results/mine-result.json"], ["index.html", "junit.xml"]
    for name in staying + moving:
        project.write(f"reports/{name}", "mine")
    assert "is now reports/junit.xml.kept" in project.verify().text
    project.write("reports/junit.xml", "mine too")
    project.verify()
    kept = {name for name, content in reports(project).items() if content.startswith(b"mine")}
    assert kept == {*staying, "index.html.kept", "junit.xml.kept", "junit.xml.kept-2"}
