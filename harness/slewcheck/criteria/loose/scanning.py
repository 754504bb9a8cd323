"""Turns a sentence into the plain words of full.lark. It marks a <signal>, a {quantity} and any other [noun]."""

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from slewcheck.criteria.formula.loop_figures import LOOP_FIGURES
from slewcheck.criteria.loose.synonyms import NUMBERS, PLAIN, TIME_UNITS
from slewcheck.signals.definitions import DEFINITIONS
from slewcheck_models import units

GRAMMAR = Path(__file__).with_name("full.lark")
_PIECE = re.compile(
    rf'"[^"]*"|<=|>=|->|\+/?-|(?<![\w^]){units.NUMBER}|[-+]?[^\W\d_][^\s",;:()<>=±≤≥]*(?:\(\w+\))?|[°%/][^\s",;:()]*|\S'
)
plain_words = re.compile(r'<[^>]*>|\{[^}]*\}|\[[^\]]*\]|"[^"]*"|\S+').findall
_AXIS = re.compile(r"([-+]?[xyz])(?:-axis)?")
_NUMBER = re.compile(units.NUMBER).fullmatch
_BEFORE_A_MODE = {
    *(
        "in",
        "during",
        "throughout",
        "to",
        "into",
        "from",
        "of",
        "outside",
        "the",
        "a",
        "each",
        "and",
        "or",
        "is",
        "for",
    ),
    *(words[-1] for words, plain in PLAIN.items() if plain in ("enters", "leaves", "reaches", "through")),
    *("enters", "leaves", "reaches", "through", "becomes", "then", "before", "after", "until", "once", "unless"),
    *("whenever", "when", "while", "if", "except"),
}
_NO_MODE_NAME = {"final", "first", "current", "same", "its", "any"}


class Word(NamedTuple):
    plain: str
    start: int  # in the sentence
    end: int

    @property
    def is_unknown(self) -> bool:
        return self.plain.startswith("[")


class _Piece(NamedTuple):
    text: str
    start: int
    end: int

    @property
    def lower(self) -> str:
        return self.text.lower()


@cache
def keywords() -> frozenset[str]:
    rules = re.sub(r"(?m)^(//|[A-Z%]).*", "", GRAMMAR.read_text(encoding="utf-8"))
    return frozenset(re.findall(r'"(\w+)"', rules))


def phrases() -> dict[tuple[str, ...], str]:
    """A project's own signal comes before any synonym."""
    names = [name for name in (*LOOP_FIGURES, *DEFINITIONS) if name != "sunlight"]
    plurals = {tuple(f"{name}s".split()): f"<{name}>" for name in names}
    return plurals | PLAIN | {tuple(name.split()): f"<{name}>" for name in names}


def scan(text: str) -> list[Word]:
    pieces, table, words, at = list(_with_mode_names(list(_pieces(text)))), phrases(), list[Word](), 0
    while at < len(pieces):
        plain, taken = _next(pieces[at:], table, words[-1].plain if words else "")
        start, end = pieces[at].start, pieces[at + taken - 1].end
        if plain.startswith("[") and words and words[-1].is_unknown and not text[words[-1].end : start].strip():
            words[-1] = Word(f"{words[-1].plain[:-1]} {plain[1:]}", words[-1].start, end)
        else:
            words += [Word(one, start, end) for one in plain_words(plain)]
        at += taken
    return _with_window_moved(_with_better_read(_with_nouns_joined(words, text)))


def _pieces(text: str) -> Iterator[_Piece]:
    """A comma counts only before "and" or "or", and brackets only where they group."""
    text = re.sub(r"(?<![\w\"])'([^'\"]+)'(?!\w)", r'"\1"', text)
    found, opened, grouping = [_Piece(m[0], m.start(), m.end()) for m in _PIECE.finditer(text)], [], set()
    for number, piece in enumerate(found):
        if piece.text == "(":
            opened.append(number)
        elif piece.text == ")" and opened:
            first = opened.pop()
            near = {one.lower for one in (*found[max(first - 1, 0) : first], *found[number + 1 : number + 2])}
            if {one.lower for one in found[first:number]} & {"and", "or"} or near & {"not", "begins", "first"}:
                grouping |= {first, number}
    for number, piece in enumerate(found):
        if piece.lower in ("and", "or") and number and found[number - 1].text in ",;":
            following = found[number + 1].lower if number + 1 < len(found) else ""
            is_link = following in ("then", "stays", "remains")
            yield piece if is_link else piece._replace(text="also" if piece.lower == "and" else "else")
        elif piece.text not in ",;:()" or number in grouping:
            yield piece


def _with_mode_names(pieces: list[_Piece]) -> list[_Piece]:
    """The words before "mode" are its name, whatever else they can mean."""
    for end in reversed([n for n, piece in enumerate(pieces) if piece.lower == "mode"]):
        start = next((n + 1 for n in range(end - 1, max(end - 5, -1), -1) if pieces[n].lower in _BEFORE_A_MODE), end)
        start = 0 if start == end and end <= 3 and pieces[end - 1].lower not in _BEFORE_A_MODE else start
        name = [piece.lower for piece in pieces[start:end]]
        is_name = all(re.fullmatch(r"[^\W\d][\w-]*", word) and word not in _NO_MODE_NAME for word in name)
        if name and is_name and (*name, "mode") not in PLAIN:
            pieces[start:end] = [_Piece(f'"{" ".join(name)}"', pieces[start].start, pieces[end - 1].end)]
    return pieces


