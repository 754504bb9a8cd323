"""Against a probe that refuses any call out of the standards' order, and whose outputs have closed forms."""

import math
import re

import numpy as np
import pytest

import slewcheck
from building import DEG, REPO, case
from foreign_controllers import pack_fmu
from slewcheck.errors import RunError
from slewcheck.files.fmu_mapping import read_mapping
from slewcheck.notes import taking_notes

PERIOD = 0.1
PROBE = """
#include <math.h>
#include <stdio.h>
enum { U, GAIN, SPARE, DIRECT, LAG, OWN_TIME, FIRST, STEPS, ECHO, TORQUE, STATUS, ENDING, WHOLE };
enum { INSTANTIATED, INITIALISING, STEPPED, INPUTS_SET };
static double v[16] = {[GAIN] = 1};
static int state;
static void record(const char *call) { FILE *f = fopen("calls", "a"); fprintf(f, "%s ", call); fclose(f); }
static int set(unsigned r, double x) {
    if (r == U ? state == INSTANTIATED : state > INITIALISING) return 3;
    if (state == STEPPED) state = INPUTS_SET;
    v[r] = x;
    return 0;
}
static int get(unsigned r, double *x) { *x = r == ECHO ? v[GAIN] : v[r]; return state == STEPPED ? 0 : 3; }
static int step(double t, double h) {
    if (state < STEPPED || h <= 0 || fabs(t - v[OWN_TIME]) > 1e-12) return 3;
    v[DIRECT] = v[U], v[LAG] = 1 + (v[LAG] - 1) * exp(-h), v[OWN_TIME] = t + h, v[STEPS]++, state = STEPPED;
    return t > 0.45 ? v[STATUS] : 0;
}
int fmiNEnterInitializationMode() { state = INITIALISING; return 0; }
int fmiNExitInitializationMode() { v[FIRST] = v[DIRECT] = v[U]; state = STEPPED; return 0; }
int fmiNTerminate() { record("terminate"); return v[ENDING]; }
void fmiNFreeInstance() { record("free"); }
"""
FUNCTIONS = {
    2: """
void *fmi2Instantiate() { return v; }
int fmi2SetReal(void *c, unsigned *r, long n, double *x) { return set(*r, *x); }
int fmi2SetInteger(void *c, unsigned *r, long n, int *x) { return set(GAIN, *x); }
int fmi2SetBoolean(void *c, unsigned *r, long n, int *x) { return set(GAIN, *x); }
int fmi2GetReal(void *c, unsigned *r, long n, double *x) { return get(*r, x); }
int fmi2DoStep(void *c, double t, double h) { return step(t, h); }
""",
    3: """
void *fmi3InstantiateCoSimulation() { return v; }
int fmi3SetFloat64(void *c, unsigned *r, long n, double *x) { return set(*r, *x); }
int fmi3SetInt32(void *c, unsigned *r, long n, int *x) { return set(GAIN, *x); }
int fmi3SetInt64(void *c, unsigned *r, long n, long *x) { return set(GAIN, *x); }
int fmi3SetBoolean(void *c, unsigned *r, long n, _Bool *x) { return set(GAIN, *x); }
int fmi3GetFloat64(void *c, unsigned *r, long n, double *x) { return get(*r, x); }
int fmi3DoStep(void *c, double t, double h, _Bool b, _Bool *event, _Bool *end, _Bool *early) {
    *end = v[STATUS] == -1, *early = v[STATUS] == -2;
    return v[STATUS] < 0 ? 0 : step(t, h);
}
""",
}
SIGNALS = ["direct", "lag", "own_time", "first", "steps", "echo"]
VARIABLES = {"u": "input", "gain": "parameter", "spare": "local", **dict.fromkeys([*SIGNALS, "torque"], "output")}
VARIABLES |= {"status": "parameter", "ending": "parameter"}
OTHERS = {"count": "Integer", "on": "Boolean", "mode": "Enumeration", "label": "String"}
UNITS = {
    "N*m/(rad/s)": 'kg="1" m="2" s="-1" rad="-1"',
    "millisec": 's="1" factor="0.001"',
    "since launch": 's="1" factor="60" offset="-30"',
    "degC": 'K="1" offset="273.15"',
    "Hz": f's="-1" rad="1" factor="{math.tau}"',
    "kHz": 's="-1" factor="1000"',
    "rpm": 's="-1" factor="0.10472"',
    "ms": "",
    "min": 's="1"',
}
VARIABLE_STEP = 'canHandleVariableCommunicationStepSize="true"'
both_versions = pytest.mark.parametrize("version", [2, 3])


