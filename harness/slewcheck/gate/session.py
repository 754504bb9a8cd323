"""The pytest side of a verification: runs the steps, and gathers the outcomes, also from xdist workers."""

from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from pydantic import TypeAdapter

from slewcheck.campaigns.pool import WorkerPool
from slewcheck.files.log_guard import for_log
from slewcheck.files.text import printable
from slewcheck.gate.collection import ScenarioTest, items_of, node_id
from slewcheck.gate.evidence import Evidence
from slewcheck.gate.execution import Execution, Outcome
from slewcheck.gate.sharing import Sharing
from slewcheck.gate.verdicts import GREEN, Finding, finding_of, links_by_scenario, unlinked_findings
from slewcheck.plan.project import Plan, Selection
from slewcheck.plan.scenario import Scenario

NAME = "slewcheck-session"
_OUTCOME = TypeAdapter(Outcome)


class Session:
    def __init__(
        self,
        plan: Plan,
        pool: WorkerPool,
        selection: Selection | None = None,
        evidence: Evidence | None = None,
        on_done: Callable[[str], None] = lambda name: None,
        sharing: Sharing | None = None,
    ) -> None:
        self.__name__ = NAME  # pytest registers a plugin under this
        self.plan, self.pool, self.selection = plan, pool, selection or plan.everything()
        self.evidence, self.on_done, self.sharing = evidence, on_done, sharing
        self.outcomes: dict[str, Outcome] = {}
        self.selected: set[str] = set()  # what is left of the selection after pytest's own --ignore, -k and -m
        self._links = links_by_scenario(plan)
        self._names: dict[str, str] = {}  # by pytest's id
        self._steps: Iterator[Outcome | None] = iter(())  # of the scenario that is running

    def pytest_configure(self, config: pytest.Config) -> None:
        files = {name: scenario.written.place.file for name, scenario in self.plan.scenarios.items()}
        self._names = {f"{node_id(config, file)}::{name}": name for name, file in files.items()}

    def pytest_ignore_collect(self, collection_path: Path) -> bool | None:
        return collection_path.resolve() == (self.plan.root / "features").resolve() or None

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_collection_modifyitems(self, session: pytest.Session, items: list[pytest.Item]) -> Iterator[None]:
        chosen = [one.written for name, one in self.plan.scenarios.items() if name in self.selection.scenarios]
        failures = session.testsfailed
        items[:0] = items_of(session, self.plan.root / "features", chosen)
        if session.testsfailed > failures:  # a stray file that cannot be imported fails, and the gate still runs
            session.config.option.continue_on_collection_errors = True
        yield
        if self.sharing:
            places = {name: place for place, name in enumerate(self.sharing.order)}
            items.sort(key=lambda item: places[item.name])
        self.selected |= {item.name for item in items if isinstance(item, ScenarioTest)}

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        self.selected |= {self._names[one] for one in ids if one in self._names}

    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        if isinstance(item, ScenarioTest):
            self._steps = self._carry_out(self.plan.scenarios[item.name])

    def _carry_out(self, scenario: Scenario) -> Iterator[Outcome | None]:
        """Yields after each step, and after the last with the outcome."""
        if outcome := self.sharing and self.sharing.take(scenario.name):
            yield from [None] * (len(scenario.actions) - 1)
            yield outcome
            return
        execution = Execution(scenario, self.pool, bool(self.evidence))
        for _ in scenario.actions[:-1]:
            execution.step()
            yield None
        execution.step()
        if self.evidence:
            self.evidence.keep(execution)
        yield execution.outcome

    def take_step(self, item: pytest.Item) -> None:
        """The last step gives the test its result, so that every Then-step before it is judged."""
        __tracebackhide__ = True
        if (outcome := next(self._steps)) is None:
            return
        item.user_properties.append((NAME, _OUTCOME.dump_json(outcome).decode()))
        links = self._links[item.name]
        findings = [(link.requirement, finding_of(self.plan, link, outcome)) for link in links]
        findings += [("", finding) for finding in unlinked_findings(self.plan, item.name, links, outcome)]
        if red := [_line(name, finding) for name, finding in findings if finding.check.status not in GREEN]:
            pytest.fail("\n".join(red), pytrace=False)
        if waived := [_line(name, finding) for name, finding in findings if finding.check.status == "waived"]:
            pytest.xfail("; ".join(waived))

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if (name := self._names.get(report.nodeid)) is None:
            return
        if outcome := dict(report.user_properties).get(NAME):
            self.outcomes[name] = _OUTCOME.validate_json(str(outcome))
        elif report.failed:  # the test itself broke, or the xdist worker died
            reason = f"the scenario broke off: {report.longreprtext.strip()[-2000:]}"
            self.outcomes[name] = Outcome.unjudged(self.plan.scenarios[name], "error", reason)
        elif report.skipped:
            self.outcomes[name] = Outcome.unjudged(self.plan.scenarios[name], "unverified", "the scenario was skipped")
        if report.when == "teardown":
            self.on_done(name)

    def pytest_unconfigure(self) -> None:
        self.pool.close()


def _line(requirement: str, finding: Finding) -> str:
    check = finding.check
    measured = "" if check.measured is None else f", measured {check.measured:.4g} {check.unit}"
    return for_log(printable(f"{requirement} {check.status}: {check.criterion}{measured}. {check.note}".strip()))
