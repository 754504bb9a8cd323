"""Reports each step and table row that reaches no run, and each run that nothing judges."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

import numpy as np

from slewcheck.campaigns.draws import campaign_run
from slewcheck.case import Case
from slewcheck.errors import InputError, Place, RunError, field_name
from slewcheck.fields import Route, value_at
from slewcheck.notes import Notes, warn
from slewcheck.plan.actions import Playback, Run, Setting, Show, Then
from slewcheck.plan.effects.changes import RECORDING
from slewcheck.plan.effects.unread import NOT_YET_FLOWN, Use, unmet_rule
from slewcheck.plan.scenario import Scenario
from slewcheck.signals.definitions import find

_DRAWS = 4  # of a campaign, since a dispersion can meet a condition that the nominal value does not
_OF_A_STATION_OR_FRAME = ("start", "frame", "latitude", "longitude", "height", "tle")


def report_unread(scenarios: Iterable[Scenario], flown: Mapping[str, Notes]) -> None:
    """A step that several scenarios share needs to reach only one of them.

    `flown` has the notes of each scenario that has run, which say what its controllers made use of.
    """
    reached: set[tuple[Place, str, str]] = set()
    unread: dict[tuple[Place, str, str], str] = {}
    for scenario in scenarios:
        for action in scenario.actions:
            if isinstance(action, Run | Playback):
                for setting, reason in _reasons(scenario, action, flown.get(scenario.name, NOT_YET_FLOWN)):
                    kind = ".".join(part for part in setting.route if isinstance(part, str))
                    if reason is None:
                        reached.add((setting.place, setting.text, kind))
                    else:
                        unread.setdefault((setting.place, setting.text, kind), reason)
    for place, reason in {key[0]: reason for key, reason in reversed(unread.items()) if key not in reached}.items():
        warn("no-effect", reason, place)


def _reasons(scenario: Scenario, run: Run | Playback, flown: Notes) -> Iterator[tuple[Setting, str | None]]:
    signals, quoted = _signals(scenario), _quoted(scenario)
    cases = _nominal_and_drawn(run.case) if isinstance(run, Run) else []
    for setting in run.settings:
        if isinstance(run, Playback):
            yield setting, None if _bears_on_a_recording(setting) else _ignored("a recording")
        elif setting.route[:1] == RECORDING:
            yield setting, "no step reads this telemetry. Add: When the telemetry is read"
        elif run.replays:
            yield setting, None if setting.route[0] == "controllers" else _ignored("a replay")
        elif run.runs is not None and not setting.dispersed and _is_drawn_elsewhere(run.case, setting.route):
            message = f"this has no effect: the campaign draws {field_name(setting.route)} from other values"
            yield setting, f'{message}. Disperse about it, as with "uniform within", or give a value in that range'
        else:
            yield setting, _unread(setting, [Use(case, setting.route, signals, flown, quoted) for case in cases])


def _is_drawn_elsewhere(case: Case, route: Route) -> bool:
    for one in case.dispersions:
        if one.form in ("between", "choice", "in turn") and one.route[: len(route)] == route:
            nominal = np.asarray(value_at(case, one.route), float)
            if (nominal < min(one.numbers)).any() or (nominal > max(one.numbers)).any():
                return True
    return False


def _unread(setting: Setting, uses: list[Use]) -> str | None:
    try:
        rules = [unmet_rule(use) for use in uses]
    except IndexError:
        return f"a later step removed {field_name(setting.route)}. Give this row after that step"
    if not all(rules) or not (rule := rules[0]):
        return None
    whole = setting.route[0] == "faults" and "faults" in rule.fields.split()
    message = f"this has no effect: {'the fault' if whole else field_name(setting.route)} {rule.otherwise}"
    if setting.dispersed and rule.refuses_dispersion:
        raise InputError(message, setting.place)
    return f"{message}. Change that, or remove this line"


def _ignored(by: str) -> str:
    return f"this has no effect on {by}, and no simulation follows it. Remove this line"


def _bears_on_a_recording(setting: Setting) -> bool:
    if setting.route[0] == "references":
        return setting.route[2] in _OF_A_STATION_OR_FRAME
    return setting.route[0] in (*RECORDING, "spacecraft", "orbit", "dated") and not setting.dispersed


def _nominal_and_drawn(case: Case) -> list[Case]:
    cases = [case]
    if case.dispersions or case.ranges:
        varying = case.but(dispersions=(*case.dispersions, *case.ranges))
        for number in range(_DRAWS):
            with suppress(RunError):
                cases.append(campaign_run(varying, number))
    return cases


def _signals(scenario: Scenario) -> frozenset[str]:
    measures = (measure for then in scenario.checks.values() for measure in then.criterion.measures)
    names = [subject.name for measure in measures for subject in measure.subjects() if not subject.published]
    shown = (name for one in scenario.actions if isinstance(one, Show) for name in (one.signal, one.against) if name)
    return frozenset(name.lower() for name in (*names, *shown) if find(name))


def _quoted(scenario: Scenario) -> frozenset[str]:
    measures = (measure for then in scenario.checks.values() for measure in then.criterion.measures)
    names = (subject.name for measure in measures for subject in measure.subjects() if subject.published)
    return frozenset(name.partition("[")[0].removesuffix("_valid") for name in names)


def report_unjudged(scenario: Scenario) -> None:
    waiting: dict[str, tuple[Run | Playback, Place]] = {}
    for step, action in zip(scenario.written.steps, scenario.actions, strict=True):
        used: list[str | None] = []
        if isinstance(action, Then):
            used = [*map(action.run_of, action.criterion.measures), action.criterion.measure.other]
        elif isinstance(action, Show):
            used = list(waiting)
        elif isinstance(action, Run | Playback):
            if isinstance(action, Run) and action.replays:
                used = [name for name, (run, _) in waiting.items() if run.case == action.replays]
            waiting[action.name] = action, step.place
        waiting = {name: entry for name, entry in waiting.items() if name not in used}
    for name, (_, place) in waiting.items():
        how = f'Name it in a criterion, with in "{name}", or put' if name else "Put"
        warn(
            "unjudged-run",
            f"no step judges this run: a criterion is about the last run above it. {how} a Then-step below it",
            place,
        )
