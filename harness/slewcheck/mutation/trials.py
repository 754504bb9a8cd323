"""Runs a plan against mutants of each of its controllers."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from slewcheck.campaigns.binomial import failures_allowed
from slewcheck.campaigns.draws import campaign_run
from slewcheck.campaigns.pool import WorkerPool
from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Median, Pooled, Probability
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.measures.agreement import COMMANDS
from slewcheck.errors import RunError
from slewcheck.gate.execution import Execution
from slewcheck.gate.flying import fly
from slewcheck.loading.ports import Ports
from slewcheck.loading.rewiring import of_inputs, of_outputs
from slewcheck.mutations import HARMLESS, MUTATIONS
from slewcheck.plan.actions import Action, Run, Then
from slewcheck.plan.project import Plan, Selection
from slewcheck.plan.scenario import Scenario
from slewcheck.plan.tracing import SKIP_TAG, Link
from slewcheck.simulation.sensor_bank import missing_inputs
from slewcheck.workers.worker import Worker

CAMPAIGN_RUNS = 16  # of each campaign, for each mutant


@dataclass
class Mutant:
    controller: str
    mistake: str
    changes_a_command: bool = False
    failed: set[str] = field(default_factory=set)  # requirements that passed without it
    errors: set[str] = field(default_factory=set)

    @property
    def status(self) -> str:
        return "caught" if self.failed or self.errors else "survived" if self.changes_a_command else "set aside"


@dataclass(frozen=True)
class MutationScore:
    mutants: list[Mutant]
    able: list[str]  # the requirements that have a check which passes, and so could catch a mutant
    not_tried: dict[str, str]  # every other selected requirement, with the reason

    def count(self, *statuses: str) -> int:
        return sum(mutant.status in statuses for mutant in self.mutants)

    @property
    def never_failed(self) -> list[str]:
        """An error does not count here: a run that diverges gives one whatever the criterion says."""
        return [name for name in self.able if not any(name in mutant.failed for mutant in self.mutants)]


@dataclass(frozen=True)
class _Trial:
    statuses: dict[int, str]  # by Then-step
    notes: list[str]
    commands: list[str]  # a hash of each run's
    measured: list[float | None]  # a margin comes from runs of its own, with commands of their own


def trials_of(plan: Plan, selection: Selection) -> list[tuple[Scenario, str]]:
    """Each scenario that checks a requirement, with each controller that it has under test."""
    linked = {link.scenario for link in plan.links if link.requirement in selection.requirements}
    chosen = (one for name, one in plan.scenarios.items() if name in selection.scenarios & linked)
    return [
        (scenario, source)
        for scenario in chosen
        if SKIP_TAG not in scenario.written.tags
        for source in _under_test(scenario)
    ]


def _under_test(scenario: Scenario) -> list[str]:
    specs = (spec for run in scenario.runs.values() for spec in run.case.controllers)
    return list(dict.fromkeys(spec.source for spec in specs if not spec.baseline))


def mutate(
    plan: Plan, selection: Selection, pool: WorkerPool, on_done: Callable[[str], None], quick: bool = False
) -> MutationScore:
    """Only a check that passes without the mistake can catch it, so a waiver that moves is no catch.

    If `quick`, a mutant that is caught is flown again only while a requirement of the scenario has yet to fail.
    """
    mutants: dict[tuple[str, str], Mutant] = {}
    able: set[str] = set()
    for scenario, source in trials_of(plan, selection):
        sound = pool.each(_try, _mutated(scenario, source, HARMLESS), scenario).result()
        if set(sound.statuses.values()) == {"error"}:
            raise RunError(f'"{scenario.name}" cannot be judged even without a mistake: {sound.notes[0]}')
        links = [link for link in plan.links if link.scenario == scenario.name and link.waiver is None]
        links = [k for k in links if k.requirement in selection.requirements and sound.statuses[k.step] == "passed"]
        able |= (own := {link.requirement for link in links})
        for name in (name for name in MUTATIONS if name != HARMLESS):
            mutants.setdefault((source, name), Mutant(source, name))
        reaching = [mutants[source, name] for name in _reaching(scenario)]
        caught = sorted((one for one in reaching if quick and one.status == "caught"), key=lambda one: -len(one.failed))
        _try_each([one for one in reaching if one not in caught], scenario, links, sound, pool)
        while caught and own.difference(*(one.failed for one in mutants.values())):
            _try_each(caught[: pool.size], scenario, links, sound, pool)
            del caught[: pool.size]
        on_done(scenario.name)
    others = (name for name in plan.requirements if name in selection.requirements - able)
    not_tried = {name: _why_not_tried(plan, selection, name) for name in others}
    return MutationScore(list(mutants.values()), [name for name in plan.requirements if name in able], not_tried)


def _try_each(mutants: list[Mutant], scenario: Scenario, links: list[Link], sound: _Trial, pool: WorkerPool) -> None:
    futures = [pool.each(_try, _mutated(scenario, m.controller, m.mistake), scenario, sound.measured) for m in mutants]
    for mutant, future in zip(mutants, futures, strict=True):
        trial = future.result()
        mutant.changes_a_command |= (trial.commands, trial.measured) != (sound.commands, sound.measured)
        mutant.failed |= {link.requirement for link in links if trial.statuses[link.step] == "failed"}
        mutant.errors |= {link.requirement for link in links if trial.statuses[link.step] == "error"}


def _reaching(scenario: Scenario) -> list[str]:
    """The mutations of something that one of its runs has."""
    all_ports = [Ports(run.case.spacecraft, missing_inputs(run.case)) for run in scenario.runs.values()]
    return [
        name
        for name, mutation in MUTATIONS.items()
        if any(side(mutation, ports).changes_anything for ports in all_ports for side in (of_inputs, of_outputs))
    ]


def _why_not_tried(plan: Plan, selection: Selection, name: str) -> str:
    def obstacle(link: Link) -> str:
        scenario = plan.scenarios[link.scenario]
        if link.scenario not in selection.scenarios:
            return f'"{link.scenario}" is not selected'
        if SKIP_TAG in scenario.written.tags:
            return f'"{link.scenario}" is skipped'
        if not _under_test(scenario):
            return f'"{link.scenario}" flies no controller under test'
        if link.waiver:
            return f'its check in "{link.scenario}" is waived'
        is_of_loop = kind_of(scenario.checks[link.step].criterion.measure).of_loop
        watch = ", in the shorter watch that margins get here" * is_of_loop
        return f'its check in "{link.scenario}" does not pass without a mistake{watch}'

    requirement = plan.requirements[name]
    if links := plan.links_of(name):
        return "; ".join(dict.fromkeys(map(obstacle, links)))
    if requirement.entry.evidence:
        return f"it is verified by {requirement.entry.method}, not by simulation"
    if not requirement.criteria and plan.children(name):
        return "it has no criterion of its own, only children"
    return "no scenario checks it"


def _mutated(scenario: Scenario, source: str, mistake: str) -> Scenario:
    """With its campaigns cut short, and judged run by run."""

    def wrapped(case: Case) -> Case:
        specs = [c.but(mistake=mistake) if c.source == source and not c.baseline else c for c in case.controllers]
        return case.but(controllers=specs)

    medians = [then.criterion.statistic for then in scenario.checks.values()]
    most = max([CAMPAIGN_RUNS, *(median.seeds for median in medians if isinstance(median, Median))])

    def changed(action: Action) -> Action:
        if isinstance(action, Run):
            replays, runs = action.replays and wrapped(action.replays), action.runs and min(action.runs, most)
            return replace(action, case=wrapped(action.case), replays=replays, runs=runs)
        if isinstance(action, Then) and isinstance(action.criterion.statistic, Probability | Pooled):
            return replace(action, criterion=replace(action.criterion, statistic=None))
        return action

    return replace(scenario, actions=tuple(map(changed, scenario.actions)))


def _try(worker: Worker, mutated: Scenario, original: Scenario, sound: list[float | None] | None = None) -> _Trial:
    """`sound` is what was measured without a mistake."""
    execution = Execution(mutated, WorkerPool(worker), flies_dead=False)
    statuses: dict[int, str] = {step: check.status for step, check in execution.finish().checks.items()}
    for step, judged in execution.campaigns.items():
        # The few runs fail a statistical criterion only if the whole campaign could not make up for them.
        then = original.checks[step]
        statistic, runs = then.criterion.statistic, original.size_of(then.run_of(then.criterion.measure)) or 0
        if isinstance(statistic, Probability):
            beyond_repair = (judged.check.failures or 0) > failures_allowed(
                runs, statistic.probability, statistic.confidence
            )
            statuses[step] = "failed" if beyond_repair else "passed"
        elif isinstance(statistic, Pooled):
            lost = sum(1 - (one.measured or 0.0) / 100 for one in judged.each)
            statuses[step] = "failed" if lost / runs > 1 - statistic.share.si else "passed"
    checks, commands = execution.outcome.checks.values(), []
    measured = [check.measured for check in checks]
    for run in mutated.runs.values() if sound in (None, measured) else ():  # else it has changed something already
        try:
            commands.append(
                worker.call(_hash_of_commands, campaign_run(run.case, 0) if run.runs else run.case, run.replays)
            )
        except RunError as error:
            commands.append(str(error))
    return _Trial(statuses, [check.note for check in checks], commands, measured)


def _hash_of_commands(case: Case, replays: Case | None) -> str:
    trace = fly(case, list(COMMANDS), replays)
    rows = (np.nan_to_num(trace.rows(name)) + 0.0 for name in COMMANDS if name in trace)  # -0.0 is 0.0
    return hashlib.sha256(b"".join(values.tobytes() for values in rows)).hexdigest()
