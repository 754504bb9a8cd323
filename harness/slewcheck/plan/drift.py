"""Near misses: what looks meant for a requirement, and would silently count as something else."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

from slewcheck.criteria.formula.forms import Criterion, Subject
from slewcheck.criteria.formula.meaning import as_released, meaning_of
from slewcheck.errors import suggestion
from slewcheck.notes import warn
from slewcheck.plan.scenario import Scenario
from slewcheck.requirements.reading import Requirement


def report_near_criteria(scenario: Scenario, tagged: list[Requirement], linked: set[int]) -> None:
    """`linked` has the Then-steps that state the criterion of some requirement."""
    for number, then in scenario.checks.items():
        for requirement in tagged if number not in linked else ():
            if near := next(
                (one for one in requirement.criteria.values() if _is_near(then.meaning, meaning_of(one))), None
            ):
                warn(
                    "near-miss",
                    f'drift: this step is nearly {requirement.id}\'s "{near.text}" ({requirement.place}), and so '
                    "counts for no requirement. State that criterion, or give this one a requirement or a case",
                    scenario.written.steps[number].place,
                )


def report_near_cases(scenarios: list[Scenario], tagged: dict[str, list[Requirement]]) -> None:
    """`tagged` has the requirements of each scenario."""
    outlines: dict[tuple[Any, str], set[str | None]] = {}
    for scenario in scenarios:
        outlines.setdefault((scenario.written.place.file, scenario.written.title), set()).add(scenario.written.case)
    for scenario in scenarios:
        written, requirements = scenario.written, tagged[scenario.name]
        if written.case is None or any(written.case in requirement.criteria for requirement in requirements):
            continue
        for requirement in requirements:
            names = {name.casefold(): name for name in requirement.criteria if name}
            close = suggestion(written.case.casefold(), names, 0.8)
            if close or outlines[written.place.file, written.title] & set(names.values()):
                cases = ", ".join(f'"{name}"' for name in names.values())
                message = f'drift: "{written.case}" is not a case of {requirement.id} ({requirement.place})'
                warn(
                    "near-miss",
                    f"{message}, so the row counts for whichever case it states. Write one of {cases}",
                    written.place,
                )


def _is_near(stated: Criterion, wanted: Criterion) -> bool:
    """The same measure of the same signal, with other numbers or with one part changed. Which run does not count."""
    ours, theirs = (list(_parts(as_released(criterion))) for criterion in (stated, wanted))
    if ours == theirs or ours[0] != theirs[0]:
        return False
    return (
        _without_numbers(ours) == _without_numbers(theirs)
        or sum(a != b for a, b in zip(ours, theirs, strict=True)) == 1
    )


def _parts(criterion: Criterion) -> Iterator[Any]:
    measure, subject = criterion.measure, criterion.measure.subject
    yield measure.kind, subject.name, subject.published, subject.axis, subject.wheel
    yield subject
    yield measure.scopes
    yield replace(measure, subject=Subject(""), scopes=frozenset(), run=None, horizon=None, against=None)
    yield criterion.bound
    yield criterion.statistic
    yield criterion.parts[1:], criterion.any_part


def _without_numbers(value: Any) -> Any:
    if isinstance(value, list | tuple | frozenset):
        return (frozenset if isinstance(value, frozenset) else tuple)(map(_without_numbers, value))
    if is_dataclass(value):
        kept = (one.name for one in fields(value) if one.compare and one.name != "key")
        return type(value), *(_without_numbers(getattr(value, name)) for name in kept)
    return float if isinstance(value, float) else value
