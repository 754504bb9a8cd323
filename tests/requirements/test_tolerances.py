import pytest


@pytest.mark.parametrize(
    ("written", "is_bare"), [(", tolerance: 0.2", True), (", tolerance: 20 %", False), ("", False)]
)
def test_a_tolerance_that_is_no_percentage_gets_a_warning(project, written, is_bare):
    project.append("requirements/r.yaml", f"  waivers:\n    - {{measured: 25 s, reason: Slow.{written}}}\n")
    assert project.run("check", "--strict").code == 0
    project.write("slewcheck.toml", "edition = 2\n")
    assert ("r.yaml:5: warning: this tolerance is read as 20 % of" in project.run("check").text) == is_bare
