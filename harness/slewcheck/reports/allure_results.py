"""Writes Allure results: one for each requirement in each scenario that checks it.

pytest has one result for a scenario. Grouped by requirement, that would show a requirement that holds as red
because of its neighbour, and would leave out the requirements that no scenario checks.
"""

import base64
import hashlib
import html
import mimetypes
import shlex
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from allure_commons import model2 as allure
from allure_commons.logger import AllureFileLogger

from slewcheck.criteria.checks import Status
from slewcheck.criteria.exact.explaining import explain as explain_criterion
from slewcheck.files.text import printable
from slewcheck.gate.execution import Outcome
from slewcheck.gate.verdicts import Finding, Gate, Reason, Verdict, worst
from slewcheck.notes import InputWarning
from slewcheck.plan.project import Plan
from slewcheck.plan.scenario import Scenario
from slewcheck.reports.command_lines import option
from slewcheck.reports.figures import numbers
from slewcheck.reports.overview import OUTSIDE, command_for, group_names
from slewcheck.reports.provenance import hash_among, run_facts, versions
from slewcheck.reports.verdict_files import explain

# Allure has no word for waived. Grey keeps it apart from passed, and the title says the rest.
_STATUS = {"passed": "passed", "failed": "failed", "error": "broken", "waived": "skipped", "unverified": "unknown"}
_PICTURES_IN_VIEW, _PLOTS = 3, "<plots>"


def result_id(verdict: Verdict | None, finding: Finding | None) -> str:
    """The same from run to run, which gives each result its history."""
    key = (verdict and verdict.requirement.id, finding and (finding.scenario or finding.case))
    return hashlib.sha256(repr(key).encode()).hexdigest()[:32]


def page_of(verdict: Verdict | None, finding: Finding | None) -> str:
    """Where Allure puts that result within its report."""
    return "#" + hashlib.md5(result_id(verdict, finding).encode(), usedforsecurity=False).hexdigest()


def write_results(folder: Path, plan: Plan, gate: Gate, outcomes: dict[str, Outcome]) -> None:
    logger, groups = AllureFileLogger(folder), group_names(plan)
    for verdict, findings in _groups(gate):
        result = _result(plan, gate, verdict, findings, outcomes)
        if verdict:
            entry = verdict.requirement.entry
            result.labels += _tree(groups[entry.id], f"{entry.id} {entry.title or ''}".strip())
        else:
            result.labels += _tree(OUTSIDE, "Checks outside any requirement")
        _own_attachments(result, folder)
        logger.report_result(result)
    counted = gate.red_warnings
    for warning in gate.remarks:
        logger.report_result(_warning(warning, warning in counted))
    write_reasons(folder, gate)
    for name in {name for outcome in outcomes.values() for files in outcome.files.values() for name in files.values()}:
        (folder / name).unlink()


def write_reasons(folder: Path, gate: Gate) -> None:
    """Writes a result for each reason for a red gate that is no check, requirement or warning."""
    for reason in gate.reasons:
        if reason.stands_alone:
            AllureFileLogger(folder).report_result(_reason(reason))


def _tree(group: str, requirement: str) -> list[allure.Label]:
    """The same two levels for slewcheck's own page, and for the Suites and the Behaviors of an Allure 2 server."""
    levels = {("group", "parentSuite", "epic"): group, ("requirement", "suite", "feature"): requirement}
    return [allure.Label(name, value) for names, value in levels.items() for name in names]


def _warning(warning: InputWarning, is_red: bool) -> allure.TestResult:
    result = _bare_result(str(warning), warning.message, "failed" if is_red else "unknown")
    result.name = f"{warning.kind.upper()}: {warning.place or 'the plan'}"
    result.labels = [*_tree(f"{warning.kind.title()}s", f"{warning.kind.title()}s"), allure.Label("tag", warning.kind)]
    return result


def _reason(reason: Reason) -> allure.TestResult:
    name = reason.kind.upper() + (f": {reason.place}" if reason.place else "")
    result = _bare_result(f"{name}: {reason.message}", reason.message, _STATUS[reason.status])
    result.name = name
    result.labels = [*_tree("The gate", reason.kind.capitalize()), allure.Label("tag", reason.kind)]
    return result


def _bare_result(full_name: str, message: str, status: str) -> allure.TestResult:
    uuid, now = hashlib.sha256(full_name.encode(errors="replace")).hexdigest()[:32], int(time.time() * 1e3)
    return allure.TestResult(
        uuid=uuid,
        historyId=uuid,
        testCaseId=uuid,
        fullName=full_name,
        status=status,
        statusDetails=allure.StatusDetails(message=message),
        start=now,
        stop=now,
    )


def _own_attachments(result: allure.TestResult, folder: Path) -> None:
    """Allure lets only one result have a file, and shows a picture unasked only in the description."""
    pictures = []
    for number, attachment in enumerate(one for step in result.steps for one in step.attachments):
        shared = folder / attachment.source
        attachment.source = f"{result.uuid}-{number}-attachment{shared.suffix}"
        shutil.copy(shared, folder / attachment.source)
        if attachment.type == "image/png":
            pictures.append(base64.b64encode(shared.read_bytes()).decode())
    tags = (f'<img alt="plot" width="720" src="data:image/png;base64,{one}">' for one in pictures[:_PICTURES_IN_VIEW])
    result.descriptionHtml = result.descriptionHtml.replace(_PLOTS, "".join(tags))


