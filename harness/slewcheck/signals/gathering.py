"""Puts the stretches of a run together again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from slewcheck.case import Case
from slewcheck.errors import RunError
from slewcheck.signals.trace import Recorded, Trace
from slewcheck_models.vectors import Array


@dataclass(frozen=True)
class Wanted:
    """What to keep of a run."""

    signals: tuple[str, ...] = ()  # built-in ones
    published: frozenset[str] | None = None  # None is all of them
    tabled: tuple[str, ...] = ()  # built-in ones that only the table of telemetry shows


@dataclass(frozen=True)
class Flown:
    trace: Trace
    signature: str = ""  # the same for two runs only if they moved alike
    needs_confirming: bool = False  # at half the step
    table: Trace | None = None  # of a long run: evenly spaced samples, of the tabled signals too


class Gathering:
    """Takes Traces that `only` made with the same names. A signal is NaN in a stretch that lacks it."""

    def __init__(self, samples: int) -> None:
        self.length, self._time = 0, np.empty(samples)
        self._rows: dict[str, Array] = {}
        self._held: dict[str, Array] = {}
        self._own: dict[str, Array] = {}

    def add(self, stretch: Trace) -> None:
        during = slice(self.length, self.length + len(stretch.time))
        self._time[during], self.length, self._last = stretch.time, during.stop, stretch
        self._put(self._rows, {n: rows for n, rows in stretch.recorded.items() if isinstance(rows, np.ndarray)}, during)
        self._put(self._own, {name: signal.values for name, signal in stretch.published.items()}, during)
        self._put(self._held, {name: mask for name, mask in stretch.held.items() if mask is not None}, during, False)

    def trace(self) -> Trace:
        last = self._last
        errors: dict[str, Recorded] = {n: one for n, one in last.recorded.items() if isinstance(one, RunError)}
        published = {name: replace(signal, values=self._own[name]) for name, signal in last.published.items()}
        trace = Trace(self._time, errors | self._rows, last.case, published)
        trace.held, trace.left_out = dict.fromkeys(last.held) | self._held, last.left_out
        return trace

    def _put(self, whole: dict[str, Array], parts: dict[str, Array], during: slice, gap: float = np.nan) -> None:
        for name, part in parts.items():
            if name not in whole:
                whole[name] = np.empty((len(part), len(self._time)), part.dtype)
                whole[name][:, : during.start] = gap
        for name, rows in whole.items():
            rows[:, during] = parts.get(name, gap)


def joined(stretches: Sequence[Trace]) -> Trace:
    gathering = Gathering(sum(len(stretch.time) for stretch in stretches))
    for stretch in stretches:
        gathering.add(stretch)
    return gathering.trace()


def needs_its_controller(case: Case, wanted: Wanted) -> bool:
    """Tells whether the controller matters to these signals other than through the actuators."""
    is_steered = case.commands or case.mode_references or any(action.after for action in case.actions)
    return bool(is_steered or wanted.published is None or wanted.published)
