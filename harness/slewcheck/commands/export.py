"""Export the requirements and their last verdicts as a verification control document."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="ending in .csv, .xlsx or .reqif")
    parser.add_argument("--controller", metavar="SPEC", help="the one that the last run was given, if any")
    parser.add_argument("--force", action="store_true", help="replace the file if it exists")


def run(arguments: Namespace) -> int:
    from slewcheck.errors import InputError, Place
    from slewcheck.exchange.control_document import as_csv, as_xlsx, control_document
    from slewcheck.exchange.reqif_writing import as_reqif
    from slewcheck.files.text import printable, write_in_place
    from slewcheck.plan.project import load_plan
    from slewcheck.reports.stored import read_verdicts

    writer = {".csv": as_csv, ".xlsx": as_xlsx, ".reqif": as_reqif}.get(arguments.file.suffix.lower())
    if writer is None:
        raise InputError("must end in .csv, .xlsx or .reqif", Place(arguments.file))
    if arguments.file.exists() and not arguments.force:
        raise InputError("exists already. Add --force to replace it.", Place(arguments.file))
    verdicts = Path("reports/verdicts.json")
    stored = read_verdicts(verdicts) if verdicts.exists() else None
    rows = control_document(load_plan(Path.cwd(), arguments.controller), stored)
    write_in_place(arguments.file, writer(rows))
    still_open = sum(row["Close-out status"] == "open" for row in rows)
    print(f"Wrote {len(rows)} requirements to {arguments.file}, of which {still_open} are open.")
    if stored and stored.coverage and stored.coverage.shortfall:
        print(printable(f"The last run's gate was red: {stored.coverage.shortfall}."))
    for warning in stored.warnings if stored else ():
        print(printable(f"The last run warned: {warning}"))
    for notice in stored.notices if stored else ():
        print(printable(f"The last run had a notice: {notice}"))
    return 0
