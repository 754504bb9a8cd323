"""Carries out one scenario, step by step. A step that fails does not keep the next from being judged."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from slewcheck.analysis.figures import Analysis, answer, loop_reading, question_of
from slewcheck.campaigns.draws import campaign_run
from slewcheck.campaigns.judging import Judged, column, judge_campaign
from slewcheck.campaigns.pool import WorkerPool
from slewcheck.campaigns.summaries import Job, RunSummary, signature_of, wanted_for
from slewcheck.criteria.checks import Check, Status, judge, result_unit
from slewcheck.criteria.formula.forms import Measure, Median
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.measures.agreement import Difference, agreement_reading, differences
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.measures.readings import Reading
from slewcheck.criteria.other_readings import notice_other_readings
from slewcheck.errors import RunError, pointing_at
from slewcheck.files.text import printable
from slewcheck.gate import confirming, likeness
from slewcheck.gate.earning import report_unearned
from slewcheck.gate.flying import flown
from slewcheck.notes import Notes, taking_notes
from slewcheck.plan.actions import Playback, Run, Show, Then
from slewcheck.plan.scenario import Scenario
from slewcheck.signals.definitions import find
from slewcheck.signals.gathering import Flown, Wanted
from slewcheck.signals.trace import Trace

T = TypeVar("T")
TELEMETRY = ("attitude error", "body rate", "wheel speed", "commanded wheel torque")


@dataclass
class Outcome:
    """What a scenario gave, by step number. It is plain data, so that it can travel in a pytest report."""

    checks: dict[int, Check] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)  # of When-steps
    files: dict[int, dict[str, str]] = field(default_factory=dict)  # evidence: title, file name
    seconds: dict[int, float] = field(default_factory=dict)
    start: float = field(default_factory=time.time)
    stop: float = 0.0
    notes: Notes = field(default_factory=Notes)

    @classmethod
    def unjudged(cls, scenario: Scenario, status: Status, reason: str) -> "Outcome":
        return cls({n: Check(then.criterion.text, status, note=reason) for n, then in scenario.checks.items()})

    @property
    def was_judged(self) -> bool:
        return not self.errors and all(check.status in ("passed", "failed") for check in self.checks.values())


class Execution:
    def __init__(self, scenario: Scenario, pool: WorkerPool, evidence: bool = False, flies_dead: bool = True) -> None:
        """`evidence` keeps what the plots and the telemetry need, too. `flies_dead` checks that it is earned."""
        self.scenario, self.pool, self.evidence, self.flies_dead = scenario, pool, evidence, flies_dead
        self.outcome, self.done = Outcome(), 0
        self.printed: dict[int, str] = {}
        self.campaigns: dict[int, Judged] = {}  # by Then-step
        self._results: dict[Any, Any] = {}

    def step(self) -> None:
        with pointing_at(self.scenario.written.steps[self.done].place), taking_notes() as notes:
            self._step()
        notes.warnings = [replace(warning, message=printable(warning.message)) for warning in notes.warnings]
        self.outcome.notes.add(notes)

    def _step(self) -> None:
        number, action, started = self.done, self.scenario.actions[self.done], time.time()
        try:
            if isinstance(action, Then):
                self.outcome.checks[number] = check = self._check(action)
                if check and not kind_of(action.criterion.measure).of_loop:
                    notice_other_readings(action.stated, partial(self._by_other_reading, action))
            elif isinstance(action, Run) and action.runs:
                self.summaries(action.name, action.runs)
            elif isinstance(action, Run | Playback):
                self.trace(action.name)
        except RunError as error:
            if isinstance(action, Then):
                self.outcome.checks[number] = Check(action.criterion.text, "error", note=printable(str(error)))
            else:
                self.outcome.errors[number] = printable(str(error))
        if isinstance(action, Run) and not action.runs:
            self.printed[number] = self.pool.first.output
        if number == len(self.scenario.actions) - 1 and self.flies_dead and self.outcome.was_judged:
            report_unearned(self.scenario, self.pool.first, bool(self.outcome.notes.written))
        self.done, self.outcome.stop = number + 1, time.time()
        self.outcome.seconds[number] = self.outcome.stop - started

    def finish(self) -> Outcome:
        while self.done < len(self.scenario.actions):
            self.step()
        return self.outcome

    def wanted(self) -> Wanted:
        """The signals that the scenario's steps and its evidence need."""
        wanted = wanted_for(measure for then in self.scenario.checks.values() for measure in then.measures)
        if not self.evidence:
            return wanted
        shown = [
            name for one in self.scenario.actions if isinstance(one, Show) for name in (one.signal, one.against) if name
        ]
        signals = dict.fromkeys([*wanted.signals, *(name.lower() for name in shown if find(name))])
        return Wanted(tuple(signals), None if wanted.published is None else wanted.published | set(shown), TELEMETRY)

    def trace(self, name: str, number: int | None = None) -> Trace:
        """Of a run, or of one of its seeds or its campaign's runs. Of a campaign, by default the first."""
        return self.flown(name, number).trace

    def flown(self, name: str, number: int | None = None, half_step: bool = False) -> Flown:
        run = next(one for one in self.scenario.actions if isinstance(one, Run | Playback) and one.name == name)
        if isinstance(run, Playback):
            return self._once(name, lambda: Flown(run.recording.trace(run.case)))
        number = 0 if number is None and run.runs else number

        def fly() -> Flown:
            case = run.case if number is None else campaign_run(run.case, number)
            return self.pool.first.call(flown, case, self.wanted(), run.replays, half_step)

        return self._once((name, number, half_step), fly)

    def summaries(self, name: str, runs: int) -> list[RunSummary]:
        job = Job(
            self.scenario.runs[name].case,
            self.scenario.measures_of(name),
            self.evidence and bool(self.scenario.runs[name].runs),
        )
        return self._once((name, "summaries", runs), lambda: self.pool.summaries(job, runs))

    def analysis(self, then: Then, measure: Measure) -> Analysis:
        """Of the loop that a measure is about. Steps that ask about the same loop share it."""
        name, question = then.run_of(measure), question_of(measure)
        return self._once(
            (name, question), lambda: self.pool.first.call(answer, self.scenario.runs[name].case, question)
        )

    def differences(self, then: Then) -> list[Difference]:
        measure = then.criterion.measure
        return differences(measure, self.trace(then.run_of(measure)), self.trace(measure.other or ""))

    def _once(self, key: Any, work: Callable[[], T]) -> T:
        if key not in self._results:
            try:
                self._results[key] = work()
            except RunError as error:
                self._results[key] = error
        if isinstance(self._results[key], RunError):
            raise self._results[key]
        return self._results[key]

    def _check(self, then: Then) -> Check:
        criterion, name = then.criterion, then.run_of(then.criterion.measure)
        runs = self.scenario.runs
        if name in runs and any(rival in runs and runs[name].is_like(runs[rival]) for rival in then.rivals()):
            raise RunError('the runs to compare are the same. With --controller, name one "the baseline controller"')
        unit = result_unit(criterion, lambda: self.trace(name))
        if not (count := self._count(then)):
            check = judge(criterion, [self._read(then, measure) for measure in criterion.measures], unit)
            self._require_differences(then, check, lambda measure: [self._signature(then, measure)])
            return self._confirmed(then, check, None)
        columns = [column(*self._summaries_of(then, measure, count)) for measure in criterion.measures]
        judged = judge_campaign(criterion, columns, unit)

        def signatures(measure: Measure) -> list[object]:
            summaries, index = self._summaries_of(then, measure, count)
            return [(summary.signatures[index], repr(summary.readings[index])) for summary in summaries]

        self._require_differences(then, judged.check, signatures)
        deciding = judged.each[judged.deciding[0]]
        was_confirmed = self._confirmed(then, deciding, judged.deciding[0]) is not deciding
        self.campaigns[self.done] = judged
        return confirming.marked(judged.check) if was_confirmed else judged.check

    def _count(self, then: Then) -> int | None:
        """Gives the number of runs or seeds that it is judged on, or None for a single run."""
        statistic = then.criterion.statistic
        return (
            statistic.seeds
            if isinstance(statistic, Median)
            else self.scenario.size_of(then.run_of(then.criterion.measure))
        )

    def _by_other_reading(self, then: Then, number: int) -> Check:
        then = replace(then, criterion=(other := then.criterion.other_readings[number]))
        unit = result_unit(other, lambda: self.trace(then.run_of(other.measure)))
        if not (count := self._count(then)):
            return judge(other, [self._read(then, measure) for measure in other.measures], unit)
        return judge_campaign(
            other, [column(*self._summaries_of(then, one, count)) for one in other.measures], unit
        ).check

    def _summaries_of(self, then: Then, measure: Measure, count: int) -> tuple[list[RunSummary], int]:
        """The summaries that a measure is judged on, and its place in each."""
        name = then.run_of(measure)
        summaries = self.summaries(name, self.scenario.size_of(name) or count)
        is_median = isinstance(then.criterion.statistic, Median)
        return summaries[:count] if is_median else summaries, self.scenario.measures_of(name).index(measure)

    def _signature(self, then: Then, measure: Measure) -> object:
        if kind_of(measure).of_loop:
            signature = signature_of(self.analysis(then, measure))
        else:
            signature = self.flown(then.run_of(measure)).signature
        return signature, repr(self._read(then, measure))

    def _require_differences(self, then: Then, check: Check, signatures: Callable[[Measure], list[object]]) -> None:
        """Runs that are alike cannot make a check hold. One that fails says enough as it is."""
        (own, *others), runs = then.criterion.measures, self.scenario.runs
        if check.status != "passed":
            return
        if check.runs:
            likeness.require_variety(then.criterion, list(zip(*map(signatures, (own, *others)), strict=True)))
        for other in () if then.criterion.parts else others:
            pair = [runs[name] for name in (then.run_of(own), then.run_of(other)) if name in runs]
            if len(pair) == 2 and replace(other, run=own.run) == own and signatures(other) == signatures(own):
                likeness.report_alike(*pair)

    def _confirmed(self, then: Then, check: Check, number: int | None) -> Check:
        """`check` is of a single run, or of the run with that number."""
        measures = then.criterion.measures
        names = {*map(then.run_of, measures), *(one.other for one in measures if one.other is not None)}
        replayed = any(run.replays for name, run in self.scenario.runs.items() if name in names)
        if kind_of(measures[0]).of_loop or replayed or not any(self.flown(n, number).needs_confirming for n in names):
            return check
        readings = [self._read(then, measure, number, half_step=True) for measure in measures]
        return confirming.confirmed(check, judge(then.criterion, readings, check.unit))

    def _read(self, then: Then, measure: Measure, number: int | None = None, half_step: bool = False) -> Reading:
        if kind_of(measure).of_loop:
            return loop_reading(self.analysis(then, measure), measure)
        trace = self.flown(then.run_of(measure), number, half_step).trace
        if kind_of(measure).back_to_back:
            other = self.flown(measure.other or "", number, half_step).trace
            return agreement_reading(differences(measure, trace, other), then.criterion.amounts[0].si)
        return read(trace, measure)
