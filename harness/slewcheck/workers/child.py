"""The worker process.

It stays warm and clean, and serves the calls from a fork of itself. Once a user's code has run in that fork, the
parent asks for a new one.
"""

import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import numpy as np

from slewcheck import progress
from slewcheck.loading import crash_trap
from slewcheck.loading.sanitizers import spare_child_processes
from slewcheck.workers.lifetime import end_now, end_with_by_timer
from slewcheck.workers.serving import connect, report_side_effects, send, serve
from slewcheck.workers.worker import Reply

_KEPT_WARM = ("slewcheck", "numpy", "scipy", "numba", "pandas", "control", "fmpy", "ppigrf", "pymsis", "sgp4")


def main(heartbeat_file: Path, parent: int) -> None:
    calls, results = connect(parent, heartbeat_file.parent, end_with_by_timer)
    spare_child_processes()
    crash_trap.folder = heartbeat_file.parent
    progress.heartbeat = np.asarray(np.memmap(heartbeat_file, float, "r+", shape=progress.heartbeat.shape))
    from slewcheck.simulation.flight import warm_up

    with suppress(Exception):  # a run will meet the cause again, and report it
        warm_up()  # while the parent is still reading the plan
    imported = heartbeat_file.with_name("imported")
    while hasattr(os, "fork") and (fork := os.fork()):
        status = os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1])
        if not imported.exists():
            if os.getppid() != parent:  # the fork met the end of its input, and may have left a program running
                end_now(heartbeat_file.parent)
            _end_like(status)
        for name in imported.read_text().split():
            with suppress(Exception):
                import_module(name)
        imported.unlink()
        warm_up()
    report_side_effects(heartbeat_file.parent)
    if serve(calls, results):
        imported.write_text(" ".join(name for name in list(sys.modules) if _is_kept_warm(name)))
        send(results, Reply(None))
    os._exit(0)


def _is_kept_warm(name: str) -> bool:
    return name.partition(".")[0] in _KEPT_WARM and "__main__" not in name


def _end_like(status: int) -> None:
    """As the fork did, which is what the parent reports."""
    if status < 0:
        with suppress(OSError):
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(status)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
