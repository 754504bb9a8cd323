"""What is needed to repeat a run."""

import os
import platform
import subprocess
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from slewcheck.cache import digest
from slewcheck.errors import Place
from slewcheck.identity import Identity
from slewcheck.loading.sources import find_source
from slewcheck.plan.actions import Playback
from slewcheck.plan.scenario import Scenario
from slewcheck.simulation.timing import grid_of


@cache
def versions(root: Path) -> dict[str, str]:
    found = {name: metadata.version(name) for name in ("slewcheck", "numpy", "scipy", "numba")}
    return {**found, "python": platform.python_version(), "commit": _commit(root)}


def _commit(root: Path) -> str:
    def git(*words: str) -> str:
        return subprocess.run(["git", *words], cwd=root, capture_output=True, text=True, check=True).stdout.strip()

    with suppress(OSError, subprocess.CalledProcessError, UnicodeDecodeError):
        changed = git("status", "--porcelain", "--", ".", ":!reports")
        return git("rev-parse", "HEAD") + (" with uncommitted changes" if changed else "")
    return "not under git"


def hash_among(identities: Mapping[str, Identity]) -> Callable[[str], str]:
    return lambda spec: identities[spec].digest if spec in identities else ""


def run_facts(scenario: Scenario, controller_hash: Callable[[str], str]) -> dict[str, str]:
    """Seeds, steps and controllers, each once even where several runs share it."""
    facts: dict[str, dict[str, None]] = {}
    for run in scenario.runs.values():
        facts.setdefault("seed", {})[str(run.case.seed)] = None
        facts.setdefault("integration step", {})[f"{grid_of(run.case).step:.6g} s"] = None
        for spec in run.case.controllers:
            known = f" (sha256 {own[:16]})" if (own := controller_hash(spec.source)) else ""
            facts.setdefault("controller", {})[short_spec(spec.source) + known] = None
    for action in scenario.actions:
        if isinstance(action, Playback):
            path = action.recording.path
            facts.setdefault("telemetry", {})[f"{Place(path)} (sha256 {digest([path])[:16]})"] = None
    return {name: "; ".join(values) for name, values in facts.items()}


def short_spec(spec: str) -> str:
    """With its paths from the current folder."""
    for path in find_source(spec).paths:
        spec = spec.replace(str(path), str(Place(path)))
    return spec


def code_name(spec: str, root: Path) -> str:
    """A controller's spec, or the path of the extensions, as it is the same in any copy of the project."""
    return spec.replace(f"{root}{os.sep}", "")
