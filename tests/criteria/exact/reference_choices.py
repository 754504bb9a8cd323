"""How a sentence's productions are chosen, and what the reference says of a sentence."""

from math import inf
from typing import NamedTuple


class Error(Exception):
    """The manual calls this an error."""


class NoClock(Error):
    """What follows `whenever` never comes."""


class ShortClock(Error):
    """The run is too short for a clock, which is an error unless another has failed."""


class Unsayable(Exception):
    """These productions do not make an exact sentence together."""


class Verdict(NamedTuple):
    status: str
    measured: tuple = (None,)  # Any of these is right, since several values can be equally near a limit.
    margin: float = -inf


def verdict(holds, *measured, margin=None):
    if margin is None:
        margin = inf if holds else -inf
    return Verdict("passed" if holds else "failed", measured or (None,), margin)


def sayable(condition):
    if not condition:
        raise Unsayable


def said(*words):
    return " ".join(word for word in words if word)


class Chooser:
    """Takes each wanted production at the first chance, and any other at random."""

    def __init__(self, rng, wanted=()):
        self.rng, self.wanted, self.taken = rng, list(wanted), []
        self.alone = None  # the part that every level takes, while a claim about each channel by itself is made

    def one(self, *options):
        return self.rng.choice(options)

    def chance(self, share):
        return self.rng.random() < share

    def wants(self, family):
        return [name for kind, name in self.wanted if kind == family]

    def name(self, family, names):
        wanted = [name for name in self.wants(family) if name in names]
        name = wanted[0] if wanted else self.one(*names)
        if wanted:
            self.wanted.remove((family, name))
        self.taken.append((family, name))
        return name

    def make(self, family, makers, *arguments):
        return makers[self.name(family, makers)](self, *arguments)
