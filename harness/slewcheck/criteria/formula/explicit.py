"""Makes a formula state each choice that English leaves open, with no change to its value."""

from dataclasses import replace

from slewcheck.criteria.formula.forms import (
    NEVER,
    OPPOSITE,
    UPPER,
    Condition,
    Criterion,
    Limit,
    Measure,
    Not,
    Range,
    Reached,
    State,
    Subject,
    Versus,
    mapped,
    tests_of,
)
from slewcheck.criteria.formula.kinds import Over, cannot_be_mended, kind_of
from slewcheck.criteria.formula.states import SWITCHES, condition_of
from slewcheck.criteria.formula.subjects import Sign, has_channels, has_no_sign, is_of_wheels, sign_of

Bound = Limit | Range | Versus


def explicit(criterion: Criterion) -> Criterion:
    """It also drops what is said and changes nothing, such as the magnitude of a length."""
    if criterion.parts:
        parts = tuple(map(explicit, criterion.parts))
        return replace(criterion, measure=parts[0].measure, bound=parts[0].bound, parts=parts, other_readings=())
    bound = criterion.bound
    measure, *others = (_measure(one, bound) for one in criterion.measures)
    if isinstance(bound, Versus):
        way = next((one.windows for one in (measure, *others) if one.windows), None)
        measure, *others = (replace(one, windows=way) for one in (measure, *others))
        bound = replace(bound, others=tuple(others))
    return replace(criterion, measure=measure, bound=bound, trailing=(), other_readings=())


def explicit_state(state: State) -> State:
    return mapped(state, _part)


def _measure(measure: Measure, bound: Bound) -> Measure:
    measure = mapped(replace(measure, against=None), _part)
    if measure.states:
        measure = replace(measure, subject=next(test for one in measure.states for test in tests_of(one)).subject)
    elif not kind_of(measure).of_loop:
        measure = _with_sign(replace(measure, subject=replace(measure.subject, any_one=False)), bound)
    if not periods_matter(measure, bound):
        return replace(measure, windows=None)
    has_events = any(scope.kind in ("following", "since") for scope in measure.scopes)
    is_apart = kind_of(measure).over is Over.EVENT and has_events
    return replace(measure, windows=measure.windows or ("each" if is_apart else "together"))


def periods_matter(measure: Measure, bound: Bound) -> bool:
    """Tells whether it can matter if the periods of its scope are taken separately or together."""
    kind, index = kind_of(measure), measure.subject.index
    if not any(scope.kind in ("while", "following", "since") for scope in measure.scopes):
        return False
    if kind.over is Over.STRETCH or kind.at_instant or measure.per or (index and index.name == "PRE"):
        return False
    if isinstance(bound, Versus):
        return kind.over is not Over.SAMPLES or measure.windows == "each" or not kind.grows
    return not (kind.over is Over.SAMPLES and cannot_be_mended(measure, bound)) and (measure.kind, bound) != (
        "count",
        NEVER,
    )


def _part(node: object) -> object:
    if isinstance(node, Subject):
        return replace(node, each=node.each and not is_of_wheels(node), all_is_said=is_of_wheels(node))
    if isinstance(node, Condition):
        return _condition(node)
    if isinstance(node, Reached):
        return replace(node, subject=replace(node.subject, signed=sign_of(node.subject) is Sign.DIRECTION))
    if isinstance(node, Not) and isinstance(test := node.state, Condition) and not has_channels(test.subject):
        signed = replace(test.subject, signed=not test.subject.magnitude)
        return _condition(condition_of(signed, OPPOSITE[test.relation], test.amount))
    return node


def sign_is_open(test: Condition) -> bool:
    """Tells whether a reader could take the condition for one on the signed value, and also for one on the size."""
    sign = sign_of(test.subject)
    if sign is Sign.NONE or test.subject.signed or test.sign_is_said or test in SWITCHES:
        return False
    return test.on_magnitude or (sign is Sign.DIRECTION and test.amount.si > 0)


def _condition(test: Condition) -> Condition:
    bare = replace(test.subject, magnitude=False, signed=False)
    if has_no_sign(bare) or (sign_of(bare) is Sign.NONE and (test.subject.signed or not test.subject.magnitude)):
        return Condition(bare, test.relation, test.amount)
    if test.subject.magnitude or test.on_magnitude:
        is_size = sign_of(bare) is not Sign.NONE
        return Condition(replace(bare, magnitude=is_size), test.relation, test.amount, sign_is_said=is_size)
    return replace(test, sign_is_said=test.sign_is_said or sign_is_open(test))


def _with_sign(measure: Measure, bound: Bound) -> Measure:
    kind, subject = kind_of(measure), measure.subject
    if has_no_sign(subject) and not (kind.of_spread or kind.back_to_back):
        return replace(measure, subject=replace(subject, magnitude=False))
    if not sign_matters(measure, bound):
        return measure
    if sign_of(subject) is Sign.DIRECTION:
        return replace(measure, subject=replace(subject, signed=True))
    if kind.keeps_sign and not kind.at_instant:
        return replace(measure, absolute=True)
    return replace(measure, subject=replace(subject, magnitude=True))


def sign_matters(measure: Measure, bound: Bound) -> bool:
    """Tells whether the sentence must say "the magnitude of" or "the signed value of", and does not yet.

    A size is what "below" and "peak" mean of an error or a speed, and a signed value what "minimum" and "rises" mean of
    a level. The other way round, it must be said.
    """
    kind, subject, sign = kind_of(measure), measure.subject, sign_of(measure.subject)
    if sign is Sign.NONE or subject.signed or measure.absolute or isinstance(bound, Versus) or kind.of_states:
        return False
    is_upper = isinstance(bound, Limit) and bound.relation in UPPER
    if sign is Sign.DIRECTION:
        return (measure.kind == "minimum" and is_upper) or (kind.of_changes and not kind.of_spread)
    if measure.kind in ("peak", "peak time", "percentile", "share"):
        return not (isinstance(bound, Range) and bound.low.si == bound.high.si == 0)
    return is_upper and kind.keeps_sign and not kind.signed
