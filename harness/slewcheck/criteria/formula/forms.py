"""The parts of a formula. Equality leaves out units and how it was worded; meaning.py says when two mean the same."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, is_dataclass, replace
from enum import Enum
from typing import Any, Literal, TypeAlias, TypeVar

from slewcheck_models import units

T = TypeVar("T")
Relation = Literal["below", "at most", "above", "at least"]
UPPER = ("below", "at most")


@dataclass(frozen=True)
class Amount:
    si: float = field(compare=False)
    unit: str = field(compare=False)
    key: tuple[str, object] = field(repr=False)
    digits: str = field(default="", compare=False, repr=False)  # of the number, as it was written

    @classmethod
    def of(cls, number: float, unit: str) -> "Amount":
        parsed = units.parse_unit(unit)
        si = number * parsed.factor
        return cls(si, unit, (f"{si + 0.0:.11e}", parsed.dimension))

    @classmethod
    def read(cls, text: str) -> "Amount":
        (number, unit), digits = units.split(text), re.match(units.NUMBER, units.tidy(text))
        amount = cls.of(number, "%" if unit.lower() in ("percent", "per cent") else unit)
        return replace(amount, digits=digits[0] if digits else "")

    @property
    def number(self) -> str:
        return self.digits or f"{self.si / units.parse_unit(self.unit).factor:.12g}"

    def __str__(self) -> str:
        return f"{self.number}{' ' * (self.unit[:2] not in ('', '°', '°/'))}{self.unit}"


@dataclass(frozen=True)
class Index:
    name: str  # MPE, RPE, PDE or PRE
    window: Amount
    separation: Amount | None = None
    place: Literal["random", "end", "worst"] | None = None  # of an RPE's time in its window; None is the worst window


@dataclass(frozen=True)
class Band:
    """Of frequency. None is no edge on that side."""

    low: Amount | None
    high: Amount | None


@dataclass(frozen=True)
class Subject:
    """A signal, or a part of one."""

    name: str
    published: bool = False  # by the controller
    each: bool = False  # a vector's components one by one, not its length
    axis: int | None = None
    wheel: int | None = None
    magnitude: bool = False
    index: Index | None = None
    signed: bool = False  # an upper limit is on the value, not on its magnitude
    rate: int = 0  # how many times it is differentiated
    band: Band | None = None
    any_one: bool = False  # a condition holds if it does on one of the channels
    by_itself: bool = False  # with `any_one`: the whole claim is judged for each channel alone
    age: bool = False  # the time since the signal last took a new value
    all_is_said: bool = field(default=False, compare=False, repr=False)  # written as "every wheel"

    @property
    def is_filtered(self) -> bool:
        """Whether it exists only over a stretch of time."""
        return bool(self.index or self.band)


@dataclass(frozen=True)
class Condition:
    subject: Subject
    relation: Relation
    amount: Amount
    sign_is_said: bool = field(default=False, compare=False, repr=False)

    @property
    def on_magnitude(self) -> bool:
        """An upper limit is, unless it says otherwise or no magnitude could meet it."""
        possible = self.amount.si > 0 or (self.amount.si == 0 and self.relation == "at most")
        return self.relation in UPPER and possible and not self.subject.signed


@dataclass(frozen=True)
class Inside:
    subject: Subject
    range: "Range"


@dataclass(frozen=True)
class Equal:
    subject: Subject
    value: str | Amount  # a state's name, or a number


@dataclass(frozen=True)
class Reached:
    """It is at the level or past it, seen from where it starts."""

    subject: Subject
    amount: Amount


@dataclass(frozen=True)
class Change:
    """Holds at each sample whose value is not the last one's."""

    subject: Subject


@dataclass(frozen=True)
class Happening:
    """Holds at the first sample after something that the scenario does."""

    kind: Literal["start", "fault", "reference", "slew", "slew end", "command", "reset"]
    name: str = ""  # of the part that fails, or of the command. Without one, any.


@dataclass(frozen=True)
class Slewing:
    """The reference is on its way along a slew's profile."""


@dataclass(frozen=True)
class Not:
    state: "State"


@dataclass(frozen=True)
class Joined:
    word: Literal["and", "or"]
    states: tuple["State", ...]


@dataclass(frozen=True)
class Lasting:
    """The state has held for that long."""

    state: "State"
    time: Amount


@dataclass(frozen=True)
class Edge:
    """Holds at each sample at which the state begins."""

    state: "State"
    at_start: bool = False  # also at the run's first, if the state holds there


Test: TypeAlias = Condition | Inside | Equal | Reached | Change
State: TypeAlias = Test | Happening | Slewing | Not | Joined | Lasting | Edge
"""True or false at each sample. An event is one that holds only at instants."""


def within(state: State) -> Iterator[State]:
    """It, and all that it is made of."""
    yield state
    for part in (
        state.states if isinstance(state, Joined) else [state.state] if isinstance(state, Not | Lasting | Edge) else []
    ):
        yield from within(part)


def tests_of(state: State | None) -> list[Test]:
    return [part for part in within(state) if isinstance(part, Test)] if state else []


def is_event(state: State) -> bool:
    if isinstance(state, Joined):
        return (any if state.word == "and" else all)(map(is_event, state.states))
    return isinstance(state, Edge | Change | Happening)