def _groups(gate: Gate) -> Iterator[tuple[Verdict | None, list[Finding]]]:
    owners: list[tuple[Verdict | None, list[Finding]]] = [(verdict, verdict.findings) for verdict in gate.verdicts]
    for verdict, findings in [*owners, (None, gate.others)]:
        grouped: dict[str, list[Finding]] = {}
        for finding in findings:
            grouped.setdefault(result_id(verdict, finding), []).append(finding)
        if verdict and not findings:
            yield verdict, []
        for group in grouped.values():
            yield verdict, group


def _result(
    plan: Plan, gate: Gate, verdict: Verdict | None, findings: list[Finding], outcomes: dict[str, Outcome]
) -> allure.TestResult:
    first, entry = findings[0] if findings else None, verdict.requirement.entry if verdict else None
    status: Status = worst(f.check.status for f in findings) if findings or not verdict else verdict.status
    title = printable((first.scenario or first.case or "No scenario") if first else (verdict.note if verdict else ""))
    uuid, now = result_id(verdict, first), time.time()
    result = allure.TestResult(
        uuid=uuid,
        historyId=uuid,
        testCaseId=uuid,
        name=title if status == "passed" else f"{status.upper()}: {title}",
        fullName=f"{entry.id if entry else 'no requirement'}: {title}",
        status=_STATUS[status],
        statusDetails=allure.StatusDetails(message="\n".join(map(explain, findings)) or f"{status.upper()}: {title}"),
        labels=[allure.Label("tag", status)],
        start=int(now * 1e3),
        stop=int(now * 1e3),
    )
    paragraphs = [f"<b>{html.escape(entry.id)}</b> {html.escape(entry.text)}"] if entry else []
    paragraphs += [html.escape(explain(one)) for one in findings if status == "passed"]  # Allure shows any other's
    commands = (command_for(plan, one) for one in findings if one.check.status != "passed")
    paragraphs += [f"<code>{html.escape(command)}</code>" for command in dict.fromkeys(commands) if command]
    paragraphs.append(_PLOTS)
    if entry:
        claim = f" Claim: {entry.claim}." if entry.claim else ""
        paragraphs.append(html.escape(f"Source: {entry.source or 'not given'}. Method: {entry.method}.{claim}"))
        result.labels += [allure.Label("tag", f"claim: {entry.claim}")] if entry.claim else []
    if first and first.scenario:
        scenario, outcome = plan.scenarios[first.scenario], outcomes.get(first.scenario, Outcome(start=now))
        paragraphs += [html.escape(scenario.written.description)] if scenario.written.description else []
        result.steps = _steps(scenario, outcome, findings)
        result.start, result.stop = int(outcome.start * 1e3), int(max(outcome.start, outcome.stop) * 1e3)
        command = ["slewcheck", "verify", *(option("--requirement", entry.id) if entry else [])]
        swapped = [spec.source for run in scenario.runs.values() for spec in run.case.controllers if spec.swapped]
        command += option("--controller", swapped[0]) if swapped else []
        known = versions(plan.root)
        facts = {
            "feature": str(scenario.written.place),
            **run_facts(scenario, hash_among(gate.notes.identities)),
            "commit": known["commit"],
        }
        facts["versions"] = ", ".join(f"{name} {version}" for name, version in known.items() if name != "commit")
        # Excluded from the result's identity, or a new commit would start a new history. Shown below the plots.
        facts["repeat"] = shlex.join(command)
        result.parameters = [allure.Parameter(k, v, excluded=True, mode="hidden") for k, v in facts.items()]
        paragraphs.append("<br>".join(f"<small>{k}: {html.escape(v)}</small>" for k, v in facts.items()))
    result.descriptionHtml = "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs)
    return result


def _steps(scenario: Scenario, outcome: Outcome, findings: list[Finding]) -> list[allure.TestStepResult]:
    """Every step but the Then-steps of other requirements, which have their own results."""
    own, steps = {finding.step: finding for finding in findings}, list[tuple[str, allure.TestStepResult]]()
    for number, written in enumerate(scenario.written.steps):
        if number in scenario.checks and number not in own:
            continue
        first_of_kind = not steps or steps[-1][0] != written.kind
        keyword = written.kind.title() if first_of_kind and written.keyword == "And" else written.keyword
        step = allure.TestStepResult(name=f"{keyword} {written.text}", status="passed" if outcome.stop else "skipped")
        step.start = int(outcome.start * 1e3)
        step.stop = step.start + int(outcome.seconds.get(number, 0.0) * 1e3)
        step.parameters = [allure.Parameter(row[0], " | ".join(row[1:])) for row in written.table[1:]]
        if finding := own.get(number):
            step.status = _STATUS[finding.check.status]
            shown = zip(("measured", "limit", "margin"), numbers(finding.check), strict=True)
            step.parameters = [allure.Parameter(name, value) for name, value in shown if value]
            meaning = explain_criterion(scenario.checks[number].stated).entries()
            step.parameters += [allure.Parameter(title.lower(), text) for title, text in meaning]
        if number in outcome.errors:
            step.status, step.statusDetails = "broken", allure.StatusDetails(message=outcome.errors[number])
        for title, name in outcome.files.get(number, {}).items():
            kind = "text/csv" if name.endswith(".csv") else mimetypes.guess_type(name)[0]
            step.attachments.append(allure.Attachment(title, name, kind))
        steps.append((written.kind, step))
    return [step for _, step in steps]
