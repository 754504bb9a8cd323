"""What a file arranged for itself as it ran, put back around each later call of its functions."""

import os
import sys
from collections.abc import Iterator
from contextlib import chdir, contextmanager, nullcontext
from pathlib import Path
from types import ModuleType

from slewcheck.isolation.imports import SourceFinder, own_modules


class SetUp:
    """Quicker to enter than OwnImports, since a disturbance is called in every step."""

    def __init__(self) -> None:
        self.modules: dict[str, ModuleType] = {}  # they stay loaded, so that a controller may share a helper
        self._search_path: list[str] = []
        self._variables: dict[str, str | None] = {}
        self._folder: Path | None = None

    @contextmanager
    def recording(self) -> Iterator[None]:
        variables, folder = dict(os.environ), Path.cwd()
        yield
        self._search_path = list(sys.path)
        self._variables = {name: os.environ.get(name) for name, _ in variables.items() ^ os.environ.items()}
        self._folder = None if Path.cwd() == folder else Path.cwd()

    @contextmanager
    def applied(self) -> Iterator[None]:
        for name, module in self.modules.items():
            sys.modules.setdefault(name, module)
        count, variables = len(sys.modules), _set_variables(self._variables)
        search_path, sys.path = sys.path, self._search_path
        SourceFinder.install()
        try:
            with chdir(self._folder) if self._folder else nullcontext():
                yield
        finally:
            sys.meta_path.remove(SourceFinder)
            self._search_path, sys.path = sys.path, search_path
            _set_variables(variables)
            if len(sys.modules) > count:
                self.modules |= own_modules(list(sys.modules)[count:])

    def unload(self) -> None:
        for name, module in self.modules.items():
            if sys.modules.get(name) is module:
                del sys.modules[name]


def _set_variables(values: dict[str, str | None]) -> dict[str, str | None]:
    """Returns what they were. None is not set."""
    before = {name: os.environ.get(name) for name in values}
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value
    return before
