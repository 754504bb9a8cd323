"""Gives a claim about a measure its scopes and its periods, in one form for each meaning."""

from dataclasses import replace

from slewcheck.criteria.formula import assembling
from slewcheck.criteria.formula.assembling import criterion_of
from slewcheck.criteria.formula.explicit import periods_matter
from slewcheck.criteria.formula.forms import (
    OPPOSITE,
    UPPER,
    Amount,
    Condition,
    Criterion,
    Equal,
    Inside,
    Joined,
    Limit,
    Measure,
    Not,
    Range,
    State,
    Subject,
    Windowing,
    mapped,
    tests_of,
)
from slewcheck.criteria.formula.kinds import Over, cannot_be_mended, kind_of
from slewcheck.criteria.formula.states import (
    condition_of,
    joined,
    without_edges,
)
from slewcheck.criteria.formula.subjects import Sign, has_no_sign, is_of_wheels, is_unsigned_angle, sign_of
from slewcheck.criteria.loose.choices import choose, corrected, only_offered
from slewcheck.criteria.loose.said import (
    After,
    Ambiguous,
    Per,
    Qualifiers,
    Said,
    on_any_channel,
)
from slewcheck.criteria.loose.scoping import deadline_as_scope, says_each, with_scopes
from slewcheck.criteria.loose.subject_builder import with_part


def of_measure(measure: Measure, bound: Limit | Range, given: Qualifiers) -> Criterion:
    if part := given.part():
        measure = mapped(measure, lambda one: with_part(one, part) if one == measure.subject else one)
    given.says("always")
    measure = with_its_peak(measure, bound)
    if kind_of(measure).slides and (per := given.take(Per)):
        measure = replace(measure, per=per.length)
    if measure.kind in ("time spent", "count", "longest stay") and not is_lower(bound):
        measure = replace(measure, states=tuple(map(on_any_channel, measure.states)))
    if measure.kind == "delay" and not measure.trigger and (after := _called_for(given)):
        measure = replace(measure, trigger=after.event)
    if measure.kind == "delay" and not (isinstance(bound, Limit) and bound.relation in UPPER):
        measure = replace(measure, at_some_time=True)
    if kind_of(measure).of_spread and is_unsigned_angle(measure.subject) and not measure.subject.magnitude:
        measure = replace(measure, subject=_with_a_spread(measure.subject))
    return finished(measure, bound, given)


def _called_for(given: Qualifiers) -> After | None:
    """Takes out the event of a "whenever"."""
    after = next((one for one in given.left if isinstance(one, After) and one.is_whenever), None)
    given.left = [one for one in given.left if one is not after]
    return after


def with_its_peak(measure: Measure, bound: Limit | Range | None) -> Measure:
    """A level that has to get high enough is meant with its sign: -80 deg is no elevation above 30 deg."""
    if measure.kind not in ("peak", "highest"):
        return measure
    is_high = measure.kind == "highest" or not measure.subject.published
    if (
        bound
        and is_high
        and sign_of(measure.subject) is Sign.LEVEL
        and not (isinstance(bound, Limit) and bound.relation in UPPER)
    ):
        corrected()
        measure = replace(measure, subject=replace(measure.subject, signed=True))
    return replace(measure, kind="peak")


def _with_a_spread(angle: Subject) -> Subject:
    only_offered("this angle has no sign, so its spread is zero while the axis circles its target")
    size = (replace(angle, magnitude=True), "how much the size of the angle varies, whichever way it lies")
    moves = (Subject("line-of-sight error", each=True), "how much the axis moves")
    return choose(moves, size) if angle.name == "pointing error" else choose(size)


def in_order(steps: list[State], given: Qualifiers) -> Criterion:
    deadline_as_scope(given)
    return finished(*assembling.in_order(steps), given)


def bound_of(said: Said) -> Limit | Range:
    """Gives the limit on a number, as opposed to a signal."""
    state, is_denied = said.state, said.manner == "never"
    if isinstance(state, Not):
        state, is_denied = state.state, not is_denied
    if is_denied:
        state = without_edges(state)
    if isinstance(state, Condition) and said.manner != "eventually":
        is_band = state.sign_is_said and state.relation == "at most" and not is_denied
        return Limit(OPPOSITE[state.relation] if is_denied else state.relation, state.amount, is_band)
    if isinstance(state, Inside) and not is_denied:
        return state.range
    if isinstance(state, Equal) and isinstance(state.value, Amount) and not is_denied:
        return assembling.exactly(state.value)
    raise ValueError('this is one number, so it takes a limit such as "is below 1 deg"')


def is_lower(bound: Limit | Range) -> bool:
    return isinstance(bound, Limit) and bound.relation not in UPPER


def finished(measure: Measure, bound: Limit | Range, given: Qualifiers) -> Criterion:
    if not measure.states:
        measure = replace(measure, subject=replace(measure.subject, any_one=False))
    is_each = says_each(given) or (given.has(After) and given.says("everytime"))
    is_one_window = kind_of(measure).over is Over.SAMPLES and not (measure.subject.is_filtered or measure.states)
    is_one_window &= not is_each or cannot_be_mended(measure, bound)
    qualifiers = with_scopes(measure, given, is_one_window)
    try:
        criterion = criterion_of(measure, bound, qualifiers)
    except assembling.CouldNotFail as error:
        raise Ambiguous(str(error)) from None
    if is_each and not criterion.measure.windows and periods_matter(criterion.measure, criterion.bound):
        corrected()
        criterion = criterion_of(measure, bound, qualifiers, [Windowing.EACH])
    return canonical(criterion)


def canonical(criterion: Criterion) -> Criterion:
    return mapped(criterion, _canonical)


def _canonical(node: object) -> object:
    if isinstance(node, Subject) and node.each and is_of_wheels(node):
        return replace(node, each=False, all_is_said=True)
    if isinstance(node, Condition):
        subject = replace(node.subject, magnitude=node.subject.magnitude and not has_no_sign(node.subject))
        return replace(condition_of(subject, node.relation, node.amount), sign_is_said=node.sign_is_said)
    if isinstance(node, Joined):
        return joined(node.word, list(node.states))
    if isinstance(node, Measure) and node.states and (tests := [t for one in node.states for t in tests_of(one)]):
        return replace(node, subject=tests[0].subject)
    return node
