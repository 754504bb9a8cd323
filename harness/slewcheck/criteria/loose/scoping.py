"""Turns the times and events that a claim has left over into its scopes."""

from dataclasses import replace

from slewcheck.criteria.formula.forms import (
    UPPER,
    Amount,
    Edge,
    Equal,
    Happening,
    Lasting,
    Measure,
    Qualifier,
    Scope,
    State,
    Subject,
    is_event,
)
from slewcheck.criteria.formula.states import SWITCHES, beginning
from slewcheck.criteria.loose.choices import choose, corrected, either
from slewcheck.criteria.loose.said import After, AfterEntry, Deadline, Duration, Each, Qualifiers, Spoken

START = Happening("start")
SLEW_END = Happening("slew end")


def event_meant(event: State, is_vague: bool) -> State:
    """Chooses whether "after the slew" counts from its begin or from its end."""
    return (
        choose((event, "counts from when the slew begins"), (SLEW_END, "counts from when the slew ends"))
        if is_vague
        else event
    )


def following(length: Amount | None, event: State, is_vague: bool = False) -> Scope:
    """The minute "after the slew" cannot be one of the slew itself."""
    if event == START:
        return Scope("first", length)
    if is_vague:
        corrected()
    return Scope("following", length, SLEW_END if is_vague else beginning(event))


def deadline_as_scope(given: Qualifiers) -> None:
    """Counts it from the start, unless there is an event for `with_scopes` to pair it with."""
    events = [one for one in given.left if isinstance(one, After) and is_event(one.event) and not one.delay]
    for number, one in enumerate(given.left):
        if isinstance(one, Deadline) and not one.event:
            if len(events) == 1:
                corrected()
            else:
                given.left[number] = Scope("before", one.limit.amount)


def says_each(given: Qualifiers) -> bool:
    """Takes out the word "each", and tells whether it or "whenever" was said of the periods."""
    is_each = given.has(Each) or any(
        isinstance(one, After) and one.is_whenever and is_event(one.event) for one in given.left
    )
    given.left = [one for one in given.left if not isinstance(one, Each)]
    return is_each


def with_scopes(measure: Measure | Subject, given: Qualifiers, is_one_window: bool = False) -> list[Qualifier]:
    """`is_one_window` says that only the first of several events need open a window, since it holds the rest."""
    measure = measure if isinstance(measure, Measure) else Measure("value", measure)
    says_each(given)
    timed = [one for one in given.left if isinstance(one, Deadline | Duration)]
    afters = [one for one in given.left if isinstance(one, After)]
    if len(timed) == len(afters) == 1 and not (timed[0].event or afters[0].delay) and is_event(afters[0].event):
        paired = replace(timed[0], event=afters[0].event, is_vague=afters[0].is_vague)
        given.left = [paired, *(q for q in given.left if q not in (*timed, *afters))]
    has_an_end = bool(given.scopes("until"))
    given.left = [scope for one in given.left for scope in _as_scopes(one, measure, has_an_end, is_one_window)]
    if entry := given.take(AfterEntry):
        states = given.scopes("while")
        if len(states) == 1 and states[0].condition:
            given.left[given.left.index(states[0])] = Scope(
                "while", condition=Lasting(states[0].condition, entry.delay)
            )
        else:
            given.left.append(entry)
    if len(ends := given.scopes("until")) == 1 and (opening := given.scopes("once", "since")):
        given.left = [replace(q, end=ends[0].condition) if q in opening else q for q in given.left if q not in ends]
    return given.rest()


def _as_scopes(one: Spoken, measure: Measure, has_an_end: bool, is_one_window: bool) -> list[Spoken]:
    is_a_length = isinstance(one, Deadline) or (isinstance(one, Duration) and one.limit.relation not in UPPER)
    if isinstance(one, Deadline | Duration) and one.event and is_a_length:
        return [following(one.limit.amount, one.event, one.is_vague)]
    if not isinstance(one, After):
        return [one]
    event, delay = event_meant(one.event, one.is_vague), one.delay if one.delay and one.delay.si else None
    if event == START:
        return [Scope("after", delay)] if delay else []
    if one.is_whenever and not is_event(event):
        return [Scope("while", condition=event)]
    entry = beginning(event)
    if not has_an_end and (state := _state_that_bounds(entry, measure, has_delay=bool(delay))):
        return [Scope("while", condition=Lasting(state, delay) if delay else state)]
    return [Scope("once" if is_one_window and not (delay or has_an_end) else "since", delay, entry)]


def _state_that_bounds(entry: State, measure: Measure, has_delay: bool) -> State | None:
    """Gives the state that an event begins, if the scope after that event is over when the state is."""
    if not isinstance(entry, Edge):
        return None
    lasts, goes_on = "only for as long as that lasts", "also once that is over"
    if isinstance(entry.state, Equal) and entry.state.subject not in measure.subjects():
        return entry.state if has_delay or not either(lasts, goes_on) else None
    return entry.state if entry.state in SWITCHES and either(goes_on, lasts) else None
