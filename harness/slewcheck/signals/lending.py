"""What a project's own signal is given in place of the run's Trace."""

from dataclasses import replace

import numpy as np

from slewcheck.signals.trace import Signal, Trace
from slewcheck_models.vectors import Array


class LentTrace(Trace):
    """Copies each signal when it is first asked for, so that work in place cannot rewrite the run."""

    def __init__(self, lender: Trace) -> None:
        vars(self).update(vars(lender))
        self._lender, self.time, self.held = lender, lender.time.copy(), {}
        self.recorded = {
            name: _read_only(rows) if isinstance(rows, np.ndarray) else rows for name, rows in lender.recorded.items()
        }
        self.published = {name: replace(one, values=_read_only(one.values)) for name, one in lender.published.items()}
        self._copies: dict[tuple[str, bool], Array] = {}

    def rows(self, name: str) -> Array:
        return self._copy((name.lower(), False), self._lender.rows(name))

    def signal(self, name: str, published: bool = False) -> Signal:
        found = super().signal(name, published)
        return replace(found, values=self._copy((found.name, True), found.values)) if published else found

    def _copy(self, key: tuple[str, bool], values: Array) -> Array:
        """It is made once, since a function may ask for a signal again at each of its times."""
        if key not in self._copies:
            self._copies[key] = np.array(values)
        return self._copies[key]


def _read_only(values: Array) -> Array:
    view = values.view()
    view.flags.writeable = False
    return view
