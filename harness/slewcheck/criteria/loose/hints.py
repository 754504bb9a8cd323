"""What to say about a sentence that is refused. A hint is a whole sentence that parses, about the same signal."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise, product
from typing import NamedTuple

from slewcheck.criteria.formula.phrases import find_outside_quotes
from slewcheck.criteria.loose.choosing import Stuck
from slewcheck.criteria.loose.scanning import keywords, phrases, scan
from slewcheck.errors import misspelt
from slewcheck_models.units import NUMBER

Parses = Callable[[str], bool]
MOST_TRIES = 24
_VERBS = ("is", "stays", "never", "not", "exceeds", "falls", "rises", "settles", "reaches", "becomes")
_DIRECTIONS = ("sun", "moon", "nadir", "zenith", "limb", "station", "<velocity>", "<magnetic field>")
_SHARES = {"1": "68.27", "2": "95.45", "3": "99.73"}
_SIGMA = r",? ?\(?(?:at |to |with )?\b(1|2|3|one|two|three)[ -]?(?:sigma|σ)\)?"


class Doubt(NamedTuple):
    """Words with several meanings, and what to put in their place for each. With `at_end`, that goes at the end."""

    pattern: str
    choices: tuple[str, ...]
    at_end: bool = False
    remark: str = ""


def _of_share(percent: str) -> tuple[str, ...]:
    return (
        f" for {percent} % of the time",
        f" in {percent} % of runs with 90 % confidence",
        f" for {percent} % of all runs and times with 90 % confidence",
    )


_CONE = r" (?:half[ -]angle |keep-out |exclusion )?(?:half[ -])?cone (?:about|around|round|of)"
_HALF_ANGLE = "Give the cone's half angle, from its axis"
_AFTER_A_SLEW = " from 60 s after each slew"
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
        (r"MPE over \2 of the \1", r"MPE over 1 \2 of the \1", r"mean \1 during the last \2"),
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
        r",? (?:except|other than) (?:during|in) (?:a |the )?(?:slews?|manoeuvres?|maneuvers?)", (_AFTER_A_SLEW,), True
    ),
    Doubt(r" (?:at the end of|after) (?:each|every|the|a) slew(?! begins)", (_AFTER_A_SLEW,), at_end=True),
    Doubt(r"\bduring (?:the |each |a )?(?:ground[ -]station )?pass\b", ("while the elevation is above 10 deg",)),
    Doubt(
        r"^(?:the|each|a) slew (?:shall |must )?(?:completes?|(?:is|be) completed?|finishes|takes) (?:within|in)?",
        ("the attitude error settles within 1 deg in",),
    ),
    Doubt(
        r"^(?:it|the \w+) (?:shall |must )?acquires? the Sun\b",
        ('the angle between the "panel" axis and the Sun falls below 10 deg',),
    ),
    Doubt(r"\b(?:magnetorquers|coils) (?:are|stay|remain|shall be) off\b", ("commanded dipole stays at 0 A m^2",)),
    Doubt(r"\bwheels (?:are|stay|remain|shall be) off\b", ("commanded wheel torque stays at 0 N m",)),
    Doubt(r"(?<=%) of the (?:run|mission)\b", ("", " of the time")),
    Doubt(r"\bstored (?:angular )?momentum\b", ("wheel momentum", "total momentum")),
    Doubt(r"(?<=the )torque\b", ("commanded wheel torque", "control torque", "disturbance torque")),
    Doubt(r"\b(?:closed-loop |control )?bandwidth\b", ("crossover frequency",)),
    Doubt(r"(?: in| at)?(?: the)? ?\bsteady[ -]state\b", (" during the last 30 s", " after 60 s"), at_end=True),
    Doubt(r"(?<=the )(overshoot|integral|decay rate)(?= is| shall)", (r"\1 of the attitude error",)),
    Doubt(r"(?<=the )settling time(?= is| shall)", ("settling time of the attitude error within 1 deg",)),
    Doubt(r"(?<!not )(?<!never )\b(?:shall |must )?exceeds?\b", ("stays above", "eventually exceeds")),
    Doubt(rf"(\bstays\b.*?\S) within ({NUMBER} ?\w+)$", (r"\1 for the first \2", r"\1 after \2")),
    Doubt(rf"\bfor (?:at most|less than|no more than|up to) {NUMBER} ?\w+", (r"\g<0> at a time", r"\g<0> in total")),
)
MISSING = {
    r"\b(?:(?<!angular )velocity|time) (?:knowledge |determination )?(?:error|accuracy)\b": (
        "the error of an estimate of the velocity or of the time. The position error is there"
    ),
    r"\b(?:battery|state of charge|depth of discharge|"
    r"power.positive)\b": "a battery or a power budget. The generated power is there",
    r"\brate (?:knowledge|estimation) error\b": "the error of an estimate of the rate",
    r"\b(?:temperature|thermal)\b": "a thermal model",
    r"\bhysteresis rods?\b|\bpermanent magnet\b": "passive magnetic control",
    r"\b(?:PRE|KRE|reproducibility)\b": "the reproducibility indices, which compare two observations",
    r"\b(?:PSD|spectral density|Allan)\b": "a spectral density. The RMS in a band is there",
    r"\b(?:any )?two of (?:the )?three\b": 'a vote among conditions. Write it out with "and" and "or"',
    r"\b(?:CPU|memory|execution time)\b": "a measure of the flight computer's load",
}


def missing_feature(text: str, table: dict[str, str] = MISSING) -> str | None:
    for pattern, feature in table.items():
        if found := find_outside_quotes(f"(?i){pattern}", text):
            return f'"{text[found[0].start() : found[0].end()]}" needs what is missing from slewcheck: {feature}'
    return None


def listed(sentences: list[str]) -> str:
    return "".join(f"\n    {sentence}" for sentence in dict.fromkeys(sentences))


def choices(text: str, parses: Parses, table: tuple[Doubt, ...] = DOUBTS) -> str | None:
    """For words that have several meanings. Where there are two such, each choice of one is tried with the other's."""
    doubts = [doubt for doubt in table if _found(doubt, text)]
    for chosen in [*([doubt] for doubt in doubts), doubts[:2], doubts[:3]]:
        tried = [text] if chosen else []
        for doubt in chosen:
            tried = [_put(doubt, choice, one) for one in tried for choice in doubt.choices]
        if sound := [one for one in tried[:MOST_TRIES] if parses(one)]:
            found = _found(chosen[0], text)
            words = text[found.start() : found.end()].strip(" ,()") if found else ""
            words = words or text[:60]
            if len(sound) == 1:
                advice = f"{chosen[0].remark}. Write" if chosen[0].remark else "If this is meant, write"
                return f'"{words}" is not understood here. {advice}:{listed(sound)}'
            return f'"{words}" can mean several things. Write one of these, with your own figures:{listed(sound[:9])}'
    return None


