"""A plot for each check of a single run, with its limit, scope and worst point marked."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from slewcheck.criteria.checks import Check, judge, part_unit
from slewcheck.criteria.formula.forms import (
    Amount,
    Condition,
    Criterion,
    Inside,
    Limit,
    Measure,
    Reached,
    Test,
    tests_of,
)
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.measures.agreement import Difference
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.measures.shown import shown_series
from slewcheck.criteria.series.channels import lengths
from slewcheck.criteria.series.pieces import Series
from slewcheck.criteria.series.stretches import Stretches, around, edges_of, mask_of, slices
from slewcheck.criteria.series.thinning import BUCKETS, Line, thinned_lines
from slewcheck.criteria.windows.scopes import NeverSettled, in_scope
from slewcheck.errors import RunError
from slewcheck.reports.drawing import LIMIT, SCOPE, WORST, label, legend, new_figure, plain, png
from slewcheck.reports.figures import figure as written
from slewcheck.reports.timelines import draw_lanes, lanes_of
from slewcheck.signals.trace import Trace
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array


def check_plot(criterion: Criterion, check: Check, traces: list[tuple[str, Trace]]) -> bytes:
    """`traces` has the named run of each of the criterion's measures."""
    parts = [(criterion, check, traces)]
    if criterion.parts:
        each = zip(criterion.parts, traces, strict=True)
        parts = [(part, judge(part, [read(own[1], part.measure)], part_unit(part)), [own]) for part, own in each]
    lanes = list({lane[0]: lane for part, _, own in parts for lane in lanes_of(own[0][1], part.measure)}.values())
    heights = [3.0 if len(parts) == 1 else 2.2] * len(parts) + [0.15 + 0.42 * len(lanes)] * bool(lanes)
    figure, panels = new_figure(criterion.text, len(heights), 0.7 + sum(heights), heights=heights)
    for panel, (part, own_check, own) in zip(panels, parts, strict=False):
        (draw_states if kind_of(part.measure).of_states else draw_check)(panel, part, own_check, own)
        legend(panel)
    if lanes:
        draw_lanes(panels[-1], traces[0][1], lanes, check.time)
    panels[-1].set_xlabel("time [s]")
    return png(figure)


def draw_states(panel: Axes, criterion: Criterion, check: Check, traces: list[tuple[str, Trace]]) -> None:
    """The first quantity that its states compare with a level, or else its first signal."""
    measure, trace = criterion.measure, traces[0][1]
    tests = [test for state in (*measure.states, measure.trigger) for test in tests_of(state)]
    test = next((one for one in tests if isinstance(one, Condition | Reached | Inside)), tests[0])
    shown = Measure("peak", test.subject)
    series, levels = shown_series(trace, shown), _levels_of(test)
    unit = levels[0].unit if levels else series.signal.unit
    factor = parse_unit(unit).factor
    _draw_signal(panel, series, shown, [], factor, "")
    _draw_scope(panel, trace.time, _scope(trace, measure) if measure.instant is None else [])
    for level in levels:
        _draw_level(panel, level.si / factor, str(level))
    if test.subject.published and (states := trace.signal(test.subject.name, published=True).states):
        panel.set_yticks(list(states.values())[:16], [plain(name[:12]) for name in states][:16], fontsize=7)
    text = plain(
        f"measured {written(check.measured, check.unit) or 'nothing'}, limit {written(check.limit, check.unit)}"
    )
    if check.time is None:
        panel.plot([], [], " ", label=text)
    else:
        panel.axvline(check.time, color=WORST, linewidth=1.0, linestyle=":", label=text)
    panel.set_ylabel(label(series.name, unit), fontsize=9)


def _levels_of(test: Test) -> list[Amount]:
    if isinstance(test, Inside):
        return [test.range.low, test.range.high]
    return [test.amount] if isinstance(test, Condition | Reached) else []


