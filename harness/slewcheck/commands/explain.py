"""Say what a criterion means: its readings if it is loose, its formula, and what would pass, fail and be an error."""

import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("sentence", metavar="CRITERION", help="in quotes. A Given-step or a When-step will do too")


def run(arguments: Namespace) -> int:
    from slewcheck.errors import InputError
    from slewcheck.extensions import use_extensions
    from slewcheck.files.text import printable
    from slewcheck.plan.glossary import entries_for

    use_extensions(Path.cwd())
    try:
        entries = entries_for(arguments.sentence)
    except ValueError as error:
        raise InputError(str(error)) from None
    for title, text in entries:
        is_whole = title in ("Sentence", "In edition 1", "Readings")
        lines = textwrap.dedent(text).strip().splitlines() if is_whole else textwrap.wrap(text, 100)
        print(printable(f"{title + ':':16}" + f"\n{'':16}".join(lines)))
    return 0
