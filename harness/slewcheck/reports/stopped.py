"""The reports of a run that stops before it has verdicts, as on invalid input. They are red, and say why."""

import os
import re
from contextlib import suppress
from pathlib import Path

from slewcheck.errors import InputError, Place
from slewcheck.files.text import printable, write_whole
from slewcheck.gate.verdicts import Gate, Reason, ReasonKind
from slewcheck.reports.allure_results import write_reasons
from slewcheck.reports.claim import FolderTaken, claimed, is_project
from slewcheck.reports.own_files import RESULTS
from slewcheck.reports.review import write_stopped_review
from slewcheck.reports.verdict_files import junit_xml

_PLACED = re.compile(r"(\S.*?)(?::(\d+))?: (.*)")


def stopped_gate(kind: ReasonKind, message: str) -> Gate:
    """It has a reason for each fault in the message. A line that names no file belongs to the fault above it."""
    faults: list[tuple[Place | None, list[str]]] = []
    for line in printable(message).split("\n"):
        if (placed := _PLACED.fullmatch(line)) and os.path.lexists(placed[1]):
            faults.append((Place(Path(placed[1]).absolute(), int(placed[2]) if placed[2] else None), [placed[3]]))
        elif faults:
            faults[-1][1].append(line)
        else:
            faults.append((None, [line]))
    reasons = (Reason(kind, message="\n".join(lines), place=place) for place, lines in faults)
    return Gate([], [], partial=False, stopped_by=tuple(dict.fromkeys(reasons)))


def write_stopped(root: Path, gate: Gate, error: BaseException) -> None:
    """Writes no verdicts.json, and nothing at all into a folder that another run has or that is no project."""
    if isinstance(error, FolderTaken) or not is_project(root):
        return
    with suppress(InputError, OSError), claimed(root):  # the first cause is the one to tell, and may be this one
        write_whole(root / "reports/junit.xml", junit_xml(None, gate))
        write_reasons(root / "reports" / RESULTS, gate)
        write_stopped_review(root, gate)
