"""The rules of grammar.lark that give states and events. A predicate is a function of its subject."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import lark

from slewcheck.criteria.formula.assembling import measure_of
from slewcheck.criteria.formula.forms import (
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
    Measure,
    Not,
    Range,
    Reached,
    Slewing,
    State,
    Subject,
    is_event,
    mapped,
    tests_of,
)
from slewcheck.criteria.formula.states import (
    ACTUATORS,
    ECLIPSED,
    FLAG_VALUES,
    SUNLIT,
    as_goal,
    beginning,
    is_on,
    joined,
    negation,
    without_edges,
)
from slewcheck.criteria.formula.subjects import saturation
from slewcheck.criteria.loose.said import (
    Part,
    Said,
    Unreadable,
    on_any_channel,
    on_any_wheel,
)
from slewcheck.criteria.loose.subject_builder import SubjectBuilder, with_part
from slewcheck.signals.definitions import SATURATION, find
from slewcheck.signals.enumerations import state_key
from slewcheck.signals.trace import NEAR_CEILING
from slewcheck_models import units
from slewcheck_models.spacecraft import axis_key

Predicate = Callable[[Subject], Said]
Tested = Limit | Range | Amount | str | None
"""What a signal is held against. None is its own hardware limit."""
SATURATED = Amount.of(round(100 * NEAR_CEILING, 9), "%")


def state_of(subject: Subject, test: Tested) -> State:
    if test is None:
        subject = saturation(subject)
        is_vector = subject.each and subject.name.endswith(("dipole", "body torque"))
        return on_any_wheel(Condition(replace(subject, any_one=subject.any_one or is_vector), "at least", SATURATED))
    level = test.high if isinstance(test, Range) else test.amount if isinstance(test, Limit) else None
    if level and level.unit == "%" and not subject.published and find(f"{SATURATION}{subject.name}"):
        subject = saturation(subject)  # "below 80 % of its limit"
    if isinstance(test, Range):
        return Inside(subject, test)
    if isinstance(test, Limit) and test.amount:
        said = subject.signed or subject.magnitude or test.is_band
        return Condition(replace(subject, signed=subject.signed and not test.is_band), test.relation, test.amount, said)
    assert not isinstance(test, Limit)
    return Equal(subject, test)


def as_state(said: Said) -> State:
    """Inside a condition, where no verb makes a claim."""
    if said.manner in ("eventually", "ends"):
        raise ValueError(f'"{said.manner}" makes a claim, and cannot be part of a condition')
    return negation(on_any_channel(without_edges(said.state))) if said.manner == "never" else said.state


def as_lasting(said: Said) -> State:
    if is_event(state := without_edges(as_state(said))):
        raise ValueError("an event takes no time, so nothing can be judged during it")
    return state


@lark.v_args(inline=True)
class StateBuilder(SubjectBuilder):
    def flag(self, word: str) -> str:
        return str(word)

    aim = never = way = taken = flag

    def value(self, given: str | Amount) -> str | Amount:
        return given if isinstance(given, Amount) else state_key(given.strip('"'))

    def saturated(self) -> None:
        return None

    def is_(self, test: Tested = None) -> Predicate:
        return lambda subject: Said(state_of(subject, test))

    def is_not(self, test: Tested = None) -> Predicate:
        return lambda subject: _denial(state_of(subject, test))

    def is_never(self, test: Tested = None) -> Predicate:
        return self.never_("never", self.is_(test))

    def stays_(self, test: Tested = None) -> Predicate:
        return self.always(self.is_(test))

    def is_eventually(self, test: Tested = None) -> Predicate:
        return self.eventually(self.is_(test))

    def becomes(self, test: Tested = None) -> Predicate:
        return lambda subject: Said(beginning(state_of(subject, test)))

    enters = saturates = becomes

    def recovers(self, test: Tested = None) -> Predicate:
        return lambda subject: self.becomes(test)(subject)._replace(is_a_return=True)

    def leaves(self, value: str | Amount) -> Predicate:
        return lambda subject: Said(Edge(Not(Equal(subject, value))))

    def changes(self) -> Predicate:
        return lambda subject: Said(Change(subject))

    def changes_between(self, old: str | Amount, new: str | Amount) -> Predicate:
        return lambda subject: Said(joined("and", [self.leaves(old)(subject).state, self.enters(new)(subject).state]))

    def rises_above(self, level: Amount) -> Predicate:
        return self.becomes(Limit("above", level))

    def rises_to(self, level: Amount) -> Predicate:
        return self.becomes(Limit("at least", level))

    def falls_below(self, level: Amount) -> Predicate:
        return self.becomes(Limit("below", level))

    def falls_to(self, level: Amount) -> Predicate:
        return self.becomes(Limit("at most", level))

    def exceeds(self, level: Amount) -> Predicate:
        def of(subject: Subject) -> Said:
            subject = tests_of(state_of(subject, Limit("above", level)))[0].subject
            sized = replace(subject, magnitude=level.si >= 0 and not subject.signed)
            return Said(on_any_wheel(Condition(sized, "above", level, subject.signed)), "exceeds")

        return of

    def reaches(self, test: Tested = None) -> Predicate:
        def of(subject: Subject) -> Said:
            is_level = isinstance(test, Amount) and subject != MODE
            return Said(
                beginning(Reached(subject, test) if isinstance(test, Amount) and is_level else state_of(subject, test))
            )

        return of

    def has_reached(self, level: Amount) -> Predicate:
        return lambda subject: Said(Reached(subject, level))

    def never_(self, _: str, predicate: Predicate) -> Predicate:
        return lambda subject: _with_manner(predicate(subject), "never")

    def always(self, predicate: Predicate) -> Predicate:
        return lambda subject: _with_manner(predicate(subject), "stays")

    def eventually(self, predicate: Predicate) -> Predicate:
        return lambda subject: _with_manner(predicate(subject), "eventually")

    def tested(self, subject: Subject, predicate: Predicate, part: Part | None) -> Said:
        return predicate(with_part(subject, part))

    def none_tested(self, subject: Subject, predicate: Predicate, part: Part | None) -> Said:
        return _with_manner(self.tested(subject, predicate, part), "never")

    def apart(self, first: str, predicate: Predicate, second: str) -> Said:
        return predicate(self.angle(first, second))

    def aimed(self, first: str, second: str, tolerance: Amount) -> Said:
        return self.apart(first, self.is_(self.within(tolerance, None)), second)

    def estimated(self, predicate: Predicate) -> Said:
        return predicate(Subject("knowledge error"))

    def entered(self, place: State, never: str | None) -> Said:
        return Said(beginning(place), "never" if never else "is")

    def move(self, *words: str) -> str:
        return " ".join(words)

    def mode_is(self, value: str | Amount) -> State:
        return Equal(MODE, value)

    def eclipsed(self) -> State:
        return ECLIPSED

    def sunlit(self) -> State:
        return SUNLIT

    def slewing(self) -> State:
        return Slewing()

    def slew_under_way(self) -> Said:
        return Said(Slewing())

    def not_slewing(self) -> Said:
        return Said(Not(Slewing()))

    def actuators(self, word: str) -> str:
        return ACTUATORS[f"{word.removesuffix('s')}s"]

    def switched(self, signal: str, predicate: Predicate) -> Said:
        """Reads what is said of actuators as if they were a flag."""
        said = predicate(Subject(signal))
        if not all(isinstance(test, Equal) and test.value in FLAG_VALUES for test in tests_of(said.state)):
            raise ValueError("an actuator is on or off, and a limit needs a unit of one of its signals")

        def as_level(part: object) -> object:
            if isinstance(part, Equal):
                return is_on(signal, part.value == "true")
            return Edge(part.state) if isinstance(part, Edge) else part

        return said._replace(state=mapped(said.state, as_level), denied=said.denied and mapped(said.denied, as_level))

    def none_switched(self, signal: str, predicate: Predicate) -> Said:
        return _with_manner(self.switched(signal, predicate), "never")

    def each_time(self, said: Said) -> Said:
        if not is_event(said.state):
            raise ValueError('"each" goes with an event here')
        return said._replace(is_each=True)

    def moved(self, move: str, place: State) -> Said:
        return {
            "is not in": _denial(place),
            "is never in": Said(place, "never"),
            "stays in": Said(place, "stays"),
            "ends in": Said(place, "ends"),
            "leaves": Said(beginning(negation(place)) if place == Slewing() else Edge(negation(place))),
            **dict.fromkeys(("enters", "reaches"), Said(beginning(place))),
        }.get(move, Said(place))

    moved_too = moved

    def any_place(self, *places: State) -> State:
        return joined("or", list(places))

    def any_mode(self, *values: str | Amount) -> State:
        return self.any_place(*map(self.mode_is, values))

    def share_of_limit(self, text: str) -> Amount:
        if (share := self.amount(text)).unit != "%":
            raise Unreadable(
                f'"{share}" is not a share of a limit. Write the level itself, or as in "80 % of its limit"'
            )
        return share

    def never_moved(self, _: str, move: str, place: State) -> Said:
        return _with_manner(self.moved(move, place), "never")

    def eventually_moved(self, move: str, place: State) -> Said:
        return _with_manner(self.moved(move, place), "eventually")

    def part_name(self, *words: str) -> str:
        named = words[-1].startswith('"')
        return axis_key(words[-1].strip('"') if named else " ".join(words))

    def any_fault(self) -> Said:
        return Said(Happening("fault"))

    def fault_of(self, part: str) -> Said:
        return Said(Happening("fault", part))

    def run_starts(self) -> Said:
        return Said(Happening("start"))

    def reset(self) -> Said:
        return Said(Happening("reset"))

    def slew(self) -> Said:
        return Said(Happening("slew"), is_vague=True)

    def slew_begins(self) -> Said:
        return Said(Happening("slew"))

    def slew_ends(self) -> Said:
        return Said(Happening("slew end"))

    def reference_changes(self) -> Said:
        return Said(Happening("reference"))

    def command(self, name: str | None) -> Said:
        return Said(Happening("command", (name or "").strip('"')))

    def lasting(self, said: Said, time: Amount) -> Said:
        if said.manner == "never":
            raise ValueError('after "never", a time is part of a condition only as "for more than"')
        return self.lasting_over(said, time)._replace(is_excess=False)

    def lasting_over(self, said: Said, time: Amount) -> Said:
        if not units.is_in_orbits(time.unit):
            units.conversion(time.unit, "s")
        said = said._replace(is_excess=True, parts=())
        if said.manner == "never":  # "never above 1 for more than 5 s" limits the stay
            return said._replace(state=Lasting(as_lasting(Said(said.state)), time))
        state = Lasting(as_lasting(Said(said.state)), time)
        return said._replace(state=Edge(state) if is_event(said.state) else state)

    def negated(self, said: Said) -> Said:
        return Said(negation(as_state(said)))

    def bracketed(self, said: Said) -> Said:
        """A "not" inside the brackets cannot go with a time outside them."""
        return said._replace(denied=None)

    def begun(self, said: Said) -> Said:
        return Said(Edge(as_lasting(said)))

    def first_holding(self, said: Said) -> Said:
        return Said(Edge(as_lasting(said), at_start=True))

    def all_states(self, *parts: Said) -> Said:
        return _of_several("and", parts)

    def any_states(self, *parts: Said) -> Said:
        return _of_several("or", parts)

    def time_spent(self, said: Said) -> Measure:
        return measure_of("time spent", as_lasting(said))

    def time_until(self, said: Said) -> Measure:
        return measure_of("delay", as_goal(as_state(said)))

    def time_from(self, event: Said, said: Said) -> Measure:
        trigger = None if event.state == Happening("start") else on_any_wheel(as_state(event))
        return measure_of("delay", as_goal(as_state(said)), trigger=trigger)

    def longest_stay(self, said: Said) -> Measure:
        return measure_of("longest stay", as_lasting(said))

    def shortest_stay(self, said: Said) -> Measure:
        return measure_of("shortest stay", as_lasting(said))

    def number_of(self, said: Said) -> Measure:
        return measure_of("count", beginning(as_state(said)))


def _denial(state: State) -> Said:
    return Said(negation(on_any_channel(state)), denied=state)


def _with_manner(said: Said, manner: Literal["never", "stays", "eventually"]) -> Said:
    if manner == "stays" and said.manner == "stays":
        return said
    if said.manner not in ("is", "exceeds") and (manner, said.manner) != ("never", "stays"):
        raise ValueError(f'"{manner}" and "{said.manner}" do not go together')
    return said._replace(manner=manner)


def _of_several(word: Literal["and", "or"], parts: tuple[Said, ...]) -> Said:
    if any(part.manner not in ("is", "exceeds") and not isinstance(part.state, Lasting) for part in parts):
        raise ValueError('"stays", "never" and "eventually" make a claim, and cannot be part of a condition')
    state, is_a_return = joined(word, list(map(as_state, parts))), any(part.is_a_return for part in parts)
    return Said(state, is_a_return=is_a_return, parts=parts if word == "and" else ())
