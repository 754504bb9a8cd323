"""Settings and options mean what they seem to, or are refused."""

import pytest

from slewcheck.commands.options import percentage


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("pyproject.toml", "[tool.mypy]\nstrict = true\n[tool.slewcheck]\nstrict = true\n", 4),
        ("pyproject.toml", "[tool.slewcheck.controllers.fsw]\nsources = ['a.c']\n", 1),
        ("setup.cfg", "[slewcheck]\ncoverage: 90\n", 2),
        (".slewcheck.toml", "# ours\nedition = 2\n", 2),
        ("slewcheck.toml.txt", "strict = true\n", 1),
        ("slewcheck.yaml", "strict: true\n", 1),
        ("slewcheck.json", '{"strict": true}\n', 1),
    ],
)
def test_settings_in_another_file_are_refused(project, name, text, line):
    project.write(name, text)
    assert project.run("check") == (
        2,
        f"{name}:{line}: settings are not read from this file. They belong in slewcheck.toml\n",
    )


def test_other_tools_settings_backups_and_repeats_are_left_alone(project):
    project.write("slewcheck.toml", "strict = true\n")
    project.write("pyproject.toml", "[tool.slewcheck]\nstrict=true  # again\n[tool.mypy]\nstrict = false\n")
    project.write("slewcheck.toml.bak", "strict = false\n")
    project.write("slewcheck.yml", "verify:\n  coverage: /TOTAL/\n")
    assert project.run("check").code == 0


def test_a_broken_link_is_not_taken_for_no_settings(project):
    (project.root / "slewcheck.toml").symlink_to("gone.toml")
    assert project.run("check") == (2, "slewcheck.toml: is a link to gone.toml, which does not exist\n")


@pytest.mark.parametrize(("least", "meant"), [("0.95", 95), ("1.0", 100)])
def test_a_fraction_is_refused_where_it_would_gate_the_coverage(project, least, meant):
    project.write("slewcheck.toml", f"strict = true\ncoverage = {least}\n")
    result = project.verify("--coverage")
    assert (result.code, result.text[:17]) == (2, "slewcheck.toml:2:")
    assert f"Write coverage = {meant}\n" in result.text
    assert project.run("check").code == 0


def test_a_small_percentage_can_still_be_given():
    assert [percentage(text) for text in ("0", "0.95%", "1", "95")] == [0, 0.95, 1, 95]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("verify", "--controller", ""), "--controller: it is empty"),
        (("verify", "--scheduler="), "--scheduler: it is empty"),
        (("verify", ""), "FEATURE: it is empty"),
        (("simulate", "Slew", "--run", " "), "--run: it is empty"),
        (("simulate", "Slew", "--output", ""), "--output: it is empty"),
        (("verify", "--min-coverage", "0.95"), "it is in percent. Write 95"),
    ],
)
def test_an_empty_option_or_a_fraction_is_refused(project, words, message):
    with pytest.raises(SystemExit, match="2"):
        project.run(*words)
    assert message in project.capture.readouterr().err
