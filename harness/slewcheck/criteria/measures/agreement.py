"""Back-to-back: how far two runs differ, and where they first part."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from slewcheck.criteria.formula.forms import EVERYTHING, Measure, Subject
from slewcheck.criteria.formula.phrases import subject_phrase
from slewcheck.criteria.formula.subjects import wraps
from slewcheck.criteria.measures.doubts import warn_of_sign_in_conditions, warn_of_signals
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.criteria.measures.reductions import extremes
from slewcheck.criteria.series.channels import channels, lengths, require_numbers
from slewcheck.criteria.series.spans import SLACK
from slewcheck.criteria.series.stretches import (
    Mask,
    Samples,
    Stretch,
    Stretches,
    around,
    blocks,
    cut,
    mask_of,
    slices,
    stretches_of,
)
from slewcheck.criteria.windows.scopes import NeverSettled, windows_in_scope
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.signals.trace import Trace
from slewcheck_models.rotations import wrapped
from slewcheck_models.vectors import Array

COMMANDS = (
    "commanded wheel torque",
    "commanded wheel speed",
    "commanded dipole",
    "commanded body torque",
    "commanded on-time",
    "commanded thruster torque",
)
STATES = ("attitude", "body rate", "wheel speed")
ESTIMATE = Subject("attitude estimate", each=True)
COMPARED = (*COMMANDS, *STATES, ESTIMATE.name, "position estimate")


@dataclass(frozen=True)
class Difference:
    """Of one channel. Its sizes are in SI, or for a comparison of everything, shares of the signal's peak."""

    peak: Point  # with the signal and the channel for its name
    count: int  # of the samples that are compared
    parts: Callable[[], Iterator[tuple[Array, Array]]]  # times and sizes, worked out anew at each call


class _Pair:
    """One signal in two runs, at the times of the first."""

    def __init__(self, trace: Trace, other: Trace, subject: Subject) -> None:
        self.time, self.ours, self._theirs = (
            trace.time,
            *(channels(run, subject, not subject.magnitude) for run in (trace, other)),
        )
        self._of_lengths, self._wraps = subject.magnitude and self.ours.by_length, wraps(subject) and not subject.rate
        if len(self.ours.rows) != len(self._theirs.rows):
            raise RunError(f"the runs to compare do not have the same number of channels in the {self.ours.name}")
        self._their_time = None if np.array_equal(trace.time, other.time) else other.time
        signals = [run.signal(subject.name, subject.published) for run in (trace, other)]
        self._quaternions = [signal.values for signal in signals if signal.shape == "quaternion"]
        self._flipped = _flipped(self._quaternions[1]) if self._quaternions else np.zeros(0, bool)

    def baseline(self, samples: Samples) -> Array:
        """The other run's components. Since q and -q are one attitude, a quaternion takes our sign."""
        if not self._quaternions:
            return self._at(samples, self._theirs.components)
        ours, theirs = self._quaternions
        found = self._at(samples, lambda near: np.where(self._flipped[near], -theirs[:, near], theirs[:, near]))
        found = np.where(np.einsum("ij,ij->j", found, ours[:, samples]) < 0, -found, found)[self._theirs.chosen]
        return self._theirs.values_of(found)

    def gaps(self, stretches: Stretches, scale: float = 1.0) -> Iterator[tuple[Array, Array]]:
        """Times, and a row of sizes for each channel."""
        for block in blocks(stretches):
            time, ours, theirs = (
                self.time[block.samples],
                self.ours.components(block.samples),
                self.baseline(block.samples),
            )
            gap = lengths(ours) - lengths(theirs) if self._of_lengths else ours - theirs
            gap = wrapped(gap) if self._wraps else gap
            require_numbers(self.ours.name, time, gap)
            yield time, (lengths(gap) if self.ours.by_length else np.abs(gap)) / scale

    def _at(self, samples: Samples, rows: Callable[[Samples], Array]) -> Array:
        if self._their_time is None:
            return rows(samples)
        near = around(self._their_time, when := self.time[samples])
        return np.array([np.interp(when, self._their_time[near], row) for row in rows(near)])


