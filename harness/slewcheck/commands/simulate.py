"""Run one scenario to a plot and a CSV of every signal. The reports of the gate are left alone."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path

from slewcheck.commands.options import add_controller_options, add_scenario_arguments, chosen_run, worker_for

_OVERVIEW = (
    "attitude error",
    "body rate",
    "wheel speed",
    "commanded wheel torque",
    "commanded dipole",
    "commanded body torque",
)


def add_arguments(parser: ArgumentParser) -> None:
    add_scenario_arguments(parser)
    parser.add_argument("--signal", action="append", metavar="NAME", help="plot this; give it once for each")
    parser.add_argument("--output", type=Path, default=Path("reports/simulations"), metavar="FOLDER")
    add_controller_options(parser)


def run(arguments: Namespace) -> int:
    with worker_for(arguments) as worker:
        from slewcheck.errors import Place, located
        from slewcheck.files.text import write_whole
        from slewcheck.gate.flying import fly
        from slewcheck.reports.evidence import telemetry_csv
        from slewcheck.reports.plots import signals_plot
        from slewcheck.signals.definitions import DEFINITIONS, definition

        title, chosen = chosen_run(arguments)
        with located(Place(Path("--signal"))):
            names = [definition(name).name for name in arguments.signal or ()]
        try:
            trace = worker.call(fly, chosen.case, list(DEFINITIONS), chosen.replays)
        finally:
            print(worker.output, end="")
    stem = arguments.output / (re.sub(r"\W+", "-", title.lower()).strip("-")[-100:] or "run")
    picture = signals_plot(names or [name for name in _OVERVIEW if name in trace], {"": trace}, title)
    write_whole(stem.with_suffix(".png"), picture)
    write_whole(stem.with_suffix(".csv"), telemetry_csv(trace, None, slice(None), digits=17))
    print(f"Plot:      {stem}.png\nTelemetry: {stem}.csv")
    return 0
