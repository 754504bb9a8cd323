"""What a tagged sentence says is so, and ways of looking along its tags."""

from dataclasses import dataclass, field

from slewcheck.criteria.formula.forms import (
    Amount,
    Limit,
    Range,
    State,
    Subject,
)
from slewcheck.criteria.loose.gleaning.tags import Tag

CHANGES = {"rise", "fall", "become", "return", "enter", "leave", "change", "turn on", "turn off"}
VERBS = {*CHANGES, "be", "stay", "spend", "settle", "on", "off"}
ROLES = {"while", "when", "once", "after", "until", "before", "by the time", "preceded", "except", "outside", "unless"}
MODIFIERS = {
    "wheels",
    "wheel",
    "axis",
    "each axis",
    "any axis",
    "magnitude",
    "signed",
    "commanded",
    "generated",
    "energy",
}
QUANTIFIERS = {"each", "all", "any", "both"}
LEADING = {
    *MODIFIERS,
    *QUANTIFIERS,
    *VERBS,
    "measure",
    "not",
    "unknown",
    "it",
    "of",
    "to",
    "in",
    "on_",
    "first",
    "window",
    "stretch",
    "time",
    "the mode",
    "total",
    "actuators",
    "unbroken",
}


@dataclass
class Fact:
    """Something that is said to be so: a state, or a limit on some signals."""

    start: int
    stop: int
    state: State | None = None
    subjects: list[Subject] = field(default_factory=list)
    bound: Limit | Range | None = None
    words: list[Tag] = field(default_factory=list)  # the small words that belong to it
    role: str = "claim"  # or the word that makes it a scope or an event, such as "while"
    lead: str = ""  # that word as it was written
    link: str = ""  # the "and" or "or" that joins it to the one before
    lasts: Amount | None = None  # for how long it has to have been so

    def has(self, *kinds: str) -> bool:
        return any(tag.kind in kinds for tag in self.words)

    @property
    def is_denied(self) -> bool:
        return sum(tag.kind == "not" for tag in self.words) % 2 == 1

    @property
    def measures(self) -> list[str]:
        return [tag.value for tag in self.words if tag.kind == "measure"]


def taken(tags: list[Tag]) -> list[Tag]:
    free = [tag for tag in tags if not tag.is_used]
    for tag in free:
        tag.is_used = True
    return free


def past(tags: list[Tag], start: int, kinds: set[str], step: int = 1) -> int:
    """Gives the first place from there on that has a tag of another kind, or one that is used."""
    while 0 <= start < len(tags) and tags[start].kind in kinds and not tags[start].is_used:
        start += step
    return start


def kind_at(tags: list[Tag], number: int) -> str:
    return tags[number].kind if 0 <= number < len(tags) else ""
