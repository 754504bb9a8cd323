"""Signals and their parts, from "Signals and their parts" in docs/criteria.md."""

from collections.abc import Callable
from math import hypot, pi, remainder, tau
from typing import NamedTuple

from criteria.exact.reference_runs import MAX_WHEEL_SPEED, grid


class Signal(NamedTuple):
    words: str
    rows: Callable  # gives a run's channels
    unit: str
    sign: str = "none"  # or "direction" or "level", or "magnitude" or "signed" once the sentence has said which
    several: bool = False  # whether it has several channels
    components: Callable | None = None  # of a vector whose length it is
    commanded: bool = False

    @property
    def unsaid(self):
        return self.sign in ("direction", "level")

    @property
    def has_sign(self):
        return self.sign not in ("none", "magnitude")

    @property
    def scale(self):
        """From SI to the unit in which it is reported where no limit gives one."""
        return 30 / pi if "wheel speed" in self.words else 180 / pi if "rad" in self.unit else 1

    @property
    def values(self):
        """Those that are worth a limit."""
        return grid(-1.5, 1.5) if self.has_sign else grid(0.25, 2.25)


def recorded(name, unit, sign="none", words=None, **more):
    return Signal(words or name, lambda run: run.rows[name], unit, sign, **more)


def channel(name, part, index, unit, sign="direction", **more):
    return Signal(f"{name} {part}", lambda run: [run.rows[name][index]], unit, sign, **more)


def each_axis(name, unit, **more):
    return recorded(name, unit, "direction", f"{name} on each axis", several=True, **more)


def by_itself(name, unit):
    return Signal(name, lambda run: [run.rows[name][run.channel]], unit, "direction")


def length(vector, words):
    def rows(run):
        return [[hypot(*sample) for sample in zip(*vector.rows(run), strict=True)]]

    return Signal(words, rows, vector.unit, components=vector.rows, commanded=vector.commanded)


def derived(signal, words, change, **more):
    """A signal in which `change` is applied to each channel, with the times."""
    return signal._replace(
        words=f"{words} the {signal.words}",
        rows=lambda run: [change(run.time, row) for row in signal.rows(run)],
        components=None,
        **more,
    )


def magnitude(signal):
    return derived(signal, "magnitude of", lambda time, row: [abs(x) for x in row], sign="magnitude")


def signed(signal):
    return derived(signal, "signed value of", lambda time, row: row, sign="signed")


def rate(signal, wraps=False):
    def slopes(time, row):
        changes = [remainder(row[i + 1] - row[i], tau) if wraps else row[i + 1] - row[i] for i in range(len(row) - 1)]
        found = [dx / (time[i + 1] - time[i]) for i, dx in enumerate(changes)]
        return [*found, found[-1]]

    unit = "rad/s^2" if signal.unit == "rad/s" else f"{signal.unit}/s"
    return derived(signal, "rate of change of", slopes, unit=unit, sign="direction")


def age(signal):
    def ages(time, row):
        news = [time[i] for i in range(len(row)) if i == 0 or row[i] != row[i - 1]]
        return [t - max(new for new in news if new <= t) for t in time]

    return derived(signal, "age of", ages, unit="s", sign="none")


def saturation(signal):
    def shares(time, row):
        return [100 * abs(x) / MAX_WHEEL_SPEED for x in row]

    return derived(signal, "saturation of", shares, unit="%", sign="none")


POWER = recorded("power", "W")
ROLL = recorded("roll error", "rad", "direction")
LATITUDE = recorded("latitude", "rad", "level")
BIAS = recorded("bias", "W", "level", 'signal "bias"')
WHEELS = recorded("wheel speed", "rad/s", "direction", several=True)
WHEEL = channel("wheel speed", "of wheel 2", 1, "rad/s")
RATES = each_axis("body rate", "rad/s")
RATE_Y = channel("body rate", "about y", 1, "rad/s")
ALONE = {
    "of each wheel by itself": by_itself("wheel speed", "rad/s"),
    "on each axis by itself": by_itself("body rate", "rad/s"),
}
PLAIN = [
    POWER,
    recorded("pointing error", "rad"),
    ROLL,
    LATITUDE,
    BIAS,
    WHEELS,
    WHEEL,
    RATES,
    RATE_Y,
    length(RATES, "body rate"),
    length(each_axis("dipole", "A m^2", commanded=True), "dipole"),
    channel("commanded dipole", "about z", 2, "A m^2", commanded=True),
    rate(POWER),
    rate(WHEELS),
    rate(channel("Euler angles", "about z", 2, "rad"), wraps=True),
    age(POWER),
]
EXPLICIT = [say(one) for one in (ROLL, LATITUDE, BIAS, WHEELS, RATES, rate(WHEEL)) for say in (magnitude, signed)]
SIGNALS = {signal.words: signal for signal in (*PLAIN, *EXPLICIT)}
RATE_ERRORS = each_axis("rate error", "rad/s")
SETTLING = {
    signal.words: signal
    for signal in (
        recorded("yaw error", "rad", "direction"),
        RATE_ERRORS,
        length(RATE_ERRORS, "rate error"),
        channel("rate error", "about y", 1, "rad/s"),
    )
}


def signal_of(choose, suits=lambda signal: True):
    return SIGNALS[choose.name("signal", [words for words, signal in SIGNALS.items() if suits(signal)])]


def band_of(choose):
    """A signal that settles, a band, and the words for the signal and for the band."""
    signal, band = SETTLING[choose.name("settling signal", SETTLING)], choose.one(0.25, 0.5, 0.75, 1)
    name, each, _ = signal.words.partition(" on each axis")
    return signal, band, f"the {name}", f"within {band:g} {signal.unit}{each}"
