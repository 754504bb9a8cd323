"""A run starts clean, and a controller is what it read."""

import json
import subprocess
import sys

import numpy as np
import pytest

import slewcheck
from building import CONTROLLER, FEATURE, case
from foreign_controllers import write_controller

F, R = "features/f.feature", "requirements/r.yaml"
KINDS = ["plain", "compiled", "c", "library", "program", "fmu2"]
# Each counts the runs before it, in a place that outlives its own module.
HIDING_PLACES = {
    "helper without __init__": "from tuning.deep import state as home",
    "builtins": "import builtins as home",
    "numpy": "import numpy as home",
    "slewcheck's own helpers": "import slewcheck_models.rotations as home",
}
COUNTING = """\
{line}
home.count = getattr(home, "count", 0) + 1
class Law:
    signals = {{"count": ""}}
    def step(self, inputs, outputs):
        outputs.signals[0] = home.count
"""
VANDAL = """\
import ctypes, math, os, random, sys, warnings
import numpy as np
import slewcheck_models.rotations
class Law:
    def step(self, inputs, outputs):
        if inputs.time > 0.85:
            ctypes.CDLL("libm.so.6").fesetround(0x800 if "x86" in os.uname().machine else 0x400000)
            np.seterr(all="raise")
            warnings.simplefilter("error")
            os.chdir("/")
            os.environ["CFLAGS"] = "-DKD=9"
            sys.path.insert(0, os.path.dirname(__file__) + "/other")
            np.random.seed(1)
            {more}
"""


def scenario(name, spec, then="the RMS attitude error is below 90 deg", when="the simulation runs for 1 s"):
    return f'  Scenario: {name}\n    Given the controller "{spec}"\n    When {when}\n    Then {then}\n'


def measured(project, *options):
    code, text = project.run("verify", "--no-html", *options)
    assert code == 0, text
    return {check["scenario"]: check["measured"] for check in project.verdicts()["other_checks"]}


@pytest.mark.parametrize("options", [[], ["--in-process"]], ids=["worker", "in process"])
def test_a_scenario_gives_the_same_bits_alone_first_and_last(project, options):
    project.write("noisy.py", CONTROLLER + "        outputs.wheel_torque += 1e-3 * np.random.rand(3)\n")
    specs = {kind: write_controller(project, kind) for kind in KINDS if kind != "plain"}
    specs |= {"plain": "pd.py:PD", "noisy": "noisy.py:PD", "built in": "quaternion PD"}
    patch = "pass" if options else "slewcheck_models.rotations.relative = lambda *both: (1, 0, 0, 0)"
    project.write("vandal.py", VANDAL.format(more=patch))
    # A signal of all the bits, since a check's value is rounded.
    bits = "lambda trace: 0 * trace.time + zlib.crc32(trace['attitude'].tobytes())"
    project.write("extensions.py", f"import slewcheck, zlib\nslewcheck.signal('bits', '')({bits})\n")
    then = "the final bits is above 0"
    alone = {}
    for kind, spec in specs.items():
        project.write(F, FEATURE + scenario(kind, spec, then))
        alone |= measured(project, *options)
    first, last = ("".join(scenario(f"{kind}{end}", spec, then) for kind, spec in specs.items()) for end in ("", " 2"))
    project.write(F, FEATURE + first + scenario("vandal", "vandal.py:Law") + last)
    together = measured(project, *options)
    assert {kind: together[kind] for kind in specs} == {kind: together[f"{kind} 2"] for kind in specs} == alone
    assert alone["noisy"] != alone["plain"]


def test_nothing_is_left_from_the_run_before_in_a_scenario_or_a_campaign(project):
    project.write("tuning/deep/state.py", "")
    spread = "Given these dispersions:\n | field | distribution |\n | initial.rate | within 1 deg/s |\n When "
    text, then = FEATURE, 'the final signal "count" is below 99'
    for number, line in enumerate(HIDING_PLACES.values()):
        project.write(f"law{number}.py", COUNTING.format(line=line))
        text += "".join(scenario(f"{number}{n}", f"law{number}.py:Law", then) for n in "ab")
        many = scenario(f"{number}c", f"law{number}.py:Law", then, "the campaign runs 3 times for 1 s")
        text += many.replace("When ", spread)
    project.write(F, text)
    assert set(measured(project).values()) == {1}


def test_two_controllers_of_one_run_each_have_their_own_helpers(project):
    law = "class Law:\n    def step(self, inputs, outputs):\n        from tuning import gains\n"
    for version in (1, 2):
        project.write(f"v{version}/tuning/gains.py", f"K = {version}e-3\n")
        project.write(f"v{version}/law.py", law + "        outputs.wheel_torque[0] = gains.K\n")
    controllers = [{"source": "v1/law.py:Law"}, {"source": "v2/law.py:Law", "start": 5}]
    torque = slewcheck.simulate(case(controllers=controllers))["commanded wheel torque"][:, 0]
    assert (torque[0], torque[-1]) == (1e-3, 2e-3)


def test_a_helper_named_like_a_loaded_library_is_the_controllers_own(project):
    project.write("law/yaml.py", "K = 3e-3\n")
    project.write(
        "law/law.py", "import yaml\nclass Law:\n    def step(self, i, o):\n        o.wheel_torque[0] = yaml.K\n"
    )
    assert slewcheck.simulate(case(None, "law/law.py:Law"))["commanded wheel torque"][0, 0] == 3e-3
    assert hasattr(sys.modules["yaml"], "safe_load")


