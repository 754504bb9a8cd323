"""The page of `slewcheck simulate`: which runs and criteria it has, also of a recording or of a run that breaks."""

import math
import sys
import webbrowser
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.errors import InputError, Place, RunError, suggestion, time_in
from slewcheck.files.text import write_whole
from slewcheck.plan.actions import Playback, Run
from slewcheck.plan.project import Plan
from slewcheck.plan.scenario import Scenario
from slewcheck.reports.explorer import explorer_page, key_of, subjects_of
from slewcheck.signals.definitions import DEFINITIONS, find
from slewcheck.simulation.outlining import Outline, Outlined
from slewcheck.simulation.spooling import outline_of
from slewcheck.simulation.timing import grid_of
from slewcheck.workers.worker import Worker


def named_run(scenario: Scenario, name: str | None) -> Run | Playback:
    """By default, the last that is simulated, or else the last recording."""
    recordings = {one.name: one for one in scenario.actions if isinstance(one, Playback)}
    if name in recordings or (name is None and recordings and not scenario.runs):
        return list(recordings.values())[-1] if name is None else recordings[name]
    return scenario.run(name)


class Page:
    def __init__(self, plan: Plan, arguments: Namespace, worker: Worker) -> None:
        self._arguments, self._worker, scenario = arguments, worker, plan.scenario(arguments.scenario)
        self.run = named_run(scenario, arguments.run_name)
        self.title = f"{scenario.name} {self.run.name}".strip()
        self._criteria: list[Criterion] = [
            then.criterion
            for then in scenario.checks.values()
            if self.run.name in map(then.run_of, then.criterion.measures)
        ]
        if arguments.at is not None and isinstance(self.run, Run) and not 0 <= arguments.at <= self._end():
            raise InputError(f"the run is from 0 to {self._end():g} s", Place(Path("--at")))
        self._other = _other_run(plan, scenario, arguments.overlay) if arguments.overlay else None
        asked = [*(arguments.only or DEFINITIONS), *(arguments.signal or ()), *map(key_of, subjects_of(self._criteria))]
        self.wanted = Outlined(tuple(dict.fromkeys(name.lower() for name in asked if find(name))), arguments.at)

    def _end(self) -> float:
        assert isinstance(self.run, Run)
        return math.inf if self.run.runs else self.run.case.duration + grid_of(self.run.case).step  # it may be drawn

    def outline(self, run: Run | Playback) -> Outline:
        if isinstance(run, Run):
            return self._worker.call(outline_of, run.case, run.replays, self.wanted)
        trace = run.recording.trace(run.case)
        outline = Outline(len(trace.time), self.wanted)
        outline.add(trace)
        return outline

    def write_alone(self, run: Run | Playback, path: Path, title: str) -> None:
        """A run that breaks is flown again up to just before that, and its error is raised all the same."""
        try:
            outline = self.outline(run)
        except RunError as error:
            print(self._worker.output, end="")
            if isinstance(run, Run) and not run.replays and (time := time_in(str(error))) is not None:
                with suppress(RunError, ValueError):
                    end = time * (1 - 1e-5) - grid_of(run.case).step / 2  # the message rounds its time
                    outline = self.outline(replace(run, case=self._worker.call(_shortened, run.case, end)))
                    outline.broken = str(error)
                    self.write(outline, path, title)
            raise
        self.write(outline, path, title)

    def write(self, outline: Outline, path: Path, title: str) -> None:
        runs, arguments = {title: outline}, self._arguments
        if self._other:
            runs[f"({arguments.overlay})"] = self.outline(self._other)
        shown = [known.name if (known := find(name)) else f'"{name}"' for name in arguments.signal or ()]
        shown = [name for name in shown if name in outline.signals]
        write_whole(path, explorer_page(runs, self._criteria, shown, arguments.at))
        print(f"Page:      {path}", flush=True)
        if arguments.at is not None and sys.stdout.isatty():
            webbrowser.open(path.absolute().as_uri())


def _shortened(case: Case, end: float) -> Case:
    from slewcheck.analysis.operating_point import up_to  # numba, which only a worker needs

    known = {key: [one for one in getattr(case, key) if not one.after] for key in ("faults", "commands")}
    try:
        return up_to(case, end)
    except RunError:  # it broke before an event that something waits for
        return up_to(case.but(**known), end)


def _other_run(plan: Plan, scenario: Scenario, name: str) -> Run | Playback:
    names = [one.name for one in scenario.actions if isinstance(one, Run | Playback)]
    try:
        return named_run(scenario, name) if name in names else named_run(plan.scenario(name), None)
    except InputError as error:
        raise InputError(
            f"it takes a run of this scenario, or a scenario: {error}{suggestion(name, names)}",
            Place(Path("--overlay")),
        ) from None
