"""Adding or dropping a word that changes the meaning changes the readings, or is refused."""

import random
from contextlib import suppress
from functools import cache

import pytest

from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.criteria.wording import readings_of
from slewcheck.notes import taking_notes

CLAIMS = {
    "never": [
        "it {}enters safe mode",
        "it {}leaves nadir mode",
        "it is {}in safe mode",
        "the power is {}above 2 W",
        "the power {}exceeds 2 W",
        "the power {}rises above 2 W",
        "the power {}stays above 2 W",
        "it {}stays in safe mode",
        "the wheel speed {}saturates",
        "the roll error {}crosses zero",
        "the thrusters {}fire",
        'the flag "armed" is {}true',
    ],
    "not": [
        "it shall {}enter safe mode",
        "it shall {}be in safe mode",
        "it is {}in eclipse",
        "the power is {}below 2 W",
        "the power shall {}exceed 2 W",
        "the power shall {}stay below 2 W",
        "the mean power is {}above 2 W",
        "the magnetorquers are {}off",
        'the mode is {}"safe"',
        "while it is {}in eclipse, the power stays below 2 W",
    ],
}
ENDINGS = [
    "",
    "after 60 s",
    "in sunlight",
    "within 30 s",
    "within 30 s after the fault",
    "until it enters sun mode",
    *(
        f"for {limit} 20 s{way}"
        for limit in ("less than", "more than", "at most", "at least")
        for way in ("", " in total", " at a time", " each time")
    ),
    *(f"for {limit} 20 % of the time" for limit in ("less than", "more than", "at most", "at least")),
    *(f"{limit} 3 times" for limit in ("fewer than", "more than", "at most", "at least")),
]
MEASURES = [
    "the mean power is below 2 W",
    "the RMS roll error is below 1 deg",
    "the integral of the power is below 9 J",
    "the peak power is above 2 W",
    "it enters safe mode at most twice",
    "the time spent in safe mode is below 20 s",
]
STAYS = ["the power {} below 2 W", "the roll error {} within 1 deg", "it {} in safe mode"]


def pairs():
    """Yields a sentence without the word, and one with it."""
    for word, claims in CLAIMS.items():
        for sentence in (f"{claim} {ending}".strip() for claim in claims for ending in ENDINGS):
            yield sentence.format(""), sentence.format(f"{word} ")
    for measure in MEASURES:
        for scope in ("during {}eclipse", "in {}eclipse", "during {}slew", "in {}nadir mode"):
            yield f"{measure} {scope.format('')}", f"{measure} {scope.format('each ')}"
    for claim in ("the power stays below 2 W", "the mean power is below 2 W", "it never enters safe mode"):
        for scope in ("while {}wheels are above 9 rpm", "after {}wheels saturate", "after {}gyros fail"):
            yield f"{claim} {scope.format('the ')}", f"{claim} {scope.format('both ')}"
    for claim in STAYS:
        for ending in ("within 30 s", "within 30 s after the fault", "for at most 20 s", "eventually"):
            yield f"{claim.format('is')} {ending}", f"{claim.format('stays')} {ending}"
        yield f"{claim.format('is')} within 30 s", f"{claim.format('is')} within 30 s and stays there"


@cache
def meanings(sentence):
    with suppress(ValueError), taking_notes():
        return [meaning_of(one.criterion) for one in readings_of(sentence)]
    return None


@pytest.mark.parametrize("count", [120, pytest.param(None, marks=pytest.mark.slow)])
def test_a_word_changes_the_readings_or_is_refused(count):
    chosen = random.Random(0).sample(everything := list(pairs()), count or len(everything))
    both = [(one, other) for one, other in chosen if meanings(one) and meanings(other)]
    assert [other for one, other in both if set(meanings(one)) == set(meanings(other))] == []
    assert len(both) > len(chosen) / 2
