"""Finite differences need a loop that is differentiable at its operating point."""

import numpy as np

from slewcheck.analysis.experiments import Bench
from slewcheck.analysis.unrest import unrest
from slewcheck.errors import RunError

TOLERANCE = 0.03  # on superposition
_TURNS = 1e-4 * np.array([[0.9, -0.4, 0.6], [-0.2, 0.8, 0.5], [-0.35, -0.2, -0.55]])  # the last is minus their mean


def require_smooth(bench: Bench) -> None:
    if trouble := unrest(bench):
        raise RunError(f"the loop cannot be linearised: {trouble}")
    nominal = bench.fly(30, None).rate
    first, second, back = (bench.fly(30, None, lambda p, _, t=turn: p.turn(t)).rate - nominal for turn in _TURNS)  # type: ignore[misc]
    if np.abs(first + second + 2 * back).max() > TOLERANCE * np.abs([first, second]).max() + 1e-16:
        raise RunError(
            "the loop cannot be linearised: its response to small attitude errors does not add up, so the law, or a "
            "wheel's friction or dead zone, is not differentiable at the operating point"
        )
