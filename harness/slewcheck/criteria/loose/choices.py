"""The choices that loose wording leaves. A sentence is built once for each way of making them."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from slewcheck.criteria.formula.forms import Criterion

T = TypeVar("T")
MOST_BUILDS = 48
FOR_THE_LAST, FOR_ALL = (
    "what ends the sentence is for the last claim alone",
    "what ends the sentence is for every claim",
)


class Reading(NamedTuple):
    sentence: str  # which is exact
    criterion: Criterion
    remarks: tuple[str, ...] = ()  # on what tells it from the others


@dataclass
class Path:
    """One way through the choices of a sentence."""

    wanted: dict[str, int] = field(default_factory=dict)  # the option for each choice, where it is not the first
    met: dict[str, int] = field(default_factory=dict)  # how many options each choice had
    remarks: list[str] = field(default_factory=list)
    refusal: str = ""  # why edition 1 does not judge it
    gives_way: bool = False  # to any tree that is judged, be that a less simple one
    is_corrected: bool = False
    left_out: tuple[str, ...] = ()  # words that it makes no use of
    unlikeliness: int = 0  # how many of its options are not the likeliest


_path: ContextVar[Path] = ContextVar("path")


def choose(*options: tuple[T, str], likeliest: int = 0) -> T:
    """Each option has a remark. The first is the one that edition 1 judges by.

    A choice with the same remarks is made the same way throughout a sentence.
    """
    path, key = _path.get(), "|".join(remark for _, remark in options)
    value, remark = options[path.wanted.get(key, 0)]
    path.unlikeliness += key not in path.met and path.wanted.get(key, 0) != likeliest
    path.met.setdefault(key, len(options))
    path.remarks += [remark] * (remark not in path.remarks)
    return value


def either(first: str, second: str) -> bool:
    """Chooses between two readings by their remarks, and tells whether it is the second."""
    return choose((False, first), (True, second))


def only_offered(reason: str, is_weak: bool = False) -> None:
    """Marks wording that no release has judged, so that it is translated and never judged as it stands."""
    path = _path.get()
    path.gives_way = is_weak and (path.gives_way or not path.refusal)
    path.refusal = path.refusal or reason


def left_out(words: list[str]) -> None:
    _path.get().left_out = tuple(words)


def corrected() -> None:
    """Marks a reading that differs from that of an earlier release, which was plainly wrong."""
    _path.get().is_corrected = True


def every_way(build: Callable[[], T]) -> Iterator[tuple[T | ValueError, Path]]:
    """Yields what each path gives: first that of all the first options, and then those that depart from it least."""
    waiting: list[dict[str, int]] = [{}]
    for wanted in waiting:  # which grows
        token = _path.set(path := Path(wanted))
        try:
            result: T | ValueError = build()
        except ValueError as error:
            result = error
        finally:
            _path.reset(token)
        yield result, path
        further = (wanted | {key: n} for key, count in path.met.items() if key not in wanted for n in range(1, count))
        waiting += [one for one in further if one not in waiting][: max(MOST_BUILDS - len(waiting), 0)]
