"""Builds the claims of grammar.lark, and from them the formula. Each method is named for its production."""

from dataclasses import replace
from typing import Any, NamedTuple

import lark

from slewcheck.criteria.exact.terms import Part, TermBuilder, Trigger, a_state, constant, of_every_channel
from slewcheck.criteria.formula import assembling
from slewcheck.criteria.formula.assembling import as_limit, criterion_of, fraction_of, measure_of, time_of
from slewcheck.criteria.formula.forms import (
    AT_THE_END,
    EVERYTHING,
    MODE,
    NEVER,
    NO_TIME,
    UPPER,
    Amount,
    Condition,
    Criterion,
    Edge,
    Equal,
    EveryRun,
    Happening,
    Inside,
    Joined,
    Lasting,
    Limit,
    Measure,
    Median,
    Not,
    Pooled,
    Probability,
    Range,
    Relation,
    Scope,
    State,
    Statistic,
    Subject,
    Versus,
    Windowing,
    is_event,
)
from slewcheck.criteria.formula.states import as_goal, beginning
from slewcheck.criteria.formula.subjects import saturation
from slewcheck_models import units

Bound = Limit | Range
_GOALS = ("delay", "lasting delay", "time to spare")


class Comparison(NamedTuple):
    relation: Relation
    factor: float
    sides: list[list[Any]]  # the scopes and the run of each "that"


class Claim(NamedTuple):
    measure: Measure
    bound: Bound | Comparison
    own: list[Any]  # the qualifiers within it
    leads: tuple[Any, ...] = ()  # those before it
    names_measure: bool = False
    is_a_change: bool = False  # its goal is worded as an event


def _criterion(claim: Claim, statistic: Statistic | None) -> Criterion:
    measure, bound = claim.measure, claim.bound
    if not measure.states:
        of_every_channel(measure.subject)
    if AT_THE_END in (*claim.own, *claim.leads) and measure.kind != "time against":
        raise ValueError('"at the end" goes with a state. For a signal, write "the final"')
    triggers = [one.state for one in claim.leads if isinstance(one, Trigger)]
    leads = [*(one for one in claim.leads if not isinstance(one, Trigger)), *filter(None, [statistic])]
    if len(triggers) > (measure.kind in _GOALS):
        raise ValueError(
            '"whenever" goes with one event and what answers it. For a scope, write "after each time that"'
        )
    if triggers and triggers[0] != Happening("start"):
        measure = replace(measure, trigger=triggers[0])
    if measure.kind == "lasting delay" and measure.trigger and not is_event(measure.trigger):
        raise ValueError('"and stays there" counts from the start or from an event')
    if measure.kind in _GOALS and not (measure.at_some_time or claim.names_measure):
        measure = replace(measure, doubted=claim.is_a_change or not measure.trigger)
    if isinstance(bound, Comparison):
        return _compared(measure, bound, leads, claim.own)
    return replace(criterion_of(measure, bound, leads, claim.own), names_measure=claim.names_measure)


def _compared(measure: Measure, comparison: Comparison, leads: list[Any], own: list[Any]) -> Criterion:
    """What leads the sentence holds for every side."""
    left = criterion_of(measure, None, [one for one in leads if not isinstance(one, Windowing)], own)
    ways = [one for one in leads if isinstance(one, Windowing)]
    ours = (
        replace(left.measure, windows="each" if ways[0] is Windowing.EACH else "together", against=None)
        if ways
        else left.measure
    )
    shared = [one for one in leads if isinstance(one, Scope)]
    others = tuple(assembling.qualified(replace(ours, scopes=frozenset()), shared + side) for side in comparison.sides)
    if ours in others:
        raise ValueError('"that" needs another run or another scope, as in: that in "baseline"')
    return replace(left, measure=ours, bound=Versus(comparison.relation, others, comparison.factor))


def _joined(parts: tuple[Any, ...], any_part: bool) -> Criterion:
    *claims, statistic = parts
    return assembling.compound([_criterion(claim, statistic) for claim in claims], any_part)


def _goal(kind: str, state: State, limit: Limit, **more: Any) -> Claim:
    time_of(limit.amount or NO_TIME)
    return Claim(replace(measure_of(kind, as_goal(state)), **more), limit, [], is_a_change=is_event(state))