def draw_check(panel: Axes, criterion: Criterion, check: Check, traces: list[tuple[str, Trace]]) -> None:
    measure, (run, trace), kind = criterion.measure, traces[0], kind_of(criterion.measure)
    series, inside = shown_series(trace, measure), _scope(trace, measure)
    is_area, is_named = kind.drawn == "area", len(dict(traces)) > 1
    unit = measure.band.unit if measure.band else check.unit if kind.is_level or is_area else series.signal.unit
    factor = parse_unit(unit).factor
    lines, drawn = _draw_signal(panel, series, measure, inside, factor, run if is_named else "", check.time), {run}
    for one, (other, source) in zip(criterion.measures, traces, strict=True):
        if other not in drawn:
            drawn.add(other)
            _draw_signal(panel, shown_series(source, one), one, _scope(source, one) if is_area else [], factor, other)
    _draw_scope(panel, trace.time, inside)
    start = float(trace.time[inside[0].start if inside else 0])
    if kind.drawn == "duration" and check.time is not None and check.measured is not None:
        start = check.time - check.measured * parse_unit(check.unit).factor  # of the worst window
    values = np.concatenate([line.values for line in lines])
    levels = [measure.band.si / factor] if measure.band else []
    for level in levels:
        _draw_level(panel, level, f"band ±{measure.band}", mirrored=bool((values < 0).any()))
    _draw_limits(panel, criterion, check, start, values)
    _draw_result(panel, measure, check, lines, series.signal.labels)
    _choose_scale(panel, measure, check, values, levels)
    panel.set_ylabel(label(f"integral of the {series.name}" if is_area else series.name, unit))


def _scope(trace: Trace, measure: Measure) -> Stretches:
    """Empty where the run has none."""
    with suppress(RunError, NeverSettled):
        return in_scope(trace, measure)
    return []


def _draw_signal(
    panel: Axes,
    series: Series,
    measure: Measure,
    inside: Stretches,
    factor: float,
    run: str,
    mark: float | None = None,
) -> list[Line]:
    parts: Iterable[tuple[Array, Array]] = ((piece.time, piece.values) for piece in series.pieces())
    if kind_of(measure).drawn == "area":
        parts = _areas(series, inside)
    labels = series.signal.labels
    if run and measure.band and len(labels) > 1:  # several runs of several axes would be a thicket
        parts, labels = ((time, np.abs(rows).max(axis=0, keepdims=True)) for time, rows in parts), ["(worst axis)"]
    count = sum(stop - start for start, stop in series.stretches)
    lines = [Line(time, values / factor) for time, values in thinned_lines(parts, count, mark)]
    for line, name in zip(lines, labels, strict=True):
        panel.plot(*line, linewidth=1.1, label=plain(f"{run} {name}".strip() or series.name))
    return lines


def _areas(series: Series, inside: Stretches) -> Iterator[tuple[Array, Array]]:
    """The integral so far, which grows only in scope."""
    mask, so_far = mask_of(len(series.time), inside), np.zeros((len(series.signal.labels), 1))
    for piece in series.pieces():
        near, rows = around(series.time, piece.time), piece.values
        counts = np.interp(piece.time, series.time[near], mask[near]) > 0.5
        areas = np.where(counts[1:] & counts[:-1], (rows[:, 1:] + rows[:, :-1]) / 2 * piece.intervals, 0.0)
        so_far = np.cumsum(np.concatenate([so_far[:, -1:], areas], axis=1), axis=1)
        yield piece.time, so_far


def _draw_scope(panel: Axes, time: Array, inside: Stretches) -> None:
    """A break that is too narrow to see is left out, so there are never more shapes than pixels."""
    if not inside:
        return
    starts, ends = time[edges_of(inside) - (0, 1)].T
    breaks = np.flatnonzero(starts[1:] - ends[:-1] > (ends[-1] - starts[0]) / BUCKETS)
    spans = zip(starts[np.append(0, breaks + 1)], ends[np.append(breaks, -1)], strict=True)
    shapes = [[(start, 0), (start, 1), (end, 1), (end, 0)] for start, end in spans]
    shading = PolyCollection(shapes, color=SCOPE, zorder=0, label="scope", transform=panel.get_xaxis_transform())
    panel.add_collection(shading, autolim=False)
    panel.update_datalim([(starts[0], 0), (ends[-1], 0)], updatey=False)


