"""Print the stability margins of one scenario's loop."""

from argparse import ArgumentParser, Namespace

from slewcheck.commands.options import add_controller_options, add_scenario_arguments, chosen_run, worker_for


def add_arguments(parser: ArgumentParser) -> None:
    add_scenario_arguments(parser)
    parser.add_argument("--at", type=float, metavar="SECONDS", help="the operating point (default: the run's end)")
    parser.add_argument("--method", choices=["linearisation", "injection"], help="use this way only")
    add_controller_options(parser)


def run(arguments: Namespace) -> int:
    with worker_for(arguments) as worker:
        from slewcheck.analysis.figures import Question, answer
        from slewcheck.analysis.results import Margins, Unstable
        from slewcheck.criteria.formula.loop_figures import LOOP_FIGURES
        from slewcheck.reports.terminal import console, new_table
        from slewcheck_models.units import parse_unit

        case = chosen_run(arguments)[1].case
        found = worker.call(answer, case, Question("margins", arguments.at), True, arguments.method)
    if isinstance(found, Unstable):
        print(f"At {found.time:g} s the loop is unstable, so it has no margins: {found.reason}.")
        return 1
    assert isinstance(found, Margins)
    table = new_table("", "x", "y", "z", "all axes")
    for name, figure in LOOP_FIGURES.items():
        if figure.analysis == "margins":
            owners = found.axes if figure.per_axis else [found]
            values = [getattr(owner, figure.attribute) / parse_unit(figure.unit).factor for owner in owners]
            most = found.resolved_gain if figure.unit == "dB" else float("inf")
            beyond = f"> {most:.3g}" if figure.unit == "dB" else "none"
            cells = [f"{value:.3g}" if value < most else beyond for value in values]
            table.add_row(
                f"{name} [{figure.unit}]" if figure.unit else name, *[""] * (0 if figure.per_axis else 3), *cells
            )
    print(f"The loop is stable at {found.time:g} s. Broken at the actuator command:")
    console().print(table)
    print("Found:", *found.conditions, sep="\n  ")
    print("In the nonlinear simulation:", *found.confirmations or ["no margin is quick enough to try"], sep="\n  ")
    return 0
