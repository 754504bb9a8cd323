"""From checks to a verdict for each requirement, and to the one list of reasons that makes the gate."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeVar

from pydantic import BaseModel

from slewcheck.criteria.checks import Check, Status
from slewcheck.errors import Place
from slewcheck.files.text import printable
from slewcheck.gate.coverage import Coverage
from slewcheck.gate.execution import Outcome
from slewcheck.gate.unsanitized import warn_of_unsanitized
from slewcheck.gate.waiving import under_waiver, warn_of_loose_pin
from slewcheck.identity import CHANGED
from slewcheck.loading.instruments import is_sanitizing
from slewcheck.notes import InputWarning, Notes, note, taking_notes, warn
from slewcheck.plan.effects.reach import report_unread
from slewcheck.plan.project import Plan, Selection
from slewcheck.plan.tracing import Link
from slewcheck.requirements.reading import Requirement, Waiver, children_first

Entry = TypeVar("Entry", bound=BaseModel)
WORST_FIRST: tuple[Status, ...] = ("error", "failed", "unverified", "waived", "passed")
GREEN = ("passed", "waived")
ReasonKind = Literal[
    "failed",
    "error",
    "unverified",
    "stale waiver",
    "unlinked step",
    "strict warning",
    "coverage shortfall",
    "nothing selected",
    "invalid input",
]
_NOTHING = "no requirement and no Then-step was verified. Add one, or widen the selection"


@dataclass(frozen=True)
class Finding:
    """One check, and where it came from."""

    check: Check
    scenario: str | None = None
    step: int | None = None
    case: str | None = None
    waiver: Waiver | None = None


@dataclass(frozen=True)
class Verdict:
    requirement: Requirement
    status: Status
    findings: list[Finding]
    children: list[str] = field(default_factory=list)
    partial: bool = False  # the selection left some of its checks or children out
    note: str = ""


@dataclass(frozen=True)
class Reason:
    """One cause of a red gate. It is a check, a requirement or a warning, or else it has its own message."""

    kind: ReasonKind
    verdict: Verdict | None = None
    finding: Finding | None = None
    warning: InputWarning | None = None
    message: str = ""
    place: Place | None = None  # of the message

    @property
    def stands_alone(self) -> bool:
        """Whether it is about the run as a whole, so that a report has no other entry for it."""
        return not (self.verdict or self.finding or self.warning)

    @property
    def status(self) -> Status:
        if self.finding:
            return self.finding.check.status
        if self.verdict:
            return self.verdict.status
        return "error" if self.kind in ("error", "invalid input") else "failed"


@dataclass(frozen=True)
class Gate:
    verdicts: list[Verdict]
    others: list[Finding]  # of Then-steps that belong to no requirement, and of runs that broke unjudged
    partial: bool
    notes: Notes = field(default_factory=Notes)
    strict: bool = False  # whether a warning turns it red
    sanitized: bool = False
    coverage: Coverage | None = None
    stopped_by: tuple[Reason, ...] = ()  # what kept the run from reaching any verdict

    @property
    def remarks(self) -> list[InputWarning]:
        """The warnings and then the notices, each in the order of the files."""
        return sorted((one for one in self.notes.warnings if not one.accepted), key=_in_order)

    @property
    def accepted(self) -> list[InputWarning]:
        return sorted((one for one in self.notes.warnings if one.accepted), key=_in_order)

    @property
    def warnings(self) -> list[InputWarning]:
        return [one for one in self.remarks if not one.is_notice]

    @property
    def notices(self) -> list[InputWarning]:
        return [one for one in self.remarks if one.is_notice]

    @cached_property
    def reasons(self) -> list[Reason]:
        """Why it is red. The colour, the exit code and every report are drawn from this list."""
        if self.stopped_by:
            return list(self.stopped_by)
        found = [] if self.verdicts or self.others else [Reason("nothing selected", message=_NOTHING)]
        if self.coverage and self.coverage.shortfall:
            found.append(Reason("coverage shortfall", message=self.coverage.shortfall))
        found += _of_requirements(self.verdicts)
        found += [Reason("unlinked step", finding=one) for one in self.others if one.check.status not in GREEN]
        return found + [Reason("strict warning", warning=one) for one in self.warnings if self.strict]

    @property
    def red_warnings(self) -> set[InputWarning]:
        return {reason.warning for reason in self.reasons if reason.warning}

    @property
    def green(self) -> bool:
        return not self.reasons

    @property
    def exit_code(self) -> int:
        return max((2 if reason.kind == "invalid input" else 1 for reason in self.reasons), default=0)


def _of_requirements(verdicts: list[Verdict]) -> Iterator[Reason]:
    """A parent that is red only through its children is no reason, since they are."""
    kinds: dict[Status, ReasonKind] = {"failed": "failed", "error": "error", "unverified": "unverified"}
    red = {verdict.requirement.id for verdict in verdicts if verdict.status not in GREEN}
    for verdict in verdicts:
        findings = [one for one in verdict.findings if one.check.status not in GREEN]
        for finding in findings:
            is_stale = finding.waiver and finding.check.status == "failed"
            yield Reason("stale waiver" if is_stale else kinds[finding.check.status], verdict, finding)
        if verdict.status not in GREEN and not findings and red.isdisjoint(verdict.children):
            yield Reason(kinds[verdict.status], verdict)


def _in_order(warning: InputWarning) -> tuple[bool, str, int]:
    return warning.is_notice, str(warning.place and warning.place.file), (warning.place and warning.place.line) or 0


def worst(statuses: Iterable[Status]) -> Status:
    return min(statuses, key=WORST_FIRST.index, default="unverified")


def decide(plan: Plan, selection: Selection, outcomes: dict[str, Outcome], strict: bool = False) -> Gate:
    """A selected scenario that has no outcome is an error, whatever the cause."""
    lost = "the scenario was selected, and never ran"
    outcomes = {
        name: outcomes.get(name) or Outcome.unjudged(scenario, "error", lost)
        for name, scenario in plan.scenarios.items()
        if name in selection.scenarios
    }
    verdicts: dict[str, Verdict] = {}
    for name in children_first(plan.requirements):
        if name in selection.requirements:
            verdicts[name] = _verdict(plan, name, selection, outcomes, verdicts)
    links = links_by_scenario(plan)
    others = [one for name, outcome in outcomes.items() for one in unlinked_findings(plan, name, links[name], outcome)]
    in_order = [_shown_verdict(verdicts[name]) for name in plan.requirements if name in verdicts]
    return Gate(
        in_order,
        [_shown_finding(finding) for finding in others],
        selection != plan.everything(),
        _notes(plan, outcomes),
        strict or plan.settings.strict,
        is_sanitizing(),
    )


def _shown_verdict(verdict: Verdict) -> Verdict:
    """Every output is made from the gate, so this is where a user's text loses its control characters."""
    requirement = replace(verdict.requirement, entry=_shown_entry(verdict.requirement.entry))
    findings = [_shown_finding(finding) for finding in verdict.findings]
    return replace(verdict, requirement=requirement, findings=findings, note=printable(verdict.note))


