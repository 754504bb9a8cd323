"""Runs a user's Python file afresh for each run, so that nothing is left from the run before."""

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType

from slewcheck.isolation.imports import code_of
from slewcheck.loading.sources import BUILT_IN_FOLDER
from slewcheck_sut import controllers


def fresh_module(path: Path) -> ModuleType:
    """Call it inside the controller's OwnImports, which forgets the module again."""
    if path.parent == BUILT_IN_FOLDER:
        return import_module(f"{controllers.__name__}.{path.stem}")
    module = ModuleType(f"slewcheck_user_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(code_of(path), module.__dict__)
    return module
