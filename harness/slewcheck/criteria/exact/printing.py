"""The one sentence for each meaning."""

from dataclasses import replace

from slewcheck.criteria.formula.forms import (
    UPPER,
    Criterion,
    Edge,
    Equal,
    EveryRun,
    Limit,
    Measure,
    Median,
    Pooled,
    Probability,
    Range,
    State,
    Statistic,
    Versus,
)
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.formula.phrases import AT_THE_END, bound_phrase, scope_phrase, state_phrase, subject_phrase
from slewcheck.criteria.measures.agreement import EVERYTHING

_NOUNS = {
    "peak": "the peak {bare}",
    "maximum": "the peak {bare}",
    "minimum": "the minimum {bare}",
    "value": "{signal}",
    "loop": "{signal}",
    "mean": "the mean {bare}",
    "rms": "the RMS {bare}",
    "deviation": "the standard deviation of {signal}",
    "span": "the peak-to-peak {bare}",
    "integral": "the integral of {signal}",
    "peak time": "the time of the peak {bare}",
    "minimum time": "the time of the minimum {bare}",
    "final": "the final {bare}",
    "settling time": "the settling time of {signal} within {band}",
    "overshoot": "the overshoot of {signal}",
    "relative overshoot": "the overshoot of {signal}",
    "decay rate": "the decay rate of {signal}",
    "delay": "the time {since}until {state}",
    "time spent": "the time during which {state}",
    "share spent": "the time during which {state}",
    "longest stay": "the longest time during which {state}",
    "shortest stay": "the shortest time during which {state}",
    "count": "the number of times that {state}",
}


def sentence_of(criterion: Criterion) -> str:
    if criterion.parts:
        is_scoped = any(_qualifiers(part.measure) or part.measure.states for part in criterion.parts)
        each = [_claim(part) + " at all times" * (is_scoped and _is_bare(part)) for part in criterion.parts]
        claim = (", or " if criterion.any_part else ", and ").join(each)
    else:
        claim = _claim(criterion)
    return " ".join(filter(None, [claim, _statistic(criterion.statistic)]))


def _is_bare(part: Criterion) -> bool:
    return not _qualifiers(part.measure) and part.measure.kind not in _WITH_A_TAIL


_WITH_A_TAIL = ("settling time", "delay", "lasting delay", "time to spare", "time against", "percentile", "order")


def _claim(criterion: Criterion) -> str:
    measure, bound = criterion.measure, criterion.bound
    if isinstance(bound, Versus):
        share = f"{100 * bound.factor:.12g} % of " if bound.factor != 1 else ""
        others = " plus ".join(f"that taken {_qualifiers(other) or 'over the whole run'}" for other in bound.others)
        return _words(_noun(measure), _qualifiers(measure), f"is {bound.relation} {share}{others}")
    if measure.states and (sentence := _of_states(measure, bound)):
        return sentence
    signal, scope = subject_phrase(measure.subject), _qualifiers(measure)
    if measure.kind == "difference":
        tolerance, run = criterion.amounts[0], f'"{measure.other}"'
        if measure.subject == EVERYTHING:
            return _words(
                f'"{measure.run}" agrees with {run} within {tolerance}', _qualifiers(replace(measure, run=None))
            )
        return _words(f"{signal} agrees with that in {run} within {tolerance}", scope)
    if verb := _verb(measure, bound):
        return _words(signal, verb, scope)
    return _words(_noun(measure), scope, f"is {bound_phrase(bound)}")


def _verb(measure: Measure, bound: Limit | Range) -> str | None:
    """Where it has a form without a noun."""
    if isinstance(bound, Range):
        return f"stays {bound_phrase(bound)}" if measure.kind == "range" else None
    kind, is_upper = measure.kind, bound.relation in UPPER
    if measure.absolute:
        return None
    if (kind in ("peak", "maximum") and is_upper) or (kind == "minimum" and not is_upper):
        return f"stays {bound_phrase(bound)}"
    if kind == "settling time" and is_upper:
        return f"settles within {measure.band} in {'less than ' * (bound.relation == 'below')}{bound.amount}"
    by = f" by more than {bound.amount}" if bound.amount else ""
    return {
        "percentile": f"stays {bound_phrase(bound)} for {100 * (measure.share or 0):.12g} % of the time",
        "share": f"stays below {measure.band}",
        "clearance": "crosses zero" if is_upper else "never crosses zero",
        "largest step": "decreases",
        "rise": f"never rises{by}",
        "fall": f"never falls{by}",
    }.get(kind)


