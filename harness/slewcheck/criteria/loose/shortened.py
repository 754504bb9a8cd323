"""Writes out what a specification leaves unsaid, as in "below 1 deg in sunlight and 5 deg in eclipse".

Only shapes with one meaning are taken, and only where the grammar has no reading of the sentence as it stands.
"""

import re
from collections.abc import Iterator

from slewcheck.criteria.loose.scanning import Word, plain_words

_SIGNAL = r"(?:<[^>]*>|#[A-Z]+|signal \"[^\"]*\")"
_SUBJECT = rf"(?:(?:peak|highest|minimum|mean|rms) )?{_SIGNAL}(?: and {_SIGNAL})*"
_VERB = r"(?:is|stays|(?:never|not) exceeds)"
_RELATION = r"(?:below|above|at most|at least|within)"
_AMOUNT = r"\{[^}]*\}"
_WHERE = r"(?:(?:in|during) (?:eclipse|sunlight|\"[^\"]*\" mode)|about @[xyz](?: and @[xyz])?)"
_LIMB = rf"(?:({_RELATION}) )?({_AMOUNT}) ({_WHERE})"


def written_out(words: list[Word]) -> list[Word] | None:
    """The places of the new words are lost, so they serve for no message."""
    text = " ".join(word.plain for word in words)
    if (whole := _each_limb(text) or _with_its_verb(text) or _measure_first(text)) is None:
        return None
    return [Word(plain, 0, 0) for plain in plain_words(whole)]


def _each_limb(text: str) -> str | None:
    """A limit for each axis or mode. Anything after the last could be meant for it alone, so there must be nothing."""
    if not (found := re.fullmatch(rf"({_SUBJECT} {_VERB}) ({_LIMB}(?: (?:and |also )?{_LIMB})*)", text)):
        return None
    return " also ".join(_claims(found[1], found[2]))


def _claims(head: str, limbs: str) -> Iterator[str]:
    relation = ""
    for own, amount, where in re.findall(_LIMB, limbs):
        relation = own or relation
        for place in where.replace(" and ", "|about ").split("|") if where.startswith("about") else [where]:
            yield f"{head} {relation} {amount} {place}"


def _with_its_verb(text: str) -> str | None:
    """As in "the roll error stays below 1 deg and the yaw error below 3 deg"."""
    found = re.fullmatch(
        rf"({_SUBJECT} (is|stays) {_RELATION} {_AMOUNT} (?:and|also) {_SUBJECT}) ({_RELATION} {_AMOUNT}.*)", text
    )
    return " ".join(found.groups()) if found else None


def _measure_first(text: str) -> str | None:
    """As in "below 0.1 deg RMS", and "on average"."""
    found = re.fullmatch(rf"({_SIGNAL}[^{{}}]*? {_AMOUNT}) (?:on )?(rms|mean|span)\b(.*)", text)
    is_one_claim = found and not {"and", "also", "or", "else", "while", "whenever"} & set(found[1].split())
    return f"{found[2]} {found[1]}{found[3]}" if found and is_one_claim else None