def _draw_level(panel: Axes, level: float, text: str, mirrored: bool = False) -> None:
    for height in (level, -level) if mirrored else (level,):
        panel.axhline(height, color=LIMIT, linestyle="--", linewidth=1.2, label=plain(text))


def _draw_limits(panel: Axes, criterion: Criterion, check: Check, start: float, values: Array) -> None:
    kind, bound, factor = kind_of(criterion.measure), criterion.bound, parse_unit(check.unit).factor
    drawn = kind.drawn
    limits = [amount.si / factor for amount in criterion.amounts] or ([] if check.limit is None else [check.limit])
    text = "limit " + " to ".join(written(limit) for limit in limits) + f" {check.unit}"
    for limit in limits:
        if drawn in ("instant", "duration"):
            when = limit * factor + (start if drawn == "duration" else 0.0)
            panel.axvline(when, color=LIMIT, linestyle=":", linewidth=1.6, label=plain(text))
        elif drawn in ("level", "area"):
            symmetric = isinstance(bound, Limit) and kind.mirrored and bool((values < 0).any())
            _draw_level(panel, limit, text, symmetric)
        else:
            panel.plot([], [], " ", label=plain(f"{criterion.measure.kind}: {text}"))


def _draw_result(panel: Axes, measure: Measure, check: Check, lines: list[Line], labels: list[str]) -> None:
    text = plain(f"measured {written(check.measured, check.unit)}")
    if check.measured is None:
        panel.plot([], [], " ", label=plain(check.note))
    elif check.time is not None and kind_of(measure).drawn == "duration":
        panel.axvline(check.time, color=WORST, linewidth=1.2, label=text)
    elif check.time is not None:
        line = lines[labels.index(check.channel) if check.channel in labels else 0]
        _mark(panel, check.time, float(np.interp(check.time, *line)), text)
    elif kind_of(measure).drawn in ("level", "area"):
        panel.axhline(check.measured, color=WORST, linewidth=1.0, label=text)
    else:
        panel.plot([], [], " ", label=text)


def _mark(panel: Axes, time: float | None, height: float | None, text: str) -> None:
    place = np.array([[time], [height]], float)  # None is not drawn
    panel.plot(*place, "o", color=WORST, fillstyle="none", markersize=9, label=text, clip_on=False)


def _choose_scale(panel: Axes, measure: Measure, check: Check, values: Array, bands: list[float]) -> None:
    """Logarithmic where a linear scale would hide the limit, or the signal, in the axis."""
    peak = np.nanmax(np.abs(values))
    level = bands[0] if bands else abs(check.limit or 0.0) if kind_of(measure).is_level else 0.0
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
            by_length, factor = len(traces) > 1 and signal.shape == "vector", parse_unit(signal.unit).factor
            parts = ((trace.time[part], signal.values[:, part]) for part in slices(len(trace.time)))
            lines = thinned_lines(
                ((time, lengths(rows) if by_length else rows) for time, rows in parts), len(trace.time)
            )
            for line, channel in zip(lines, [""] if by_length else signal.labels, strict=True):
                text = f"{run if len(traces) > 1 else ''} {channel}".strip()
                panel.plot(line.time, line.values / factor, linewidth=1.1, label=plain(text))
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
    for one in sorted(found, key=lambda one: -one.peak.value)[:6]:
        (line,) = thinned_lines(((time, sizes[None]) for time, sizes in one.parts()), one.count)
        panel.plot(line.time, line.values / parse_unit(check.unit).factor, linewidth=1.0, label=plain(one.peak.channel))
    _draw_level(panel, check.limit or 0.0, f"limit {written(check.limit, check.unit)}")
    _mark(panel, check.time, check.measured, plain(f"measured {written(check.measured, check.unit)}"))
    if check.measured and check.limit:
        panel.set_yscale("symlog", linthresh=min(check.measured, check.limit) / 10)
    panel.set(xlabel="time [s]", ylabel=label("difference", check.unit), ylim=(0, None))
    legend(panel)
    return png(figure)
