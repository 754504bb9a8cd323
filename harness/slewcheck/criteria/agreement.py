"""Back-to-back: how far two runs differ, and where they first part."""

from dataclasses import dataclass, replace

import numpy as np

from slewcheck.criteria.channels import channels, require_numbers
from slewcheck.criteria.doubts import warn_of_sign_in_conditions, warn_of_signals
from slewcheck.criteria.forms import Measure, Subject
from slewcheck.criteria.phrases import subject_phrase
from slewcheck.criteria.readings import Point, Reading
from slewcheck.criteria.scopes import SLACK, Mask, NeverSettled, in_scope
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array

EVERYTHING = Subject("")
COMMANDS = ("commanded wheel torque", "commanded wheel speed", "commanded dipole", "commanded body torque")
STATES = ("attitude", "body rate", "wheel speed")
ESTIMATE = Subject("attitude estimate", each=True)
COMPARED = (*COMMANDS, *STATES, ESTIMATE.name)


@dataclass(frozen=True)
class Difference:
    name: str
    time: Array
    size: Array  # SI, or for a comparison of everything, a share of the signal's peak


def differences(measure: Measure, trace: Trace, other: Trace) -> list[Difference]:
    if abs(trace.time[0] - other.time[0]) > SLACK or abs(trace.time[-1] - other.time[-1]) > SLACK:
        raise RunError(f"the runs to compare last {trace.time[-1]:g} s and {other.time[-1]:g} s")
    try:
        inside = in_scope(trace, measure)
    except NeverSettled as reason:
        raise RunError(str(reason)) from None
    warn_of_sign_in_conditions(trace, measure)
    everything = measure.subject == EVERYTHING
    subjects = _in_common(measure, trace, other) if everything else [measure.subject]
    warn_of_signals(trace, [*subjects, *list(measure.subjects())[1:]])
    warn_of_signals(other, subjects)
    found = []
    for subject in subjects:
        ours = channels(trace, subject)
        baseline, compared = _baseline(trace, other, subject), inside
        if len(ours.components) != len(baseline):
            raise RunError(f"the runs to compare do not have the same number of channels in the {ours.name}")
        if everything and subject == ESTIMATE:
            compared = _both_estimate(measure, ours.components, baseline, inside)
            if not compared.any():
                continue
        time, gap = trace.time[compared], (ours.components - baseline)[:, compared]
        require_numbers(ours.name, time, gap)
        if len(ours.values) < len(gap):
            gap = np.linalg.norm(gap, axis=0, keepdims=True)
        if everything:
            gap = gap / max(np.abs(baseline[:, compared]).max(), np.abs(gap).max() * 1e-6, 1e-300)
        found += [
            Difference(f"{ours.name} {label}".strip(), time, np.abs(row))
            for label, row in zip(ours.labels, gap, strict=True)
        ]
    if not found:
        raise RunError("the runs have no signal in common")
    return found


def _in_common(measure: Measure, trace: Trace, other: Trace) -> list[Subject]:
    names = [name for name in COMPARED if name not in STATES or not (_is_replay(trace) or _is_replay(other))]
    ours, theirs = (
        [Subject(name, each=True) for name in names if name in run]
        + [Subject(name, published=True) for name in run.published]
        for run in (trace, other)
    )
    common = [subject for subject in ours if subject in theirs]
    if common and (alone := [subject for subject in ours + theirs if subject not in common]):
        listed = ", ".join(subject_phrase(replace(subject, each=False)) for subject in alone)
        _warn_left_out(measure, f"only one of the two runs has {listed}, so that is not compared")
    return common


def _is_replay(trace: Trace) -> bool:
    """It has commands and no motion, as its step says."""
    return bool(trace.case and trace.case.controllers) and "attitude" not in trace


def _both_estimate(measure: Measure, ours: Array, theirs: Array, inside: Mask) -> Mask:
    """A controller may give no estimate for a while, as in eclipse."""
    we_do, they_do = (np.isfinite(rows).all(axis=0) for rows in (ours, theirs))
    if (we_do != they_do)[inside].any():
        _warn_left_out(measure, "at times only one of the two runs has an attitude estimate, so that is not compared")
    return inside & we_do & they_do


def _warn_left_out(measure: Measure, what: str) -> None:
    example = f'the body rate in "{measure.run}" agrees with that in "{measure.other}" within 0.001 deg/s'
    warn(f"{what}. Give it to both, or name each signal to compare, as in: {example}")


def _baseline(trace: Trace, other: Trace, subject: Subject) -> Array:
    """The other run's components at our times. Since q and -q are one attitude, a quaternion takes our sign."""
    signal = other.signal(subject.name, subject.published)
    if signal.shape != "quaternion":
        return _at(trace.time, other.time, channels(other, subject).components)
    turned = np.einsum("ij,ij->j", signal.values[:, 1:], signal.values[:, :-1]) < 0
    smooth = signal.values * np.cumprod(np.where(np.append(False, turned), -1.0, 1.0))
    theirs = _at(trace.time, other.time, smooth)
    theirs = np.where(np.einsum("ij,ij->j", theirs, trace.rows(subject.name)) < 0, -theirs, theirs)
    return channels(Trace(trace.time, {subject.name: theirs}), subject).components


def _at(time: Array, own_time: Array, rows: Array) -> Array:
    return rows if np.array_equal(time, own_time) else np.array([np.interp(time, own_time, row) for row in rows])


def agreement_reading(found: list[Difference], tolerance: float) -> Reading:
    worst = max(found, key=lambda one: one.size.max())
    point = Point(float(worst.size.max()), float(worst.time[worst.size.argmax()]), worst.name)
    partings = [(one.time[np.argmax(one.size > tolerance)], one.name) for one in found if one.size.max() > tolerance]
    if not partings:
        return Reading(point, point)
    time, name = min(partings, key=lambda parting: parting[0])
    return Reading(point, point, f"they first part in the {name}, at {time:.6g} s")
