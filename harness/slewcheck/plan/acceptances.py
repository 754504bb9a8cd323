"""Comments that accept a warning at its place, each with a reason."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from slewcheck.errors import Faults, InputError, Place, suggestion
from slewcheck.files.folders import FEATURES, REQUIREMENTS, walk
from slewcheck.files.settings import FILE_NAME
from slewcheck.files.text import read_text
from slewcheck.notes import InputWarning
from slewcheck.warning_codes import CODES

_COMMENT = re.compile(r"(?:^|\s)#\s*slewcheck\s*:\s*accept\b\s*([\w-]*)\s*:?\s*(.*)", re.IGNORECASE)
_ONLY_WITH_AN_OPTION = ("unsanitized", "unasked-parameter", "unmeasured-source")


class Acceptance(NamedTuple):
    code: str
    reason: str
    place: Place  # of the comment
    lines: range  # that it is about: the next, and after tags the heading that they belong to


@dataclass(frozen=True)
class Acceptances:
    listed: tuple[Acceptance, ...] = ()
    files: frozenset[Path] = frozenset()  # that can hold one

    def of(self, warning: InputWarning) -> Acceptance | None:
        place = warning.place
        is_here = place is not None and place.line is not None and place.file.resolve() in self.files
        for one in (one for one in self.listed if one.code == warning.code):
            if place and is_here and place.line in one.lines and one.place.file.resolve() == place.file.resolve():
                return one
            if not is_here and one.place.file.name == FILE_NAME:
                return one
        return None

    def applied(self, warnings: Iterable[InputWarning]) -> list[InputWarning]:
        return [replace(one, accepted=found.reason) if (found := self.of(one)) else one for one in warnings]

    def needless(self, warnings: Iterable[InputWarning]) -> list[InputWarning]:
        """`warnings` are all those of a whole run."""
        needed = {found.place for found in map(self.of, warnings) if found}
        return [
            InputWarning("needless-acceptance", f'there is no "{one.code}" here to accept. Remove this', one.place)
            for one in self.listed
            if one.place not in needed and one.code not in _ONLY_WITH_AN_OPTION
        ]


def read_acceptances(root: Path, faults: Faults) -> Acceptances:
    kinds = {FEATURES.folder: FEATURES.suffixes, REQUIREMENTS.folder: REQUIREMENTS.suffixes}
    kinds["spacecraft"] = REQUIREMENTS.suffixes
    paths = [path for name, ends in kinds.items() for path in walk(root / name) if path.suffix.lower() in ends]
    listed: list[Acceptance] = []
    for path in (path for path in (*paths, root / FILE_NAME) if path.is_file()):
        with suppress(InputError):  # which whatever reads that file reports
            listed += _in_file(path, read_text(path).split("\n"), faults)
    return Acceptances(tuple(listed), frozenset(path.resolve() for path in (*paths, root / FILE_NAME)))


def _in_file(path: Path, lines: list[str], faults: Faults) -> Iterator[Acceptance]:
    for number, text in enumerate(lines):
        if not (found := _COMMENT.search(text)):
            continue
        code, reason, place = found[1].lower(), found[2].strip(), Place(path, number + 1)
        if code not in CODES or code == "needless-acceptance":
            faults.add(f'"{code}" is not the code of a warning that can be accepted.{suggestion(code, CODES)}', place)
        elif not reason:
            faults.add(f"give a reason, as in: # slewcheck: accept {code}: why it is right here", place)
        last = next((n for n in range(number, len(lines)) if lines[n].strip()[:1] not in ("", "#", "@")), number)
        yield Acceptance(code, reason, place, range(number + 1, last + 2))
