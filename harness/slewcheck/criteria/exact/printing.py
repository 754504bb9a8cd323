"""The one exact sentence of each formula."""

from dataclasses import replace

from slewcheck.criteria.formula.assembling import as_limit, staying
from slewcheck.criteria.formula.explicit import explicit, explicit_state
from slewcheck.criteria.formula.forms import (
    AT_THE_END,
    EVERYTHING,
    NEVER,
    UPPER,
    Amount,
    Criterion,
    Edge,
    Equal,
    EveryRun,
    Lasting,
    Limit,
    Measure,
    Median,
    Not,
    Pooled,
    Probability,
    Range,
    Scope,
    State,
    Statistic,
    Subject,
    Versus,
    is_event,
)
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.formula.phrases import (
    between,
    bound_phrase,
    in_turn,
    mode_in,
    place_of,
    scope_phrase,
    state_phrase,
    subject_phrase,
)
from slewcheck.criteria.formula.states import beginning
from slewcheck.criteria.formula.subjects import is_length, is_of_wheels
from slewcheck.signals.definitions import SATURATION
from slewcheck_models.units import parse_unit

Bound = Limit | Range
WHOLE_RUN = "over the whole run"
_PERIODS = {"each": "taking each period separately", "together": "taking all periods together", None: ""}
_LENGTHS = {"below": "less than", "above": "more than"}
_COUNTS = {"below": "fewer than", "above": "more than"}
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
    "settling time": "the settling time of {whole} within {band}",
    "overshoot": "the overshoot of {signal}",
    "relative overshoot": "the overshoot of {signal}",
    "decay rate": "the decay rate of {signal}",
    "delay": "the time until {goal}",
    "time spent": "the total time for which {state}",
    "longest stay": "the longest time for which {state}",
    "shortest stay": "the shortest time for which {state}",
    "count": "the number of times that {state}",
}


def sentence_of(criterion: Criterion) -> str:
    criterion = explicit(criterion)
    parts = criterion.parts or (criterion,)
    # In joined claims every scope leads, and each claim has one, so that none can be taken for another's.
    needs_lead = len(parts) > 1 and any(_has_lead(part.measure) for part in parts)
    each = [_claim(part, needs_lead) for part in parts]
    return _words((", or " if criterion.any_part else ", and ").join(each), _statistic(criterion.statistic))


def event_sentence(event: State) -> str:
    return state_phrase(explicit_state(event))


def _has_lead(measure: Measure) -> bool:
    is_triggered = measure.trigger and measure.kind != "too early"
    return bool(is_triggered or measure.run is not None or any(not _is_instant(one) for one in measure.scopes))


def _is_instant(scope: Scope) -> bool:
    return scope.kind == "at" or scope == AT_THE_END


def _claim(criterion: Criterion, needs_lead: bool) -> str:
    """Conditions lead. Times follow the claim or its measure, unless they could be taken for its deadline."""
    measure, bound = criterion.measure, criterion.bound
    if isinstance(bound, Versus):
        return _comparison(measure, bound)
    times_lead = needs_lead or measure.kind in ("delay", "lasting delay", "time to spare")
    trailing = frozenset(
        one for one in measure.scopes if _is_instant(one) or not (times_lead or one.condition or one.subject)
    )
    times, run = _words(*_scopes(trailing)), _run(measure)
    verb = _of_states(measure, bound) if measure.states else None if criterion.names_measure else _verb(measure, bound)
    if measure.kind == "difference":
        body, run = _words(_agreement(measure, criterion.amounts[0]), times), ""
    elif verb:
        body = _words(verb, times)
    else:
        body = _words(_noun(measure), times, "" if needs_lead else run, f"is {bound_phrase(bound)}", _per(measure))
        run = run * needs_lead
    leads = [run, *_scopes(measure.scopes - trailing), _PERIODS[measure.windows], _trigger(measure)]
    return ", ".join([*(list(filter(None, leads)) or [WHOLE_RUN] * needs_lead), body])


