"""The rules of full.lark that give qualifiers and claims. A claim waits for the qualifiers that lead its sentence."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import lark

from slewcheck.criteria.formula.forms import (
    UPPER,
    Amount,
    Criterion,
    Edge,
    Equal,
    EveryRun,
    Happening,
    Limit,
    Measure,
    Median,
    Pooled,
    Range,
    Relation,
    Scope,
    State,
    Statistic,
    Subject,
    Versus,
    is_event,
    ordered,
)
from slewcheck.criteria.formula.kinds import Source, kind_of
from slewcheck.criteria.formula.phrases import SUNLIT
from slewcheck.criteria.loose import claims
from slewcheck.criteria.loose.core_builder import in_one_unit
from slewcheck.criteria.loose.said import (
    Adverb,
    After,
    AfterEntry,
    Ambiguous,
    Deadline,
    Duration,
    Only,
    Per,
    Qualifiers,
    Said,
    Share,
    Spoken,
    Times,
    on_any_wheel,
)
from slewcheck.criteria.loose.state_builder import Predicate, StateBuilder, as_lasting, as_state, beginning, negation
from slewcheck.criteria.loose.trailing import Other
from slewcheck.criteria.measures.agreement import EVERYTHING
from slewcheck_models import units

Claim = Callable[[list[Spoken]], list[Criterion]]
Listed = list[Spoken]
MAX_PARTS = 8


def _time(amount: Amount) -> Amount:
    if not units.is_in_orbits(amount.unit):
        units.conversion(amount.unit, "s")
    if amount.si < 0:
        raise ValueError(f'"{amount}" is a time below zero')
    return amount


def _compound(parts: list[Criterion], any_part: bool = False) -> Criterion:
    if len(parts) == 1:
        return parts[0]
    if any(part.parts and part.any_part != any_part for part in parts):
        raise ValueError('claims are joined by "and" or by "or", but not by both')
    parts = [one for part in parts for one in part.parts or [part]]
    statistics = {part.statistic for part in parts} - {None}
    if len(parts := list(ordered([replace(part, statistic=None) for part in parts]))) == 1:
        return replace(parts[0], statistic=next(iter(statistics), None))
    if len(parts) > MAX_PARTS or len(statistics) > 1 or any(isinstance(one, Median | Pooled) for one in statistics):
        raise ValueError(f"at most {MAX_PARTS} claims can be joined, with one statistic, which is a share of runs")
    sources = {kind_of(part.measure).source for part in parts}
    if any(isinstance(part.bound, Versus) for part in parts) or Source.TWO_TRACES in sources:
        raise ValueError("a comparison of two runs cannot be joined to another claim. Give each its own step")
    if Source.LOOP in sources and len(sources) > 1:
        raise ValueError("a margin of the loop cannot be joined to a claim about signals. Give each its own step")
    return replace(parts[0], statistic=next(iter(statistics), None), parts=tuple(parts), any_part=any_part)


@lark.v_args(inline=True)
class FullBuilder(StateBuilder):
    def start(self, leading: Listed, claim: Claim) -> Criterion:
        return _compound(claim(leading))

    def all_claims(self, *each: Claim) -> Claim:
        return lambda leading: [self._joined(each, leading, any_part=False)]

    def any_claims(self, *each: Claim) -> Claim:
        return lambda leading: [self._joined(each, leading, any_part=True)]

    def _joined(self, each: tuple[Claim, ...], leading: Listed, any_part: bool) -> Criterion:
        """What trails the last claim may be meant for those before it too."""
        *earlier, last = found = [_compound(claim(leading)) for claim in each]
        whole, own = _compound(found, any_part), getattr(each[-1], "trailing", [])
        shared = [one for one in own if not isinstance(one, Statistic | dict | Adverb)]
        bare = [not getattr(claim, "trailing", True) for claim in each[:-1]]
        if shared and any(bare):
            try:
                both = [
                    _compound(c(leading + shared)) if b else one for c, b, one in zip(each, bare, earlier, strict=False)
                ]
            except ValueError:
                return whole
            reason = "what ends the sentence can be meant for the last claim alone, or for those before it too"
            raise Ambiguous(reason, [_compound([*both, last], any_part), whole])
        return whole

    def _claim(self, build: Callable[[Qualifiers], Any], *own: Listed) -> Claim:
        def claim(leading: Listed) -> list[Criterion]:
            built = build(Qualifiers([*leading, *(one for listed in own for one in listed)]))
            return built if isinstance(built, list) else [built]

        claim.trailing = [one for listed in own for one in listed]  # type: ignore[attr-defined]
        return claim

    def each_of(self, *each: Claim) -> Claim:
        """One claim about several signals."""
        return self._sharing(lambda leading: [one for claim in each for one in claim(leading)], each[0])

    def _sharing(self, claim: Claim, like: Claim) -> Claim:
        claim.trailing = like.trailing  # type: ignore[attr-defined]
        return claim

    def claim_of_state(self, said: Said, given: Listed) -> Claim:
        return self._claim(lambda all_: claims.of_state(said, all_), given)

    def claim_apart(self, subject: Subject, first: Listed, predicate: Predicate, second: Listed) -> Claim:
        return self._claim(lambda given: claims.of_state(predicate(subject), given), first, second)

    def claim_of_measure(self, measure: Measure, first: Listed, predicate: Predicate, second: Listed) -> Claim:
        said = predicate(measure.subject if measure.kind == "final" else Subject(""))
        if measure.kind == "final" and isinstance(said.state, Equal) and measure.subject.published:
            return self.claim_of_state(Said(said.state, "ends"), first + second)
        bound = claims.bound_of(predicate(Subject("")))
        return self._claim(lambda given: claims.of_measure(measure, bound, given), first, second)

    def claim_of_worst(self, subject: Subject, first: Listed, predicate: Predicate, second: Listed) -> Claim:
        if not isinstance(bound := claims.bound_of(predicate(Subject(""))), Limit):
            raise Ambiguous('"worst" goes with a limit on one side. Write "stays between"')
        worst = self.reduced("peak" if bound.relation in UPPER else "minimum", subject)
        return self.claim_of_measure(worst, first, predicate, second)

    def claim_versus(
        self, measure: Measure | Subject, first: Listed, relation: Relation, share: Amount | None, *others: Other
    ) -> Claim:
        def build(given: Qualifiers) -> Criterion:
            own = claims.with_scopes(measure, given)
            sides = [
                one._replace(qualifiers=claims.with_scopes(measure, Qualifiers([*one.qualifiers]))) for one in others
            ]
            return claims.canonical(self.versus(measure, own, relation, share, *sides))  # type: ignore[arg-type]

        return self._claim(build, first)

    def claim_settles(self, subject: Subject, first: Listed, band: Limit | Range, second: Listed) -> Claim:
        return self._claim(lambda given: claims.settling(subject, band, given), first, second)

    def claim_each_settles(self, *words: Any) -> Claim:
        *pairs, given = words
        return self.each_of(
            *(self.claim_settles(s, [], b, given) for s, b in zip(pairs[::2], pairs[1::2], strict=True))
        )

    def _limited(self, measure: Measure, limit: Limit, *own: Listed) -> Claim:
        return self._claim(lambda given: claims.of_measure(measure, limit, given), *own)

    def claim_crosses(self, subject: Subject, first: Listed, never: str | None, second: Listed) -> Claim:
        return self._limited(Measure("clearance", subject), Limit("above" if never else "below", None), first, second)

    def claim_none_crosses(self, subject: Subject, given: Listed) -> Claim:
        return self.claim_crosses(subject, given, "never", [])

    def claim_decreases(self, subject: Subject, first: Listed, second: Listed) -> Claim:
        return self._limited(Measure("largest step", subject), Limit("below", None), first, second)

    def claim_never_moves(
        self, subject: Subject, first: Listed, _: str, way: str, by: Amount | None, second: Listed
    ) -> Claim:
        return self._limited(
            Measure("rise" if way == "rises" else "fall", subject), Limit("at most", by), first, second
        )

    def claim_agrees(self, subject: Subject, first: Listed, other: str, tolerance: Amount, second: Listed) -> Claim:
        def build(given: Qualifiers) -> Criterion:
            return claims.canonical(self.agrees(subject, claims.with_scopes(subject, given), other, tolerance, []))

        return self._claim(build, first, second)

    def claim_all_agrees(self, run: str, other: str, tolerance: Amount, given: Listed) -> Claim:
        return self.claim_agrees(EVERYTHING, [run[1:-1]], other, tolerance, given)

    def claim_goes_through(self, subject: Subject, *words: Any) -> Claim:
        *values, given = words
        return self.claim_in_order(*(Said(Equal(subject, value)) for value in values), given)

    def claim_in_order(self, *words: Any) -> Claim:
        *steps, given = words
        return self._claim(lambda all_: claims.in_order([beginning(as_state(step)) for step in steps], all_), given)

    def qualifiers(self, *found: Any) -> list[Any]:
        """In "within 5 s after the fault", the time counts from the event."""
        paired: list[Spoken] = []
        for one in super().qualifiers(*found):
            last = paired[-1] if paired else None
            if isinstance(one, After) and not (one.delay or one.is_whenever) and isinstance(last, Deadline | Duration):
                paired += [one] if last.event else [replace(paired.pop(), event=one.event)]
            else:
                paired.append(one)
        return paired

    def while_(self, said: Said | State) -> Scope:
        return Scope("while", condition=as_lasting(said) if isinstance(said, Said) else said)

    def while_any(self, *places: State) -> Scope:
        return self.while_(self.any_place(*places))

    def unless(self, said: Said | State) -> Scope:
        return Scope("while", condition=negation(as_lasting(said) if isinstance(said, Said) else said))

    def whenever(self, said: Said) -> After:  # type: ignore[override]
        return After(on_any_wheel(as_state(said)), is_whenever=True)

    def only_after(self, said: Said) -> Only:
        return Only(self.until(said))

    def only_while(self, said: Said | State) -> Only:
        return Only(self.unless(said))

    def after_event(self, said: Said) -> After:
        return After(as_state(said))

    def after_eclipse(self) -> After:
        return After(Edge(SUNLIT))

    def delayed(self, delay: Amount, said: Said) -> After:
        return After(as_state(said), _time(delay))

    def after_entry(self, delay: Amount) -> AfterEntry:
        return AfterEntry(_time(delay))

    def once(self, said: Said) -> Scope:  # type: ignore[override]
        return self._from_or_to("once", as_state(said))

    def until(self, said: Said) -> Scope:
        return self._from_or_to("until", as_state(said))

    def _from_or_to(self, kind: Any, state: State) -> Scope:
        return Scope(kind, condition=claims.of_scope(state if is_event(state) else Edge(state, at_start=True)))

    def deadline(self, time: Amount) -> Deadline:
        return Deadline(Limit("at most", _time(time)))

    def strict_deadline(self, time: Amount) -> Deadline:
        return Deadline(Limit("below", _time(time)))

    def deadline_from(self, time: Amount, said: Said) -> Deadline:
        return Deadline(Limit("at most", _time(time)), as_state(said))

    def duration(self, relation: Relation | None, time: Amount) -> Duration:
        is_excess = relation == "above"
        return Duration(Limit("at least" if is_excess else relation or "at least", _time(time)), is_excess=is_excess)

    def first_after(self, time: Amount, said: Said) -> Scope:
        if said.state == Happening("start"):
            return self.before(time)
        return Scope("following", _time(time), claims.of_scope(as_state(said)))

    def first_in(self, time: Amount, place: State) -> tuple[Scope, Scope]:
        return self.first_after(time, Said(beginning(place))), self.while_(place)

    def interval_after(self, start: Amount, end: Amount, said: Said) -> tuple[After, Scope]:
        start, end = in_one_unit(start, end)
        return self.delayed(start, said), self.first_after(end, said)

    def time_after(self, time: Amount, said: Said) -> Scope:
        raise Ambiguous(f'a time after an event is written "for the first {time} after", or "from {time} after"')

    def share_of_time(self, relation: Relation | None, share: Amount) -> Share:
        return Share(Limit(relation or "at least", share))

    def share_of_orbit(self, relation: Relation | None, share: Amount) -> tuple[Share, Per]:
        return self.share_of_time(relation, share), Per(Amount.of(1, "orbit"))

    def exact(self) -> None:
        return None

    def times(self, number: Amount) -> Amount:
        if number.unit or number.si < 0 or number.si % 1:
            raise ValueError(f'"{number} times" is not a whole number of times')
        return number

    def one_time(self) -> Amount:
        return Amount.of(1, "")

    def two_times(self) -> Amount:
        return Amount.of(2, "")

    def counted(self, relation: Relation | None, number: Amount, per: Amount | None = None) -> tuple[Spoken, ...]:
        times = Times(Limit(relation, number) if relation else self.exactly(number))
        return (times, self.per(per)) if per else (times,)

    def per(self, length: Amount) -> Per:
        if not _time(length).si:
            raise ValueError("a window has a length above zero")
        return Per(length)

    def word(self, *words: str) -> Adverb:
        return Adverb(" ".join(words))

    def median(self, seeds: str) -> Median:
        return super().median(_whole(seeds))

    def every_run(self, runs: str | None = None) -> EveryRun:
        return EveryRun(int(_whole(runs)) if runs else None)


def _whole(number: str) -> str:
    if not number.isdecimal() or not 0 < int(number) < 10**9:
        raise ValueError(f'"{number}" is not a number of runs')
    return number
