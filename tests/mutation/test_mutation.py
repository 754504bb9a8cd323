import json

import numpy as np
import pytest

import slewcheck
from building import DEG, case, craft
from foreign_controllers import write_controller
from slewcheck.mutation import trials

R, F = "requirements/r.yaml", "features/f.feature"


def mutated(mistake, controller="Echo", parameters=None):
    start = {"rate": (0.01, 0.02, 0.03), "attitude": (0.8, 0.36, 0.48, 0)}
    run = case(craft(wheel={"speed": 10.0}), controller, parameters, 2, initial=start)
    return slewcheck.simulate(run.with_last("controllers", mistake=mistake))


@pytest.mark.parametrize(
    ("mistake", "signal", "seen"),
    [
        ("no mistake", "rate", lambda t: t["body rate"][:, 0]),
        ("the rate is in deg/s", "rate", lambda t: t["body rate"][:, 0] / DEG),
        ("the gyro's x and y are swapped", "rate", lambda t: t["body rate"][:, 1]),
        ("the gyro is frozen", "rate", lambda t: np.full(21, 0.01)),
        ("the attitude is conjugated", "attitude", lambda t: -t["attitude"][:, 1]),
        ("the attitude is scalar last", "attitude", lambda t: t["attitude"][:, 2]),
        ("the wheel speeds are in rpm", "wheel_speed", lambda t: t["wheel speed"][:, 0] * 60 / (2 * np.pi)),
    ],
)
def test_what_a_mutant_is_given(mistake, signal, seen):
    trace = mutated(mistake)
    assert trace.published[signal].values[0, :-1] == pytest.approx(seen(trace)[:-1])


@pytest.mark.parametrize(
    ("mistake", "first", "lasts"),
    [
        ("every command has the wrong sign", [-1, -2, -3, 0], 10),
        ("the first two wheels or axes are swapped", [2, 1, 3, 0], 10),
        ("the first wheel or axis is dead", [0, 2, 3, 0], 10),
        ("the gain is ten times too high", [10, 20, 30, 0], 10),
        ("the commands are 5 periods late", [1, 2, 3, 0], 15),
    ],
)
def test_what_a_mutant_commands(mistake, first, lasts):
    torques = {"torque 1": 1e-3, "torque 2": 2e-3, "torque 3": 3e-3, "until": 0.95}
    commands = mutated(mistake, "Constant", torques)["commanded wheel torque"]
    assert commands == pytest.approx(1e-3 * np.outer(np.arange(21) < lasts, first))


def mutation(project, *options):
    code, _ = project.run("mutate", "--in-process", *options)
    document = json.loads(project.read("reports/mutation.json"))
    return code, document, {mutant["mistake"]: mutant for mutant in document["mutants"]}


@pytest.mark.parametrize("kind", ["plain", "c"])
def test_catches_survivors_and_requirements_that_cannot_fail_are_told_apart(project, kind):
    project.append(R, "- {id: R-2, text: Anything., criterion: the attitude error stays below 181 deg}\n")
    project.edit(F, "@REQ-R-1", "@REQ-R-1 @REQ-R-2")
    project.append(F, "    And the attitude error stays below 181 deg\n")
    code, document, mutants = mutation(project, "--controller", write_controller(project, kind), "--at-least", "95")
    assert mutants["every command has the wrong sign"]["failed"] == ["R-1"]
    assert mutants["the gain is ten times too high"]["status"] == "survived"
    assert mutants["the dipole is dead"]["status"] == mutants["the wheel speeds are in rpm"]["status"] == "set aside"
    statuses = [mutant["status"] for mutant in mutants.values()]
    assert (document["caught"], document["total"]) == (
        statuses.count("caught"),
        len(statuses) - statuses.count("set aside"),
    )
    assert (code, document["never_failed"]) == (1, ["R-2"])
    assert "The plan catches" in project.read("reports/index.html")


def test_a_quick_search_finds_the_same_with_fewer_catches(project):
    project.append(F, "  @REQ-R-1\n  Scenario: Again\n" + project.read(F).split("Slew\n")[-1].replace("30 s", "31 s"))
    project.append(R, "- {id: R-2, text: Slow., criterion: the body rate stays below 20 deg/s}\n")
    project.append(F, "  @REQ-R-2\n  Scenario: Slow\n    When the simulation runs for 30 s\n")
    project.append(F, "    Then the body rate stays below 20 deg/s\n")
    (_, whole, every), (_, quick, some) = mutation(project), mutation(project, "--quick")
    assert {**whole, "mutants": 0} == {**quick, "mutants": 0}
    assert [one["status"] for one in every.values()] == [one["status"] for one in some.values()]
    assert sum(len(one["failed"]) for one in some.values()) < sum(len(one["failed"]) for one in every.values())


def test_a_mutant_that_moves_only_a_margin_survives_and_is_not_set_aside(project, monkeypatch):
    project.require("the gain margin is at least 3 dB", "it starts on the reference\nit points at [0, 0, 0] deg")
    monkeypatch.setattr(trials, "_reaching", lambda scenario: ["the gain is ten times too low"])  # margins are slow
    assert mutation(project)[2]["the gain is ten times too low"]["status"] == "survived"


