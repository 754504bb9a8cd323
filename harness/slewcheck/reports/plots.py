"""A plot for each check of a single run, with its limit, scope and worst point marked."""

from contextlib import suppress
from typing import Any

import numpy as np

from slewcheck.criteria.agreement import Difference
from slewcheck.criteria.checks import Check
from slewcheck.criteria.forms import Criterion, Limit, Measure
from slewcheck.criteria.kinds import KINDS
from slewcheck.criteria.measures import shown_channels
from slewcheck.criteria.scopes import NeverSettled, in_scope
from slewcheck.errors import RunError
from slewcheck.reports.drawing import LIMIT, SCOPE, WORST, label, legend, new_figure, plain, png, thinned
from slewcheck.reports.figures import figure as written
from slewcheck.signals.trace import Trace
from slewcheck_models.units import parse_unit

LEVELS = {name for name, kind in KINDS.items() if kind.drawn == "level"}
"""Measures whose limit can be drawn as a level of the signal."""


def check_plot(criterion: Criterion, check: Check, traces: list[tuple[str, Trace]]) -> bytes:
    """`traces` has the named run of each of the criterion's measures."""
    figure, (panel,) = new_figure(criterion.text)
    draw_check(panel, criterion, check, traces)
    panel.set_xlabel("time [s]")
    legend(panel)
    return png(figure)


def draw_check(panel: Any, criterion: Criterion, check: Check, traces: list[tuple[str, Trace]]) -> None:
    measure, trace = criterion.measure, traces[0][1]
    time, signal = shown_channels(trace, measure)
    unit = measure.band.unit if measure.band else check.unit if measure.kind in LEVELS else signal.unit
    is_area = KINDS[measure.kind].drawn == "area"
    if is_area:
        unit = check.unit
    factor = parse_unit(unit).factor
    drawn: dict[str, Any] = {}
    for one, (run, source) in zip(criterion.measures, traces, strict=True):
        if run not in drawn:
            drawn[run] = _draw_signal(panel, source, one, factor, run if len(set(dict(traces))) > 1 else "")
    start = _draw_scope(panel, trace, measure)
    if KINDS[measure.kind].drawn == "duration" and check.time is not None and check.measured is not None:
        start = check.time - check.measured * parse_unit(check.unit).factor  # of the worst window
    levels = [measure.band.si / factor] if measure.band else []
    for level in levels:
        _draw_level(panel, level, f"band ±{measure.band}", mirrored=drawn[traces[0][0]].min() < 0)
    _draw_limits(panel, criterion, check, start, drawn[traces[0][0]])
    _draw_result(panel, measure, check, time, drawn[traces[0][0]], signal.labels)
    _choose_scale(panel, measure, check, drawn[traces[0][0]], levels)
    name = f"integral of the {signal.name}" if is_area else signal.name
    panel.set_ylabel(label(name, unit))


def _draw_signal(panel: Any, trace: Trace, measure: Measure, factor: float, run: str) -> Any:
    time, signal = shown_channels(trace, measure)
    values = signal.values / factor
    if KINDS[measure.kind].drawn == "area":
        inside = np.interp(time, trace.time, in_scope(trace, measure)) > 0.5
        areas = np.where(inside[1:] & inside[:-1], (values[:, 1:] + values[:, :-1]) / 2 * np.diff(time), 0.0)
        values = np.concatenate([np.zeros((len(values), 1)), np.cumsum(areas, axis=1)], axis=1)
    labels = signal.labels
    if run and measure.band and len(values) > 1:  # several runs of several axes would be a thicket
        values, labels = np.abs(values).max(axis=0, keepdims=True), ["(worst axis)"]
    for row, name in zip(values, labels, strict=True):
        panel.plot(*thinned(time, row), linewidth=1.1, label=plain(f"{run} {name}".strip() or signal.name))
    return values


def _draw_scope(panel: Any, trace: Trace, measure: Measure) -> float:
    """Returns when the scope starts."""
    with suppress(RunError, NeverSettled):
        edges = np.flatnonzero(np.diff(in_scope(trace, measure), prepend=False, append=False))
        for first, last in list(zip(edges[::2], edges[1::2] - 1, strict=True))[:200]:
            panel.axvspan(trace.time[first], trace.time[last], color=SCOPE, zorder=0, label="scope")
        return float(trace.time[edges[0]])
    return float(trace.time[0])


def _draw_level(panel: Any, level: float, text: str, mirrored: bool = False) -> None:
    for height in (level, -level) if mirrored else (level,):
        panel.axhline(height, color=LIMIT, linestyle="--", linewidth=1.2, label=plain(text))


