"""Puts states and events together, each in one form."""

from dataclasses import replace
from typing import Literal

from slewcheck.criteria.formula.forms import (
    Amount,
    Condition,
    Edge,
    Equal,
    Happening,
    Joined,
    Not,
    Reached,
    Relation,
    Slewing,
    State,
    Subject,
    is_event,
    within,
)

ACTUATORS = {"wheels": "wheel activity", "magnetorquers": "magnetorquer activity", "thrusters": "thruster activity"}
FLAG_VALUES = ("true", "false")


def is_on(name: str, on: bool = True) -> Condition:
    """Gives the state of a built-in signal that is 1 or 0."""
    return Condition(Subject(name), "above" if on else "below", Amount.of(0.5, ""))


SUNLIT, ECLIPSED = is_on("sunlight"), is_on("sunlight", False)
SWITCHES = {is_on(name, on): is_on(name, not on) for name in ("sunlight", *ACTUATORS.values()) for on in (True, False)}
"""The states that have words of their own, each with its opposite."""


def condition_of(subject: Subject, relation: Relation, amount: Amount) -> Condition:
    """Leaves out "the signed value of" where that is the reading anyway, and notes that it was said."""
    plain = Condition(replace(subject, signed=False), relation, amount)
    return replace(Condition(subject, relation, amount) if plain.on_magnitude else plain, sign_is_said=subject.signed)


def joined(word: Literal["and", "or"], states: list[State]) -> State:
    flat = (part for one in states for part in (one.states if isinstance(one, Joined) and one.word == word else [one]))
    parts = tuple(dict.fromkeys(flat))
    return parts[0] if len(parts) == 1 else Joined(word, parts)


def negation(state: State) -> State:
    if isinstance(state, Condition) and state in SWITCHES:
        return SWITCHES[state]
    if isinstance(state, Equal) and state.value in FLAG_VALUES:
        return replace(state, value="false" if state.value == "true" else "true")
    return state.state if isinstance(state, Not) else Not(state)


def beginning(state: State) -> State:
    """Gives the event with which a state begins. A run that begins in a mode has entered it."""
    if state in (Slewing(), Not(Slewing())):
        return Happening("slew" if state == Slewing() else "slew end")
    parts = state.states if isinstance(state, Joined) and state.word == "or" else [state]
    return state if is_event(state) else Edge(state, at_start=all(isinstance(one, Equal | Reached) for one in parts))


def first_holding(state: State) -> State:
    """Gives the event with which a state begins, or the start of the run if it holds there."""
    return state if is_event(state) else Edge(state, at_start=True)


def without_edges(state: State) -> State:
    """Gives what holds once it has happened."""
    if isinstance(state, Joined):
        return joined(state.word, list(map(without_edges, state.states)))
    return without_edges(state.state) if isinstance(state, Edge) else state


def is_leaving(state: State) -> bool:
    return any(isinstance(part, Edge) and isinstance(part.state, Not) for part in within(state))


def as_goal(state: State) -> State:
    """Gives the state that is aimed for. Leaving a mode stays an event, since what was never in it has not left it."""
    return state if is_leaving(state) else without_edges(state)
