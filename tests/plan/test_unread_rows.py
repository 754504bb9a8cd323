import pytest

OUTLINE = """\
  Scenario Outline: Sweep
    Given these values:
      | field            | value   |
      | spacecraft.delay | <delay> |
    When the simulation runs for 1 s
    Then the body rate stays below 9 deg/s
    Examples: Short ones
      Those for which |rate| stays small
      # | 9 ms | left out |
      | delay | note |
      | 1 ms  | a\\|b |  # the usual one
"""


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("Sweep", "Sound", ""),
        ("# the usual one", "5 ms", ':21: warning: "5 ms" stands after the last bar'),
        ("<delay> |", "<delay> | ms", ':14: warning: "ms" stands after the last bar'),
        ("# | 9 ms", "9 ms", ":19: warning: this line is read as description. If it is a row"),
        ("Short ones", "| delay | note |", ":17: warning: this row is read as the name"),
        ("# | 9 ms | left out |", "And the body rate stays below 1 deg/s", ":19: warning: this line is read as"),
    ],
)
def test_text_of_a_table_that_is_not_read_gets_a_warning(project, old, new, expected):
    project.append("features/f.feature", OUTLINE.replace(old, new))
    assert project.run("check", "--strict").code == 0
    project.write("slewcheck.toml", "edition = 2\n")
    text = project.run("check").text
    assert (text.count("[unread-text]"), expected in text) == (bool(expected), True), text
