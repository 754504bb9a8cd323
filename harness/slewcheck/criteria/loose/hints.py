"""What to say about a sentence that is refused. A hint is a whole sentence that parses, about the same signal."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, pairwise, product
from typing import NamedTuple

from slewcheck.criteria.formula.phrases import find_outside_quotes
from slewcheck.criteria.loose.parsing import Stuck
from slewcheck.criteria.loose.scanning import keywords, phrases, scan
from slewcheck.errors import misspelt

Parses = Callable[[str], bool]
MOST_TRIES = 24
_VERBS = ("is", "stays", "never", "not", "exceeds", "falls", "rises", "settles", "reaches", "becomes")
_DIRECTIONS = ("sun", "moon", "nadir", "zenith", "limb", "station", "<velocity>", "<magnetic field>")


class Doubt(NamedTuple):
    """Words with several meanings, and what to put in their place for each. With `at_end`, that goes at the end."""

    pattern: str
    choices: tuple[str, ...]
    at_end: bool = False
    remark: str = ""


MISSING = {
    r"\b(?:(?<!angular )velocity|time) (?:knowledge |determination )?(?:error|accuracy)\b": (
        "the error of an estimate of the velocity or of the time. The position error is there"
    ),
    r"\b(?:battery|state of charge|depth of discharge|"
    r"power.positive)\b": "a battery or a power budget. The generated power is there",
    r"\brate (?:knowledge|estimation) error\b": "the error of an estimate of the rate",
    r"\bthermal\b": "a thermal model. A temperature can be a signal of your own",
    r"\bhysteresis rods?\b|\bpermanent magnet\b": "passive magnetic control",
    r"\b(?:PSD|spectral density|Allan)\b": "a spectral density. The RMS in a band is there",
    r"\b(?:any )?two of (?:the )?three\b": 'a vote among conditions. Write it out with "and" and "or"',
    r"\b(?:at most one|more than one|two or more|no two) (?:reaction )?wheels?\b": (
        "a count of wheels. Make it a signal of your own"
    ),
    r"\b(?:shall|must) (?:agree|track|match|follow) (?:to within|its|the command)": (
        "the difference of two signals. Make it a signal of your own"
    ),
    r"\b(?:in|during|for) the (?:last )?\d\S* ?\w+ before (?:each|every|any)\b": "a window that ends at an event",
    r"\b(?:CPU|memory|execution time)\b": "a measure of the flight computer's load",
}


def missing_feature(text: str, table: dict[str, str] = MISSING) -> str | None:
    for pattern, feature in table.items():
        if found := find_outside_quotes(f"(?i){pattern}", text):
            return f'"{text[found[0].start() : found[0].end()]}" needs what is missing from slewcheck: {feature}'
    return None


def listed(sentences: list[str]) -> str:
    return "".join(f"\n    {sentence}" for sentence in dict.fromkeys(sentences))


def choices(text: str, parses: Parses, table: tuple[Doubt, ...]) -> str | None:
    """For words that have several meanings. Where there are two such, each choice of one is tried with the other's."""
    doubts = [doubt for doubt in table if found_in(doubt, text)]
    for chosen in [*([doubt] for doubt in doubts), doubts[:2], doubts[:3]]:
        tried = [text] if chosen else []
        for doubt in chosen:
            tried = [put(doubt, choice, one) for one in tried for choice in doubt.choices]
        if sound := [one for one in tried[:MOST_TRIES] if parses(one)]:
            found = found_in(chosen[0], text)
            words = text[found.start() : found.end()].strip(" ,()") if found else ""
            words = words or text[:60]
            if len(sound) == 1:
                advice = f"{chosen[0].remark}. Write" if chosen[0].remark else "If this is meant, write"
                return f'"{words}" is not understood here. {advice}:{listed(sound)}'
            return f'"{words}" can mean several things. Write one of these, with your own figures:{listed(sound[:9])}'
    return None


def found_in(doubt: Doubt, text: str) -> re.Match[str] | None:
    outside = find_outside_quotes(f"(?i){doubt.pattern}", text)
    return re.compile(doubt.pattern, re.IGNORECASE).search(text, outside[0].start()) if outside else None


def put(doubt: Doubt, choice: str, text: str) -> str:
    if not (found := found_in(doubt, text)):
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


def where_stuck(text: str, stuck: Stuck) -> str:
    words = scan(text)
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
        return "the criterion ends too soon"
    after = (
        f', after "{text[: word.start].strip()[-60:]}"' if text[: word.start].strip().lower() not in ("", "the") else ""
    )
    return f'"{text[word.start : word.end][:60]}" is not understood here{after}'
