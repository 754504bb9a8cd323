"""The pytest plugin. It stays out of the way unless pytest is pointed at a project's features/ folder."""

import os
from pathlib import Path

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("slewcheck").addoption("--controller", metavar="SPEC", help="replace the scenarios' controller")


def pytest_sessionstart(session: pytest.Session) -> None:
    config = session.config
    targets = {argument: _target(config.invocation_params.dir, argument) for argument in config.args}
    if roots := {argument: root for argument, (path, _) in targets.items() if (root := _project_of(path))}:
        from slewcheck.commands.under_pytest import join

        join(config, set(roots.values()), {argument: targets[argument] for argument in roots})


def _target(folder: Path, argument: str) -> tuple[Path, str]:
    """The path, and the scenario's name after any `::`."""
    path, _, name = (argument, "", "") if os.path.lexists(folder / argument) else argument.partition("::")
    return Path(os.path.normpath(folder / path)), name


def _project_of(path: Path) -> Path | None:
    folders = (folder for one in (path, path.resolve()) for folder in (one, *one.parents))
    for root in [path, *(folder.parent for folder in folders if folder.name == "features")]:
        if (root / "features").is_dir() and (root / "requirements").is_dir():
            from slewcheck.files.folders import REQUIREMENTS, walk

            if any(file.suffix.lower() in REQUIREMENTS.suffixes for file in walk(root / "requirements")):
                return root.resolve()
    return None
