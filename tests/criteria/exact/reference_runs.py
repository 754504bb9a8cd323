"""Short made-up runs. Times and values are multiples of a quarter, so that they tie exactly with limits."""

import random
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

import building
from slewcheck.signals.trace import Trace, own_signal

END = 24.0
MODES = ("wait", "sun", "nadir", "safe")
MAX_WHEEL_SPEED = 4.0  # No wheel gets there, so nothing is clipped.
OWN = {"mode": "|".join(MODES), "phase": "coast|burn|trim", "armed": "flag", "bias": "W"}
FAULTS = {
    "wheel 1": {"kind": "seizure", "wheel": 1},
    "wheel 2": {"kind": "power loss", "wheel": 2},
    "structure": {"kind": "softening", "mode": 1, "frequency": 0.5},
    "gyro": {"kind": "dropout", "sensor": "gyro"},
}
COMMANDS = {"go": {"name": "go"}, "stop": {"name": "stop"}, "reset": {"kind": "reset"}}


class Run(NamedTuple):
    seed: int
    time: list
    rows: dict  # a list of channels for each signal
    actions: dict  # the times of each fault and command, and of the changes of reference
    channel: int = 0  # the one that is being judged by itself


def grid(low, high, step=0.25):
    return [low + step * k for k in range(round((high - low) / step) + 1)]


def sample_times(rng):
    """Uneven times from 0 to END, of which many are whole seconds."""
    times = accumulate(rng.choice((0.5, 0.5, 1, 1, 1, 1.5, 2)) for _ in range(48))
    return [0.0, *(float(t) for t in times if t < END), END]


def wandering(rng, size, values, keep):
    """A row that keeps its last value with that chance."""
    row = [rng.choice(values)]
    while len(row) < size:
        row.append(row[-1] if rng.random() < keep else rng.choice(values))
    return row


def sized(rng, size, values):
    """A row that wanders over all the values or over a few, or that goes one way."""
    style = rng.random()
    if style < 0.25:
        first = rng.randrange(len(values) - 2)
        values = values[first : first + 3]
    row = wandering(rng, size, values, rng.choice((0.1, 0.5, 0.7)))
    return sorted(row, reverse=style > 0.9) if style > 0.82 else row


def settling(rng, size, rest):
    """A row that is either far out or at rest, so that it is neither a ramp nor an oscillation inside a band."""
    calm = rng.randrange(size)
    return [
        rng.choice((-2.0, 1.5, 2.5)) if rng.random() < (0.7 if i < calm / 2 else 0.02) else rest for i in range(size)
    ]


@cache
def made_run(seed):
    rng = random.Random(seed)
    time = sample_times(rng)
    size, signed, unsigned = len(time), grid(-1.5, 1.5), grid(0, 2)

    def rows(count, values):
        return [sized(rng, size, values) for _ in range(count)]

    def steps(count, keep=0.7):
        return wandering(rng, size, grid(0.0, count - 1, 1), keep)

    def moments(most):
        return sorted({rng.choice([*time, *time, 0.0, END, *grid(0.25, 23.25, 1)]) for _ in range(most)})

    active = steps(2)
    dipole = [[on * x for on, x in zip(active, row, strict=True)] for row in rows(3, signed)]
    signals = {
        **{name: rows(1, unsigned) for name in ("pointing error", "power")},
        **{name: rows(1, signed) for name in ("roll error", "latitude", "bias")},
        **{name: rows(3, signed) for name in ("body rate", "attitude error", "wheel speed")},
        "Euler angles": rows(3, grid(-3, 3)),
        "yaw error": [settling(rng, size, rng.choice((-0.5, 0.0, 0.25)))],
        "rate error": [settling(rng, size, rest) for rest in (0.25, -0.5, 0.5)],
        "dipole": dipole,
        "commanded dipole": dipole,
        "thrust": [steps(2)],
        "sunlight": [steps(2, 0.6)],
        "armed": [steps(2, 0.6)],
        "phase": [steps(3, 0.6)],
        "mode": [sorted(steps(4, 0.3)) if rng.random() < 0.2 else steps(4, 0.55)],
    }
    actions = {name: moments(rng.choice((0, 1, 1, 2, 2, 3))) for name in (*FAULTS, *COMMANDS)}
    actions["reference"] = [t for t in moments(rng.randrange(4)) if t > 0]
    return Run(seed, time, signals, actions)


def trace_of(run):
    """The same run as the product takes it."""
    panel = {"frequency": 1.0, "damping": 0.01, "participation": (0.1, 0, 0)}
    craft = building.craft(building.AXES[:3], {"max_speed": MAX_WHEEL_SPEED}, flexible_modes=[panel])
    turned = [(0.0, 1.0, 0.0, 0.0), (0.0, 0.0, 1.0, 0.0), (0.0, 0.0, 0.0, 1.0)]
    case = building.case(
        craft,
        duration=END,
        faults=[{**fields, "time": t} for name, fields in FAULTS.items() for t in run.actions[name]],
        commands=[{**fields, "time": t} for name, fields in COMMANDS.items() for t in run.actions[name]],
        references=[{}, *({"start": t, "attitude": turned[k]} for k, t in enumerate(run.actions["reference"]))],
    )
    rows = {name: np.array(channels, float) for name, channels in run.rows.items()}
    own = {name: own_signal(name, rows.pop(name), unit) for name, unit in OWN.items()}
    return Trace(np.array(run.time), rows, case, own)