def _flipped(quaternions: Array) -> Mask:
    """The samples to negate, so that no two neighbours have opposite signs."""
    turned = np.zeros(quaternions.shape[1], bool)
    for start, stop in cut(Stretch(0, len(turned))):
        block = quaternions[:, start:stop]
        turned[start + 1 : stop] = np.einsum("ij,ij->j", block[:, 1:], block[:, :-1]) < 0
    return np.logical_xor.accumulate(turned, out=turned)


def differences(measure: Measure, trace: Trace, other: Trace) -> list[Difference]:
    if abs(trace.time[0] - other.time[0]) > SLACK or abs(trace.time[-1] - other.time[-1]) > SLACK:
        raise RunError(f"the runs to compare last {trace.time[-1]:g} s and {other.time[-1]:g} s")
    try:
        windows = windows_in_scope(trace, measure)
    except NeverSettled as reason:
        raise RunError(str(reason)) from None
    if windows.undecided:
        raise RunError(windows.undecided)
    inside = windows.together.stretches(trace.time)
    warn_of_sign_in_conditions(trace, measure)
    everything = measure.subject == EVERYTHING
    subjects = _in_common(measure, trace, other) if everything else [measure.subject]
    warn_of_signals(trace, [*subjects, *list(measure.subjects())[1:]])
    warn_of_signals(other, subjects)
    found = []
    for subject in subjects:
        pair = _Pair(trace, other, subject)
        compared = _both_estimate(measure, pair, inside) if everything and subject == ESTIMATE else inside
        if compared:
            found += _of_each_channel(pair, compared, relative=everything)
    if not found:
        raise RunError("the runs have no signal in common")
    return found


def _of_each_channel(pair: _Pair, compared: Stretches, relative: bool) -> list[Difference]:
    peaks, scale = extremes(pair.gaps(compared), [f"{pair.ours.name} {one}".strip() for one in pair.ours.labels]), 1.0
    if relative:
        size = max(float(np.abs(pair.baseline(block.samples)).max()) for block in blocks(compared))
        scale = max(size, max(peak.value for peak in peaks) * 1e-6, 1e-300)

    def parts(channel: int) -> Iterator[tuple[Array, Array]]:
        return ((time, sizes[channel]) for time, sizes in pair.gaps(compared, scale))

    count = sum(stop - start for start, stop in compared)
    return [
        Difference(peak._replace(value=peak.value / scale), count, partial(parts, n)) for n, peak in enumerate(peaks)
    ]


def _in_common(measure: Measure, trace: Trace, other: Trace) -> list[Subject]:
    names = [name for name in COMPARED if name not in STATES or not (_is_replay(trace) or _is_replay(other))]
    ours, theirs = (
        [Subject(name, each=True) for name in names if name in run]
        + [Subject(name, published=True) for name, signal in run.published.items() if not signal.is_reading]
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


def _both_estimate(measure: Measure, pair: _Pair, inside: Stretches) -> Stretches:
    """A controller may give no estimate for a while, as in eclipse."""
    compared, only_one = mask_of(len(pair.time), inside), False
    for part in slices(len(compared)):
        we_do, they_do = (np.isfinite(rows).all(axis=0) for rows in (pair.ours.components(part), pair.baseline(part)))
        only_one |= bool((we_do != they_do)[compared[part]].any())
        compared[part] &= we_do & they_do
    if only_one:
        _warn_left_out(measure, "at times only one of the two runs has an attitude estimate, so that is not compared")
    return stretches_of(compared)


def _warn_left_out(measure: Measure, what: str) -> None:
    example = f'the body rate in "{measure.run}" agrees with that in "{measure.other}" within 0.001 deg/s'
    warn("not-compared", f"{what}. Give it to both, or name each signal to compare, as in: {example}")


def _parting(difference: Difference, tolerance: float) -> float:
    """The first time at which it is beyond a tolerance that is below its peak."""
    return next(time[np.argmax(sizes > tolerance)] for time, sizes in difference.parts() if sizes.max() > tolerance)


def agreement_reading(found: list[Difference], tolerance: float) -> Reading:
    point = max((one.peak for one in found), key=lambda peak: peak.value)
    partings = [(_parting(one, tolerance), one.peak.channel) for one in found if one.peak.value > tolerance]
    if not partings:
        return Reading(point, point)
    time, name = min(partings, key=lambda parting: parting[0])
    return Reading(point, point, f"they first part in the {name}, at {time:.6g} s")
