"""Looks for a run, within a scenario's declared ranges, that fails a requirement."""

import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from slewcheck.campaigns.judging import column
from slewcheck.campaigns.pool import WorkerPool
from slewcheck.campaigns.summaries import summary_of
from slewcheck.case import Case
from slewcheck.criteria.checks import Check, judge, result_unit
from slewcheck.criteria.formula.forms import Criterion, Pooled, Versus
from slewcheck.errors import InputError, RunError, suggestion
from slewcheck.falsification.counterexample import as_feature, as_written, of_one_run
from slewcheck.falsification.search import Judge, Search, Values, fewest_fields, search
from slewcheck.gate.execution import Execution
from slewcheck.gate.flying import fly
from slewcheck.plan.actions import Run
from slewcheck.plan.features import read_feature
from slewcheck.plan.project import Plan
from slewcheck.plan.scenario import Scenario, build_scenario, with_controller
from slewcheck.workers.worker import Worker


@dataclass(frozen=True)
class Target:
    requirement: str
    scenario: Scenario
    run: Run
    criterion: Criterion


@dataclass(frozen=True)
class Falsification:
    target: Target
    search: Search
    budget: int
    method: str
    feature: str | None = None  # the counterexample
    fields: int = 0  # that it has off nominal
    replayed: Execution | None = None  # that very text, run as any scenario is

    @property
    def check(self) -> Check | None:
        return next(iter(self.replayed.outcome.checks.values())) if self.replayed else None


def targets_of(plan: Plan, requirement: str, scenario: str | None = None) -> list[Target]:
    """The requirement's checks that are about one run, in a scenario that declares ranges or dispersions."""
    if requirement not in plan.requirements:
        raise InputError(f"there is no requirement {requirement}." + suggestion(requirement, plan.requirements))
    targets = []
    for link in plan.links_of(requirement):
        owner = plan.scenarios[link.scenario]
        then = owner.checks[link.step]
        run, criterion = owner.runs.get(then.run_of(then.criterion.measure)), then.criterion
        one_run = (
            not isinstance(criterion.bound, Versus)
            and len({then.run_of(measure) for measure in criterion.measures}) == 1
            and criterion.measure.other is None
            and not isinstance(criterion.statistic, Pooled)
        )
        wanted = scenario is None or owner is plan.scenario(scenario)
        if run and one_run and wanted and not run.replays and (run.case.ranges or run.case.dispersions):
            targets.append(Target(requirement, owner, run, criterion))
    if not targets:
        raise InputError(
            f"no scenario of {requirement} has anything to search. It needs a criterion about one run, and "
            '"Given these ranges:" or "Given these dispersions:"',
            plan.requirements[requirement].place,
        )
    return targets


def judge_of(target: Target, worker: Worker, on_run: Callable[[], None] = lambda: None) -> Judge:
    """A run that breaks is a counterexample too. Values that are not a valid case are the ranges' fault."""
    criterion, case = target.criterion, target.run.case
    unit = result_unit(criterion, lambda: worker.call(fly, case, []))

    def check(values: Values) -> Check:
        try:
            changed = as_written(case, values)
            changed.require_complete()
        except (RunError, ValueError) as error:
            raise InputError(f"within these ranges, {error}", target.scenario.written.place) from None
        on_run()
        try:
            summary = worker.call(summary_of, changed, criterion.measures)
            return judge(criterion, [column([summary], n)[0] for n in range(len(criterion.measures))], unit)
        except RunError as error:
            return Check(of_one_run(criterion), "error", unit=unit, note=str(error).removeprefix("run 0: "))

    return check


def falsify(
    target: Target, root: Path, worker: Worker, check: Judge, budget: int, method: str, seed: int
) -> Falsification:
    found = search(target.run.case, check, budget, method, seed)
    if found.first_failure is None:
        return Falsification(target, found, budget, method)
    values = fewest_fields(found.values, check)
    feature = as_feature(target.requirement, target.scenario, target.run, target.criterion, values, root)
    scenario = _read_back(feature, as_written(target.run.case, values), target, root)
    replayed = Execution(scenario, WorkerPool(worker), evidence=True, flies_dead=False)
    replayed.finish()
    return Falsification(target, found, budget, method, feature, len(values), replayed)


def _read_back(feature: str, found: Case, target: Target, root: Path) -> Scenario:
    """Raises RunError unless the text gives the very case that was found."""
    refusal = f'a run of "{target.scenario.name}" fails {target.requirement}, but it cannot be written as a scenario'
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "counterexample.feature").write_text(feature, encoding="utf-8")
        try:
            scenario = build_scenario(read_feature(Path(folder, "counterexample.feature"))[0], root)
        except InputError as error:
            reason = str(error).replace(f"{folder}{os.sep}", "")
            raise RunError(f"{refusal}. This text is refused: {reason}\n\n{feature}") from None
    if swapped := [spec.source for spec in found.controllers if spec.swapped]:
        scenario = with_controller(scenario, swapped[0])
    if different := [name for name, value in scenario.run().case if value != getattr(found, name)]:
        raise RunError(f"{refusal}. This text differs from it in: {', '.join(different)}\n\n{feature}")
    return scenario
