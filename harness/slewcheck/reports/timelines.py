"""When the modes, states and events of a check came, as lanes over time."""

import textwrap
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes

from slewcheck.criteria.formula.forms import Happening, Measure, State, is_event
from slewcheck.criteria.formula.phrases import state_phrase
from slewcheck.criteria.measures.temporal import windows_of
from slewcheck.criteria.series.stretches import Mask, Stretch, edges_of, stretches_of
from slewcheck.criteria.series.thinning import BUCKETS
from slewcheck.criteria.windows.happenings import times_of
from slewcheck.criteria.windows.scopes import NeverSettled
from slewcheck.criteria.windows.states import holds
from slewcheck.errors import RunError
from slewcheck.reports.drawing import COLOURS, LIMIT, WORST, plain
from slewcheck.signals.trace import Signal, Trace
from slewcheck_models.vectors import Array

Lane = tuple[str, Signal | Mask, bool]
"""A name, a mode or where a state holds, and whether that is an event."""
MOST_LANES = 9


def lanes_of(trace: Trace, measure: Measure) -> list[Lane]:
    """Without any, the check has nothing to do with modes or events."""
    published = dict.fromkeys(subject.name for subject in measure.subjects() if subject.published)
    signals = (trace.signal(name, published=True) for name in published)
    lanes: list[Lane] = [(signal.name, signal, False) for signal in signals if signal.states]
    shown: list[State] = measure.all_states()
    for kind in ("fault", "reference", "command") if shown else ():
        with suppress(RunError):
            shown += [Happening(kind)] * bool(times_of(trace, Happening(kind)))
    for state in dict.fromkeys(shown):
        with suppress(RunError, NeverSettled):  # the check's own note says why
            lanes.append(
                (state_phrase(state).removeprefix("the "), holds(trace, state, _scope(trace, measure)), is_event(state))
            )
    return lanes[:MOST_LANES]


def _scope(trace: Trace, measure: Measure) -> list[Stretch]:
    """Only its first sample, from which "reaches" is seen. A gap elsewhere is drawn as it is."""
    first = windows_of(trace, measure).together.stretches(trace.time)[0].start
    return [Stretch(first, first + 1)]


def draw_lanes(panel: Axes, trace: Trace, lanes: list[Lane], mark: float | None) -> None:
    time = trace.time
    for row, (name, shown, is_instant) in enumerate(lanes):
        if isinstance(shown, Signal):
            for number, (state, code) in enumerate((shown.states or {}).items()):
                _bars(panel, time, shown.values[0] == code, row, COLOURS[number % len(COLOURS)], state)
        elif is_instant:
            when = time[shown]
            when = when[np.unique((when - time[0]) * BUCKETS // (time[-1] - time[0]), return_index=True)[1]]
            panel.vlines(when, row - 0.35, row + 0.35, color=LIMIT, linewidth=1.5)
        else:
            _bars(panel, time, shown, row, "#8fb4d9")
        words = name if len(name) < 80 else f"{name[:77]}..."
        panel.annotate(
            plain(_wrapped(words)), (1.01, row), xycoords=("axes fraction", "data"), va="center", fontsize=7.5
        )
    if mark is not None:
        panel.axvline(mark, color=WORST, linewidth=1.0, linestyle=":")
    panel.set(yticks=[], ylim=(len(lanes) - 0.4, -0.6), xlim=panel.get_xlim())


def _wrapped(words: str) -> str:
    return "\n".join(textwrap.wrap(words, 30))


def _bars(panel: Axes, time: Array, where: Mask, row: int, colour: str, name: str = "") -> None:
    """However short a stay, it is drawn. Breaks that are too narrow to see are not."""
    if not where.any():
        return
    starts, ends = time[np.minimum(edges_of(stretches_of(where)), len(time) - 1)].T
    pixel = (time[-1] - time[0]) / BUCKETS
    breaks = np.flatnonzero(starts[1:] - ends[:-1] > pixel)
    spans = list(zip(starts[np.append(0, breaks + 1)], ends[np.append(breaks, -1)], strict=True))
    panel.broken_barh([(start, max(end - start, 2 * pixel)) for start, end in spans], (row - 0.35, 0.7), color=colour)
    for start, end in spans if name else ():
        if end - start > 9 * pixel * (len(name) + 1):
            panel.text((start + end) / 2, row, plain(name), ha="center", va="center", color="white", fontsize=8)
