"""Find out whether the plan notices a broken controller."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from slewcheck.commands.options import (
    add_controller_options,
    add_selection_arguments,
    add_workers_option,
    percentage,
    pool_for,
    withdraw_pages,
)


def add_arguments(parser: ArgumentParser) -> None:
    add_selection_arguments(parser)
    parser.add_argument(
        "--at-least", type=percentage, default=0, metavar="PERCENT", help="exit with 1 if it catches less"
    )
    parser.add_argument("--quick", action="store_true", help="give the same score, without listing every catch")
    add_controller_options(parser)
    add_workers_option(parser)


def run(arguments: Namespace) -> int:
    withdraw_pages("mutation")
    with pool_for(arguments) as pool:
        from slewcheck.errors import Place, RunError
        from slewcheck.mutation.pages import mutation_line, not_tried_lines, requirement_lines, write_mutation
        from slewcheck.mutation.trials import mutate, trials_of
        from slewcheck.plan.project import load_plan
        from slewcheck.reports import terminal
        from slewcheck.reports.folder import ReportFolder
        from slewcheck.reports.provenance import short_spec

        ReportFolder(Path.cwd()).list_other_pages()
        plan = load_plan(Path.cwd(), arguments.controller)
        selection = plan.select(arguments.features, arguments.requirement)
        with terminal.progress(len(trials_of(plan, selection)), plain=arguments.in_process) as progress:
            mutation = mutate(plan, selection, pool, progress.advance, arguments.quick)
    if not mutation.able:
        message = "no check passes even without a mistake, so none could catch one. Run `slewcheck verify` first"
        raise RunError("\n".join([message, *not_tried_lines(mutation)]))
    page = write_mutation(plan.root, mutation, partial=selection != plan.everything())
    table = terminal.new_table("Controller", "Mistake", "Caught by")
    for mutant in sorted(mutation.mutants, key=lambda mutant: mutant.status == "survived"):
        names = sorted(mutant.failed) or [f"{name} (error)" for name in sorted(mutant.errors)]
        caught_by = ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")
        if mutant.status != "set aside":
            table.add_row(short_spec(mutant.controller), mutant.mistake, caught_by or "NOTHING: it survives")
    terminal.console().print(table)
    print(*requirement_lines(mutation), sep="\n")
    print(f"{mutation_line(mutation)}\nReport: {Place(page)}")
    caught, total = mutation.count("caught"), mutation.count("caught", "survived")
    return 1 if 100 * caught < arguments.at_least * max(total, 1) else 0
