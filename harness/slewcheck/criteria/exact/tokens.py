"""Matches the grammar's phrases, such as "for {} of the time", and reads what stands in their blanks."""

import re
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

from slewcheck.criteria.formula.forms import Amount
from slewcheck.criteria.formula.loop_figures import LOOP_FIGURES
from slewcheck.criteria.formula.phrases import PLAIN_MODE
from slewcheck.criteria.formula.states import ACTUATORS
from slewcheck.signals import directions
from slewcheck.signals.definitions import DEFINITIONS, SATURATION, find
from slewcheck.signals.enumerations import state_key
from slewcheck_models import units

Found = tuple[int, Any] | None
"""Where a match ends, and its value."""
Matcher = Callable[[str, int], Found]

MOST_UNIT_WORDS = 6
_END = r"(?![\w-])"
_NUMBER = re.compile(units.NUMBER)
_UNIT_WORD = re.compile(r' ?(?:1(?=/)|[^\s\d",;()])[^\s",;()]*(?:\(\w+\))?')
_NO_UNITS = frozenset(("a", "an", "as", "at", "in", "is", "of", "and", "for", "after", "within", "the"))
_TEXT = r'"[^"]*"'


def unit_length(words: list[str]) -> int:
    """Gives the most words that are a unit. In "10 min per orbit", it is the first alone."""
    most = next((n for n, word in enumerate(words) if word in _NO_UNITS), len(words))
    return next((n for n in range(min(most, MOST_UNIT_WORDS), 0, -1) if _is_unit(tuple(words[:n]))), 0)


@lru_cache(maxsize=4096)
def _is_unit(words: tuple[str, ...]) -> bool:
    try:
        dimension = dict(units.parse_unit(" ".join(words)).dimension)
    except units.UnitError:
        return False
    return words[0].lower() != "per" and ("per" not in words or bool(dimension and "[orbit]" not in dimension))


def _amount(text: str, at: int) -> Found:
    if not (number := _NUMBER.match(text, at)):
        return None
    ends, words = [number.end()], list[str]()
    while len(words) < MOST_UNIT_WORDS and (word := _UNIT_WORD.match(text, ends[-1])):
        ends.append(word.end())
        words.append(word[0].strip())
    end = ends[unit_length(words)]
    return None if re.match(r"[\w.]", text[end : end + 1]) else (end, Amount.read(text[at:end]))


def _pattern(pattern: str, value: Callable[[str], Any] = str.lower) -> Matcher:
    def match(text: str, at: int) -> Found:
        found = _compiled(pattern).match(text, at)
        return (found.end(), value(found[0])) if found else None

    return match


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


def _signal(text: str, at: int) -> Found:
    rest = text[at:].lower()
    if angle := directions.ANGLE.match(rest):
        return at + angle.end(), directions.angle_name(angle[1], angle[2])
    prefix = SATURATION if rest.startswith(SATURATION) else ""
    names = (prefix + name for name in DEFINITIONS if rest.startswith(name, len(prefix)))
    name = max((one for one in names if find(one) and re.match(_END, rest[len(one) :])), key=len, default=None)
    return (at + len(name), name) if name else None


def _quoted(text: str) -> list[str]:
    return [state_key(name[1:-1]) for name in re.findall(_TEXT, text)]


def _values(text: str) -> list[str | Amount]:
    return [
        _quoted(one)[0] if one[0] == '"' else Amount.read(one) for one in re.findall(rf"{_TEXT}|{units.NUMBER}", text)
    ]


def _times(text: str) -> Amount:
    return Amount.read("1" if text.lower() == "once" else text.split()[0])


_BLANKS: dict[str, Matcher] = {
    "": _amount,
    "signal": _signal,
    "figure": _pattern(f"(?:{'|'.join(sorted(LOOP_FIGURES, key=len, reverse=True))}){_END}"),
    "text": _pattern(rf"{_TEXT}(?! mode{_END})", lambda text: text[1:-1]),
    "texts": _pattern(rf"(?:{_TEXT}|{units.NUMBER})(?:, (?:{_TEXT}|{units.NUMBER}))+", _values),
    "choices": _pattern(rf"{_TEXT}(?:, {_TEXT})* or {_TEXT}", _quoted),
    "mode": _pattern(rf"(?:{PLAIN_MODE}|{_TEXT}) mode{_END}", lambda text: state_key(text[:-5].strip('"'))),
    "flag": _pattern(f"(?:true|false){_END}"),
    "switch": _pattern(f"(?:on|off){_END}", lambda word: word.lower() == "on"),
    "actuators": _pattern("|".join(ACTUATORS), lambda word: ACTUATORS[word.lower()]),
    "axis": _pattern(f"[xyz]{_END}", lambda letter: "xyz".index(letter.lower())),
    "number": _pattern(rf"[1-9]\d{{0,5}}{_END}", int),
    "times": _pattern(rf"(?:once|\d{{1,9}} times){_END}", _times),
    "part": _pattern("wheel|thruster|sensor|magnetorquer"),
    "numbered": _pattern(r"(?:wheel|thruster) \d{1,6}"),
}


@cache
def _parts(phrase: str) -> list[tuple[Matcher, bool]]:
    """Gives a matcher for each run of words and for each blank, and whether it has a value."""
    pieces = re.split(r"\{(\w*)\}", phrase)
    return [
        (_BLANKS[piece], True)
        if number % 2
        else (_pattern(re.escape(piece.strip()) + _END * piece.strip()[-1].isalpha()), False)
        for number, piece in enumerate(pieces)
        if number % 2 or piece.strip()
    ]


def match_phrase(phrase: str, text: str, at: int) -> tuple[int, list[Any]] | None:
    """Gives where the phrase ends and what is in its blanks, if the text goes on with it there."""
    values = []
    for matcher, has_value in _parts(phrase):
        if not (found := matcher(text, at + text.startswith(" ", at))):
            return None
        at = found[0]
        values += [found[1]] * has_value
    return at, values
