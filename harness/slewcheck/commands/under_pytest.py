"""Plain `pytest features/`: the same gate and verdict files as `slewcheck verify --no-html`."""

import os
from contextlib import ExitStack
from pathlib import Path

import pytest

from slewcheck.campaigns.pool import WorkerPool, cores
from slewcheck.commands.stopping import exits_refused, message_of
from slewcheck.errors import InputError, Place
from slewcheck.files.log_guard import for_log
from slewcheck.files.text import printable
from slewcheck.gate.collection import NAMED
from slewcheck.gate.session import Session
from slewcheck.gate.verdicts import Gate, decide
from slewcheck.plan.project import Plan, load_plan
from slewcheck.reports.claim import claimed
from slewcheck.reports.folder import ReportFolder
from slewcheck.reports.last_screen import entry
from slewcheck.reports.overview import reds
from slewcheck.reports.stopped import stopped_gate, write_stopped
from slewcheck.reports.terminal import gate_line
from slewcheck.workers.worker import InProcess, Worker


def join(config: pytest.Config, roots: set[Path], targets: dict[str, tuple[Path, str]]) -> None:
    """`targets` has the path and any scenario's name for each of pytest's arguments that is about the project."""
    root, leads = min(roots), not hasattr(config, "workerinput") and not config.option.collectonly
    targets = {argument: target for argument, target in targets.items() if not _is_python(target[0])}
    if not targets:
        return
    config.add_cleanup((claim := ExitStack()).close)
    try:
        if len(roots) > 1:
            raise InputError("pytest can verify one slewcheck project at a time")
        if leads:
            claim.enter_context(claimed(root))
            ReportFolder(root).list_other_pages()
        with exits_refused():
            plan = load_plan(root, config.getoption("controller"))
        selection = plan.covering(name for target in targets.values() for name in _scenarios(plan, *target))
    except (InputError, OSError) as error:
        gate = stopped_gate("invalid input", message_of(error))
        claim.close()
        if leads:
            write_stopped(root, gate, error)
        pytest.exit(for_log(f"invalid input\n{message_of(error)}"), returncode=gate.exit_code)
    # The project's root stays, for the user's other tests. As a relative path, it has no [ to be read as syntax.
    whole = {os.path.relpath(path, config.invocation_params.dir) for path, _ in targets.values() if path.samefile(root)}
    config.args = [*whole, *(argument for argument in config.args if argument not in targets)]
    config.stash[NAMED] = [path.resolve() for path, _ in targets.values()]
    worker = InProcess() if config.getoption("usepdb", False) else Worker()
    session = Session(plan, WorkerPool(worker, 1 if hasattr(config, "workerinput") else cores()), selection)
    config.pluginmanager.register(session)
    if leads:
        config.pluginmanager.register(_Gatekeeper(session, bool(config.getoption("strict", False))))


def _is_python(path: Path) -> bool:
    return path.suffix == ".py" and path.is_file()


def _scenarios(plan: Plan, path: Path, name: str) -> frozenset[str]:
    found = plan.select([path]).scenarios if path.resolve() != plan.root else frozenset(plan.scenarios)
    if name and name not in found:
        raise InputError(f'holds no scenario "{name}"', Place(path))
    return frozenset([name]) if name else found


class _Gatekeeper:
    def __init__(self, session: Session, strict: bool) -> None:
        self.session, self.strict = session, strict
        self.gate: Gate | None = None

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        plan, finished = self.session.plan, session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        if finished and (selected := self.session.selected):
            self.gate = decide(plan, plan.covering(selected), self.session.outcomes, self.strict)
            ReportFolder(plan.root).write(plan, self.gate, self.session.outcomes)
            if not self.gate.green:
                session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.gate:
            for verdict in self.gate.verdicts:
                if verdict.status != "passed":
                    terminalreporter.write_line(f"{verdict.requirement.id}: {verdict.status}")
            for warning in self.gate.remarks:
                terminalreporter.write_line(for_log(printable(str(warning))), yellow=True)
            for red in reds(self.session.plan, self.gate):
                if not red.reason.warning and not (red.reason.finding and red.reason.finding.scenario):
                    terminalreporter.write_line(for_log(entry(red)[0]), red=True)  # no test has failed with it
            terminalreporter.write_line(for_log(gate_line(self.gate)), red=not self.gate.green, bold=True)
