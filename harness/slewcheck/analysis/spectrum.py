"""From the answers to pulses to the sensitivity, on a grid that follows each of its peaks, and with its errors.

A loop that repeats after P samples is lifted: P samples of each axis make one vector, and pulses at the P instants
give a 3P by 3P sensitivity. A gain on one axis destabilises the loop where an eigenvalue of that axis's block says so.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d
from scipy.optimize import linear_sum_assignment

from slewcheck.analysis.amplitude import fading
from slewcheck.analysis.crossings import Loci
from slewcheck_models.vectors import Array

PADDING, LEAST_TRANSFORM = 8, 2**14
ROUNDING = 1e-7


@dataclass(frozen=True)
class Spectrum:
    frequency: Array  # rad/s
    sensitivity: Array  # 3 x 3 for each frequency. Of a multi-rate loop, the part that stays at that frequency.
    loci: list[Loci]  # for each axis
    peaks: Array  # the largest gain of S and of S - ½ on each axis
    whole_peaks: tuple[float, float]  # of S and of I - S


class Transform:
    """`answers[j, k, a, b]` is the torque about a at the sample k, after a pulse about b at the sample j."""

    def __init__(self, answers: Array, period: float) -> None:
        self.cycle, self.period = len(answers), period
        self.answers, self.frames = answers, answers.shape[1] // self.cycle
        self.length = fft.next_fast_len(max(LEAST_TRANSFORM // self.cycle, PADDING * self.frames * 3 // 4)) * 2
        self.bins = self._grid()

    def _lifted(self, answers: Array, frames: int) -> Array:
        """By frame, axis, instant, axis of the pulse and its instant."""
        kept = answers[:, : frames * self.cycle] * fading(frames * self.cycle)[:, None, None]
        return kept.reshape(self.cycle, frames, self.cycle, 3, 3).transpose(1, 3, 2, 4, 0)

    def _grid(self) -> Array:
        """Bins so close that S moves by a small share of its distance from 0 and from 1 between two of them."""
        traces = np.einsum("kaiai->ak", self._lifted(self.answers, self.frames))
        curves = fft.rfft(traces, self.length) - (self.cycle - 1)
        scale = np.maximum(np.minimum(np.abs(curves), np.abs(1 - curves)), 3e-3)
        travel = np.cumsum((np.abs(np.diff(curves)) / scale[:, 1:]).max(axis=0))
        most = 3000 if self.cycle == 1 else max(150, 6000 // self.cycle)
        marks = np.linspace(0, travel[-1], int(min(most, travel[-1] / 0.015)) + 2)[:-1]
        even = np.geomspace(1, self.length // 2, most // 8).round()
        return np.unique(np.concatenate([[0], even, np.searchsorted(travel, marks) + 1])).astype(int)

    def _at_bins(self, series: Array) -> Array:
        """Along the first axis."""
        flat = series.reshape(len(series), -1)
        if self.cycle > 4 and len(series) * len(self.bins) < 2e7:
            angles = 2 * np.pi / self.length * np.outer(self.bins, np.arange(len(series)))
            values = np.cos(angles) @ flat - 1j * (np.sin(angles) @ flat)
        else:
            values = np.array([fft.rfft(column, self.length)[self.bins] for column in flat.T]).T
        return values.reshape(-1, *series.shape[1:])

    def _blocks(self, answers: Array, frames: int) -> Array:
        return self._at_bins(np.einsum("kaiaj->kaij", self._lifted(answers, frames)))

    def loci(self, other: Array | None, slowest: float) -> list[Loci]:
        """`other` has the answers at another amplitude, and `slowest` is the longest time constant, in samples."""
        own, short = (self._blocks(self.answers, frames) for frames in (self.frames, self.frames // 2))
        again = own if other is None else self._blocks(other, self.frames)
        # From what the last quarter adds, what would come after it if it faded no faster than twice the slowest mode.
        lasting = max(0.2, 1 / math.expm1(min(0.11 * self.answers.shape[1] / max(slowest, 1.0), 9.0)))
        found = []
        for axis in range(3):
            values, frequency = self._tracked(own[:, axis])
            noise, cut = (_distance(values, one[:, axis]) for one in (again, short))
            noise = maximum_filter1d(noise, 9, axis=0) + ROUNDING
            beyond = np.maximum(cut - 2 * noise, 0) * lasting
            found.append(Loci(values, noise + maximum_filter1d(beyond, 3, axis=0), frequency))
        return found

    def _harmonics(self) -> Array:
        """In rad per sample, between -π and π: the frequencies that each bin stands for."""
        turns = (self.bins[:, None] / self.length + np.arange(self.cycle)) / self.cycle
        return 2 * np.pi * np.where(turns > 0.5, turns - 1, turns)

    def _waves(self) -> Array:
        return np.exp(1j * np.arange(self.cycle)[:, None] * self._harmonics()[:, None, :]) / np.sqrt(self.cycle)

    def _tracked(self, blocks: Array) -> tuple[Array, Array]:
        """The eigenvalues, each continued in its own column, and the frequency that is strongest in each."""
        if self.cycle == 1:
            return blocks[:, 0], self._harmonics() / self.period
        values, vectors = np.linalg.eig(blocks)
        strongest = np.abs(self._waves().conj().transpose(0, 2, 1) @ vectors).argmax(axis=1)
        frequency = np.take_along_axis(self._harmonics(), strongest, axis=1) / self.period
        for row in range(1, len(values)):
            order = linear_sum_assignment(np.abs(values[row - 1][:, None] - values[row]) ** 2)[1]
            values[row], frequency[row] = values[row, order], frequency[row, order]
        return values, frequency

    def spectrum(self, loci: list[Loci]) -> Spectrum:
        whole, waves = self._at_bins(self._lifted(self.answers, self.frames)), self._waves()
        staying = np.einsum("fih,faibh->fhab", waves.conj(), whole @ waves[:, None, None]).reshape(-1, 3, 3)
        harmonics = self._harmonics().ravel()
        staying = np.where(harmonics[:, None, None] < 0, staying.conj(), staying)
        frequency, chosen = np.unique(np.abs(harmonics) / self.period, return_index=True)
        blocks, square = np.einsum("faiaj->afij", whole), whole.reshape(len(whole), 3 * self.cycle, -1)
        peaks = np.array([[peak(block - shift * np.eye(self.cycle)) for shift in (0, 0.5)] for block in blocks])
        whole_peaks = peak(square), peak(square - np.eye(3 * self.cycle))
        return Spectrum(frequency[1:], staying[chosen[1:]], loci, peaks, whole_peaks)


def _distance(values: Array, blocks: Array) -> Array:
    others = blocks[:, 0] if blocks.shape[1] == 1 else np.linalg.eigvals(blocks)
    return np.abs(values[:, :, None] - others[:, None, :]).min(axis=2)


def peak(matrices: Array) -> float:
    return float(np.linalg.norm(matrices, 2, axis=(1, 2)).max())