def probe(project, keys="model: discrete", version=2, flags="", step=None, depends="", spare="local", **attributes):
    """`attributes` go to the variables of those names. Its one input is the time, and it commands nothing."""
    variables, outputs = "", ""
    for reference, (name, causality) in enumerate(
        (VARIABLES | {"spare": spare} | dict.fromkeys(OTHERS, "parameter")).items()
    ):
        kind, details = OTHERS.get(name, "Real"), attributes.get(name, 'declaredType="Mode"' * (name == "mode"))
        head = f'name="{name}" valueReference="{reference}" causality="{causality}"'
        head += ' variability="fixed"' * (causality == "parameter")
        if version == 2:
            variables += f"<ScalarVariable {head}><{kind} {details}/></ScalarVariable>"
            outputs += f'<Unknown index="{reference + 1}" {depends}/>' * (causality == "output")
        else:
            variables += f"<{ {'Real': 'Float64', 'Integer': 'Int32'}.get(kind, kind) } {head} {details}/>"
            outputs += f'<Output valueReference="{reference}" {depends}/>' * (causality == "output")
    items = '<Item name="coarse" value="1"/><Item name="fine" value="4"/>'
    types = {
        2: f'<SimpleType name="Mode"><Enumeration>{items}</Enumeration></SimpleType>',
        3: f'<EnumerationType name="Mode">{items}</EnumerationType>',
    }
    units = "".join(f'<Unit name="{name}"><BaseUnit {base}/></Unit>' for name, base in UNITS.items())
    description = (
        f'<CoSimulation modelIdentifier="law" {flags}/><UnitDefinitions>{units}</UnitDefinitions>'
        f"<TypeDefinitions>{types[version]}</TypeDefinitions>"
        + (f'<DefaultExperiment stepSize="{step}"/>' if step else "")
        + f"<ModelVariables>{variables}</ModelVariables>"
        f"<ModelStructure>{f'<Outputs>{outputs}</Outputs>' if version == 2 else outputs}</ModelStructure>"
    )
    pack_fmu(
        project.root / "law.fmu", version, PROBE.replace("fmiN", f"fmi{version}") + FUNCTIONS[version], description
    )
    signals = ", ".join(f"{name}: {{variables: {name}}}" for name in SIGNALS)
    mapping = "inputs:\n  time: {variables: u}\noutputs: {fault: {variables: torque}}\n"
    project.write("law.fmu.yaml", f"{mapping}signals: {{{signals}}}\n{keys}\n")


def fly(**parameters):
    """The signals at each sample, and the warnings."""
    with taking_notes() as notes:
        trace = slewcheck.simulate(case(controller="law.fmu", parameters=parameters, duration=1))
    return {name: trace[name][:-1] for name in SIGNALS}, "\n".join(map(str, notes.warnings))


T = PERIOD * np.arange(10)


@both_versions
@pytest.mark.parametrize(
    ("keys", "options", "state_at", "input_at", "warning"),
    [
        ("", {}, T + PERIOD, T, 'law.fmu.yaml:1: warning: .*"model: discrete" or "model: continuous"'),
        ("model: discrete", {}, T + PERIOD, T, "^$"),
        ("model: continuous", {"flags": VARIABLE_STEP}, T, T, "^$"),
        ("model: continuous", {"flags": VARIABLE_STEP, "depends": 'dependencies=""'}, T, T - PERIOD, "^$"),
        ("model: continuous", {"depends": 'dependencies=""'}, T, T - PERIOD, "^$"),
        ("model: continuous", {}, T, T - PERIOD, 'yaml:5: .*one period late.*"feedthrough: delayed"'),
        ("model: continuous\nfeedthrough: delayed", {"flags": VARIABLE_STEP}, T, T - PERIOD, "^$"),
        ("model: continuous\nfeedthrough: delayed", {"step": 0.02}, T, T - PERIOD, "^$"),
        ("model: discrete", {"step": 0.02}, T + 0.02, T, "^$"),
        ("", {"step": 0.02}, T + PERIOD, T, "model: discrete"),
    ],
)
def test_the_mapping_says_which_time_the_outputs_are_of(project, version, keys, options, state_at, input_at, warning):
    probe(project, keys, version, **options)
    signals, warnings = fly()
    assert signals["lag"] == pytest.approx(1 - np.exp(-state_at), abs=2e-7)
    assert signals["direct"] == pytest.approx(np.maximum(input_at, 0))
    assert re.search(warning, warnings), warnings


