"""From a fact to the states that it can mean."""

from dataclasses import replace

from slewcheck.criteria.formula.assembling import rate_of
from slewcheck.criteria.formula.dimensions import subject_unit
from slewcheck.criteria.formula.forms import (
    MODE,
    UPPER,
    Amount,
    Equal,
    Limit,
    Not,
    Range,
    State,
    Subject,
    is_event,
)
from slewcheck.criteria.formula.states import joined, negation
from slewcheck.criteria.formula.subjects import Sign, is_length, is_of_wheels, sign_of
from slewcheck.criteria.loose.gleaning.facts import CHANGES, Fact
from slewcheck.criteria.loose.state_builder import state_of
from slewcheck.signals.definitions import find
from slewcheck_models import units


def subjects_of(fact: Fact) -> list[Subject]:
    """Gives its signals, with the wheels, axes and sign that its words choose."""
    found = []
    for subject in fact.subjects:
        for word in ("commanded", "generated"):
            if fact.has(word) and not subject.published and find(f"{word} {subject.name}"):
                subject = replace(subject, name=f"{word} {subject.name}")
        axes = [tag.value for tag in fact.words if tag.kind == "axis"]
        wheels = [tag.value for tag in fact.words if tag.kind == "wheel"]
        if is_length(subject) and (axes or fact.has("each axis", "any axis")):
            whole = replace(subject, each=True, any_one=fact.has("any axis") and not fact.has("each axis"))
            parts = [replace(subject, axis=axis) for axis in axes] if 0 < len(axes) < 3 else [whole]
        elif is_of_wheels(subject):
            whole = replace(
                subject, any_one=fact.has("any"), all_is_said=fact.has("all", "each") and not fact.has("any")
            )
            parts = [replace(subject, wheel=wheel) for wheel in wheels] or [whole]
        else:
            parts = [subject]
        found += [_with_sign(_per_second(one, fact), fact) for one in parts]
    return found


def amount_of(fact: Fact) -> Amount:
    amount = fact.bound.high if isinstance(fact.bound, Range) else fact.bound and fact.bound.amount
    assert amount
    return amount


def is_in(unit: str, wanted: str) -> bool:
    return units.parse_unit(unit).dimension == units.parse_unit(wanted).dimension


def _per_second(subject: Subject, fact: Fact) -> Subject:
    unit, own = amount_of(fact).unit, subject_unit(subject)
    is_a_rate = is_in(unit, f"{own}/s") if own else "/" in unit and subject.name == "temperature"
    return rate_of(subject) if is_a_rate or "rate" in fact.measures else subject


def _with_sign(subject: Subject, fact: Fact) -> Subject:
    if sign_of(subject) is Sign.NONE:
        return subject
    is_plus_or_minus = fact.has("band")
    if fact.has("magnitude") or (is_plus_or_minus and isinstance(fact.bound, Limit) and not fact.bound.is_band):
        return replace(subject, magnitude=True)
    has_a_sign = isinstance(fact.bound, Limit) and fact.bound.amount and fact.bound.amount.digits[:1] in ("+", "-")
    return (
        replace(subject, signed=True)
        if fact.has("signed") or (has_a_sign and "overshoot" not in fact.measures)
        else subject
    )


def states_of(fact: Fact) -> list[State]:
    """Gives one for each of its signals, without its verb and without any "not"."""
    if fact.state is None:
        states = [state_of(subject, fact.bound) for subject in subjects_of(fact)]
        return [Not(one) for one in states] if fact.has("outside") and isinstance(fact.bound, Range) else states
    is_a_flag = isinstance(fact.state, Equal) and fact.state.subject != MODE
    is_over = fact.has("leave", "off", "turn off") or (is_a_flag and fact.has("fall"))
    return [negation(fact.state) if is_over and not is_event(fact.state) else fact.state]


def is_a_change(fact: Fact) -> bool:
    return fact.has(*CHANGES) and not fact.has("stay")


def condition_of(fact: Fact) -> State:
    """Gives the fact as a scope or an event would have it."""
    state = joined("and" if fact.is_denied or not _is_a_breach(fact) else "or", states_of(fact))
    return negation(state) if fact.is_denied else state


def _is_a_breach(fact: Fact) -> bool:
    return isinstance(fact.bound, Limit) and fact.bound.relation not in UPPER
