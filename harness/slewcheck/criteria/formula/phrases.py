"""The exact words for the signals, states and scopes of a formula."""

import re
from dataclasses import replace
from typing import Literal

from slewcheck.criteria.formula.forms import (
    AT_THE_END,
    MODE,
    Amount,
    Change,
    Condition,
    Edge,
    Equal,
    Happening,
    Inside,
    Joined,
    Lasting,
    Limit,
    Not,
    Range,
    Reached,
    Scope,
    Slewing,
    State,
    Subject,
    Test,
)
from slewcheck.criteria.formula.states import ACTUATORS, ECLIPSED, FLAG_VALUES, SUNLIT, beginning, is_on
from slewcheck.criteria.formula.subjects import definition_of, is_of_wheels

One = Literal["any", "at least one"]
"""How it is said that one wheel or axis is enough. In a claim that something happens, "any" would read as "every"."""

PLACES = {
    None: "",
    "random": " at a random time in each window",
    "end": " at the end of each window",
    "worst": " at the worst time in each window",
}
PLAIN_MODE = r"(?!(?:the|in|or|and|not)\b)[^\W\d_]+"
_TIMES = {"after": "after", "before": "before", "first": "for the first", "at": "at", "last": "during the last"}
_TURNS = ("at", "after", "before", "first", "last", "until", "once", "since", "following", "while", "settled")
_CROSSINGS = {"above": "rises above", "below": "falls below", "at least": "rises to", "at most": "falls to"}
_FAULTS = {"": "a fault comes", "structure": "the structure fails"}
_PARTS = ("wheel", "thruster", "sensor", "magnetorquer")
_HAPPENINGS = {
    "reset": "the controller is reset",
    "start": "the run starts",
    "reference": "the reference changes",
    "slew": "a slew begins",
    "slew end": "a slew ends",
}
_SWITCHES: dict[State, tuple[str, str]] = {
    SUNLIT: ("it is in sunlight", "it leaves eclipse"),
    ECLIPSED: ("it is in eclipse", "it enters eclipse"),
    Slewing(): ("a slew is under way", ""),
    Not(Slewing()): ("no slew is under way", ""),
    **{
        is_on(signal, on): (f"the {name} are {word}", f"the {name} turn {word}")
        for name, signal in ACTUATORS.items()
        for on, word in ((True, "on"), (False, "off"))
    },
}
"""The state, and the event with which it begins."""


def subject_phrase(subject: Subject, channels: str | None = None) -> str:
    """`channels` stands in for the words that say which wheels or axes count."""
    if subject.magnitude or subject.signed:
        plain = subject_phrase(replace(subject, magnitude=False, signed=False), channels)
        return f"the {'magnitude' if subject.magnitude else 'signed value'} of {plain}"
    if index := subject.index:
        across = f" across {index.separation}" if index.separation else ""
        inner = replace(subject, index=None)
        of = f" of {subject_phrase(inner, channels)}"
        if replace(inner, each=False, axis=None) == Subject("attitude error"):
            of = of.removeprefix(" of the attitude error")
        return f"the {index.name} over {index.window}{across}{PLACES[index.place]}{of}"
    if band := subject.band:
        edges = f"from {band.low} to {band.high}" if band.high else f"above {band.low}"
        edges = edges if band.low else f"below {band.high}"
        return f"{subject_phrase(replace(subject, band=None), channels)} in the band {edges}"
    if subject.rate:
        return f"the rate of change of {subject_phrase(replace(subject, rate=subject.rate - 1), channels)}"
    if subject.age:
        return f"the age of {subject_phrase(replace(subject, age=False))}"
    own = "mode" if subject.name == MODE.name else f'signal "{subject.name}"'
    name = own if subject.published else (definition_of(subject) or subject).name
    if subject.axis is not None:
        return f"the {name} about {'xyz'[subject.axis]}"
    if subject.wheel is not None:
        return f"the {name} of wheel {subject.wheel}"
    return f"the {name}{' on each axis' * subject.each if channels is None else channels}"


