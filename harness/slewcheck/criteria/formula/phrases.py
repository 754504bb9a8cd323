"""The canonical words for the parts of a criterion."""

import re
from dataclasses import replace

from slewcheck.criteria.formula.forms import (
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
    State,
    Subject,
    is_event,
)
from slewcheck.signals.definitions import find

MODE = Subject("mode", published=True)
SUNLIT, ECLIPSED = (Condition(Subject("sunlight"), relation, Amount.of(0.5, "")) for relation in ("above", "below"))
_PLACES = {
    None: "",
    "random": " at a random time in each window",
    "end": " at the end of each window",
    "worst": " at the worst time in each window",
}
_TIMES = {"after": "after", "before": "before", "at": "at", "last": "during the last"}
_PARTS = {"": "a fault comes", "sensor": "a sensor fails", "magnetorquer": "a magnetorquer fails"}
_HAPPENINGS = {
    "reset": "the controller is reset",
    "start": "the run starts",
    "reference": "the reference changes",
    "slew": "a slew begins",
}


def subject_phrase(subject: Subject) -> str:
    if subject.magnitude or subject.signed:
        plain = subject_phrase(replace(subject, magnitude=False, signed=False))
        return f"the {'magnitude' if subject.magnitude else 'signed value'} of {plain}"
    if index := subject.index:
        across = f" across {index.separation}" if index.separation else ""
        of = subject_phrase(replace(subject, index=None))
        return f"the {index.name} over {index.window}{across}{_PLACES[index.place]} of {of}"
    if band := subject.band:
        edges = f"from {band.low} to {band.high}" if band.low and band.high else f"above {band.low}"
        return (
            f"{subject_phrase(replace(subject, band=None))} in the band {edges if band.low else f'below {band.high}'}"
        )
    if subject.rate:
        return f"the rate of change of {subject_phrase(replace(subject, rate=subject.rate - 1))}"
    known = None if subject.published else find(subject.name)
    name = "mode" if subject == MODE else f'signal "{subject.name}"' if subject.published else (known or subject).name
    if subject.axis is not None:
        return f"the {name} about {'xyz'[subject.axis]}"
    if subject.wheel is not None:
        return f"the {name} of wheel {subject.wheel}"
    if subject.any_one:
        return f"the {name} {'on any axis' if subject.each else 'of any wheel'}"
    return f"the {name}{' on each axis' * subject.each}"


def bound_phrase(bound: Limit | Range) -> str:
    if isinstance(bound, Limit):
        return f"{bound.relation} {bound.amount}"
    return f"exactly {bound.low}" if bound.low == bound.high else f"between {bound.low} and {bound.high}"


def state_phrase(state: State, nested: bool = False) -> str:
    if isinstance(state, Joined):
        words = f" {state.word} ".join(state_phrase(part, nested=True) for part in state.states)
        return f"({words})" if nested else words
    if isinstance(state, Happening):
        return _happening_phrase(state)
    if isinstance(state, Lasting):
        words = state_phrase(state.state, nested=True)
        verb = find_outside_quotes(" is (?!not)", words) if not words.endswith(")") else []
        return f"{f'{words[: verb[0].start()]} has been {words[verb[0].end() :]}' if verb else words} for {state.time}"
    if isinstance(state, Edge):
        return _edge_phrase(state)
    if isinstance(state, Not):
        if isinstance(state.state, Equal):
            return f"{subject_phrase(state.state.subject)} is not {_value(state.state)}"
        return f"not ({state_phrase(state.state)})"
    if state in (SUNLIT, ECLIPSED):
        return f"it is in {'sunlight' if state == SUNLIT else 'eclipse'}"
    subject = _tested_phrase(state.subject)
    match state:
        case Change():
            return f"{subject} changes"
        case Reached():
            return f"{subject} has reached {state.amount}"
        case Equal():
            return f"{subject} is {_value(state)}"
        case Inside():
            return f"{subject} is {bound_phrase(state.range)}"
    return f"{subject} is {state.relation} {state.amount}"


def _tested_phrase(subject: Subject) -> str:
    """Whether one wheel is enough is always said, since the default depends on where the condition stands."""
    known = None if subject.published else find(subject.name)
    of_all = known and known.shape == "wheels" and subject.wheel is None and not subject.any_one
    return subject_phrase(subject) + " of every wheel" * bool(of_all)


def _value(state: Equal) -> str:
    return (
        str(state.value) if isinstance(state.value, Amount) or state.value in ("true", "false") else f'"{state.value}"'
    )


def _edge_phrase(edge: Edge) -> str:
    state = edge.state
    if state in (SUNLIT, ECLIPSED) and not edge.at_start:
        return f"it {'leaves' if state == SUNLIT else 'enters'} eclipse"
    if isinstance(state, Condition) and state.relation in ("above", "below") and not edge.at_start:
        verb = "rises above" if state.relation == "above" else "falls below"
        return f"{_tested_phrase(state.subject)} {verb} {state.amount}"
    if isinstance(state, Equal) and edge.at_start:
        return f"{subject_phrase(state.subject)} becomes {_value(state)}"
    if isinstance(state, Not) and isinstance(state.state, Equal) and not edge.at_start:
        return f"{subject_phrase(state.state.subject)} leaves {_value(state.state)}"
    return f"({state_phrase(state)}) {'first holds' if edge.at_start else 'begins'}"


def _happening_phrase(event: Happening) -> str:
    if event.kind == "command":
        return f'the command "{event.name}" is sent' if event.name else "a command is sent"
    if event.kind == "fault":
        if re.fullmatch(r"(wheel|thruster)( \d+)?", event.name):
            return f"{'a ' * (' ' not in event.name)}{event.name} fails"
        return _PARTS.get(event.name, f'the sensor "{event.name}" fails')
    return _HAPPENINGS[event.kind]


def scope_phrase(scope: Scope) -> str:
    if condition := scope.condition:
        words = state_phrase(
            condition if scope.kind == "while" or is_event(condition) else Edge(condition), nested=True
        )
        if scope.kind == "since":
            return f"from {scope.amount} after {words}" if scope.amount else f"after {words}"
        return f"within {scope.amount} after {words}" if scope.kind == "following" else f"{scope.kind} {words}"
    if subject := scope.subject:
        who = f"{subject_phrase(replace(subject, each=False))} settles" if subject.name else "settled"
        return f"once {who} within {scope.amount}{' on each axis' * subject.each}"
    return "at the end" if scope == AT_THE_END else f"{_TIMES[scope.kind]} {scope.amount}"


AT_THE_END = Scope("last", Amount.of(0, "s"))


def find_outside_quotes(pattern: str, text: str) -> list[re.Match[str]]:
    return list(re.finditer(pattern, re.sub(r'"[^"]*"', lambda name: "_" * len(name[0]), text)))
