"""Rewrites the Then-steps of a feature file, and the events that its Given-steps wait for."""

import re
from contextlib import suppress
from pathlib import Path

from slewcheck.plan.features import Step, read_feature
from slewcheck.plan.scenario import SHOWING
from slewcheck.plan.sentences import given
from slewcheck.plan.vocabulary.commanding import triggered
from slewcheck.rewriting.sentences import EVENTS, Change, Leftover, Row, reworded
from slewcheck_models.units import tidy


def rewritten_feature(path: Path, saved: str) -> tuple[str, list[Change | Leftover]]:
    """`saved` is its text with its own line ends."""
    steps: dict[int, tuple[Step, list[Row]]] = {}
    for scenario in read_feature(path):
        for step in scenario.steps:
            steps.setdefault(step.place.line or 0, (step, []))[1].append(scenario.row)
    pieces, outcomes = re.split(r"(\r+\n|\r|\n)", saved), []
    for line, (step, rows) in steps.items():
        if not (outcome := _of_step(step, rows)):
            continue
        if isinstance(outcome, Change):
            old = pieces[2 * (line - 1)]
            start = re.compile(r"\s*").match(old, old.index(step.keyword) + len(step.keyword))
            pieces[2 * (line - 1)] = old[: start.end() if start else 0] + outcome.after + old[len(old.rstrip()) :]
        outcomes.append(outcome)
    return "".join(pieces), outcomes


def _of_step(step: Step, rows: list[Row]) -> Change | Leftover | None:
    if step.kind == "then":
        return None if SHOWING.fullmatch(tidy(step.text)) else reworded(step.template, rows, step.place)
    if step.kind != "given" or not (event := _event_in(step)):
        return None
    text = tidy(step.template)
    if not (found := re.search(rf"(?i)\b(?:when|after) ({re.escape(event)}|[^,]*),", text)):
        return None
    outcome = reworded(found[1], rows, step.place, EVENTS)
    if isinstance(outcome, Change):
        return Change(step.place, step.template, text[: found.start(1)] + outcome.after + text[found.end(1) :])
    return outcome


def _event_in(step: Step) -> str | None:
    with suppress(ValueError):  # of which reading the plan tells
        if given.knows(step.text) and (found := given.find(step.text))[0].function is triggered:
            return str(found[1]["event"])
    return None
