"""Every sentence and signal, with an example and its meaning."""

import re
import sys
import textwrap

from slewcheck.criteria.exact.explaining import explain
from slewcheck.criteria.loose.translating import described, refusal_of, translate
from slewcheck.criteria.wording import exact_formula, plain_text
from slewcheck.plan.sentences import Sentence, given
from slewcheck.plan.vocabulary.recorded import recorded
from slewcheck.plan.when import when
from slewcheck.signals.definitions import DEFINITIONS
from slewcheck_models.units import tidy

THEN = {
    "the pointing error stays below 1 deg after 60 s": "A bound at every sample: below, at most, above or between.",
    "the attitude error settles within 0.1 deg on each axis in 30 s": "Enters the band by then, and stays in it.",
    "no wheel speed crosses zero": "Each wheel keeps its sign.",
    "the body rate falls below 2 deg/s within 30 s": "It gets there. It need not stay.",
    "whenever the body rate rises above 10 deg/s, it enters safe mode within 5 s": "Each event is answered in time.",
    "while it has been in nadir mode for 60 s, the pointing error stays below 1 deg": "While a mode lasts.",
    "the angle between the boresight and the Sun stays above 40 deg": "Between any two directions.",
    "it enters safe mode at most once in every window of 1 day": "Also never, in order, and the time spent in a state.",
    "the RMS rate error during the last 30 s is below 0.01 deg/s": "Also peak, minimum, mean, integral and final.",
    "the mean power is 0.57 W within 15 %": "A figure with a tolerance.",
    'the peak body rate in "slow" is below that in "fast"': "Compares named runs.",
    '"C" agrees with "Python" within 0.1 %': "Back-to-back, on every command and state.",
    "the gain margin is at least 6 dB": "Of the loop at the end of the run. Also phase, delay, modulus and disk.",
    "the RPE over 1 s stays below 0.01 deg in 99.73 % of runs with 90 % confidence": "Of a campaign.",
    "the report shows the wheel speed": 'A plot that judges nothing. "against the ..." gives a phase plane.',
}
_KEYWORD = re.compile(r"\s*(given|then|and|but|when(?= the (simulation|campaign|telemetry|inputs)))\s+", re.IGNORECASE)
_STARTS_AS_STEP = re.compile(
    r"(from \S+ \S+ )?it (has|starts|points|tracks|carries)"
    r"|(an? |the )?(\w+ )?(orbit(?![- ]aver)|simulation|campaign|date|inertia) "
    r"|(at|from) \S+ \S+ the (controller|command)|.* (fails|sticks|drops out|seizes|loses power|deploys) (at|from) \d",
    re.IGNORECASE,
)


def _sections(word: str) -> dict[str, list[tuple[str, str]]]:
    sections: dict[str, list[tuple[str, str]]] = {}
    for sentence in (*given.sentences.values(), *recorded.sentences.values()):
        module = sys.modules.get(sentence.function.__module__) if "vocabulary" in sentence.function.__module__ else None
        topic = ((module and module.__doc__) or "This project's own").splitlines()[0].rstrip(".")
        sections.setdefault(f"Given: {topic[0].lower()}{topic[1:]}", []).append(_entry(sentence))
    sections["When"] = [_entry(sentence) for sentence in when.sentences.values()]
    sections["Then: some of the criteria"] = list(THEN.items())
    shapes = {"vector": "A vector. ", "wheels": "For each wheel. ", "quaternion": "A quaternion. ", "scalar": ""}
    sections["Signals"] = [
        (known.name, (f"In {known.unit}. " if known.unit else "") + shapes[known.shape] + known.meaning)
        for known in DEFINITIONS.values()
    ]
    found = {title: [e for e in entries if word.lower() in " ".join(e).lower()] for title, entries in sections.items()}
    return {title: entries for title, entries in found.items() if entries}


def _entry(sentence: Sentence) -> tuple[str, str]:
    meaning = " ".join((sentence.function.__doc__ or "").split())
    for choices in re.findall(r":([^{}]*\|[^{}]*)\}", sentence.template):
        meaning += f" One of: {choices.replace('|', ', ')}."
    return sentence.example, meaning


def entries_for(text: str) -> list[tuple[str, str]]:
    """What one sentence means. Raises ValueError, with the likelier cause, if it is neither a criterion nor a step."""
    keyword = found[0].strip().lower() if (found := _KEYWORD.match(text)) else ""
    text = text[found.end() :] if found else text
    vocabularies = {"Given": given, "Given ": recorded, "When": when} if keyword != "then" else {}
    for title, words in vocabularies.items():
        if words.knows(text):
            return [("Sentence", f"{title.strip()} {tidy(text)}"), ("Means", _entry(words.find(text)[0])[1])]
    try:
        if keyword != "given":
            return _of_criterion(text)
    except ValueError:
        if keyword == "then" or not (_STARTS_AS_STEP.match(text) or _is_a_slip(text)):
            raise
    return [("Means", _entry(given.find(text, recorded, when)[0])[1])]  # which raises


def _of_criterion(text: str) -> list[tuple[str, str]]:
    """Explains an exact sentence. Of a loose one, it lists the readings, and explains any that is judged."""
    if exact := exact_formula(plain := plain_text(text)):
        return explain(exact).entries()
    translation = translate(plain)
    if not translation.readings or translation.has_a_guess:
        raise ValueError(refusal_of(translation))
    unknown = ", ".join(f'"{word}"' for word in translation.left_out)
    entries = [("Wording", "is loose, so edition 2 refuses it" if translation.judged else "is loose, and is refused")]
    entries += [("Not understood", unknown)] * bool(unknown) + [("Readings", described(translation.readings))]
    if not (shown := translation.judged or (translation.rewritten and translation.readings[0].criterion)):
        return entries
    (_, sentence), *rest = explain(shown).entries()
    return (
        [*entries, ("Sentence", sentence), *rest]
        if len(translation.readings) == 1
        else [*entries, ("In edition 1", sentence), *rest]
    )


def _is_a_slip(text: str) -> bool:
    """In a step."""
    try:
        return not given.find(text, recorded, when)
    except ValueError as error:
        return "Did you mean" in str(error)


def as_text(word: str = "") -> str:
    lines = []
    for title, entries in _sections(word).items():
        lines.append(f"\n{title}")
        for example, meaning in entries:
            lines += [f"  {example}", *textwrap.wrap(meaning, 100, initial_indent=" " * 6, subsequent_indent=" " * 6)]
    return "\n".join(lines or [f'Nothing mentions "{word}".']).lstrip("\n") + "\n"


def as_markdown(word: str = "") -> str:
    text = (
        "# Steps and signals\n\n"
        "`slewcheck steps --markdown` writes this page. Any unit of the right dimension will do.\n"
        "Given-steps build a case in order, but the spacecraft always comes first.\n"
        "A step may override the Background, but [not undo another step](warnings.md#steps) before any run.\n"
        "[The criterion language](criteria.md) has every form of Then-step.\n"
    )
    for title, entries in _sections(word).items():
        text += f"\n## {title}\n\n| {'Name' if title == 'Signals' else 'Example'} | Meaning |\n| --- | --- |\n"
        text += "".join(f"| `{example}` | {meaning.replace('|', '&#124;')} |\n" for example, meaning in entries)
    return text
