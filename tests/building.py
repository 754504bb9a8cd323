"""Small spacecraft, cases, traces and projects for the tests."""

import json
import shutil
import subprocess
import sys
import textwrap
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from slewcheck.case import Case
from slewcheck.cli import main
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.measures.shown import shown_series
from slewcheck.criteria.wording import parse_criterion
from slewcheck.plan.project import load_plan
from slewcheck.signals.trace import Trace
from slewcheck_models.spacecraft import Spacecraft

REPO = Path(__file__).parents[1]
SAMPLES = Path(__file__).with_name("sample_controllers.py")
DEG, RPM = np.pi / 180, np.pi / 30
INERTIA = [[2.0, 0.1, -0.05], [0.1, 2.5, 0.2], [-0.05, 0.2, 1.5]]
AXES = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]]

CRAFT = """\
control_period: 0.1 s
inertia: {unit: kg m², value: [[0.1, 0, 0], [0, 0.12, 0], [0, 0, 0.08]]}
wheel_defaults:
  inertia: 1e-4 kg m^2
  max_torque: 5 mN m
wheels:
  - axis: [1, 0, 0]
  - axis: [0, 1, 0]
  - axis: [0, 0, 1]
sensors: {attitude: {}, gyro: {}, tachometers: {}}
"""
CONTROLLER = """\
import numpy as np

from slewcheck_models.rotations import relative


class PD:
    def __init__(self, config):
        self.kp = config.parameter("kp", 0.05)
        self.kd = config.parameter("kd", 0.1)

    def step(self, inputs, outputs):
        error = np.array(relative(inputs.reference_attitude, inputs.attitude))
        outputs.wheel_torque = self.kp * 2 * error[0] * error[1:] + self.kd * inputs.rate
"""
LEADER = """\
1 99001U 25001A   25079.50000000  .00000000  00000-0  00000-0 0  9995
2 99001  60.5000   0.0000 0010000   0.0000   5.0000 15.20000000    17
"""  # made up: 600 km ahead of an orbit at 500 km and 60 deg, on the default date
REQUIREMENT = """\
- id: R-1
  text: It shall settle within 1°.
  criterion: the attitude error settles within 1° in 20 s
"""
FEATURE = """\
Feature: Slewing
  Background:
    Given the spacecraft "sat"
    And the controller "pd.py:PD"
    And it points at [10, 0, 0] °

  @REQ-R-1
  Scenario: Slew
    When the simulation runs for 30 s
    Then the attitude error settles within 1 deg in 20 s
"""


def craft(axes=AXES, wheel=None, **fields):
    wheels = [{"axis": axis, "inertia": 1e-3, **(wheel or {})} for axis in axes]
    sensors = {"attitude": {}, "gyro": {}, "tachometers": {}}
    return Spacecraft(**{"inertia": INERTIA, "control_period": 0.1, "wheels": wheels, "sensors": sensors, **fields})


def case(spacecraft=None, controller="Idle", parameters=None, duration=10.0, **fields):
    """`controller` is a class of sample_controllers.py, or a spec."""
    source = f"{SAMPLES}:{controller}" if controller.isidentifier() and controller[0].isupper() else controller
    controllers = [{"source": source, "parameters": parameters or {}}]
    return Case(**{"spacecraft": spacecraft or craft(), "controllers": controllers, "duration": duration, **fields})


@cache
def shipped():
    return load_plan(REPO)


def shipped_case(scenario):
    return next(iter(shipped().scenario(scenario).runs.values())).case


def judged(sentence, time, **signals):
    """The check that a criterion gives on made-up signals, whose names have _ for a space."""
    rows = {name.replace("_", " "): np.atleast_2d(values) for name, values in signals.items()}
    return check_traces(parse_criterion(sentence), lambda measure: Trace(np.asarray(time, float), rows))


def shown_values(trace, measure):
    """The times and the rows that a measure's plot is drawn from."""
    pieces = list(shown_series(trace, measure).pieces())
    return np.hstack([p.time[p.repeats :] for p in pieces]), np.hstack([p.values[:, p.repeats :] for p in pieces])


class Result(NamedTuple):
    code: int
    text: str


class Project:
    def __init__(self, root, capture):
        self.root, self.capture = root, capture
        self.write("spacecraft/sat.yaml", CRAFT)
        self.write("pd.py", CONTROLLER)
        self.write("requirements/r.yaml", REQUIREMENT)
        self.write("features/f.feature", FEATURE)

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(textwrap.dedent(text), encoding="utf-8")

    def read(self, name):
        return (self.root / name).read_text(encoding="utf-8")

    def edit(self, name, old, new):
        assert old in self.read(name)
        self.write(name, self.read(name).replace(old, new))

    def append(self, name, text):
        self.write(name, self.read(name) + text)

    def require(self, criterion, given="", when="the simulation runs for 30 s", table=""):
        """Replace the requirement and its scenario. `given` has a step on each line."""
        self.write("requirements/r.yaml", f"- id: R-1\n  text: It shall.\n  criterion: '{criterion}'\n")
        steps = "".join(f"    Given {line.strip()}\n" for line in given.splitlines() if line.strip())
        self.write("features/f.feature", FEATURE.split("    When")[0] + f"{steps}{table}\n    When {when}\n")
        self.append("features/f.feature", f"    Then {criterion}\n")

    def use_shipped_plan(self):
        for folder in ("requirements", "features"):
            shutil.rmtree(self.root / folder)
            shutil.copytree(REPO / folder, self.root / folder)

    def run(self, *arguments):
        """The command, in this process."""
        code = main(list(arguments))
        return Result(code, "".join(self.capture.readouterr()))

    def verify(self, *arguments):
        """Without HTML, and without the second that a worker takes to start."""
        return self.run("verify", "--no-html", "--in-process", *arguments)

    def shell(self, *arguments, **options):
        done = subprocess.run([sys.executable, "-m", *arguments], capture_output=True, text=True, **options)
        return Result(done.returncode, done.stdout + done.stderr)

    def verdicts(self):
        return json.loads(self.read("reports/verdicts.json"))

    def statuses(self):
        return {entry["id"]: entry["status"] for entry in self.verdicts()["requirements"]}

    def checks(self, requirement="R-1"):
        return next(entry["checks"] for entry in self.verdicts()["requirements"] if entry["id"] == requirement)

    def allure_results(self):
        return [json.loads(path.read_text()) for path in (self.root / "reports/allure-results").glob("*-result.json")]
