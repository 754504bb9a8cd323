"""Under GitHub Actions: the job's summary, and an annotation at each failing line."""

import os
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import get_args

from slewcheck.errors import Place
from slewcheck.files.log_guard import is_on_github, print_command
from slewcheck.files.text import printable
from slewcheck.gate.verdicts import Gate, ReasonKind
from slewcheck.plan.project import Plan
from slewcheck.reports.figures import for_markdown, markdown_table, numbers
from slewcheck.reports.overview import Red, Tally, groups, reds, thinnest
from slewcheck.reports.terminal import gate_line

MOST_ANNOTATIONS = 10  # of each kind, which is all that GitHub shows of a step
MOST_ROWS, MOST_CHARACTERS = 100, 1000  # which keep the summary under its limit of 1 MB


def tell_github(plan: Plan | None, gate: Gate) -> None:
    """A run that stopped has no plan."""
    if not is_on_github():
        return
    found, counted = reds(plan, gate), gate.red_warnings
    for red in _in_turns(found)[:MOST_ANNOTATIONS]:
        print_command(_annotation("error", red.place, red.what, f"{red.cause}\n{red.command}".strip()))
    for warning in [one for one in gate.warnings if one not in counted][:MOST_ANNOTATIONS]:
        print_command(_annotation("warning", warning.place, "slewcheck warning", warning.message))
    for notice in gate.notices[:MOST_ANNOTATIONS]:
        print_command(_annotation("notice", notice.place, "slewcheck notice", notice.message))
    if path := os.environ.get("GITHUB_STEP_SUMMARY"):
        with suppress(OSError), Path(path).open("a", encoding="utf-8") as file:  # the gate does not hang on its summary
            file.write(printable(_summary(plan, gate, found)))


def _in_turns(found: list[Red]) -> list[Red]:
    """The kinds of reason take turns, so that none is crowded out where only the first few are shown."""
    turns = {kind: count() for kind in get_args(ReasonKind)}
    return sorted(found, key=lambda red: next(turns[red.reason.kind]))


def _annotation(kind: str, place: Place | None, title: str, message: str) -> str:
    def escaped(text: str, characters: str) -> str:
        return "".join(f"%{ord(one):02X}" if one in characters else one for one in printable(text))

    about: dict[str, object] = {"title": title}
    if place:
        top = Path(os.environ.get("GITHUB_WORKSPACE") or ".").resolve()
        about = {"file": Path(os.path.relpath(place.file.resolve(), top)).as_posix(), "line": place.line or 1, **about}
    said = ",".join(f"{key}={escaped(str(value), _IN_A_PROPERTY)}" for key, value in about.items())
    return f"::{kind} {said}::{escaped(message, _IN_A_MESSAGE)}"


_IN_A_MESSAGE, _IN_A_PROPERTY = "%\r\n", "%\r\n:,"


def _summary(plan: Plan | None, gate: Gate, found: list[Red]) -> str:
    grouped, counted = groups(plan, gate) if plan else {}, gate.red_warnings
    tallies = {name: Tally.of(one.status for one in own) for name, own in grouped.items()}
    tables = {
        ("Group", "Passed", "Waived", "Red"): [[name, *map(str, vars(one).values())] for name, one in tallies.items()],
        ("Red", "Cause", "Look into it with"): [_row(red) for red in _in_turns(found)],
        ("Warning",): [[str(warning)] for warning in gate.warnings if warning not in counted],
        ("Notice",): [[str(notice)] for notice in gate.notices],
        ("Thinnest margins", "Scenario", "Measured", "Limit", "Margin"): [
            [verdict.requirement.id, finding.scenario or "", *numbers(finding.check)]
            for verdict, finding, _ in thinnest(gate)[:5]
        ],
    }
    text = f"### {for_markdown(gate_line(gate))}\n"
    for header, rows in tables.items():
        cells = [[for_markdown(cell[:MOST_CHARACTERS]) for cell in row] for row in rows[:MOST_ROWS]]
        text += f"\n{markdown_table(list(header), cells)}" * bool(rows)
        text += f"\nAnd {len(rows) - MOST_ROWS} more.\n" * (len(rows) > MOST_ROWS)
    return text


def _row(red: Red) -> list[str]:
    is_named = red.reason.verdict or red.reason.finding or not red.place
    return [red.what if is_named else f"{red.what} at {red.place}", red.cause, red.command]
