"""Readies the process for a controller: the crash trap, and what --sanitize and --coverage need of it."""

from contextlib import ExitStack

from slewcheck.errors import Place, RunError
from slewcheck.loading.crash_trap import trap_crashes
from slewcheck.loading.instruments import is_measuring, is_sanitizing
from slewcheck.loading.line_counts import tracing_python
from slewcheck.loading.sanitizers import is_sanitized
from slewcheck.loading.sources import Source
from slewcheck.notes import warn


def attach_probes(source: Source, cleanup: ExitStack) -> None:
    if source.kind in ("c", "library", "fmu"):
        trap_crashes()
    if is_measuring() and source.kind == "python" and not source.is_reference:
        cleanup.enter_context(tracing_python())
    if is_sanitizing() and source.kind == "library" and not is_sanitized(source.paths[0].read_bytes()):
        raise RunError(
            f"--sanitize cannot check {Place(source.paths[0])}, which is already built. Name its sources or its build "
            "in slewcheck.toml, or build it with -g -fsanitize=address,undefined"
        )
    if is_sanitizing() and source.kind in ("fmu", "executable"):
        what = "an FMU" if source.kind == "fmu" else "a program"
        warn(
            "unsanitized",
            f"--sanitize cannot check {what}, so this controller ran without it. Name its C sources instead",
        )
