"""Run one scenario to a plot and a CSV of its signals. The reports of the gate are left alone."""

import re
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from slewcheck.commands.options import add_controller_options, add_scenario_arguments, chosen_run, positive, worker_for

if TYPE_CHECKING:
    from slewcheck.signals.trace import Trace

_OVERVIEW = (
    "attitude error",
    "body rate",
    "wheel speed",
    "commanded wheel torque",
    "commanded dipole",
    "commanded body torque",
)
DIGITS = 17


def add_arguments(parser: ArgumentParser) -> None:
    add_scenario_arguments(parser)
    parser.add_argument("--signal", action="append", metavar="NAME", help="plot this; give it once for each")
    parser.add_argument("--only", action="append", metavar="NAME", help="write this to the CSV, and not every signal")
    parser.add_argument("--rate", type=positive, metavar="HZ", help="rows a second in the CSV (default: every step)")
    parser.add_argument("--output", type=Path, default=Path("reports/simulations"), metavar="FOLDER")
    add_controller_options(parser)


def run(arguments: Namespace) -> int:
    with worker_for(arguments) as worker:
        from slewcheck.files.text import write_whole
        from slewcheck.gate.flying import fly
        from slewcheck.reports.plots import signals_plot
        from slewcheck.reports.signal_tables import csv_pieces, csv_size, rows_at_rate
        from slewcheck.signals.definitions import DEFINITIONS

        title, chosen = chosen_run(arguments)
        asked = [name.lower() for name in (*(arguments.signal or _OVERVIEW), *(arguments.only or DEFINITIONS))]
        try:
            trace = worker.call(fly, chosen.case, [name for name in DEFINITIONS if name in asked], chosen.replays)
        finally:
            print(worker.output, end="")
    plotted = _known(arguments.signal, trace, "--signal") or [name for name in _OVERVIEW if name in trace]
    columns = trace.columns(_known(arguments.only, trace, "--only") or None, published=not arguments.only)
    rows = rows_at_rate(trace.time, arguments.rate)
    stem = arguments.output / (re.sub(r"\W+", "-", title.lower()).strip("-")[-100:] or "run")
    write_whole(stem.with_suffix(".png"), signals_plot(plotted, {"": trace}, title))
    size = f"{len(rows)} rows of {len(columns)} columns, about {csv_size(columns, rows, DIGITS) / 1e6:.3g} MB"
    print(f"Plot:      {stem}.png\nTelemetry: {stem}.csv ({size})", flush=True)
    write_whole(stem.with_suffix(".csv"), csv_pieces(columns, rows, DIGITS))
    return 0


def _known(names: list[str] | None, trace: "Trace", option: str) -> list[str]:
    """Each is a built-in signal that this run has, or one that its controller publishes."""
    from slewcheck.errors import InputError, Place, suggestion
    from slewcheck.signals.definitions import DEFINITIONS

    for name in names or ():
        if name.lower() not in DEFINITIONS and name not in trace.published:
            hint = suggestion(name, [*DEFINITIONS, *trace.published])
            raise InputError(f'there is no signal "{name}".{hint}', Place(Path(option)))
        trace.named(name)  # which says why, if this run lacks it
    return names or []
