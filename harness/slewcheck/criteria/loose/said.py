"""What a sentence says, before its qualifiers have settled which measure that is."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple, TypedDict, TypeVar, cast

from slewcheck.criteria.formula.forms import (
    UPPER,
    Amount,
    Condition,
    Criterion,
    Edge,
    Inside,
    Joined,
    Lasting,
    Limit,
    Not,
    Qualifier,
    Range,
    Scope,
    State,
    Test,
    ordered,
    within,
)
from slewcheck.criteria.series.channels import is_of_wheels

T = TypeVar("T")
Manner = Literal["is", "stays", "never", "eventually", "exceeds", "ends"]


class Ambiguous(ValueError):
    """No other reading of the sentence is tried. Without meanings, the reason says what to write."""

    def __init__(self, reason: str, meanings: Sequence[Criterion] = ()) -> None:
        super().__init__(reason)
        self.meanings = meanings


class Said(NamedTuple):
    """A state with the verb that it came with. Under "never", it is the state that must not hold."""

    state: State
    manner: Manner = "is"
    is_a_return: bool = False  # as in "recovers to below 1 deg"


class Part(TypedDict, total=False):
    """The fields of a Subject that choose a part of its signal."""

    each: bool
    axis: int
    wheel: int
    any_one: bool


@dataclass(frozen=True)
class Deadline:
    limit: Limit
    event: State | None = None  # from which it counts


@dataclass(frozen=True)
class Duration:
    limit: Limit
    event: State | None = None
    is_excess: bool = False  # written as "for more than", which after "never" allows a shorter stay


@dataclass(frozen=True)
class After:
    event: State
    delay: Amount | None = None
    is_whenever: bool = False


@dataclass(frozen=True)
class AfterEntry:
    delay: Amount


@dataclass(frozen=True)
class Only:
    otherwise: Scope  # in which it must not be so


@dataclass(frozen=True)
class Share:
    """Of the time."""

    limit: Limit


@dataclass(frozen=True)
class Times:
    bound: Limit | Range


@dataclass(frozen=True)
class Per:
    length: Amount


@dataclass(frozen=True)
class Adverb:
    word: str


Spoken = Qualifier | Part | Deadline | Duration | After | AfterEntry | Only | Share | Times | Per | Adverb


@dataclass
class Qualifiers:
    """Those of one claim. Each form takes the ones that it has a use for, and none may be left."""

    left: list[Spoken] = field(default_factory=list)

    def take(self, kind: type[T]) -> T | None:
        found = [one for one in self.left if isinstance(one, kind)]
        if len(found) > 1:
            raise ValueError(f"a criterion takes {_NAMES[kind]} only once")
        self.left = [one for one in self.left if not isinstance(one, kind)]
        return found[0] if found else None

    def part(self) -> Part | None:
        return cast(Part | None, self.take(dict))

    def says(self, word: str) -> bool:
        found = Adverb(word) in self.left
        self.left = [one for one in self.left if one != Adverb(word)]
        return found

    def rest(self) -> list[Qualifier]:
        for one in self.left:
            if not isinstance(one, Qualifier):
                name = f'"{_ADVERBS.get(one.word, one.word)}"' if isinstance(one, Adverb) else _NAMES[type(one)]
                raise ValueError(f"{name} does not go with this kind of criterion")
        return [one for one in self.left if isinstance(one, Qualifier)]


_NAMES: dict[type, str] = {
    Deadline: 'a deadline, such as "within 30 s",',
    Duration: 'a duration, such as "for 30 s",',
    After: 'an event, after "after" or "whenever",',
    AfterEntry: 'a time "after entry", which needs "in ... mode" or "while",',
    Only: '"only"',
    Share: "a share of the time",
    Times: "a number of times",
    Per: 'a window, such as "per day",',
    dict: "an axis or a wheel",
}
_ADVERBS = {"sometime": "at some time", "everytime": "each time", "for_good": "and stays there", "total": "in total"}


def joined(word: Literal["and", "or"], states: list[State]) -> State:
    flat = [part for one in states for part in (one.states if isinstance(one, Joined) and one.word == word else [one])]
    parts = ordered(flat)
    return parts[0] if len(parts) == 1 else Joined(word, parts)


def without_edges(state: State) -> State:
    """What holds once it has happened."""
    if isinstance(state, Joined):
        return joined(state.word, list(map(without_edges, state.states)))
    return without_edges(state.state) if isinstance(state, Edge) else state


def as_goal(state: State) -> State:
    """What was never in a mode has not left it."""
    leaves = any(isinstance(part, Edge) and isinstance(part.state, Not) for part in within(state))
    return state if leaves else without_edges(state)


def on_any_wheel(state: State) -> State:
    """Where a state starts a clock, one wheel is enough unless it says every wheel."""
    return _with_subjects(state, lambda test: is_of_wheels(test.subject) and not test.subject.each, any_one=True)


def on_any_channel(state: State) -> State:
    """What is forbidden or limited on each axis or wheel is so for one alone too."""
    return _with_subjects(state, lambda test: is_of_wheels(test.subject) or test.subject.each, any_one=True)


def on_each_channel(state: State) -> State:
    """A limit that is asked for "on any axis" is asked of whichever."""

    def is_limit(test: Test) -> bool:
        return isinstance(test, Inside) or (isinstance(test, Condition) and test.relation in UPPER)

    return _with_subjects(state, is_limit, any_one=False)


def _with_subjects(state: State, chosen: Callable[[Test], bool], any_one: bool) -> State:
    if isinstance(state, Joined):
        return joined(state.word, [_with_subjects(one, chosen, any_one) for one in state.states])
    if isinstance(state, Edge | Lasting):
        return replace(state, state=_with_subjects(state.state, chosen, any_one))
    if isinstance(state, Test) and chosen(state):
        return replace(state, subject=replace(state.subject, any_one=any_one))
    return state
