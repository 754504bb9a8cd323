"""From a sentence to a Criterion."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import cast

import lark

import slewcheck.signals.catalogue  # noqa: F401  (fills the table of definitions)
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.dimensions import check_dimensions
from slewcheck.criteria.formula.forms import Criterion, State
from slewcheck.criteria.formula.orbits import with_seconds
from slewcheck.criteria.loose import hints
from slewcheck.criteria.loose.choosing import Stuck, meaning_of
from slewcheck.criteria.loose.core_builder import Builder
from slewcheck.criteria.loose.said import Ambiguous
from slewcheck.criteria.loose.scanning import Word, scan
from slewcheck.criteria.loose.shortened import written_out
from slewcheck.criteria.loose.trailing import warn_of_trailing
from slewcheck.notes import warn
from slewcheck_models import units

MAX_LENGTH = 1000


def parse_criterion(text: str) -> Criterion:
    """Raises ValueError, with the cause, for a sentence that is not a sound criterion."""
    if len(text) > MAX_LENGTH:
        raise ValueError(f"the criterion is longer than the limit of {MAX_LENGTH} characters")
    plain = units.tidy(text).removesuffix(".")
    try:
        criterion = _meaning(plain)
    except ValueError as error:
        raise ValueError(_refusal(plain, error)) from None
    parts = tuple(replace(part, text=sentence_of(part)) for part in criterion.parts)
    criterion = replace(criterion, text=" ".join(text.split()), parts=parts)
    warn_of_trailing(criterion)
    if (confidence := getattr(criterion.statistic, "confidence", 1.0)) < 0.5:
        warn(f"a confidence of {100 * confidence:g} % is worse than tossing a coin. Write it in percent, as in 95 %")
    return criterion


def parse_event(text: str, orbit: float | None) -> State:
    """One that a fault or a command waits for. A state counts from the first sample at which it holds."""
    frame = "the attitude error is below 1 deg at some time whenever "
    try:
        trigger = _meaning(frame + text).measure.trigger
    except ValueError as error:
        trigger, reason = None, "" if isinstance(error, Stuck) else f": {error}"
    else:
        reason = ""
    if trigger is None:
        raise ValueError(f'"{text}" is not an event, such as "it enters eclipse"{reason}. docs/events.md lists them')
    return with_seconds(trigger, orbit)


def parses(text: str) -> bool:
    try:
        return len(text) <= MAX_LENGTH and bool(_meaning(units.tidy(text).removesuffix(".")))
    except ValueError:
        return False


def _meaning(text: str) -> Criterion:
    if comma := re.search(r"\d+,\d+", re.sub(r'"[^"]*"|\d+(,\d+){2,} in order', "", text)):
        units.split(comma[0])
    try:
        criterion = by_the_core(text)
        check_dimensions(criterion)
    except (lark.UnexpectedInput, ValueError) as objection:
        try:
            return _in_full(tuple(scan(text)))
        except Stuck as stuck:
            is_no_unit = stuck.word and not stuck.word.is_unknown and "is not a known unit" in str(objection)
            is_of_a_word = is_no_unit or re.search("is not (a signal|known)", str(objection))
            if isinstance(objection, ValueError) and not is_of_a_word:
                raise objection from None
            raise
    return criterion


@cache
def _core_parser() -> lark.Lark:
    grammar = (Path(__file__).parent / "loose/core.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", transformer=Builder())


@lru_cache(maxsize=4096)
def by_the_core(text: str) -> Criterion:
    text = re.sub(r'("[^"]*")|,|(?<=within )(?:±|\+/-) ?', lambda match: match[1] or "", text[:1].lower() + text[1:])
    return cast(Criterion, _core_parser().parse(text))  # which the Builder makes of the tree


@lru_cache(maxsize=4096)
def _in_full(words: tuple[Word, ...]) -> Criterion:
    try:
        return meaning_of(list(words))
    except Stuck:
        if whole := written_out(list(words)):
            with suppress(Stuck):  # the message is about the sentence as it was written
                return meaning_of(whole)
        raise


def _refusal(text: str, error: ValueError) -> str:
    if isinstance(error, Ambiguous) and error.meanings:
        return f"{error}. Write one of these:{hints.listed(list(map(sentence_of, error.meanings))[:6])}"
    if isinstance(error, Ambiguous) or "limit of" in str(error) or "too many ways" in str(error):
        return str(error)
    if answer := hints.choices(text, parses):
        return answer
    if sentence := hints.respelt(text, parses):
        return f"a word is not understood. Did you mean:{hints.listed([sentence])}"
    if answer := hints.missing_feature(text):
        return answer
    if isinstance(error, Stuck) and (simpler := hints.with_first_choices(text)) != text:
        try:
            _meaning(simpler)
        except ValueError as further:
            text, error = simpler, further
    return hints.where_stuck(text, error) if isinstance(error, Stuck) else str(error)
