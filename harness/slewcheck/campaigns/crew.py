"""Flies the runs of a campaign on several workers. The rows do not depend on how many there are."""

import os
import queue
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import copy_context
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from slewcheck.campaigns.journal import Journal, line_of
from slewcheck.campaigns.rows import Job, Row, fly_rows
from slewcheck.errors import RunError
from slewcheck.identity import Identity
from slewcheck.isolation.libraries import loaded_libraries
from slewcheck.loading.sources import is_reference
from slewcheck.notes import Notes, note, taking_notes
from slewcheck.workers.worker import InProcess, Worker

CHUNK = 16  # runs in one call of a worker
SMALL = 64  # runs, for which a second worker would take longer to start than it saves

Submit = Callable[[Sequence[int]], "Future[tuple[list[Row], Notes]]"]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def guarded_rows(worker: Worker, job: Job, numbers: Sequence[int]) -> tuple[list[Row], Notes]:
    """If the worker dies, each run is tried by itself: a crash of the controller comes again, and a kill does not."""
    with taking_notes() as notes:
        if job.group:
            with suppress(RunError):
                return _shared_rows(worker, job, numbers), notes
        rows: list[Row] = []
        for number in numbers:
            try:
                rows += worker.call(fly_rows, job, [number])
            except RunError as error:
                rows.append(Row(number, broken=str(error)))
            if rows[-1].broken:
                break
        return rows, notes


def _shared_rows(worker: Worker, job: Job, numbers: Sequence[int]) -> list[Row]:
    rows: list[Row] = []
    while len(rows) < len(numbers) and not (rows and rows[-1].broken):
        new, is_clean = worker.call(_fly_while_clean, job, numbers[len(rows) :], group=job.group)
        rows += new
        if not is_clean:
            worker.leave_group()
    return rows


def _fly_while_clean(job: Job, numbers: Sequence[int]) -> tuple[list[Row], bool]:
    """Stops after a run that leaves one of the team's libraries loaded, since its static variables live on."""
    if not _has_own_code(job):
        return fly_rows(job, numbers), True
    rows: list[Row] = []
    before = loaded_libraries(deleted_too=True)
    for number in numbers:
        rows += fly_rows(job, [number])
        if not (is_clean := loaded_libraries(deleted_too=True) <= before) or rows[-1].broken:
            return rows, is_clean
    return rows, True


def _has_own_code(job: Job) -> bool:
    return bool(job.case.extensions) or not all(is_reference(spec.source) for spec in job.case.controllers)


class Crew:
    """Local worker processes. Single runs go to the first."""

    def __init__(self, first: Worker, size: int = 1, journals: Path | None = None) -> None:
        self.first, self.journals = first, journals
        self.size = 1 if isinstance(first, InProcess) else size
        self.on_progress: Callable[[int, int], None] = lambda done, total: None
        self._workers = [first, *(Worker(first.timeout) for _ in range(self.size - 1))]
        self._idle: queue.LifoQueue[Worker] = queue.LifoQueue()
        for worker in reversed(self._workers):
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(self.size)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.retire()
        self._threads.shutdown()

    def each(self, task: Callable[..., Any], *arguments: Any) -> "Future[Any]":
        """`task(worker, *arguments)`, on the next worker that is free."""

        def run() -> Any:
            worker = self._idle.get()
            try:
                return task(worker, *arguments)
            finally:
                self._idle.put(worker)

        if self.size > 1:
            return self._threads.submit(copy_context().run, run)
        done: Future[Any] = Future()  # in this thread, where a debugger and Ctrl-C can reach it
        done.set_result(run())
        return done

    def submitter(self, job: Job, runs: int, identities: dict[str, Identity]) -> tuple[Submit, int]:
        """A function that starts some runs, and how many calls of it to keep under way."""
        return partial(self.each, guarded_rows, job), 2 * self.size if runs > SMALL and self.size > 1 else 1

    def rows(self, job: Job, runs: int) -> list[Row]:
        """In order, up to the first that is broken, since that one decides every check.

        Runs share processes, which is quicker. If the last then differs from itself in a clean process, a run has
        left something behind, and each is flown again in a process of its own.
        """
        shared = replace(job, group=uuid.uuid4().hex)
        first, notes = self.each(guarded_rows, shared, [0]).result()  # which tells what the controller is made of
        note(notes)
        if first[0].broken:
            return first
        rows = self._rows(shared, runs, first[0], identities := notes.identities)
        if _has_own_code(job):
            submit, _ = self.submitter(job, runs, identities)
            if line_of(submit([rows[-1].number]).result()[0][0]) != line_of(rows[-1]):
                return self._rows(job, runs, first[0], identities)
        return rows

    def _rows(self, job: Job, runs: int, first: Row, identities: dict[str, Identity]) -> list[Row]:
        journal = Journal(self.journals, job, identities) if self.journals and runs > SMALL else None
        submit, width = self.submitter(job, runs, identities)
        rows = (_resumed(journal, submit, runs) if journal else {}) | {0: first}
        missing = iter([number for number in range(runs) if number not in rows])
        chunks: Iterator[list[int]] = iter(lambda: list(islice(missing, CHUNK)), [])
        pending: set[Future[tuple[list[Row], Notes]]] = set()
        while pending := pending | {submit(chunk) for chunk in islice(chunks, width - len(pending))}:
            finished, pending = wait(pending, return_when=FIRST_COMPLETED)
            for new, notes in (future.result() for future in finished):
                note(notes)
                rows.update((row.number, row) for row in new)
                if journal:
                    journal.add(new)
                if any(row.broken for row in new):
                    chunks = iter(())
            self.on_progress(len(rows), runs)
        if journal:
            journal.remove()
        last = min((row.number for row in rows.values() if row.broken), default=runs - 1)
        return [rows[number] for number in range(last + 1)]


def _resumed(journal: Journal, submit: Submit, runs: int) -> dict[int, Row]:
    """The journal's rows, if some of them come out the same again: no identity sees all that a controller reads."""
    rows = {number: row for number, row in journal.rows().items() if number < runs}
    sample = sorted(rows)[:: len(rows) // 4 + 1]
    if rows and list(map(line_of, submit(sample).result()[0])) != [line_of(rows[number]) for number in sample]:
        journal.remove()
        return {}
    return rows
