"""Options that several commands share."""

import os
import sys
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from slewcheck.cache import cache_folder, can_write, wanted_folder
from slewcheck.errors import InputError
from slewcheck.files.settings import looks_like_a_fraction, refuse_fractional_coverage
from slewcheck.loading.instruments import instrumented, variant
from slewcheck.loading.sanitizers import find_runtime
from slewcheck.notes import Notes, note
from slewcheck.workers.worker import DEFAULT_TIMEOUT, InProcess, Worker

if TYPE_CHECKING:
    from slewcheck.campaigns.pool import WorkerPool
    from slewcheck.plan.actions import Run
    from slewcheck.plan.project import Plan


def refuse_empty_values(parser: ArgumentParser) -> None:
    """Covers each text and path that the parser takes. A shell gives an empty one for a variable that is not set."""
    parser.register("type", None, _filled)
    parser.register("type", Path, lambda text: Path(_filled(text)))


def _filled(text: str) -> str:
    if not text.strip():
        raise ArgumentTypeError("it is empty. Give a value, or leave it out")
    return text


class _OneValue(Action):
    """Refuses a second value, which would take the place of the first without a word."""

    def __call__(self, parser: ArgumentParser, given: Namespace, value: object, option: str | None = None) -> None:
        if getattr(given, self.dest) not in (None, value):
            parser.error(f"{option} is given twice, and only one would be flown. Verify each by itself")
        setattr(given, self.dest, value)


def add_controller_options(parser: ArgumentParser) -> None:
    refuse_empty_values(parser)
    parser.add_argument(
        "--controller", action=_OneValue, metavar="SPEC", help="replace the controller, as in my_file.py:MyController"
    )
    parser.add_argument(
        "--timeout",
        type=positive,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="how long one call of the controller may take (default: %(default)g)",
    )
    parser.add_argument("--in-process", action="store_true", help="use no worker process, so a debugger works")


def add_scenario_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", help="its name, or a part of it that no other has")
    parser.add_argument("--run", dest="run_name", metavar="NAME", help="one of its named runs (default: the last)")
    parser.add_argument("--member", type=int, metavar="N", help="run N of its campaign or its seeds, bit for bit")


def chosen_run(arguments: Namespace, plan: "Plan | None" = None) -> tuple[str, "Run"]:
    """The run that those arguments name, and a title for it."""
    from slewcheck.campaigns.draws import campaign_run
    from slewcheck.plan.project import load_plan

    plan = plan or load_plan(Path.cwd(), arguments.controller)
    scenario = plan.scenario(arguments.scenario)
    run = scenario.run(arguments.run_name)
    lines = {(step.place.file, line) for step in scenario.written.steps for line in (step.place.line, *step.row_lines)}
    note(Notes([warning for warning in plan.notes.warnings if warning.place in lines and not warning.accepted]))
    if arguments.member is None:
        return f"{scenario.name} {run.name}".strip(), run
    if arguments.member < 0:
        raise InputError("--member: runs are numbered from 0")
    return f"{scenario.name} {run.name} run {arguments.member}", replace(
        run, case=campaign_run(run.case, arguments.member)
    )


def add_selection_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("features", nargs="*", type=Path, metavar="FEATURE", help="only these files or folders")
    parser.add_argument("--requirement", action="append", default=[], metavar="ID", help="only this requirement")


def add_strict_option(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="a warning turns the gate red")


def add_sanitize_option(parser: ArgumentParser) -> None:
    parser.add_argument("--sanitize", action="store_true", help="build and run C and C++ under ASan and UBSan")


def add_coverage_options(parser: ArgumentParser) -> None:
    parser.add_argument("--coverage", action="store_true", help="measure which lines and branches the plan reaches")
    parser.add_argument(
        "--min-coverage",
        type=percentage,
        metavar="PERCENT",
        help="measure it, and be red below this share of the lines",
    )


def add_workers_option(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=count, metavar="N", help="processes to use (default: one for each core)")


def count(text: str) -> int:
    try:
        return int(positive(str(int(text))))
    except ValueError:
        raise ArgumentTypeError(f'"{text}" is not a whole number') from None


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f'"{text}" is not a number') from None


def percentage(text: str) -> float:
    if not 0 <= (value := _number(text.removesuffix("%"))) <= 100:
        raise ArgumentTypeError("it must be from 0 to 100")
    if not text.endswith("%") and looks_like_a_fraction(int(text) if text.isdecimal() else value):
        raise ArgumentTypeError(f"it is in percent. Write {100 * value:g}, or {value:g}% if you mean so little")
    return value


def positive(text: str) -> float:
    if not 0 < _number(text) < float("inf"):
        raise ArgumentTypeError("it must be more than zero")
    return float(text)


def withdraw_pages(stem: str) -> None:
    """Before anything can fail, so that a command that breaks off does not leave its last result looking current."""
    from slewcheck.reports.claim import is_project
    from slewcheck.reports.own_files import make_room

    if is_project(Path.cwd()):
        make_room(reports := Path.cwd() / "reports", "index.html")
        for name in (f"{stem}.html", f"{stem}.json", f"{stem}.feature", "index.html"):
            (reports / name).unlink(missing_ok=True)


def _do_without_a_home() -> None:
    """Where the home cannot be written, the caches of matplotlib and zig go into slewcheck's."""
    if (root := cache_folder()) != (wanted := wanted_folder()):
        place = wanted or "The home folder"
        print(f"{place} cannot be written, so the cache is {root}. SLEWCHECK_CACHE names another.", file=sys.stderr)
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  (it never raises)
    if not (home.is_absolute() and can_write(home / ".cache") and can_write(home / ".config")):
        os.environ.setdefault("MPLCONFIGDIR", str(root / "matplotlib"))
        os.environ.setdefault("ZIG_GLOBAL_CACHE_DIR", str(root / "zig"))


@contextmanager
def worker_for(arguments: Namespace) -> Iterator[Worker]:
    sanitize = getattr(arguments, "sanitize", False)
    coverage = getattr(arguments, "coverage", False) or getattr(arguments, "min_coverage", None) is not None
    if sanitize and arguments.in_process:
        raise InputError("--sanitize needs a worker process. Leave out --in-process")
    if (sanitize or coverage) and getattr(arguments, "scheduler", None):
        raise InputError("--sanitize and --coverage work on this machine only. Leave out --scheduler")
    if coverage and getattr(arguments, "min_coverage", None) is None:
        refuse_fractional_coverage(Path.cwd())
    _do_without_a_home()
    with (
        instrumented(find_runtime() if sanitize else "", coverage),
        closing(InProcess() if arguments.in_process else Worker(arguments.timeout)) as worker,
    ):
        if not arguments.in_process:
            worker.start()
        yield worker


@contextmanager
def pool_for(arguments: Namespace, scheduler: str | None = None) -> Iterator["WorkerPool"]:
    with worker_for(arguments) as worker:  # it starts up while this process makes its imports
        from slewcheck.campaigns.cluster import ClusterPool
        from slewcheck.campaigns.pool import WorkerPool, cores

        # A run that is taken from a journal would be neither sanitized nor counted.
        journals = Path("reports/unfinished-campaigns") if variant() == "plain" else None
        if scheduler:
            pool: WorkerPool = ClusterPool(worker, scheduler, journals)
        else:
            pool = WorkerPool(worker, arguments.workers or cores(), journals)
        with closing(pool):
            yield pool
