"""The evidence of a campaign: envelopes, a histogram, what drives the result, and a row for each run."""

import csv
import io
import math

import numpy as np
from matplotlib.axes import Axes

from slewcheck.campaigns.draws import seed_of_run
from slewcheck.campaigns.judging import Judged
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.reports.command_lines import scenario_command
from slewcheck.reports.drawing import COLOURS, LIMIT, WORST, label, legend, new_figure, plain, png
from slewcheck.reports.figures import figure as written
from slewcheck.reports.figures import for_spreadsheet
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array

WORST_RUNS = 5


def spread_plot(criterion: Criterion, judged: Judged, outlines: list[Array], name: str, unit: str) -> bytes:
    """The envelopes over time, where the measure is of a signal, above a histogram of the runs' values."""
    outlines = [] if criterion.parts else outlines
    figure, panels = new_figure(criterion.text, 1 + bool(outlines), 5.6 if outlines else 3.4, share_time=False)
    if outlines:
        _envelopes(panels[0], criterion, judged, np.array(outlines, float), name, unit)
    check, panel = judged.check, panels[-1]
    values = [one.measured for one in judged.each if one.measured is not None and one.unit == check.unit]
    panel.hist(values, bins=40, color=COLOURS[0], label=f"{len(values)} of {len(judged.each)} runs")
    span = (max(values) - min(values) if values else 0.0) or math.inf
    for limit in _limits(criterion, judged):
        near = values and min(values) - 4 * span <= limit <= max(values) + 4 * span
        text = plain(f"limit {written(limit, check.unit)}")
        panel.axvline(limit, color=LIMIT, linestyle="--", label=text) if near else panel.plot(
            [], [], "--", color=LIMIT, label=f"{text}, off scale"
        )
    if check.measured is not None:
        panel.axvline(
            check.measured, color=WORST, linewidth=1.2, label=plain(f"measured {written(check.measured, check.unit)}")
        )
    panel.set(xlabel=label("each run's value", check.unit), ylabel="runs")
    legend(panel)
    return png(figure)


def _limits(criterion: Criterion, judged: Judged) -> list[float]:
    limits = [amount.si / parse_unit(judged.check.unit).factor for amount in criterion.amounts if not criterion.parts]
    return limits or ([] if judged.check.limit is None else [judged.check.limit])


def _envelopes(panel: Axes, criterion: Criterion, judged: Judged, outlines: Array, name: str, unit: str) -> None:
    measure = criterion.measure
    unit = measure.band.unit if measure.band else judged.check.unit if kind_of(measure).is_level else unit
    time, least, most = outlines[0, 0], *(outlines[:, side] / parse_unit(unit).factor for side in (1, 2))
    for tail, shade in ((0, 0.15), (1, 0.25), (10, 0.35)):
        text = f"{tail} to {100 - tail} %" if tail else f"all of {len(outlines)} runs"
        bounds = np.percentile(least, tail, axis=0), np.percentile(most, 100 - tail, axis=0)
        panel.fill_between(time, *bounds, step="post", color=COLOURS[0], alpha=shade, linewidth=0, label=text)
    levels = _limits(criterion, judged) if kind_of(measure).is_level else []
    if measure.band:
        levels = [sign * measure.band.si / parse_unit(unit).factor for sign in (1, -1)[: 1 + bool(least.min() < 0)]]
    for level in levels:
        panel.axhline(level, color=LIMIT, linestyle="--", label="band" if measure.band else "limit")
    sizes = [size for size in (np.nanmax(np.abs([least, most])), *map(abs, levels)) if size > 0]
    if sizes and max(sizes) > 12 * min(sizes):
        panel.set_yscale("symlog", linthresh=10 ** np.round(np.log10(min(sizes))))
        panel.yaxis.set_major_formatter("{x:g}")
    panel.set(xlabel="time [s]", ylabel=label(name, unit))
    legend(panel)


def drivers(figures: dict[str, Array], margins: list[float]) -> list[tuple[str, float]]:
    """The share of the variance in the margin's rank that each figure explains alone, the greatest first.

    It compares the means of bins, so it also sees an effect that is not monotonic, such as that of a roll angle.
    """
    ranks = np.searchsorted(np.sort(margins), margins).astype(float)
    if ranks.var() == 0:
        return []
    bins, shares = max(2, min(12, int(math.sqrt(len(ranks)) / 2))), []
    for name, values in figures.items():
        parts = np.array_split(ranks[np.argsort(values, kind="stable")], bins)
        within = sum(part.var() * len(part) for part in parts) / (len(ranks) - bins)
        shares.append((name, max(0.0, 1 - within / ranks.var(ddof=1))))
    return sorted(shares, key=lambda entry: -entry[1])


def drivers_plot(judged: Judged, figures: dict[str, Array]) -> bytes | None:
    margins = [-math.inf if one.margin is None else one.margin for one in judged.each]
    if len(margins) < 10 or not (top := drivers(figures, margins)[:6]):
        return None
    figure, (bars, scatter) = new_figure("What drives the margin", 2, 5.0, share_time=False, left=0.42)
    bars.barh([plain(name) for name, _ in top[::-1]], [100 * share for _, share in top[::-1]], color=COLOURS[0])
    bars.set(xlabel="share of its variance explained [%]")
    scatter.plot(figures[top[0][0]], margins, ".", markersize=3)
    scatter.set(xlabel=plain(top[0][0]), ylabel=label("margin", judged.check.unit))
    return png(figure)


def worst_runs(judged: Judged, scenario: str, options: list[str]) -> bytes:
    """With the command that replays each, bit for bit."""
    lines = []
    for number in judged.worst_first[:WORST_RUNS]:
        one = judged.each[number]
        lines.append(
            f"run {number}: {one.status}, {written(one.measured, one.unit)}, margin {written(one.margin, one.unit)}"
        )
        lines.append(f"    {scenario_command('simulate', scenario, [*options, '--member', str(number)])}")
    return "\n".join(lines).encode()


def rows_csv(judged: Judged, figures: dict[str, Array], seed: int) -> bytes:
    out, unit = io.StringIO(), judged.check.unit
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(for_spreadsheet, ["run", "seed", "status", f"measured [{unit}]", f"margin [{unit}]", *figures]))
    for number, one in enumerate(judged.each):
        writer.writerow(
            [
                number,
                seed_of_run(seed, number),
                one.status,
                one.measured,
                one.margin,
                *(f"{values[number]:.5g}" for values in figures.values()),
            ]
        )
    return out.getvalue().encode()