@pytest.mark.parametrize(("version", "dependency"), [(2, 1), (3, 0)])
def test_a_listed_dependency_on_an_input_is_feedthrough(project, version, dependency):
    probe(project, "model: continuous", version, VARIABLE_STEP, depends=f'dependencies="{dependency}"')
    assert fly()[0]["direct"] == pytest.approx(T)


@pytest.mark.parametrize(
    ("keys", "options", "steps"),
    [
        ("", {"version": 3, "flags": f'{VARIABLE_STEP} fixedInternalStepSize="0.025"', "step": 0.3}, 4),
        ("", {"step": 0.01}, 10),
        ("", {"version": 3, "flags": 'canHandleVariableCommunicationStepSize="false"', "step": 0.05}, 2),
        ("", {"step": 0.03, "flags": VARIABLE_STEP}, 1),
        ("step: any", {"step": 0.03}, 1),
    ],
)
def test_a_fixed_step_that_divides_the_period_is_taken(project, keys, options, steps):
    probe(project, keys, **options)
    assert fly()[0]["steps"] == pytest.approx(steps * np.arange(1, 11))


@pytest.mark.parametrize(
    "options", [{"step": 0.03}, {"step": 1}, {"version": 3, "flags": 'fixedInternalStepSize=".2"'}]
)
def test_a_fixed_step_that_does_not_divide_the_period_is_refused(project, options):
    probe(project, **options)
    with pytest.raises(RunError, match=r"law.fmu.yaml:5: the FMU has a fixed step .* period of 0.1 s"):
        fly()


@both_versions
def test_it_is_initialised_with_the_inputs_of_its_own_first_sample(project, version):
    probe(project, version=version)
    steps = ['the spacecraft "sat"', 'the controller "pd.py:PD"', 'from 0.7 s the controller is "law.fmu"']
    assert slewcheck.simulate(slewcheck.build_case(*steps, duration=1))["first"][-1] == pytest.approx(0.7)
    assert project.read("calls") == "terminate free "


@both_versions
@pytest.mark.parametrize(
    ("parameters", "message", "calls"),
    [
        ({"ending": 3}, r"at the end of the run, .*Terminate failed with status 3", "terminate free "),
        ({"status": 2, "ending": 3}, r"^at 0.5 s, .*DoStep failed with status 2 \(discard\)$", "terminate free "),
        ({"status": 3}, r"^at 0.5 s, .*DoStep failed with status 3 \(error\)$", "free "),
        ({"status": 4}, r"^at 0.5 s, .*DoStep failed with status 4 \(fatal\)$", ""),
        ({"ending": 3, "absent": 1}, 'no parameter "absent"', "free "),
    ],
)
def test_a_failed_call_is_an_error_and_only_allowed_calls_follow(project, version, parameters, message, calls):
    probe(project, version=version)
    project.write("calls", "")
    with pytest.raises(RunError, match=message):
        fly(**parameters)
    assert project.read("calls") == calls


@pytest.mark.parametrize(("status", "message"), [(-1, "asked to end"), (-2, "before the end of its step")])
def test_a_step_that_is_cut_short_is_an_error(project, status, message):
    probe(project, version=3)
    with pytest.raises(RunError, match=message):
        fly(status=status)


def test_a_failed_terminate_does_not_mask_an_error_of_the_run(project):
    probe(project)
    project.edit("law.fmu.yaml", "fault: {variables: torque}", "fault: {variables: direct}")
    with pytest.raises(RunError, match=r"it set fault to 0\.1"):
        fly(ending=3)


@both_versions
@pytest.mark.parametrize(
    ("attributes", "si", "expected"),
    [
        ('unit="N*m/(rad/s)"', 2, 2),
        ('unit="millisec"', 2, 2000),
        ('unit="degC"', 300, 26.85),
        ('unit="degC" relativeQuantity="true"', 5, 5),
        ('unit="Hz"', 2, 2),
        ('unit="rpm"', math.tau, 60),
        ('unit="ms"', 2, 2000),
        ('unit="deg"', 3 * DEG, 3),
    ],
)
def test_a_parameter_arrives_in_the_unit_of_the_fmu(project, version, attributes, si, expected):
    probe(project, version=version, gain=attributes)
    signals, warnings = fly(gain=si)
    assert (signals["echo"][0], warnings) == (pytest.approx(expected), "")


@pytest.mark.parametrize(("unit", "expected"), [("N*m/(rad/s)", "kg m^2 s^-1 rad^-1"), ("Hz", "Hz"), ("1", "")])
def test_a_parameter_declares_its_unit(project, monkeypatch, unit, expected):
    declared = {}
    monkeypatch.setattr("slewcheck_sut.Config.parameter", lambda _, name, default, unit: declared.update({name: unit}))
    probe(project, gain=f'unit="{unit}"')
    fly()
    assert (declared["gain"], declared["count"], declared["status"]) == (expected, "", None)


