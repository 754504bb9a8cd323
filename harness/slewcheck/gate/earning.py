"""A pass is earned only if the scenario's checks on its errors would not all hold with the actuators dead."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from slewcheck.campaigns.draws import campaign_run
from slewcheck.campaigns.summaries import wanted_for
from slewcheck.criteria.formula.forms import Criterion, Versus, tests_of
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.errors import RunError
from slewcheck.gate.flying import holds_when_dead
from slewcheck.notes import clear, warn
from slewcheck.plan.actions import Then
from slewcheck.plan.scenario import Scenario
from slewcheck.signals.gathering import needs_its_controller
from slewcheck.workers.worker import Worker

MOST_MEMBERS = 3  # of a campaign's runs, or of a median's seeds
_ERRORS = {"error quaternion"} | {
    f"{name} error"
    for name in ("attitude", "roll", "pitch", "yaw", "euler angle", "pointing", "line-of-sight", "ground-track", "rate")
}


def report_unearned(scenario: Scenario, worker: Worker, writes_files: bool) -> None:
    """The scenario has been judged. The warning is at its first check on an error."""
    checks = {step: then for step, then in scenario.checks.items() if any(_parts_on_errors(then.criterion))}
    runs = {then.run_of(measure) for then in checks.values() for measure in then.criterion.measures}
    if not checks or not all(name in scenario.runs and not scenario.runs[name].replays for name in runs):
        return
    place = scenario.written.steps[min(checks)].place
    with suppress(RunError):  # a run that crashes does not hold
        if all(_holds_when_dead(scenario, name, list(checks.values()), worker, writes_files) for name in sorted(runs)):
            message = (
                "with the actuators dead, the checks on the attitude and rate errors would hold too, so they do not "
                "test the controller. Start it off its reference, or add a disturbance that would break them"
            )
            warn("unearned", message, place, edition=2)
            return
    clear("unearned", place)


def _parts_on_errors(criterion: Criterion) -> Iterator[Criterion]:
    for part in criterion.parts or [criterion]:
        subjects = [test.subject for state in part.measure.states for test in tests_of(state)] or [part.measure.subject]
        is_on_an_error = any(not one.published and one.name.lower() in _ERRORS for one in subjects)
        if is_on_an_error and not kind_of(part.measure).back_to_back:
            yield criterion if criterion.any_part else part


def _holds_when_dead(scenario: Scenario, name: str, checks: list[Then], worker: Worker, writes_files: bool) -> bool:
    parts = [(then, part) for then in checks for part in _parts_on_errors(then.criterion)]
    if any(isinstance(part.bound, Versus) or len(set(map(then.run_of, part.measures))) > 1 for then, part in parts):
        return False  # it takes a controller to tell two runs apart
    own = [part for then, part in parts if then.run_of(part.measure) == name]
    criteria, case = [_of_one_run(part) for part in own], scenario.runs[name].case
    is_drawn = scenario.runs[name].runs or any(part.statistic for part in own)
    cases = [campaign_run(case, number) for number in range(MOST_MEMBERS)] if is_drawn else [case]
    wanted = wanted_for(measure for one in criteria for measure in one.measures)
    if writes_files and needs_its_controller(case, wanted):
        return False  # which would write over those of the real run
    return not own or all(worker.call(holds_when_dead, one, criteria, wanted) for one in cases)


def _of_one_run(criterion: Criterion) -> Criterion:
    return replace(criterion, statistic=None, other_readings=(), parts=tuple(map(_of_one_run, criterion.parts)))
