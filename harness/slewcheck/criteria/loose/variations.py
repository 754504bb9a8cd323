"""The choices that a loose sentence leaves unsaid, whatever its wording: a sign, which wheels, and which periods."""

from dataclasses import replace

from slewcheck.criteria.formula.explicit import explicit, periods_matter, sign_is_open, sign_matters
from slewcheck.criteria.formula.forms import (
    UPPER,
    Condition,
    Criterion,
    Inside,
    Limit,
    Measure,
    Reached,
    Scope,
    Versus,
    mapped,
    tests_of,
)
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.formula.states import condition_of
from slewcheck.criteria.formula.subjects import Sign, is_of_wheels, sign_of
from slewcheck.criteria.loose.choices import choose, either

_SIZE, _SIGNED = "on the magnitude, so either sign counts alike", "on the signed value"


def varied(criterion: Criterion) -> Criterion:
    if criterion.parts:
        parts = tuple(map(varied, criterion.parts))
        return replace(criterion, measure=parts[0].measure, bound=parts[0].bound, parts=parts)
    criterion = mapped(criterion, _part)
    if isinstance(criterion.bound, Versus):
        return criterion
    return replace(criterion, measure=_with_channels(_with_periods(_with_sign(criterion), criterion)))


def _with_channels(measure: Measure) -> Measure:
    """A time, a count or a goal can be that of all wheels or axes, or of each."""
    claimed, waited = (
        [test.subject for state in own for test in tests_of(state)] for own in (measure.states, [measure.trigger])
    )
    if measure.kind in ("time spent", "share spent", "count"):
        shared = [one for one in claimed if (one.any_one or one.all_is_said) and not one.by_itself]
    else:  # each wheel may answer its own event, or get there in its own time
        is_open = measure.kind in ("delay", "time to spare") and any(map(is_of_wheels, claimed))
        is_open &= any(map(is_of_wheels, waited)) or any(one.all_is_said for one in claimed)
        shared = [one for one in (*claimed, *waited) if is_open and is_of_wheels(one) and not one.by_itself]
    if not shared:
        return measure
    if not either("of all wheels or axes together", "of each wheel or axis by itself"):
        return measure
    return mapped(measure, lambda part: replace(part, any_one=True, by_itself=True) if part in shared else part)


def _part(node: object) -> object:
    if isinstance(node, Condition):
        return _condition(node)
    if (
        isinstance(node, Reached)
        and sign_of(node.subject) is Sign.DIRECTION
        and not node.subject.signed
        and node.amount.si > 0
    ):
        size = replace(node, subject=replace(node.subject, magnitude=True))
        return choose((node, _SIGNED), (size, _SIZE))
    return mapped(node, _with_wheels) if isinstance(node, Scope) else node


def _condition(test: Condition) -> Condition:
    bare = replace(test.subject, magnitude=False)
    sign = sign_of(bare)
    size = replace(test, subject=replace(bare, magnitude=True), sign_is_said=True)
    signed = condition_of(replace(bare, signed=True), test.relation, test.amount)
    if test.subject.magnitude and not test.sign_is_said and sign is Sign.LEVEL:  # of "exceeds"
        return choose((test, _SIZE), (signed, _SIGNED), likeliest=1)
    if not sign_is_open(test) or (test.on_magnitude and sign is Sign.DIRECTION):
        return test
    return (
        choose((test, _SIZE), (signed, _SIGNED), likeliest=1)
        if test.on_magnitude
        else choose((test, _SIGNED), (size, _SIZE), likeliest=1)
    )


def _with_wheels(node: object) -> object:
    if not isinstance(node, Condition | Inside) or not is_of_wheels(subject := node.subject):
        return node
    if subject.any_one or subject.all_is_said or not either("all wheels at once", "one wheel is enough"):
        return node
    return replace(node, subject=replace(subject, any_one=True))


def _with_sign(criterion: Criterion) -> Measure:
    measure, bound = criterion.measure, criterion.bound
    kind, subject = kind_of(measure), measure.subject
    if kind.of_states or kind.of_loop or subject.signed or measure.absolute:
        return measure
    size = replace(measure, subject=replace(subject, magnitude=True))
    signed = replace(measure, subject=replace(subject, signed=True), kind=kind.if_signed or measure.kind)
    if sign_of(subject) is Sign.LEVEL:
        can_be_signed = (
            sign_matters(measure, bound) and not kind.of_distribution and not getattr(bound, "is_band", False)
        )
        return choose((measure, _SIZE), (signed, _SIGNED), likeliest=1) if can_be_signed else measure
    if sign_of(subject) is not Sign.DIRECTION or subject.is_filtered:
        return measure
    is_a_floor = isinstance(bound, Limit) and bound.relation not in UPPER and bound.amount and bound.amount.si > 0
    if sign_matters(measure, bound) or (is_a_floor and kind.keeps_sign):
        return choose((measure, _SIGNED), (size, _SIZE))
    if measure.kind in ("mean", "integral"):
        return choose((measure, "opposite signs cancel"), (size, "of the magnitude, so nothing cancels"))
    return measure


def _with_periods(measure: Measure, criterion: Criterion) -> Measure:
    if measure.windows or not periods_matter(measure, criterion.bound):
        return measure
    each = (replace(measure, windows="each", against=None), "in each period by itself")
    together = (replace(measure, windows="together", against=None), "over all periods together")
    is_apart = explicit(criterion).measure.windows == "each"
    return choose((measure, each[1]), together) if is_apart else choose((measure, together[1]), each)
