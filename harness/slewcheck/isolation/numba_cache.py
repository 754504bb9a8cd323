"""Keeps `numba.njit(cache=True)` from serving a team's function stale.

Numba builds globals and helpers into the code, and its cache looks only at the function's own file.
"""

import re
import uuid
from functools import cache
from pathlib import Path
from typing import Any

from slewcheck.cache import cache_folder
from slewcheck.isolation.frozen_values import frozen_digest
from slewcheck.isolation.opened import read_so_far
from slewcheck.isolation.ownership import is_own


def guard_numba_cache(source: str) -> None:
    """Before this source of the team's runs. Numba is slow to import, so only if the source does that anyway."""
    if re.search(r"\b(import\s[^\n#]*|from\s+)\bnumba\b", source):
        _extend_key()


@cache
def _extend_key() -> None:
    from numba.core.caching import Cache

    plain_key = Cache._index_key

    def key(self: Any, *arguments: Any) -> Any:
        function, plain = self._py_func, plain_key(self, *arguments)
        is_keyed = Path(self.cache_path).is_relative_to(cache_folder("numba"))  # by loading.compiling
        if is_keyed or not is_own(str(Path(function.__code__.co_filename).absolute())):
            return plain
        try:
            return (*plain, frozen_digest(function), read_so_far().digest)
        except (ValueError, RecursionError):  # what it holds cannot be told, so it is compiled
            return (*plain, uuid.uuid4().hex)

    Cache._index_key = key
