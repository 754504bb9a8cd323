"""What to say about a Given-step or a When-step that is not known. A hint is a whole step about the same thing."""

import re
from collections.abc import Sequence
from typing import Any, Protocol

from slewcheck.criteria.loose import hints
from slewcheck.criteria.loose.hints import Doubt

MISSING = hints.MISSING | {
    r"\b(?:appendage|deploys?)\b": 'an inertia that changes during a run. Set it with "the inertia is"',
}
DOUBTS = (
    Doubt(r"(?<=wheel \d )fails\b", ("loses power", "seizes")),
    Doubt(
        r"^(?:any|a|one) (?:one |single |random )?wheel fails\b", ("any one wheel loses power", "any one wheel seizes")
    ),
    Doubt(r"\bfails(?= at)", ("drops out", "sticks")),
    Doubt(r"(?<=/s)$", (" about any axis", " about each axis", " about x")),
)
_COMMON = frozenset(
    ("the", "it", "a", "an", "is", "at", "of", "for", "in", "and", "from", "with", "has", "by", "to", "as")
)


class Known(Protocol):
    @property
    def example(self) -> str: ...
    @property
    def template(self) -> str: ...
    def arguments(self, text: str) -> dict[str, Any] | None: ...


def step_refusal(text: str, sentences: Sequence[Known]) -> str:
    def parses(step: str) -> bool:
        try:
            return any(sentence.arguments(step) is not None for sentence in sentences)
        except ValueError:
            return False

    unknown = f'"{text[:120]}" is not a known step'
    known = sorted({word for one in sentences for word in _words(re.sub(r"\{\w+:", " ", one.template))} | _COMMON)
    if step := hints.corrected(
        text, re.finditer(r"[A-Za-z]+", re.sub(r'"[^"]*"', lambda m: " " * len(m[0]), text)), known, parses
    ):
        return f"{unknown}. Did you mean:{hints.listed([step])}"
    if re.search(r"(?i)^it (has|carries) .*\b(sensors?|trackers?|gyros?|magnetometers?|receivers?|panels?)\b", text):
        return f"{unknown}. Sensors and panels are given in the spacecraft file, which docs/spacecraft.md describes."
    if answer := hints.choices(text, parses, DOUBTS) or hints.missing_feature(text, MISSING):
        return f"{unknown}: {answer}"
    asked = _words(text)
    alike = [one.example for one in sentences if len(asked & _words(one.example)) > max(len(asked) / 2, 1)]
    hint = f" These are about the same:{hints.listed(alike[:3])}\n" if alike else " "
    return f"{unknown}.{hint}`slewcheck steps` lists them all."


def _words(text: str) -> set[str]:
    """Those that say what it is about, without its numbers and their units."""
    return set(re.findall(r"[a-z]+", re.sub(r'"[^"]*"|(?<=[\d\]]) ?[^\s\d,]\S*', " ", text.lower()))) - _COMMON
