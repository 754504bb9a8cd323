"""Turns a sentence into the plain words of grammar.lark. It marks a <signal>, a {quantity} and any other [noun]."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from slewcheck.criteria.exact.tokens import MOST_UNIT_WORDS, unit_length
from slewcheck.criteria.formula.loop_figures import LOOP_FIGURES
from slewcheck.criteria.loose.synonyms import NUMBERS, PLAIN, TIME_UNITS
from slewcheck.signals.definitions import DEFINITIONS
from slewcheck_models import units

GRAMMAR = Path(__file__).with_name("grammar.lark")
_PIECE = re.compile(
    rf'"[^"]*"|<=|>=|->|\+/?-|(?<![\w^]){units.NUMBER}|[-+]?[^\W\d_][^\s",;:()<>=±≤≥]*(?:\(\w+\))?|[°%/][^\s",;:()]*|\S'
)
plain_words = re.compile(r'<[^>]*>|\{[^}]*\}|\[[^\]]*\]|"[^"]*"|\S+').findall
_AXIS = re.compile(r"([-+]?[xyz])(?:-axis)?")
_NUMBER = re.compile(units.NUMBER).fullmatch
_BEFORE_A_MODE = {
    *(
        "in",
        "both",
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
_MODALS = ("shall", "must", "should", "will")
_NO_MODE_NAME = {"final", "first", "current", "same", "its", "any"}


class Word(NamedTuple):
    plain: str
    start: int  # in the sentence
    end: int
    was_misread: bool = False  # by an earlier release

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
    pieces, table, words, at = _without_modals(_with_mode_names(list(_pieces(text)))), phrases(), list[Word](), 0
    while at < len(pieces):
        plain, taken = _next(pieces[at:], table, words[-1].plain if words else "")
        start, end = pieces[at].start, pieces[at + taken - 1].end
        if plain.startswith("[") and words and words[-1].is_unknown and not text[words[-1].end : start].strip():
            words[-1] = Word(f"{words[-1].plain[:-1]} {plain[1:]}", words[-1].start, end)
        else:
            was_misread = plain == "moreover" or (plain == "within" and not pieces[at].text.isalpha())
            words += [Word(one, start, end, was_misread) for one in plain_words(plain)]
        at += taken
    return _with_window_moved(_with_small_words_read(_with_better_read(_with_nouns_joined(words, text))))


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
            inside = {one.lower for one in found[first:number]}
            if inside & {"and", "or"} or near & {"not", "begins", "first"} or ("not" in inside and "for" in near):
                grouping |= {first, number}
    for number, piece in enumerate(found):
        if piece.lower in ("and", "or") and number and found[number - 1].text in ",;":
            following = found[number + 1].lower if number + 1 < len(found) else ""
            is_link = following in ("then", "stays", "remains")
            yield piece if is_link else piece._replace(text="also" if piece.lower == "and" else "else")
        elif piece.text not in ",;:()" or number in grouping:
            yield piece


def _without_modals(pieces: list[_Piece]) -> list[_Piece]:
    """A second "shall" begins a claim of its own, at the "and" before its subject."""
    modals = [number for number, piece in enumerate(pieces) if piece.lower in _MODALS]
    for first, second in pairwise(modals):
        links = [n for n in range(first, second - 1) if pieces[n].lower in ("and", "also")]
        links = [n for n in links if pieces[n + 1].lower in ("the", "it", "no", "its", "each", "every", "all")][
            :1
        ] or links[-1:]
        for link in links:
            pieces[link] = pieces[link]._replace(text="moreover")
    return [piece for piece in pieces if piece.lower not in _MODALS]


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
        is_tolerance = before[:1] in ("{", "<", "[") or before in ("sun", "nadir", "vector")
        return "pm" if is_tolerance else "within" * (before in ("is", "stays")), 1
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
    unit = " ".join(piece.text for piece in following[:length]).replace("1 /", "1/")
    return f"{{{f'{number} {unit}'.strip()}}}", 1 + length


def _unit_length(pieces: list[_Piece]) -> int:
    return unit_length([piece.text for piece in pieces[:MOST_UNIT_WORDS]])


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


_MORE_IS_BETTER = ("<generated power>", "<elevation>", "<propellant left>", "margin>")
_BETTER = {
    "[better than]": ("below", "above"),
    "[no worse than]": ("at most", "at least"),
    "[better]": ("or_less", "or_more"),
}


def _with_better_read(words: list[Word]) -> list[Word]:
    """An error is better when it is smaller, and a margin when it is larger. Of anything else, "better" is unknown."""
    found: list[Word] = []
    for word in words:
        if (word.plain, found[-1:] and found[-1].plain) == ("[worse than]", "no"):
            word = Word("[no worse than]", found.pop().start, word.end)
        signal = next((one.plain for one in reversed(found) if one.plain[0] in "<#"), "")
        is_an_error, is_a_gain = signal.endswith("error>") or signal.startswith("#"), signal.endswith(_MORE_IS_BETTER)
        is_known = word.plain in _BETTER and (is_an_error or is_a_gain or word.plain == "[no worse than]")
        if not is_known or (word.plain == "[better]" and found[-1].plain != "or"):
            found.append(word)
            continue
        del found[len(found) - (word.plain == "[better]") :]
        found += [word._replace(plain=one, was_misread=is_a_gain) for one in _BETTER[word.plain][is_a_gain].split()]
    return found


def _with_small_words_read(words: list[Word]) -> list[Word]:
    """Reads "both wheels" as all, and "total" after a time as "in total". Before a list, "both" adds nothing."""
    plain, found = [word.plain for word in words], []
    for number, word in enumerate(words):
        before, after = plain[number - 1] if number else "", [*plain[number + 1 :], "", ""]
        is_of_places = {before, after[0]} & {"in", "during"} and {"eclipse", "sunlight", "mode"} & set(after[:3])
        if word.plain == "both" and "wheel" in after[0] and not after[1].startswith("{"):
            word = word._replace(plain="all", was_misread=True)
        elif word.plain == "both" and not is_of_places and "and" in plain:
            continue
        is_a_sum = word.plain == "total" and before.startswith("{") and not after[0].startswith("<")
        found.append(word._replace(plain="in_total") if is_a_sum else word)
    return found


def _with_window_moved(words: list[Word]) -> list[Word]:
    """An index's window may stand anywhere, as in "the RPE stays below 1 deg over any 10 s window"."""
    plain = [word.plain for word in words]
    indices = [
        n for n, word in enumerate(plain) if word in ("#MPE", "#RPE", "#PDE", "#PRE", "#KRE", "#MKE", "#RKE", "#KDE")
    ]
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
