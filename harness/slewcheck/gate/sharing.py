"""Shares the scenarios of a session with helper processes, so that the outcomes are those of one process.

The session takes each scenario in its turn. Helpers work ahead from the other end, and their work counts only where
the session would have found the same. Any other scenario the session runs itself, as if there were no helper.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress

from slewcheck.campaigns.pool import SMALL, WorkerPool, has_own_code
from slewcheck.criteria.formula.forms import Median
from slewcheck.errors import RunError
from slewcheck.extensions import FILE_NAME
from slewcheck.files.text import write_whole
from slewcheck.gate.evidence import Evidence
from slewcheck.gate.execution import Outcome
from slewcheck.gate.helper import Helper, Work, warm_up
from slewcheck.notes import taking_notes
from slewcheck.plan.project import Plan, Selection
from slewcheck.plan.scenario import Scenario
from slewcheck.workers.side_effects import Watch

MOST_HELPERS = 15  # each takes about 400 MB with its worker, and the rest of a run is serial
WORTH_A_HELPER = 8  # scenarios, which take about as long as it needs to start
PATIENCE = 3.0  # s, after which fewer have proved slow enough


class Sharing:
    def __init__(self, plan: Plan, selection: Selection, pool: WorkerPool, evidence: Evidence | None) -> None:
        self.plan, self.pool, self.evidence = plan, pool, evidence
        chosen = [scenario for name, scenario in plan.scenarios.items() if name in selection.scenarios]
        self._has_extensions = (plan.root / FILE_NAME).is_file()
        self._with_own_code = {one.name for one in chosen if self._has_extensions or _has_own_code(one)}
        self._with_programs = {one.name for one in chosen if _runs_a_program(one)}
        large = {one.name for one in chosen if _is_large(one)}
        # Helpers fill the gaps of a campaign that goes first. A user's code keeps its order, on which it may depend.
        early = large - self._with_own_code
        self.order = sorted((one.name for one in chosen), key=lambda name: name not in early)
        self._waiting = [name for name in self.order[1:] if name not in large and name not in self._with_programs]
        self._claimed: dict[str, Future[Work | None]] = {}
        self._helpers: dict[Helper, threading.Thread] = {}
        self._lock, self._closed, self._compiled = threading.Lock(), threading.Event(), threading.Event()
        self._watch: Watch | None = None
        self._had_side_effect = False  # in the session, other than in its workers
        self._expects_side_effects = False

    def start(self, workers: int, on_ahead: Callable[[str], None] = lambda name: None) -> None:
        """`on_ahead` is told of each scenario that a helper has judged."""
        count = min(workers - 1, MOST_HELPERS, len(self._waiting))
        if count and self._has_extensions:
            self._watch = Watch(self._note_side_effect)
        for number in range(count):
            helper = Helper(self.pool.first.timeout)
            delay = 0.0 if number < len(self._waiting) // WORTH_A_HELPER else PATIENCE
            self._helpers[helper] = threading.Thread(target=self._help, args=(helper, number, delay, on_ahead))
            self._helpers[helper].start()
        if len(self._waiting) >= WORTH_A_HELPER and count:
            with taking_notes(), suppress(RunError):
                self.pool.first.call(warm_up)  # on the very first run, one process compiles for all
        self._compiled.set()

    def take(self, name: str) -> Outcome | None:
        """In the scenario's turn: a helper's outcome, with its evidence in place, or None to run it here."""
        with self._lock:
            if name in self._waiting:
                self._waiting.remove(name)
            claim = self._claimed.pop(name, None)
        self._had_side_effect |= name in self._with_programs
        if claim is None or self._may_be_affected(name) or (work := claim.result()) is None:
            return None
        if self.evidence:
            for file, content in work.files.items():
                write_whole(self.evidence.folder / file, content)
        return work.outcome

    def close(self) -> None:
        self._closed.set()
        self._compiled.set()
        if self._watch:
            self._watch.stop()
        for helper in self._helpers:
            helper.retire()
        for thread in self._helpers.values():
            if thread.is_alive():  # Ctrl-C may have come before its start
                thread.join()

    def _note_side_effect(self) -> None:
        self._had_side_effect = True

    def _may_be_affected(self, name: str) -> bool:
        """By what an earlier scenario left behind, which a helper that worked ahead did not find."""
        return name in self._with_own_code and (self._had_side_effect or self.pool.met_side_effect)

    def _claimable(self) -> list[str]:
        left_out = self._with_own_code if self._expects_side_effects else ()
        return [name for name in self._waiting if name not in left_out and not self._may_be_affected(name)]

    def _help(self, helper: Helper, number: int, delay: float, on_ahead: Callable[[str], None]) -> None:
        try:
            with taking_notes(), suppress(Exception):  # the session runs whatever a helper leaves
                if self._closed.wait(delay) or not self._is_needed(number):
                    return
                helper.start()
                self._compiled.wait()
                helper.prepare(self.plan.root, self.plan.notes.identities)
                while name := self._judge_next(helper):
                    on_ahead(name)
        finally:
            helper.retire()

    def _is_needed(self, number: int) -> bool:
        with self._lock:
            return number < len(self._claimable())

    def _judge_next(self, helper: Helper) -> str | None:
        """Returns the name of the scenario, or None if there is none left."""
        with self._lock:
            if not (names := self._claimable()):
                return None
            self._waiting.remove(name := names[-1])
            claim = self._claimed[name] = Future()
        work = None
        try:
            work = helper.judge(self.plan.scenarios[name], self.evidence)
            self._expects_side_effects |= work is None
        finally:
            # An error may come of the company: a time limit on a busy machine, a kill, a resource that is taken.
            claim.set_result(work if work and work.outcome.was_judged else None)
        return name


def _has_own_code(scenario: Scenario) -> bool:
    return any(has_own_code(run.case) for run in scenario.runs.values())


def _runs_a_program(scenario: Scenario) -> bool:
    """There is no seeing what one does."""
    specs = {spec.source for run in scenario.runs.values() for spec in run.case.controllers}
    return any(spec.startswith("exec:") for spec in specs)


def _is_large(scenario: Scenario) -> bool:
    """Whether the pool spreads its runs over the workers."""
    statistics = (then.criterion.statistic for then in scenario.checks.values())
    seeds = [statistic.seeds for statistic in statistics if isinstance(statistic, Median)]
    return any(count > SMALL for count in [*seeds, *(run.runs or 0 for run in scenario.runs.values())])
