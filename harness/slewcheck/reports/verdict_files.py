"""reports/verdicts.json and reports/junit.xml."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

from slewcheck.errors import Place
from slewcheck.files.text import printable
from slewcheck.gate.coverage import Coverage, shares
from slewcheck.gate.verdicts import Finding, Gate, Verdict
from slewcheck.identity import Identity
from slewcheck.isolation.ownership import is_own
from slewcheck.notes import InputWarning
from slewcheck.plan.project import Plan
from slewcheck.reports.figures import numbers
from slewcheck.reports.fingerprints import fingerprints
from slewcheck.reports.overview import Red, reds, run_name
from slewcheck.reports.provenance import code_name, hash_among, run_facts, versions

FORMAT = 1


def verdicts_json(plan: Plan, gate: Gate) -> str:
    ran = dict.fromkeys(f.scenario for f in [*(f for v in gate.verdicts for f in v.findings), *gate.others])
    hashes = fingerprints(plan, (verdict.requirement.id for verdict in gate.verdicts))
    identities = gate.notes.identities
    document = {
        "format": FORMAT,
        "gate": "passed" if gate.green else "failed",
        "reasons": [_reason(red) for red in reds(plan, gate)],
        "partial": gate.partial,
        "strict": gate.strict,
        "edition": plan.settings.edition,
        "sanitized": gate.sanitized,
        "coverage": gate.coverage and _coverage(gate.coverage),
        "warnings": [_warning(warning) for warning in gate.warnings],
        "notices": [_warning(notice) for notice in gate.notices],
        "accepted": [_warning(one) | {"reason": one.accepted} for one in gate.accepted],
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions(plan.root),
        "requirements": [_requirement(verdict, hashes[verdict.requirement.id]) for verdict in gate.verdicts],
        "other_checks": [_check(finding) for finding in gate.others],
        "scenarios": {name: run_facts(plan.scenarios[name], hash_among(identities)) for name in ran if name},
        "identities": {
            code_name(name, plan.root): _identity(identity, plan.root) for name, identity in identities.items()
        },
    }
    return json.dumps(document, indent=1, allow_nan=False) + "\n"


def _coverage(coverage: Coverage) -> dict[str, Any]:
    lines, branches = map(asdict, shares(coverage.lines))
    return {"lines": lines, "branches": branches, "required": coverage.least, "shortfall": coverage.shortfall}


def _identity(identity: Identity, root: Path) -> dict[str, Any]:
    files = {os.path.relpath(file, root): own for file, own in sorted(identity.files.items()) if is_own(str(file))}
    return {"sha256": identity.digest, "files": files, "flags": identity.flags}


def _where(place: Place | None) -> dict[str, Any]:
    return {"file": place and str(Place(place.file)), "line": place and place.line}


def _reason(red: Red) -> dict[str, Any]:
    verdict = red.reason.verdict
    about = {"kind": red.reason.kind, "requirement": verdict and verdict.requirement.id}
    return about | _where(red.place) | {"message": red.cause}


def _warning(warning: InputWarning) -> dict[str, Any]:
    return _where(warning.place) | {"message": warning.message, "code": warning.code}


def _requirement(verdict: Verdict, fingerprint: str) -> dict[str, Any]:
    entry = verdict.requirement.entry
    return {
        "id": entry.id,
        "status": verdict.status,
        **entry.model_dump(include={"title", "text", "source", "claim", "method", "evidence", "parent"}),
        "partial": verdict.partial,
        "note": verdict.note,
        "fingerprint": fingerprint,
        "checks": [_check(finding) for finding in verdict.findings],
    }


def _check(finding: Finding) -> dict[str, Any]:
    waiver = finding.waiver and finding.waiver.entry.model_dump(include={"measured", "tolerance", "failures", "reason"})
    return {"scenario": finding.scenario, "case": finding.case, **asdict(finding.check), "waiver": waiver}


def explain(finding: Finding) -> str:
    """One check in a sentence or two."""
    check, (measured, limit, margin) = finding.check, numbers(finding.check)
    parts = [f"{check.status.upper()}: {check.criterion}"]
    if measured:
        where = " ".join(filter(None, [check.channel, "" if check.time is None else f"at {check.time:.6g} s"]))
        parts.append(f"Measured {measured}{f' ({where})' if where else ''}, limit {limit}, margin {margin}")
    if check.note:
        parts.append(check.note[0].upper() + check.note[1:])
    if finding.waiver:
        parts.append(f"Waiver: {finding.waiver.entry.reason}")
    return " ".join(part.rstrip(".") + "." for part in parts)


class _TestCase(NamedTuple):
    classname: str
    name: str
    status: str
    text: str
    run: str = ""


def _test_cases(plan: Plan | None, gate: Gate) -> Iterator[_TestCase]:
    def of_check(classname: str, finding: Finding) -> _TestCase:
        name = ": ".join(filter(None, [finding.scenario or finding.case, finding.check.criterion]))
        run = run_name(plan, finding) if plan else ""
        return _TestCase(classname, name, finding.check.status, explain(finding), run)

    for reason in (one for one in gate.reasons if one.stands_alone):
        name = f"{reason.kind}: {reason.place}" if reason.place else reason.kind
        yield _TestCase("the gate", name, reason.status, f"{name}: {reason.message}")
    yield from (of_check("no requirement", finding) for finding in gate.others)
    for verdict in gate.verdicts:
        name = verdict.requirement.id
        yield from (of_check(name, finding) for finding in verdict.findings)
        if not verdict.findings:
            text = f"{verdict.status.upper()}: {verdict.note}"
            yield _TestCase(name, verdict.requirement.entry.title or name, verdict.status, text)
    counted = gate.red_warnings
    for warning in gate.remarks:
        name = f"{warning.place or 'the plan'}: {warning.message[:80]}"
        yield _TestCase(f"{warning.kind}s", name, "failed" if warning in counted else "passed", str(warning))


def _named_apart(cases: list[_TestCase]) -> Iterator[_TestCase]:
    """A CI server may keep only the first of two that have one name. Those get their run's name, or else a number."""
    uses = Counter((case.classname, printable(case.name)) for case in cases)
    taken = Counter[tuple[str, str]]()
    for case in cases:
        name = printable(case.name)
        if case.run and uses[case.classname, name] > 1:
            name += f' (run "{printable(case.run)}")'
        while taken[key := (case.classname, name)]:
            taken[key] += 1
            name += f" ({taken[key]})"
        taken[key] = 1
        yield case._replace(name=name)


def junit_xml(plan: Plan | None, gate: Gate) -> bytes:
    """A test case for each check, warning and other reason for a red gate. A run that stopped has no plan."""
    cases = list(_named_apart(list(_test_cases(plan, gate))))
    suite = ElementTree.Element("testsuite", name="slewcheck", tests=str(len(cases)))
    tags = {"failed": "failure", "unverified": "failure", "error": "error", "waived": "skipped"}
    for classname, name, status, text, _ in cases:
        case = ElementTree.SubElement(suite, "testcase", classname=classname, name=name)
        if status in tags:
            ElementTree.SubElement(case, tags[status], message=printable(text), type=status).text = printable(text)
        else:
            ElementTree.SubElement(case, "system-out").text = printable(text)
    for attribute, tag in (("failures", "failure"), ("errors", "error"), ("skipped", "skipped")):
        suite.set(attribute, str(len(suite.findall(f"testcase/{tag}"))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
