"""Notices evidence that is none: a placeholder, or the name of a file that is not there."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from slewcheck.requirements.entries import RequirementEntry

_ADDRESS = re.compile(
    r"\b[a-z][\w+.-]+://\S+|\b(?:doi|urn|mailto):\S+|\bwww\.\S+|(?<!\S)(?:\\\\|//)\S+"
    r"|(?<![\w./-])(?:[\w-]+\.)+[a-z]{2,}/\S*",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(
    r"(?<![^\W_])(?:TB[ACDRSW]s?|T\.B\.[ACDRSW]|TO-?DO|FIXME|WIP|X{3,}|N/A|N\.A\.|placeholder|pending|not\ yet"
    r"|no\ evidence|not\ (?:available|applicable|done)|to\ (?:come|follow)(?=\W*$)"
    r"|to\ be\ (?:done|determined|defined|decided|confirmed|completed|written|supplied|provided|added|specified"
    r"|issued|announced|reviewed|performed|verified))(?![^\W_])"
    r"|\?{2,}|(?<!\S)\?|\?$"
    # These words have their uses in a sentence, so they count only where they stand alone.
    r"|(?:^|(?<=[:(]))\W*(?:none(?:\ yet)?|nil|null|nothing|na|no|unknown|missing|later|open|to\ do)(?=\W*$)"
    r"|^[\W_]+$",
    re.IGNORECASE | re.VERBOSE,
)
_UNIT = re.compile(r"(?<![\w./-])[-+]?\d[\d.]*(?:e[-+]?\d+)? ?N/A\b|\bin N/A\b")  # newtons for each ampere
# These words say that evidence is lacking, except where they are about the spacecraft.
_ORDINARY = re.compile(r"\b(?:pending|not (?:yet|available|applicable|done))\b", re.IGNORECASE)
_ABOUT_THE_SPACECRAFT = re.compile(
    r"\b(?:show(?:s|ed)?|confirm(?:s|ed)?|demonstrate[sd]?|prove[sd]?|verifie[sd])\ that\ (?:[\w'/-]|\ (?!-|but\ ))+"
    r"|\b(?:no|any|all|each|every)\ pending\ \w"
    r"|\bpending\ (?:(?:tele)?command|interrupt|packet|message|event|task|slew|fault|flag|queue)s?(?=\W*$|\ (?!test))",
    re.IGNORECASE | re.VERBOSE,
)
_SUFFIXES = "pdf|md|rst|txt|tex|html?|docx?|xlsx?|pptx?|od[tsp]|rtf|csv|json|ya?ml|xml|log|png|jpe?g|svg|zip|ipynb|mat"
_FILE = re.compile(rf"(?i:.*\w\.(?:{_SUFFIXES}))|.*\w\w\.(?:py|c|h|cpp|m|slx)|.*/.*\w\.[a-z][a-z\d]{{1,6}}|\.\.?/.+")
_WORD = re.compile(r"""[^\s,;()\[\]<>"'`“”]+""")
_POSITION = re.compile(r"(?:#.*|::.*|:\d[\d:-]*)?[.:!]*$")  # a page, a section or a line within a file


def doubts_about(entry: RequirementEntry, root: Path) -> Iterator[str]:
    text = entry.evidence or ""
    if not text:
        return
    text = prose = _ADDRESS.sub("link", " ".join(text.split()))
    for word in _WORD.finditer(text):
        name = _POSITION.sub("", word[0], count=1)
        if not _is_path(name.replace("\\", "/"), root):
            continue
        # A name may have spaces, so it may begin at any word before this one, or go on to any after it.
        words = list(_WORD.finditer(text, max(word.start() - 200, 0), word.end() + 200))
        starts = [other.start() for other in words if other.start() <= word.start()]
        ends = [other.end() for other in words if other.end() >= word.end()]
        names = (_POSITION.sub("", text[start:end], count=1) for start in starts for end in ends)
        if found := next((one for one in names if _exists(root, one)), None):
            prose = prose.replace(found, "file")
        else:
            yield (
                f'the evidence of {entry.id} names "{name}", which is not in the project. '
                "Give its path from the project's root, or else its URL or document number"
            )
    prose = _ABOUT_THE_SPACECRAFT.sub(lambda found: _ORDINARY.sub("word", found[0]), _UNIT.sub("unit", prose))
    if placeholder := _PLACEHOLDER.search(prose):
        yield (
            f'{entry.id} passes on its evidence, but "{placeholder[0].strip()}" says that there is none. '
            "Name the report or the record that shows it"
        )


def _is_path(name: str, root: Path) -> bool:
    """A slash alone does not tell a path from a document number such as TN/2024/07."""
    folder, slash, _ = name.partition("/")
    return bool(_FILE.fullmatch(name) or (folder and slash and _exists(root, folder)))


def _exists(root: Path, name: str) -> bool:
    return os.path.exists(root / name.replace("\\", "/"))  # noqa: PTH110  (it never raises)
