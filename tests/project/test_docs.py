"""The docs' commands, code and sentences are run as they stand."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from building import REPO
from slewcheck.criteria.wording import exact_formula
from slewcheck.extensions import use_extensions
from slewcheck.plan.glossary import THEN, as_markdown
from slewcheck.plan.sentences import given
from slewcheck.plan.when import when

PAGES = {path.stem: path.read_text(encoding="utf-8") for path in [REPO / "README.md", *REPO.glob("docs/*.md")]}
TLE = """\
1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753
2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667
"""
COMMANDED = """\
class Law:
    signals = {"mode": ["sun"]}
    command = set_parameter = lambda *given: True

    def step(self, inputs, outputs):
        outputs.signals[0] = 0
"""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page], re.DOTALL)


@pytest.mark.slow
def test_the_tutorial_runs_word_for_word(tmp_path):
    script = "set -e\n" + "".join(blocks("tutorial", "sh"))
    script = re.sub(
        r"^(.*)  # exits with (\d).*", r"code=0; \1 || code=$?; test $code = \2", script, flags=re.MULTILINE
    )
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(["bash", "-xc", script], cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True)
    assert done.returncode == 0, (done.stdout[-2000:], done.stderr[-1000:])
    assert re.search(rb"ACS-001 .* worse by", done.stdout)


@pytest.mark.parametrize(
    ("page", "scenario"),
    [(page, block) for page in sorted(PAGES.keys() - {"recipes"}) for block in blocks(page, "gherkin")],
    ids=lambda x: x[:30],
)
def test_each_example_scenario_is_green(project, page, scenario):
    project.write("requirements/r.yaml", "- {id: X, text: Seen., method: inspection, evidence: Here.}\n")
    if "@REQ" in scenario:
        project.write("requirements/doc.yaml", blocks(page, "yaml")[0])
    rows = "".join(f"2026-01-01 00:00:0{t},0,0,0,1,1,0,0,300\n" for t in range(5))
    project.write("bench.csv", "Timestamp,q1,q2,q3,q4,wx,wy,wz,I_bus\n" + rows)
    project.write("features/f.feature", f"Feature: Example\n{scenario}")
    project.write("slewcheck.toml", "edition = 2\n")
    code, text = project.verify()
    assert code == 0, text
    assert project.verdicts()["other_checks"] or len(project.statuses()) > 1


def test_each_example_criterion_is_exact():
    rows = [row for text in PAGES.values() for row in re.findall(r"^\| Example \|.*?\n\n", text, re.DOTALL | re.M)]
    sentences = {s for row in rows for s in re.findall(r"^\| `(.*?)`", row, re.M) if f"`{s}`" not in PAGES["steps"]}
    assert [one for one in sentences | THEN.keys() if "report shows" not in one and not exact_formula(one)] == []
    assert len(sentences) > 50


@pytest.mark.parametrize("example", [one.example for one in given.sentences.values() if ":" not in one.template[-1]])
def test_each_example_step_can_be_flown(project, example):
    project.write("spacecraft/my-satellite.yaml", (REPO / "models/slewcheck_models/fleet/m6p.yaml").read_text("utf-8"))
    project.edit("spacecraft/my-satellite.yaml", "eccentricity: 0.005", "")
    project.append("spacecraft/my-satellite.yaml", "panels: {wing: {normal: [0, 0, 1], power: 1 W}}\n")
    project.write("commanded.py", COMMANDED)
    project.write("orbit.tle", TLE)
    project.write("leader.tle", TLE)
    project.write("extensions.py", "import slewcheck\nslewcheck.disturbance('boom')(lambda *state: [1e-9, 0, 0])\n")
    law = "commanded.py:Law" if example.startswith(("at ", "in ")) else "geometric"
    reference = "" if example.startswith(("it points", "it tracks")) else "it points at the nadir"
    reference += "\nit starts at [9, 0, 0] deg from the reference" * ("rises above" in example)
    steps = f'the spacecraft "my-satellite"\nthe controller "{law}"\n{reference}\n{example}'
    if given.find(example)[0].function.__module__.endswith("structure"):
        steps = f'the spacecraft "winged"\nthe controller "notched PD"\n{example}'
    run = "campaign" if example.startswith("any ") else "simulation"
    project.require(
        "the body rate stays below 1e3 deg/s", steps, f"the {run} runs for {70 if 'winged' in steps else 700} s"
    )
    code, text = project.verify()
    assert code == 0, text


def test_each_example_when_step_is_known():
    assert all(when.find(sentence.example)[0] is sentence for sentence in when.sentences.values())


def test_the_example_spacecraft_and_controllers_fly(project):
    project.write("spacecraft/sat.yaml", blocks("spacecraft", "yaml")[0])
    project.write("my_file.py", blocks("controllers", "python")[0])
    project.write("program.py", blocks("controllers", "python")[1])
    project.require("the final body rate is below 0.1 deg/s", "it starts with a rate of [1, 0, 0] deg/s")
    for spec in ("my_file.py:MyController", f"exec:{sys.executable} program.py"):
        assert project.verify("--controller", spec).code == 0


def test_the_python_page_runs(project):
    notebook, extensions = blocks("python", "python")
    exec(notebook, {})
    assert project.capture.readouterr().out.startswith("passed")
    project.write("extensions.py", extensions)
    project.require(
        "the smear stays below 5 arcsec after 20 s", 'the boom is out by 0.2 m\nthe disturbance "leak" acts'
    )
    assert project.verify().code == 0


def test_the_page_of_steps_is_current():
    use_extensions(REPO)
    assert PAGES["steps"] == as_markdown()


def test_every_link_leads_somewhere():
    for page, text in PAGES.items():
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            path = (REPO if page == "README" else REPO / "docs") / target
            headings = re.findall(r"^#+ (.*)", PAGES.get(path.stem if target else page, ""), re.MULTILINE)
            assert path.exists(), (page, target)
            assert not anchor or anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
