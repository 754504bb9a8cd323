"""Limits: their words, and the margin that each leaves to a value."""

from math import inf
from typing import NamedTuple

from criteria.exact.reference_choices import said, verdict

RELATIONS = ("below", "at most", "above", "at least")
LEVELS = (*RELATIONS, "between", "around", "at")
BOUNDS = (*RELATIONS, "between", "figure", "relative figure", "exactly")
AMOUNTS = (*RELATIONS, "between", "exactly")


class Limit(NamedTuple):
    words: str
    low: float = -inf
    high: float = inf
    strict: bool = False

    @property
    def upper(self):
        return self.low == -inf

    @property
    def lower(self):
        return self.high == inf

    def margin(self, value):
        return round(min(value - self.low, self.high - value), 9)

    def holds(self, value):
        return self.margin(value) > 0 if self.strict else self.margin(value) >= 0

    def judge(self, values):
        """The worst of the values counts."""
        least = min(map(self.margin, values))
        worst = [value for value in values if self.margin(value) == least]
        return verdict(self.holds(worst[0]), *worst, margin=least)


def related(relation, value, words=""):
    side = "high" if relation in ("below", "at most") else "low"
    return Limit(words, **{side: value}, strict=relation in ("below", "above"))


def limit_of(choose, kinds, values, unit, family="limit"):
    """A level or a bound whose numbers are among the values."""
    kind, value = choose.name(family, kinds), choose.one(*values)
    width = choose.one(1, 2, 4, 8) * (values[1] - values[0])

    def amount(number):
        return said(f"{number:g}", unit)

    if kind in RELATIONS:
        return related(kind, value, f"{kind} {amount(value)}")
    if kind == "between":
        return Limit(f"between {value:g} and {amount(value + width)}", value, value + width)
    if kind == "around":
        value = value or values[-1]
        return Limit(f"within {amount(width)} of {amount(value)}", value - width, value + width)
    if kind == "figure":
        return Limit(f"{amount(value)} within {amount(width)}", value - width, value + width)
    if kind == "relative figure":
        value = value or values[-1]
        return Limit(f"{amount(value)} within 50 %", value - abs(value) / 2, value + abs(value) / 2)
    return Limit(f"{kind} {amount(value)}", value, value)


def length_of(choose, values, unit="s", kinds=AMOUNTS):
    limit = limit_of(choose, kinds, values, unit)
    return limit._replace(words="for " + limit.words.replace("below", "less than").replace("above", "more than"))


def count_of(choose):
    limit = limit_of(choose, AMOUNTS, (1, 2, 3, 4), "times")
    words = limit.words.replace("below", "fewer than").replace("above", "more than")
    return limit._replace(words=words.replace(" 1 times", " once"))


def deadline_of(choose, word="within"):
    time = choose.one(1, 2, 2.5, 4, 6, 10)
    if choose.chance(0.3):
        return related("below", time, f"{word} less than {time:g} s")
    return related("at most", time, f"{word} {time:g} s")
