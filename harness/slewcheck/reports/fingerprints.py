"""A hash of what a verdict rests on, as the user wrote it. Nothing in it is computed, so any machine agrees."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from slewcheck.cache import digest
from slewcheck.criteria.exact.printing import event_sentence, sentence_of
from slewcheck.criteria.formula.forms import Amount, Criterion, Range, mapped
from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.criteria.wording import stated_event
from slewcheck.extensions import FILE_NAME
from slewcheck.files.yaml_file import read_yaml
from slewcheck.plan.actions import Action, Playback, Run, Then
from slewcheck.plan.features import Step
from slewcheck.plan.project import Plan
from slewcheck.plan.scenario import Scenario
from slewcheck.reports.provenance import code_name
from slewcheck.requirements.reading import Requirement
from slewcheck_models import units

PREFIX = "2:"  # which the fingerprints of earlier releases lack


def fingerprints(plan: Plan, requirements: Iterable[str]) -> dict[str, str]:
    """Each covers the requirement's entry, its scenarios and its children. A controller has an identity instead."""
    content = cache(_content)
    hashes = hashed_upward(plan, requirements, _entry, lambda scenario: _scenario(scenario, plan.root, content))
    return {name: PREFIX + own for name, own in hashes.items()}


def hashed_upward(
    plan: Plan, requirements: Iterable[str], entry: Callable[[Requirement], str], scenario: Callable[[Scenario], str]
) -> dict[str, str]:
    """Hashes each requirement's entry together with its scenarios and its children."""
    extensions = list(plan.root.glob(FILE_NAME))

    @cache
    def of_scenario(name: str) -> str:
        return digest(extensions, scenario(plan.scenarios[name]))

    @cache
    def of_requirement(name: str) -> str:
        parts = [*(of_scenario(k.scenario) for k in plan.links_of(name)), *map(of_requirement, plan.children(name))]
        return digest((), entry(plan.requirements[name]), *parts)[:16]

    return {name: of_requirement(name) for name in requirements}


def _entry(requirement: Requirement) -> str:
    worded: Any = {"attributes": True, "claim": True, "criterion": True, "cases": True}
    criteria = {case: _meaning(criterion) for case, criterion in requirement.criteria.items()}
    return requirement.entry.model_dump_json(exclude=worded, exclude_defaults=True) + repr(criteria)


def _meaning(criterion: Criterion) -> str:
    """Gives its exact sentence in SI, which is the same for every wording, and in every later release."""

    def in_si(part: object) -> object:
        if isinstance(part, Range):
            return Range(part.low, part.high)
        if not isinstance(part, Amount):
            return part
        dimension = "".join(f"{name}{power:g}" for name, power in units.parse_unit(part.unit).dimension)
        return replace(part, digits=f"{part.si + 0.0:.10g}{dimension}", unit="")

    return sentence_of(mapped(meaning_of(criterion), in_si))


def _step(step: Step, action: Action, events: set[str]) -> object:
    """`events` has the wordings of those that the scenario's faults and commands wait for."""
    if isinstance(action, Then):
        return _meaning(action.stated)
    text = units.tidy(step.text)
    for event in sorted((one for one in events if f" {one}," in text), key=len)[-1:]:
        text = text.replace(event, event_sentence(stated_event(event)), 1)
    return text, step.table


def _scenario(scenario: Scenario, root: Path, content: Callable[[Path], str]) -> str:
    runs = [run for run in scenario.actions if isinstance(run, Run | Playback)]
    cases = [run.case for run in runs if run.case]
    events = {one.after for case in cases for one in case.actions if one.after}
    steps = [_step(*pair, events) for pair in zip(scenario.written.steps, scenario.actions, strict=True)]
    element_sets = [one.tle for case in cases for one in (case.orbit, *case.all_references) if one and one.tle]
    swaps = [code_name(spec.source, root) for case in cases for spec in case.controllers if spec.swapped]
    recordings = [digest([run.recording.path]) for run in runs if isinstance(run, Playback)]
    spacecraft = list(map(content, scenario.spacecraft_files))
    return repr((steps, sorted(scenario.written.tags), spacecraft, element_sets, swaps, recordings))


def _content(path: Path) -> str:
    """Comments, layout and encoding are no part of it."""
    return repr(read_yaml(path).data)
