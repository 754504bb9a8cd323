"""The linear sampled model of a Design, made with numpy and scipy alone.

About rest, with the wheels' momentum h, the plant is (J - G Js Gᵀ) ω' = h × ω + u. Changes of the wheels' speeds act
on nothing to first order, so the modes of conserved momentum are not in the model. Rounding is left out as well.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from loop_design import BIAS_ESTIMATOR, OBSERVER, Array, Design
from scipy.linalg import expm

Rows = dict[str, Array]  # three rows for each name, which give its value from the state and the command


class Sample(NamedTuple):
    """The loop, open at the command in body axes: x' = a x + b u, and the law asks for c x. x starts with the angle."""

    a: Array
    b: Array
    c: Array


def samples(design: Design) -> list[Sample]:
    """One for each sample of the law's cycle."""
    whole, fraction = divmod(design.delay / design.period + 1e-12, 1)
    queue = [f"sent {age}" for age in range(1, int(whole) + 2)] if design.delay else []
    names = ["angle", "rate", *queue, *_law_states(design)]
    size = 3 * len(names)
    now: Rows = defaultdict(lambda: np.zeros((3, size + 3)))
    now.update(zip([*names, "sent 0"], np.eye(size + 3).reshape(-1, 3, size + 3), strict=True))

    motion = np.vstack([now["angle"], now["rate"]])
    for age, share in ((int(whole) + 1, fraction), (int(whole), 1 - fraction)):
        motion = _held(design, share * design.period) @ np.vstack([motion, now[f"sent {age}"]])
    plant = {"angle": motion[:3], "rate": motion[3:]} | {name: now[f"sent {age}"] for age, name in enumerate(queue)}

    def sample(first: bool) -> Sample:
        law, torque = _law(design, now, first)
        rows = np.vstack([(plant | law)[name] for name in names])
        return Sample(rows[:, :size], rows[:, size:], torque[:, :size])

    return [sample(True), *[sample(False)] * (design.cycle - 1)]


def monodromy(cycle: list[Sample], axis: int = 0, factor: complex = 1.0) -> Array:
    """The closed loop over one cycle, with the command on one axis multiplied by `factor`."""
    factors = np.where(np.arange(3) == axis, factor, 1.0)
    first, later = (a + (b * factors) @ c for a, b, c in (cycle[0], cycle[-1]))
    return np.linalg.matrix_power(later, len(cycle) - 1) @ first


def growth(cycle: list[Sample], axis: int = 0, factor: complex = 1.0) -> float:
    """The logarithm of what the least stable mode is multiplied by in one sample."""
    return float(np.log(np.abs(np.linalg.eigvals(monodromy(cycle, axis, factor))).max())) / len(cycle)


def _held(design: Design, duration: float) -> Array:
    """The angle and rate after `duration`, from the angle, the rate and a held torque."""
    mobility = np.linalg.inv(design.inertia - design.wheel_inertia * design.wheel_axes.T @ design.wheel_axes)
    rates = np.zeros((9, 9))
    rates[:3, 3:6] = rates[3:6, 6:] = np.eye(3)
    rates[3:6, 3:6] = mobility @ np.cross(design.momentum, np.eye(3)).T
    held = expm(rates * duration)[:6]
    held[:, 6:] = held[:, 6:] @ mobility
    return held


def _law_states(design: Design) -> list[str]:
    used = {
        "predicted angle": design.estimator,
        "predicted rate": design.estimator == OBSERVER,
        "bias": design.estimator == BIAS_ESTIMATOR,
        "error": design.attitude_every > 1,
        "demand": design.law_every > 1,
        "integral": design.ki.any(),
    }
    memories = [f"{which} memory {n}" for n in range(len(design.sections)) for which in ("first", "second")]
    return [name for name, is_used in used.items() if is_used] + memories


def _law(design: Design, now: Rows, first: bool) -> tuple[Rows, Array]:
    """The law's next state and its torque, at the first sample of a cycle or at a later one."""
    period, error, rate = design.period, now["angle"], now["rate"]
    after = {name: now[name] for name in ("error", "demand", "integral")}
    innovation = error - now["predicted angle"]
    if design.estimator:
        error = now["predicted angle"] + design.angle_gain * innovation
    if design.estimator == OBSERVER:
        rate = now["predicted rate"] + design.rate_gain * innovation
    if design.estimator == BIAS_ESTIMATOR:
        after["bias"] = now["bias"] - design.rate_gain * innovation
        rate = rate - after["bias"]

    if first or design.attitude_every == 1:
        after["error"] = error
    if first or design.law_every == 1:
        after["integral"] = now["integral"] + design.law_every * period * after["error"]
        terms = (design.kp, after["error"]), (design.kd, rate), (design.ki, after["integral"])
        after["demand"] = -np.sum([gain[:, None] * rows for gain, rows in terms], axis=0)

    torque = after["demand"]
    for n, (b0, b1, b2, a1, a2) in enumerate(design.sections):
        result = b0 * torque + now[f"first memory {n}"]
        after[f"first memory {n}"] = b1 * torque - a1 * result + now[f"second memory {n}"]
        after[f"second memory {n}"] = b2 * torque - a2 * result
        torque = result

    change = period * torque / np.diag(design.inertia)[:, None] * (design.estimator == OBSERVER)
    after["predicted angle"], after["predicted rate"] = error + period * (rate + change / 2), rate + change
    return after, torque
