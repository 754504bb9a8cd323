"""The requirements with their verdicts, as the rows of a verification control document."""

import csv
import io
import json

from slewcheck.plan.project import Plan
from slewcheck.reports.figures import for_spreadsheet, printable
from slewcheck.reports.outdated import outdated_requirements
from slewcheck.reports.stored import Stored, StoredRequirement
from slewcheck.requirements.reading import Requirement

RESULTS = (
    "Verification plan reference",
    "Compliance documentation",
    "Compliance status",
    "Close-out status",
    "Close-out reason",
    "slewcheck verdict",
)
"""The columns that come from a run. Importing an export leaves them out."""
_COMPLIANCE = {"passed": "yes", "waived": "no", "failed": "no", "error": "", "unverified": ""}
_OUTDATED = "It, or a scenario, spacecraft or controller that it rests on, differs from the last run's."

Rows = list[dict[str, str]]


def control_document(plan: Plan, stored: Stored | None) -> Rows:
    results = {result.id: result for result in stored.requirements} if stored else {}
    outdated = outdated_requirements(plan, stored) if stored else set()
    doubts = dict.fromkeys(outdated, _OUTDATED)
    if stored and stored.strict and stored.warnings:  # which may bear on any requirement
        green = (name for name, result in results.items() if result.status in ("passed", "waived"))
        doubts = dict.fromkeys(green, f"The last run was strict, and had a warning. {stored.warnings[0]}") | doubts
    rows = [_row(plan, one, results.get(name), doubts.get(name)) for name, one in plan.requirements.items()]
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return [{heading: printable(row.get(heading, "")) for heading in headings} for row in rows]


def _row(plan: Plan, requirement: Requirement, result: StoredRequirement | None, doubt: str | None) -> dict[str, str]:
    entry, links = requirement.entry, plan.links_of(requirement.id)
    status, reason = _standing(requirement, result, doubt)
    compliance = _COMPLIANCE[status]
    if result and compliance == "no" and any(check.status == "passed" for check in result.checks):
        compliance = "partial"
    lists = entry.model_dump(include={"cases", "waivers"}, exclude_defaults=True)
    scenarios = dict.fromkeys(f"{plan.scenarios[link.scenario].written.place} {link.scenario}" for link in links)
    outcome = ["\n".join(scenarios), entry.evidence or ("reports/allure-report.html" if result else ""), compliance]
    outcome += ["closed" if status in ("passed", "waived") else "open", reason, status]
    row = {
        "Requirement identifier": entry.id,
        "Title": entry.title or "",
        "Requirement text": entry.text,
        "Traceability": ", ".join(entry.parent),
        "Verification level": entry.attributes.get("Verification level", ""),
        "Verification stage": entry.attributes.get("Verification stage", ""),
        "Verification method": entry.method,
        **dict(zip(RESULTS, outcome, strict=True)),
        "Source": entry.source or "",
        **({"Whose claim": entry.claim} if entry.claim else {}),
        "Criterion": entry.criterion or "",
        **{
            name.title(): json.dumps(lists[name], ensure_ascii=False) if name in lists else ""
            for name in ("cases", "waivers")
        },
    }
    taken = {heading.casefold() for heading in row} - {"verification level", "verification stage"}
    return row | {f"{k} (imported)" if k.casefold() in taken else k: v for k, v in entry.attributes.items()}


def _standing(requirement: Requirement, result: StoredRequirement | None, doubt: str | None) -> tuple[str, str]:
    if result is None or result.partial:
        return "unverified", "The last run did not verify all of it."
    if doubt:
        return "unverified", doubt
    lines = [
        f"{check.case or check.scenario or ''}: {check.status}"
        + (", measured {}, limit {}, margin {}".format(*check.numbers()) if check.numbers()[0] else "")
        for check in result.checks
    ]
    lines += dict.fromkeys(f"Waiver: {waiver.entry.reason}" for waiver in requirement.waivers)
    return result.status, "\n".join(lines) or result.note


def as_csv(rows: Rows) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows([map(for_spreadsheet, line) for line in [rows[0], *(row.values() for row in rows)]])
    return out.getvalue().encode("utf-8-sig")


def as_xlsx(rows: Rows) -> bytes:
    import openpyxl
    from openpyxl.styles import Alignment, Font

    book, out = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    sheet.title, sheet.freeze_panes = "Verification control", "B2"
    for number, line in enumerate([rows[0], *(row.values() for row in rows)], 1):
        for column, text in enumerate(line, 1):
            cell = sheet.cell(number, column, text)
            cell.data_type = "s"  # never a formula
            cell.alignment, cell.font = Alignment(wrap_text=True, vertical="top"), Font(bold=number == 1)
    for column in sheet.columns:
        sheet.column_dimensions[column[0].column_letter].width = min(60, 2 + max(len(cell.value) for cell in column))
    book.save(out)
    return out.getvalue()
