"""Disturbs the sensors and the actuators, lets go, and watches until the loop is shown stable or unstable."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from slewcheck.analysis.amplitude import DIRECTION, Amplitude, pulses
from slewcheck.analysis.experiments import Bench, Response, size
from slewcheck.analysis.growth import doubling_samples, doubling_until_clipped, envelope, runaway_doubling
from slewcheck.analysis.tap import Tapping
from slewcheck.analysis.upsets import Swell, upset_sensors
from slewcheck_models.vectors import Array

FIRST, LEAST, LEAST_IF_COARSE = 4096, 16384, 65536  # samples
GONE, SPENT, SMALL = 1e-7, 1e-4, 3e-3  # of the response's peak
COARSEST_FLOOR, STORED = 0.2, 0.02  # the most of it that rounding, and stored momentum, may leave
SLOW = 700.0  # s: stored momentum that takes longer to double is the dumping's concern, and not this loop's
NOTICEABLE = 1e-6  # rad
GENTLE = 0.02  # rad of attitude, which leaves room to see growth


@dataclass(frozen=True)
class Settles:
    samples: int  # for which it was watched
    most_samples: int  # for which it can be, before a wheel stops or reaches its limit
    slowest: float  # the time constant of the slowest mode that was seen, in samples
    remainder: str  # the motion that stays, if quantisation or a dead band leaves any


@dataclass(frozen=True)
class Grows:
    doubling: float  # in samples. Infinite where it only drifts, or stays where it was put.
    evidence: str = ""  # of that


@dataclass(frozen=True)
class Undecided:
    cause: str


def watch(bench: Bench, amplitude: Amplitude) -> Settles | Grows | Undecided:
    if amplitude.doubling:
        return Grows(amplitude.doubling)
    if amplitude.response.went_astray or not math.isfinite(amplitude.error):
        return _runaway(amplitude.response)
    scale, samples, most = min(1.0, GENTLE / amplitude.attitude), FIRST, bench.most_samples
    while True:
        samples = min(samples, most)
        response = _disturbed(bench, amplitude, scale, samples)
        if response.went_astray and (grows := _runaway(response)).doubling < math.inf:
            return grows
        if doubling := doubling_until_clipped(size(response.attitude), scale * amplitude.attitude):
            return Grows(doubling)
        if response.valid < samples or response.went_astray:
            if (most := min(response.valid, response.attitude.shape[1]) * 7 // 8) < FIRST // 16:
                if response.went_astray:
                    return _runaway(response)
                return Undecided(f"a wheel stops or reaches its limit {response.valid * bench.period:.3g} s later")
            continue
        if found := _judged(bench, amplitude, response, most):
            return found
        scale = min(scale, scale * 2 * GENTLE / size(response.attitude).max())
        samples *= 4


def _disturbed(bench: Bench, amplitude: Amplitude, scale: float, samples: int) -> Response:
    """For the first quarter of the watch. A mode is excited by about the share of its time constant that this lasts."""
    response, part = amplitude.response, 0.3 * scale
    rate = amplitude.attitude / (bench.period * (1 + int(size(response.attitude).argmax())))
    wheels = float(np.abs(response.wheel_speed).max(initial=0.0))
    swell = Swell(samples // 4, part * amplitude.attitude, part * rate, 0.1 * part * wheels)
    pulse = part * pulses(bench, amplitude.turn) * DIRECTION
    torque = part * np.roll(DIRECTION, 1) * np.diag(bench.inertia) * rate**2 / amplitude.attitude
    torque = np.clip(torque, -part * amplitude.torque, part * amplitude.torque)
    tapping = Tapping(pulse, swell.samples, torque, swell.samples)
    return bench.response(samples, tapping, partial(upset_sensors, swell))


def _runaway(response: Response) -> Grows:
    doubling = runaway_doubling(size(response.attitude), size(response.rate))
    return Grows(doubling or math.inf, "a small disturbance sends the attitude far off")


def _judged(bench: Bench, amplitude: Amplitude, response: Response, most: int) -> Settles | Grows | Undecided | None:
    """None asks for a longer watch."""
    attitude, samples = size(response.attitude), response.attitude.shape[1]
    is_last = samples == most
    free, level = attitude[samples // 4 + 1 :], attitude / attitude.max()
    floor = max(GONE, min(COARSEST_FLOOR, 2 * amplitude.residue[0] * amplitude.attitude / attitude.max()))
    parts = envelope(level[samples // 4 + 1 :], 6)
    last, trend = parts[-1], math.log(parts[-2:].max() / parts[-4:-2].max())
    wheels = size(response.wheel_speed)
    if last < STORED and wheels[-samples // 8 :].max() > max(0.05, 5 * last) * wheels.max():
        # What is left follows the momentum that the wheels have kept, which only a slow dumping takes out.
        doubling = doubling_samples(wheels[samples // 4 + 1 :]) or math.inf
        if doubling * bench.period < SLOW:
            return Grows(doubling)
        floor = max(floor, 2 * last) if trend < math.log(1.5) or is_last else floor
    elif last > 30 * floor and (doubling := doubling_samples(free) or math.inf) < math.inf:
        return Grows(doubling)
    if last > max(SMALL, floor) and np.ptp(free[len(free) // 2 :]) < 1e-8 * free[-1]:
        return Grows(math.inf, "the attitude stays where a small disturbance leaves it")
    is_long_enough = is_last or samples >= (LEAST_IF_COARSE if amplitude.residue[0] > SPENT else LEAST)
    is_spent = last < floor or (last < SPENT and trend < 0) or (last < SMALL and is_last and trend < math.log(4))
    if is_spent and is_long_enough:
        slowest = _slowest(level[samples // 4 + 1 :], floor)
        is_coarse = amplitude.is_raised and last * attitude.max() > NOTICEABLE
        return Settles(samples, most, slowest, remainder(bench, response) if is_coarse else "")
    if not is_last:
        return None
    if (np.diff(parts) > 0).all() and last > 0.5:
        return Grows(math.inf, "the attitude drifts away after a small disturbance")
    left = f"{100 * last:.2g} % of a small disturbance is left after {samples * bench.period:.3g} s"
    return Undecided(f"{left}, and it neither grows exponentially nor has died away: {remainder(bench, response)}")


def _slowest(level: Array, floor: float) -> float:
    """From the last fall by a factor of ten that stays clear of the floor, or else from the last third."""
    falling = np.maximum.accumulate(level[::-1])[::-1]
    low = max(3 * floor, 3 * falling[-len(level) // 8])
    return float(((falling > low) & (falling <= 10 * low)).sum() / math.log(10))


def remainder(bench: Bench, response: Response) -> str:
    """What the end of a response looks like."""
    tail = response.attitude[:, -response.attitude.shape[1] // 4 :]
    return described_motion(tail, bench.period)


def described_motion(attitude: Array, period: float) -> str:
    swing = attitude[np.ptp(attitude, axis=1).argmax()]
    swing, offset = swing - swing.mean(), math.degrees(np.abs(attitude).max())
    sides = np.sign(swing[np.abs(swing) > np.abs(swing).max() / 3])
    if (crossings := np.count_nonzero(np.diff(sides))) >= 6 and np.ptp(swing) > 0.1 * np.abs(attitude).max():
        cycle = 2 * len(swing) * period / crossings
        return f"a limit cycle of about {math.degrees(np.ptp(swing) / 2):.2g} deg, with a period of {cycle:.3g} s"
    return f"an offset of about {offset:.2g} deg, as a dead band leaves"
