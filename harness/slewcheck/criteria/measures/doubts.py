"""Warnings about a criterion that keeps its reading, where the run shows that another reading would matter."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from slewcheck.criteria.formula.forms import (
    UPPER,
    Condition,
    Criterion,
    Edge,
    Measure,
    Range,
    Scope,
    Subject,
    Versus,
    mapped,
    tests_of,
)
from slewcheck.criteria.formula.kinds import is_signed, kind_of
from slewcheck.criteria.formula.phrases import scope_phrase, subject_phrase
from slewcheck.criteria.formula.subjects import Sign, sign_of
from slewcheck.criteria.measures.limits import standing
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.series.channels import channels
from slewcheck.criteria.series.stretches import Stretches, slices
from slewcheck.criteria.windows.happenings import starts_on_its_reference
from slewcheck.criteria.windows.scopes import NeverSettled, windows_in_scope
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.signals.trace import Trace
from slewcheck_models.units import parse_unit


def warn_of_signals(trace: Trace, subjects: Iterable[Subject]) -> None:
    """Warns of signals whose values nobody gave."""
    for subject in subjects:
        if subject.published and not trace.signal(subject.name, published=True).written:
            warn(
                "unwritten-signal",
                f'the controller never writes its signal "{subject.name}", so it reads as zero. '
                "Write it at each sample, also when it is zero",
            )
        elif not subject.published and trace.rests_on_assumed_date(subject.name):
            warn(
                "recording-date",
                f"the {subject.name} depends on the date, and the recording has none, so the default is used. "
                'Give its time as a date, or add that of its first row, as in: the date is "2026-01-31 12:00"',
            )


def _warn_of_sign_in_states(trace: Trace, measure: Measure) -> None:
    """Where a condition's other reading would hold at other samples. A released scope has its own, finer rule."""
    plain = {scope.condition for scope in measure.scopes if _plain_condition(scope)}
    for test in (test for state in measure.all_states() if state not in plain for test in tests_of(state)):
        if not isinstance(test, Condition) or test.sign_is_said or test.subject.magnitude or test.amount.si <= 0:
            continue
        if not (test.on_magnitude or test.subject.published) and sign_of(test.subject) is Sign.LEVEL:
            continue  # nobody takes an elevation of -30 deg to be above 10 deg
        signal = channels(trace, test.subject)
        if any((signal.values(part) <= -test.amount.si).any() for part in slices(len(trace.time))):
            name, taken = subject_phrase(test.subject), "magnitude" if test.on_magnitude else "signed value"
            warn(
                "which-sign",
                f"{name} goes below -{test.amount}, and '{test.relation} {test.amount}' is read on its {taken}. "
                f"Write 'the signed value of {name}' or 'the magnitude of {name}'",
            )


def _plain_condition(scope: Scope) -> Condition | None:
    """Gives the one condition that a scope lasts for, or whose beginning it waits for."""
    state = (
        scope.condition.state if isinstance(scope.condition, Edge) and not scope.condition.at_start else scope.condition
    )
    return state if isinstance(state, Condition) else None


def warn_of_sign_in_conditions(trace: Trace, measure: Measure) -> None:
    _warn_of_sign_in_states(trace, measure)
    for scope in measure.scopes:
        condition = _plain_condition(scope)
        if not (condition and condition.on_magnitude and not condition.subject.magnitude):
            continue
        signal = channels(trace, condition.subject)
        if not any((signal.values(part) <= -condition.amount.si).any() for part in slices(len(trace.time))):
            continue
        signed, unsigned = (
            _with_condition(scope, condition, replace(condition, subject=subject))
            for subject in (replace(condition.subject, signed=True), replace(condition.subject, magnitude=True))
        )
        if _chosen(trace, measure, measure.scopes) != _chosen(trace, measure, measure.scopes - {scope} | {signed}):
            warn(
                "which-sign",
                f"'{scope_phrase(scope)}' is read on the magnitude, and the signed value would choose other samples. "
                f"Write '{scope_phrase(signed)}' or '{scope_phrase(unsigned)}'",
            )


def _with_condition(scope: Scope, old: Condition, new: Condition) -> Scope:
    return mapped(scope, lambda part: new if part == old else part)


def _chosen(trace: Trace, measure: Measure, scopes: frozenset[Scope]) -> list[Stretches] | None:
    try:
        return [own.stretches(trace.time) for own in windows_in_scope(trace, replace(measure, scopes=scopes)).each]
    except (RunError, NeverSettled):
        return None


