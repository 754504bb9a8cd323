"""List the sentences and signals that scenarios can use, with examples."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("word", nargs="?", default="", help="only what mentions this")
    parser.add_argument("--markdown", action="store_true", help="as in docs/steps.md")


def run(arguments: Namespace) -> int:
    from slewcheck.extensions import use_extensions
    from slewcheck.plan.glossary import as_markdown, as_text

    use_extensions(Path.cwd())
    print((as_markdown if arguments.markdown else as_text)(arguments.word), end="")
    return 0
