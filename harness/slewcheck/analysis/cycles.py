"""Finds after how many samples a multi-rate controller repeats itself."""

from functools import cache

import numpy as np

from slewcheck.analysis.amplitude import Amplitude, own_answer
from slewcheck.analysis.experiments import Bench
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array

LONGEST = 100  # samples
NEGLIGIBLE = 3e-4  # of the answer's peak. It then adds less than -75 dB to the loop gain.
_SAMPLES = 4 * LONGEST


def cycle_of(bench: Bench, amplitude: Amplitude) -> int:
    """One for a single-rate loop. The answer to a pulse is the same again only a whole cycle later."""

    @cache
    def answer(at: int) -> Array:
        return own_answer(bench, amplitude.turn, at, _SAMPLES)[1]

    def is_negligible(difference: Array) -> bool:
        return bool(np.abs(difference).max() <= max(NEGLIGIBLE, 2 * amplitude.residue[1]) * np.abs(answer(0)).max())

    def repeats(cycle: int) -> bool:  # a second difference, since a loop may also drift with its orbit
        near = np.abs(answer(cycle) - answer(0)).max() <= np.abs(answer(1) - answer(0)).max() / 2 or cycle == 1
        return bool(near) and all(
            is_negligible(answer(at) - 2 * answer(at + cycle) + answer(at + 2 * cycle)) for at in (0, 1)
        )

    for cycle in range(1, LONGEST + 1):
        if repeats(cycle):
            return cycle
    raise RunError(
        f"the margins are undecided: the answer to a pulse depends on its instant, and does not repeat within "
        f"{LONGEST} samples"
    )
