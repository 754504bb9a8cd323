"""Run the plan of the project in this folder, and gate on its requirements."""

from argparse import ArgumentParser, Namespace
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from slewcheck.commands.options import (
    add_controller_options,
    add_coverage_options,
    add_sanitize_option,
    add_selection_arguments,
    add_strict_option,
    add_workers_option,
    pool_for,
)
from slewcheck.reports.claim import claimed


def add_arguments(parser: ArgumentParser) -> None:
    add_selection_arguments(parser)
    parser.add_argument("--no-html", action="store_true", help="skip the plots and the Allure report")
    parser.add_argument("--verbose", action="store_true", help="end with a table of every check, not with one screen")
    add_strict_option(parser)
    add_sanitize_option(parser)
    add_coverage_options(parser)
    add_controller_options(parser)
    add_workers_option(parser)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run the campaigns on this Dask cluster")


def run(arguments: Namespace) -> int:
    with claimed(Path.cwd()):
        return _verify(arguments)


def _verify(arguments: Namespace) -> int:
    with pool_for(arguments, arguments.scheduler) as pool:
        from slewcheck.campaigns.pool import cores
        from slewcheck.gate.coverage import coverage_of, require_tools
        from slewcheck.gate.runner import run_session
        from slewcheck.gate.session import Session
        from slewcheck.gate.sharing import Sharing
        from slewcheck.gate.verdicts import decide
        from slewcheck.loading.instruments import is_measuring
        from slewcheck.plan.project import load_plan
        from slewcheck.reports import terminal
        from slewcheck.reports.folder import ReportFolder
        from slewcheck.reports.github import tell_github

        folder = ReportFolder(Path.cwd())
        folder.list_other_pages()
        plan = load_plan(Path.cwd(), arguments.controller)
        selection = plan.select(arguments.features, arguments.requirement)
        if is_measuring():
            require_tools(plan, selection)
        evidence = None if arguments.no_html else folder.evidence()
        workers = 1 if arguments.in_process else arguments.workers or cores()
        with (
            closing(Sharing(plan, selection, pool, evidence)) as sharing,
            terminal.progress(len(selection.scenarios), plain=arguments.in_process) as progress,
        ):
            sharing.start(workers, progress.ahead)
            pool.on_progress = progress.within
            session = Session(plan, pool, selection, evidence, progress.advance, sharing)
            run_session(session)
        gate = decide(plan, selection, session.outcomes, arguments.strict)
        if is_measuring():
            least = plan.settings.coverage if arguments.min_coverage is None else arguments.min_coverage
            gate = replace(gate, coverage=coverage_of(plan, session.outcomes, least))
    folder.write(plan, gate, session.outcomes)
    problem = None if arguments.no_html else folder.render(plan, gate)
    tell_github(plan, gate)
    terminal.show_ending(plan, gate, folder.summary(), problem, arguments.verbose)
    return gate.exit_code
