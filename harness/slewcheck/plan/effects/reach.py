"""Reports each step and table row that reaches no run, and each run that nothing judges."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from slewcheck.campaigns.draws import campaign_run
from slewcheck.case import Case
from slewcheck.errors import InputError, Place, RunError, field_name
from slewcheck.fields import Route, value_at
from slewcheck.notes import Notes, warn
from slewcheck.plan.actions import Playback, Run, Setting, Show, Then
from slewcheck.plan.effects.changes import RECORDING
from slewcheck.plan.effects.unread import NOT_YET_FLOWN, Use, unmet_rule
from slewcheck.plan.effects.unseen import Timeline
from slewcheck.plan.scenario import Scenario
from slewcheck.signals.definitions import find
from slewcheck.warning_codes import Code

_DRAWS = 4  # of a campaign, since a dispersion can meet a condition that the nominal value does not
_OF_A_STATION_OR_FRAME = ("start", "frame", "latitude", "longitude", "height", "tle")


class Reason(NamedTuple):
    """Why a run does not read a setting."""

    message: str
    code: Code = "no-effect"
    edition: int = 1
    spares_a_row: bool = False


def report_unread(scenarios: Iterable[Scenario], flown: Mapping[str, Notes]) -> None:
    """A step that several scenarios share needs to reach only one of them.

    The rows of an outline are each held to their own values, but for the nominal row of a sweep.
    `flown` has the notes of each scenario that has run, which say what its controllers made use of.
    """
    reached: set[tuple[Place, str, str]] = set()
    unread: dict[tuple[Place, str, str], Reason] = {}
    for scenario in scenarios:
        for action in scenario.actions:
            if isinstance(action, Run | Playback):
                for setting, reason in _reasons(scenario, action, flown.get(scenario.name, NOT_YET_FLOWN)):
                    key = setting.place, setting.text, _kind(setting)
                    if reason is None:
                        reached.add(key)
                    elif key not in unread or reason.edition > unread[key].edition:
                        unread[key] = reason
    in_some_row = {(place, _swept(kind)) for place, _, kind in reached}
    reasons: dict[Place, Reason] = {}
    for (place, text, kind), reason in reversed(unread.items()):
        is_sound = (place, text, kind) in reached or (reason.spares_a_row and (place, _swept(kind)) in in_some_row)
        if not is_sound and reason.edition <= reasons.get(place, reason).edition:
            reasons[place] = reason
    for place, reason in reasons.items():
        warn(reason.code, reason.message, place, reason.edition)


def report_idle(scenarios: Collection[Scenario]) -> None:
    """Warns of each step that is idle in every scenario that has it."""
    acting: set[Place] = set()
    for scenario in scenarios:
        acting |= {step.place for step in scenario.written.steps} - {one.place for one in scenario.idle}
    reported: set[tuple[Place, Code]] = set()
    for one in (one for scenario in scenarios for one in scenario.idle):
        if one.place not in acting and (one.place, one.code) not in reported:
            reported.add((one.place, one.code))
            warn(one.code, one.message, one.place, edition=2)


def _kind(setting: Setting) -> str:
    return ".".join(part for part in setting.route if isinstance(part, str))


def _swept(kind: str) -> str:
    """A fault is swept as a whole, since its rows may state different fields."""
    return "faults" if kind.startswith("faults.") else kind


def _reasons(scenario: Scenario, run: Run | Playback, flown: Notes) -> Iterator[tuple[Setting, Reason | None]]:
    signals, quoted = _signals(scenario), _quoted(scenario)
    timelines = [Timeline(case) for case in _nominal_and_drawn(run.case)] if isinstance(run, Run) else []
    for setting in run.settings:
        if isinstance(run, Playback):
            yield setting, None if _bears_on_a_recording(setting) else _ignored("a recording")
        elif setting.route[:1] == RECORDING:
            yield setting, Reason("no step reads this telemetry. Add: When the telemetry is read")
        elif run.replays:
            yield setting, None if setting.route[0] == "controllers" else _ignored("a replay")
        elif run.runs is not None and not setting.dispersed and _is_drawn_elsewhere(run.case, setting.route):
            message = f"this has no effect: the campaign draws {field_name(setting.route)} from other values"
            advice = 'Disperse about it, as with "uniform within", or give a value in that range'
            yield setting, Reason(f"{message}. {advice}")
        else:
            yield setting, _unread(setting, [Use(one, setting.route, signals, flown, quoted) for one in timelines])


def _is_drawn_elsewhere(case: Case, route: Route) -> bool:
    for one in case.dispersions:
        if one.form in ("between", "choice", "in turn") and one.route[: len(route)] == route:
            nominal = np.asarray(value_at(case, one.route), float)
            if (nominal < min(one.numbers)).any() or (nominal > max(one.numbers)).any():
                return True
    return False


def _unread(setting: Setting, uses: list[Use]) -> Reason | None:
    try:
        rules = [unmet_rule(use) for use in uses]
    except IndexError:
        return Reason(f"a later step removed {field_name(setting.route)}. Give this row after that step")
    if not all(rules) or not (rule := rules[0]):
        return None
    whole = setting.route[0] == "faults" and "faults" in rule.fields.split()
    what = "the fault" if whole else "the value" if rule.code == "hidden-parameter" else field_name(setting.route)
    message = f"this has no effect: {what} {rule.otherwise}"
    if setting.dispersed and rule.refuses_dispersion:
        raise InputError(message, setting.place)
    return Reason(f"{message}. Change that, or remove this line", rule.code, rule.edition, rule.spares_a_row)


def _ignored(by: str) -> Reason:
    return Reason(f"this has no effect on {by}, and no simulation follows it. Remove this line")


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
