"""Reads a whole sentence from its tags, and refuses a reading that leaves out a word that counts."""

from slewcheck.criteria.formula.assembling import compound
from slewcheck.criteria.formula.dimensions import check_dimensions
from slewcheck.criteria.formula.forms import (
    Criterion,
)
from slewcheck.criteria.loose.choices import left_out
from slewcheck.criteria.loose.gleaning.claiming import criteria_of
from slewcheck.criteria.loose.gleaning.clauses import Clause, clauses_of
from slewcheck.criteria.loose.gleaning.idioms import of_sequence, of_zero_crossings
from slewcheck.criteria.loose.gleaning.tags import tags_of
from slewcheck.criteria.loose.variations import varied

MOST_UNKNOWN = 3
_NEEDED = {
    "not",
    "signal",
    "mode",
    "flag",
    "light",
    "level",
    "band",
    "measure",
    "relation",
    "only",
    "except",
    "unless",
    "until",
    "both",
    "wheel",
    "axis",
    "comparison",
    "commanded",
}
"""Kinds of word that change what is meant, so that no reading may leave one out."""


def gleaned(text: str) -> Criterion:
    """Raises ValueError if the sentence has no claim, or a word that counts and finds no place."""
    tags = tags_of(text)
    criterion = of_sequence(tags) or of_zero_crossings(tags) or _of_clauses(clauses_of(tags))
    unknown = [tag.text for tag in tags if tag.kind == "unknown" and not tag.is_used]
    if len(unknown) > MOST_UNKNOWN or any(tag.kind in _NEEDED and not tag.is_used for tag in tags):
        raise ValueError("too much of it is not understood")
    left_out(unknown)
    check_dimensions(criterion := varied(criterion))
    return criterion


def _of_clauses(clauses: list[Clause]) -> Criterion:
    first, *others = (clause.claim for clause in clauses)
    any_part = bool(others) and not first.is_denied and all(fact.link == "or" for fact in others)
    return compound([one for clause in clauses for one in criteria_of(clause)], any_part)
