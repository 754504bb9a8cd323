"""Gherkin takes a first step with a mistyped keyword for description, and would drop it without a word."""

import re
from contextlib import suppress

from slewcheck.criteria.wording import parses
from slewcheck.plan.sentences import given
from slewcheck.plan.vocabulary.recorded import recorded
from slewcheck.plan.when import when

_STEP_LIKE = re.compile(r"(given|when|then):? (the|it|no|wheel) |scenario( outline)? ?:", re.IGNORECASE)
_KEYWORD = re.compile(r"^\W*(given|when|then|and|but)\W*", re.IGNORECASE)


def is_mistyped_step(line: str) -> bool:
    """Whether a line of description is a step, with a wrong keyword or with none."""
    filled = re.sub(r"<[^<>]*>", "1", line)  # an outline's blanks
    after_keyword = {filled.partition(" ")[2].strip(), _KEYWORD.sub("", filled)} - {filled}
    return bool(_STEP_LIKE.match(line)) or any(map(_is_sentence, {filled, *after_keyword})) or _judges(after_keyword)


def _is_sentence(text: str) -> bool:
    with suppress(ValueError):
        return any(vocabulary.knows(text) for vocabulary in (given, recorded, when))
    return False


def _judges(texts: set[str]) -> bool:
    return any(parses(text) for text in texts if text.startswith(("the ", "no ", '"')))
