"""The far end of a Worker's pipes. It reads pickled calls from its input and writes their results to its output."""

import os
import pickle
import traceback
from collections.abc import Callable
from io import BufferedReader
from pathlib import Path
from typing import IO

from slewcheck.errors import InputError, RunError
from slewcheck.isolation import process_state
from slewcheck.loading.line_counts import counting_lines
from slewcheck.notes import taking_notes
from slewcheck.workers.lifetime import end_with
from slewcheck.workers.side_effects import Watch
from slewcheck.workers.worker import NO_SIDE_EFFECTS, RENEW, SIDE_EFFECT, Reply


def connect(
    parent: int, folder: Path, watch: Callable[[int, Path], None] = end_with
) -> tuple[BufferedReader, IO[bytes]]:
    """The calls and the results. From now on, this process and its children end when the parent does."""
    # Keep the pipes to ourselves, so that a controller may print, and finds nothing to read.
    calls, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    watch(parent, folder)
    return calls, results


def report_side_effects(folder: Path) -> None:
    """By a file in the Worker's folder, which outlasts a crash. Where they are forbidden, the process ends instead."""

    def on_first() -> None:
        (folder / SIDE_EFFECT).touch()
        if (folder / NO_SIDE_EFFECTS).exists():
            os._exit(1)  # an exception could be caught

    Watch(on_first)


def serve(calls: BufferedReader, results: IO[bytes]) -> bool:
    """Returns whether a new fork is wanted."""
    server = os.getpid()
    while calls.peek(1):
        with taking_notes() as notes:
            try:
                if (call := pickle.load(calls)) == RENEW:
                    return True
                with counting_lines():
                    value = call[0](*call[1])
            except (RunError, InputError) as error:
                value = RunError(str(error))
            except Exception as error:
                traceback.print_exc()
                value = RunError(f"the run broke off with {type(error).__name__}: {error}")
        if os.getpid() != server:  # a controller's own fork, which must not answer in this one's place
            os._exit(1)
        send(results, Reply(value, notes, process_state.touched))
    return False


def send(results: IO[bytes], reply: Reply) -> None:
    pickle.dump(reply, results, pickle.HIGHEST_PROTOCOL)
    results.flush()
