"""A hash of what a verdict rests on, as the user wrote it. Nothing in it is computed, so any machine agrees."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from slewcheck.cache import digest
from slewcheck.extensions import FILE_NAME
from slewcheck.files.yaml_file import read_yaml
from slewcheck.plan.actions import Playback, Run
from slewcheck.plan.project import Plan
from slewcheck.plan.scenario import Scenario
from slewcheck.reports.provenance import code_name
from slewcheck.requirements.reading import Requirement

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
    return requirement.entry.model_dump_json(exclude={"attributes", "claim"}, exclude_defaults=True)


def _scenario(scenario: Scenario, root: Path, content: Callable[[Path], str]) -> str:
    steps = [(step.text, step.table) for step in scenario.written.steps]
    runs = [run for run in scenario.actions if isinstance(run, Run | Playback)]
    cases = [run.case for run in runs if run.case]
    element_sets = [one.tle for case in cases for one in (case.orbit, *case.all_references) if one and one.tle]
    swaps = [code_name(spec.source, root) for case in cases for spec in case.controllers if spec.swapped]
    recordings = [digest([run.recording.path]) for run in runs if isinstance(run, Playback)]
    spacecraft = list(map(content, scenario.spacecraft_files))
    return repr((steps, sorted(scenario.written.tags), spacecraft, element_sets, swaps, recordings))


def _content(path: Path) -> str:
    """Comments, layout and encoding are no part of it."""
    return repr(read_yaml(path).data)