def _shown_finding(finding: Finding) -> Finding:
    """The scenario's name stays, since it is a key."""
    check, waiver = finding.check, finding.waiver
    return replace(
        finding,
        check=replace(check, **_shown_texts(check)),
        case=finding.case and printable(finding.case),
        waiver=waiver and replace(waiver, entry=_shown_entry(waiver.entry)),
    )


def _shown_entry(entry: Entry) -> Entry:
    return entry.model_copy(update=_shown_texts(entry))


def _shown_texts(record: object) -> dict[str, Any]:
    return {name: printable(value) for name, value in vars(record).items() if isinstance(value, str)}


def _notes(plan: Plan, outcomes: dict[str, Outcome]) -> Notes:
    with taking_notes() as notes:
        for own in (plan.notes, *(outcome.notes for outcome in outcomes.values())):
            note(own)
        report_unread(plan.scenarios.values(), {name: one.notes for name, one in outcomes.items() if one.was_judged})
        for link in plan.links:
            if link.waiver and link.scenario in outcomes:
                warn_of_loose_pin(finding_of(plan, link, outcomes[link.scenario]).check, link.waiver)
        for file in {file for one in notes.identities.values() for file, own in one.files.items() if own == CHANGED}:
            warn(
                "file-changed",
                "this file changed between runs that read it. Verify again, and let no run write to it",
                Place(file),
            )
        if is_sanitizing():
            runs = [run for name in outcomes for run in plan.scenarios[name].runs.values()]
            warn_of_unsanitized({spec.source for run in runs for spec in run.case.controllers}, notes.identities)
    edition = plan.settings.edition  # which a worker does not know
    if outcomes.keys() == plan.scenarios.keys() and not plan.swap and all(one.was_judged for one in outcomes.values()):
        notes.warnings += plan.acceptances.needless(notes.warnings)
    shown = (
        replace(one, message=printable(one.message), is_notice=one.edition > edition, accepted=printable(one.accepted))
        for one in plan.acceptances.applied(notes.warnings)
    )
    notes.warnings = list(dict.fromkeys(shown))
    return notes


def finding_of(plan: Plan, link: Link, outcome: Outcome) -> Finding:
    check = outcome.checks[link.step]
    check = under_waiver(check, link.waiver) if link.waiver else check
    return Finding(check, link.scenario, link.step, link.case, link.waiver)


def links_by_scenario(plan: Plan) -> dict[str, list[Link]]:
    found: dict[str, list[Link]] = {name: [] for name in plan.scenarios}
    for link in plan.links:
        found[link.scenario].append(link)
    return found


def unlinked_findings(plan: Plan, scenario: str, links: list[Link], outcome: Outcome) -> list[Finding]:
    """`links` are those of the scenario."""
    linked = {link.step for link in links}
    unlinked = {step: check for step, check in outcome.checks.items() if step not in linked}
    findings = [Finding(check, scenario, step) for step, check in unlinked.items() if check.status != "unverified"]
    for step, error in outcome.errors.items():
        if not any(check.note == error for check in outcome.checks.values()):
            text = plan.scenarios[scenario].written.steps[step].text
            findings.append(Finding(Check(text, "error", note=error), scenario, step))
    return findings


def _verdict(
    plan: Plan, name: str, selection: Selection, outcomes: dict[str, Outcome], below: dict[str, Verdict]
) -> Verdict:
    requirement, links, children = plan.requirements[name], plan.links_of(name), plan.children(name)
    chosen = [link for link in links if link.scenario in selection.scenarios]
    findings = [finding_of(plan, link, outcomes[link.scenario]) for link in chosen]
    checked = {link.case for link in links}
    for case, criterion in requirement.criteria.items():
        if case not in checked:
            findings.append(Finding(Check(criterion.text, "unverified", note="no scenario checks it"), case=case))
    statuses = [finding.check.status for finding in findings] + [below[c].status for c in children if c in below]
    remark = f"rolls up {len(children)} children" if children else ""
    if requirement.entry.evidence:
        statuses.append("passed")
        remark = f"by {requirement.entry.method}, not by simulation: {requirement.entry.evidence}"
    elif not statuses:
        remark = "the selection has none of its scenarios" if links else "it has no criterion, children or evidence"
    partial = len(chosen) < len(links) or any(c not in below or below[c].partial for c in children)
    return Verdict(requirement, worst(statuses), findings, children, partial, remark)
