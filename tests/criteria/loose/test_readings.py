"""Loose wording is translated into every exact sentence that it can mean."""

import re

import pytest

import slewcheck
from slewcheck.criteria.wording import exact_formula, parse_criterion
from slewcheck.editions import in_edition

OPEN_CHOICES = {
    "reach or stay": (
        "the pointing error is below 1 deg within 60 s",
        "the pointing error falls below 1 deg within 60 s",
        "the pointing error settles within 1 deg in 60 s",
    ),
    "each window or all together": (
        "the mean power in eclipse is below 1 W",
        "in eclipse, taking each period separately, the mean power is below 1 W",
        "in eclipse, taking all periods together, the mean power is below 1 W",
    ),
    "signed or magnitude": (
        "the latitude is always less than 10 deg",
        "the magnitude of the latitude stays below 10 deg",
        "the signed value of the latitude stays below 10 deg",
    ),
    "any wheel or every wheel": (
        "the power stays below 1 W while the wheel speed is above 9 rpm",
        "while the magnitude of the wheel speed of any wheel is above 9 rpm, the power stays below 1 W",
        "while the magnitude of the wheel speed of all wheels at once is above 9 rpm, the power stays below 1 W",
    ),
    "the start or the end of a slew": (
        "the pointing error settles within 1 deg in 20 s after the slew",
        "after each time that a slew begins, the pointing error settles within 1 deg in 20 s",
        "after each time that a slew ends, the pointing error settles within 1 deg in 20 s",
    ),
    "one stay or in total": (
        "it is in safe mode for at most 60 s",
        "it is in safe mode for at most 60 s at a time",
        "it is in safe mode for at most 60 s in total",
    ),
    "the state or its time is denied": (
        "it is not in safe mode for less than 60 s in total",
        "(it is not in safe mode) for less than 60 s in total",
        "it is in safe mode for at least 60 s in total",
    ),
}


@pytest.mark.parametrize("choice", OPEN_CHOICES)
def test_each_way_of_an_open_choice_is_a_reading_and_edition_2_lists_them(choice):
    loose, *meant = OPEN_CHOICES[choice]
    assert set(meant) <= set(readings := slewcheck.readings(loose))
    assert [slewcheck.readings(one) for one in readings] == [[one] for one in readings]
    with in_edition(2), pytest.raises(ValueError) as refusal:
        parse_criterion(loose)
    listed = dict(re.findall(r"(?m)^    (\S.*)\n      \((.+)\)", str(refusal.value)))
    assert list(listed) == readings
    assert len(set(listed.values())) == len(readings)


@pytest.mark.parametrize(
    ("loose", "meant"),
    [
        ("it never stays in safe mode for less than 60 s", "it is in safe mode for at least 60 s each time"),
        ("it is not in safe mode for more than 60 s in total", "it is in safe mode for at most 60 s in total"),
        (
            "(the mode is not 'safe') for more than 60 s in total",
            "(it is not in safe mode) for more than 60 s in total",
        ),
        (
            "the mean power during each eclipse is below 1 W",
            "in eclipse, taking each period separately, the mean power is below 1 W",
        ),
    ],
)
def test_a_negation_and_an_each_are_kept(loose, meant):
    assert slewcheck.readings(loose.replace("'", '"')) == [meant]


@pytest.mark.parametrize(
    "free",
    [
        "Keep the pointing error under 2 deg whenever it is in nadir mode",
        "the spin rate about z stays below 3 rpm",
    ],
)
def test_wording_that_no_release_took_is_offered_and_never_judged(free):
    assert all(map(exact_formula, slewcheck.readings(free)))
    with pytest.raises(ValueError, match="meant"):
        parse_criterion(free)


def test_without_a_reading_the_nearest_exact_forms_are_offered():
    with pytest.raises(slewcheck.InputError, match="nearest exact forms") as refusal:
        slewcheck.readings("the wheel speed gets low")
    forms = re.findall(r"(?m)^    (\S.*)", str(refusal.value))
    assert forms
    assert all("wheel speed" in form and exact_formula(form) for form in forms)