def test_a_disturbance_starts_afresh_and_may_share_a_helper_with_the_controller(project):
    project.write("shared.py", "push = [0.0]\n")
    project.write("law.py", "import shared\nclass Law:\n    def step(self, i, o):\n        shared.push[0] += 1e-6\n")
    project.write(
        "extensions.py", "import shared, slewcheck\nslewcheck.disturbance('jet')(lambda *s: [*shared.push, 0, 0])"
    )
    steps = ('the spacecraft "sat"', 'the controller "law.py:Law"', 'the disturbance "jet" acts')
    first, second = (slewcheck.simulate(slewcheck.build_case(*steps, duration=1))["external torque"] for _ in "ab")
    assert np.array_equal(first, second)
    assert first[5, 0] == pytest.approx(5e-6)


def python_with_a_helper(project):
    project.write("lib/tuning/gains.py", "KD = 0.1\n")
    project.write("pd.py", "import sys\nsys.path.append('lib')\nfrom tuning.gains import KD\n" + CONTROLLER)
    return "pd.py:PD", "lib/tuning/gains.py"


def python_that_imports_late(project):
    project.write("late.py", "KD = 0.1\n")
    project.append("pd.py", "        if inputs.time > 9:\n            import late\n")
    return "pd.py:PD", "late.py"


def python_with_data(project):
    project.write("data/gains.txt", "0.1\n")
    project.edit("pd.py", 'config.parameter("kd", 0.1)', "float(np.loadtxt('data/gains.txt'))")
    return "pd.py:PD", "data/gains.txt"


def c_with_a_far_header(project):
    spec = write_controller(project, "c")
    project.write("include/far.h", "#define FAR 0.1\n")
    project.write(spec, '#include "../include/far.h"\n' + project.read(spec))
    return spec, "include/far.h"


def c_with_data(project):
    spec = write_controller(project, "c")
    project.write("data/gains.txt", "0.1\n")
    opens = 'if (steps == 1) { fclose(fopen("data/gains.txt", "r")); fclose(fopen("log.txt", "w")); }'
    project.write(spec, "#include <stdio.h>\n" + project.read(spec).replace("/* more */", opens))
    project.write("log.txt", "of an earlier run")
    return spec, "data/gains.txt"


def library_that_links_another(project):
    write_controller(project, "library")
    project.write("more.c", "double more = 0.1;\n")
    subprocess.run(["cc", "-shared", "-fPIC", "more.c", "-o", "libmore.so"], check=True)
    include = f"-I{slewcheck.__path__[0]}/../../sut/slewcheck_sut/include"
    link = ["-Wl,--no-as-needed", "-L.", "-lmore", f"-Wl,-rpath,{project.root}"]
    subprocess.run(["cc", "-shared", "-fPIC", include, "my code/law.c", *link, "-o", "law.so"], check=True)
    return "law.so", "libmore.so"


def program_with_a_helper(project):
    spec = write_controller(project, "program")
    project.write("tuning/gains.py", "KD = 0.1\n")
    project.write("program.py", "from tuning import gains\n" + project.read("program.py"))
    return spec, "tuning/gains.py"


def extensions_with_a_helper(project):
    project.write("extra.py", "KD = 0.1\n")
    project.write("extensions.py", "import extra\n")
    return "pd.py:PD", "extra.py"


@pytest.mark.parametrize(
    "make",
    [
        python_with_a_helper,
        python_that_imports_late,
        python_with_data,
        c_with_a_far_header,
        c_with_data,
        library_that_links_another,
        program_with_a_helper,
        extensions_with_a_helper,
    ],
)
def test_a_verdict_is_open_again_once_anything_that_was_read_changes_and_only_then(project, make):
    spec, used = make(project)
    project.edit(F, "pd.py:PD", spec)
    code, text = project.run("verify", "--no-html", "--strict")
    assert code == 0, text
    assert used in json.dumps(project.verdicts()["identities"])
    project.write("unrelated.py", "")
    project.write("log.txt", "of a later run")
    assert "0 are open" in project.run("export", "before.csv").text
    with (project.root / used).open("ab") as file:
        file.write(b"\n")
    assert "1 are open" in project.run("export", "after.csv").text


def test_flags_and_a_new_source_are_part_of_a_c_controller(project, monkeypatch):
    project.edit(F, "pd.py:PD", write_controller(project, "c++"))
    project.verify()
    with monkeypatch.context() as patch:
        patch.setenv("CXXFLAGS", "-DFAST")
        assert "1 are open" in project.run("export", "flags.csv").text
    assert "0 are open" in project.run("export", "same.csv").text
    project.write("my code/more.cpp", "")
    assert "1 are open" in project.run("export", "more.csv").text


@pytest.mark.parametrize("flags", ["-isystem far", "@options.txt"])
def test_a_header_behind_any_flag_is_not_hidden_by_the_cache(project, monkeypatch, flags):
    spec = write_controller(project, "c")
    project.write(spec, "#include <gain.h>\n" + project.read(spec).replace("/* more */", "outputs->signals[1] = GAIN;"))
    monkeypatch.setenv("CFLAGS", flags)
    for gain in (1, 2):
        project.write("far/gain.h", "" if "@" in flags else f"#define GAIN {gain}\n")
        project.write("options.txt", f"-Ifar -DGAIN={gain}\n")
        assert slewcheck.simulate(case(None, spec))["steps"][0] == gain


def test_a_file_that_changes_between_runs_is_warned_of(project):
    project.write("memory.txt", "x")
    project.write("pd.py", "seen = open('memory.txt').read()\nopen('memory.txt', 'w').write(seen * 2)\n" + CONTROLLER)
    project.append(F, scenario("Again", "pd.py:PD"))
    code, text = project.verify("--strict")
    assert (code, "memory.txt: warning: this file changed" in text) == (1, True)
