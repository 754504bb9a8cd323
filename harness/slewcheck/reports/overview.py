"""What every summary of a gate says: its groups, what is red and where to look, and the margins in order."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from slewcheck.criteria.checks import Check
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.errors import Place, time_in
from slewcheck.gate.verdicts import GREEN, Finding, Gate, Reason, Verdict
from slewcheck.plan.project import Plan
from slewcheck.reports.command_lines import option, scenario_command
from slewcheck.reports.figures import numbers
from slewcheck.reports.provenance import short_spec
from slewcheck.requirements.reading import children_first

OUTSIDE = "Outside any requirement"


@dataclass(frozen=True)
class Tally:
    passed: int
    waived: int
    red: int

    @classmethod
    def of(cls, statuses: Iterable[str]) -> "Tally":
        counts = Counter(status if status in GREEN else "red" for status in statuses)
        return cls(counts["passed"], counts["waived"], counts["red"])


@dataclass(frozen=True)
class Red:
    """A reason for a red gate, in words."""

    what: str  # the requirement, its verdict and its scenario
    cause: str
    command: str  # with which to look into it
    place: Place | None
    reason: Reason


def group_names(plan: Plan) -> dict[str, str]:
    """Of each requirement, its topmost parent. Else its file, or in a plan of one file, its source's document."""
    requirements = plan.requirements
    parents = {parent for one in requirements.values() for parent in one.entry.parent}
    has_files = len({one.place.file for one in requirements.values()}) > 1

    tops: dict[str, str] = {}
    for name in reversed(list(children_first(requirements))):
        above = requirements[name].entry.parent
        tops[name] = tops[above[0]] if above else name

    def group_of(name: str) -> str:
        entry = requirements[name].entry
        if name in parents:
            return f"{name} {entry.title or ''}".strip()
        document = re.split(r"[,;:(]", entry.source or "")[0].strip()
        return document if document and not has_files else requirements[name].place.file.stem

    return {name: group_of(tops[name]) for name in requirements}


def groups(plan: Plan, gate: Gate) -> dict[str, list[Verdict]]:
    found: dict[str, list[Verdict]] = {}
    names = group_names(plan)
    for verdict in gate.verdicts:
        found.setdefault(names[verdict.requirement.id], []).append(verdict)
    return found


def reds(plan: Plan | None, gate: Gate) -> list[Red]:
    """Puts each of the gate's reasons into words. A run that stopped has no plan."""
    return [_red(plan, reason) for reason in gate.reasons]


def _red(plan: Plan | None, reason: Reason) -> Red:
    if reason.finding:
        assert plan
        return _red_check(plan, reason, reason.finding)
    if verdict := reason.verdict:
        return Red(f"{verdict.requirement.id} {verdict.status}", verdict.note, "", verdict.requirement.place, reason)
    if warning := reason.warning:
        return Red(reason.kind.capitalize(), f"{warning.message} [{warning.code}]", "", warning.place, reason)
    return Red(reason.kind.capitalize(), reason.message, "", reason.place, reason)


def _red_check(plan: Plan, reason: Reason, finding: Finding) -> Red:
    verdict = reason.verdict
    check, where = finding.check, f' in "{finding.scenario}"' if finding.scenario else ""
    cause = check.note or check.criterion
    if check.status == "failed":
        measured = "" if check.measured is None else f"measured {numbers(check)[0]}"
        cause = "; ".join(filter(None, [check.criterion, measured, check.note]))
    if finding.scenario and finding.step is not None:
        place = plan.scenarios[finding.scenario].written.steps[finding.step].place
    else:
        assert verdict
        place = verdict.requirement.place
    what = f"{verdict.requirement.id if verdict else 'A step'} {check.status}{where}"
    return Red(what, cause, command_for(plan, finding), place, reason)


def run_name(plan: Plan, finding: Finding) -> str:
    """The name of the run that it judges, or nothing if that has none."""
    if not finding.scenario or finding.step is None:
        return ""
    then = plan.scenarios[finding.scenario].checks.get(finding.step)
    return then.run_of(then.criterion.measure) if then else ""


def command_for(plan: Plan, finding: Finding) -> str:
    """The one that opens its worst moment, or nothing if it was never run."""
    check = finding.check
    if not finding.scenario or check.status == "unverified":
        return ""
    scenario = plan.scenarios[finding.scenario]
    then = scenario.checks.get(-1 if finding.step is None else finding.step)
    is_of_loop = bool(then and kind_of(then.criterion.measure).of_loop)
    words = option("--run", name) if (name := run_name(plan, finding)) else []
    if member := re.search(r"^run (\d+):|\brun (\d+) decides", check.note):
        words += ["--member", member[1] or member[2]]
    specs = (spec for run in scenario.runs.values() for spec in run.case.controllers)
    if swapped := next((spec.source for spec in specs if spec.swapped), None):
        words += option("--controller", short_spec(swapped))
    broke = time_in(check.note) if check.status == "error" else None
    if then and is_of_loop:
        words += [] if (instant := then.criterion.measure.instant) is None else ["--at", f"{instant:.10g}"]
    else:
        words += ["--at", f"{(check.time or 0) if broke is None else broke:.10g}"]
    return scenario_command("margins" if is_of_loop else "simulate", scenario.name, words)


def share_of_limit(check: Check) -> float | None:
    """The margin, as a share of the limit, or of a figure's tolerance."""
    size = abs(check.tolerance or check.limit or 0.0)
    return check.margin / size if size and check.margin is not None else None


def thinnest(gate: Gate) -> list[tuple[Verdict, Finding, float]]:
    """Of each green requirement, its thinnest pass. A count that is just as asked for is no thin margin."""
    found = []
    for verdict in (one for one in gate.verdicts if one.status in GREEN):
        passed = [
            one for one in verdict.findings if one.check.status == "passed" and (one.check.unit or one.check.margin)
        ]
        if shares := [(verdict, one, share) for one in passed if (share := share_of_limit(one.check)) is not None]:
            found.append(min(shares, key=lambda entry: entry[2]))
    return sorted(found, key=lambda entry: entry[2])
