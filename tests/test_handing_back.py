"""A user's code is checked where it hands back, and cannot alter what it is given."""

import pytest

from building import DEG, case
from slewcheck import RunError, load_case, simulate
from slewcheck.commanding import Command

SLOW = "the body rate stays below 1 deg/s"
STEP = """\
import sys, pytest, slewcheck

@slewcheck.given("it is tuned")
def tuned(case):
    {}
    return case
"""
SIGNAL = """\
import sys, numpy as np, slewcheck

@slewcheck.signal("smear", unit="deg")
def smear(trace):
    {}
"""
IDLE = (
    "class Idle:\n    signals = {'load': 'W'}\n\n    def step(self, inputs, outputs):\n        outputs.signals[0] = 7\n"
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("import sys\nsys.exit()\n", "extensions.py:2: SystemExit\n"),
        ("import pytest\npytest.importorskip('no_such_package')\n", "extensions.py:2: Skipped"),
        (STEP.format("sys.exit(0)"), "f.feature:9: SystemExit: 0 (extensions.py:5)"),
        (STEP.format("pytest.skip('later')"), "f.feature:9: Skipped: later (extensions.py:5)"),
        (SIGNAL.replace('"deg"', '"deg", shape="vectors"'), "extensions.py:3: ValueError: the shape of a signal is"),
    ],
)
def test_an_exit_while_the_plan_is_read_is_invalid_input(project, text, message):
    project.write("extensions.py", text)
    project.require(SLOW, "it is tuned")
    result = project.verify()
    assert (result.code, message in result.text) == (2, True), result.text


@pytest.mark.parametrize(
    ("body", "message"),
    [("sys.exit()", "SystemExit (extensions.py:5)"), ("return 1j * trace.time", "it returned complex numbers")],
)
def test_a_signal_that_exits_or_is_complex_is_an_error(project, body, message):
    project.write("extensions.py", SIGNAL.format(body))
    project.require("the smear stays below 1 deg", when="the simulation runs for 1 s")
    assert (project.verify().code, project.statuses()) == (1, {"R-1": "error"})
    assert f"the smear failed: {message}" in project.checks()[0]["note"]


def test_a_signal_works_in_place_on_copies(project):
    arrays = "trace['body rate'], trace['load'], trace.time, trace.signal('body rate').values"
    body = f"for one in ({arrays}): one *= 0.1\n    return trace['body rate'][:, 0]"
    project.write("extensions.py", SIGNAL.format(body))
    project.write("idle.py", IDLE)
    project.require(SLOW, 'the controller "idle.py:Idle"\nit starts with a rate of [5, 0, 0] deg/s')
    trace = simulate(load_case("Slew"))
    assert trace["smear"][0] == pytest.approx(0.05 * DEG)
    assert (trace["body rate"][0, 0], trace["load"][0], trace.time[-1]) == pytest.approx((5 * DEG, 7, 30))


def test_a_step_that_works_in_place_leaves_an_earlier_run_alone(project):
    project.write("extensions.py", STEP.format("case.controllers[-1].parameters['kp'] = 9.0"))
    runs = 'the simulation runs for 1 s as "a"\n    Given it is tuned\n    When the simulation runs for 1 s as "b"'
    project.require('the body rate in "a" stays below 1 deg/s', 'the controller\'s "kp" is 2', runs)
    assert [load_case("Slew", run=run).controllers[-1].parameters for run in "ab"] == [{"kp": 2}, {"kp": 9}]


def test_a_compiled_controller_that_works_in_place_leaves_the_truth_alone(project):
    project.write(
        "law.py",
        """\
        from slewcheck_sut import compiled

        @compiled
        class Law:
            def step(self, inputs, outputs):
                for i in range(3):
                    inputs.position[i] += 100.0
                    outputs.position_estimate[i] = inputs.position[i]
        """,
    )
    project.require(SLOW, 'the controller "law.py:Law"\na circular orbit at 500 km, inclined 60 deg')
    assert simulate(load_case("Slew"))["position error"][0] == pytest.approx([100, 100, 100])


@pytest.mark.parametrize("kind", ["command", "parameter"])
@pytest.mark.parametrize("answer", ["-1", "2", "'unknown command'", "(False, 'unknown')", "np.True_"])
def test_only_true_means_understood(tmp_path, kind, answer):
    methods = f"    def command(self, *given):\n        return {answer}\n    set_parameter = command\n"
    (tmp_path / "law.py").write_text(f"import numpy as np\n{IDLE}{methods}")
    sent = [Command(kind=kind, name="go", time=0.2, arguments=(1.0,))]
    flown = case(controller=f"{tmp_path}/law.py:Idle", duration=1.0, commands=sent)
    if answer == "np.True_":
        assert simulate(flown).time[-1] == pytest.approx(1)
    else:
        with pytest.raises(RunError, match="Return True if it understands") as refusal:
            simulate(flown)
        assert f"returned {answer}." in str(refusal.value)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ('given("it is {a:m} long")', 'given("It is {b:m} long")'),
        ('signal("smear", "deg")', 'signal("Smear", "m")'),
        ('disturbance("leak")', 'disturbance("leak")'),
    ],
)
def test_a_name_that_is_defined_twice_gets_a_warning(project, first, second):
    project.write("extensions.py", f"import slewcheck\nslewcheck.{first}(abs)\nslewcheck.{second}(len)\n")
    assert project.run("check", "--strict").code == 0
    project.write("slewcheck.toml", "edition = 2\n")
    result = project.run("check", "--strict")
    assert (result.code, result.text.count("is also defined on line 2 of extensions.py")) == (1, 1)
    assert "extensions.py:3: warning" in result.text
