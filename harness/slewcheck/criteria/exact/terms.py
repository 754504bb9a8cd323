"""Builds the limits, signals, states and scopes of grammar.lark. Each method is named for its production."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import lark

from slewcheck.criteria.formula import assembling
from slewcheck.criteria.formula.assembling import Place, time_of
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
    Lasting,
    Limit,
    Not,
    Range,
    Reached,
    Relation,
    Scope,
    Slewing,
    State,
    Subject,
    Windowing,
    is_event,
    within,
)
from slewcheck.criteria.formula.states import (
    ECLIPSED,
    SUNLIT,
    beginning,
    condition_of,
    first_holding,
    is_on,
    joined,
    negation,
)
from slewcheck.criteria.formula.subjects import is_of_wheels
from slewcheck.signals.enumerations import state_key
from slewcheck_models.spacecraft import axis_key

Part = dict[str, Any]
"""The fields of a Subject that choose a part of its signal."""
Indexing = Callable[[Subject], Subject]


class Trigger(NamedTuple):
    state: State


def constant(value: object) -> Any:
    """Makes the method of a production that has no blanks."""
    return lambda self: value


def _limit(relation: Relation) -> Any:
    return lambda self, amount: Limit(relation, amount)


def _crossing(relation: Relation) -> Any:
    return lambda self, subject, level: Edge(_condition(subject, relation, level))


def _index(name: str, place: Place | None = None) -> Any:
    def production(self: object, window: Amount, separation: Amount | None = None) -> Indexing:
        return lambda subject: assembling.with_index(subject, name, window, separation, place)

    return production


def _condition(subject: Subject, relation: Relation, level: Amount) -> Condition:
    return replace(condition_of(subject, relation, level), sign_is_said=subject.signed or subject.magnitude)


def a_state(state: State) -> State:
    if any(map(is_event, within(state))):
        raise ValueError("an event takes no time, so it cannot stand where a state that lasts is needed")
    return state


def of_every_channel(subject: Subject) -> Subject:
    if subject.any_one:
        raise ValueError(
            '"any" and "by itself" go with a state or an event. A measure is of each channel, and the worst counts'
        )
    return subject


@lark.v_args(inline=True)
class TermBuilder(lark.Transformer):
    present = constant(True)

    def itself(self, value: Any) -> Any:
        return value

    def listed(self, *items: Any) -> list[Any]:
        return [one for item in items for one in (item if isinstance(item, list) else [item])]

    below, at_most, above, at_least = map(constant, ("below", "at most", "above", "at least"))
    below_, at_most_, above_, at_least_ = _limit("below"), _limit("at most"), _limit("above"), _limit("at least")

    def limit(self, relation: Relation, amount: Amount) -> Limit:
        return Limit(relation, amount)

    def between(self, low: Amount, high: Amount) -> Range:
        return Range(*assembling.in_one_unit(low, high))

    def figure(self, centre: Amount, tolerance: Amount) -> Range:
        return assembling.figure_of(centre, tolerance)

    def around(self, tolerance: Amount, centre: Amount) -> Range:
        return assembling.figure_of(centre, tolerance)

    def exactly(self, amount: Amount) -> Range:
        return assembling.exactly(amount)

    mode = constant(MODE)
    each, any_axis = constant({"each": True}), constant({"each": True, "any_one": True})
    any_wheel, all_wheels = constant({"any_one": True}), constant({"all_is_said": True})
    each_wheel_alone = constant({"any_one": True, "by_itself": True})
    each_axis_alone = constant({"each": True, "any_one": True, "by_itself": True})
    mpe, pre, pde, rpe = _index("MPE"), _index("PRE"), _index("PDE"), _index("RPE")
    rpe_at_random, rpe_at_end, rpe_at_worst = _index("RPE", "random"), _index("RPE", "end"), _index("RPE", "worst")

    def built_in(self, name: str) -> Subject:
        return Subject(name)

    def published(self, name: str) -> Subject:
        return Subject(name, published=True)

    def axis(self, number: int) -> Part:
        return {"axis": number}

    def wheel(self, number: int) -> Part:
        return {"wheel": number}

    def closed_band(self, low: Amount, high: Amount) -> tuple[Amount | None, Amount | None]:
        return low, high

    def high_band(self, low: Amount) -> tuple[Amount | None, Amount | None]:
        return low, None

    def low_band(self, high: Amount) -> tuple[Amount | None, Amount | None]:
        return None, high

    def chosen(self, subject: Subject, part: Part | None, band: tuple[Amount | None, Amount | None] | None) -> Subject:
        if part and part.keys() <= {"any_one", "by_itself", "all_is_said"} and not is_of_wheels(subject):
            raise ValueError(f"the {subject.name} does not belong to a wheel")
        if part and subject == MODE:
            raise ValueError("the mode has no axes")
        subject = replace(subject, **(part or {}))
        return assembling.with_band(subject, *band) if band else subject

    def magnitude(self, subject: Subject) -> Subject:
        return assembling.magnitude_of(subject)

    def signed(self, subject: Subject) -> Subject:
        return assembling.signed_value_of(subject)

    def rate_of(self, subject: Subject) -> Subject:
        return assembling.rate_of(subject)

    def age_of(self, subject: Subject) -> Subject:
        return assembling.age_of(subject)

    def indexed(self, index: Indexing, subject: Subject) -> Subject:
        return index(subject)

    def bare_index(self, index: Indexing, part: Part | None) -> Subject:
        return index(self.chosen(Subject("attitude error"), part, None))

    eclipsed, sunlit = constant(ECLIPSED), constant(SUNLIT)
    slewing, not_slewing = constant(Slewing()), constant(Not(Slewing()))
    rises_above, rises_to = _crossing("above"), _crossing("at least")
    falls_below, falls_to = _crossing("below"), _crossing("at most")
    structure_fails, reset = constant(Happening("fault", "structure")), constant(Happening("reset"))
    run_starts, reference_changes = constant(Happening("start")), constant(Happening("reference"))
    slew_begins, slew_ends = constant(Happening("slew")), constant(Happening("slew end"))

    def fault(self, part: str = "") -> State:
        return Happening("fault", axis_key(part))

    def command(self, name: str = "") -> State:
        return Happening("command", name)

    def state_name(self, name: str) -> str:
        return state_key(name)

    def mode_is(self, name: str) -> State:
        return Equal(MODE, name)

    def is_(self, subject: Subject, level: Limit | Range) -> State:
        if isinstance(level, Range):
            return Inside(subject, level)
        assert level.amount
        return _condition(subject, level.relation, level.amount)

    def has_been(self, subject: Subject, level: Limit | Range, time: Amount) -> State:
        return self.lasting(self.is_(subject, level), time)

    def has_reached(self, subject: Subject, level: Amount) -> State:
        if subject.name == MODE.name:
            raise ValueError('a mode is no level that can be passed: write "is" or "becomes"')
        return Reached(subject, level)

    def reaches_level(self, subject: Subject, level: Amount) -> State:
        return beginning(self.has_reached(subject, level))

    def equals(self, subject: Subject, value: str | Amount) -> Equal:
        if subject.magnitude or subject.signed or subject.each or subject.any_one:
            raise ValueError("a named state or a flag has no size, sign or axes")
        return Equal(subject, value)

    def differs(self, subject: Subject, value: str | Amount) -> State:
        return negation(self.equals(subject, value))

    def one_of(self, subject: Subject, names: list[str]) -> State:
        return joined("or", [self.equals(subject, name) for name in names])

    def becomes(self, subject: Subject, value: str | Amount) -> State:
        return beginning(self.equals(subject, value))

    def becomes_one_of(self, subject: Subject, names: list[str]) -> State:
        return beginning(self.one_of(subject, names))

    def leaves(self, subject: Subject, value: str | Amount) -> State:
        return Edge(Not(self.equals(subject, value)))

    def changes(self, subject: Subject) -> State:
        return Change(subject)

    def changes_between(self, subject: Subject, old: str | Amount, new: str | Amount) -> State:
        return joined("and", [self.leaves(subject, old), self.becomes(subject, new)])

    def switched(self, signal: str, on: bool) -> State:
        return is_on(signal, on)

    def switching(self, signal: str, on: bool) -> State:
        return Edge(is_on(signal, on))

    def negated(self, state: State) -> State:
        return negation(a_state(state))

    def lasting(self, state: State, time: Amount) -> State:
        return Lasting(a_state(state), time_of(time))

    def lasted(self, time: Amount, state: State) -> State:
        return self.lasting(state, time)

    def begun(self, state: State) -> State:
        return beginning(state)

    def left(self, state: State) -> State:
        return Edge(negation(state))

    def edge(self, state: State) -> State:
        return Edge(a_state(state))

    def edge_or_start(self, state: State) -> State:
        return Edge(a_state(state), at_start=True)

    def all_states(self, *states: State) -> State:
        return joined("and", list(states))

    def any_states(self, *states: State) -> State:
        if len(set(map(is_event, states))) > 1:
            raise ValueError('"or" joins states, or events, and not one with the other')
        return joined("or", list(states))

    whole_run, at_the_end = constant([]), constant(AT_THE_END)
    each_period, all_periods = constant(Windowing.EACH), constant(Windowing.TOGETHER)

    def after(self, time: Amount) -> Scope:
        return Scope("after", time)

    def before(self, time: Amount) -> Scope:
        return Scope("before", time)

    def interval(self, start: Amount, end: Amount) -> list[Scope]:
        start, end = assembling.in_one_unit(start, end)
        return [self.after(start), self.before(end)]

    def first(self, length: Amount) -> Scope:
        return Scope("first", length)

    def last(self, length: Amount) -> Scope:
        return Scope("last", length)

    def instant(self, time: Amount) -> Scope:
        return Scope("at", time)

    def while_(self, state: State) -> Scope:
        return Scope("while", condition=a_state(state))

    def closing(self, state: State) -> State:
        return first_holding(state)

    def until(self, state: State) -> Scope:
        return Scope("until", condition=first_holding(state))

    def once(self, state: State, end: State | None) -> Scope:
        return Scope("once", condition=first_holding(state), end=end)

    def since(self, state: State, end: State | None) -> Scope:
        return Scope("since", condition=beginning(state), end=end)

    def delayed(self, delay: Amount, state: State, end: State | None) -> Scope:
        return replace(self.since(state, end), amount=time_of(delay) if delay.si else None)

    def following(self, length: Amount, state: State) -> Scope:
        return Scope("following", time_of(length), beginning(state))

    def settled(self, subject: Subject, band: Amount, each: Part | None) -> Scope:
        return Scope("settled", band, subject=replace(of_every_channel(subject), **(each or {})))

    def trigger(self, state: State) -> Trigger:
        return Trigger(state)
