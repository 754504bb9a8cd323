"""Reads a criterion as the project's edition has it: in exact wording, or in edition 1 by its released reading."""

import re
from contextlib import suppress
from dataclasses import replace

from slewcheck.criteria.exact.parsing import event_of, formula_of
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.forms import Criterion, State
from slewcheck.criteria.formula.orbits import with_seconds
from slewcheck.criteria.loose.choices import Reading
from slewcheck.editions import EXACT_FROM, current_edition
from slewcheck.notes import warn
from slewcheck_models import units

MAX_LENGTH = 1000


def plain_text(text: str) -> str:
    """Raises ValueError for a text that no reading is looked for."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the criterion is longer than the limit of {MAX_LENGTH} characters")
    plain = units.tidy(text).removesuffix(".")
    if comma := re.search(r"\d+,\d+", re.sub(r'"[^"]*"|\d+(,\d+){2,} in order', "", plain)):
        units.split(comma[0])
    return plain


def exact_formula(plain: str) -> Criterion | None:
    with suppress(ValueError):
        criterion, is_exact = formula_of(plain)
        return criterion if is_exact else None
    return None


def parse_criterion(text: str) -> Criterion:
    """Raises ValueError, with the cause and what to write, for a sentence that the edition does not take."""
    plain = plain_text(text)
    if (criterion := exact_formula(plain)) is None:
        from slewcheck.criteria.loose.translating import judged_reading  # which an exact plan never loads

        criterion = judged_reading(plain, is_allowed=current_edition.get() < EXACT_FROM)
    parts = tuple(replace(part, text=sentence_of(part)) for part in criterion.parts)
    if (confidence := getattr(criterion.statistic, "confidence", 1.0)) < 0.5:
        warn(
            "fraction",
            f"a confidence of {100 * confidence:g} % is worse than tossing a coin. Write it in percent, as in 95 %",
        )
    return replace(criterion, text=" ".join(text.split()), parts=parts)


def readings_of(text: str) -> list[Reading]:
    """Raises ValueError, with the nearest exact forms, if there is none."""
    from slewcheck.criteria.loose.translating import offered_readings

    plain = plain_text(text)
    return [Reading(text.strip(), criterion)] if (criterion := exact_formula(plain)) else offered_readings(plain)


def exact_event(plain: str) -> State | None:
    with suppress(ValueError):
        event, is_exact = event_of(plain)
        return event if is_exact else None
    return None


def parse_event(text: str, orbit: float | None) -> State:
    return with_seconds(stated_event(text), orbit)


def stated_event(text: str) -> State:
    """Reads what a fault or a command waits for. A state counts from the first sample at which it holds."""
    if (event := exact_event(plain := plain_text(text))) is None:
        from slewcheck.criteria.loose.translating import judged_event

        event = judged_event(plain, is_allowed=current_edition.get() < EXACT_FROM)
    return event


def parses(text: str) -> bool:
    """Tells whether edition 1 takes it."""
    from slewcheck.criteria.loose.translating import is_understood

    with suppress(ValueError):
        return bool(exact_formula(plain := plain_text(text))) or is_understood(plain)
    return False