def _found(doubt: Doubt, text: str) -> re.Match[str] | None:
    outside = find_outside_quotes(f"(?i){doubt.pattern}", text)
    return re.compile(doubt.pattern, re.IGNORECASE).search(text, outside[0].start()) if outside else None


def _put(doubt: Doubt, choice: str, text: str) -> str:
    if not (found := _found(doubt, text)):
        return text
    before, words, after = text[: found.start()], found.expand(choice), text[found.end() :]
    if doubt.at_end and found[0].lower().startswith((" the ", "the ")):
        before += " the"
    return " ".join((before + after + words if doubt.at_end else before + words + after).split())


def respelt(text: str, parses: Parses) -> str | None:
    """With each unknown word taken for a slip of the finger."""
    known = sorted({*(word for phrase in phrases() for word in phrase), *keywords()} - {"pm", "everytime", "for_good"})
    spans = [(word.start, word.end) for word in scan(text) if word.is_unknown]
    words = [m for start, end in spans for m in re.compile(r"[^\W\d][\w'-]*").finditer(text, start, end)]
    return corrected(text, words, known, parses)


def corrected(text: str, words: Iterable[re.Match[str]], known: list[str], parses: Parses) -> str | None:
    slips = [(m, close[:3]) for m in words if m[0].lower() not in known and (close := misspelt(m[0], known))][:4]
    for sentence in islice(_corrected(text, slips), MOST_TRIES):
        if sentence != text and parses(sentence):
            return sentence
    return None


def _corrected(text: str, slips: list[tuple[re.Match[str], list[str]]]) -> Iterator[str]:
    for chosen in product(*([*close, found[0]] for found, close in slips)):
        sentence = text
        for (found, _), word in reversed(list(zip(slips, chosen, strict=True))):
            sentence = sentence[: found.start()] + word + sentence[found.end() :]
        yield sentence


def with_first_choices(text: str) -> str:
    """So that what else is wrong with it can be found."""
    for doubt in DOUBTS:
        text = _put(doubt, doubt.choices[0], text) if doubt.at_end else text
    return text


def where_stuck(text: str, stuck: Stuck) -> str:
    words, manual = scan(text), "docs/criteria.md lists the forms of sentence"
    reached = [word for word in words if stuck.word is None or word.start <= stuck.word.start]
    is_of_directions = any(word.plain in _DIRECTIONS or word.plain[0] == "@" for word in words)
    for noun, verb in pairwise(reached):
        if noun.is_unknown and verb.plain in _VERBS and (not is_of_directions or noun != words[0]):
            name = text[noun.start : noun.end][:60]
            own = f'For one that the controller publishes, write: the signal "{name}"'
            return f'"{name}" is not a signal. `slewcheck steps` lists them. {own}'
    if (
        word := next((one for one in reversed(reached[-2:] if stuck.word else reached) if one.is_unknown), stuck.word)
    ) is None:
        return f"the criterion ends too soon. {manual}"
    after = (
        f', after "{text[: word.start].strip()[-60:]}"' if text[: word.start].strip().lower() not in ("", "the") else ""
    )
    return f'"{text[word.start : word.end][:60]}" is not understood here{after}. {manual}'