def bound_phrase(bound: Limit | Range, of_signal: bool = False) -> str:
    """A figure is worded one way for a signal and another for a measure."""
    if isinstance(bound, Limit):
        return f"{bound.relation} {bound.amount}"
    if bound.tolerance and of_signal:
        return f"within {bound.tolerance} of {bound.centre}"
    if bound.tolerance:
        return f"{bound.centre} within {bound.tolerance}"
    exactly = "at" if of_signal else "exactly"
    return f"{exactly} {bound.low}" if bound.low == bound.high else between(bound.low, bound.high)


def between(low: Amount, high: Amount) -> str:
    return f"between {low.number if low.unit == high.unit else low} and {high}"


def mode_phrase(name: str) -> str:
    return f"{name} mode" if re.fullmatch(PLAIN_MODE, name) else f'"{name}" mode'


def mode_in(state: State) -> str | None:
    """Gives the words for the mode, if the state is that of being in one."""
    is_mode = isinstance(state, Equal) and state.subject == MODE and state.value not in FLAG_VALUES
    return mode_phrase(state.value) if isinstance(state, Equal) and is_mode and isinstance(state.value, str) else None


def place_of(state: State) -> str | None:
    """Gives what follows "in", if the state is that of being in a mode, in sunlight or in eclipse."""
    return "sunlight" if state == SUNLIT else "eclipse" if state == ECLIPSED else mode_in(state)


def state_phrase(state: State, nested: bool = False, one: One = "any") -> str:
    """If it is `nested` in other words, what is joined goes in brackets."""
    if state in _SWITCHES:
        return _SWITCHES[state][0]
    match state:
        case Joined(word, parts):
            words = _one_of(state) or _transition(state)
            several = f" {word} ".join(state_phrase(part, True, one) for part in parts)
            return words or (f"({several})" if nested else several)
        case Happening():
            return _happening(state)
        case Lasting(inner, time):
            if place := place_of(inner):
                return f"it has been in {place} for {time}"
            if isinstance(inner, Condition | Inside) and inner not in _SWITCHES:
                return f"{_tested(inner, one)} has been {_limit(inner)} for {time}"
            return f"it has been true for {time} that {state_phrase(inner, True, one)}"
        case Edge():
            return _edge(state, one)
        case Not(inner):
            if mode := mode_in(inner):
                return f"it is not in {mode}"
            if isinstance(inner, Equal):
                return f"{_tested(inner, one)} is not {_value(inner)}"
            return f"not ({state_phrase(inner, False, one)})"
        case Change():
            return f"{_tested(state, one)} changes"
        case Reached():
            return f"{_tested(state, one)} has reached {state.amount}"
        case Equal():
            return f"it is in {mode}" if (mode := mode_in(state)) else f"{_tested(state, one)} is {_value(state)}"
    assert isinstance(state, Condition | Inside)
    return f"{_tested(state, one)} is {_limit(state)}"


def _limit(test: Condition | Inside) -> str:
    return f"{test.relation} {test.amount}" if isinstance(test, Condition) else bound_phrase(test.range, True)


def _tested(test: Test, one: One) -> str:
    """Always says whether one wheel or axis is enough."""
    subject = test.subject
    if isinstance(test, Equal) and test.value in FLAG_VALUES and subject.published:
        own = f'signal "{subject.name}"' if subject.name != MODE.name else "mode"
        return subject_phrase(subject).replace(own, f'flag "{subject.name}"', 1)
    if isinstance(test, Condition) and test.sign_is_said and not (test.on_magnitude or subject.magnitude):
        subject = replace(subject, signed=True)
    if subject.by_itself:
        return subject_phrase(subject, f" {'of each wheel' if is_of_wheels(subject) else 'on each axis'} by itself")
    if is_of_wheels(subject):
        return subject_phrase(subject, f" of {one} wheel" if subject.any_one else " of all wheels at once")
    if subject.each:
        return subject_phrase(subject, f" on {one} axis" if subject.any_one else " on all axes at once")
    return subject_phrase(subject)