@dataclass(frozen=True)
class Scope:
    """The condition of "while" is a state, and that of the others an event."""

    kind: Literal["after", "before", "first", "at", "last", "while", "following", "once", "since", "until", "settled"]
    amount: Amount | None = None  # a time, or the band to settle in
    condition: State | None = None
    subject: Subject | None = None  # what has to settle
    end: State | None = None  # the event that closes a window of "once" or "since"


@dataclass(frozen=True)
class Measure:
    """One number from a run, or one for each component."""

    kind: str
    subject: Subject
    scopes: frozenset[Scope] = frozenset()
    run: str | None = None  # None is the last run
    band: Amount | None = None
    share: float | None = None  # of the time, for a percentile
    other: str | None = None  # the run that a difference is from
    horizon: Amount | None = None  # how long the scope must be
    windows: Literal["each", "together"] | None = None  # how a mean or the like takes the windows of its scope
    absolute: bool = False  # the magnitude of the result, as opposed to that of the signal
    against: "Limit | Range | Literal['another'] | None" = None  # its limit, where `windows` is left in doubt
    # Of the measures of states and events. Their subject is the first signal that these name.
    states: tuple[State, ...] = ()
    trigger: State | None = None  # each sample at which it holds starts a clock
    per: Amount | None = None  # the worst window of this length counts
    hold: Amount | None = None  # for how long a goal must last, once it is reached
    at_some_time: bool = False  # any moment at which the goal holds will do, also one that it began with
    doubted: bool = field(default=False, compare=False)  # its wording has a warning in edition 1

    @property
    def instant(self) -> float | None:
        return next((scope.amount.si for scope in self.scopes if scope.kind == "at" and scope.amount), None)

    def all_states(self) -> list[State]:
        conditions = (state for scope in self.scopes for state in (scope.condition, scope.end))
        return [state for state in (*self.states, self.trigger, *conditions) if state]

    def subjects(self) -> Iterator[Subject]:
        yield self.subject
        yield from (test.subject for state in self.all_states() for test in tests_of(state))
        yield from (scope.subject for scope in self.scopes if scope.subject)


@dataclass(frozen=True)
class Limit:
    relation: Relation
    amount: Amount | None  # None is zero, in the signal's own unit
    is_band: bool = field(default=False, compare=False)  # written as "within"


@dataclass(frozen=True)
class Range:
    low: Amount
    high: Amount
    is_figure: bool = field(default=False, compare=False)  # written as a figure, with a tolerance or exactly
    tolerance: Amount | None = field(default=None, compare=False)  # as it was written, like the next
    centre: Amount | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Versus:
    """A limit that is `factor` times the sum of other measures."""

    relation: Relation
    others: tuple[Measure, ...]
    factor: float = 1.0


@dataclass(frozen=True)
class Median:
    seeds: int


@dataclass(frozen=True)
class Probability:
    """The criterion holds in this share of all the runs that could be drawn."""

    probability: float
    confidence: float


@dataclass(frozen=True)
class Pooled:
    """The limit holds at this share of all runs and times."""

    share: Amount
    confidence: float


@dataclass(frozen=True)
class EveryRun:
    """What a campaign asks by default. Written out, it cannot be met by a single simulation."""

    runs: int | None = None


Statistic = Median | Probability | Pooled | EveryRun


class Windowing(Enum):
    EACH = "in each window"
    TOGETHER = "in all windows together"


Qualifier = Scope | Statistic | Windowing | str | float
"""What may follow a measure or its limit. Text names a run, and a number is a share of the time."""


@dataclass(frozen=True)
class Criterion:
    text: str = field(compare=False)
    measure: Measure
    bound: Limit | Range | Versus
    statistic: Statistic | None = None
    trailing: tuple[Scope | str, ...] = field(default=(), compare=False)  # that may be meant for both sides
    names_measure: bool = field(default=False, compare=False)  # "the peak x is below", as opposed to "x stays below"
    other_readings: tuple["Criterion", ...] = field(default=(), compare=False, repr=False)  # of loose wording
    is_corrected: bool = field(default=False, compare=False)  # an earlier release misread its wording
    parts: tuple["Criterion", ...] = ()  # if it joins several. The measure and the bound are then the first one's.
    any_part: bool = False  # they are joined by "or"

    @property
    def measures(self) -> tuple[Measure, ...]:
        if self.parts:
            return tuple(part.measure for part in self.parts)
        return (self.measure, *self.bound.others) if isinstance(self.bound, Versus) else (self.measure,)

    @property
    def amounts(self) -> list[Amount]:
        """The limits that are written out."""
        if isinstance(self.bound, Range):
            return [self.bound.low, self.bound.high]
        return [self.bound.amount] if isinstance(self.bound, Limit) and self.bound.amount else []


def mapped(node: T, change: Callable[[Any], Any]) -> T:
    """A copy of any of these forms, with `change` applied to each part, the innermost first."""
    if isinstance(node, tuple | frozenset):
        return type(node)(mapped(part, change) for part in node)
    if is_dataclass(node) and not isinstance(node, Amount | type):
        node = replace(node, **{one.name: mapped(getattr(node, one.name), change) for one in fields(node)})
    return change(node)


MODE = Subject("mode", published=True)
EVERYTHING = Subject("")  # every command and state, in a back-to-back comparison
AT_THE_END = Scope("last", Amount.of(0, "s"))
NO_TIME = Amount.of(0, "s")
NEVER = Limit("at most", Amount.of(0, ""))
OPPOSITE: dict[Relation, Relation] = {"below": "at least", "at most": "above", "above": "at most", "at least": "below"}
