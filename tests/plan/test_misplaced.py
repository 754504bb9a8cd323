"""What is meant to be verified, and stands where it is not read, is reported."""

import pytest

from building import CRAFT, FEATURE, REQUIREMENT

IDLE_IN_C = """#include "slewcheck_controller.h"
SLEWCHECK_CONTROLLER
int slewcheck_start(const slewcheck_config *config, void **state) { return 0; }
void slewcheck_step(void *state, const slewcheck_inputs *in, slewcheck_outputs *out) {}
"""
SEEN = "- id: R-2\n  text: It shall.\n  method: inspection\n  evidence: Report 7.\n"


@pytest.mark.parametrize(
    ("name", "text", "code"),
    [
        ("faults.feature", FEATURE, "unread-file"),
        ("feature/faults.feature", FEATURE, "unread-file"),
        ("requirements.yaml", REQUIREMENT, "unread-file"),
        ("requirement/rate.yaml", REQUIREMENT, "unread-file"),
        ("spacecraft/Sat.yaml", CRAFT, "shared-name"),
        ("requirements/s.yaml", f"{SEEN}  source: |\n    Ours\n    - id: R-3\n      text: Lost.\n", "unread-text"),
        ("requirements/s.yaml", f"{SEEN}  attributes:\n    criterion: the power stays below 1 W\n", "unread-text"),
        ("features/f.feature", FEATURE.replace(": Slew\n", ": Slew  Given wheel 2 has failed\n"), "unread-text"),
        ("features/f.feature", f"{FEATURE}    Examples:\n| case |\n| nominal |\n| wheel failed |\n", "alike-runs"),
        ("spacecraft/sat.yaml", CRAFT.replace("5 mN m", "# 5 mN m"), "blank-value"),
        ("spacecraft/sat.yaml", CRAFT.replace("5 mN m", "null"), None),
        ("extensions.py", "import slewcheck\nslewcheck.disturbance('leak')(lambda *_: [1e-6, 0, 0])\n", "no-effect"),
        ("mkdocs.yaml", "site_name: Ours\n", None),
        ("requirements/s.yaml", SEEN.replace("It shall.", "'Its criterion: none.'"), None),
    ],
)
def test_it_is_a_warning_of_edition_2(project, name, text, code):
    project.write(name, text)
    assert project.run("check", "--strict").code == 0
    project.write("slewcheck.toml", "edition = 2\n")
    status, said = project.run("check", "--strict")
    assert (status, f"[{code}]" in said) == (int(bool(code)), bool(code)), said


@pytest.mark.parametrize(("test", "codes"), [("ifdef", ["defined-as-zero"]), ("if", [])])
def test_a_define_that_is_false_and_so_defined_is_reported(project, test, codes):
    project.write("slewcheck.toml", '[controllers.fsw]\nsources = ["law.c"]\ndefines = { IDEAL = false }\n')
    project.write("law.c", f"#{test} IDEAL\n#endif\n{IDLE_IN_C}")
    project.require("the body rate stays below 1 deg/s", 'the controller "fsw"')
    code, text = project.verify()
    assert (code, [one["code"] for one in project.verdicts()["notices"]]) == (0, codes), text


def test_a_second_controller_option_is_refused(project):
    with pytest.raises(SystemExit, match="2"):
        project.verify("--controller", "pd.py:PD", "--controller", "quaternion PD")
