"""Rewrite loose sentences as `check --fix` does, and move the project to the latest edition once none is left."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(arguments: Namespace) -> int:
    from slewcheck.editions import LATEST
    from slewcheck.files.settings import FILE_NAME, read_settings
    from slewcheck.files.text import printable
    from slewcheck.plan.project import load_plan
    from slewcheck.rewriting.edition import set_edition
    from slewcheck.rewriting.project import rewrite_project

    root = Path.cwd()
    edition = read_settings(root).edition
    print(printable((outcome := rewrite_project(root)).report()))
    if outcome.left:
        print(f"The project stays in edition {edition}. Choose a wording for those, and upgrade again.")
        return 1
    load_plan(root, edition=LATEST)
    if edition == LATEST:
        print(f"The project is in edition {LATEST}, the latest.")
    else:
        set_edition(root, LATEST)
        print(f"{FILE_NAME} now has edition = {LATEST}, in which notices are warnings. Next:\n  slewcheck verify")
    return 0
