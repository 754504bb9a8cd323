"""What reading a plan or flying a run notices beside its result: warnings, and what the run made use of."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from pathlib import Path

from slewcheck.editions import current_edition
from slewcheck.errors import Place, current_place
from slewcheck.identity import ABSENT, Identity
from slewcheck.warning_codes import Code

_CARRIES_STATE = (
    "a run reads this file and a run writes it, so a result can depend on the runs before it. "
    "Let each run start from a file that no run writes, or from a temporary copy"
)


@dataclass(frozen=True)
class InputWarning:
    """Input that is probably a mistake. It keeps its verdict, and turns a strict gate red."""

    code: Code
    message: str  # ends with the wording that removes the doubt
    place: Place | None = None
    edition: int = 1  # that it came with
    is_notice: bool = False  # it is of a later edition than the project's, so it is shown and counts in no gate
    accepted: str = ""  # the reason for which the project has accepted it
    about: str = ""  # what tells it from another of its code at its place, for `clear`

    @property
    def kind(self) -> str:
        return "notice" if self.is_notice else "warning"

    def __str__(self) -> str:
        said = f"{self.kind}: {self.message} [{self.code}]"
        return f"{self.place}: {said}" if self.place else said


@dataclass
class Notes:
    """Plain data, so that it can travel from a worker, and in a pytest report."""

    warnings: list[InputWarning] = field(default_factory=list)
    cleared: set[tuple[Code, Place | None, str]] = field(default_factory=set)  # see `clear`
    identities: dict[str, Identity] = field(default_factory=dict)  # by a controller's spec, or the extensions' path
    speed_commands: bool = False  # whether a controller commanded wheel speeds
    drew_numbers: bool = False  # whether a user's code drew from `random` or `numpy.random` during a run
    ports: set[str] = field(default_factory=set)  # of named sensors, that a controller asked for
    written: set[Path] = field(default_factory=set)  # the files that a user's code wrote and left behind
    # Under --coverage, by file. Of C: lines, each with a branch's number. Of Python: steps from one line to another.
    reached: dict[Path, set[tuple[int, int]]] = field(default_factory=dict)
    reachable: dict[Path, set[tuple[int, int]]] = field(default_factory=dict)  # of C only

    def add(self, other: "Notes") -> None:
        placed = (replace(warning, place=warning.place or current_place.get()) for warning in other.warnings)
        self.cleared |= {(code, place or current_place.get(), about) for code, place, about in other.cleared}
        together = dict.fromkeys([*self.warnings, *placed])
        self.warnings = [one for one in together if (one.code, one.place, one.about) not in self.cleared]
        for name, identity in other.identities.items():
            self.identities[name] = self.identities.get(name, identity).joined(identity)
        self.speed_commands |= other.speed_commands
        self.drew_numbers |= other.drew_numbers
        self.ports |= other.ports
        self.written |= other.written
        for own, theirs in ((self.reached, other.reached), (self.reachable, other.reachable)):
            for file, points in theirs.items():
                own.setdefault(file, set()).update(points)
        for file in sorted(other.written & self._files_read() | self.written & other._files_read()):
            if (warning := InputWarning("carries-state", _CARRIES_STATE, Place(file))) not in self.warnings:
                self.warnings.append(warning)

    def _files_read(self) -> set[Path]:
        return {file for one in self.identities.values() for file, own in one.files.items() if own != ABSENT}


_lock = threading.Lock()
_taking: ContextVar[Notes | None] = ContextVar("notes", default=None)


@contextmanager
def taking_notes() -> Iterator[Notes]:
    """Keeps what is noted in the block. An outer block sees none of it, unless it is handed on with `note`."""
    notes = Notes()
    token = _taking.set(notes)
    try:
        yield notes
    finally:
        _taking.reset(token)


def note(notes: Notes) -> None:
    """Where nobody takes notes, as in a notebook, a warning is one of Python's."""
    if (taking := _taking.get()) is not None:
        with _lock:
            taking.add(notes)
    else:
        for warning in notes.warnings:
            warnings.warn(f"{warning.place}: {warning.message}" if warning.place else warning.message, stacklevel=3)


def warn(code: Code, message: str, place: Place | None = None, edition: int = 1, about: str = "") -> None:
    """By default it points where an error would: at the step or the field that is being read or carried out."""
    note(Notes([InputWarning(code, message, place, edition, is_notice=edition > current_edition.get(), about=about)]))


def clear(code: Code, place: Place | None = None, about: str = "") -> None:
    """Withdraws that warning for every run that shares the step: the rows of an outline, and the runs of a campaign."""
    note(Notes(cleared={(code, place, about)}))
