"""Chooses how hard to disturb a loop: above its quantisation and any dead band, and below its saturation."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from slewcheck.analysis.experiments import Bench, Response, size
from slewcheck.analysis.growth import early_doubling
from slewcheck.analysis.tap import Tapping
from slewcheck_models.vectors import Array

SAMPLES = 2048
GENTLEST, FAINTEST = 3e-8, 1e-11  # rad that the body turns in one sample after the pulse
WIDEST = 0.2  # rad of attitude
STRIDE = 4.0
EXACT, FINE, BENT, USABLE = 1e-7, 2e-5, 1e-3, 0.03  # how far two answers are from proportional, as a sensitivity
DIRECTION = np.array([0.8, -1.0, 0.6])


@dataclass(frozen=True)
class Amplitude:
    turn: float  # rad that the body turns in one sample after the pulse
    response: Response  # to a pulse on all axes
    torque: float  # the most that the controller answers with
    error: float = np.inf  # by which that answer is not proportional to the one before
    residue: tuple[float, float] = (np.inf, np.inf)  # the same in time, as a share of the attitude and of the torque
    is_raised: bool = False  # above gentler ones that gave no proportional answer

    def response_to(self, bench: Bench, samples: int, tapping: Tapping) -> Response:
        return (bench.quick_response if self.error < EXACT else bench.response)(samples, tapping)

    @property
    def is_coarse(self) -> bool:
        """Whether rounding leaves a floor under which a faint mode could hide."""
        return bool(self.residue[0] > 1e-6)

    @property
    def doubling(self) -> float | None:
        """In samples, if the response to the pulse grows by itself."""
        return early_doubling(size(self.response.rate))

    @property
    def attitude(self) -> float:
        return float(size(self.response.attitude).max())


def pulses(bench: Bench, turn: float) -> Array:
    """The torque about each axis that gives that turn."""
    return turn * np.diag(bench.inertia) / bench.period**2


def own_answer(bench: Bench, turn: float, at: int = 0, samples: int = SAMPLES) -> tuple[Response, Array]:
    """To a pulse on all axes: the response, and the controller's torque from then on as a share of the pulse."""
    pulse = pulses(bench, turn) * DIRECTION
    response = bench.response(min(samples, bench.most_samples) + at, Tapping(pulse, at))
    answer = response.torque[:, at:] / pulse[:, None]
    answer[:, :1] -= 1
    return response, answer


def amplitudes(bench: Bench) -> Iterator[Amplitude]:
    """The best of each range in which the loop is linear, the gentlest first.

    One whose response runs away is given as it is, for the caller to tell why.
    """
    best: Amplitude | None = None
    was_given = False
    for number, amplitude in enumerate(_ladder(bench)):
        if number == 0 or amplitude.doubling:
            if _is_too_wide(amplitude) or amplitude.doubling:
                yield amplitude
        elif amplitude.error > USABLE or (best and amplitude.error > max(2 * best.error, BENT)):
            if best and not was_given:
                yield best
            best, was_given = None, False
        elif best is None or amplitude.error < best.error:
            best = amplitude
            if best.error < FINE and not was_given:
                was_given = True
                yield best
    if best and not was_given:
        yield best
    if (faintest := _rung(bench, FAINTEST)[0]).doubling:  # which has room to grow below a tight limit in the law
        yield faintest


def _ladder(bench: Bench) -> Iterator[Amplitude]:
    step, is_raised, stride = _rung(bench, GENTLEST), False, STRIDE
    yield step[0]
    while not _is_too_wide(step[0]):
        before, step = step, _rung(bench, step[0].turn * stride)
        if _is_too_wide(step[0]):
            if is_raised:  # coarse counts need all the room that there is
                top = 0.95 * before[0].turn * WIDEST / before[0].attitude
                before, last = _rung(bench, top / 2), _rung(bench, top)
                if not (_is_too_wide(before[0]) or _is_too_wide(last[0])):
                    yield _compared(last, before, is_raised)
            return
        yield (amplitude := _compared(step, before, is_raised))
        is_raised |= amplitude.error > FINE
        stride = 2.0 if USABLE / 4 < amplitude.error < 10 * USABLE else STRIDE  # counts may leave a narrow range


def _rung(bench: Bench, turn: float) -> tuple[Amplitude, Array]:
    response, answer = own_answer(bench, turn)
    return Amplitude(turn, response, float(size(answer * (pulses(bench, turn) * DIRECTION)[:, None]).max())), answer


def _is_too_wide(amplitude: Amplitude) -> bool:
    return amplitude.response.went_astray or amplitude.attitude > WIDEST


def _compared(step: tuple[Amplitude, Array], before: tuple[Amplitude, Array], is_raised: bool) -> Amplitude:
    (own, answer), (lower, lower_answer) = step, before
    if np.abs(answer).max() < 1e-9:
        return own
    # Long after the answer has ended, a limit cycle of one count would add up to more than it.
    spent = 8 * int(size(own.response.attitude).argmax())
    lengths = [length for length in (128, 512) if spent < length < answer.shape[1]] + [answer.shape[1]]
    error = min(_peak(answer - lower_answer, length) / min(_peak(answer, length), 1.0) for length in lengths)
    attitude = size(own.response.attitude - lower.response.attitude * own.turn / lower.turn).max()
    residue = attitude / own.attitude, np.abs(answer - lower_answer).max() / np.abs(answer).max()
    return replace(own, error=error, residue=residue, is_raised=is_raised)


def _peak(answer: Array, length: int) -> float:
    return float(np.abs(np.fft.rfft(answer[:, :length] * fading(length))).max()) + 1e-300


def fading(samples: int) -> Array:
    """Fading a spent tail out keeps what is left in it from rippling across the spectrum."""
    return np.sin(np.pi / 2 * np.clip(np.linspace(4, 0, samples), 0, 1)) ** 2
