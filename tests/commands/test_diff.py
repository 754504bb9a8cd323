import json


def test_diff_shows_what_moved(project):
    project.require("the attitude error stays below 12 deg")
    project.verify()
    project.write("before.json", project.read("reports/verdicts.json"))
    assert "No verdict or margin moved" in project.run("diff", "before.json").text
    project.edit("features/f.feature", "[10,", "[15,")
    project.verify()
    text = project.run("diff", "before.json").text
    assert text.startswith("**The gate turns red.**")
    assert "| R-1 | passed | failed |" in text
    assert "| R-1 | Slew | passed, 2 deg | failed, -3 deg | worse by 5 deg |" in text
    assert project.run("diff", "pd.py").code == 2


def test_diff_shows_what_makes_a_green_gate_easier(project):
    project.require("the attitude error stays below 5 deg", when="the simulation runs for 1 s")
    project.append("requirements/r.yaml", "  waivers: [{measured: 10 deg, tolerance: 2 %, reason: Rough.}]\n")
    project.verify()
    before = project.verdicts()
    before |= {"strict": True, "edition": 2}
    before["coverage"] = {"lines": {"reached": 3, "total": 4}, "branches": {"reached": 0, "total": 0}, "required": 70}
    before["accepted"] = [{"file": "f", "line": 1, "message": "Odd", "code": "doubled", "reason": "a | b"}]
    project.write("before.json", json.dumps(before))
    project.edit("requirements/r.yaml", "2 %", "25 %")
    project.verify()
    rows = [row for row in project.run("diff", "before.json").text.splitlines() if "|" in row]
    assert [row for row in rows if "Before" not in row and "---" not in row] == [
        "| Strict | yes | no |",
        "| Edition | 2 | 1 |",
        "| Line coverage | 75 % (3 of 4) | not measured |",
        "| Branch coverage | none | not measured |",
        "| Required coverage | 70 % | none |",
        "| R-1 | Slew | 10 deg ± 2 %. Rough. | 10 deg ± 25 %. Rough. |",
        r"| f | Odd \[doubled\] | accepted: a \| b | none |",
    ]
