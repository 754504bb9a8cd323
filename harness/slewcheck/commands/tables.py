"""Fill the verdict tables of a Markdown file from the last run."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "page", type=Path, help="has <!-- verdicts: PREFIX --> and <!-- end --> around each table, for ids with PREFIX"
    )
    parser.add_argument("--controller", metavar="SPEC", help="the one that the last run was given, if any")


def run(arguments: Namespace) -> int:
    from slewcheck.errors import InputError, Place
    from slewcheck.files.text import printable, read_as_saved, write_in_place
    from slewcheck.plan.project import load_plan
    from slewcheck.reports.figures import counted
    from slewcheck.reports.marked_tables import filled, marked_tables
    from slewcheck.reports.outdated import outdated_requirements
    from slewcheck.reports.stored import read_verdicts

    stored = read_verdicts(verdicts := Path("reports/verdicts.json"))
    if stored.partial:
        raise InputError("is of a partial run. Run the whole plan first.", Place(verdicts))
    text, encoding = read_as_saved(arguments.page)
    tables = marked_tables(text, arguments.page)
    plan, verified = load_plan(Path.cwd(), arguments.controller), {entry.id for entry in stored.requirements}
    outdated = outdated_requirements(plan, stored) | (plan.requirements.keys() - verified)
    if shown := sorted(name for name in outdated if any(name.startswith(table.prefix) for table in tables)):
        names = ", ".join(shown[:5]) + (f" and {len(shown) - 5} more" if len(shown) > 5 else "")
        raise InputError(
            f"is outdated for {names}: a requirement, scenario, spacecraft or controller differs from the last run's. "
            "Verify again, or give the --controller that the run had.",
            Place(verdicts),
        )
    # Markdown reads a character that the page's encoding lacks from its number.
    write_in_place(arguments.page, filled(text, tables, stored).encode(encoding, errors="xmlcharrefreplace"))
    print(printable(f"Wrote {counted(len(tables), 'table')} in {arguments.page}."))
    for table in tables:
        if not any(name.startswith(table.prefix) for name in verified):
            print(printable(f'No id starts with "{table.prefix}", so its table is empty.'))
    return 0
