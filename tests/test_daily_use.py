import os
import subprocess
import sys
import zipfile

import numpy as np
import pandas
import pytest
import yaml
from PIL import Image

import slewcheck
from building import REPO, shipped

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


@pytest.mark.parametrize("language", ["python", "c"])
def test_a_new_project_verifies_green_and_is_never_overwritten(project, monkeypatch, language):
    assert project.run("init", "new", "--language", language).code == 0
    assert "tox -e sil" in str(yaml.safe_load(project.read("new/.github/workflows/sil.yml"))["jobs"])
    (project.root / "new/tox.ini").unlink()
    assert project.run("init", "new", "--language", language).code == 2
    assert not (project.root / "new/tox.ini").exists()
    monkeypatch.chdir("new")
    assert project.verify().code == 0


def test_the_wheel_has_all_that_init_and_verify_need(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, REPO]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        names = set(wheel.namelist())
    for folder in ("harness", "models", "sut"):
        files = (path for path in (REPO / folder).rglob("*") if path.is_file() and "__pycache__" not in path.parts)
        assert {path.relative_to(REPO / folder).as_posix() for path in files} <= names
    options = {"env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}, "capture_output": True, "text": True}
    subprocess.run([sys.executable, "-m", "slewcheck", "init", tmp_path / "p", "--example", "papers"], **options)
    said = subprocess.run([sys.executable, "-m", "slewcheck", "check"], cwd=tmp_path / "p", **options).stdout
    assert said.startswith(f"{len(shipped().requirements)} requirements")


def test_simulate_writes_a_plot_and_every_sample(project):
    assert project.run("simulate", "sle").code == 0
    table = pandas.read_csv("reports/simulations/slew.csv")
    assert (len(table), table["attitude error x [deg]"][0]) == (301, pytest.approx(-10))
    assert Image.open("reports/simulations/slew.png").height > 600
    assert 'Did you mean "Slew"' in project.run("simulate", "Slwe").text


def test_simulate_writes_the_chosen_signals_at_the_chosen_rate_and_says_how_large_that_is(project):
    project.edit("pd.py", "class PD:\n", 'class PD:\n    signals = {"Clock": "s"}\n\n')
    project.append("pd.py", "        outputs.signals[0] = inputs.time\n")
    options = ["simulate", "Slew", "--in-process", "--rate", "0.5", "--signal", "Clock", "--only", "Clock"]
    text = project.run(*options, "--only", "Body rate").text
    table = pandas.read_csv("reports/simulations/slew.csv")
    assert list(table) == ["time [s]", "Clock [s]", *(f"body rate {axis} [deg/s]" for axis in "xyz")]
    assert list(table["time [s]"]) == list(range(0, 31, 2))
    assert f"16 rows of 5 columns, about {len(project.read('reports/simulations/slew.csv')) / 1e6:.3g} MB" in text
    assert project.run(*options, "--only", "Clok") == (2, '--only: there is no signal "Clok". Did you mean "Clock"?\n')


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


def test_a_projects_own_step_signal_and_disturbance_work_in_a_worker(project):
    project.write("extensions.py", EXTENSIONS)
    project.write("idle.py", "class Idle:\n    def step(self, inputs, outputs):\n        pass\n")
    given = 'the controller "idle.py:Idle"\nthe wheels are 200 times as heavy\nthe disturbance "leak" acts'
    project.require("the final drift is below 1 rad/s", given)
    assert project.run("verify", "--no-html").code == 0
    assert project.checks()[0]["measured"] == pytest.approx(2 * 1e-4 * 20 / (0.12 - 0.02))
    assert "times as heavy" in project.run("steps", "heavy").text
    (project.root / "extensions.py").unlink()
    assert '"drift" is not a signal' in project.run("check").text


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


def test_the_api_gives_what_the_gate_gives(project):
    project.verify()
    case = slewcheck.load_case("Slew")
    check = slewcheck.check("the attitude error settles within 1 deg in 20 s", slewcheck.simulate(case))
    assert check.measured == project.checks()[0]["measured"]
    faster = slewcheck.vary(case, {"spacecraft.wheels[2].speed": "6000 rpm"})
    assert slewcheck.simulate(faster)["wheel speed"][0] == pytest.approx([0, 200 * np.pi, 0])
    with pytest.raises(slewcheck.InputError, match='Did you mean "speed"'):
        slewcheck.vary(case, {"spacecraft.wheels[2].sped": 1})