def _next(pieces: list[_Piece], table: dict[tuple[str, ...], str], before: str) -> tuple[str, int]:
    """The plain words for what comes first, and how many pieces that takes."""
    first, lower = pieces[0], [piece.lower for piece in pieces[:8]]
    if (first.text.startswith('"') and len(first.text) > 1) or first.text in "()":
        return first.text, 1
    if _NUMBER(first.text):
        return _amount(first.text, pieces[1:], has_unit=before != "wheel")
    if first.text in ("±", "+/-", "+-"):
        return "pm" if before[:1] in ("{", "<", "[") or before in ("sun", "nadir", "vector") else "", 1
    if mode := re.fullmatch(r"(\w+)_mode|mode_(\w+)", lower[0]):
        return f'"{mode[1] or mode[2]}" mode', 1
    following = lower[1] if len(lower) > 1 else ""
    if lower[0] in NUMBERS and (following in ("times", "time", "runs", "seeds") or _unit_length(pieces[1:])):
        return _amount(NUMBERS[lower[0]], pieces[1:])
    if following in TIME_UNITS and lower[0] in ("a", "an", "per", "every") and lower[2:3] != ["normal"]:
        return f"{'per ' * (lower[0] in ('per', 'every'))}{{1 {following}}}", 2
    if following in TIME_UNITS and lower[0] in ("any", "each", "first", "last") and before != "of":
        return f"{lower[0]} {{1 {following}}}", 2
    if lower[0] == "zero" and not before.startswith("cross"):
        return _amount("0", pieces[1:])
    if lower[0] == "body" and _AXIS.fullmatch(following):
        return "", 1
    if axis := _AXIS.fullmatch(lower[0]):
        return f"@{axis[1]}", 1 + (following in ("axis", "axes", "face", "side")) + 2 * (lower[1:3] == ["body", "axis"])
    for length in range(len(lower), 0, -1):
        if (plain := table.get(tuple(lower[:length]))) is not None:
            return plain, length
    return lower[0] if lower[0] in keywords() else f"[{re.sub(r'[][]', '?', lower[0])}]", 1


def _amount(number: str, following: list[_Piece], has_unit: bool = True) -> tuple[str, int]:
    if following and following[0].lower == "consecutive":
        amount, taken = _amount(number, following[1:])
        return amount, taken + 1
    length = _unit_length(following) if has_unit else 0
    if following and following[0].lower == "time":
        return f"{{{number}}} times", 2
    return f"{{{' '.join([number, *(piece.text for piece in following[:length])])}}}", 1 + length


def _unit_length(pieces: list[_Piece]) -> int:
    """The most pieces that are a unit. In "10 min per orbit", it is the first alone."""
    for length in range(min(len(pieces), 6), 0, -1):
        words = [piece.text for piece in pieces[:length]]
        if words[0].lower() == "per" or any(word in ("a", "an", "as", "at", "in", "is") for word in words):
            continue
        try:
            dimension = dict(units.parse_unit(" ".join(words)).dimension)
        except units.UnitError:
            continue
        if "per" not in words or (dimension and "[orbit]" not in dimension):
            return length
    return 0


def _with_nouns_joined(words: list[Word], text: str) -> list[Word]:
    """ "Sun" and "sensor" are words of their own, and yet "the Sun sensor" is one noun."""
    joined: list[Word] = []
    for word in words:
        last = joined[-1] if joined else None
        is_adjacent = last is not None and not text[last.end : word.start].strip()
        if last and is_adjacent and word.plain == "sensor" and (last.is_unknown or last.plain in _SENSED):
            joined[-1] = Word(f"[{last.plain.strip('[]<>')} sensor]", last.start, word.end)
        else:
            joined.append(word)
    return joined


_SENSED = ("sun", "<attitude>", "limb")


def _with_better_read(words: list[Word]) -> list[Word]:
    """An error is better when it is smaller. Of anything else, "better" is left unknown."""
    if any(word.plain.endswith("error>") or word.plain.startswith("#") for word in words):
        words = [word._replace(plain="below") if word.plain == "[better than]" else word for word in words]
        for number in reversed(
            [n for n in range(1, len(words)) if (words[n - 1].plain, words[n].plain) == ("or", "[better]")]
        ):
            words[number - 1 : number + 1] = [words[number]._replace(plain="or_less")]
    return words


def _with_window_moved(words: list[Word]) -> list[Word]:
    """An index's window may stand anywhere, as in "the RPE stays below 1 deg over any 10 s window"."""
    plain = [word.plain for word in words]
    indices = [n for n, word in enumerate(plain) if word in ("#MPE", "#RPE", "#PDE", "#MKE", "#RKE", "#KDE")]
    for first, word in enumerate(plain) if len(indices) == 1 else ():
        at = first + 1 + (plain[first + 1 : first + 2] in (["any"], ["each"]))
        has_window = plain[at + 1 : at + 2] == ["window"]
        if (
            plain[at : at + 1]
            and plain[at].startswith("{")
            and (word == "over" or (word in ("in", "within") and has_window))
        ):
            moved, rest = [words[first]._replace(plain="over"), words[at]], words[:first] + words[at + 1 + has_window :]
            place = indices[0] + 1 if first > indices[0] else len(rest) - len(words) + indices[0] + 1
            return rest[:place] + moved + rest[place:]
    return words
