import pytest

EXTENSIONS = """\
import slewcheck

@slewcheck.given("the wheels are {count:int} times as heavy")
def heavier(case, count):
    return slewcheck.vary(case, {"spacecraft.wheels[*].inertia": count * 1e-4})

@slewcheck.signal("drift", unit="deg/s")
def drift(trace):
    return 2 * trace["body rate"][:, 1]

@slewcheck.disturbance("leak")
def leak(time, attitude, rate):
    return [0, 1e-4 * (time > 9.99), 0]
"""


def test_a_projects_own_step_signal_and_disturbance_work_in_a_worker(project):
    project.write("extensions.py", EXTENSIONS)
    project.write("idle.py", "class Idle:\n    def step(self, inputs, outputs):\n        pass\n")
    given = 'the controller "idle.py:Idle"\nthe wheels are 200 times as heavy\nthe disturbance "leak" acts'
    project.require("the final drift is below 1 rad/s", given)
    assert project.run("verify", "--no-html").code == 0
    assert project.checks()[0]["measured"] == pytest.approx(2 * 1e-4 * 20 / (0.12 - 0.02))
    assert "times as heavy" in project.run("steps", "heavy").text
    (project.root / "extensions.py").unlink()
    assert "If this is meant, write:\n    the final rate error" in project.run("check").text


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ("import slewcheck", "import slewcheck as", 2, "extensions.py:1: SyntaxError"),
        ("count * 1e-4", "count / 0", 2, "ZeroDivisionError: division by zero (extensions.py:5)"),
        ("[:, 1]", "[0]", 1, "has the shape (3,)"),
        ("(time > 9.99)", "(1 / (time < 5))", 1, "at 5 s, a disturbance failed: ZeroDivisionError"),
        ('"drift"', '"power"', 2, "is a built-in signal"),
    ],
)
def test_a_broken_extension_is_named(project, old, new, code, message):
    project.write("extensions.py", EXTENSIONS.replace(old, new))
    project.require("the final drift is below 1 rad/s", 'the wheels are 2 times as heavy\nthe disturbance "leak" acts')
    result = project.verify()
    assert (result.code, message in result.text) == (code, True), result.text


def test_a_projects_own_words_come_before_those_that_slewcheck_has_gained(project):
    project.write(
        "extensions.py",
        """\
        import slewcheck

        @slewcheck.given("at {time:s} the command {name:text} is sent")
        def sent(case, time, name):
            return slewcheck.vary(case, {"spacecraft.wheels[1].speed": time})

        @slewcheck.signal("generated power", unit="W")
        def generated(trace):
            return trace["wheel speed"][:, 0]
        """,
    )
    project.require("the generated power is above 1 W at 0 s", 'at 7 s the command "spin" is sent')
    assert (project.verify().code, project.checks()[0]["measured"]) == (0, 7)
    (project.root / "extensions.py").unlink()
    assert "solar panels" in project.run("steps", "generated").text
