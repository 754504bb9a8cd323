"""Writes the plots and the telemetry of a scenario that has run."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from slewcheck.campaigns.draws import figures_of
from slewcheck.criteria.checks import Check
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.measures.shown import shown_series
from slewcheck.errors import RunError
from slewcheck.gate.execution import Execution
from slewcheck.plan.actions import Playback, Run, Show, Then
from slewcheck.reports import campaign_evidence as campaign
from slewcheck.reports import plots
from slewcheck.reports.command_lines import option
from slewcheck.reports.loop_plots import loop_plots
from slewcheck.reports.signal_tables import csv_heading, csv_lines
from slewcheck.signals.trace import Trace

REPORT_ROWS = 300  # the report is one file, with a copy for each requirement

Item = tuple[str, str, bytes]  # title, suffix, content


def keep_evidence(execution: Execution, folder: Path) -> None:
    """Puts the files in `folder`, and their names in the execution's outcome."""
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(len(execution.scenario.actions)):
        with suppress(RunError):  # the step's own error says why there is nothing to show
            for title, suffix, content in step_evidence(execution, number):
                name = f"{hashlib.sha256(content).hexdigest()[:24]}.{suffix}"
                (folder / name).write_bytes(content)
                execution.outcome.files.setdefault(number, {})[title] = name


def step_evidence(execution: Execution, number: int) -> Iterator[Item]:
    action = execution.scenario.actions[number]
    if isinstance(action, Run | Playback) and not execution.scenario.size_of(action.name):
        if printed := execution.printed.get(number):
            yield "What the controller printed", "txt", printed.encode()
        yield _telemetry(execution, action.name)
    elif isinstance(action, Then) and (check := execution.outcome.checks[number]).status != "error":
        yield from (_of_campaign if number in execution.campaigns else _of_check)(execution, number, check)
    elif isinstance(action, Show):
        earlier = [run for run in execution.scenario.actions[:number] if isinstance(run, Run | Playback)]
        traces = {run.name: execution.trace(run.name) for run in earlier}
        if action.against:
            yield "Plot", "png", plots.phase_plot(action.signal, action.against, traces)
        else:
            yield "Plot", "png", plots.signals_plot([action.signal], traces, f"the {action.signal}")


def _telemetry(execution: Execution, name: str) -> Item:
    flown, wanted = execution.flown(name), execution.wanted()
    names, samples = list(dict.fromkeys([*wanted.signals, *wanted.tabled])), len(flown.trace.time)
    worst = [check.time for check in execution.outcome.checks.values() if check.time is not None]
    table = flown.table or flown.trace.only(names, _some_rows(flown.trace, worst))
    title = "Telemetry" if len(table.time) == samples else f"Telemetry, {len(table.time)} of {samples} samples"
    judged = (then.criterion.measures for then in execution.scenario.checks.values())
    named = {subject.name for measures in judged for measure in measures for subject in measure.subjects()}
    own = [name for name, signal in table.published.items() if not signal.is_reading or name in named]
    columns = table.only(names, published=own).columns(names)
    return title, "csv", "".join([csv_heading(columns), *csv_lines(columns, digits=6)]).encode()


def _of_check(execution: Execution, number: int, check: Check) -> Iterator[Item]:
    then = execution.scenario.checks[number]
    if kind_of(measure := then.criterion.measure).of_loop:
        yield from ((title, "png", picture) for title, picture in loop_plots(execution.analysis(then, measure)))
    elif kind_of(measure).back_to_back:
        yield "Plot", "png", plots.difference_plot(check, execution.differences(then))
    else:
        traces = [(name, execution.trace(name)) for name in map(then.run_of, then.criterion.measures)]
        yield "Plot", "png", plots.check_plot(then.criterion, check, traces)


def _of_campaign(execution: Execution, number: int, check: Check) -> Iterator[Item]:
    then, judged = execution.scenario.checks[number], execution.campaigns[number]
    criterion, run = then.criterion, execution.scenario.runs[then.run_of(then.criterion.measure)]
    shown = zip(map(then.run_of, criterion.measures), judged.deciding, strict=True)
    traces = [(name, execution.trace(name, one)) for name, one in shown if not kind_of(criterion.measure).of_loop]
    figures = figures_of(run.case, len(judged.each))
    if run.runs or not traces:
        index, summaries = (
            execution.scenario.measures_of(run.name).index(criterion.measure),
            execution.summaries(run.name, run.runs or len(judged.each)),
        )
        outlines = [one.outlines[index] for one in summaries if one.outlines and one.outlines[index] is not None]
        series = shown_series(traces[0][1], criterion.measure) if traces else None
        names = (series.name, series.signal.unit) if series else ("", "")
        yield "Envelopes and histogram", "png", campaign.spread_plot(criterion, judged, outlines, *names)
    if picture := campaign.drivers_plot(judged, figures):
        yield "What drives the margin", "png", picture
    if traces:
        titled = replace(criterion, text=f"run {judged.deciding[0]}, which decides: {criterion.text}")
        own = judged.each[judged.deciding[0]] if kind_of(criterion.measure).pooled else check
        yield "The run that decides", "png", plots.check_plot(titled, own, traces)
    options = option("--run", run.name) if run.name else []
    options += [
        word for spec in run.case.controllers[-1:] if spec.swapped for word in option("--controller", spec.source)
    ]
    yield "The worst runs, and how to replay them", "txt", campaign.worst_runs(judged, execution.scenario.name, options)
    yield "A row for each run", "csv", campaign.rows_csv(judged, figures, run.case.seed)


def _some_rows(trace: Trace, times: list[float]) -> np.ndarray:
    """Evenly spaced samples, the last one, and the ones at these times."""
    last = len(trace.time) - 1
    wanted = np.minimum(np.searchsorted(trace.time, times), last)
    return np.unique(np.concatenate([np.arange(0, last, last // REPORT_ROWS + 1), [last], wanted]).astype(int))
