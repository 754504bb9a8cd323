"""Reads a project's requirements, and checks them against each other."""

import graphlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from slewcheck.criteria.formula.forms import Amount, Criterion
from slewcheck.criteria.formula.orbits import in_seconds
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import Faults, InputError, Place, located, suggestion
from slewcheck.files.folders import REQUIREMENTS, plan_files
from slewcheck.files.yaml_file import Document, Location, read_yaml
from slewcheck.notes import warn
from slewcheck.requirements.entries import RequirementEntry, WaiverEntry
from slewcheck.requirements.evidence import doubts_about
from slewcheck_models import units


@dataclass(frozen=True)
class Waiver:
    entry: WaiverEntry
    pinned: Amount | None
    place: Place

    def covers(self, case: str | None, scenario: str) -> bool:
        return self.entry.case in (None, case) and self.entry.scenario in (None, scenario)


@dataclass(frozen=True)
class Requirement:
    entry: RequirementEntry
    criteria: dict[str | None, Criterion]  # by case name; the key is None where there are no cases
    waivers: tuple[Waiver, ...]
    place: Place

    @property
    def id(self) -> str:
        return self.entry.id


def read_requirements(folder: Path) -> dict[str, Requirement]:
    """By id, in the order of the files."""
    found = read_files(plan_files(folder, REQUIREMENTS), folder.parent)
    if not found:
        raise InputError("there are no requirements here, so nothing can be verified", Place(folder))
    _check_parents(found)
    return found


def read_files(paths: Iterable[Path], root: Path | None = None) -> dict[str, Requirement]:
    """Their parents may be elsewhere. Given the project's `root`, it warns of what is in doubt."""
    faults, found = Faults(), dict[str, Requirement]()
    for path in paths:
        with faults.gather():
            document = read_yaml(path)
            for at, data in _entries(document):
                with faults.gather():
                    requirement = _build(document, at, document.validate(RequirementEntry, data, at))
                    if (first := found.setdefault(requirement.id, requirement)) is not requirement:
                        faults.add(f"the id {requirement.id} is also used at {first.place}", requirement.place)
                    if root:
                        _warn_of_doubts(document, at, requirement.entry, root)
                        _warn_of_bare_tolerances(document, at, requirement.entry, data)
    faults.raise_any()
    return found


def check_entry(data: object, place: Place) -> None:
    """Refuses, at `place`, what a file of requirements could not hold."""
    document = Document(place.file, lines={(): place.line or 1})
    _build(document, (), document.validate(RequirementEntry, data))


def _warn_of_doubts(document: Document, at: Location, entry: RequirementEntry, root: Path) -> None:
    for doubt in doubts_about(entry, root):
        warn("no-evidence", doubt, document.place((*at, "evidence")))
    for field in ("title", "text", "source", "evidence"):
        if swallowed := re.search(r"(?:^|\s)(- id:|criterion:) \S", getattr(entry, field) or ""):
            message = f'"{swallowed[1]}" is read as part of the {field} of {entry.id}. If it is a key, indent it less'
            if "\n" in swallowed.string or swallowed[1] == "- id:":
                warn("unread-text", message, document.place((*at, field)), edition=2)
    if "criterion" in entry.attributes and entry.evidence:
        message = f'this "criterion" is an attribute of {entry.id}, and is not judged. If it should be, indent it less'
        warn("unread-text", message, document.place((*at, "attributes")), edition=2)
    if entry.review:
        remedy = 'Check that it is still verified in the right way, then delete its "review"'
        warn(
            "needs-review",
            f"{entry.id} needs review: {entry.review.rstrip('.')}. {remedy}",
            document.place((*at, "review")),
        )


def _warn_of_bare_tolerances(document: Document, at: Location, entry: RequirementEntry, data: Any) -> None:
    """`data` is the entry as it is written."""
    for index, waiver in enumerate(entry.waivers):
        if not re.search("%|percent|ppm", str(data["waivers"][index].get("tolerance", "%"))):
            share = f"{100 * waiver.tolerance:.3g} %"
            message = f'this tolerance is read as {share} of the measured value. Write "{share}", or the share you mean'
            warn("bare-tolerance", message, document.place((*at, "waivers", index, "tolerance")), edition=2)


def _entries(document: Document) -> list[tuple[Location, object]]:
    at: Location = ()
    entries = document.data
    if isinstance(entries, dict) and "requirements" in entries:
        if extra := sorted(document.mapping().keys() - {"requirements"}):
            raise InputError(f'"{extra[0]}" is not a known key', document.place((extra[0],)))
        at, entries = ("requirements",), entries["requirements"]
    if not isinstance(entries or [], list):
        raise InputError('expected a list of requirements, each starting with "- id:"', document.place(at))
    return [((*at, index), entry) for index, entry in enumerate(entries or [])]


def _build(document: Document, at: Location, entry: RequirementEntry) -> Requirement:
    criteria: dict[str | None, Criterion] = {}
    if entry.criterion and not entry.cases:
        with located(document.place((*at, "criterion"))):
            criteria[None] = parse_criterion(entry.criterion)
    elif entry.criterion and all(case.criterion for case in entry.cases):
        message = "every case has a criterion of its own, so this one would never be checked. Make it a case too"
        raise InputError(message, document.place((*at, "criterion")))
    for index, case in enumerate(entry.cases):
        with located(document.place((*at, "cases", index))):
            text = case.criterion or entry.criterion
            if case.name in criteria:
                raise ValueError(f'the case "{case.name}" is listed twice')
            if not text:
                raise ValueError("neither the case nor its requirement has a criterion")
            if ("<figure>" in text) != bool(case.figure):
                raise ValueError("a case has a figure if, and only if, its criterion has <figure>")
            criteria[case.name] = parse_criterion(text.replace("<figure>", case.figure or ""))
    waivers = []
    for index, waiver in enumerate(entry.waivers):
        place = document.place((*at, "waivers", index))
        with located(place):
            pinned = None if waiver.measured.lower() == "none" else Amount.of(*units.split(waiver.measured))
            waived = [criterion for case, criterion in criteria.items() if waiver.case in (None, case)]
            if any(criterion.parts for criterion in waived):
                raise ValueError("a waiver pins one number, and this criterion joins several claims. Give each a case")
            for amount in (amount for criterion in waived for amount in in_seconds(criterion, 1.0).amounts if pinned):
                units.read(waiver.measured, amount.unit)
        waivers.append(Waiver(waiver, pinned, place))
    return Requirement(entry, criteria, tuple(waivers), document.place((*at, "id")))


def _check_parents(found: dict[str, Requirement]) -> None:
    for requirement in found.values():
        for parent in requirement.entry.parent:
            if parent not in found:
                raise InputError(f"the parent {parent} does not exist." + suggestion(parent, found), requirement.place)
    try:
        children_first(found)
    except graphlib.CycleError as error:
        cycle = error.args[1]
        raise InputError(f"the parents form a circle: {', '.join(cycle)}", found[cycle[0]].place) from None


def children_first(requirements: dict[str, Requirement]) -> list[str]:
    parents = {name: requirement.entry.parent for name, requirement in requirements.items()}
    return list(graphlib.TopologicalSorter(parents).static_order())[::-1]
