"""The fingerprints that earlier releases wrote, which are worked out only to tell whether those verdicts still stand.

They hash each case as it was computed. Those of the first release also guess a controller's files from its folder.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from slewcheck.cache import digest
from slewcheck.case import Case
from slewcheck.faults import CoilFault, MissedCycles, SensorFault, WheelFault
from slewcheck.files.text import files_under
from slewcheck.loading.sources import Source, beside, find_source, mapping_of
from slewcheck.plan.actions import Playback, Run
from slewcheck.plan.project import Plan, load_plan
from slewcheck.plan.scenario import Scenario
from slewcheck.reports.fingerprints import hashed_upward
from slewcheck.reports.provenance import run_facts
from slewcheck.requirements.reading import Requirement
from slewcheck_models.devices.sensor_suite import KINDS
from slewcheck_models.schema import ADD_SQUARE

_ADDED_SINCE: Any = {
    "dated": True,
    "orbit": {"earth", "j2"},
    "commands": True,
    "mode_references": True,
    "spacecraft": {
        "axes": True,
        **dict.fromkeys(("panels", "mass", "flexible_modes", "slosh", "thrusters", "propellant"), True),
        "magnetorquers": {"axes", "time_constant"},
        "onboard": {"axes", "coil_axes", "thrusters", "max_wheel_torque", "max_wheel_speed", "max_dipole"},
        "sensors": {
            name: KINDS[name].model_fields.keys() - released
            for name, released in {
                **dict.fromkeys(("attitude", "magnetometer", "sun"), ("bias", "noise")),
                "gyro": ("bias", "noise", "random_walk"),
                "tachometers": ("noise",),
            }.items()
        },
        "wheels": {"__all__": {"motor": {"jitter_on"}, "imbalance": True}},
    },
    "references": {"__all__": {"axis", "second_axis", "second_target", "height", "tle"}},
    "dispersions": {"__all__": {"unit"}},
    "ranges": {"__all__": {"unit"}},
}
_FILLED_IN = {key: _ADDED_SINCE[key] for key in ("dated", "dispersions", "ranges")}  # of those, by slewcheck itself
_FIRST_FIELDS = {
    WheelFault: ("kind", "wheel", "time", "friction", "reported_after"),
    SensorFault: ("kind", "sensor", "time", "duration", "offset"),
    CoilFault: ("kind", "axis", "time"),
    MissedCycles: ("kind", "count", "time"),
}


def _as_text(case: Case, left_out: Any = None, with_defaults: bool = False) -> str:
    """Stored fingerprints rest on it, so a fault's fields keep the order that they first had."""
    options: dict[str, Any] = {"exclude_defaults": not with_defaults}
    text = case.model_dump_json(exclude={"controllers": True, "extensions": True, **(left_out or {})}, **options)
    for fault in case.faults:
        names = dict.fromkeys((*_FIRST_FIELDS.get(type(fault), ()), *(() if with_defaults else vars(fault))))
        each = filter(None, (fault.model_dump_json(include={name}, **options)[1:-1] for name in names))
        text = text.replace(fault.model_dump_json(**options), "{" + ",".join(each) + "}")
    return text


def released_fingerprints(plan: Plan, has_identities: bool) -> Iterator[dict[str, str]]:
    """Yields them for each way in which a processor rounded the length of an axis: plainly, and by fused steps."""
    yield _fingerprints(plan, has_identities)
    token = ADD_SQUARE.set(lambda total, value: float(Fraction(total) + Fraction(value) ** 2))
    try:
        fused = load_plan(plan.root, plan.swap, plan.settings.edition)
    finally:
        ADD_SQUARE.reset(token)
    yield _fingerprints(fused, has_identities)


def _fingerprints(plan: Plan, has_identities: bool) -> dict[str, str]:
    describe: Callable[[Case], str] = _as_text if has_identities else _described

    def of_scenario(scenario: Scenario) -> str:
        steps = [(step.text, step.table) for step in scenario.written.steps]
        cases = [run.case for run in scenario.actions if isinstance(run, Run | Playback) and run.case]
        facts = run_facts(scenario, lambda spec: "" if has_identities else digest(guessed_files(find_source(spec))))
        return repr((steps, sorted(scenario.written.tags), list(map(describe, cases)), facts))

    return hashed_upward(plan, plan.requirements, _entry, of_scenario)


def _entry(requirement: Requirement) -> str:
    return requirement.entry.model_dump_json(exclude={"attributes", "claim"})


def _described(case: Case) -> str:
    """One that makes use of a newer field is not the case that was verified."""
    is_newer = _as_text(case, _ADDED_SINCE) != _as_text(case, _FILLED_IN)
    return _as_text(case, _ADDED_SINCE, with_defaults=True) + " and more" * is_newer


def guessed_files(source: Source) -> list[Path]:
    if source.kind == "c":
        return [*source.c_files, *source.headers]
    if source.kind == "python" and not source.is_reference:
        packages = [file.parent for file in source.folders[0].glob("*/__init__.py")]
        return [*beside(source.paths[0], ".py"), *(file for folder in packages for file in files_under(folder, ".py"))]
    mapping = [mapping_of(source.paths[0])] if source.kind == "fmu" else []
    return [path for path in (*source.paths, *mapping) if path.is_file()]