def _of_states(measure: Measure, bound: Limit | Range) -> str | None:
    """Scopes lead, since at the end they could be read as part of a condition."""
    scope, state = _qualifiers(measure), state_phrase(measure.states[0])
    lead = "".join(
        f"{part}, " for part in (scope, measure.trigger and f"whenever {state_phrase(measure.trigger)}") if part
    )
    if measure.kind == "order":
        return lead + _in_order(measure.states)
    if measure.kind == "time to spare":
        return f"{lead}{state} at some time"
    if measure.kind == "time against":
        return f"{lead}{state}" + " at all times" * (measure.instant is None and AT_THE_END not in measure.scopes)
    if (
        kind_of(measure).has_deadline
        and "delay" in measure.kind
        and isinstance(bound, Limit)
        and bound.relation in UPPER
    ):
        deadline = f"within {'less than ' * (bound.relation == 'below')}{bound.amount}"
        return f"{lead}{state} {deadline}" + " and stays there" * (measure.kind == "lasting delay")
    per = f" in any {measure.per}" if measure.per else ""
    return f"{scope}{', ' * bool(scope)}{_noun(measure)} is {bound_phrase(bound)}{per}"


def _in_order(steps: tuple[State, ...]) -> str:
    visits = [
        step.state for step in steps if isinstance(step, Edge) and step.at_start and isinstance(step.state, Equal)
    ]
    if len(visits) == len(steps) and len({visit.subject for visit in visits}) == 1:
        values = ", ".join(f'"{one.value}"' if isinstance(one.value, str) else str(one.value) for one in visits)
        return f"{subject_phrase(visits[0].subject)} goes through {values} in order"
    return ", then ".join(map(state_phrase, steps)) + ", in order"


def _noun(measure: Measure) -> str:
    signal = subject_phrase(measure.subject)
    noun = _NOUNS[measure.kind].format(
        signal=signal,
        bare=signal.removeprefix("the "),
        band=measure.band,
        state=measure.states and state_phrase(measure.states[0], nested=True),
        since=f"from when {state_phrase(measure.trigger, nested=True)} " if measure.trigger else "",
    )
    return f"the magnitude of {noun}" if measure.absolute else noun


def _qualifiers(measure: Measure) -> str:
    """Conditions come last, so that no time after them reads as theirs."""
    scopes = sorted(measure.scopes, key=lambda scope: (bool(scope.subject), bool(scope.condition), scope_phrase(scope)))
    windows = {"each": "in each window", "together": "in all windows together", None: ""}[measure.windows]
    phrases = list(map(scope_phrase, scopes))
    for number in range(1, len(scopes)):  # nor an event as that from which the time before it counts
        if scopes[number].kind == "since" and not scopes[number].amount and not scopes[number - 1].condition:
            phrases[number] = f"from 0 s {phrases[number]}"
    return _words("" if measure.run is None else f'in "{measure.run}"', *phrases, windows)


def _statistic(statistic: Statistic | None) -> str:
    match statistic:
        case Median(seeds):
            return f"as the median of {seeds} seeds"
        case Probability(share, confidence):
            return f"in {100 * share:.12g} % of runs with {100 * confidence:.12g} % confidence"
        case Pooled(share, confidence):
            return f"for {share} of all runs and times with {100 * confidence:.12g} % confidence"
        case EveryRun(runs):
            return f"in all of {runs} runs" if runs else "in all runs"
    return ""


def _words(*parts: str) -> str:
    return " ".join(filter(None, parts))
