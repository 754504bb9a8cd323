"""`check --fix` and `upgrade` reword what has one reading, and leave every other byte as it is."""

import os

import pytest

LOOSE, EXACT = "the roll rate shall not exceed 9°/s", "the body rate about x stays at most 9°/s"
OPEN = "the mean attitude error is below 20 deg while the body rate is below 1 deg/s"
REQUIREMENTS = """\
# Büro: {loose}
- id: R-1   # kept
  text: {loose}
  criterion:   {0}  # as agreed

- id: R-2
  text: It shall.
  criterion: "{0}"
- {{id: R-3, text: It shall., criterion: '{0}'}}
"""
FEATURE = """\
Feature: Slewing
  # {loose}
  Background:
    Given the spacecraft "sat"
    And the controller "pd.py:PD"
    And it points at [10, 0, 0] °

  @REQ-R-1 @REQ-R-2 @REQ-R-3
  Scenario: {loose}
    When the simulation runs for 30 s
\tThen  {0}
"""
FILES = {"requirements/r.yaml": REQUIREMENTS, "features/f.feature": FEATURE}


def saved(criterion, encoding="utf-8", ending="\n"):
    texts = {name: text.format(criterion, loose=LOOSE) for name, text in FILES.items()}
    return {name: text.replace("\n", ending).encode(encoding) for name, text in texts.items()}


def put(project, files):
    for name, content in files.items():
        (project.root / name).write_bytes(content)


def on_disk(project):
    return {name: (project.root / name).read_bytes() for name in FILES}


@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r\n")]
)
def test_only_the_criteria_change(project, encoding, ending):
    put(project, saved(LOOSE, encoding, ending))
    code, text = project.run("check", "--fix")
    assert (code, on_disk(project)) == (0, saved(EXACT, encoding, ending)), text
    assert not (project.root / "slewcheck.toml").exists()


def test_upgrade_sets_the_edition_and_stored_verdicts_stay_current(project):
    put(project, saved(LOOSE))
    project.write("slewcheck.toml", "# ours\nedition = 1  # for now\n")
    assert project.verify().code == 0
    assert project.run("upgrade").code == 0
    assert (project.read("slewcheck.toml"), on_disk(project)) == ("# ours\nedition = 2  # for now\n", saved(EXACT))
    assert "of which 0 are open" in project.run("export", "before.csv").text
    put(project, saved(EXACT.replace("9", "8")))
    assert "of which 3 are open" in project.run("export", "after.csv").text


@pytest.mark.parametrize("loose", [OPEN, "the spin rate about z stays below 3 rpm"])
def test_a_sentence_with_a_choice_or_a_guess_is_left_to_its_author(project, loose):
    put(project, saved(loose))
    code, text = project.run("upgrade")
    assert (code, on_disk(project), (project.root / "slewcheck.toml").exists()) == (1, saved(loose), False)
    assert "features/f.feature:11" in text
    assert "meant" in text


@pytest.mark.parametrize("done", range(3))
def test_an_upgrade_that_is_interrupted_leaves_a_green_project_and_can_be_run_again(project, monkeypatch, done):
    put(project, saved(LOOSE))
    replace, calls = os.replace, iter(range(done))

    def until_interrupted(source, target):
        if str(target).startswith(str(project.root)) and next(calls, None) is None:
            raise KeyboardInterrupt
        replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", until_interrupted)
        assert project.run("upgrade").code != 0
    assert all(content in (saved(LOOSE)[name], saved(EXACT)[name]) for name, content in on_disk(project).items())
    assert project.verify("--strict").code == 0
    assert (project.run("upgrade").code, on_disk(project)) == (0, saved(EXACT))
    assert len(list(project.root.glob("*/.*"))) == len(list(project.root.glob("reports/.*")))


def test_nothing_changes_while_a_file_cannot_be_read(project):
    put(project, saved(LOOSE))
    project.write("requirements/z.yaml", "- id: [\n")
    code, text = project.run("upgrade")
    assert (code, "requirements/z.yaml" in text, on_disk(project)) == (2, True, saved(LOOSE))


def test_blanks_folded_text_anchors_and_the_events_of_steps_carry_over(project):
    project.write(
        "requirements/r.yaml",
        """\
        - id: R-1
          text: It shall.
          criterion: &rate >
            the roll rate shall not
            exceed 9 deg/s
        - id: R-2
          text: It shall too.
          criterion: *rate
        """,
    )
    project.write(
        "features/f.feature",
        """\
        Feature: Slewing
          @REQ-R-1 @REQ-R-2
          Scenario Outline: Slew
            Given the spacecraft "sat"
            And the controller "pd.py:PD"
            And it points at [10, 0, 0] deg
            And when the pointing error drops under 5 deg, wheel 3 seizes
            When the simulation runs for 30 s
            Then the roll rate shall not exceed 9 deg/s
            And the yaw rate shall not exceed <most> deg/s
            Examples:
              | most |
              | 3    |
              | 4    |
        """,
    )
    code, text = project.run("upgrade")
    assert code == 0, text
    assert "criterion: *rate" in project.read("requirements/r.yaml")
    assert "And the body rate about z stays at most <most> deg/s\n" in project.read("features/f.feature")
    assert "when the pointing error falls below 5 deg, wheel 3 seizes\n" in project.read("features/f.feature")
    assert (project.verify().code, project.verdicts()["edition"]) == (0, 2)
