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

FIRST = 4096  # samples
LEAST = (2**14, 2**16)  # without rounding, and with it. A long watch is a quarter, and all, of the longest.
DOUBLINGS = 16  # in one watch, after which even a faintly excited mode shows
GONE, SPENT, SMALL = 1e-7, 1e-6, 3e-3  # of the response's peak
COARSEST_FLOOR, STORED = 0.2, 0.02  # the most of it that rounding, and stored momentum, may leave
NOTICEABLE = 1e-6  # rad
GENTLE = 0.02  # rad of attitude, which leaves room to see growth


@dataclass(frozen=True)
class Settles:
    samples: int  # for which it was watched
    most_samples: int  # for which it can be, before a wheel meets its limit or dead zone
    slowest: float  # the time constant of the slowest mode that was seen, in samples
    remainder: str  # the motion that stays, if quantisation or a dead band leaves any


@dataclass(frozen=True)
class Grows:
    doubling: float  # in samples. Infinite where it only drifts, or stays where it was put.
    evidence: str = ""  # of that


@dataclass(frozen=True)
class Undecided:
    cause: str


def watch(bench: Bench, amplitude: Amplitude, is_long: bool) -> Settles | Grows | Undecided:
    if amplitude.doubling:
        return Grows(amplitude.doubling)
    if amplitude.response.went_astray or not math.isfinite(amplitude.error):
        return _runaway(amplitude.response)
    scale, samples, most = min(1.0, GENTLE / amplitude.attitude), FIRST, bench.most_samples
    least = max(LEAST[amplitude.is_coarse], is_long * bench.most_samples // (1 if amplitude.is_coarse else 4))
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
                return Undecided(f"a wheel meets its limit or dead zone {response.valid * bench.period:.3g} s later")
            continue
        found = _judged(bench, amplitude, response, most)
        if found and (not isinstance(found, Settles) or samples >= min(least, most)):
            return found
        scale = min(scale, scale * 2 * GENTLE / size(response.attitude).max())
        samples = least if found else 4 * samples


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
    attitude, wheels, samples = size(response.attitude), size(response.wheel_speed), response.attitude.shape[1]
    free, is_last, level = slice(samples // 4 + 1, None), samples == most, attitude / attitude.max()
    floor = max(GONE, min(COARSEST_FLOOR, 2 * amplitude.residue[0] * amplitude.attitude / attitude.max()))
    parts = envelope(level[free], 6)
    last, trend = parts[-1], math.log(parts[-2:].max() / parts[-4:-2].max())
    is_rising = last > GONE and (np.diff(parts[-3:]) > 0).all() and last > 1.5 * parts[-3]
    if last < STORED and wheels[-samples // 8 :].max() > max(0.05, 5 * last) * wheels.max():
        # What is left follows the momentum that the wheels have kept, which only a slow dumping takes out.
        kept = envelope(wheels[free], 6)
        if (np.diff(kept[2:]) > 0).all() and kept[-1] > 5 * kept[2]:
            return Grows(3 * samples / 8 * math.log(2) / math.log(kept[-1] / kept[2]))
        if kept[-1] > 1.5 * kept[2] and not is_last:
            return None
        floor, is_rising = max(floor, 2 * last), is_rising and not is_last
    elif (last > 30 * floor or last > 30 * parts[2] > 30 * GONE) and (doubling := doubling_samples(attitude[free])):
        return Grows(doubling)
    if last > max(SMALL, floor) and np.ptp(attitude[samples // 2 :]) < 1e-8 * attitude[-1]:
        return Grows(math.inf, "the attitude stays where a small disturbance leaves it")
    is_spent = last < floor or (last < SPENT and trend < 0) or (last < SMALL and is_last and trend < math.log(4))
    if is_spent and not (is_rising and (last > 3 * parts[-3] or not is_last)):
        is_coarse = amplitude.is_raised and last * attitude.max() > NOTICEABLE
        return Settles(samples, most, _slowest(level[free], floor), remainder(bench, response) if is_coarse else "")
    if not is_last:
        return None
    if (np.diff(parts) > 0).all() and last > 0.5:
        return Grows(math.inf, "the attitude drifts away after a small disturbance")
    left = f"{100 * last:.2g} % of a small disturbance is left after {samples * bench.period:.3g} s"
    if most < bench.most_samples:
        return Undecided(f"{left}, and then a wheel meets its limit or dead zone")
    fate = "still rising" if is_rising else "fading too slowly" if trend < -0.1 else remainder(bench, response)
    return Undecided(f"{left}, the longest that it can be watched. It is {fate}")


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
