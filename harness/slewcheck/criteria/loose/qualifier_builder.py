"""The rules of grammar.lark that give the qualifiers of a claim: its scopes, times, counts and statistics."""

from dataclasses import replace
from typing import Any

import lark

from slewcheck.criteria.formula import assembling
from slewcheck.criteria.formula.assembling import fraction_of, in_one_unit, time_of
from slewcheck.criteria.formula.forms import (
    Amount,
    Edge,
    EveryRun,
    Limit,
    Median,
    Pooled,
    Probability,
    Scope,
    State,
    Subject,
    Windowing,
)
from slewcheck.criteria.formula.states import SUNLIT, beginning, first_holding, negation
from slewcheck.criteria.loose.choices import corrected
from slewcheck.criteria.loose.said import (
    Adverb,
    After,
    AfterEntry,
    Deadline,
    Duration,
    Each,
    Either,
    Only,
    Part,
    Per,
    Said,
    Share,
    Spoken,
    Times,
    Unreadable,
    on_any_wheel,
)
from slewcheck.criteria.loose.scoping import event_meant, following
from slewcheck.criteria.loose.state_builder import StateBuilder, as_lasting, as_state
from slewcheck.criteria.loose.subject_builder import as_relation
from slewcheck.criteria.loose.trailing import Other

Several = tuple[Spoken, ...]


def _with_each(said: Said, *qualifiers: Spoken) -> Several:
    return (*qualifiers, *[Each()] * said.is_each)


