"""The traceability matrix, as HTML, CSV and Markdown."""

import csv
import io
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from slewcheck.criteria.checks import Check
from slewcheck.criteria.exact.explaining import explain
from slewcheck.criteria.wording import parse_criterion
from slewcheck.files.text import printable
from slewcheck.gate.verdicts import GREEN, Finding, Gate, Verdict, worst
from slewcheck.notes import taking_notes
from slewcheck.plan.project import Plan
from slewcheck.reports.figures import for_markdown, for_spreadsheet, markdown_table, numbers
from slewcheck.reports.index import write_page
from slewcheck.reports.overview import OUTSIDE, group_names, share_of_limit
from slewcheck.reports.terminal import gate_line

Linker = Callable[[Verdict | None, Finding | None], str]
"""The address of a check's evidence, or nothing."""


@dataclass(frozen=True)
class Row:
    check: Check
    scenario: str
    waiver: str
    link: str


@dataclass(frozen=True)
class Block:
    """A requirement and its checks."""

    id: str
    title: str
    text: str
    source: str
    method: str
    status: str
    rows: list[Row]
    claim: str = ""
    group: str = OUTSIDE

    @property
    def colour(self) -> str:
        status = self.status.partition(" ")[0] or worst(row.check.status for row in self.rows)
        return status if status in GREEN else "red"

    @property
    def least_share(self) -> float:
        """To sort by. A check without a margin comes first if it is red, and else last."""
        shares = ((share_of_limit(row.check), row.check.status) for row in self.rows)
        return min((1e9 if status in GREEN else -1e9) if share is None else share for share, status in shares)


def blocks(plan: Plan, gate: Gate, link: Linker) -> list[Block]:
    def row(verdict: Verdict | None, finding: Finding) -> Row:
        waiver = finding.waiver.entry.reason if finding.waiver else ""
        return Row(finding.check, finding.scenario or finding.case or "", waiver, link(verdict, finding))

    found, groups = [], group_names(plan)
    for verdict in gate.verdicts:
        entry, rows = verdict.requirement.entry, [row(verdict, finding) for finding in verdict.findings]
        rows = rows or [Row(Check("", verdict.status, note=verdict.note), "", "", link(verdict, None))]
        status = verdict.status + (" (in part)" if verdict.partial else "")
        about = entry.id, entry.title or "", entry.text, entry.source or "", entry.method
        found.append(Block(*about, status, rows, entry.claim or "", groups[entry.id]))
    if gate.others:
        rows = [row(None, finding) for finding in gate.others]
        found.append(Block("", "", "Checks outside any requirement", "", "test", "", rows))
    return found


def _numbers(check: Check) -> tuple[str, str, str]:
    return numbers(check) if check.criterion else ("", "", "")


def _meaning(check: Check) -> list[tuple[str, str]]:
    with taking_notes(), suppress(ValueError):  # stored verdicts may name a signal that the project no longer has
        return explain(parse_criterion(check.criterion)).entries()
    return []


def write_matrix_page(root: Path, gate: Gate, table: list[Block]) -> None:
    write_page(
        root, "matrix.html", "matrix.html", gate_line(gate), blocks=table, gate=gate, numbers=_numbers, meaning=_meaning
    )


def matrix_csv(gate: Gate, table: list[Block]) -> str:
    out = io.StringIO()
    writer = csv.writer(out)
    header = "requirement,title,text,source,method,verdict,scenario,criterion,check,measured,limit,margin,unit"
    writer.writerow([*header.split(","), "waiver", "note", "evidence", "claim"])
    for block in table:
        for row in block.rows:
            check = row.check
            cells = [block.id, block.title, block.text, block.source, block.method, block.status, row.scenario]
            values = [check.criterion, check.status, check.measured, check.limit, check.margin, check.unit]
            line = [*cells, *values, row.waiver, check.note, row.link, block.claim]
            writer.writerow([for_spreadsheet(cell) if isinstance(cell, str) else cell for cell in line])
    for warning in gate.remarks:
        writer.writerow([*[""] * 5, warning.kind, *[""] * 8, for_spreadsheet(printable(str(warning))), "", ""])
    return "\ufeff" + out.getvalue()  # the mark makes Excel read it as UTF-8


def matrix_markdown(gate: Gate, table: list[Block]) -> str:
    header = ["Requirement", "Text", "Source", "Method", "Scenario", "Verdict", "Measured", "Limit", "Margin", "Waiver"]
    rows = []
    for block in table:
        for number, row in enumerate(block.rows):
            source = f"{block.source} (claim: {block.claim})".strip() if block.claim else block.source
            about = [block.text, source, block.method] if number == 0 else ["", "", ""]
            scenario = for_markdown(row.scenario or row.check.note)
            status = row.check.status if row.check.status == "passed" else f"**{row.check.status}**"
            cells = [*map(for_markdown, [block.id, *about]), f"[{scenario}]({row.link})" if row.link else scenario]
            rows.append([*cells, status, *map(for_markdown, [*_numbers(row.check), row.waiver])])
    warnings = "".join(f"- {for_markdown(str(warning))}\n" for warning in gate.remarks) + "\n" * bool(gate.remarks)
    return f"# Traceability matrix\n\n{for_markdown(gate_line(gate))}\n\n{warnings}{markdown_table(header, rows)}"
