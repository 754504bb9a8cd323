"""States and events, from "States and events" in docs/events.md."""

from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from criteria.exact.reference_choices import sayable
from criteria.exact.reference_limits import LEVELS, Limit, limit_of, related
from criteria.exact.reference_runs import FAULTS, MODES
from criteria.exact.reference_signals import ALONE, POWER, RATES, WHEELS, magnitude, signal_of, signed

PLACES = ("eclipse", "sunlight", *(f"{mode} mode" for mode in MODES))


class Atom(NamedTuple):
    """A state or an event."""

    words: str
    rows: Callable  # of a run and the first sample that is looked at: for each channel, whether it is so at each sample
    form: str = "other"
    begins: "Atom | None" = None  # the state that an event is the beginning of
    discrete: bool = False  # whether it is about modes, flags or actuators
    at_start: bool = False  # whether a run that begins in that state has the event
    upper: bool = False
    band: bool = False  # whether it bounds a magnitude
    lasts: float = 0  # for how long the state that it `begins` with must have held

    def holds(self, run, first=0):
        return [any(sample) for sample in zip(*self.rows(run, first), strict=True)]

    @property
    def bracketed(self):
        return f"({self.words})" if self.form in ("and", "or") else self.words


def stays_of(row):
    """The first and the last sample of each stay."""
    groups = [list(group) for holds, group in groupby(range(len(row)), row.__getitem__) if holds]
    return [(group[0], group[-1]) for group in groups]


def end_of(run, last):
    """When a stay with that last sample is over."""
    return run.time[min(last + 1, len(run.time) - 1)]


def edge(words, state, at_start=False, form="other"):
    def rows(run, first):
        return [
            [p and (not row[i - 1] if i else at_start) for i, p in enumerate(row)] for row in state.rows(run, first)
        ]

    return Atom(words, rows, form, state, at_start=at_start)


def negated(words, state, form="other"):
    return Atom(words, lambda run, first: [[not p for p in state.holds(run, first)]], form, discrete=state.discrete)


def lasted(words, state, duration):
    def row_of(run, row):
        found = [False] * len(row)
        for first, last in stays_of(row):
            for i in range(first, last + 1):
                found[i] = run.time[i] - run.time[first] >= duration
            found[last] = found[last] or end_of(run, last) - run.time[first] > duration
        return found

    return Atom(
        words, lambda run, first: [row_of(run, row) for row in state.rows(run, first)], "lasted", state, lasts=duration
    )


def among(words, name, numbers, form="other"):
    def rows(run, first):
        return [[x in numbers for x in run.rows[name][0]]]

    return Atom(words, rows, form, discrete=name != "sunlight")


def in_place(place):
    if place in ("eclipse", "sunlight"):
        return among(f"it is in {place}", "sunlight", {int(place == "sunlight")}, "place")
    return among(f"it is in {place}", "mode", {MODES.index(place.split()[0])}, "place")


def at_level(signal, limit, part="", together=False):
    def rows(run, first):
        found = [[limit.holds(x) for x in row] for row in signal.rows(run)]
        return [[all(sample) for sample in zip(*found, strict=True)]] if together else found

    subject = f"the {signal.words.removesuffix(' on each axis')}{part}"
    band = limit.upper and not signal.has_sign
    return subject, Atom(f"{subject} is {limit.words}", rows, "level", upper=limit.upper, band=band)


def level_of(choose, kinds=LEVELS):
    """The subject, the limit and the state of a level on one channel, whose sign is said where it must be."""
    if choose.alone:
        return several_of(choose, ALONE[choose.alone], choose.alone, kinds)
    signal = signal_of(choose, lambda signal: not signal.several)
    limit = limit_of(choose, kinds, signal.values, signal.unit, "level")
    if signal.unsaid:
        sayable((limit.high if limit.upper else limit.low) < 0 or (signal.sign == "level" and not limit.upper))
    return limit, *at_level(signal, limit)


