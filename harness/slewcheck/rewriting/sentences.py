"""What to do with one written sentence, which may have blanks that rows or cases fill in."""

import re
from collections.abc import Callable, Iterator
from itertools import combinations, islice, product
from typing import NamedTuple

from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.criteria.loose.hints import listed
from slewcheck.criteria.loose.translating import event_readings, refusal_of, translate
from slewcheck.criteria.wording import exact_event, exact_formula, plain_text
from slewcheck.errors import Place
from slewcheck.plan.features import filled

Row = dict[str, str]
MOST_TEMPLATES = 200


class Change(NamedTuple):
    place: Place
    before: str
    after: str


class Leftover(NamedTuple):
    """A loose sentence that only its author can reword."""

    place: Place
    text: str
    reason: str


class Language(NamedTuple):
    meaning: Callable[[str], object | None]  # of an exact text, or None
    exact: Callable[[str], str]  # for a loose one. Raises ValueError, listing its readings, unless it has one.


def _criterion(plain: str) -> str:
    if (sentence := (translation := translate(plain)).rewritten) is None:
        raise ValueError(refusal_of(translation))
    return sentence


def _event(plain: str) -> str:
    if len(sentences := event_readings(plain)[1]) != 1:
        raise ValueError(f"this event is not worded exactly. Write the one that is meant:{listed(sentences)}")
    return sentences[0]


CRITERIA = Language(lambda plain: (found := exact_formula(plain)) and meaning_of(found), _criterion)
EVENTS = Language(exact_event, _event)


def reworded(template: str, rows: list[Row], place: Place, language: Language = CRITERIA) -> Change | Leftover | None:
    """Gives None if it is exact with every row."""
    try:
        texts = [plain_text(filled(template, row)) for row in rows]
        exact = {text: text if language.meaning(text) else language.exact(text) for text in dict.fromkeys(texts)}
    except ValueError as error:
        return Leftover(place, template, str(error))
    if all(before == after for before, after in exact.items()):
        return None
    wanted = [language.meaning(exact[text]) for text in texts]
    blanks = [name for name in dict.fromkeys(re.findall(r"<([^<>]+)>", template)) if name in rows[0]]
    for candidate in _with_blanks(exact[texts[0]], {name: rows[0][name] for name in blanks}):
        if all(
            language.meaning(plain_text(filled(candidate, row))) == one for row, one in zip(rows, wanted, strict=True)
        ):
            return Change(place, template, candidate)
    return Leftover(
        place, template, f"its blanks do not carry over. With them filled in, it is:{listed(list(exact.values())[:8])}"
    )


def _with_blanks(sentence: str, values: Row) -> Iterator[str]:
    """Yields the sentence with each value made a blank again, in each choice of the places where it stands."""
    choices = []
    for name, value in values.items():
        spans = [(*m.span(), name) for m in re.finditer(rf"(?<![\w.]){re.escape(value)}(?![\w.])", sentence) if value][
            :4
        ]
        choices.append([chosen for count in range(1, len(spans) + 1) for chosen in combinations(spans, count)])
    for chosen in islice(product(*choices), MOST_TEMPLATES):
        text, end = sentence, len(sentence)
        for start, stop, name in sorted((span for own in chosen for span in own), reverse=True):
            text, end = (f"{text[:start]}<{name}>{text[stop:]}", start) if stop <= end else (text, end)
        yield text
