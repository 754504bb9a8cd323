"""What a criterion means: its formula, and what would pass, fail and be an error."""

from typing import NamedTuple

from slewcheck.criteria.checks import part_unit
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.explicit import explicit
from slewcheck.criteria.formula.forms import (
    EVERYTHING,
    UPPER,
    Criterion,
    Equal,
    EveryRun,
    Limit,
    Measure,
    Median,
    Pooled,
    Probability,
    Range,
    Subject,
    Versus,
    within,
)
from slewcheck.criteria.formula.kinds import Clipping, Over, is_signed, kind_of
from slewcheck.criteria.formula.phrases import bound_phrase, scope_phrase, state_phrase, subject_phrase
from slewcheck.signals import directions
from slewcheck.signals.definitions import find
from slewcheck_models.units import is_in_orbits


class Meaning(NamedTuple):
    formula: str  # of what is measured
    words: str
    errors: tuple[str, ...] = ()


_SHORT_RUN = "the run is shorter than the time that is allowed"
_OPEN = "the run ends before that is decided"
MEANINGS = {
    "peak": Meaning("max over S of |x|", "its greatest magnitude"),
    "maximum": Meaning("max over S of x", "its greatest value"),
    "minimum": Meaning("min over S of x", "its least value"),
    "range": Meaning("x at each sample of S", "every value"),
    "value": Meaning("x, interpolated", "its value at that instant"),
    "mean": Meaning("∫ x dt / ∫ dt over S", "its mean"),
    "rms": Meaning("√(∫ x² dt / ∫ dt) over S", "its RMS"),
    "deviation": Meaning("√(∫ (x - mean x)² dt / ∫ dt) over S", "its RMS about its mean"),
    "span": Meaning("max x - min x over S", "the gap between its extremes"),
    "integral": Meaning("∫ x dt over S", "its integral"),
    "percentile": Meaning("the least L with |x| ≤ L for {share} of the time in S", "that percentile of its magnitude"),
    "share": Meaning("the share of S, over all runs, with |x| < {band}", "the lower confidence bound on that share"),
    "peak time": Meaning("the t in S at which |x| is greatest", "the time of its peak"),
    "minimum time": Meaning("the t in S at which x is least", "the time of its minimum"),
    "final": Meaning("x at the end of S", "its last value"),
    "settling time": Meaning(
        "the least T with □[T, end] |x| ≤ {band}, from the start of S",
        "its settling time, with a tenth of S left and no ramp or growth inside the band,",
        (_SHORT_RUN,),
    ),
    "clearance": Meaning("min over S of s x, where s is the first sign of x", "its clearance from zero"),
    "overshoot": Meaning("max over S of -x along its first direction", "its overshoot", ("x starts at zero",)),
    "relative overshoot": Meaning("max over S of -x / x(start)", "its overshoot", ("x starts at zero",)),
    "decay rate": Meaning("minus the slope of a line fitted to ln |x| over S", "its decay rate", ("x reaches zero",)),
    "largest step": Meaning("the highest change of x between two samples of S", "its highest change"),
    "rise": Meaning("max over S of x(t) - min of x up to t", "its largest rise"),
    "fall": Meaning("max over S of max of x up to t - x(t)", "its largest fall"),
    "difference": Meaning(
        'max over S of |x - x in "{other}"|', "the greatest difference", ("the runs differ in length",)
    ),
    "loop": Meaning("x", "that figure of the linearised loop", ("the loop is not shown to be stable or unstable",)),
    "delay": Meaning("max over each start s of (the first t ≥ s with P) - s", "the longest wait for P", (_OPEN,)),
    "lasting delay": Meaning(
        "max over each start s of (the least t ≥ s with □[t, next start) P) - s",
        "the longest wait until P stays",
        (_OPEN,),
    ),
    "time to spare": Meaning("end - (the first t in S with P), if ◇ P", "the time left when P first holds"),
    "time against": Meaning("∫ [not P] dt over S", "the time for which P does not hold"),
    "time spent": Meaning("∫ [P] dt over S{per}", "the time for which P holds"),
    "share spent": Meaning("∫ [P] dt / ∫ dt over S{per}", "the share of the time for which P holds"),
    "longest stay": Meaning("the longest unbroken time in S with P", "the longest stay", (_OPEN,)),
    "shortest stay": Meaning("the shortest unbroken time in S with P", "each stay", ("P never holds", _OPEN)),
    "count": Meaning("the number of samples of S with P{per}", "the number of those events"),
    "too early": Meaning(
        "the number of samples of S with P that have no F before them, since the last was undone",
        "the number of those events that come too early",
    ),
    "order": Meaning("the number of steps that come before any comes out of turn", "the number of steps taken in turn"),
}
_SIGNS = {"below": "<", "at most": "≤", "above": ">", "at least": "≥"}


