"""Builds a Criterion from the rules of the grammar, in one canonical form for each meaning."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import lark

from slewcheck.criteria.formula.dimensions import built_in_unit
from slewcheck.criteria.formula.forms import (
    UPPER,
    Amount,
    Condition,
    Criterion,
    Index,
    Limit,
    Measure,
    Median,
    Pooled,
    Probability,
    Qualifier,
    Range,
    Relation,
    Scope,
    Statistic,
    Subject,
    Versus,
    Windowing,
)
from slewcheck.criteria.formula.kinds import Over, kind_of
from slewcheck.criteria.formula.loop_figures import is_loop_figure
from slewcheck.criteria.loose.said import Part
from slewcheck.criteria.loose.trailing import Other, trailing
from slewcheck.criteria.measures.agreement import EVERYTHING
from slewcheck.signals.definitions import DEFINITIONS
from slewcheck_models import units

_PLACES: dict[str, Literal["random", "end", "worst"]] = {"random": "random", "end": "end", "worst": "worst"}


def in_one_unit(low: Amount, high: Amount) -> tuple[Amount, Amount]:
    """In "between 10 and 20 s", the first number shares the unit of the second."""
    low = Amount.of(low.si, high.unit) if not low.unit else low
    units.conversion(low.unit, high.unit)
    if low.si >= high.si:
        raise ValueError(f'"between {low} and {high}" is empty')
    return low, high


def _in_unit(si: float, like: Amount) -> Amount:
    return Amount.of(si / units.parse_unit(like.unit).factor, like.unit)


def _qualified(measure: Measure, qualifiers: list[Qualifier]) -> Measure:
    scopes = [q for q in qualifiers if isinstance(q, Scope)]
    scopes = [  # "once settled" is about the measure's own signal
        replace(s, subject=replace(measure.subject, each=s.subject.each or measure.subject.each))
        if s.subject and not s.subject.name
        else s
        for s in scopes
    ]
    runs = [q for q in qualifiers if isinstance(q, str)]
    if len(runs) > 1:
        raise ValueError("a measure is taken in one run")
    measure = replace(measure, scopes=frozenset(scopes) or measure.scopes, run=runs[0] if runs else measure.run)
    instants = sum(scope.kind == "at" for scope in measure.scopes)
    if kind_of(measure).of_loop:
        if len(measure.scopes) > min(instants, 1):
            raise ValueError(f'the {measure.subject.name} takes no scope but an instant, such as "at 60 s"')
    elif instants != kind_of(measure).at_instant and (measure.kind, instants) != ("time against", 1):
        if not kind_of(measure).at_instant:
            raise ValueError('only "the ... is" takes an instant. For a stretch of time, write "after" or "between"')
        built_in_unit(measure.subject)  # a misspelt signal is the likelier cause
        raise ValueError('"the ... is" needs an instant, such as "at 60 s". For every sample, write "stays"')
    return measure


def criterion_of(measure: Measure | Subject, bound: Limit | Range | None, *lists: Sequence[Qualifier]) -> Criterion:
    """Without a bound it is the left side of a comparison, and the caller puts in its own."""
    if isinstance(measure, Subject):
        measure = Measure("loop" if is_loop_figure(measure) else "value", measure)
    qualifiers = [qualifier for found in lists for qualifier in found]
    statistics = [q for q in qualifiers if isinstance(q, Statistic)]
    if len(statistics) > 1:
        raise ValueError("a criterion takes one statistic")
    measure = _with_its_sign(_qualified(measure, qualifiers), bound)
    if (kind_of(measure).settles or kind_of(measure).has_deadline) and isinstance(bound, Limit) and bound.amount:
        measure = replace(measure, horizon=bound.amount)
    elif kind_of(measure).has_deadline and isinstance(bound, Range):
        measure = replace(measure, horizon=bound.high)
    limit = bound.low if isinstance(bound, Range) else bound.amount if bound else None
    if limit and limit.unit == "%":
        measure = replace(measure, kind=kind_of(measure).if_in_percent or measure.kind)
    statistic, shares = statistics[0] if statistics else None, [q for q in qualifiers if isinstance(q, float)]
    if shares or isinstance(statistic, Pooled):
        if measure.kind != "peak" or not isinstance(bound, Limit) or bound.relation not in UPPER:
            raise ValueError('a share of the time goes with "stays below"')
        if len(shares) + isinstance(statistic, Pooled) > 1:
            raise ValueError("a criterion takes one share of the time")
        if isinstance(statistic, Pooled):
            measure, bound = replace(measure, kind="share", band=bound.amount), Limit("at least", statistic.share)
        else:
            measure = replace(measure, kind="percentile", share=shares[0])
    measure = _with_its_windows(_with_its_place(measure), {q for q in qualifiers if isinstance(q, Windowing)}, bound)
    return Criterion("", measure, bound or Limit("below", None), statistic)


def _with_its_sign(measure: Measure, bound: Limit | Range | None) -> Measure:
    if not measure.subject.signed:
        return measure
    if isinstance(bound, Limit) and bound.is_band:
        return replace(measure, subject=replace(measure.subject, signed=False))
    return replace(measure, kind=kind_of(measure).if_signed or measure.kind)


def _with_its_place(measure: Measure) -> Measure:
    """An RPE at a random time is a distribution, not a signal. Its peak is that of the plain RPE."""
    index = measure.subject.index
    if not index or index.place != "random" or kind_of(measure).of_distribution:
        return measure
    if measure.kind != "peak":
        raise ValueError('an RPE at a random time goes with "stays below", as a rule "for 95 % of the time"')
    return replace(measure, subject=replace(measure.subject, index=replace(index, place=None)))


def _with_its_windows(measure: Measure, said: set[Windowing], bound: Limit | Range | None) -> Measure:
    kinds, over = {scope.kind for scope in measure.scopes}, kind_of(measure).over
    if not said:
        return (
            replace(measure, against=bound or "another")
            if over is Over.POOL and kinds & {"following", "since"}
            else measure
        )
    if len(said) > 1:
        raise ValueError("the windows are taken either one by one or together")
    (way,) = said
    if not kinds & {"following", "since", "while"}:
        raise ValueError(f'"{way.value}" needs a scope with "while" or "within ... after"')
    if way is Windowing.TOGETHER and over in (Over.STRETCH, Over.EVENT):
        raise ValueError(f'this measure is taken in each window by itself: leave out "{way.value}"')
    if over not in (Over.POOL, Over.EVENT) and not (over is Over.SAMPLES and way is Windowing.EACH):
        return measure
    return replace(measure, windows="each" if way is Windowing.EACH else "together")


def condition_of(subject: Subject, relation: Relation, amount: Amount) -> Condition:
    """Without "the signed value of" where that is the reading anyway."""
    plain = Condition(replace(subject, signed=False), relation, amount)
    return replace(Condition(subject, relation, amount) if plain.on_magnitude else plain, sign_is_said=subject.signed)


def fraction_of(amount: Amount) -> float:
    if amount.unit != "%" or not 0 < amount.si < 1:
        raise ValueError(f'"{amount}" must be a percentage above 0 % and below 100 %')
    return round(amount.si, 12)


@lark.v_args(inline=True)
class Builder(lark.Transformer):
    """A method for each rule of the grammar."""

    def stays(
        self, subject: Subject, first: list[Qualifier], bound: Limit | Range, second: list[Qualifier]
    ) -> Criterion:
        kind = "range" if isinstance(bound, Range) else "peak" if bound.relation in UPPER else "minimum"
        return criterion_of(Measure(kind, subject), bound, first, second)

    def settles(
        self,
        subject: Subject,
        first: list[Qualifier],
        band: Amount,
        each: Part | None,
        time: Amount,
        second: list[Qualifier],
    ) -> Criterion:
        return criterion_of(self.settling(subject, band, each), Limit("at most", time), first, second)

    def none_crosses(self, subject: Subject, qualifiers: list[Qualifier]) -> Criterion:
        return self.never_crosses(subject, qualifiers, [])

    def never_crosses(self, subject: Subject, first: list[Qualifier], second: list[Qualifier]) -> Criterion:
        return criterion_of(Measure("clearance", subject), Limit("above", None), first, second)

    def crosses(self, subject: Subject, first: list[Qualifier], second: list[Qualifier]) -> Criterion:
        return criterion_of(Measure("clearance", subject), Limit("below", None), first, second)

    def decreases(self, subject: Subject, first: list[Qualifier], second: list[Qualifier]) -> Criterion:
        return criterion_of(Measure("largest step", subject), Limit("below", None), first, second)

    def never_moves(
        self, subject: Subject, first: list[Qualifier], way: str, by: Amount | None, second: list[Qualifier]
    ) -> Criterion:
        return criterion_of(Measure(way.removesuffix("s"), subject), Limit("at most", by), first, second)

    def agrees(
        self, subject: Subject, first: list[Qualifier], other: str, tolerance: Amount, second: list[Qualifier]
    ) -> Criterion:
        measure = Measure("difference", subject, other=other[1:-1])
        criterion = criterion_of(measure, Limit("at most", tolerance), first, second)
        if criterion.statistic:
            raise ValueError("a back-to-back comparison is of two single runs")
        return criterion

    def all_agrees(self, run: str, other: str, tolerance: Amount, qualifiers: list[Qualifier]) -> Criterion:
        return self.agrees(EVERYTHING, [run[1:-1]], other, tolerance, qualifiers)

    def compared(
        self, measure: Measure, first: list[Qualifier], bound: Limit | Range, second: list[Qualifier]
    ) -> Criterion:
        return criterion_of(measure, bound, first, second)

    def versus(
        self, measure: Measure, first: list[Qualifier], relation: Relation, share: Amount | None, *others: Other
    ) -> Criterion:
        if share is not None:
            units.conversion(share.unit, "%")
        of_the_whole = [q for other in others for q in other.qualifiers if isinstance(q, Statistic | float | Windowing)]
        left = criterion_of(measure, None, first, of_the_whole)
        right = tuple(_qualified(left.measure, other.qualifiers) for other in others)
        if left.measure in right:
            raise ValueError('"that" needs another run or another scope, as in: that in "baseline"')
        bound = Versus(relation, right, round(share.si, 12) if share else 1.0)
        return replace(left, bound=bound, trailing=trailing(left.measure, others[-1]))

    def reduced(self, word: str, subject: Subject) -> Measure:
        if is_loop_figure(figure := replace(subject, name=f"{word} {subject.name}")):
            return Measure("loop", figure)
        return Measure(word.lower(), subject)

    def final(self, subject: Subject) -> Measure:
        return Measure("final", subject)

    def decay(self, subject: Subject) -> Measure:
        return Measure("decay rate", subject)

    def peak_time(self, subject: Subject) -> Measure:
        return Measure("peak time", subject)

    def minimum_time(self, subject: Subject) -> Measure:
        return Measure("minimum time", subject)

    def settling(self, subject: Subject, band: Amount, each: Part | None) -> Measure:
        return Measure("settling time", replace(subject, each=subject.each or bool(each)), band=band)

    def named(self, subject: Subject, part: Part | None) -> Subject:
        return replace(subject, **(part or {}))

    def magnitude(self, subject: Subject) -> Subject:
        return replace(subject, magnitude=True, signed=False)

    def signed(self, subject: Subject) -> Subject:
        if subject.magnitude:
            raise ValueError("a magnitude has no signed value")
        return replace(subject, signed=True)

    def absolute(self, measure: Measure) -> Measure:
        if kind_of(measure).of_loop or measure.subject.signed:
            raise ValueError('this measure does not take "the magnitude of"')
        return replace(measure, absolute=True)

    def signed_measure(self, measure: Measure) -> Measure:
        if measure.absolute:
            raise ValueError("a magnitude has no signed value")
        return replace(measure, subject=self.signed(measure.subject))

    def built_in(self, *words: str) -> Subject:
        name = " ".join(words).lower()
        singular = name.removesuffix("s")
        return Subject(singular if name not in DEFINITIONS and singular in DEFINITIONS else name)

    def published(self, name: str) -> Subject:
        return Subject(name[1:-1], published=True)

    def each(self) -> Part:
        return {"each": True}

    def axis(self, letter: str) -> Part:
        return {"axis": "xyz".index(letter)}

    def wheel(self, number: str) -> Part:
        if not number.isdecimal():
            raise ValueError(f'"{number}" is not the number of a wheel')
        if int(number) < 1:
            raise ValueError("wheels are numbered from 1")
        return {"wheel": int(number)}

    def one_sided(self, relation: Relation, amount: Amount) -> Limit:
        return Limit(relation, amount)

    def between(self, low: Amount, high: Amount) -> Range:
        return Range(*in_one_unit(low, high))

    def within(self, tolerance: Amount, centre: Amount | None) -> Limit | Range:
        return Limit("at most", tolerance, is_band=True) if centre is None else self.figure(centre, tolerance)

    def figure(self, centre: Amount, tolerance: Amount) -> Range:
        if tolerance.unit == centre.unit == "%":
            raise ValueError('a percentage within a percentage is ambiguous: write "between ... and ..."')
        relative = tolerance.unit == "%"
        units.conversion(tolerance.unit, "%" if relative else centre.unit)
        half = tolerance.si * abs(centre.si) if relative else tolerance.si
        if half < 0:
            raise ValueError("a tolerance cannot be negative")
        return Range(_in_unit(centre.si - half, centre), _in_unit(centre.si + half, centre), is_figure=True)

    def exactly(self, amount: Amount) -> Range:
        return Range(amount, amount, is_figure=True)

    def relation(self, *words: str) -> str:
        return " ".join(words)

    def other(self, taken: str | None, qualifiers: list[Qualifier]) -> Other:
        return Other(qualifiers, taken is not None)

    def qualifiers(self, *found: Qualifier | tuple[Scope, Scope]) -> list[Qualifier]:
        return [part for item in found for part in (item if isinstance(item, tuple) else [item])]

    def after(self, time: Amount) -> Scope:
        return Scope("after", time)

    def before(self, time: Amount) -> Scope:
        return Scope("before", time)

    def interval(self, start: Amount, end: Amount) -> tuple[Scope, Scope]:
        start, end = in_one_unit(start, end)
        return self.after(start), self.before(end)

    def instant(self, time: Amount) -> Scope:
        return Scope("at", time)

    def last(self, length: Amount) -> Scope:
        return Scope("last", length)

    def whenever(self, subject: Subject, relation: Relation, amount: Amount) -> Scope:
        return Scope("while", condition=condition_of(subject, relation, amount))

    def following(self, length: Amount, event: Condition) -> Scope:
        return Scope("following", length, event)

    def once(self, event: Condition) -> Scope:
        return Scope("once", condition=event)

    def once_settled(self, band: Amount, each: Part | None) -> Scope:
        return self.once_other_settled(Subject(""), band, each)

    def once_other_settled(self, subject: Subject, band: Amount, each: Part | None) -> Scope:
        return Scope("settled", band, subject=replace(subject, each=subject.each or bool(each)))

    def in_run(self, name: str) -> str:
        return name[1:-1]

    def each_window(self) -> Windowing:
        return Windowing.EACH

    def all_windows(self) -> Windowing:
        return Windowing.TOGETHER

    def median(self, seeds: str) -> Median:
        if not 1 <= int(seeds) <= 10_000:
            raise ValueError("a median takes from 1 to 10000 seeds")
        return Median(int(seeds))

    def probability(self, share: Amount, confidence: Amount) -> Probability:
        return Probability(fraction_of(share), fraction_of(confidence))

    def temporal(self, share: Amount) -> float:
        return fraction_of(share)

    def pooled(self, share: Amount, confidence: Amount) -> Pooled:
        fraction_of(share)
        return Pooled(share, fraction_of(confidence))

    def bare_index(
        self, name: str, window: Amount | None, separation: Amount | None, place: str | None, part: Part | None
    ) -> Subject:
        error = Subject("knowledge error" if name == "AKE" else "attitude error")
        return self.index(name, window, separation, place, self.named(error, part))

    def index(
        self, name: str, window: Amount | None, separation: Amount | None, place: str | None, subject: Subject
    ) -> Subject:
        forms = {"MPE": " over 10 s", "RPE": " over 10 s", "PDE": " over 1 s across 60 s"}
        if (window is not None, separation is not None) != (name in forms, name == "PDE") or subject.index:
            raise ValueError(f'the {name} is written like "the {name}{forms.get(name, "")}"')
        if place and name != "RPE":
            raise ValueError(f'"{place}" goes with the RPE')
        if name == "AKE" and subject.name != "knowledge error":
            raise ValueError("the AKE is of the knowledge error")
        if window is None:
            return subject
        if subject.name == "pointing error" or subject.magnitude:
            raise ValueError(f'the {name} needs a signed error, such as the "line-of-sight error"')
        for length in filter(None, (window, separation)):
            if (length.si if units.is_in_orbits(length.unit) else units.read(str(length), "s")) <= 0:
                raise ValueError(f"the {name}'s times must be above zero")
        where = next((_PLACES[word] for word in (place or "").split() if word in _PLACES), None)
        return replace(subject, index=Index(str(name), window, separation, where))

    def event(self, subject: Subject, way: str, relation: Relation, amount: Amount) -> Condition:
        if (way, relation) not in (("rises", "above"), ("falls", "below")):
            raise ValueError('an event is "rises above" or "falls below"')
        return condition_of(subject, relation, amount)

    def amount(self, text: str) -> Amount:
        return Amount.of(*units.split(text))
