"""Puts a formula together from its parts, and refuses parts that do not go together."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from slewcheck.criteria.formula.dimensions import built_in_unit
from slewcheck.criteria.formula.forms import (
    OPPOSITE,
    UPPER,
    Amount,
    Band,
    Condition,
    Criterion,
    Equal,
    Index,
    Inside,
    Lasting,
    Limit,
    Measure,
    Median,
    Not,
    Pooled,
    Qualifier,
    Range,
    Scope,
    State,
    Statistic,
    Subject,
    Versus,
    Windowing,
    tests_of,
)
from slewcheck.criteria.formula.kinds import Over, Source, kind_of
from slewcheck.criteria.formula.loop_figures import is_loop_figure
from slewcheck.criteria.formula.states import SWITCHES
from slewcheck.criteria.formula.subjects import has_no_sign
from slewcheck_models import units

MAX_PARTS = 8
Place = Literal["random", "end", "worst"]


class CouldNotFail(ValueError):
    """The scope decides the claim."""


def in_one_unit(low: Amount, high: Amount) -> tuple[Amount, Amount]:
    """In "between 10 and 20 s", the first number shares the unit of the second."""
    low = replace(Amount.of(low.si, high.unit), digits=low.digits) if not low.unit else low
    units.conversion(low.unit, high.unit)
    if low.si >= high.si:
        raise ValueError(f'"between {low} and {high}" is empty')
    return low, high


def _in_unit(si: float, like: Amount) -> Amount:
    return Amount.of(si / units.parse_unit(like.unit).factor, like.unit)


def qualified(measure: Measure, qualifiers: list[Qualifier]) -> Measure:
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
    measure = _with_its_sign(qualified(measure, qualifiers), bound)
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
    if measure.per and not (kind_of(measure).slides and not measure.subject.is_filtered):
        raise ValueError("a sliding window goes with a mean, an RMS, a spread, an integral, a time or a count")
    refuse_what_the_scope_settles(measure)
    if measure.kind == "difference" and statistic:
        raise ValueError("a back-to-back comparison is of two single runs")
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
    kinds, kind = {scope.kind for scope in measure.scopes}, kind_of(measure)
    if not said:
        is_in_doubt = kind.over is Over.POOL and not (kind.of_states or measure.per) and kinds & {"following", "since"}
        return replace(measure, against=bound or "another") if is_in_doubt else measure
    if len(said) > 1:
        raise ValueError("the windows are taken either one by one or together")
    (way,) = said
    if not kinds & {"following", "since", "while"}:
        raise ValueError(f'"{way.value}" needs a scope that can have several periods, such as "in eclipse"')
    if kind.over is Over.STRETCH:
        if way is Windowing.TOGETHER:
            raise ValueError(f'this measure is taken in each window by itself: leave out "{way.value}"')
        return measure
    return replace(measure, windows="each" if way is Windowing.EACH else "together")


def fraction_of(amount: Amount) -> float:
    if amount.unit != "%" or not 0 < amount.si < 1:
        raise ValueError(f'"{amount}" must be a percentage above 0 % and below 100 %')
    return round(amount.si, 12)


def whole_number(amount: Amount, what: str, least: int = 0, most: float = 1e9) -> int:
    if amount.unit or amount.si % 1 or not least <= amount.si <= most:
        raise ValueError(f'"{amount}" is not {what}')
    return int(amount.si)


def median_of(seeds: Amount) -> Median:
    return Median(whole_number(seeds, "a number of seeds from 1 to 10000", 1, 10_000))


def time_of(amount: Amount) -> Amount:
    if not units.is_in_orbits(amount.unit):
        units.conversion(amount.unit, "s")
    if amount.si < 0:
        raise ValueError(f'"{amount}" is a time below zero')
    return amount


def length_of(window: Amount) -> Amount:
    if not time_of(window).si:
        raise ValueError("a window has a length above zero")
    return window


def figure_of(centre: Amount, tolerance: Amount) -> Range:
    if tolerance.unit == centre.unit == "%":
        raise ValueError('a percentage within a percentage is ambiguous: write "between ... and ..."')
    relative = tolerance.unit == "%"
    units.conversion(tolerance.unit, "%" if relative else centre.unit)
    half = tolerance.si * abs(centre.si) if relative else tolerance.si
    if half < 0:
        raise ValueError("a tolerance cannot be negative")
    return Range(_in_unit(centre.si - half, centre), _in_unit(centre.si + half, centre), True, tolerance, centre)


def exactly(amount: Amount) -> Range:
    return Range(amount, amount, is_figure=True)


def with_index(
    subject: Subject, name: str, window: Amount, separation: Amount | None = None, place: Place | None = None
) -> Subject:
    if subject.is_filtered:
        raise ValueError(f"the {name} is not taken of a band, or of another index")
    if subject.name == "pointing error" or subject.magnitude:
        raise ValueError(f'the {name} needs a signed error, such as the "line-of-sight error"')
    if any(time_of(length).si <= 0 for length in (window, separation) if length):
        raise ValueError(f"the {name}'s times must be above zero")
    return replace(subject, index=Index(name, window, separation, place))


def with_band(subject: Subject, low: Amount | None, high: Amount | None) -> Subject:
    if subject.is_filtered or subject.magnitude or subject.signed:
        raise ValueError("a band is of a signal itself")
    if subject.name == "pointing error":
        raise ValueError('a band needs a signed error, such as the "line-of-sight error"')
    if low and high:
        low, high = in_one_unit(low, high)
        low = low if low.si else None
    for edge in filter(None, (low, high)):
        if units.parse_unit(edge.unit).dimension != units.parse_unit("Hz").dimension or edge.si <= 0:
            raise ValueError(f'"{edge}" is not a frequency above zero, such as 2 Hz')
    return replace(subject, band=Band(low, high))


def rate_of(subject: Subject) -> Subject:
    if subject.index or subject.magnitude or subject.signed or subject.age or subject.rate > 1:
        raise ValueError("a rate of change is of a signal itself, or of its rate of change")
    return replace(subject, rate=subject.rate + 1)


def age_of(subject: Subject) -> Subject:
    if subject != Subject(subject.name, subject.published):
        raise ValueError("an age is of a whole signal")
    return replace(subject, age=True)


def magnitude_of(subject: Subject) -> Subject:
    return replace(subject, magnitude=True, signed=False)


def signed_value_of(subject: Subject) -> Subject:
    if subject.magnitude:
        raise ValueError("a magnitude has no signed value")
    return replace(subject, signed=True)


def size_of(measure: Measure) -> Measure:
    """Gives the magnitude of a measure, as opposed to the measure of a magnitude."""
    if kind_of(measure).of_loop or kind_of(measure).of_states or measure.subject.signed:
        raise ValueError('this measure does not take "the magnitude of"')
    return replace(measure, absolute=True)


def measure_of(kind: str, *states: State, trigger: State | None = None) -> Measure:
    if not (tests := [test for state in states for test in tests_of(state)]):
        raise ValueError("what the scenario itself does is no result. Say what a signal does")
    return Measure(kind, tests[0].subject, states=states, trigger=trigger)


def in_order(steps: Sequence[State]) -> tuple[Measure, Limit]:
    if any(first == second for first, second in pairwise(steps)):
        raise ValueError("two steps in a row are the same")
    return measure_of("order", *steps), Limit("at least", Amount.of(len(steps), ""))


def staying(subject: Subject, bound: Limit | Range) -> Measure:
    """Gives the measure that decides whether a limit holds at every sample."""
    return Measure("range" if isinstance(bound, Range) else "peak" if bound.relation in UPPER else "minimum", subject)


def as_limit(state: State) -> tuple[Subject, Limit | Range] | None:
    """Gives the signal and the limit of a state that "stays" can say."""
    if isinstance(state, Inside):
        return replace(state.subject, any_one=False), state.range
    if isinstance(state, Equal) and isinstance(state.value, Amount):
        return state.subject, exactly(state.value)
    test = state.state if isinstance(state, Not) else state
    if not isinstance(test, Condition) or test in SWITCHES:
        return None
    subject, relation = (
        replace(test.subject, any_one=False),
        test.relation if test is state else OPPOSITE[test.relation],
    )
    if test is not state and relation in UPPER:
        subject = replace(subject, magnitude=False, signed=subject.signed or test.amount.si < 0)
    elif relation in UPPER and not (test.on_magnitude or subject.magnitude or has_no_sign(subject)):
        subject = replace(subject, signed=True)
    elif not test.sign_is_said:  # of "exceeds"
        subject = replace(subject, magnitude=False)
    return subject, Limit(relation, test.amount)


def is_a_band(state: State) -> bool:
    """Tells whether it is an upper limit on a magnitude, which a signal can settle within."""
    plain = as_limit(state)
    is_on_all = not any(test.subject.any_one for test in tests_of(state)) or isinstance(state, Not)
    return bool(plain and is_on_all and staying(*plain).kind == "peak" and not plain[0].signed)


def refuse_what_the_scope_settles(measure: Measure) -> None:
    """Raises CouldNotFail for a claim about the mode within one mode."""
    held = [scope.condition for scope in measure.scopes if scope.kind == "while"]
    held = [state.state if isinstance(state, Lasting) else state for state in held]
    fixed = {state.subject for state in held if isinstance(state, Equal)}
    if not measure.trigger and any(test.subject in fixed for state in measure.states for test in tests_of(state)):
        advice = 'Write "once it enters ...", or \'it never happens that the mode changes from "a" to "b"\''
        raise CouldNotFail(f"the scope fixes the very state that the claim is about, so it could not fail. {advice}")


def compound(parts: list[Criterion], any_part: bool = False) -> Criterion:
    """Joins claims by "and", or by "or"."""
    if len(parts) == 1:
        return parts[0]
    if any(part.parts and part.any_part != any_part for part in parts):
        raise ValueError('claims are joined by "and" or by "or", but not by both')
    statistics = {part.statistic for part in parts} - {None}
    parts = list(dict.fromkeys(replace(one, statistic=None) for part in parts for one in part.parts or [part]))
    if len(parts) == 1:
        return replace(parts[0], statistic=next(iter(statistics), None))
    if len(parts) > MAX_PARTS or len(statistics) > 1 or any(isinstance(one, Median | Pooled) for one in statistics):
        raise ValueError(f"at most {MAX_PARTS} claims can be joined, with one statistic, which is a share of runs")
    sources = {kind_of(part.measure).source for part in parts}
    if any(isinstance(part.bound, Versus) for part in parts) or Source.TWO_TRACES in sources:
        raise ValueError("a comparison of two runs cannot be joined to another claim. Give each its own step")
    if Source.LOOP in sources and len(sources) > 1:
        raise ValueError("a margin of the loop cannot be joined to a claim about signals. Give each its own step")
    return replace(parts[0], statistic=next(iter(statistics), None), parts=tuple(parts), any_part=any_part)
