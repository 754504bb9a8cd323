"""Matches each tagged scenario's Then-steps with its requirements' criteria."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from slewcheck.criteria.formula.forms import Criterion
from slewcheck.criteria.formula.meaning import as_released, meaning_of
from slewcheck.criteria.formula.orbits import with_seconds
from slewcheck.editions import EXACT_FROM, current_edition
from slewcheck.errors import Faults, InputError, Place, suggestion
from slewcheck.notes import warn
from slewcheck.plan.drift import report_near_cases, report_near_criteria
from slewcheck.plan.scenario import Scenario
from slewcheck.requirements.reading import Requirement, Waiver

REQUIREMENT_TAG, GROUP_TAG, SKIP_TAG = "REQ-", "group-", "skip"


@dataclass(frozen=True)
class Link:
    """One Then-step that verifies one requirement, or one case of it."""

    requirement: str
    case: str | None
    scenario: str
    step: int
    waiver: Waiver | None


def trace(requirements: dict[str, Requirement], scenarios: list[Scenario]) -> list[Link]:
    faults, links = Faults(), list[Link]()
    tagged: dict[str, list[Requirement]] = {scenario.name: [] for scenario in scenarios}
    for scenario in scenarios:
        for tag, place in scenario.written.tags.items():
            with faults.gather():
                if tag.startswith(REQUIREMENT_TAG) and (found := requirements.get(tag[len(REQUIREMENT_TAG) :])):
                    tagged[scenario.name].append(found)
                    links += _links(found, scenario, place)
                elif tag != SKIP_TAG and not tag.startswith(GROUP_TAG):
                    hint = suggestion(f"@{tag}", (f"@{REQUIREMENT_TAG}{name}" for name in requirements))
                    hint = hint or " A tag is @REQ-<requirement id>, @group-<name> or @skip."
                    faults.add(f"@{tag} is not a known tag.{hint}", place)
    faults.raise_any()
    used, covered = {id(link.waiver) for link in links}, {link.requirement for link in links}
    for requirement in requirements.values():
        for waiver in requirement.waivers:
            if id(waiver) not in used and requirement.id in covered:
                faults.add(f"this waiver's case or scenario matches no check of {requirement.id}", waiver.place)
    faults.raise_any()
    linked: dict[str, set[int]] = {scenario.name: set() for scenario in scenarios}
    for link in links:
        linked[link.scenario].add(link.step)
    for scenario in scenarios:
        own = linked[scenario.name]
        report_near_criteria(scenario, tagged[scenario.name], own)
        if SKIP_TAG in scenario.written.tags and not own:
            message = "no requirement shows that this scenario is skipped, and its checks with it. Run it, or remove it"
            warn("skipped", message, scenario.written.tags[SKIP_TAG])
    report_near_cases(scenarios, tagged)
    _report_baselines(requirements, {scenario.name: scenario for scenario in scenarios}, links)
    return links


def with_doubts_of(wanted: Criterion, scenario: Scenario, step: int) -> Scenario:
    """Gives a Then-step the doubts about its requirement's wording, so that neither wording hides them."""
    then = scenario.checks[step]
    known = {meaning_of(one) for one in then.stated.other_readings}
    others = tuple(one for one in wanted.other_readings if meaning_of(one) not in {*known, then.meaning})
    measure = then.stated.measure
    is_doubted = (
        wanted.measure.doubted and measure.trigger and not (measure.doubted or measure.at_some_time or wanted.parts)
    )
    if not (others or is_doubted):
        return scenario
    measure = replace(measure, doubted=True) if is_doubted else measure
    stated = replace(then.stated, measure=measure, other_readings=then.stated.other_readings + others)
    then = replace(then, criterion=with_seconds(stated, then.orbit), stated=stated)
    return replace(scenario, actions=(*scenario.actions[:step], then, *scenario.actions[step + 1 :]))


def _report_baselines(requirements: dict[str, Requirement], scenarios: dict[str, Scenario], links: list[Link]) -> None:
    borne_on = {link.requirement for link in links if _is_under_test(scenarios[link.scenario], link.step)}
    for name, link in {link.requirement: link for link in reversed(links) if link.requirement not in borne_on}.items():
        warn(
            "baseline-only",
            f"{name} ({requirements[name].place}) is judged on a baseline alone, so it says nothing of the controller "
            'under test. Judge a run of "the controller"',
            scenarios[link.scenario].written.steps[link.step].place,
        )


def _is_under_test(scenario: Scenario, step: int) -> bool:
    """Whether the check is of a recording, or of a time at which a controller other than a baseline has flown."""
    then = scenario.checks[step]
    for measure in then.criterion.measures:
        ends = [scope.amount.si for scope in measure.scopes if scope.kind in ("before", "first", "at") and scope.amount]
        for name in {then.run_of(measure), measure.other} - {None}:
            if (run := scenario.runs.get(name or "")) is None:
                return True
            if any(
                not one.baseline and (not one.start or one.start < min(ends, default=math.inf))
                for one in run.case.controllers
            ):
                return True
    return False


def _links(requirement: Requirement, scenario: Scenario, place: Place) -> Iterator[Link]:
    criteria, row = requirement.criteria, scenario.written.case
    if not criteria:
        raise InputError(f"{requirement.id} has no criterion for a scenario to check ({requirement.place})", place)
    wanted = {case: meaning_of(criteria[case]) for case in ([row] if row in criteria else criteria)}
    if None not in criteria and row not in criteria:
        # Only a criterion that no other case shares says, by itself, which case is meant.
        wanted = {case: one for case, one in wanted.items() if list(wanted.values()).count(one) == 1}
        if not wanted:
            message = f'the row\'s "case" column must name a case of {requirement.id} ({requirement.place})'
            raise InputError(message, scenario.written.place)
    matches = [(case, n) for case, one in wanted.items() for n, then in scenario.checks.items() if then.meaning == one]
    if current_edition.get() < EXACT_FROM:
        steps = [(n, as_released(then.meaning)) for n, then in scenario.checks.items()]
        left = {case: as_released(one) for case, one in wanted.items() if case not in dict(matches)}
        matches += [(case, n) for case, one in left.items() for n, meaning in steps if meaning == one]
    if not matches:
        first = requirement.criteria[next(iter(wanted))]
        similar = (n for n, then in scenario.checks.items() if then.criterion.measure.subject == first.measure.subject)
        near = next((scenario.written.steps[n].place for n in similar), scenario.written.place)
        raise InputError(
            f'drift: "{scenario.name}" is tagged with {requirement.id}, but no Then-step states its criterion '
            f'"{first.text}" ({requirement.place})',
            near,
        )
    for case, number in matches:
        waivers = [waiver for waiver in requirement.waivers if waiver.covers(case, scenario.name)]
        if len(waivers) > 1:
            raise InputError(f"this waiver covers the same check as the one at {waivers[0].place}", waivers[1].place)
        yield Link(requirement.id, case, scenario.name, number, waivers[0] if waivers else None)
