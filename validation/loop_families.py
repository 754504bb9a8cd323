"""The families of generated loops: how a sound one is drawn, and the flaws that make one unstable."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from loop_design import BIAS_ESTIMATOR, OBSERVER, Design, Section
from numpy.random import Generator
from scipy.linalg import solve_discrete_are
from scipy.spatial.transform import Rotation

PERIODS = (0.01, 0.02, 0.05, 0.1, 0.1, 0.125, 0.2, 0.25, 0.5, 1.0)
PYRAMID = np.array([[1, 1, 1], [-1, 1, 1], [-1, -1, 1], [1, -1, 1]]) / math.sqrt(3)
DEG_PER_HOUR = math.radians(1) / 3600

Flaw = Callable[[Design, int, float], Design]  # takes an axis, and a severity from 0 to 1


def between(random: Generator, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return math.exp(random.uniform(math.log(low), math.log(high)))


def pd(random: Generator, every: int = 1, sizes: tuple[float, float] = (0.002, 4000), wheels: bool = False) -> Design:
    """A spacecraft, and gains that suit a law which runs at every `every`-th sample."""
    size, period = between(random, *sizes), float(random.choice([one for one in PERIODS if one * every <= 2]))
    tilt = Rotation.from_rotvec(random.normal(0, 0.25, 3)).as_matrix()
    inertia = tilt @ np.diag(size * random.uniform(0.7, 1.35, 3)) @ tilt.T
    max_torque = 0.01 * math.sqrt(size) * between(random, 0.5, 2)  # 0.4 mN m on a 1U, and 0.6 N m on 4000 kg m²
    unsaturated = math.sqrt(max_torque / size / 2e-3)  # up to an error of 2 mrad
    bandwidth = min(2.0, 0.25 / (period * every), unsaturated) * between(random, 0.12, 1)
    frequencies, moments = bandwidth * random.uniform(0.8, 1.2, 3), np.diag(inertia)
    return Design(
        period=period,
        bandwidth=bandwidth,
        inertia=(inertia + inertia.T) / 2,
        wheel_axes=(np.eye(3), PYRAMID, np.empty((0, 3)))[random.integers(2 if wheels else 3)],
        wheel_inertia=1e-3 * size**0.7 * between(random, 0.3, 1.5),
        max_torque=max_torque,
        kp=moments * frequencies**2,
        kd=2 * random.uniform(0.5, 1.1) * moments * frequencies,
        ki=np.zeros(3),
    )


def pid(random: Generator) -> Design:
    return _with_integral(random, pd(random))


def lead(random: Generator) -> Design:
    design = pid(random)
    zero, corner = design.bandwidth * between(random, 1, 4), _within_band(random, design, 4, 20)
    leading = _section(design, corner, (0, corner / zero, 1), (0, corner / zero / random.uniform(2, 6), 1))
    return replace(design, sections=(leading, _section(design, corner, (0, 0, 1), (1, 1.4, 1))))


def notch(random: Generator) -> Design:
    design, width = _pd_or_pid(random), random.uniform(0.2, 0.7)
    centre, depth = _within_band(random, design, 3, 20), between(random, 0.01, 0.3)
    return replace(design, sections=(_section(design, centre, (1, 2 * width * depth, 1), (1, 2 * width, 1)),))


def peak(random: Generator) -> Design:
    design, damping = _pd_or_pid(random), between(random, 0.001, 0.02)
    centre, height = _within_band(random, design, 2, 12), between(random, 2, 20)
    return replace(design, sections=(_section(design, centre, (1, 2 * damping * height, 1), (1, 2 * damping, 1)),))


def observer(random: Generator) -> Design:
    design = _pd_or_pid(random)
    return _with_estimator(design, OBSERVER, _within_band(random, design, 2, 8), random.uniform(0.6, 1))


def complementary(random: Generator) -> Design:
    design = _with_gyro_bias(random, _pd_or_pid(random))
    return _with_estimator(design, BIAS_ESTIMATOR, design.bandwidth * between(random, 0.03, 1), random.uniform(0.7, 2))


def mekf(random: Generator) -> Design:
    """At rest and in its steady state, the six-state filter is one two-state Kalman filter for each axis."""
    design = _with_gyro_bias(random, _pd_or_pid(random))
    tracker, angle_walk = between(random, 2e-5, 5e-4), between(random, 3e-6, 1e-4)  # rad, rad/√s
    bias_walk = angle_walk * between(random, 1e-3, 5e-2)
    transition = np.array([[1, -design.period], [0, 1]])
    noise = np.diag([angle_walk, bias_walk]) ** 2 * design.period / tracker**2
    covariance = solve_discrete_are(transition.T, np.array([[1.0], [0.0]]), noise, np.eye(1))
    angle_gain, bias_gain = covariance[0] / (covariance[0, 0] + 1)
    return replace(design, estimator=BIAS_ESTIMATOR, angle_gain=float(angle_gain), rate_gain=float(-bias_gain))


def slow_law(random: Generator) -> Design:
    every = int(random.integers(2, 21))
    design, kept = _pd_or_pid(random, every), math.exp(-1 / (every * random.uniform(0.2, 1)))
    return replace(design, law_every=every, sections=((1 - kept, 0, 0, -kept, 0),))


def slow_attitude(random: Generator) -> Design:
    every = int(random.integers(2, 21))
    return replace(_pd_or_pid(random, every), attitude_every=every)


def float32(random: Generator) -> Design:
    return replace(_pd_or_pid(random), single_precision=True, attitude=_any_attitude(random))


def counts(random: Generator) -> Design:
    design = _pd_or_pid(random)
    return replace(design, count=design.max_torque / 2 ** int(random.integers(11, 16)))


def momentum(random: Generator) -> Design:
    stored = between(random, 0.1, 10)
    design = pd(random, sizes=(stored / 2, stored * 100), wheels=True)
    direction = np.eye(3)[random.integers(3)] + random.normal(0, 0.1, 3)
    design = replace(design, momentum=tuple(stored * direction / np.linalg.norm(direction)))
    return _with_integral(random, design) if random.random() < 0.3 else design


def delay(random: Generator) -> Design:
    periods = float(random.integers(1, 5)) if random.random() < 0.5 else random.uniform(0.1, 4)
    design = _pd_or_pid(random, math.ceil(periods / 2))
    return replace(design, delay=periods * design.period)


def _pd_or_pid(random: Generator, every: int = 1) -> Design:
    design = pd(random, every)
    return _with_integral(random, design) if random.random() < 0.5 else design


def _with_integral(random: Generator, design: Design) -> Design:
    return replace(design, ki=design.kp * design.bandwidth / between(random, 3, 50))


def _with_estimator(design: Design, estimator: int, frequency: float, damping: float) -> Design:
    poles = np.exp(np.roots([1, 2 * damping, 1]) * frequency * design.period)
    angle_gain, rate_gain = 1 - np.prod(poles).real, np.prod(1 - poles).real / design.period
    return replace(design, estimator=estimator, angle_gain=float(angle_gain), rate_gain=float(rate_gain))


def _with_gyro_bias(random: Generator, design: Design) -> Design:
    bias = random.normal(0, between(random, 1, 10) * DEG_PER_HOUR, 3)
    return replace(design, gyro_bias=tuple(bias), attitude=_any_attitude(random))


def _any_attitude(random: Generator) -> tuple[float, ...]:
    quaternion = random.normal(size=4)
    return tuple(quaternion / np.linalg.norm(quaternion))


def _within_band(random: Generator, design: Design, low: float, high: float) -> float:
    """A multiple of the bandwidth that is well below the Nyquist frequency."""
    return min(design.bandwidth * between(random, low, high), 2 / design.period)


def _section(design: Design, frequency: float, above: tuple[float, ...], below: tuple[float, ...]) -> Section:
    """Tustin's form, exact at `frequency`, of a ratio of polynomials in s / frequency, highest power first."""
    k = 1 / math.tan(frequency * design.period / 2)
    second_order = [[k * k, -2 * k * k, k * k], [k, 0, -k], [1, 2, 1]]
    first_order = [[0, 0, 0], [k, -k, 0], [1, 1, 0]]
    b, a = np.array([above, below]) @ (second_order if below[0] else first_order)
    return b[0] / a[0], b[1] / a[0], b[2] / a[0], a[1] / a[0], a[2] / a[0]


