"""From loose wording to the exact sentences that it can mean. It lists them, and does not choose."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

from slewcheck.criteria.exact.parsing import event_of, formula_of
from slewcheck.criteria.exact.printing import event_sentence, sentence_of
from slewcheck.criteria.formula.forms import Criterion, State
from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.criteria.loose import hints
from slewcheck.criteria.loose.choices import Path, Reading, every_way
from slewcheck.criteria.loose.gleaning.framing import gleaned
from slewcheck.criteria.loose.nearest import nearest_forms
from slewcheck.criteria.loose.parsing import Built, Stuck, built_from
from slewcheck.criteria.loose.rewording import Rewording, rewordings
from slewcheck.criteria.loose.said import Unreadable
from slewcheck.criteria.loose.scanning import scan
from slewcheck.criteria.loose.trailing import warn_of_trailing
from slewcheck.criteria.loose.variations import varied

MOST_READINGS = 12
_EVENT_FRAME = "the attitude error is below 1 deg at some time whenever "


class Translation(NamedTuple):
    judged: Criterion | None  # its reading in edition 1
    readings: list[Reading]  # the likeliest first
    refusal: str = ""  # why edition 1 does not judge it
    has_a_guess: bool = False  # a figure or a name that the sentence did not give
    left_out: tuple[str, ...] = ()  # words that no reading makes use of
    is_freely_read: bool = False  # its words were changed or picked out, so its author has to confirm the reading

    @property
    def rewritten(self) -> str | None:
        """The exact sentence, if it can be put in the place of the loose one without asking."""
        is_sure = len(self.readings) == 1 and not (self.refusal or self.is_freely_read)
        return self.readings[0].sentence if is_sure else None


def translate(plain: str) -> Translation:
    """Raises ValueError, with the cause and the nearest exact forms, if it has no reading."""
    if " time that " in plain and (translation := _of_exact_words(plain)):  # which no earlier release took
        return translation
    try:
        built = built_from(tuple(scan(plain)))
    except Unreadable:
        raise
    except ValueError as error:
        return _without_a_tree(plain, error)
    first = built[0]
    judged = None if first.path.refusal else replace(first.criterion, is_corrected=first.path.is_corrected)
    return Translation(judged, _readings(built), first.path.refusal)


def _without_a_tree(plain: str, error: ValueError) -> Translation:
    """Tries ever freer ways. Edition 1 judges by none of them."""
    refusal = "" if isinstance(error, Stuck) else str(error)
    if translation := _of_exact_words(plain):
        return translation
    if translation := _of_rewordings(plain, _parsed):
        return translation._replace(refusal=refusal)
    if sentence := hints.respelt(plain, is_understood):
        sentences = [one.sentence for one in _readings(_parsed(sentence))]
        raise ValueError(f"a word is not understood. Did you mean:{hints.listed(sentences)}")
    if missing := hints.missing_feature(plain):
        raise ValueError(missing)
    if translation := _of_rewordings(plain, _gleaned, [Rewording(plain)]):
        return translation._replace(refusal=refusal)
    cause = hints.where_stuck(plain, error) if isinstance(error, Stuck) else str(error)
    nearest = nearest_forms(plain) if isinstance(error, Stuck) or not any(map(str.isdigit, plain)) else []
    raise ValueError(f"{cause}. The nearest exact forms are:{hints.listed(nearest)}" if nearest else cause)


def _parsed(text: str) -> Sequence[Built]:
    with suppress(ValueError):
        return built_from(tuple(scan(text)))
    return ()


def _gleaned(text: str) -> Sequence[Built]:
    return [Built(one, path) for one, path in every_way(lambda: gleaned(text)) if not isinstance(one, ValueError)]


def _readings(built: Sequence[Built], remarks: tuple[str, ...] = ()) -> list[Reading]:
    """Gives each meaning once, as the exact sentence that parses back to it."""
    found: dict[Criterion, Reading] = {}
    for criterion, path in sorted(built, key=lambda one: one.path.unlikeliness):
        with suppress(ValueError):
            exact, is_exact = formula_of(sentence_of(criterion))
            if is_exact and meaning_of(exact) == meaning_of(criterion):
                found.setdefault(meaning_of(exact), Reading(exact.text, exact, (*remarks, *path.remarks)))
    return list(found.values())[:MOST_READINGS]


def _of_exact_words(plain: str) -> Translation | None:
    """Reads a sentence of the exact grammar that has its parts out of order, or leaves a choice unsaid."""
    with suppress(ValueError):
        criterion, _ = formula_of(plain)
        built = [
            Built(one, path) for one, path in every_way(lambda: varied(criterion)) if not isinstance(one, ValueError)
        ]
        return Translation(None, readings) if (readings := _readings(built)) else None
    return None


def _of_rewordings(plain: str, build: Callable[[str], Sequence[Built]], *first: list[Rewording]) -> Translation | None:
    for texts in (*first, *rewordings(plain)):
        found: dict[Criterion, Reading] = {}
        has_a_guess, paths = False, list[Path]()
        for text, remarks, is_a_guess in texts:
            readings = _readings(built := build(text), remarks)
            found |= {meaning_of(one.criterion): one for one in readings if meaning_of(one.criterion) not in found}
            has_a_guess |= bool(readings and is_a_guess)
            paths += [one.path for one in built]
        if found:
            unused = tuple(dict.fromkeys(word for path in paths for word in path.left_out))
            return Translation(None, list(found.values())[:MOST_READINGS], "", has_a_guess, unused, is_freely_read=True)
    return None


def is_understood(plain: str) -> bool:
    with suppress(ValueError):
        return not built_from(tuple(scan(plain)))[0].path.refusal
    return False


def offered_readings(plain: str) -> list[Reading]:
    translation = translate(plain)
    if not translation.readings or translation.has_a_guess:
        raise ValueError(refusal_of(translation))
    return translation.readings


def judged_reading(plain: str, is_allowed: bool) -> Criterion:
    """Gives the reading of edition 1, with the others beside it. Raises ValueError, listing them, if it is refused."""
    translation = translate(plain)
    if not (is_allowed and (judged := translation.judged)):
        raise ValueError(refusal_of(translation))
    warn_of_trailing(judged)
    meaning = meaning_of(judged)
    others = (one.criterion for one in translation.readings if meaning_of(one.criterion) != meaning)
    return replace(judged, other_readings=tuple(one for one in others if one.statistic == judged.statistic))


def refusal_of(translation: Translation) -> str:
    cause, readings = translation.refusal or "this wording is not exact", translation.readings
    if translation.has_a_guess:
        return (
            f"{cause}, and lacks a figure or a name. The nearest exact forms, with your own, are:{described(readings)}"
        )
    if translation.left_out:
        words = ", ".join(f'"{word}"' for word in translation.left_out)
        return f"{cause}, and {words} is not understood. Without that, it can mean:{described(readings)}"
    if translation.rewritten:
        return f"{cause}. `slewcheck check --fix` writes it as:{described(readings)}"
    if len(readings) == 1:
        return f"{cause}. If this is meant, write:{described(readings)}"
    return f"{cause}. Write the one that is meant:{described(readings)}" if readings else cause


def described(readings: list[Reading]) -> str:
    """Lists each sentence, and below it what tells it from the others."""
    lines = ""
    for reading in readings:
        others = [one for one in readings if one is not reading]
        own = [remark for remark in reading.remarks if not all(remark in one.remarks for one in others)]
        remark = "; ".join(own) or (others and _difference(reading.sentence, others[0].sentence))
        lines += f"\n    {reading.sentence}" + f"\n      ({remark})" * bool(remark)
    return lines


def _difference(sentence: str, other: str) -> str:
    ours, theirs = sentence.split(), other.split()
    changes = [one for one in SequenceMatcher(None, theirs, ours, autojunk=False).get_opcodes() if one[0] != "equal"]
    added = [" ".join(ours[start:stop]) for *_, start, stop in changes if start < stop]
    dropped = [" ".join(theirs[start:stop]) for _, start, stop, *_ in changes]
    return ("with " if added else "without ") + ", ".join(f"'{words}'" for words in added or dropped)


def event_readings(plain: str) -> tuple[State, list[str]]:
    """Gives what a fault or a command waits for in edition 1, and the exact wordings of all that it can."""
    try:
        built = built_from(tuple(scan(_EVENT_FRAME + plain)))
        triggers = [one.criterion.measure.trigger for one in built]
        reason = f": {built[0].path.refusal}" if built[0].path.refusal else ""
    except ValueError as error:
        triggers, reason = [None], "" if isinstance(error, Stuck) else f": {error}"
    if triggers[0] is None or reason:
        raise ValueError(f'"{plain}" is not an event, such as "it enters eclipse"{reason}. docs/events.md lists them')
    sentences = dict.fromkeys(event_sentence(one) for one in triggers if one)
    return triggers[0], [one for one in sentences if event_of(one)[1]]


def judged_event(plain: str, is_allowed: bool) -> State:
    event, sentences = event_readings(plain)
    if not is_allowed:
        advice = "Write the one that is meant" if len(sentences) > 1 else "`slewcheck check --fix` writes it as"
        raise ValueError(f'the event "{plain}" is not worded exactly. {advice}:{hints.listed(sentences)}')
    return event