def _draw_limits(panel: Any, criterion: Criterion, check: Check, start: float, values: Any) -> None:
    kind, bound, factor = criterion.measure.kind, criterion.bound, parse_unit(check.unit).factor
    drawn = KINDS[kind].drawn
    limits = [amount.si / factor for amount in criterion.amounts] or ([] if check.limit is None else [check.limit])
    text = "limit " + " to ".join(written(limit) for limit in limits) + f" {check.unit}"
    for limit in limits:
        if drawn in ("instant", "duration"):
            when = limit * factor + (start if drawn == "duration" else 0.0)
            panel.axvline(when, color=LIMIT, linestyle=":", linewidth=1.6, label=plain(text))
        elif drawn in ("level", "area"):
            symmetric = isinstance(bound, Limit) and KINDS[kind].mirrored and np.nanmin(values) < 0
            _draw_level(panel, limit, text, symmetric)
        else:
            panel.plot([], [], " ", label=plain(f"{kind}: {text}"))


def _draw_result(panel: Any, measure: Measure, check: Check, time: Any, values: Any, labels: list[str]) -> None:
    text = plain(f"measured {written(check.measured, check.unit)}")
    if check.measured is None:
        panel.plot([], [], " ", label=plain(check.note))
    elif KINDS[measure.kind].drawn == "duration":
        panel.axvline(check.time, color=WORST, linewidth=1.2, label=text)
    elif check.time is not None:
        row = values[labels.index(check.channel) if check.channel in labels else 0]
        height = np.interp(check.time, time, row)
        _mark(panel, check.time, height, text)
    elif KINDS[measure.kind].drawn in ("level", "area"):
        panel.axhline(check.measured, color=WORST, linewidth=1.0, label=text)
    else:
        panel.plot([], [], " ", label=text)


def _mark(panel: Any, time: float | None, height: float | None, text: str) -> None:
    panel.plot(time, height, "o", color=WORST, fillstyle="none", markersize=9, label=text, clip_on=False)


def _choose_scale(panel: Any, measure: Measure, check: Check, values: Any, bands: list[float]) -> None:
    """Logarithmic where a linear scale would hide the limit, or the signal, in the axis."""
    peak = np.nanmax(np.abs(values))
    level = bands[0] if bands else abs(check.limit or 0.0) if measure.kind in LEVELS else 0.0
    if level and peak and not 1 / 12 < peak / level < 12:
        smallest = min(level, peak, abs(check.measured or level) if not bands else level)
        panel.set_yscale("symlog", linthresh=10 ** np.round(np.log10(max(smallest, 1e-4 * min(level, peak)))))
        panel.yaxis.set_major_formatter("{x:g}")
        top = 2 * max(peak, level)
        panel.set_ylim(-top if np.nanmin(values) < 0 else 0, top)


def signals_plot(names: list[str], traces: dict[str, Trace], title: str) -> bytes:
    """A panel for each signal, with all runs over each other. Several runs show a vector's length only."""
    figure, panels = new_figure(title, len(names), 1.2 + 2.3 * len(names) if len(names) < 3 else 1 + 1.9 * len(names))
    for panel, name in zip(panels, names, strict=True):
        for run, trace in traces.items():
            signal = trace.named(name)
            rows, labels = signal.values / parse_unit(signal.unit).factor, signal.labels
            if len(traces) > 1 and signal.shape == "vector":
                rows, labels = np.linalg.norm(rows, axis=0, keepdims=True), [""]
            for row, part in zip(rows, labels, strict=True):
                text = f"{run if len(traces) > 1 else ''} {part}".strip()
                panel.plot(*thinned(trace.time, row), linewidth=1.1, label=plain(text))
        panel.set_ylabel(label(signal.name.replace("commanded ", "commanded\n"), signal.unit), fontsize=9)
        legend(panel)
    panels[-1].set_xlabel("time [s]")
    return png(figure)


def phase_plot(name: str, against: str, traces: dict[str, Trace]) -> bytes:
    figure, (panel,) = new_figure(f"the {name} against the {against}", height=4.5)
    for run, trace in traces.items():
        across, up = trace.signal(against), trace.signal(name)
        stride = len(trace.time) // 20_000 + 1
        x, y = np.broadcast_arrays(*(s.values[:, ::stride] / parse_unit(s.unit).factor for s in (across, up)))
        for i in range(len(x)):
            part = max(across.labels, up.labels, key=len)[i]
            panel.plot(x[i], y[i], linewidth=1.0, label=plain(f"{run} {part}".strip()))
    panel.set(xlabel=label(across.name, across.unit), ylabel=label(up.name, up.unit))
    legend(panel)
    return png(figure)


def difference_plot(check: Check, found: list[Difference]) -> bytes:
    figure, (panel,) = new_figure(check.criterion)
    for one in sorted(found, key=lambda one: -one.size.max())[:6]:
        panel.plot(*thinned(one.time, one.size / parse_unit(check.unit).factor), linewidth=1.0, label=plain(one.name))
    _draw_level(panel, check.limit or 0.0, f"limit {written(check.limit, check.unit)}")
    _mark(panel, check.time, check.measured, plain(f"measured {written(check.measured, check.unit)}"))
    if check.measured and check.limit:
        panel.set_yscale("symlog", linthresh=min(check.measured, check.limit) / 10)
    panel.set(xlabel="time [s]", ylabel=label("difference", check.unit), ylim=(0, None))
    legend(panel)
    return png(figure)
