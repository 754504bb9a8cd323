"""Every sentence and signal, with an example and its meaning."""

import re
import sys
import textwrap

from slewcheck.plan.sentences import Sentence, given
from slewcheck.plan.vocabulary.recorded import recorded
from slewcheck.plan.when import when
from slewcheck.signals.definitions import DEFINITIONS

THEN = {
    "the pointing error stays below 1 deg after 60 s": "A bound at every sample: below, above, between or within.",
    "the attitude error settles within 0.1 deg on each axis in 30 s": "Enters the band by then, and stays in it.",
    "no wheel speed crosses zero": "Each wheel keeps its sign.",
    "the RMS rate error during the last 30 s is below 0.01 deg/s": "Also peak, minimum, mean, integral and final.",
    "the mean power is 0.57 W within 15 %": "A figure with a tolerance.",
    'the peak body rate in "slow" is below that in "fast"': "Compares named runs.",
    '"C" agrees with "Python" within 0.1 %': "Back-to-back, on every command and state.",
    "the gain margin is at least 6 dB": "Of the loop at the end of the run. Also phase, delay, modulus and disk.",
    "the RPE over 1 s stays below 0.01 deg in 99.73 % of runs with 90 % confidence": "Of a campaign.",
    "the report shows the wheel speed": 'A plot that judges nothing. "against the ..." gives a phase plane.',
}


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
