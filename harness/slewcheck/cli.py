"""The `slewcheck` command. It exits with 0 for a green gate, 1 for a red one, and 2 for invalid input."""

import argparse
import keyword
import signal
import sys
import warnings
from importlib import import_module
from pathlib import Path

from slewcheck.errors import InputError, RunError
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


def _parser() -> argparse.ArgumentParser:
    from importlib import metadata  # slow to import

    parser = argparse.ArgumentParser(prog="slewcheck", description="Verify spacecraft attitude control.")
    parser.add_argument("--version", action="version", version=f"slewcheck {metadata.version('slewcheck')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in COMMANDS:
        module = import_module(f"slewcheck.commands.{name}" + "_" * keyword.iskeyword(name))
        command = commands.add_parser(name, help=module.__doc__, description=module.__doc__)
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
    try:
        if _starts_verifying(words):
            withdraw_results(Path.cwd())
        arguments = _parser().parse_args(words)
        with taking_notes() as notes:  # those that the command does not show itself
            code = arguments.run(arguments)
        for warning in notes.warnings:
            print(printable(str(warning)), file=sys.stderr)
        return code
    except (InputError, RunError) as error:
        print(printable(str(error)), file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except OSError as error:
        print(printable(f"{error.filename or 'slewcheck'}: {error.strerror or error}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130