def several_of(choose, signal, part, kinds=LEVELS):
    signal = choose.one(magnitude, signed)(signal)
    limit = limit_of(choose, kinds, signal.values, signal.unit, "level")
    return limit, *at_level(signal, limit, f" {part}", together="all" in part)


def crossing(verb, relation, level=level_of):
    def make(choose):
        limit, subject, state = level(choose, (relation,))
        return edge(f"{subject} {verb} {limit.words.removeprefix(relation + ' ')}", state)

    return make


def has_reached(choose):
    level = choose.one(0.5, 1, 1.5)

    def rows(run, first):
        start = run.rows["power"][0][first]
        side = Limit("", level, level) if start == level else related("at least" if start < level else "at most", level)
        return at_level(POWER, side)[1].rows(run, first)

    return Atom(f"the power has reached {level:g} W", rows, "reached")


def reaches(choose):
    state = has_reached(choose)
    return edge(state.words.replace("has reached", "reaches"), state, at_start=True)


def has_been(choose):
    limit, subject, state = level_of(choose)
    duration = choose.one(1, 2, 2.25)
    return lasted(f"{subject} has been {limit.words} for {duration:g} s", state, duration)


def has_been_in(choose):
    place, duration = choose.one(*PLACES), choose.one(1, 2, 2.25)
    return lasted(f"it has been in {place} for {duration:g} s", in_place(place), duration)


def has_been_true(choose):
    state, duration = choose.one(ARMED, COASTING, THRUSTING), choose.one(1, 2, 2.25)
    return lasted(f"it has been true for {duration:g} s that {state.words}", state, duration)


def not_in(choose):
    state = in_place(choose.one(*PLACES[2:]))
    return negated(state.words.replace("is in", "is not in"), state, "not in")


def enters(choose):
    place = choose.one("eclipse", *PLACES[2:])
    return edge(f"it enters {place}", in_place(place), at_start="mode" in place, form="enters")


def leaves(choose):
    place = choose.one("eclipse", *PLACES[2:])
    return edge(f"it leaves {place}", negated("", in_place(place)), form="leaves" if "mode" in place else "other")


def changes(words, before, after):
    def rows(run, first):
        row = run.rows["mode"][0]
        return [[i > 0 and x != row[i - 1] and row[i - 1] in before and x in after for i, x in enumerate(row)]]

    return Atom(words, rows, "changes")


def happening(words, *names):
    """It comes at the first sample from its time on."""

    def rows(run, first):
        times = [t for name in names for t in run.actions[name]] if names else [0]
        samples = {min(sample for sample in run.time if sample >= t) for t in times}
        return [[t in samples for t in run.time]]

    return Atom(words, rows, "happening")


def joined(word, *parts):
    def rows(run, first):
        samples = zip(*(part.holds(run, first) for part in parts), strict=True)
        return [[(all if word == "and" else any)(sample) for sample in samples]]

    words = f" {word} ".join(part.bracketed for part in parts)
    return Atom(words, rows, word, discrete=all(part.discrete for part in parts))


def pair(word):
    return lambda choose: joined(word, in_place(choose.one(*PLACES)), choose.one(ARMED, level_of(choose)[2]))


def neither(choose):
    state = pair(choose.one("and", "or"))(choose)
    return negated(f"not ({state.words})", state)


def becomes_true(words, at_start):
    def make(choose):
        state = pair(choose.one("and", "or"))(choose)
        return edge(f"{words} {state.bracketed}", state, at_start, "true at the start" if at_start else "becomes true")

    return make


def coils_on(run, first):
    return [[any(sample) for sample in zip(*run.rows["dipole"], strict=True)]]


def fixed(*atoms):
    return {atom.words: lambda choose, atom=atom: atom for atom in atoms}


