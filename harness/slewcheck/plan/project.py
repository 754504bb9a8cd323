"""A project's whole plan: requirements/ and features/, read, checked and traced."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from slewcheck.editions import in_edition
from slewcheck.errors import Faults, InputError, Place, suggestion
from slewcheck.extensions import DISTURBANCES, use_extensions
from slewcheck.files.folders import FEATURES, plan_files, warn_of_strays
from slewcheck.files.settings import Settings, read_settings
from slewcheck.loading.sources import resolve
from slewcheck.notes import Notes, taking_notes, warn
from slewcheck.plan.acceptances import Acceptances, read_acceptances
from slewcheck.plan.effects.reach import report_idle, report_unjudged, report_unread
from slewcheck.plan.features import read_feature
from slewcheck.plan.mistyped_steps import is_mistyped_step
from slewcheck.plan.scenario import Scenario, build_scenario, refuse_self_comparisons, with_controller
from slewcheck.plan.tracing import Link, trace, with_doubts_of
from slewcheck.requirements.reading import Requirement, children_first, read_requirements


@dataclass(frozen=True)
class Selection:
    scenarios: frozenset[str]
    requirements: frozenset[str]


@dataclass(frozen=True)
class Plan:
    root: Path
    requirements: dict[str, Requirement]
    scenarios: dict[str, Scenario]
    links: list[Link]
    notes: Notes  # of reading it
    settings: Settings
    swap: str | None = None  # the controller that stands in for each scenario's own
    acceptances: Acceptances = field(default_factory=Acceptances)

    def children(self, parent: str) -> list[str]:
        return list(self._children.get(parent, ()))

    def links_of(self, requirement: str) -> list[Link]:
        return list(self._links.get(requirement, ()))

    @cached_property
    def _children(self) -> dict[str, list[str]]:
        children: dict[str, list[str]] = {}
        for name, requirement in self.requirements.items():
            for parent in set(requirement.entry.parent):
                children.setdefault(parent, []).append(name)
        return children

    @cached_property
    def _links(self) -> dict[str, list[Link]]:
        links: dict[str, list[Link]] = {}
        for link in self.links:
            links.setdefault(link.requirement, []).append(link)
        return links

    def uncovered(self) -> list[tuple[Requirement, str | None]]:
        """The requirements, or cases of them, that nothing verifies."""
        checked = {(link.requirement, link.case) for link in self.links}
        missing: list[tuple[Requirement, str | None]] = []
        for name, requirement in self.requirements.items():
            missing += [(requirement, case) for case in requirement.criteria if (name, case) not in checked]
            if not (requirement.criteria or requirement.entry.evidence or self.children(name)):
                missing.append((requirement, None))
        return missing

    def everything(self) -> Selection:
        return Selection(frozenset(self.scenarios), frozenset(self.requirements))

    def covering(self, scenarios: Iterable[str]) -> Selection:
        """These scenarios, the requirements that they check, and the parents that those complete."""
        names = frozenset(scenarios)
        if names == set(self.scenarios):
            return self.everything()
        chosen = {link.requirement for link in self.links if link.scenario in names}
        for name in children_first(self.requirements):
            if (children := self.children(name)) and set(children) <= chosen and not self.requirements[name].criteria:
                chosen.add(name)
        return Selection(names, frozenset(chosen))

    def select(self, features: Iterable[Path] = (), requirements: Iterable[str] = ()) -> Selection:
        """What is in these feature files or folders, and checks these requirements or their children."""
        names = set(self.scenarios)
        if paths := [path.absolute() for path in features]:
            inside = {p: {n for n in names if _is_inside(self.scenarios[n].written.place.file, p)} for p in paths}
            for path in (path for path, found in inside.items() if not found):
                raise InputError("holds no scenario of this project's features/ folder", Place(path))
            names = set().union(*inside.values())
        if not (wanted := list(requirements)):
            return self.covering(names)
        seen = set(wanted)
        for name in wanted:  # grows by the children of what is in it
            if name not in self.requirements:
                raise InputError(f"there is no requirement {name}." + suggestion(name, self.requirements))
            wanted += [child for child in self.children(name) if child not in seen]
            seen.update(self.children(name))
        checking = {link.scenario for link in self.links if link.requirement in seen}
        return Selection(frozenset(names & checking), frozenset(wanted))

    def scenario(self, name: str) -> Scenario:
        """By its name, or by a part of it that no other has."""
        found = [name] if name in self.scenarios else [n for n in self.scenarios if name.lower() in n.lower()]
        if len(found) != 1:
            hint = f" It is part of: {'; '.join(found[:8])}" if found else suggestion(name, self.scenarios, 0.4)
            raise InputError(f'"{name}" is not the name of one scenario.{hint}')
        return self.scenarios[found[0]]


def _is_inside(file: Path, path: Path) -> bool:
    """Through links, either may have another name."""
    return path.exists() and any(one.samefile(path) for one in (file, *file.parents, *file.resolve().parents))


def require_project(root: Path) -> None:
    if not (root / "requirements").is_dir():
        raise InputError(f"{root} has no requirements/ folder, so it is not a project. `slewcheck init` makes one")


def load_plan(root: Path, controller: str | None = None, edition: int | None = None) -> Plan:
    """Raises InputError with every fault that it finds. `controller` and `edition` replace the project's own."""
    root = root.resolve()
    require_project(root)
    if controller is not None and not controller.strip():
        raise InputError("--controller: it is empty. Give a value, or leave it out")
    try:
        swap = controller and resolve(controller, Path.cwd())
    except ValueError as error:
        raise InputError(f"--controller: {error}") from None
    settings, faults = read_settings(root), Faults()
    settings = replace(settings, edition=edition or settings.edition)
    with taking_notes() as notes, in_edition(settings.edition):
        use_extensions(root)
        warn_of_strays(root)
        requirements: dict[str, Requirement] = {}
        with faults.gather():
            requirements = read_requirements(root / "requirements")
        scenarios = _read_scenarios(root, swap, faults)
        acceptances = read_acceptances(root, faults)
        faults.raise_any()
        links = trace(requirements, list(scenarios.values()))
        for link in links:
            stated = requirements[link.requirement].criteria[link.case]
            scenarios[link.scenario] = with_doubts_of(stated, scenarios[link.scenario], link.step)
        report_unread(scenarios.values(), {})
        report_idle(scenarios.values())
        acting = {name for one in scenarios.values() for run in one.runs.values() for name in run.case.disturbances}
        for name in (name for name in DISTURBANCES if name not in acting):
            message = f'the disturbance "{name}" is in no run. Add the step: the disturbance "{name}" acts'
            warn("no-effect", message, Place(root / "extensions.py"), edition=2)
    notes.warnings = acceptances.applied(notes.warnings)
    return Plan(root, requirements, scenarios, links, notes, settings, controller, acceptances)


def _read_scenarios(root: Path, swap: str | None, faults: Faults) -> dict[str, Scenario]:
    names: dict[str, Place] = {}
    scenarios: dict[str, Scenario] = {}
    for path in plan_files(root / FEATURES.folder, FEATURES):
        with faults.gather():
            for written in read_feature(path, is_mistyped_step):
                if not written.title:
                    faults.add("the scenario needs a name", written.place)
                elif (first := names.setdefault(written.name, written.place)) != written.place:
                    faults.add(f'the scenario name "{written.name}" is also used at {first}', written.place)
                with faults.gather():
                    scenario = build_scenario(written, root)
                    scenarios[written.name] = with_controller(scenario, swap) if swap else scenario
                    refuse_self_comparisons(scenarios[written.name])
                    report_unjudged(scenario)
    return scenarios
