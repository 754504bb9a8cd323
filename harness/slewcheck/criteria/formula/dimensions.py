"""Checks that a criterion's units and parts suit its signals."""

from collections.abc import Callable
from functools import partial

from slewcheck.criteria.formula.forms import (
    EVERYTHING,
    UPPER,
    Amount,
    Change,
    Condition,
    Criterion,
    Equal,
    Inside,
    Lasting,
    Limit,
    Measure,
    Reached,
    State,
    Subject,
    tests_of,
    within,
)
from slewcheck.criteria.formula.kinds import is_signed, kind_of
from slewcheck.criteria.formula.loop_figures import LOOP_FIGURES, is_loop_figure
from slewcheck.criteria.formula.subjects import has_no_sign, is_length, is_unsigned_angle
from slewcheck.errors import respelling
from slewcheck.signals.definitions import definition, find
from slewcheck_models import units

UnitOf = Callable[[Subject], str | None]
"""A signal's unit, or None while it is not known."""


def built_in_unit(subject: Subject) -> str | None:
    if subject.published:
        return None
    if subject == EVERYTHING:
        return "%"
    if is_loop_figure(subject):
        figure = LOOP_FIGURES[subject.name]
        if subject.wheel or subject.magnitude or subject.signed or (subject.axis is not None and not figure.per_axis):
            raise ValueError(f"the {subject.name} has no such part")
        return figure.unit
    if not find(subject.name) and (hint := respelling(subject.name, LOOP_FIGURES)):
        raise ValueError(f'"{subject.name}" is not known.{hint}')
    known = definition(subject.name)
    if subject.wheel is not None and known.shape != "wheels":
        raise ValueError(f"the {known.name} does not belong to a wheel")
    if (subject.each or subject.axis is not None) and known.shape not in ("vector", "quaternion"):
        raise ValueError(f"the {known.name} has no axes")
    if known.shape == "quaternion" and subject.axis is None and not subject.age:
        raise ValueError(f'the {known.name} is a quaternion: name one axis of it, or use the "attitude error"')
    if subject.signed and known.shape == "vector" and not subject.each and subject.axis is None:
        raise ValueError(f'the length of the {known.name} has no sign: add "on each axis" or "about x"')
    return known.unit


def measure_unit(measure: Measure, signal_unit: str) -> str:
    return kind_of(measure).unit.format(signal_unit).strip()


def subject_unit(subject: Subject, unit_of: UnitOf = built_in_unit) -> str | None:
    unit = unit_of(subject)
    if subject.age:
        return "s"
    for _ in range(subject.rate):
        unit = None if unit is None else per_second(unit)
    return unit


def per_second(unit: str) -> str:
    return f"{unit}^2" if unit.endswith("/s") else f"{unit or 1}/s"


def check_dimensions(criterion: Criterion, signal_unit: UnitOf = built_in_unit) -> None:
    unit_of = partial(subject_unit, unit_of=signal_unit)
    for part in criterion.parts[1:]:
        check_dimensions(part, signal_unit)
    for measure in criterion.measures[: 1 if criterion.parts else None]:
        for subject in list(measure.subjects())[kind_of(measure).of_loop :]:
            if is_loop_figure(subject):
                raise ValueError(f'the {subject.name} is one number, not a signal: write "the {subject.name} is ..."')
        indexed = list(measure.subjects())[kind_of(measure).takes_index :]
        if any(subject.is_filtered for subject in indexed):
            raise ValueError(
                "an index over a window, or a band, cannot be a condition, be compared back-to-back, or have an instant"
            )
        _suits(measure.band, unit_of(measure.subject))
        _suits(measure.per, "s")
        _suits(measure.hold, "s")
        for scope in measure.scopes:
            if any(test.subject.by_itself for state in (scope.condition, scope.end) for test in tests_of(state)):
                raise ValueError('"by itself" goes with a claim or with "whenever", and not with a scope')
            _suits(scope.amount, unit_of(scope.subject) if scope.subject else "s")
        for state in (state for whole in measure.all_states() for state in within(whole)):
            _check_state(state, unit_of)
    subject = criterion.measure.subject
    if kind_of(criterion.measure).of_spread and is_length(subject):
        raise ValueError('the spread of a vector\'s length hides how it turns: add "on each axis" or "about x"')
    if kind_of(criterion.measure).of_spread and is_unsigned_angle(subject) and not subject.magnitude:
        raise ValueError("this angle has no sign, so its spread is zero while the axis circles its target")
    if kind_of(criterion.measure).about_zero and (
        subject.magnitude or (has_no_sign(subject) and not is_length(subject))
    ):
        signed = 'Use a signed one, such as the "roll error" or the "line-of-sight error about x"'
        raise ValueError(f"this signal is a magnitude, so it can neither cross zero nor overshoot. {signed}")
    unit = unit_of(subject)
    for amount in criterion.amounts:
        is_known = unit is not None or "{}" not in kind_of(criterion.measure).unit
        _suits(amount, measure_unit(criterion.measure, unit or "") if is_known else None)
    bound = criterion.bound
    on_magnitude = isinstance(bound, Limit) and bound.relation in UPPER and not is_signed(criterion.measure)
    if on_magnitude and any(amount.si < 0 for amount in criterion.amounts):
        raise ValueError(
            'an upper limit bounds the magnitude. For a negative limit, write "the signed value of the ..."'
        )


def check_event(event: State) -> None:
    for state in within(event):
        _check_state(state, subject_unit)
    if any(test.subject.is_filtered for test in tests_of(event)):
        raise ValueError("an index over a window, or a band, cannot be a condition")


def _check_state(state: State, unit_of: UnitOf) -> None:
    if isinstance(state, Lasting):
        _suits(state.time, "s")
    elif isinstance(state, Condition | Reached):
        _suits(state.amount, unit_of(state.subject))
    elif isinstance(state, Inside):
        _suits(state.range.high, unit_of(state.subject))
    elif isinstance(state, Equal | Change):
        if not state.subject.published and state.subject.name != "sunlight":
            advice = "Give it a limit, such as below, or within ... of"
            raise ValueError(f"the {state.subject.name} is a quantity, so it has no states to be in. {advice}")
        if state.subject.rate or state.subject.age:
            raise ValueError("a rate of change or an age has no states")
        if isinstance(state, Equal) and isinstance(state.value, Amount):
            _suits(state.value, unit_of(state.subject))


def _suits(amount: Amount | None, unit: str | None) -> None:
    if amount is not None and unit is not None:
        try:
            units.conversion("s" if units.is_in_orbits(amount.unit) else amount.unit, unit)
        except units.UnitError as error:
            raise ValueError(f'in "{amount}", {error}') from None
