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

    def applied(self, warnings: Iterable[InputWarning]) -> list[InputWarning]:
        found = self._covering(listed := list(warnings))
        return [replace(one, accepted=found[one].reason if one in found else "") for one in listed]

    def needless(self, warnings: Iterable[InputWarning]) -> list[InputWarning]:
        """`warnings` are all those of a whole run."""
        needed, advice = set(self._covering(list(warnings)).values()), "Remove this, or name in it what it is about"
        return [
            InputWarning("needless-acceptance", f'this accepts no "{one.code}". {advice}', one.place)
            for one in self.listed
            if one not in needed and one.code not in _ONLY_WITH_AN_OPTION
        ]

    def _covering(self, warnings: list[InputWarning]) -> dict[InputWarning, Acceptance]:
        """One that could be about several things, or about any file, covers only those that its reason names."""
        found: dict[InputWarning, Acceptance] = {}
        for one in self.listed:
            names = {w: name for w in warnings if w.code == one.code and (name := self._name(w, one)) is not None}
            is_plain = len(set(names.values())) == 1 and all(map(self._is_in_the_plan, names))
            found |= {warning: one for warning, name in names.items() if is_plain or name in one.reason}
        return found

    def _is_in_the_plan(self, warning: InputWarning) -> bool:
        return bool((place := warning.place) and place.line and place.file.resolve() in self.files)

    def _name(self, warning: InputWarning, one: Acceptance) -> str | None:
        """Gives what the warning is about, or None if the acceptance is not at its place."""
        place = warning.place
        if not (place and self._is_in_the_plan(warning)):
            return (place.file.name if place else "") if one.place.file.name == FILE_NAME else None
        if place.line not in one.lines or one.place.file.resolve() != place.file.resolve():
            return None
        return quoted[1] if (quoted := re.search(r'"([^"]+)"', warning.message)) else warning.message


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
