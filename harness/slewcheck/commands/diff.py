"""Show which verdicts, margins, waivers and settings changed between two runs, as Markdown for a pull request."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("before", type=Path, help="a verdicts.json, or its folder")
    parser.add_argument("after", type=Path, nargs="?", default=Path("reports"), help="default: the last run")


def run(arguments: Namespace) -> int:
    from slewcheck.reports.changes import changes_markdown
    from slewcheck.reports.stored import read_verdicts

    print(changes_markdown(read_verdicts(arguments.before), read_verdicts(arguments.after)), end="")
    return 0
