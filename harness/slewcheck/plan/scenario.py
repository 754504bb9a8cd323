"""Turns a written scenario into runs and criteria."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from slewcheck.campaigns.binomial import runs_needed
from slewcheck.campaigns.draws import runs_for_a_round
from slewcheck.case import Case
from slewcheck.criteria.formula.forms import EveryRun, Measure, Median, Pooled, Probability
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.formula.orbits import in_seconds, period_of
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import InputError, located, suggestion
from slewcheck.plan.actions import Action, Idle, Playback, Run, Show, Then
from slewcheck.plan.features import Step, Written
from slewcheck.plan.givens import Givens
from slewcheck.plan.when import SoFar, when
from slewcheck.signals import directions
from slewcheck.signals.definitions import definition
from slewcheck_models.units import tidy

SHOWING = re.compile(r"the report shows the (.+?)(?: against the (.+))?")


@dataclass(frozen=True)
class Scenario:
    written: Written
    actions: tuple[Action, ...]  # one for each step; None for a Given
    spacecraft_files: tuple[Path, ...] = ()
    idle: tuple[Idle, ...] = ()

    @property
    def name(self) -> str:
        return self.written.name

    @property
    def runs(self) -> dict[str, Run]:
        """Those that are simulated."""
        return {action.name: action for action in self.actions if isinstance(action, Run)}

    @property
    def checks(self) -> dict[int, Then]:
        """By step number."""
        return {number: action for number, action in enumerate(self.actions) if isinstance(action, Then)}

    def size_of(self, name: str) -> int | None:
        """The number of runs of a campaign, or None for any other run."""
        return self.runs[name].runs if name in self.runs else None

    def measures_of(self, name: str) -> tuple[Measure, ...]:
        """Those that are taken in each run of that campaign, or in each seed of that run."""
        thens = (then for then in self.checks.values() if then.criterion.statistic or self.size_of(name))
        return tuple(dict.fromkeys(m for then in thens for m in then.measures if then.run_of(m) == name))

    def run(self, name: str | None = None) -> Run:
        """By default, the last."""
        if not self.runs:
            raise InputError(f'"{self.name}" simulates nothing')
        if name is not None and name not in self.runs:
            raise InputError(f'"{self.name}" has no run "{name}".' + suggestion(name, self.runs))
        return list(self.runs.values())[-1] if name is None else self.runs[name]


def build_scenario(written: Written, root: Path) -> Scenario:
    actions: list[Action] = []
    givens, so_far, waiting = Givens(root), SoFar(), list[Step]()
    for step in written.steps:
        with located(step.place):
            if step.kind == "given":
                waiting.append(step)
                actions.append(None)
            elif step.kind == "when":
                givens.take(waiting)
                so_far.case, so_far.recording = givens.given.case, givens.given.recording
                run, waiting = replace(when.apply(so_far, step, root), settings=givens.settings()), []
                if so_far.runs.setdefault(run.name, run) is not run:
                    raise ValueError('each run of a scenario needs a name of its own: add as "name"')
                actions.append(run)
            elif waiting or not so_far.runs:
                raise ValueError("a When-step must run the simulation before this step")
            else:
                actions.append(_outcome(step, so_far))
    scenario = Scenario(written, tuple(actions))
    if not scenario.checks:
        raise InputError("the scenario has no Then-step with a criterion, so it checks nothing", written.place)
    if waiting:
        raise InputError("no run follows this step, so it has no effect", waiting[0].place)
    for number, action in enumerate(actions):
        if isinstance(action, Run) and action.runs is not None:
            with located(written.steps[number].place):
                actions[number] = replace(action, runs=_campaign_size(action, scenario))
    return Scenario(written, tuple(actions), tuple(givens.spacecraft_files), tuple(givens.idle))


def _campaign_size(run: Run, scenario: Scenario) -> int:
    needs = []
    for then in scenario.checks.values():
        if any(then.run_of(measure) == run.name for measure in then.criterion.measures):
            match then.criterion.statistic:
                case Median(seeds) if seeds > (run.runs or seeds):
                    raise ValueError(f"a median of {seeds} seeds needs that many runs")
                case Median(seeds):
                    needs.append(seeds)
                case EveryRun(runs) if runs and runs > (run.runs or runs):
                    raise ValueError(f"a criterion about {runs} runs needs that many")
                case EveryRun(runs) if runs:
                    needs.append(runs)
                case Probability(probability, confidence):
                    needs.append(runs_needed(probability, confidence, run.may_fail))
                case Pooled(share, confidence):
                    needs.append(runs_needed(share.si, confidence, run.may_fail))
    if (turns := runs_for_a_round(run.case)) > (run.runs or turns):
        raise ValueError(f"it takes {turns} runs for each value to have its turn")
    needs += [turns] * (turns > 1)
    if not (run.runs or needs):
        raise ValueError('say how many runs, or give a criterion "in 99 % of runs with 90 % confidence"')
    return run.runs or max(needs)


def with_controller(scenario: Scenario, spec: str) -> Scenario:
    """The scenario with that controller in the place of each of its own, but for the baselines."""

    def swapped(case: Case) -> Case:
        old = case.controllers
        return case.but(controllers=[c if c.baseline else c.but(source=spec, swapped=spec != c.source) for c in old])

    actions = (
        replace(action, case=swapped(action.case), replays=action.replays and swapped(action.replays))
        if isinstance(action, Run)
        else action
        for action in scenario.actions
    )
    return replace(scenario, actions=tuple(actions))


def _outcome(step: Step, so_far: SoFar) -> Then | Show:
    if step.table:
        raise ValueError("this step takes no table")
    if shown := SHOWING.fullmatch(tidy(step.text)):
        return Show(definition(shown[1]).name, shown[2] and definition(shown[2]).name)
    stated, latest = parse_criterion(step.text), list(so_far.runs)[-1]
    cases = [so_far.named(latest if one.run is None else one.run).case for one in stated.measures]
    periods = set(map(period_of, cases))
    period = periods.pop() if len(periods) == 1 else None
    then = Then(in_seconds(stated, period), latest, stated, period)
    for measure, case in zip(stated.measures, cases, strict=True):
        _require_axes(measure, case)
    for measure in then.criterion.measures:
        run = so_far.named(then.run_of(measure))
        if (kind_of(measure).of_loop or then.criterion.statistic) and (isinstance(run, Playback) or run.replays):
            raise ValueError("margins and statistics need a simulation in closed loop")
        if measure.other is not None:
            so_far.named(measure.other)
    names = {
        *map(then.run_of, then.criterion.measures),
        then.criterion.measure.other or then.run_of(then.criterion.measure),
    }
    campaigns = [getattr(so_far.runs[name], "runs", None) is not None for name in names]
    if any(campaigns) and (not all(campaigns) or then.criterion.measure.other is not None):
        raise ValueError("a campaign can be compared only with another campaign, and not back-to-back")
    if isinstance(then.criterion.statistic, Probability | Pooled | EveryRun) and not all(campaigns):
        raise ValueError("a share of runs, or all of them, needs a campaign. Write: When the campaign runs for ...")
    return then


def _require_axes(measure: Measure, case: Case | None) -> None:
    sides = (side for one in measure.subjects() if not one.published for side in directions.sides_of(one.name) or ())
    for side in sides:
        if case and side.startswith('"'):
            case.spacecraft.axis(directions.axis_name(side))


def refuse_self_comparisons(scenario: Scenario) -> None:
    """For a scenario that has its final controllers, since a swap can make two runs alike or set them apart."""
    runs = scenario.runs
    for number, then in scenario.checks.items():
        own, other = then.run_of(then.criterion.measure), then.criterion.measure.other
        place = scenario.written.steps[number].place
        if own in then.rivals():
            message = f'this compares the run "{own}" with itself. Without a name, a measure is of the last run'
            raise InputError(message, place)
        if own == other or (own in runs and other in runs and runs[own].is_like(runs[other])):
            message = 'these two runs are the same, so they cannot disagree. Name one "the baseline controller"'
            raise InputError(message, place)
