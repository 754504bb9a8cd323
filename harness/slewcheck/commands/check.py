"""Parse and trace the requirements and features, without simulating."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from slewcheck.commands.options import add_strict_option


def add_arguments(parser: ArgumentParser) -> None:
    add_strict_option(parser)
    parser.add_argument(
        "--fix", action="store_true", help="rewrite each loose sentence that has one reading, and list the rest"
    )


def run(arguments: Namespace) -> int:
    from slewcheck.files.text import printable
    from slewcheck.plan.project import load_plan
    from slewcheck.reports.figures import counted

    if arguments.fix:
        from slewcheck.rewriting.project import rewrite_project

        print(printable(rewrite_project(Path.cwd()).report()))
    plan = load_plan(Path.cwd())
    uncovered = plan.uncovered()
    for requirement, case in uncovered:
        what = f'the case "{case}" of {requirement.id}' if case else requirement.id
        why = "no scenario checks it" if requirement.criteria else "it has no criterion, children or evidence"
        print(f"{requirement.place}: {what} is uncovered: {why}")
    remarks = [one for one in plan.notes.warnings if not one.accepted]
    for warning in remarks:
        print(printable(str(warning)))
    counts = f"{len(plan.requirements)} requirements, {len(plan.scenarios)} scenarios, {len(plan.links)} checks"
    print(f"{counts}: " + (f"{len(uncovered)} uncovered, so the gate would be red" if uncovered else "all traced"))
    strict = arguments.strict or plan.settings.strict
    if warnings := sum(not one.is_notice for one in remarks):
        print(counted(warnings, "warning") + (", so the strict gate would be red" if strict else ""))
    return 1 if uncovered or (strict and warnings) else 0
