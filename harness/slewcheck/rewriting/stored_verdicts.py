"""Keeps the last run's verdicts current across a rewrite, which changes no meaning."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from slewcheck.errors import InputError
from slewcheck.files.text import read_text, write_in_place
from slewcheck.identity import Identity
from slewcheck.isolation.ownership import is_own
from slewcheck.loading.sources import find_source
from slewcheck.plan.project import Plan, load_plan
from slewcheck.reports.fingerprints import PREFIX, fingerprints
from slewcheck.reports.outdated import rewritten_requirements
from slewcheck.reports.provenance import code_name
from slewcheck.reports.released_fingerprints import guessed_files
from slewcheck.reports.stored import MAX_BYTES, read_verdicts

VERDICTS = "reports/verdicts.json"


@contextmanager
def _edited(path: Path) -> Iterator[dict[str, Any]]:
    yield (document := json.loads(read_text(path, MAX_BYTES)))
    write_in_place(path, (json.dumps(document, indent=1) + "\n").encode())


def renew_fingerprints(root: Path) -> None:
    """Replaces those of an earlier release, which hash the wording, where they still stand."""
    with suppress(InputError):  # without verdicts, or without a plan that they could be of, there is nothing to keep
        stored = read_verdicts(root / VERDICTS)
        if all(one.fingerprint.startswith(PREFIX) for one in stored.requirements):
            return
        plan = load_plan(root, edition=1)
        current = fingerprints(plan, plan.requirements.keys() - rewritten_requirements(plan, stored))
        with _edited(root / VERDICTS) as document:
            for entry in document["requirements"]:
                entry["fingerprint"] = current.get(entry["id"], PREFIX)
            document.setdefault("identities", _guessed_identities(plan) if stored.identities is None else {})


def _guessed_identities(plan: Plan) -> dict[str, Any]:
    """The first release had the controllers' files in its fingerprints."""
    found = {}
    for spec in {
        one.source
        for scenario in plan.scenarios.values()
        for run in scenario.runs.values()
        for one in run.case.controllers
    }:
        identity = Identity.of(guessed_files(find_source(spec)))
        files = {
            os.path.relpath(file, plan.root): content for file, content in identity.files.items() if is_own(str(file))
        }
        found[code_name(spec, plan.root)] = {"sha256": identity.digest, "files": files, "flags": {}}
    return found


def renew_file(root: Path, name: str, before: str, after: str) -> None:
    """Gives a file of a controller's identity its new hash, after an edit that has no bearing on the controller."""
    with suppress(InputError):
        identities = read_verdicts(root / VERDICTS).identities or {}
        if specs := [spec for spec, identity in identities.items() if identity.files.get(name) == before]:
            with _edited(root / VERDICTS) as document:
                for spec in specs:
                    document["identities"][spec]["files"][name] = after
