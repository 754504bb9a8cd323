"""The rules of grammar.lark that give claims. A claim waits for the qualifiers that lead its sentence."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import lark

from slewcheck.criteria.formula import assembling
from slewcheck.criteria.formula.assembling import compound, criterion_of
from slewcheck.criteria.formula.forms import (
    EVERYTHING,
    UPPER,
    Amount,
    Criterion,
    Equal,
    Limit,
    Measure,
    Range,
    Scope,
    Statistic,
    Subject,
    Versus,
    Windowing,
)
from slewcheck.criteria.formula.kinds import Over, kind_of
from slewcheck.criteria.formula.states import beginning, joined
from slewcheck.criteria.loose import claims, finishing, goals
from slewcheck.criteria.loose.choices import FOR_ALL, FOR_THE_LAST, choose, corrected, either, only_offered
from slewcheck.criteria.loose.qualifier_builder import QualifierBuilder
from slewcheck.criteria.loose.said import Adverb, After, Ambiguous, Deadline, Either, Qualifiers, Said, Spoken
from slewcheck.criteria.loose.scoping import with_scopes
from slewcheck.criteria.loose.state_builder import Predicate, as_state
from slewcheck.criteria.loose.subject_builder import as_relation
from slewcheck.criteria.loose.trailing import Other, trailing
from slewcheck_models import units

Listed = list[Spoken]


@dataclass(frozen=True)
class Claim:
    build: Callable[[Listed], list[Criterion]]  # from the qualifiers that lead the sentence
    own: Listed  # the qualifiers within it


def _claim(build: Callable[[Qualifiers], Any], *own: Listed) -> Claim:
    within = [one for listed in own for one in listed]

    def built(leading: Listed) -> list[Criterion]:
        found = [build(given) for given in _for_each_place(Qualifiers([*leading, *within]))]
        return [one for own in found for one in (own if isinstance(own, list) else [own])]

    return Claim(built, within)


def _for_each_place(given: Qualifiers) -> list[Qualifiers]:
    """Gives "in sunlight and eclipse" as one scope, or as one for each claim."""
    if not (several := given.take(Either)):
        return [given]
    if several.is_both:
        corrected()
    if several.is_both or either("those times are taken as one", "it holds in each of them by itself"):
        return [given.copy(Scope("while", condition=place)) for place in several.places]
    return [given.copy(Scope("while", condition=joined("or", list(several.places))))]


def _joined(each: tuple[Claim, ...], any_part: bool, is_judged: bool = False) -> Claim:
    """What trails the last claim may be meant for those before it too."""
    shared = [one for one in each[-1].own if not isinstance(one, Statistic | dict | Adverb)]

    def built(leading: Listed) -> list[Criterion]:
        *earlier, last = (compound(claim.build(leading)) for claim in each)
        if shared and not all(claim.own for claim in each):
            try:
                both = [
                    one if c.own else compound(c.build(leading + shared)) for c, one in zip(each, earlier, strict=False)
                ]
            except ValueError:
                return [compound([*earlier, last], any_part)]
            if is_judged:
                corrected()
            else:
                only_offered("what ends the sentence can be meant for the last claim alone, or for those before it too")
            earlier = choose((earlier, FOR_THE_LAST), (both, FOR_ALL), likeliest=int(not is_judged))
        return [compound([*earlier, last], any_part)]

    return Claim(built, each[-1].own)


@lark.v_args(inline=True)
class ClaimBuilder(QualifierBuilder):
    def start(self, leading: Listed, claim: Claim) -> Criterion:
        return compound(claim.build(leading))

    def all_claims(self, *each: Claim) -> Claim:
        return _joined(each, any_part=False)

    def own_claims(self, *each: Claim) -> Claim:
        """Each has its own "shall"."""
        return _joined(each, any_part=False, is_judged=True)

    def any_claims(self, *each: Claim) -> Claim:
        return _joined(each, any_part=True)

    def each_of(self, *each: Claim) -> Claim:
        """Makes one claim about several signals."""
        return Claim(lambda leading: [one for claim in each for one in claim.build(leading)], each[0].own)

    def claim_of_state(self, said: Said, given: Listed) -> Claim:
        whole = _claim(lambda all_: claims.of_state(said, all_), given)
        if not (said.parts and any(not isinstance(one, Statistic | dict | Adverb) for one in given)):
            return whole
        *earlier, last = said.parts
        apart = self.each_of(*(self.claim_of_state(one, []) for one in earlier), self.claim_of_state(last, given))
        return Claim(lambda leading: choose((whole, FOR_ALL), (apart, FOR_THE_LAST)).build(leading), given)

    def claim_apart(self, subject: Subject, first: Listed, predicate: Predicate, second: Listed) -> Claim:
        return _claim(lambda given: claims.of_state(predicate(subject), given), first, second)

    def claim_of_measure(self, measure: Measure, first: Listed, predicate: Predicate, second: Listed) -> Claim:
        said = predicate(measure.subject if measure.kind == "final" else Subject(""))
        if measure.kind == "final" and isinstance(said.state, Equal) and measure.subject.published:
            return self.claim_of_state(Said(said.state, "ends"), first + second)
        bound = finishing.bound_of(predicate(Subject("")))
        return _claim(
            lambda given: replace(finishing.of_measure(measure, bound, given), names_measure=True), first, second
        )

    def claim_of_worst(self, subject: Subject, first: Listed, predicate: Predicate, second: Listed) -> Claim:
        if not isinstance(bound := finishing.bound_of(predicate(Subject(""))), Limit):
            raise Ambiguous('"worst" goes with a limit on one side. Write "stays between"')
        worst = self.reduced("peak" if bound.relation in UPPER else "minimum", subject)
        return self.claim_of_measure(worst, first, predicate, second)

    def claim_versus(
        self, measure: Measure | Subject, first: Listed, relation: str, share: Amount | None, *others: Other
    ) -> Claim:
        own = finishing.with_its_peak(measure, None) if isinstance(measure, Measure) else measure
        if share is not None:
            units.conversion(share.unit, "%")
        is_one_window = isinstance(own, Measure) and kind_of(own).over is Over.SAMPLES
        is_one_window = is_one_window and isinstance(own, Measure) and not (own.subject.is_filtered or own.states)

        def build(given: Qualifiers) -> Criterion:
            sides = [
                one._replace(qualifiers=with_scopes(own, Qualifiers([*one.qualifiers]), is_one_window))
                for one in others
            ]
            of_all = [q for side in sides for q in side.qualifiers if isinstance(q, Statistic | float | Windowing)]
            left = criterion_of(own, None, with_scopes(own, given, is_one_window), of_all)
            right = tuple(assembling.qualified(left.measure, side.qualifiers) for side in sides)
            if left.measure in right:
                raise ValueError('"that" needs another run or another scope, as in: that in "baseline"')
            bound = Versus(as_relation(relation), right, round(share.si, 12) if share else 1.0)
            if (unshared := trailing(left.measure, sides[-1])) and either(
                "what ends the sentence is for the last side alone", "what ends the sentence is for every side"
            ):
                moved = [q for q in others[-1].qualifiers if q not in unshared]
                claim = self.claim_versus(
                    measure, [*given.left, *unshared], relation, share, *others[:-1], Other(moved, True)
                )
                return claim.build([])[0]
            return finishing.canonical(replace(left, bound=bound, trailing=unshared))

        return _claim(build, first)

    def claim_settles(self, subject: Subject, first: Listed, band: Limit | Range | Amount, second: Listed) -> Claim:
        return _claim(lambda given: goals.settling(subject, band, given), first, second)

    def claim_each_settles(self, *words: Any) -> Claim:
        *pairs, given = words
        return self.each_of(
            *(self.claim_settles(s, [], b, given) for s, b in zip(pairs[::2], pairs[1::2], strict=True))
        )

    def _limited(self, measure: Measure, limit: Limit, *own: Listed) -> Claim:
        return _claim(lambda given: finishing.of_measure(measure, limit, given), *own)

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
        measure = Measure("difference", subject, other=other[1:-1])
        return _claim(lambda given: finishing.finished(measure, Limit("at most", tolerance), given), first, second)

    def claim_all_agrees(self, run: str, other: str, tolerance: Amount, given: Listed) -> Claim:
        return self.claim_agrees(EVERYTHING, [run[1:-1]], other, tolerance, given)

    def claim_goes_through(self, subject: Subject, *words: Any) -> Claim:
        *values, given = words
        return _claim(
            lambda all_: finishing.in_order([beginning(Equal(subject, value)) for value in values], all_), given
        )

    def claim_in_order(self, *words: Any) -> Claim:
        """In "it enters nadir mode, and then the error stays below", the last step is a claim about what follows."""
        *steps, given = words
        events = [beginning(as_state(step)) for step in steps[:-1]]
        ordered = _claim(lambda all_: finishing.in_order([*events, beginning(as_state(steps[-1]))], all_), given)
        is_timed = any(isinstance(one, Deadline) and not one.event for one in given)
        is_lasting = steps[-1].manner in ("stays", "never")
        if not (is_lasting or (is_timed and len(steps) == 2)):
            return ordered
        answer = self.claim_of_state(steps[-1], [*given, After(events[-1])])
        if len(events) > 1:
            answer = self.each_of(answer, _claim(lambda all_: finishing.in_order(events, all_)))

        def built(leading: Listed) -> list[Criterion]:
            corrected()
            is_whole = not is_lasting and either("the time counts from the first step", "the time is for both steps")
            return (ordered if is_whole else answer).build(leading)

        return Claim(built, given)