def _comparison(measure: Measure, bound: Versus) -> str:
    """Scopes that all sides share lead the sentence. Otherwise each side says its own."""
    sides = (measure, *bound.others)
    are_shared = len({side.scopes for side in sides}) == 1 and measure.instant is None
    whole = [WHOLE_RUN] * (not kind_of(measure).of_loop)
    left, *others = (_words(*([] if are_shared else _scopes(side.scopes) or whole), _run(side)) for side in sides)
    factor = f"{100 * bound.factor:.12g} % of" if bound.factor != 1 else ""
    body = _words(
        _noun(measure), left, f"is {bound.relation}", factor, " plus ".join(_words("that", one) for one in others)
    )
    leads = [*(_scopes(measure.scopes) if are_shared else ()), _PERIODS[measure.windows], _trigger(measure)]
    return ", ".join(filter(None, [*leads, body]))


def _agreement(measure: Measure, tolerance: Amount) -> str:
    if measure.subject == EVERYTHING:
        return f'"{measure.run}" agrees with "{measure.other}" within {tolerance}'
    return _words(
        subject_phrase(measure.subject), _run(measure), f'agrees with that in "{measure.other}" within {tolerance}'
    )


def _verb(measure: Measure, bound: Bound) -> str | None:
    """Gives the claim about a signal, if it has a form without the noun of its measure."""
    subject, kind, signal = measure.subject, measure.kind, subject_phrase(measure.subject)
    if measure.absolute:
        return None
    if kind == "share":
        return _stays(subject, Limit("below", measure.band))
    if kind == "percentile":
        return f"{_stays(subject, bound)} for {100 * (measure.share or 0):.12g} % of the time"
    if staying(subject, bound).kind == {"maximum": "peak"}.get(kind, kind):
        return _stays(subject, bound)
    if isinstance(bound, Range):
        return None
    if kind == "settling time" and bound.relation in UPPER:
        time = f"{'less than ' * (bound.relation == 'below')}{bound.amount}"
        return f"{subject_phrase(subject, '')} settles within {_band(measure)} in {time}"
    if kind == "clearance" and bound.relation not in UPPER:
        is_plural = is_of_wheels(subject) and subject == Subject(subject.name)
        return f"no {signal.removeprefix('the ')} crosses zero" if is_plural else f"{signal} never crosses zero"
    by = f" by more than {bound.amount}" if bound.amount else ""
    verbs = {
        "clearance": "crosses zero",
        "largest step": "decreases",
        "rise": f"never rises{by}",
        "fall": f"never falls{by}",
    }
    return f"{signal} {verbs[kind]}" if kind in verbs else None


def _stays(subject: Subject, bound: Bound) -> str:
    level = bound_phrase(bound, of_signal=True)
    is_a_share = subject.name.startswith(SATURATION) and not (subject.published or subject.rate or subject.age)
    if is_a_share and not (subject.is_filtered or subject.signed or is_length(subject)):
        return (
            f"{subject_phrase(replace(subject, name=subject.name.removeprefix(SATURATION)))} stays {level} of its limit"
        )
    return f"{subject_phrase(subject)} stays {level}"


def _of_states(measure: Measure, bound: Bound) -> str | None:
    kind, state = measure.kind, measure.states[0]
    is_upper = isinstance(bound, Limit) and bound.relation in UPPER
    words = state_phrase(state, True, "any" if is_upper and kind != "time against" else "at least one")
    if kind in ("delay", "lasting delay", "time to spare"):
        return _goal(measure, bound)
    if kind == "order":
        return _in_order(measure.states)
    if kind == "too early":
        assert measure.trigger
        return f"{words} only after {state_phrase(measure.trigger, True, 'at least one')} each time"
    if kind == "time against":
        return words if any(map(_is_instant, measure.scopes)) else _throughout(state, words)
    if kind == "count" and bound == NEVER and not measure.per:
        left = (
            isinstance(state, Edge)
            and not state.at_start
            and isinstance(state.state, Not)
            and mode_in(state.state.state)
        )
        return f"it never leaves {left}" if left else f"it never happens that {words}"
    if kind == "count":
        return _words(words, _count(bound), _per(measure))
    if isinstance(state, Not):  # or "it is not in safe mode for more than 5 s" would deny the time, and not the mode
        words = f"({words})"
    return _words(words, f"for {_length(bound)}", _manner(measure, bound), _per(measure))


def _throughout(state: State, words: str) -> str:
    if place := place_of(state):
        return f"it stays in {place}"
    mode = isinstance(state, Not) and mode_in(state.state)
    return f"it never enters {mode}" if mode else f"{words} at all times"