@lark.v_args(inline=True)
class ClaimBuilder(TermBuilder):
    def all_claims(self, *parts: Any) -> Criterion:
        return _joined(parts, any_part=False)

    def any_claims(self, *parts: Any) -> Criterion:
        return _joined(parts, any_part=True)

    def claim(self, leads: list[Any], claim: Claim) -> Claim:
        return claim._replace(leads=tuple(leads))

    def median(self, seeds: Amount) -> Median:
        return assembling.median_of(seeds)

    def probability(self, share: Amount, confidence: Amount) -> Probability:
        return Probability(fraction_of(share), fraction_of(confidence))

    def pooled(self, share: Amount, confidence: Amount) -> Pooled:
        fraction_of(share)
        return Pooled(share, fraction_of(confidence))

    def every_run(self, runs: Amount | None = None) -> EveryRun:
        return EveryRun(assembling.whole_number(runs, "a number of runs", 1) if runs else None)

    def share(self, share: Amount) -> float:
        return fraction_of(share)

    def per(self, length: Amount) -> Amount:
        return assembling.length_of(length)

    def factor(self, share: Amount) -> float:
        units.conversion(share.unit, "%")
        return round(share.si, 12)

    def stays(
        self, subject: Subject, level: Bound, of_limit: bool | None, share: float | None, times: list[Any]
    ) -> Claim:
        measure = assembling.staying(saturation(subject) if of_limit else subject, level)
        return Claim(measure, level, [*times, *filter(None, [share])])

    def settles(self, subject: Subject, band: Amount, each: Part | None, limit: Limit, times: list[Any]) -> Claim:
        return Claim(self.settling_time(subject, band, each), limit, times)

    def never_crosses(self, subject: Subject, times: list[Any]) -> Claim:
        return Claim(Measure("clearance", subject), Limit("above", None), times)

    def crosses(self, subject: Subject, times: list[Any]) -> Claim:
        return Claim(Measure("clearance", subject), Limit("below", None), times)

    def decreases(self, subject: Subject, times: list[Any]) -> Claim:
        return Claim(Measure("largest step", subject), Limit("below", None), times)

    def never_rises(self, subject: Subject, by: Amount | None, times: list[Any]) -> Claim:
        return Claim(Measure("rise", subject), Limit("at most", by), times)

    def never_falls(self, subject: Subject, by: Amount | None, times: list[Any]) -> Claim:
        return Claim(Measure("fall", subject), Limit("at most", by), times)

    def agrees(self, subject: Subject, run: str | None, other: str, tolerance: Amount, times: list[Any]) -> Claim:
        return Claim(Measure("difference", subject, run=run, other=other), Limit("at most", tolerance), times)

    def all_agrees(self, run: str, other: str, tolerance: Amount, times: list[Any]) -> Claim:
        return self.agrees(EVERYTHING, run, other, tolerance, times)

    def compared(self, measure: Measure, side: list[Any], bound: Bound, per: Amount | None) -> Claim:
        if measure.kind == "delay":
            measure = replace(measure, at_some_time=not (isinstance(bound, Limit) and bound.relation in UPPER))
        own = [*measure.scopes, *side]
        return Claim(replace(measure, per=per), bound, own, names_measure=True)

    def versus(self, measure: Measure, side: list[Any], relation: Relation, factor: float | None, *sides: Any) -> Claim:
        comparison = Comparison(relation, 1.0 if factor is None else factor, list(sides))
        return Claim(measure, comparison, [*measure.scopes, *side], names_measure=True)

    peak, minimum, mean, rms, span, final = map(constant, ("peak", "minimum", "mean", "rms", "span", "final"))
    deviation, integral, overshoot = map(constant, ("deviation", "integral", "overshoot"))
    peak_time, minimum_time, decay_rate = map(constant, ("peak time", "minimum time", "decay rate"))

    def reduced(self, kind: str, subject: Subject) -> Measure:
        return Measure(kind, subject)

    def value(self, subject: Subject, time: Amount) -> Measure:
        return Measure("value", subject, frozenset([Scope("at", time)]))

    def settling_time(self, subject: Subject, band: Amount, each: Part | None) -> Measure:
        return Measure("settling time", replace(subject, **(each or {})), band=band)

    def size_of(self, measure: Measure) -> Measure:
        return assembling.size_of(measure)

    def loop_figure(self, name: str, part: Part | None) -> Measure:
        return Measure("loop", Subject(name, **(part or {})))

    def time_until(self, state: State) -> Measure:
        return measure_of("delay", as_goal(state))

    def time_spent(self, state: State) -> Measure:
        return measure_of("time spent", a_state(state))

    def longest_time(self, state: State) -> Measure:
        return measure_of("longest stay", a_state(state))

    def shortest_time(self, state: State) -> Measure:
        return measure_of("shortest stay", a_state(state))

    def number_of(self, state: State) -> Measure:
        return measure_of("count", beginning(state))

    def throughout(self, state: State, times: list[Any]) -> Claim:
        is_coded = isinstance(state, Equal) and any(one.kind == "at" or one == AT_THE_END for one in times)
        is_on_one = isinstance(state, Condition | Inside) and state.subject.any_one
        if (as_limit(state) and not (is_coded or is_on_one)) or (isinstance(state, Joined) and state.word == "and"):
            raise ValueError('a limit at every sample is written with "stays", and each claim by itself')
        return Claim(measure_of("time against", a_state(state)), Limit("at most", NO_TIME), times)

    def state_at(self, state: State, time: Amount) -> Claim:
        return self.throughout(state, [Scope("at", time)])

    def state_at_the_end(self, state: State) -> Claim:
        return self.throughout(state, [AT_THE_END])

    def never_in(self, mode: str, times: list[Any]) -> Claim:
        return self.throughout(Not(Equal(MODE, mode)), times)

    def never_leaves(self, mode: str, times: list[Any]) -> Claim:
        return self.never_happens(Edge(Not(Equal(MODE, mode))), times)

    def never_happens(self, state: State, times: list[Any]) -> Claim:
        return self.counted(state, NEVER, None, times)

    def reaches(self, state: State, deadline: Limit) -> Claim:
        return _goal("delay", state, deadline)

    def reaches_for_good(self, state: State, deadline: Limit) -> Claim:
        if assembling.is_a_band(a_state(as_goal(state))):
            raise ValueError('to get within a band and stay there is written with "settles"')
        return _goal("lasting delay", state, deadline)

    def reaches_for_a_time(self, state: State, deadline: Limit, hold: Amount) -> Claim:
        if isinstance(a_state(as_goal(state)), Lasting):
            raise ValueError("a goal takes one time for which it lasts")
        return _goal("delay", state, deadline, hold=assembling.length_of(hold))

    def at_some_time(self, state: State, deadline: Limit | None) -> Claim:
        kind, limit = ("delay", deadline) if deadline else ("time to spare", Limit("at least", NO_TIME))
        return _goal(kind, state, limit, at_some_time=True)

    def eventually(self, state: State) -> Claim:
        return _goal("time to spare", state, Limit("at least", NO_TIME))

    def in_total(self, state: State, length: Bound, *rest: Any) -> Claim:
        *_, per, times = rest
        return Claim(replace(self.time_spent(state), per=per), length, times)

    def longest_stay(self, state: State, length: Bound, _: bool, times: list[Any]) -> Claim:
        return Claim(self.longest_time(state), length, times)

    def shortest_stay(self, state: State, length: Bound, _: bool, times: list[Any]) -> Claim:
        return Claim(self.shortest_time(state), length, times)

    def counted(self, state: State, count: Bound, per: Amount | None, times: list[Any]) -> Claim:
        return Claim(replace(self.number_of(state), per=per), count, times)

    def only_after(self, event: State, cause: State, times: list[Any]) -> Claim:
        return Claim(measure_of("too early", beginning(event), trigger=beginning(cause)), NEVER, times)

    def in_order(self, *parts: Any) -> Claim:
        *steps, times = parts
        return Claim(*assembling.in_order(list(map(beginning, steps))), times)

    def goes_through(self, subject: Subject, values: list[str | Amount], times: list[Any]) -> Claim:
        return self.in_order(*(self.equals(subject, value) for value in values), times)