@lark.v_args(inline=True)
class QualifierBuilder(StateBuilder):
    def qualifiers(self, *found: Spoken | Several) -> list[Spoken]:
        """In "within 5 s after the fault", the time counts from the event."""
        paired: list[Spoken] = []
        for one in (part for item in found for part in (item if isinstance(item, tuple) else [item])):
            last = paired[-1] if paired else None
            if isinstance(one, After) and not (one.delay or one.is_whenever) and isinstance(last, Deadline | Duration):
                paired[-1:] = [last, one] if last.event else [replace(last, event=one.event, is_vague=one.is_vague)]
            else:
                paired.append(one)
        return paired

    def other(self, taken: str | None, qualifiers: list[Any]) -> Other:
        return Other(qualifiers, taken is not None)

    def after(self, time: Amount) -> Scope:
        return Scope("after", time)

    def before(self, time: Amount) -> Scope:
        return Scope("before", time)

    def first(self, length: Amount) -> Scope:
        return Scope("first", length)

    def interval(self, start: Amount, end: Amount) -> Several:
        start, end = in_one_unit(start, end)
        return self.after(start), self.before(end)

    def instant(self, time: Amount) -> Scope:
        return Scope("at", time)

    def last(self, length: Amount) -> Scope:
        return Scope("last", length)

    def while_(self, said: Said | State) -> Scope:
        return Scope("while", condition=as_lasting(said) if isinstance(said, Said) else said)

    def in_each(self, place: State) -> Several:
        return self.while_(place), Each()

    def while_any(self, *places: State) -> Either:
        return Either(places)

    def in_both(self, *places: State) -> Either:
        return Either(places, is_both=True)

    def unless(self, said: Said | State) -> Scope:
        return Scope("while", condition=negation(as_lasting(said) if isinstance(said, Said) else said))

    def unless_any(self, *places: State) -> Scope:
        corrected()
        return self.unless(self.any_place(*places))

    def whenever(self, said: Said) -> After:
        return After(on_any_wheel(as_state(said)), is_whenever=True, is_vague=said.is_vague)

    def only_after(self, said: Said) -> Only:
        return Only(scope := self.until(said), scope.condition)

    def only_while(self, said: Said | State) -> Only:
        return Only(self.unless(said))

    def after_event(self, said: Said) -> Several:
        return _with_each(said, After(as_state(said), is_vague=said.is_vague))

    def after_eclipse(self) -> After:
        return After(Edge(SUNLIT))

    def after_each_eclipse(self) -> Several:
        return self.after_eclipse(), Each()

    def delayed(self, delay: Amount, said: Said) -> Several:
        return _with_each(said, After(as_state(said), time_of(delay), is_vague=said.is_vague))

    def after_entry(self, delay: Amount) -> AfterEntry:
        return AfterEntry(time_of(delay))

    def once(self, said: Said) -> Scope:
        return Scope("once", condition=first_holding(event_meant(as_state(said), said.is_vague)))

    def until(self, said: Said) -> Scope:
        return Scope("until", condition=first_holding(as_state(said)))

    def once_settled(self, band: Amount, each: Part | None) -> Scope:
        return self.once_other_settled(Subject(""), band, each)

    def once_other_settled(self, subject: Subject, band: Amount, each: Part | None) -> Scope:
        return Scope("settled", band, subject=replace(subject, each=subject.each or bool(each)))

    def deadline(self, time: Amount) -> Deadline:
        return Deadline(Limit("at most", time_of(time)))

    def strict_deadline(self, time: Amount) -> Deadline:
        return Deadline(Limit("below", time_of(time)))

    def deadline_from(self, time: Amount, said: Said) -> Several:
        return _with_each(said, Deadline(Limit("at most", time_of(time)), as_state(said), said.is_vague))

    def duration(self, relation: str | None, time: Amount) -> Duration:
        return Duration(Limit(as_relation(relation or "at least"), time_of(time)), is_up_to=relation == "up_to")

    def first_after(self, time: Amount, said: Said) -> Several:
        return _with_each(said, following(time_of(time), as_state(said), said.is_vague))

    def first_in(self, time: Amount, place: State) -> Several:
        return *self.first_after(time, Said(beginning(place))), self.while_(place)

    def first_in_each(self, time: Amount, place: State) -> Several:
        return *self.first_in(time, place), Each()

    def interval_after(self, start: Amount, end: Amount, said: Said) -> Several:
        start, end = in_one_unit(start, end)
        return *self.delayed(start, said), *self.first_after(end, said)

    def time_after(self, time: Amount, said: Said) -> Scope:
        forms = f'"during the first {time} after each time that", or "from {time} after each time that"'
        raise Unreadable(f"a time after an event is written {forms}")

    def share_of_time(self, relation: str | None, share: Amount) -> Share:
        return Share(Limit(as_relation(relation or "at least"), share))

    def share_of_orbit(self, relation: str | None, share: Amount) -> Several:
        return self.share_of_time(relation, share), Per(Amount.of(1, "orbit"))

    def exact(self) -> None:
        return None

    def times(self, number: Amount) -> Amount:
        assembling.whole_number(number, "a whole number of times")
        return number

    def one_time(self) -> Amount:
        return Amount.of(1, "")

    def two_times(self) -> Amount:
        return Amount.of(2, "")

    def counted(self, relation: str | None, number: Amount, per: Amount | None = None) -> Several:
        times = Times(Limit(as_relation(relation), number) if relation else self.exactly(number))
        return (times, self.per(per)) if per else (times,)

    def per(self, length: Amount) -> Per:
        return Per(assembling.length_of(length))

    def word(self, *words: str) -> Adverb:
        return Adverb(" ".join(words))

    def in_run(self, name: str) -> str:
        return name[1:-1]

    def each_window(self) -> Windowing:
        return Windowing.EACH

    def all_windows(self) -> Windowing:
        return Windowing.TOGETHER

    def median(self, seeds: str) -> Median:
        return assembling.median_of(Amount.read(seeds))

    def probability(self, share: Amount, confidence: Amount) -> Probability:
        return Probability(fraction_of(share), fraction_of(confidence))

    def pooled(self, share: Amount, confidence: Amount) -> Pooled:
        fraction_of(share)
        return Pooled(share, fraction_of(confidence))

    def every_run(self, runs: str | None = None) -> EveryRun:
        return EveryRun(assembling.whole_number(Amount.read(runs), "a number of runs", 1) if runs else None)
