"""The `slewcheck` command. It exits with 0 for a green gate, 1 for a red one, and 2 for invalid input."""

import argparse
import keyword
import signal
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from slewcheck.commands.options import refuse_empty_values
from slewcheck.commands.stopping import exits_refused, keep_status, message_of
from slewcheck.errors import InputError, RunError
from slewcheck.files.log_guard import guarding_the_log
from slewcheck.files.text import printable
from slewcheck.notes import taking_notes
from slewcheck.reports.claim import withdraw_results

COMMANDS = (
    "init",
    "verify",
    "check",
    "upgrade",
    "simulate",
    "margins",
    "mutate",
    "falsify",
    "steps",
    "explain",
    "diff",
    "import",
    "export",
    "tables",
    "schemas",
)


class _WrongUsage(SystemExit):
    """The exit of argparse, which has printed the message."""

    def __init__(self, message: str) -> None:
        super().__init__(2)
        self.message = message


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        try:
            super().error(message)
        except SystemExit:
            raise _WrongUsage(message) from None


def _parser() -> argparse.ArgumentParser:
    from importlib import metadata  # slow to import

    parser = _Parser(prog="slewcheck", description="Verify spacecraft attitude control.")
    parser.add_argument("--version", action="version", version=f"slewcheck {metadata.version('slewcheck')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in COMMANDS:
        module = import_module(f"slewcheck.commands.{name}" + "_" * keyword.iskeyword(name))
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
        if name != "steps":  # whose word is empty by default
            refuse_empty_values(command)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _starts_verifying(words: list[str]) -> bool:
    wants_help = any(word in ("-h", "--h", "--he", "--hel", "--help", "--version") for word in words)
    return next((word for word in words if word in COMMANDS), None) == "verify" and not wants_help


def main(argv: list[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a cancelled CI job cleans up like Ctrl-C
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")  # it draws a box
    code = 1  # which is also Python's after a traceback
    try:
        with guarding_the_log():
            code = _run(words)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        code = 130
    finally:
        if code and argv is None:  # else the process is the caller's
            keep_status(code)
    return code


def _run(words: list[str]) -> int:
    is_verifying = _starts_verifying(words)
    try:
        if is_verifying:
            withdraw_results(Path.cwd())
        arguments = _parser().parse_args(words)
        with exits_refused(), taking_notes() as notes:  # those that the command does not show itself
            code = arguments.run(arguments)
        for warning in notes.warnings:
            print(printable(str(warning)), file=sys.stderr)
        return code
    except _WrongUsage as error:
        if is_verifying:
            _leave_red_reports(error, error.message, is_invalid=True)
        raise
    except (InputError, RunError, OSError) as error:
        print(message_of(error), file=sys.stderr)
        is_invalid = not isinstance(error, RunError)
        if is_verifying and not isinstance(error, BrokenPipeError):  # as after `| head`, when the verdicts are whole
            _leave_red_reports(error, message_of(error), is_invalid)
        return 2 if is_invalid else 1
    except Exception as error:
        if is_verifying:
            _leave_red_reports(error, f"slewcheck broke off with {error!r}. The log has the traceback", False)
        raise


def _leave_red_reports(error: BaseException, message: str, is_invalid: bool) -> None:
    from slewcheck.reports.github import tell_github  # slow to import
    from slewcheck.reports.stopped import stopped_gate, write_stopped

    with suppress(OSError):  # the current folder may be gone
        gate = stopped_gate("invalid input" if is_invalid else "error", message)
        write_stopped(Path.cwd(), gate, error)
        tell_github(None, gate)