def too_much_gain(design: Design, axis: int, severity: float) -> Design:
    factors = np.where(np.arange(3) == axis, 100**severity, 1)
    return replace(design, kp=design.kp * factors, kd=design.kd * factors, ki=design.ki * factors)


def too_little_damping(design: Design, axis: int, severity: float) -> Design:
    return replace(design, kd=design.kd * np.where(np.arange(3) == axis, 1 - 2 * severity, 1))


def too_much_integral(design: Design, axis: int, severity: float) -> Design:
    return replace(design, ki=design.ki + 10 * severity * design.bandwidth * design.kp)


def wrong_integral_sign(design: Design, axis: int, severity: float) -> Design:
    return replace(design, ki=design.ki - severity * (design.ki + design.bandwidth * design.kp))


def wrong_estimator_sign(design: Design, axis: int, severity: float) -> Design:
    return replace(
        design, rate_gain=(1 - severity) * design.rate_gain - severity * design.angle_gain * design.bandwidth
    )


def too_much_delay(design: Design, axis: int, severity: float) -> Design:
    return replace(design, delay=design.delay + 8 * severity * design.period)


class Family(NamedTuple):
    draw: Callable[[Generator], Design]
    flaws: tuple[Flaw, ...]


FAMILIES = {
    "pd": Family(pd, (too_much_gain, too_little_damping)),
    "pid": Family(pid, (too_much_integral, wrong_integral_sign)),
    "lead": Family(lead, (too_much_gain, too_much_integral)),
    "notch": Family(notch, (too_much_gain, too_little_damping)),
    "peak": Family(peak, (too_much_gain,)),
    "observer": Family(observer, (wrong_estimator_sign, too_little_damping)),
    "complementary": Family(complementary, (wrong_estimator_sign,)),
    "mekf": Family(mekf, (wrong_estimator_sign,)),
    "slow-law": Family(slow_law, (too_much_gain, too_little_damping)),
    "slow-attitude": Family(slow_attitude, (too_little_damping, wrong_integral_sign)),
    "float32": Family(float32, (too_little_damping, wrong_integral_sign)),
    "counts": Family(counts, (too_much_gain, too_little_damping)),
    "momentum": Family(momentum, (too_little_damping, too_much_integral)),
    "delay": Family(delay, (too_much_delay, too_much_gain)),
}