def test_a_waiver_that_moves_is_no_catch(project):
    project.require("the attitude error stays below 181 deg")
    project.append(R, "- id: R-2\n  text: Quick.\n  criterion: the attitude error is below 1 deg at 1 s\n")
    project.append(R, "  waivers: [{measured: 8.3 deg, tolerance: 10 %, reason: Too soon.}]\n")
    project.edit(F, "@REQ-R-1", "@REQ-R-1 @REQ-R-2")
    project.append(F, "    And the attitude error is below 1 deg at 1 s\n")
    assert project.verify().code == 0
    assert mutation(project)[2]["every output is dead"]["status"] == "survived"


def test_a_controller_that_does_not_run_catches_nothing(project):
    project.edit("pd.py", "error[0]", "error[9]")
    code, text = project.run("mutate", "--in-process")
    assert (code, "even without a mistake" in text, (project.root / "reports/mutation.json").exists()) == (
        1,
        True,
        False,
    )


def test_each_requirement_that_was_not_tried_is_named_with_the_reason(project):
    def scenario(name, criterion, tags="", given="the seed is 1", more=""):
        project.append(R, f"- {{id: {name}, text: So., criterion: {criterion}{more}}}\n")
        steps = f"    Given {given}\n    When the simulation runs for 1 s\n    Then {criterion}\n"
        project.append(F, f"  @REQ-{name} {tags}\n  Scenario: Of {name}\n{steps}")

    loose, tight = (f"the attitude error stays below {limit} deg" for limit in (200, 1))
    scenario("SKIPPED", loose, tags="@skip")
    scenario("BASELINE", loose, given='the baseline controller "pd.py:PD"')
    scenario("FAILING", tight)
    scenario("WAIVED", tight, more=", parent: PARENT, waivers: [{measured: 10 deg, reason: Far.}]")
    project.append(R, "- {id: PARENT, text: So.}\n- {id: SEEN, text: So., method: review, evidence: RPT-1}\n")
    project.append(R, f"- {{id: UNCHECKED, text: So., criterion: {loose}}}\n")
    reasons = {
        "SKIPPED": "is skipped",
        "BASELINE": "no controller under test",
        "FAILING": "does not pass without a mistake",
        "WAIVED": "is waived",
        "PARENT": "only children",
        "SEEN": "by review",
        "UNCHECKED": "no scenario checks it",
    }
    text = project.run("mutate", "--in-process").text
    not_tried, page = (
        json.loads(project.read("reports/mutation.json"))["not_tried"],
        project.read("reports/mutation.html"),
    )
    assert list(not_tried) == list(reasons)
    for name, reason in reasons.items():
        assert (reason in not_tried[name], name in page, reason in page) == (True, True, True)
        assert f"Not tried: {name}, since {not_tried[name]}" in text
    assert "Each requirement can fail" not in text
    assert "Not tried: SKIPPED" in project.run("mutate", "--in-process", "--requirement", "SKIPPED").text
    assert "Each requirement can fail" in project.run("mutate", "--in-process", "--requirement", "R-1").text


@pytest.mark.slow
def test_a_margin_that_is_not_tried_is_said_to_have_had_a_shorter_watch(project):
    project.append(R, "- {id: GM, text: So., criterion: the gain margin is at least 99 dB}\n")
    project.edit(F, "@REQ-R-1", "@REQ-R-1 @REQ-GM")
    project.append(F, "    And the gain margin is at least 99 dB\n")
    assert "in the shorter watch" in project.run("mutate", "--in-process", "--requirement", "GM").text


RAW = """\
class Raw:
    signals = dict.fromkeys(["x", "y", "z", "cell", "utc", "valid"], "")

    def __init__(self, config):
        for port in [("spare", "rad/s", 3), ("front", ""), ("back", ""), ("gnss_time", "s"), ("fine", "", 3)]:
            config.input(*port)

    def step(self, inputs, outputs):
        outputs.signals[:] = [*inputs.spare, inputs.front, inputs.gnss_time, inputs.fine_valid]
"""


@pytest.mark.parametrize(
    ("mistake", "changes"),
    [
        ("no mistake", {}),
        ("the gyro has the wrong sign", {"x": -2, "y": -3, "z": -1}),
        ("the gyro's mounting is ignored", {"x": 3, "y": 1, "z": 2}),  # which the right mounting turns into [2, 3, 1]
        ("the gyro's mounting is transposed", {"x": 1, "y": 2, "z": 3}),
        ("the first two coarse Sun sensors are swapped", {"cell": 0}),
        ("UTC is GPS time, 18 s ahead", {"utc": 1742472018}),
        ("every reading counts as valid", {"valid": 1}),
    ],
)
def test_a_mutation_reaches_each_named_sensor_of_its_kind(project, mistake, changes):
    project.write("raw.py", RAW)
    sensors = {
        "spare": {"kind": "gyro", "mounting": [0.5, 0.5, 0.5, 0.5]},
        "front": {"kind": "coarse_sun", "mounting": [1, 0, 0], "albedo": 0},
        "back": {"kind": "coarse_sun", "mounting": [-1, 0, 0], "albedo": 0},
        "fine": {"kind": "fine_sun"},
        "gnss": {"kind": "gnss"},
    }
    equinox = {"altitude": 5e5, "epoch": "2025-03-20 12:00"}  # at which the Sun is along x
    run = case(craft(sensors=sensors), "raw.py:Raw", duration=0.1, orbit=equinox, initial={"rate": (1, 2, 3)})
    trace = slewcheck.simulate(run.with_last("controllers", mistake=mistake))
    seen = {"x": 2, "y": 3, "z": 1, "cell": 1, "utc": 1742472000, "valid": 0} | changes
    assert {name: trace.published[name].values[0, 0] for name in seen} == pytest.approx(seen, abs=1e-4)
