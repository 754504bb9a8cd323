import json

from slewcheck.reports import allure_page


def test_a_damaged_history_heals_and_the_page_goes_with_the_next_run(project):
    sound = {"uuid": "u", "name": "old", "timestamp": 1, "knownTestCaseIds": [], "testResults": {}, "metrics": {}}
    project.write("reports/allure-history.jsonl", f'{json.dumps(sound)}\n\0\0\n[]\n{{"uuid": "cut')
    assert "Report:" in project.run("verify", "--in-process").text
    runs = [json.loads(line) for line in project.read("reports/allure-history.jsonl").splitlines()]
    assert (len(runs), runs[0]["name"]) == (2, "old")
    assert len(runs[1]["testResults"]) == 1
    project.verify("absent.feature")
    assert {file.name for file in (project.root / "reports").iterdir()} == {
        "allure-results",
        "index.html",
        "junit.xml",
        "allure-history.jsonl",
        "margin-history.json",
    }


def test_a_damaged_renderer_is_installed_again(tmp_path, monkeypatch):
    script, installs = tmp_path / "node_modules/allure/cli.js", []

    def install(*arguments):
        installs.append(arguments)
        script.parent.mkdir(parents=True, exist_ok=True)
        script.write_text("whole")

    monkeypatch.setattr(allure_page, "cache_folder", lambda *parts: tmp_path)
    monkeypatch.setattr(allure_page, "_node", install)
    for content, expected in ((None, 1), (None, 1), ("wh", 2)):
        if content:
            script.write_text(content)
        allure_page._installed()
        assert (len(installs), script.read_text()) == (expected, "whole")
