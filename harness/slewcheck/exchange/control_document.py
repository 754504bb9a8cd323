"""The requirements with their verdicts, as the rows of a verification control document."""

import csv
import io
import json
import re

from slewcheck.errors import InputError
from slewcheck.exchange.columns import IMPLIED, METHOD, RESULTS, is_usual
from slewcheck.exchange.methods import methods_in
from slewcheck.files.text import printable
from slewcheck.plan.project import Plan
from slewcheck.reports.figures import for_spreadsheet
from slewcheck.reports.outdated import outdated_requirements
from slewcheck.reports.stored import Stored, StoredRequirement
from slewcheck.requirements.entries import RequirementEntry
from slewcheck.requirements.evidence import doubts_about
from slewcheck.requirements.reading import Requirement, children_first

MAX_CELL = 32_767  # characters, in a workbook
_REPORTS = ("reports/allure-report.html", "reports/matrix.html", "reports/verdicts.json")
_COMPLIANCE = {"passed": "yes", "waived": "no", "failed": "no", "error": "", "unverified": ""}
_OUTDATED = "It, or a scenario, spacecraft or controller that it rests on, differs from the last run's."

Rows = list[dict[str, str]]


def control_document(plan: Plan, stored: Stored | None) -> Rows:
    results = {result.id: result for result in stored.requirements} if stored else {}
    outdated = outdated_requirements(plan, stored) if stored else set()
    doubts = dict.fromkeys(outdated, _OUTDATED)
    if stored and stored.warnings and (stored.strict or plan.settings.strict):  # which may bear on any requirement
        green = (name for name, result in results.items() if result.status in ("passed", "waived"))
        why = "The last run was strict, and" if stored.strict else "The project is now strict, and the last run"
        doubts = dict.fromkeys(green, f"{why} had a warning. {stored.warnings[0]}") | doubts
    for name in children_first(plan.requirements):
        if name in results and results[name].status in ("passed", "waived") and name not in doubts:
            below = (f"Its child {child} is open." for child in plan.children(name) if child in doubts)
            if doubt := _doubt(plan, plan.requirements[name].entry) or next(below, None):
                doubts[name] = doubt
    rows = [_row(plan, one, results.get(name), doubts.get(name)) for name, one in plan.requirements.items()]
    headings = dict.fromkeys(heading for row in rows for heading in row)
    return [{heading: printable(row.get(heading, "")) for heading in headings} for row in rows]


def _doubt(plan: Plan, entry: RequirementEntry) -> str | None:
    """Why it cannot be closed, though it has passed."""
    if entry.review:
        return f"It needs review: {entry.review}"
    if doubt := next(doubts_about(entry, plan.root), None):
        return f"{doubt[0].upper()}{doubt[1:]}."
    methods = _methods(entry)
    if len(methods) > 1 and (entry.evidence or entry.criterion or entry.cases):
        shown = entry.method if entry.evidence else "simulation"
        return f"It has passed by {shown}, which does not cover all of its methods. Give it a child for each."
    return None


def _methods(entry: RequirementEntry) -> list[str]:
    """ECSS-E-ST-10-02 counts simulation as analysis, so that is the method of what is simulated and names none."""
    if "method" not in entry.model_fields_set:
        return ["analysis"] if entry.criterion or entry.cases else []
    imported = (methods_in(text) for heading, text in entry.attributes.items() if is_usual("method", heading))
    return next((methods for methods in imported if entry.method in methods), [entry.method])


def _documentation(plan: Plan, entry: RequirementEntry, status: str) -> str:
    if entry.evidence:
        return "" if any(doubts_about(entry, plan.root)) else entry.evidence
    return next((name for name in _REPORTS if status != "unverified" and (plan.root / name).exists()), "")


def _row(plan: Plan, requirement: Requirement, result: StoredRequirement | None, doubt: str | None) -> dict[str, str]:
    entry, links = requirement.entry, plan.links_of(requirement.id)
    status, reason = _standing(requirement, result, doubt)
    compliance = _COMPLIANCE[status]
    if result and compliance == "no" and any(check.status == "passed" for check in result.checks):
        compliance = "partial"
    lists = entry.model_dump(include={"cases", "waivers"}, exclude_defaults=True)
    scenarios = dict.fromkeys(f"{plan.scenarios[link.scenario].written.place} {link.scenario}" for link in links)
    outcome = ["\n".join(scenarios), _documentation(plan, entry, status), compliance]
    outcome += ["closed" if status in ("passed", "waived") else "open", reason, status]
    row = {
        "Requirement identifier": entry.id,
        "Title": entry.title or "",
        "Requirement text": entry.text,
        "Traceability": ", ".join(entry.parent),
        "Verification level": entry.attributes.get("Verification level", ""),
        "Verification stage": entry.attributes.get("Verification stage", ""),
        METHOD: ", ".join(methods := _methods(entry)),
        **dict(zip(RESULTS, outcome, strict=True)),
        **({IMPLIED: "yes"} if methods and "method" not in entry.model_fields_set else {}),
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
    if lines and requirement.criteria and _methods(requirement.entry) != ["analysis"]:
        lines.append("Shown by simulation, which ECSS-E-ST-10-02 counts as analysis.")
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
            text = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)  # which would read as a character's code
            if len(text) > MAX_CELL:
                name = rows[max(number - 2, 0)]["Requirement identifier"]
                raise InputError(f"{name} needs more than the {MAX_CELL} characters of a cell. Export .csv or .reqif")
            cell = sheet.cell(number, column, text)
            cell.data_type = "s"  # never a formula
            cell.alignment, cell.font = Alignment(wrap_text=True, vertical="top"), Font(bold=number == 1)
    for column in sheet.columns:
        sheet.column_dimensions[column[0].column_letter].width = min(60, 2 + max(len(cell.value) for cell in column))
    book.save(out)
    return out.getvalue()
