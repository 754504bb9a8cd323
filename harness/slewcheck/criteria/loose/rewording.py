"""Words with several meanings, and what to put in their place for each. What comes of that is only ever offered."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from slewcheck.criteria.loose.hints import Doubt, found_in, put
from slewcheck_models.units import NUMBER

MOST_TRIES = 12
_SHARES = {"1": "68.27", "2": "95.45", "3": "99.73"}
_SIGMA = r",? ?\(?(?:at |to |with )?\b(1|2|3|one|two|three)[ -]?(?:sigma|σ)\)?"


class Rewording(NamedTuple):
    text: str
    remarks: tuple[str, ...] = ()
    has_a_guess: bool = False  # a figure or a name that the sentence did not give


def _of_share(percent: str) -> tuple[str, ...]:
    return (
        f" for {percent} % of the time",
        f" in {percent} % of runs with 90 % confidence",
        f" for {percent} % of all runs and times with 90 % confidence",
    )


_CONE = r" (?:half[ -]angle |keep-out |exclusion )?(?:half[ -])?cone (?:about|around|round|of)"
_HALF_ANGLE = "Give the cone's half angle, from its axis"
_ERRORS = ("pointing error", "attitude error", "knowledge error")
DOUBTS = (
    *(
        Doubt(_SIGMA.replace("1|2|3|one|two|three", f"{n}|{word}"), _of_share(_SHARES[n]), at_end=True)
        for n, word in zip(_SHARES, ("one", "two", "three"), strict=True)
    ),
    Doubt(
        rf",? ?\(?(?:with|at) (?:a )?(?:probability|confidence(?: level)?) of (?:at least )?({NUMBER}) ?%\)?",
        _of_share(r"\1"),
        True,
    ),
    Doubt(
        rf"(?<!runs)(?<!times),? \(?(?:(?:with|at) (?:a )?)?({NUMBER}) ?% (?:probability|confidence(?: level)?)\)?",
        _of_share(r"\1"),
        True,
    ),
    Doubt(
        r"(?<=%) of (?:all |the )?(?:runs|cases|trials)(?! with| at| and)",
        (" of runs with 90 % confidence", " of runs with 95 % confidence"),
    ),
    Doubt(
        r"^(?:the )?(\S+ mode) (?:shall|must|may|can) (?:only be entered|be entered only) from (\S+ mode)$",
        (r"whenever it enters \1, it leaves \2 within zero s",),
        remark="it comes straight from that mode",
    ),
    Doubt(r"\bspin (?:rate|speed)\b(?! about)", ("body rate", "body rate about z")),
    Doubt(r"\bspin (?:rate|speed)\b(?= about)", ("body rate",)),
    Doubt(
        r"\b(?:sun|solar)(?: pointing| aspect| incidence)?[ -](?:angle|error)\b(?! of| on)",
        ("angle between the boresight and the Sun", 'angle between the "panel" axis and the Sun'),
    ),
    Doubt(
        r"\b(?:off-nadir angle|nadir(?: pointing)?[ -](?:angle|error))\b(?! of)",
        ("angle between the boresight and the nadir",),
    ),
    Doubt(
        r"\b(?:nutation|coning)(?: angle)?\b",
        (
            "angle between the major axis and the total momentum",
            "angle between the +z axis and the total momentum",
            "angle between the body rate and the total momentum",
        ),
    ),
    Doubt(r"\bEarth\b(?!'s| limb| cent)", ("nadir", "Earth's limb")),
    Doubt(
        r"\b(?:pointing |attitude |line-of-sight )?(?:jitter|stability)\b",
        ("RPE over 1 s", "RPE", "RMS attitude error in the band above 1 Hz", "rate error"),
    ),
    Doubt(r"\b(?:pointing |attitude )?drift(?: rate)?\b(?! error)", ("PDE over 1 s across 60 s", "rate error")),
    Doubt(r"\b(?:pointing|attitude|control) accuracy\b", _ERRORS[:2]),
    Doubt(r"\b(?:attitude )?(?:knowledge|determination) accuracy\b", _ERRORS[2:]),
    Doubt(r"(?:(?<=the )|(?<=state ))(?:error|accuracy)\b", _ERRORS),
    Doubt(r"\bslew (?:time|duration)\b", ("settling time of the attitude error within 1 deg",)),
    Doubt(r"\bdetumbl(?:e|ing) time\b", ("time until the body rate falls below 1 deg/s",)),
    Doubt(
        r"^(?:it|the \w+) (?:shall |must )?(?:detumbles?|(?:is|be) detumbled)\b", ("the body rate falls below 1 deg/s",)
    ),
    Doubt(rf"(?<=[a-z] )from {NUMBER} ?\S+ (?=to )", ("",), remark="Where it starts is a Given-step of the scenario"),
    Doubt(r"\bonce settled\b(?! within| to)", ("once settled within 1 deg",)),
    Doubt(r"\bafter detumbl\w+", ("after it leaves detumble mode", "once the body rate falls below 1 deg/s")),
    Doubt(r"\b(?:nadir|sun|target)[ -]pointing error\b", ("pointing error",)),
    Doubt(r"\bmean pointing error(?= over)", ("MPE",)),
    Doubt(
        rf"\b(?:mean|average) ([a-z ]+?) over (?:an? |one |any |each )?((?:{NUMBER} ?)?\w+)(?= is| shall| must)",
        (r"MPE over \2 of the \1", r"mean \1 during the last \2"),
    ),
    Doubt(r"\b(?:pointing |attitude )?drift over (\S+ ?[a-z]+)", (r"PDE over 1 s across \1",)),
    Doubt(r"\bjitter (above|below|between)\b(.*?)(?: RMS)?$", (r"RMS attitude error \1\2",)),
    Doubt(
        rf"\b(?:(?:stays|remains|is) outside(?: of)?|never enters) (?:an? |the )?({NUMBER} ?\S+){_CONE}",
        (r"stays more than \1 from",),
        remark=_HALF_ANGLE,
    ),
    Doubt(
        rf"\b(?:stays|remains|is) (?:inside|within|in) (?:an? |the )?({NUMBER} ?\S+){_CONE}",
        (r"stays within \1 of",),
        remark=_HALF_ANGLE,
    ),
    Doubt(
        r",? (?:except|other than) (?:during|in) (?:a |the )?(?:slews?|manoeuvres?|maneuvers?)",
        (" outside slews",),
        True,
    ),
    Doubt(r"\bduring (?:the |each |a )?(?:ground[ -]station )?pass\b", ("while the elevation is above 10 deg",)),
    Doubt(
        r"^(?:the|each|a) slew (?:shall |must )?(?:completes?|(?:is|be) completed?|finishes|takes) (?:within|in)?",
        ("the attitude error settles within 1 deg in",),
    ),
    Doubt(
        r"^(?:it|the \w+) (?:shall |must )?acquires? the Sun\b",
        ('the angle between the "panel" axis and the Sun falls below 10 deg',),
    ),
    Doubt(r"(?<=%) of the (?:run|mission)\b", ("", " of the time")),
    Doubt(r"\bstored (?:angular )?momentum\b", ("wheel momentum", "total momentum")),
    Doubt(r"(?<=the )torque\b", ("commanded wheel torque", "control torque", "disturbance torque")),
    Doubt(r"\b(?:closed-loop |control )?bandwidth\b", ("crossover frequency",)),
    Doubt(r"(?: in| at)?(?: the)? ?\bsteady[ -]state\b", (" during the last 30 s", " after 60 s"), at_end=True),
    Doubt(r"(?<=the )(overshoot|integral|decay rate)(?= is| shall)", (r"\1 of the attitude error",)),
    Doubt(r"(?<=the )settling time(?= is| shall)", ("settling time of the attitude error within 1 deg",)),
)


def rewordings(text: str) -> Iterator[list[Rewording]]:
    """Yields those for each doubt by itself, and then for several together."""
    doubts = [doubt for doubt in DOUBTS if found_in(doubt, text)]
    for chosen in [*([doubt] for doubt in doubts), *(doubts[:count] for count in (2, 3) if len(doubts) >= count)]:
        tried = [Rewording(text)]
        for doubt in chosen:
            tried = [_with(doubt, choice, one) for one in tried for choice in doubt.choices][:MOST_TRIES]
        yield tried


def _with(doubt: Doubt, choice: str, so_far: Rewording) -> Rewording:
    if not (found := found_in(doubt, so_far.text)):
        return so_far
    words, meant = found[0].strip(" ,()"), found.expand(choice).strip()
    remark = doubt.remark or (f"takes '{words}' as '{meant}'" if meant else f"leaves out '{words}'")
    is_a_guess = bool(re.search(r'(?<![\\\d.])\d+(?![\d.]| % confidence| % of)|"', choice))
    return Rewording(put(doubt, choice, so_far.text), (*so_far.remarks, remark), so_far.has_a_guess or is_a_guess)
