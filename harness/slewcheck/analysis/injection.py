"""Measures the sensitivity of a stable loop: a pulse at the actuator command, and the commands that follow."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from slewcheck.analysis.amplitude import DIRECTION, EXACT, USABLE, Amplitude, own_answer, pulses
from slewcheck.analysis.crossings import WIDEST_GAIN, Loci, crossings
from slewcheck.analysis.experiments import Bench
from slewcheck.analysis.growth import doubling_samples, envelope
from slewcheck.analysis.spectrum import Spectrum, Transform
from slewcheck.analysis.stability import Settles
from slewcheck.analysis.tap import Tapping
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array

FIRST, SHORTEST = 1024, 128  # samples
ENOUGH, LEAST_USEFUL = 40.0, 3.0  # dB that are resolved
TAIL = 2e-4  # of the pulse: what a first record may leave out
ONE_SIDED = 5e-3  # rad, below which a smooth law answers a pulse and its opposite alike
MOST_NUMBERS = 4e7  # in the answers of a multi-rate loop
REPEATS, MOST_REPEATED = (4, 16, 64), 2e6  # sizes of pulse that are averaged, and the samples that this may take


class _Attempt(NamedTuple):
    is_phase_resolved: bool
    resolved_gain: float
    least_gain: float
    transform: Transform
    loci: list[Loci]

    @property
    def samples(self) -> int:
        return self.transform.answers.shape[1]

    def resolves(self, gain: float) -> bool:
        return self.is_phase_resolved and self.resolved_gain >= min(WIDEST_GAIN, gain)


def measure(bench: Bench, amplitude: Amplitude, watched: Settles, cycle: int) -> Spectrum:
    """From the length of record that resolves most: a slow mode needs a long one, and noise a short one."""
    attempts = list(_lengthening(bench, amplitude, watched, cycle))
    best = max(attempts, key=lambda attempt: attempt[:2])
    for repeats in REPEATS if amplitude.is_raised else ():  # rounding errors differ from one size to the next
        if best.resolves(best.least_gain + 3) or 12 * repeats * cycle * best.samples > MOST_REPEATED:
            break
        answers, other = (
            np.mean([_answers(bench, amplitude, share, best.samples, cycle) for share in shares], axis=0)
            for shares in (np.linspace(0.8, 1, repeats), np.linspace(0.5, 0.7, repeats))
        )
        best = max(best, _attempt(bench, watched, answers, other), key=lambda attempt: attempt[:2])
    if not best.resolves(LEAST_USEFUL):
        longest = max(attempt.samples for attempt in attempts) * bench.period
        cause = "is not proportional to it" if amplitude.is_raised else f"has not ended after {longest:g} s"
        raise RunError(f"the margins are undecided: the loop is stable, but its answer to a pulse {cause}")
    return best.transform.spectrum(best.loci)


def _lengthening(bench: Bench, amplitude: Amplitude, watched: Settles, cycle: int) -> Iterator[_Attempt]:
    longest = int(min(4 * watched.samples, watched.most_samples, MOST_NUMBERS / (9 * cycle)))
    samples = FIRST if cycle == 1 else max(16 * cycle, _length_of_answer(bench, amplitude, watched))
    tried, best = SHORTEST // 2, None
    while tried < longest:
        samples = min(samples, longest)
        answers = _answers(bench, amplitude, 1.0, samples, cycle)
        _require_additive(bench, amplitude, answers[0])
        _require_fading(answers[0])
        other = None if amplitude.error < EXACT else _answers(bench, amplitude, 0.6, samples, cycle)
        length = samples
        while length > tried and length >= 8 * cycle:
            yield (attempt := _attempt(bench, watched, answers[:, :length], other))
            if attempt.resolves(max(ENOUGH, attempt.least_gain + 3)):
                return
            best = attempt if best is None or attempt[:2] > best[:2] else best
            length = length // 2 if amplitude.is_raised else 0
        if best and best.is_phase_resolved and best.samples <= tried and samples > 12 * watched.slowest:
            return
        tried, samples = samples, (4 if cycle == 1 else 2) * samples


def _attempt(bench: Bench, watched: Settles, answers: Array, other: Array | None) -> _Attempt:
    transform = Transform(answers, bench.period)
    loci = transform.loci(other, watched.slowest)
    found = [crossings(one) for one in loci]
    least = min(min(one.upper_gain.margin, one.lower_gain.margin) for one in found)
    resolved = min(one.resolved_gain for one in found)
    return _Attempt(all(one.is_phase_resolved for one in found), resolved, least, transform, loci)


def _length_of_answer(bench: Bench, amplitude: Amplitude, watched: Settles) -> int:
    """One pulse finds it, before a multi-rate loop gets one at each instant."""
    samples = int(min(watched.samples, FIRST + 16 * watched.slowest))
    answer = np.abs(own_answer(bench, amplitude.turn, 0, samples)[1]).max(axis=0)
    clear = np.maximum(answer - 2 * answer[-len(answer) // 8 :].max(), 0)
    return int(1.3 * (np.cumsum(clear[::-1]) > TAIL).sum())


def _answers(bench: Bench, amplitude: Amplitude, share: float, samples: int, cycle: int) -> Array:
    answers = np.empty((cycle, samples, 3, 3))
    for axis, pulse in enumerate(np.diag(pulses(bench, share * amplitude.turn))):
        for instant in range(cycle):
            response = amplitude.response_to(bench, samples, Tapping(pulse, instant))
            if response.went_astray:
                raise RunError("the margins are undecided: one pulse sends the attitude far off, and others do not")
            answers[instant, :, :, axis] = response.torque.T / pulse[axis]
    return answers


def _require_additive(bench: Bench, amplitude: Amplitude, answers: Array) -> None:
    """A law that switches on a sign or picks an axis can be proportional, and yet not linear."""
    pulse, whole = pulses(bench, amplitude.turn) * DIRECTION, amplitude.response.torque.T
    if amplitude.attitude < ONE_SIDED:
        whole = bench.quick_response(min(len(answers), len(whole)), Tapping(pulse)).torque.T
    both = slice(1, min(len(answers), len(whole)))
    if np.abs(answers[both] @ pulse - whole[both]).max() > max(USABLE, 4 * amplitude.residue[1]) * amplitude.torque:
        raise RunError(
            "the loop cannot be linearised: its answers to pulses on single axes do not add up to that on all three, "
            "so the law switches, or is singular, at the operating point"
        )


def _require_fading(answers: Array) -> None:
    sizes = np.abs(answers).max(axis=(1, 2))
    parts = envelope(sizes, 4)
    if parts[3] > max(4 * parts[1], 1e-9) and doubling_samples(sizes):
        raise RunError("the loop's stability is undecided: its answer to a pulse grows, although a swell died away")
