"""The two ways in which slewcheck declines to give a verdict."""

import difflib
import os
import re
import signal
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from rapidfuzz import process
from rapidfuzz.distance import OSA


class Place(NamedTuple):
    file: Path
    line: int | None = None

    def __str__(self) -> str:
        inside = self.file.is_relative_to(Path.cwd())
        name = os.path.relpath(self.file) if inside else str(self.file)
        return f"{name}:{self.line}" if self.line else name


class InputError(Exception):
    """What the user wrote is invalid. The message has one line for each fault."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(f"{place}: {message}" if place else message)


class RunError(Exception):
    """A run that cannot be judged: its controller broke, it diverged, or a criterion would be vacuous."""


class Diverged(RunError):
    """The motion grew past what the integrator can follow."""


def cause(error: Exception) -> str:
    """An error's message, without pydantic's framing."""
    if hasattr(error, "errors") and callable(error.errors):
        return "; ".join(
            f"{field_name(fault['loc'])}: {fault['msg']}".removeprefix(": ").replace("Value error, ", "")
            for fault in error.errors()[:3]
        )
    return str(error)


def field_name(location: Iterable[str | int]) -> str:
    """A path such as wheels[2].axis. Like people, it counts from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in location).lstrip(".")


current_place: ContextVar[Place | None] = ContextVar("place", default=None)


@contextmanager
def pointing_at(place: Place) -> Iterator[None]:
    """Warnings in the block point at `place`."""
    token = current_place.set(place)
    try:
        yield
    finally:
        current_place.reset(token)


@contextmanager
def located(place: Place) -> Iterator[None]:
    """Turn a ValueError into an InputError that points at `place`, as warnings do."""
    try:
        with pointing_at(place):
            yield
    except ValueError as error:
        raise InputError(cause(error), place) from None


class Faults:
    """Gathers input errors, so that one run shows them all."""

    def __init__(self) -> None:
        self.messages: dict[str, None] = {}

    def add(self, message: str, place: Place | None = None) -> None:
        self.messages[str(InputError(message, place))] = None

    @contextmanager
    def gather(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(str(error))

    def raise_any(self) -> None:
        if self.messages:
            raise InputError("\n".join(self.messages))


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    close = difflib.get_close_matches(word[:200], list(known), n=1, cutoff=cutoff)
    return f' Did you mean "{close[0]}"?' if close else ""


def misspelt(word: str, known: Iterable[str]) -> list[str]:
    """What it may be a slip of the finger for, the nearest first. Unlike a suggestion, it is never another word."""
    slips = 0 if len(word) < 3 else 1 if len(word) < 8 else 2
    found = process.extract(word[:200], list(known), scorer=OSA.distance, processor=str.lower, score_cutoff=slips)
    return [name for name, _, _ in found]


def respelling(word: str, known: Iterable[str]) -> str:
    close = misspelt(word, known)
    return f' Did you mean "{close[0]}"?' if close else ""


def ending_of(code: int) -> str:
    """How a process ended, from its return code."""
    if code < 0:
        return f"crashed: {signal.strsignal(-code)} ({signal.Signals(-code).name})"
    return f"exited the process with status {code}"


def time_in(message: str) -> float | None:
    """When a run broke, from a message such as "at 12.1 s, the controller failed"."""
    found = re.search(r"\bat ([\d.e+]+) s,", message)
    return float(found[1]) if found else None
