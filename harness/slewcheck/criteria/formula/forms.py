"""A parsed criterion. Two that mean the same compare equal, whatever their units or word order."""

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

    @classmethod
    def of(cls, number: float, unit: str) -> "Amount":
        parsed = units.parse_unit(unit)
        si = number * parsed.factor
        return cls(si, unit, (f"{si + 0.0:.11e}", parsed.dimension))

    def __str__(self) -> str:
        return f"{self.si / units.parse_unit(self.unit).factor:.12g} {self.unit}".strip()


@dataclass(frozen=True)
class Index:
    name: str  # MPE, RPE or PDE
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

    kind: Literal["start", "fault", "reference", "slew", "command", "reset"]
    name: str = ""  # of the part that fails, or of the command. Without one, any.


@dataclass(frozen=True)
class Not:
    state: "State"


@dataclass(frozen=True)
class Joined:
    word: Literal["and", "or"]
    states: tuple["State", ...]  # in the order of `ordered`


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
State: TypeAlias = Test | Happening | Not | Joined | Lasting | Edge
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
    """The condition of "while" is a state. The others' is an event, or a state whose beginning is meant."""

    kind: Literal["after", "before", "at", "last", "while", "following", "once", "since", "until", "settled"]
    amount: Amount | None = None  # a time, or the band to settle in
    condition: State | None = None
    subject: Subject | None = None  # what has to settle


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
    doubted: bool = field(default=False, compare=False)  # its wording leaves room for a warning

    @property
    def instant(self) -> float | None:
        return next((scope.amount.si for scope in self.scopes if scope.kind == "at" and scope.amount), None)

    def all_states(self) -> list[State]:
        conditions = (scope.condition for scope in self.scopes)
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
    is_figure: bool = field(default=False, compare=False)  # written as a figure with a tolerance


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
    trailing: tuple[Scope | str, ...] = field(
        default=(), compare=False
    )  # scopes or a run that may be meant for both sides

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


def ordered(forms: "list[T]") -> tuple[T, ...]:
    """Each once, and in an order that does not depend on how they were written."""
    return tuple(sorted(dict.fromkeys(forms), key=_sort_key))


def _sort_key(node: Any) -> str:
    if isinstance(node, tuple | frozenset):
        return str((sorted if isinstance(node, frozenset) else list)(map(_sort_key, node)))
    if is_dataclass(node):
        return f"{type(node).__name__}({' '.join(_sort_key(getattr(node, f.name)) for f in fields(node) if f.compare)})"
    return str(node)
