"""The exact forms that are nearest to a sentence without a reading, filled in with its own signal and figures."""

from contextlib import suppress

from slewcheck.criteria.exact.parsing import formula_of
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.dimensions import subject_unit
from slewcheck.criteria.formula.forms import Amount
from slewcheck.criteria.formula.phrases import mode_phrase, subject_phrase
from slewcheck.criteria.loose.gleaning.tags import Tag, tags_of

MOST_FORMS = 3
_FORMS = {
    "{signal} stays {relation} {level}": "signal level stay",
    "in {mode}, {signal} stays {relation} {level}": "signal level stay mode",
    "in eclipse, {signal} stays {relation} {level}": "signal level stay light",
    "{signal} stays {relation} {level} after {seconds}": "signal level stay seconds after",
    "{signal} stays below {level} for {percent} of the time": "signal level stay percent",
    "{signal} settles within {level} in {seconds}": "signal level seconds settle return",
    "{signal} {crosses} {level} within {seconds}": "signal level seconds within fall rise become",
    "the mean {bare} is {relation} {level}": "signal level measure",
    "the RMS {bare} is {relation} {level} in every window of {seconds}": "signal level measure seconds window",
    "{signal} is {relation} {level} for at most {seconds} at a time": "signal level seconds for unbroken",
    "whenever {signal} {crosses} {level}, it enters {mode} within {seconds}": "signal level mode seconds when",
    "whenever {flag} becomes true, it enters {mode} within {seconds}": "flag mode seconds when",
    "while {flag} is true, {signal} stays {relation} {level}": "flag signal level while",
    "{flag} becomes true at most {number} times": "flag number",
    "{flag} is true for at most {seconds} at a time": "flag seconds for",
    "it enters {mode} within {seconds}": "mode seconds enter within",
    "it never enters {mode}": "mode not",
    "it enters {mode} at most {number} times": "mode number",
    "it is in {mode} for at least {seconds} each time": "mode seconds stay for",
    "it is in {mode} for at least {percent} of the time": "mode percent",
}
"""Each with the kinds of word that speak for it. The first kind must be in the sentence."""


def nearest_forms(text: str) -> list[str]:
    tags: list[Tag] = []
    with suppress(ValueError):
        tags = tags_of(text)
    kinds = {tag.kind for tag in tags}
    own = {form: cues.split() for form, cues in _FORMS.items() if cues.split()[0] in kinds}
    ranked = sorted(own, key=lambda form: sum(-2 if cue in kinds else 1 for cue in own[form]))
    sentences = []
    for form in ranked:
        with suppress(ValueError):
            sentences.append(sentence_of(formula_of(form.format(**_blanks(tags)))[0]))
    return sentences[:MOST_FORMS]


def _blanks(tags: list[Tag]) -> dict[str, object]:
    given = {tag.kind: tag.value for tag in reversed(tags) if tag.kind not in _USUAL or isinstance(tag.value, Amount)}
    subject = given["signal"][0] if "signal" in given else None
    signal, relation = subject_phrase(subject) if subject else "", given.get("relation", "below")
    return {
        **{kind: given.get(kind, usual) for kind, usual in _USUAL.items()},
        "level": given.get("level") or f"1 {(subject and subject_unit(subject)) or ''}".strip(),
        "signal": signal,
        "bare": signal.removeprefix("the "),
        "relation": relation,
        "crosses": "rises above" if relation in ("above", "at least") else "falls below",
        "mode": mode_phrase(given.get("mode", "safe")),
        "flag": f'the flag "{given.get("flag")}"',
    }


_USUAL = {"seconds": "60 s", "percent": "95 %", "number": "3", "level": ""}