def _goal(measure: Measure, bound: Bound) -> str | None:
    if measure.kind == "time to spare":
        return f"{_aim(measure)} {'at some time' if measure.at_some_time else 'eventually'}"
    if isinstance(bound, Range) or bound.relation not in UPPER:
        return None
    deadline = f"within {'less than ' * (bound.relation == 'below')}{bound.amount}"
    staying_there = (
        f"and stays there for {measure.hold}" if measure.hold else "and stays there" * (measure.kind != "delay")
    )
    return _words(_aim(measure), "at some time" * measure.at_some_time, deadline, staying_there)


def _aim(measure: Measure, as_change: bool = False) -> str:
    """Words a goal as the change that gets there, unless any moment of it will do."""
    goal = measure.states[0]
    if (measure.at_some_time and not as_change) or is_event(goal) or isinstance(goal, Lasting):
        return state_phrase(goal, True, "at least one")
    if isinstance(goal, Not):  # which, unlike leaving, need not have been in it
        return f"it is or becomes true that {state_phrase(goal, True, 'at least one')}"
    return state_phrase(beginning(goal), True, "at least one")


def _manner(measure: Measure, bound: Bound) -> str:
    side = None if isinstance(bound, Range) else "upper" if bound.relation in UPPER else "lower"
    if measure.kind == "longest stay":
        return {"upper": "at a time", "lower": "at a stretch at least once", None: "at the longest"}[side]
    if measure.kind == "shortest stay":
        return "each time" if side == "lower" else "at the shortest"
    if measure.kind == "time spent":
        return "in total"
    # Without the last two words, this would be the percentile that "stays below ... for 95 % of the time" measures.
    plain = as_limit(measure.states[0])
    return "of the time" + " in total" * bool(
        side == "lower" and not measure.per and plain and staying(*plain).kind == "peak"
    )


def _length(bound: Bound) -> str:
    if isinstance(bound, Limit):
        return f"{_LENGTHS.get(bound.relation, bound.relation)} {bound.amount}"
    return f"exactly {bound.low}" if bound.low == bound.high else between(bound.low, bound.high)


def _count(bound: Bound) -> str:
    if isinstance(bound, Range) and bound.low != bound.high:
        return f"{between(bound.low, bound.high)} times"
    words, amount = (
        ("exactly", bound.low)
        if isinstance(bound, Range)
        else (_COUNTS.get(bound.relation, bound.relation), bound.amount)
    )
    return f"{words} {'once' if amount and amount.si == 1 else f'{amount} times'}"


def _in_order(steps: tuple[State, ...]) -> str:
    visits = [one.state for one in steps if isinstance(one, Edge) and one.at_start and isinstance(one.state, Equal)]
    if len(visits) == len(steps) and len({visit.subject for visit in visits}) == 1:
        values = ", ".join(f'"{one.value}"' if isinstance(one.value, str) else str(one.value) for one in visits)
        return f"{subject_phrase(visits[0].subject)} goes through {values} in order"
    return ", then ".join(state_phrase(step, True, "at least one") for step in steps) + ", in order"


def _noun(measure: Measure) -> str:
    signal = subject_phrase(measure.subject)
    noun = _NOUNS[measure.kind].format(
        signal=signal,
        bare=signal.removeprefix("the "),
        whole=subject_phrase(measure.subject, ""),
        band=_band(measure),
        state=measure.states and state_phrase(measure.states[0], nested=True),
        goal=measure.states and _aim(measure, as_change=True),
    )
    return f"the magnitude of {noun}" if measure.absolute else noun


def _band(measure: Measure) -> str:
    return f"{measure.band}{' on each axis' * measure.subject.each}"


def _scopes(scopes: frozenset[Scope]) -> list[str]:
    listed = in_turn(scopes)
    ends = [one.amount for one in listed if one.kind in ("after", "before") and one.amount]
    if [one.kind for one in listed[:2]] == ["after", "before"] and _are_in_order(*ends[:2]):
        return [between(*ends[:2]), *map(scope_phrase, listed[2:])]
    return list(map(scope_phrase, listed))


def _are_in_order(start: Amount, end: Amount) -> bool:
    return parse_unit(start.unit).dimension == parse_unit(end.unit).dimension and start.si < end.si


def _run(measure: Measure) -> str:
    return "" if measure.run is None else f'in "{measure.run}"'


def _trigger(measure: Measure) -> str:
    return f"whenever {state_phrase(measure.trigger)}" if measure.trigger and measure.kind != "too early" else ""


def _per(measure: Measure) -> str:
    return f"in every window of {measure.per}" if measure.per else ""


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
