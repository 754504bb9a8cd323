"""What a sentence says, before its qualifiers have settled which measure that is."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import UnionType
from typing import Literal, NamedTuple, TypedDict, TypeVar, cast

from slewcheck.criteria.formula.forms import (
    UPPER,
    Amount,
    Condition,
    Edge,
    Inside,
    Joined,
    Lasting,
    Limit,
    Qualifier,
    Range,
    Scope,
    State,
    Test,
)
from slewcheck.criteria.formula.states import joined
from slewcheck.criteria.formula.subjects import is_of_wheels

T = TypeVar("T")
Manner = Literal["is", "stays", "never", "eventually", "exceeds", "ends"]


class Unreadable(ValueError):
    """The sentence has no reading, and one that left out some of its words would mislead."""


class Ambiguous(ValueError):
    """No other tree of the sentence is tried. The reason says what to write."""


class Said(NamedTuple):
    """A state with the verb that it came with. Under "never", it is the state that must not hold."""

    state: State
    manner: Manner = "is"
    is_a_return: bool = False  # as in "recovers to below 1 deg"
    denied: State | None = None  # what "is not" was said of
    is_excess: bool = False  # it lasts "for more than" its time
    is_each: bool = False  # as in "each slew"
    is_vague: bool = False  # "the slew", which can stand for its begin or its end
    parts: tuple["Said", ...] = ()  # that "and" joins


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
    is_vague: bool = False  # its event is "the slew"


@dataclass(frozen=True)
class Duration:
    limit: Limit
    event: State | None = None
    is_up_to: bool = False  # written as "for up to"
    is_vague: bool = False  # its event is "the slew"


@dataclass(frozen=True)
class After:
    event: State
    delay: Amount | None = None
    is_whenever: bool = False
    is_vague: bool = False  # its event is "the slew"


@dataclass(frozen=True)
class Each:
    """The sentence says "each" of its periods or events."""


@dataclass(frozen=True)
class Either:
    """Several scopes, which can be meant one by one or as one."""

    places: tuple[State, ...]
    is_both: bool = False


@dataclass(frozen=True)
class AfterEntry:
    delay: Amount


@dataclass(frozen=True)
class Only:
    otherwise: Scope  # in which it must not be so
    cause: State | None = None  # of "only after"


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


Spoken = (
    Qualifier | Part | Each | Either | Deadline | Duration | After | AfterEntry | Only | Share | Times | Per | Adverb
)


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

    def has(self, kind: type | UnionType) -> bool:
        return any(isinstance(one, kind) for one in self.left)

    def scopes(self, *kinds: str) -> list[Scope]:
        return [one for one in self.left if isinstance(one, Scope) and one.kind in kinds]

    def copy(self, *more: Spoken) -> "Qualifiers":
        return Qualifiers([*self.left, *more])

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
    Each: '"each"',
    Either: "a list of scopes",
    dict: "an axis or a wheel",
}
_ADVERBS = {"sometime": "at some time", "everytime": "each time", "for_good": "and stays there", "in_total": "in total"}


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