def _value(state: Equal) -> str:
    return str(state.value) if isinstance(state.value, Amount) or state.value in FLAG_VALUES else f'"{state.value}"'


def _one_of(state: Joined) -> str | None:
    names = [part for part in state.states if isinstance(part, Equal) and _value(part).startswith('"')]
    if state.word != "or" or len(names) < len(state.states) or len({part.subject for part in names}) > 1:
        return None
    *others, last = map(_value, names)
    return f"{subject_phrase(names[0].subject)} is one of {', '.join(others)} or {last}"


def _transition(state: Joined) -> str | None:
    match state:
        case Joined("and", (Edge(Not(Equal() as old), False), Edge(Equal() as new, True))) if (
            old.subject == new.subject
        ):
            return f"{subject_phrase(old.subject)} changes from {_value(old)} to {_value(new)}"
    return None


def _edge(edge: Edge, one: One) -> str:
    state = edge.state
    if state in _SWITCHES and _SWITCHES[state][1] and not edge.at_start:
        return _SWITCHES[state][1]
    if edge == beginning(state):
        match state:
            case Condition():
                return f"{_tested(state, one)} {_CROSSINGS[state.relation]} {state.amount}"
            case Reached():
                return f"{_tested(state, one)} reaches {state.amount}"
            case Equal():
                mode = mode_in(state)
                return f"it enters {mode}" if mode else f"{_tested(state, one)} becomes {_value(state)}"
            case Not(Equal() as left):
                mode = mode_in(left)
                return f"it leaves {mode}" if mode else f"{_tested(left, one)} leaves {_value(left)}"
            case Joined() if words := _one_of(state):
                return words.replace(" is one of ", " becomes one of ", 1)
    verb = "it is true at the start or becomes true that" if edge.at_start else "it becomes true that"
    return f"{verb} {state_phrase(state, True, one)}"


def _happening(event: Happening) -> str:
    if event.kind == "command":
        return f'the command "{event.name}" is sent' if event.name else "a command is sent"
    if event.kind != "fault":
        return _HAPPENINGS[event.kind]
    if event.name in _PARTS:
        return f"a {event.name} fails"
    if re.fullmatch(r"(wheel|thruster) \d+", event.name):
        return f"{event.name} fails"
    return _FAULTS.get(event.name, f'the sensor "{event.name}" fails')


def in_turn(scopes: frozenset[Scope]) -> list[Scope]:
    """Sorts them as they are said and applied. Times are first: a condition needs values only where it applies."""
    return sorted(scopes, key=lambda scope: (_TURNS.index(scope.kind), bool(scope.end), scope_phrase(scope)))


def scope_phrase(scope: Scope) -> str:
    if subject := scope.subject:
        return f"once {subject_phrase(subject, '')} settles within {scope.amount}{' on each axis' * subject.each}"
    if scope.condition is None:
        return "at the end" if scope == AT_THE_END else f"{_TIMES[scope.kind]} {scope.amount}"
    if scope.kind == "while":
        return f"in {place}" if (place := place_of(scope.condition)) else f"while {state_phrase(scope.condition)}"
    if scope.kind in ("once", "until"):
        words = f"{scope.kind} {_first_time(scope.condition)}"
    else:
        time = "during the first" if scope.kind == "following" else "from"
        words = f"{f'{time} {scope.amount} ' * bool(scope.amount)}after each time that {state_phrase(scope.condition)}"
    return words + (f", up to the next time that {_first_time(scope.end)}" if scope.end else "")


def _first_time(event: State) -> str:
    """A state stands for the first time that it holds, be that at the start."""
    is_state = isinstance(event, Edge) and event.at_start and event != beginning(event.state)
    return state_phrase(event.state if isinstance(event, Edge) and is_state else event)


def find_outside_quotes(pattern: str, text: str) -> list[re.Match[str]]:
    return list(re.finditer(pattern, re.sub(r'"[^"]*"', lambda name: "_" * len(name[0]), text)))