def test_inputs_and_signals_go_through_factor_and_offset(project):
    probe(project, u='unit="since launch"', first='unit="degC"', direct='unit="since launch"')
    signals, warnings = fly()
    assert (signals["first"][0], warnings) == (pytest.approx(273.15 + 0.5), "")
    assert signals["direct"] == pytest.approx(T)


@pytest.mark.parametrize(
    ("declared", "mapped", "per_second", "warning"),
    [
        ("millisec", ", unit: ms", 1000, "^$"),
        ("millisec", ", unit: s", 1, 'yaml:2: .*declares "millisec".*overrides: "millisec"'),
        ("millisec", ", unit: s, overrides: millisec", 1, "^$"),
        ("kHz", ", unit: s", 1, 'declares "kHz"'),
        ("ticks", ", unit: ms", 1000, "^$"),
        ("min", "", 1, "yaml:2: .*BaseUnit defines that as 1 s"),
        ("min", ", unit: min", 1 / 60, "^$"),
    ],
)
def test_units_that_contradict_each_other_are_reported(project, declared, mapped, per_second, warning):
    probe(project, u=f'unit="{declared}"')
    project.edit("law.fmu.yaml", "variables: u", f"variables: u{mapped}")
    signals, warnings = fly()
    assert signals["direct"] == pytest.approx(per_second * T)
    assert re.search(warning, warnings), warnings


def test_hertz_is_a_rate_only_where_the_fmu_defines_it_as_revolutions(project):
    def rate_seen(unit):
        probe(project, u=f'unit="{unit}"')
        project.edit("law.fmu.yaml", "time: {variables: u}", "rate: {variables: [u, u, u]}")
        with taking_notes() as notes:
            trace = slewcheck.simulate(case(controller="law.fmu", duration=1, initial={"rate": (0, 0, 0.1)}))
        assert "mapped twice" in notes.warnings[0].message
        return trace["first"][0]

    assert rate_seen("Hz") == pytest.approx(0.1 / math.tau)
    with pytest.raises(RunError, match='"kHz" cannot be converted to rad/s'):
        rate_seen("kHz")


@both_versions
@pytest.mark.parametrize(("name", "value"), [("count", -7), ("on", 0), ("mode", 4)])
def test_whole_parameters_are_set(project, version, name, value):
    probe(project, version=version)
    assert fly(**{name: value})[0]["echo"][0] == value


@both_versions
@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("count", 1.5, "whole number"),
        ("count", 2**31, "to 2147483647"),
        ("on", 2, "Boolean: it takes 0 or 1"),
        ("mode", 2, r"1 \(coarse\), 4 \(fine\)"),
        ("label", 1, "of type String"),
        ("gain", 1, 'the unit "ticks"'),
    ],
)
def test_a_parameter_that_cannot_be_set_says_why(project, version, name, value, message):
    probe(project, version=version, gain='unit="ticks"')
    with pytest.raises(RunError, match=message):
        fly(**{name: value})


def test_a_parameter_beyond_its_bounds_is_reported(project):
    probe(project, gain='min="0" max="2"')
    assert (fly(gain=2)[1], "max of 2" in fly(gain=3)[1], "min of 0" in fly(gain=-1)[1]) == ("", True, True)


def test_an_unmapped_input_is_reported_until_it_is_left_on_purpose(project):
    probe(project, spare="input")
    warning = fly()[1]
    assert warning.startswith("law.fmu.yaml:1: warning: these inputs")
    project.append("law.fmu.yaml", warning.split("write: ")[1].removesuffix(" [fmu-unmapped]"))
    assert fly()[1] == ""


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("left_at_start: u", 'yaml:5: "u" is not an unmapped input'),
        ("left_at_start: [spar]", 'yaml:5: .*Did you mean "spare"'),
        ("feedthrough: delayed", "yaml:5: .*only with"),
        ("model: analogue", "yaml:5: .*'discrete' or 'continuous'"),
    ],
)
def test_a_mistake_in_the_mapping_is_named_with_its_line(project, keys, message):
    probe(project, keys)
    with pytest.raises(RunError, match=message):
        fly()


def test_the_manuals_mapping_is_valid(project):
    project.write("doc.yaml", re.findall(r"```yaml\n(.*?)```", (REPO / "docs/fmu.md").read_text("utf-8"), re.S)[0])
    assert read_mapping(project.root / "doc.yaml")[0].left_at_start == ("test_mode",)