class Explanation(NamedTuple):
    sentence: str
    formula: str
    passes: str
    fails: str
    errors: str
    margin: str

    def entries(self) -> list[tuple[str, str]]:
        titles = ("Sentence", "Formula", "Passes if", "Fails if", "Is an error if", "Margin")
        return list(zip(titles, self, strict=True))


def explain(criterion: Criterion) -> Explanation:
    criterion = explicit(criterion)
    each = [_of_one(part) for part in criterion.parts or [criterion]]
    found, (this, other) = each[0], ("or", "and") if criterion.any_part else ("and", "or")
    if criterion.parts:
        found = Explanation(
            "",
            f" {this} ".join(f"({one.formula})" for one in each),
            f"; {this} ".join(one.passes for one in each),
            f"; {other} ".join(one.fails for one in each),
            "; ".join(dict.fromkeys(error for one in each for error in one.errors.split("; "))),
            f"that of the claim which is {'farthest inside' if criterion.any_part else 'nearest'} its limit",
        )
    passes, errors = _of_statistic(criterion)
    return found._replace(
        sentence=sentence_of(criterion), passes=found.passes + passes, errors="; ".join([found.errors, *errors])
    )


def _of_one(criterion: Criterion) -> Explanation:
    measure, bound, kind = criterion.measure, criterion.bound, kind_of(criterion.measure)
    meaning, per = MEANINGS[measure.kind], f", in the worst window of {measure.per}" if measure.per else ""
    share = f"{100 * (measure.share or 0):g} %"
    measured = meaning.formula.format(share=share, band=measure.band, other=measure.other, per=per)
    measured += per * (not kind.of_states)
    by_size = not isinstance(bound, Range) and bound.relation in UPPER and kind.keeps_sign and not is_signed(measure)
    measured = f"|{measured}|" if by_size or measure.absolute else measured
    if isinstance(bound, Range):
        formula, limit = f"{bound.low} ≤ {measured} ≤ {bound.high}", bound_phrase(bound)
    else:
        level = _level(bound)
        formula, limit = f"{measured} {_SIGNS[bound.relation]} {level}", f"{bound.relation} {level}"
    words = meaning.words.replace("its ", f"{_owner(measure.subject)} ", 1)
    words = f"the magnitude of {words}" if by_size or measure.absolute else words
    fails = [f"{words.rstrip(',').split(', with')[0]} is not {limit}"]
    fails += ["there is no such time"] * (kind.settles or "delay" in measure.kind or measure.kind == "time to spare")
    fails += ["the hardware clips it at or inside the limit"] * (kind.clipping is not Clipping.NONE and _clips(measure))
    unit = part_unit(criterion)
    unit = "s" if unit and is_in_orbits(unit) else unit or ("whole numbers" if kind.of_states else "the signal's unit")
    return Explanation(
        "",
        f"{formula}, where {_where(measure)}",
        f"{words} is {limit}",
        "; ".join(fails),
        "; ".join(dict.fromkeys([*meaning.errors, *_errors(measure)])),
        f"the distance to the limit, in {unit}",
    )


def _level(bound: Limit | Versus) -> str:
    if isinstance(bound, Limit):
        return str(bound.amount or 0)
    sides = " + ".join(f"the same {_scope(other)}" for other in bound.others)
    return sides if bound.factor == 1 else f"{bound.factor:g} × ({sides})"