def warn_of_jumps(trace: Trace, measure: Measure) -> None:
    """Warns where an angle of the user's own is differenced across what looks like the end of its range."""
    for subject in measure.subjects():
        is_differenced = (
            subject.rate or subject.is_filtered or (subject == measure.subject and kind_of(measure).of_changes)
        )
        if not (subject.published and is_differenced) or subject.age:
            continue
        signal = trace.signal(subject.name, published=True)
        if parse_unit(signal.unit).dimension != parse_unit("deg").dimension:
            continue
        jumps = (np.abs(np.diff(signal.values)) > np.pi).any(axis=0)
        if jumps.any() and np.nanmax(signal.values) - np.nanmin(signal.values) <= 2 * np.pi * (1 + 1e-9):
            warn(
                "angle-jumps",
                f'the signal "{subject.name}" jumps by over half a turn at {trace.time[jumps.argmax()]:.6g} s, '
                "which counts as a change. If the angle only wraps there, publish it without the jump",
                edition=2,
            )


def warn_of_nothing_to_settle(trace: Trace, measure: Measure, reading: Reading) -> None:
    """Of a settling time of zero, in a run that starts at rest on its reference and that nothing upsets."""
    case = trace.case
    if not kind_of(measure).settles or reading.high.value != 0 or not (case and case.controllers):
        return
    if case.faults or case.disturbances or any(scope.condition for scope in measure.scopes):
        return
    start = case.initial
    is_at_rest = not any(start.rate) and (start.frame == "reference" or not any(case.references[0].rate))
    if any(reference.profile for reference in case.references) and measure.subject.name.lower().endswith("error"):
        warn(
            "nothing-to-settle",
            "this error is from the slew's moving profile, and never leaves the band, so it does not time the slew. "
            "Write 'stays below' for the tracking, and judge the arrival by the reference rate or the body rate",
        )
    elif starts_on_its_reference(case) and is_at_rest and len(case.references) == 1:
        warn(
            "nothing-to-settle",
            "the run starts on its reference and never leaves the band, so there is nothing to settle. "
            "Say where it starts, or write 'stays below'",
        )


def warn_of_windows(measure: Measure, together: Reading, apart: Reading) -> None:
    """Of a mean or the like over several events' windows, if one of them by itself would not pass."""
    bound = measure.against
    if bound is None:
        return
    if bound == "another":  # the limit comes from another reading, so any difference may matter
        spread, of_channels = (one.high.value - one.low.value for one in (apart, together))
        matters = abs(spread - of_channels) > 1e-9 * abs(together.high.value)
    else:
        matters = standing(measure, bound, [together]).holds and not standing(measure, bound, [apart]).holds
    if matters:
        warn(
            "which-window",
            "the windows after the events are taken together, which hides a window that is worse by itself. "
            "Add 'in all windows together' or 'in each window'",
        )


def warn_of_sign_in_limit(criterion: Criterion, readings: list[Reading], limit: float) -> None:
    """Of an upper limit that holds, and would not if the sign were read the other way."""
    measure, bound = criterion.measure, criterion.bound
    subject = measure.subject
    if isinstance(bound, Range) or bound.relation not in UPPER or not kind_of(measure).keeps_sign:
        return
    if subject.signed or measure.absolute or not any(reading.low.value < 0 for reading in readings):
        return
    if is_signed(measure):
        if (isinstance(bound, Versus) or limit > 0) and not standing(measure, bound, list(map(_size, readings))).holds:
            _warn_of_sign(measure, "the signed value", "its magnitude")
    elif not standing(replace(measure, subject=replace(subject, signed=True)), bound, readings).holds:
        _warn_of_sign(measure, "magnitudes", "the signed values")


def _size(reading: Reading) -> Reading:
    point = Point(max(abs(reading.low.value), abs(reading.high.value)))
    return Reading(point, point)


def _warn_of_sign(measure: Measure, taken: str, other: str) -> None:
    name = subject_phrase(measure.subject)
    if is_signed(measure):  # "the least that its magnitude gets" is the likelier wish, not the size of its minimum
        signed, unsigned = (f"the {measure.kind} {way} of {name}" for way in ("signed value", "magnitude"))
    else:
        whole = kind_of(measure).phrase.format(kind=measure.kind, signal=name, bare=name.removeprefix("the "))
        signed, unsigned = f"the signed value of {whole}", f"the magnitude of {whole}"
    warn("which-sign", f"this limit holds for {taken}, but would not for {other}. Write '{signed}' or '{unsigned}'")