ARMED = among('the flag "armed" is true', "armed", {1})
DISARMED = among('the flag "armed" is false', "armed", {0})
COASTING = among('the signal "phase" is "coast"', "phase", {0})
NOT_COASTING = among('the signal "phase" is not "coast"', "phase", {1, 2})
SUN_OR_SAFE = among('the mode is one of "sun" or "safe"', "mode", {1, 3})
THRUSTING = among("the thrusters are on", "thrust", {1})
COILS_OFF = negated("the magnetorquers are off", Atom("", coils_on, discrete=True))
STATES = {
    "is at a level": lambda choose: level_of(choose)[2],
    "all wheels": lambda choose: several_of(choose, WHEELS, "of all wheels at once")[2],
    "any wheel": lambda choose: several_of(choose, WHEELS, "of any wheel")[2],
    "all axes": lambda choose: several_of(choose, RATES, "on all axes at once")[2],
    "any axis": lambda choose: several_of(choose, RATES, "on any axis")[2],
    "has reached": has_reached,
    "has been": has_been,
    "has been in": has_been_in,
    "has been true": has_been_true,
    "is in": lambda choose: in_place(choose.one(*PLACES)),
    "is not in": not_in,
    "and": pair("and"),
    "or": pair("or"),
    "not": neither,
    "mixed": lambda choose: joined("or", pair("and")(choose), COASTING),
    **fixed(ARMED, DISARMED, COASTING, NOT_COASTING, SUN_OR_SAFE, THRUSTING, COILS_OFF),
    **fixed(among('the signal "phase" is 2', "phase", {2}, "level")),
}
HAPPENINGS = fixed(
    happening("a fault comes", *FAULTS),
    happening("a wheel fails", "wheel 1", "wheel 2"),
    happening("wheel 2 fails", "wheel 2"),
    happening('the sensor "gyro" fails', "gyro"),
    happening("the structure fails", "structure"),
    happening("a command is sent", "go", "stop"),
    happening('the command "go" is sent', "go"),
    happening("the controller is reset", "reset"),
    happening("the reference changes", "reference"),
    happening("a slew begins", "reference"),
    happening("a slew ends", "reference"),
    happening("the run starts"),
)
EVENTS = {
    **HAPPENINGS,
    "rises above": crossing("rises above", "above"),
    "rises to": crossing("rises to", "at least"),
    "falls below": crossing("falls below", "below"),
    "falls to": crossing("falls to", "at most"),
    "any wheel rises": crossing("rises above", "above", lambda c, kinds: several_of(c, WHEELS, "of any wheel", kinds)),
    "all axes fall": crossing(
        "falls to", "at most", lambda c, kinds: several_of(c, RATES, "on all axes at once", kinds)
    ),
    "reaches": reaches,
    "enters": enters,
    "leaves": leaves,
    "becomes true": becomes_true("it becomes true that", False),
    "true at the start": becomes_true("it is true at the start or becomes true that", True),
    "either event": lambda choose: joined("or", enters(choose), happening("a fault comes", *FAULTS)),
    "event and state": lambda choose: joined("and", leaves(choose), ARMED),
    **fixed(
        edge('the flag "armed" becomes true', ARMED, at_start=True),
        edge('the signal "phase" becomes "coast"', COASTING, at_start=True),
        edge('the signal "phase" leaves "coast"', NOT_COASTING, form="changes"),
        edge('the mode becomes one of "sun" or "safe"', SUN_OR_SAFE, at_start=True),
        edge("the thrusters turn on", THRUSTING),
        edge("the magnetorquers turn off", COILS_OFF),
        changes("the mode changes", range(4), range(4)),
        changes('the mode changes from "sun" to "nadir"', {1}, {2}),
    ),
}
ATOMS = STATES | EVENTS
RESULTS = {name: make for name, make in EVENTS.items() if name not in HAPPENINGS}  # Only these can be claimed.


def atom_of(choose, makers=ATOMS):
    return choose.make("atom", makers)


def claimed(atom, limited_above=False):
    """Its words in a claim."""
    return atom.bracketed if limited_above else atom.bracketed.replace(" any ", " at least one ")