def _owner(subject: Subject) -> str:
    return "x's" if subject != EVERYTHING else "its"


def _scope(measure: Measure) -> str:
    scopes = " and ".join(sorted(map(scope_phrase, measure.scopes)))
    return (scopes or "over the whole run") + ("" if measure.run is None else f' in "{measure.run}"')


def _where(measure: Measure) -> str:
    kind, subject = kind_of(measure), measure.subject
    if measure.kind == "order":
        terms = [f"the steps are that {', then '.join(map(state_phrase, measure.states))}"]
    elif measure.states:
        terms = [f"P is that {state_phrase(measure.states[0])}"]
    elif subject == EVERYTHING:
        terms = ["x is each command, state and signal of both runs, as a share of its peak"]
    else:
        known = None if subject.published else find(subject.name)
        is_length = known and known.shape == "vector" and not subject.each and subject.axis is None
        is_several = subject.each or (known and known.shape == "wheels" and subject.wheel is None)
        terms = [
            f"x is {'the length of ' * bool(is_length)}{subject_phrase(subject)}"
            + ", and the worst counts" * bool(is_several)
        ]
    terms += [f"P must then last {measure.hold}"] * bool(measure.hold)
    if measure.kind == "delay" and not measure.at_some_time:
        terms += ["a stay of P that began before s and ends by the deadline does not count"]
    if measure.kind == "too early" and measure.trigger:
        terms += [f"F is that {state_phrase(measure.trigger)}"]
    elif "delay" in measure.kind or measure.trigger:
        terms += [
            f"s is each sample of S at which {state_phrase(measure.trigger)}" if measure.trigger else "s starts S"
        ]
    apart = measure.windows == "each" or (kind.over is Over.STRETCH and not measure.trigger)
    has_windows = any(scope.kind in ("while", "following", "since") for scope in measure.scopes)
    if not kind.of_loop or measure.scopes:
        terms += [f"S is the samples {_scope(measure)}" + ", each period by itself" * (apart and has_windows)]
    return "; ".join(terms)


def _clips(measure: Measure) -> bool:
    known = None if measure.subject.published else find(measure.subject.name)
    return bool(known and (known.ceiling or known.clipped_with))


def _errors(measure: Measure) -> list[str]:
    found = ["the run breaks"] + ["a signal has no value in S"] * (not kind_of(measure).of_loop)
    found += [f"it never happens in S that {state_phrase(measure.trigger)}"] if measure.trigger else []
    for scope in measure.scopes:
        if scope.condition:
            found += [f'"{scope_phrase(scope)}" never applies']
            found += ["the run ends too soon after the last event"] * (scope.kind in ("following", "since"))
        elif not scope.subject:
            found += [f'"{scope_phrase(scope)}" is outside the run']
    found += [f"S is shorter than {measure.per}"] * bool(measure.per)
    found += ["no unbroken stretch of S is long enough for the index or the band"] * measure.subject.is_filtered
    for state in (state for whole in measure.all_states() for state in within(whole)):
        if isinstance(state, Equal) and isinstance(state.value, str):
            found += [
                f'{subject_phrase(state.subject)} has no state "{state.value}", or takes a value that is no state'
            ]
    for subject in measure.subjects():
        found += [f'the controller publishes no signal "{subject.name}"'] * subject.published
        sides = () if subject.published else directions.sides_of(subject.name) or ()
        found += [f"the spacecraft file names no {side}" for side in sides if side.startswith('"')]
    return found


def _of_statistic(criterion: Criterion) -> tuple[str, list[str]]:
    too_few = ["the campaign has too few runs to show that, or all its runs are the same"]
    match criterion.statistic:
        case Median(seeds):
            return f", for the median of {seeds} seeds", []
        case Probability(share, confidence):
            return f", in enough runs to show {100 * share:g} % of all with {100 * confidence:g} % confidence", too_few
        case Pooled(_, confidence):
            return f", with {100 * confidence:g} % confidence", too_few
        case EveryRun():
            return ", in every run of a campaign", []
    return "", []
