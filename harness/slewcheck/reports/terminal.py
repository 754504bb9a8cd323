"""What `slewcheck verify` prints."""

import sys
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from slewcheck.files.text import printable
from slewcheck.gate.verdicts import WORST_FIRST, Finding, Gate, Verdict
from slewcheck.plan.project import Plan
from slewcheck.reports.coverage import summary_lines
from slewcheck.reports.figures import counted, numbers
from slewcheck.reports.last_screen import LINES, entry, height, last_screen, reds_but_warnings

_STYLES = {"passed": "green", "waived": "yellow", "failed": "bold red", "error": "bold magenta", "unverified": "red"}


def console() -> Console:
    return Console(markup=False, highlight=False, emoji=False, width=None if sys.stdout.isatty() else 140)


def new_table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for heading in headings:
        table.add_column(heading, overflow="fold")
    return table


class ProgressLines:
    """For a log: a line for each thing done, and one every few seconds within a long one."""

    def __init__(self, total: int) -> None:
        self.total, self.done, self.last_line = total, 0, time.monotonic()

    def advance(self, name: str) -> None:
        self.done += 1
        self._say(f"[{self.done}/{self.total}] {printable(name)}")

    def ahead(self, name: str) -> None:
        """Its line waits for its turn, so that a log does not depend on the workers."""

    def within(self, done: int, total: int) -> None:
        if time.monotonic() - self.last_line > 5:
            self._say(f"    {done} of {total} runs")

    def _say(self, line: str) -> None:
        print(line, flush=True)
        self.last_line = time.monotonic()


class ProgressBar:
    def __init__(self, bar: Progress, total: int) -> None:
        self.bar, self.task = bar, bar.add_task("starting (the very first run compiles the simulator)", total=total)
        self.done: set[str] = set()

    def advance(self, name: str) -> None:
        self.done.add(name)
        self.bar.update(self.task, completed=len(self.done), description=printable(name))

    def ahead(self, name: str) -> None:
        """For what is done before its turn."""
        self.advance(name)

    def within(self, done: int, total: int) -> None:
        self.bar.update(self.task, description=f"{done} of {total} runs")


@contextmanager
def progress(total: int, plain: bool = False) -> Iterator[ProgressLines | ProgressBar]:
    if plain or not console().is_terminal:
        yield ProgressLines(total)
        return
    columns = (BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=console(), transient=True) as bar:
        yield ProgressBar(bar, total)


def show_table(plan: Plan, gate: Gate) -> None:
    """Every check, and the whole of each cause and warning."""
    table = new_table("Requirement", "Verdict", "Measured", "Limit", "Margin")

    def add(label: str, finding: Finding) -> None:
        check = finding.check
        table.add_row(Text(printable(label)), Text(check.status, _STYLES[check.status]), *numbers(check))

    for verdict in gate.verdicts:
        name, findings = verdict.requirement.id, verdict.findings
        label = f"{name} (in part)" if verdict.partial else name
        if len(findings) == 1 and not verdict.children:
            add(label, findings[0])
        else:
            method = f"by {verdict.requirement.entry.method}" if verdict.requirement.entry.evidence else ""
            table.add_row(Text(label), Text(verdict.status, _STYLES[verdict.status]), method)
            cases = Counter(finding.case for finding in findings)
            for finding in findings:
                shared = cases[finding.case] > 1
                add("  " + ": ".join(filter(None, [finding.case, finding.scenario if shared else None])), finding)
    for finding in gate.others:
        add(f"(no requirement) {finding.scenario}", finding)
    console().print(table)
    for warning in gate.remarks:
        print(printable(str(warning)))
    for red in reds_but_warnings(plan, gate):
        print(*entry(red), sep="\n")


def _counts(verdicts: Iterable[Verdict]) -> list[str]:
    counts = Counter(verdict.status for verdict in verdicts)
    return [f"{counts[status]} {status}" for status in reversed(WORST_FIRST) if counts[status]]


def _by_claim(gate: Gate) -> str:
    """A sentence, or nothing if no requirement says whose claim it is."""
    groups: dict[str | None, list[Verdict]] = {}
    for verdict in gate.verdicts:
        groups.setdefault(verdict.requirement.entry.claim, []).append(verdict)
    parts = (f"{printable(claim or 'not said')}: {', '.join(_counts(own))}" for claim, own in groups.items())
    return f" By claim, {'; '.join(parts)}." if any(groups) else ""


def gate_line(gate: Gate) -> str:
    parts, kinds = _counts(gate.verdicts), Counter(reason.kind for reason in gate.reasons)
    if others := kinds["unlinked step"]:
        parts.append(f"{others} red outside any requirement")
    if gate.warnings:
        parts.append(counted(len(gate.warnings), "warning") + (" in a strict run" if kinds["strict warning"] else ""))
    if gate.notices:
        parts.append(counted(len(gate.notices), "notice"))
    alone = (reason for reason in gate.reasons if reason.stands_alone)
    parts += dict.fromkeys(one.message if one.kind == "coverage shortfall" else one.kind for one in alone)
    partial = " This is a partial run: only a selection was verified." if gate.partial else ""
    colour = "green" if gate.green else "red"
    return f"The gate is {colour}: {', '.join(parts) or 'no requirement'}.{partial}{_by_claim(gate)}"


def show_ending(plan: Plan, gate: Gate, files: dict[str, str], problem: str | None, verbose: bool) -> None:
    remarks = summary_lines(gate.coverage) if gate.coverage else []
    if plan.settings.coverage and not gate.coverage:
        remarks.append(f"Coverage: not measured. Give --coverage to hold the gate to {plan.settings.coverage:g} %.")
    remarks = ["", *map(printable, remarks if verbose else remarks[:4])]
    last = [*filter(None, [problem]), *(f"{title + ':':10}{path}" for title, path in files.items())]
    if verbose:
        show_table(plan, gate)
    else:
        width = max(console().width, 40)
        room = LINES - height([*remarks, gate_line(gate), *last], width)
        print(*last_screen(plan, gate, room, width), sep="\n")
    print(*remarks, sep="\n")
    console().print(gate_line(gate), style="bold green" if gate.green else "bold red", soft_wrap=True)
    print(*last, sep="\n")
