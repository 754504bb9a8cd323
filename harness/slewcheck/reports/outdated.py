"""Which stored verdicts no longer stand, since the plan or a controller has changed."""

import os
from functools import cache
from pathlib import Path

from slewcheck.errors import RunError
from slewcheck.identity import Identity
from slewcheck.isolation.ownership import is_own
from slewcheck.loading.build_inputs import inputs_of, is_code_or_build_file
from slewcheck.loading.c_build import built_library
from slewcheck.loading.compilers import compiler_stamp
from slewcheck.loading.sources import Source, find_source
from slewcheck.plan.project import Plan
from slewcheck.reports.fingerprints import PREFIX, fingerprints
from slewcheck.reports.provenance import code_name
from slewcheck.reports.released_fingerprints import released_fingerprints
from slewcheck.reports.stored import Stored
from slewcheck.requirements.reading import children_first


def rewritten_requirements(plan: Plan, stored: Stored) -> set[str]:
    """Gives those whose entry, scenarios or spacecraft have changed, or whose wording an earlier release misread."""
    left = {result.id: result.fingerprint for result in stored.requirements}
    if all(own.startswith(PREFIX) for own in left.values()):
        return {name for name, _ in left.items() - fingerprints(plan, plan.requirements).items()}
    for now in released_fingerprints(plan, has_identities=stored.identities is not None):
        if not (left := dict(left.items() - now.items())):
            break
    misread = {
        link.requirement for link in plan.links if plan.scenarios[link.scenario].checks[link.step].stated.is_corrected
    }
    return {*left, *misread}


def _read_now(source: Source) -> list[Path]:
    """Gives the files that a build would read today. A new header can take the place of one that is unchanged."""
    if source.build and source.build.commands:
        return list(filter(is_code_or_build_file, inputs_of(source, source.build)))
    can_build = all(compiler_stamp(file.suffix == ".c") for file in source.c_files)
    return list(built_library(source)[1].files) if can_build else []


def outdated_requirements(plan: Plan, stored: Stored) -> set[str]:
    outdated = rewritten_requirements(plan, stored)
    if (identities := stored.identities) is None:
        return outdated

    @cache
    def has_changed(spec: str, is_controller: bool = True) -> bool:
        if (known := identities.get(code_name(spec, plan.root))) is None:
            return False  # it never started, so no verdict rests on it
        files = {Path(os.path.normpath(plan.root / name)): own for name, own in known.files.items()}
        if not Identity(files, known.flags).is_current():
            return True
        if not is_controller or (source := find_source(spec)).kind != "c":
            return False
        try:
            # An identity without flags was guessed from the first release's verdicts, and lacks some headers.
            read = [*(file.resolve() for file in source.c_files), *(_read_now(source) if known.flags else ())]
        except RunError:
            return True
        return any(is_own(str(file)) and Path(os.path.normpath(file)) not in files for file in read)

    own_code_changed = any(has_changed(name, is_controller=False) for name in plan.notes.identities)
    for name in children_first(plan.requirements):
        runs = [run for link in plan.links_of(name) for run in plan.scenarios[link.scenario].runs.values()]
        changed = any(has_changed(spec.source) for run in runs for spec in run.case.controllers)
        if changed or (own_code_changed and plan.links_of(name)) or outdated & set(plan.children(name)):
            outdated.add(name)
    return outdated
