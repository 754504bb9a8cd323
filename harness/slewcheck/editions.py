"""A project names its edition, which says what wording it may use and which warnings count in its gate."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

EDITIONS = (1, 2)
LATEST = EDITIONS[-1]
EXACT_FROM = 2  # the first in which loose wording is refused

current_edition: ContextVar[int] = ContextVar("edition", default=EDITIONS[0])


@contextmanager
def in_edition(edition: int) -> Iterator[None]:
    token = current_edition.set(edition)
    try:
        yield
    finally:
        current_edition.reset(token)
