"""No step silently cancels another, and their order does not silently matter.

It is found by experiment, so it knows no sentence: a step is left out, or said once more at the end.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from pydantic import ValidationError

from slewcheck.errors import InputError, Place, field_name
from slewcheck.notes import taking_notes, warn
from slewcheck.plan.effects.changes import Change, Given, changes
from slewcheck.plan.features import Step

Action = Callable[[Given], Given]


@dataclass(frozen=True)
class Applied:
    step: Step
    action: Action
    nudged: Action | None  # the step with other numbers, if it has any
    reads_a_file: bool  # so what it says does not depend on the other steps, and is slow to say again
    before: Given
    after: Given

    @cached_property
    def changed(self) -> list[Change]:
        return changes(self.before, self.after)

    @property
    def stated(self) -> list[Change]:
        return [change for change in self.changed if not change.is_default]


def report_overridden(steps: Sequence[Applied]) -> None:
    """Of steps that stand together: those of one Background, or those of a scenario between two runs."""
    for number, first in enumerate(steps[:-1]):
        if not (later := steps[number + 1 : _last_to_touch(steps, number) + 1]):
            continue
        end = later[-1].after
        lost = [change for change in first.stated if end.at(change.route) != change.value]
        if first.reads_a_file and first.changed and not lost:
            continue
        if not lost and _same(tried(end, first.action), end):
            continue
        others = [one.action for one in later]
        without = tried(first.before, *others)
        if _same(without, end):
            if first.changed or not first.nudged or _same(tried(first.before, first.nudged, *others), end):
                _report_undone(first, later)
        else:
            _report_lost(first, [c for c in lost if without is None or without.at(c.route) == end.at(c.route)], later)


def _last_to_touch(steps: Sequence[Applied], number: int) -> int:
    """The number of the last step that can bear on this one.

    A step that changed only entries of lists, such as a fault or a reference, is safe once those are the very objects
    that the last step leaves. So a long timeline is not said again for each of its steps.
    """
    entries, last = {change.route[:2] for change in steps[number].changed}, len(steps) - 1
    if not entries or not all(isinstance(route[-1], int) for route in entries):
        return last
    final = {route: steps[last].after.at(route) for route in entries}
    is_final = (all(steps[n].after.at(route) is final[route] for route in entries) for n in range(number, last))
    return next((n for n, holds in enumerate(is_final, number) if holds), last)


def report_outdated(steps: Sequence[Applied], end: Given) -> None:
    """A step that worked something out from fields which a later one changed, such as an orbit's phase."""
    for number, first in enumerate(steps[:-1]):
        if first.reads_a_file or not any(end.at(change.route) == change.value for change in first.stated):
            continue
        if not _holds(first, end) and _holds(first, first.after):  # a step that adds to a field never holds twice
            culprit = next(one for one in steps[number + 1 :] if not _holds(first, one.after)).step
            message = f'"{first.step.text}" was worked out from what this step changes, and no longer holds'
            warn("outdated-step", f"{message}. Give that step after this one", culprit.place)


def report_dropped(background: Sequence[Applied], since: Sequence[Applied], end: Given, place: Place) -> None:
    """Naming a spacecraft after a run starts afresh, although a Background is expected to hold throughout."""
    said = {change.route for one in since for change in one.changed}
    for one in background:
        if one.stated and not any(c.route in said or end.at(c.route) == c.value for c in one.stated):
            warn(
                "undone",
                f'this starts afresh, without the Background\'s "{one.step.text}". Say that again below',
                place,
            )


def _holds(applied: Applied, given: Given) -> bool:
    try:
        with taking_notes():
            again = applied.action(given)
    except ValidationError:  # it cannot be said twice
        return True
    except (ValueError, InputError):
        return False
    return all(again.at(change.route) in (change.value, given.at(change.route)) for change in applied.stated)


def _report_undone(first: Applied, later: Sequence[Applied]) -> None:
    culprit = next((one for one in later if not _same(tried(one.after, first.action), one.after)), later[-1])
    culprit = next((one for one in later if first.changed and not _stands(first, one.after)), culprit)
    message = f'this step undoes "{first.step.text}" before any run. Swap the two, or remove one'
    overrides_by_name = culprit.step.table and culprit.after.recording is culprit.before.recording
    if first.changed and not first.step.background and not overrides_by_name:
        raise InputError(message, culprit.step.place)
    warn("undone", message, culprit.step.place)


def _stands(applied: Applied, given: Given) -> bool:
    return all(given.at(change.route) == change.value for change in applied.changed)


def _report_lost(first: Applied, lost: list[Change], later: Sequence[Applied]) -> None:
    for change in lost:
        culprit = next(one for one in later if one.after.at(change.route) != change.value).step
        if not culprit.table:  # which names its fields outright, and so is meant to override a part
            what = f'the {field_name(change.route)} that "{first.step.text}" set'
            warn("undone", f"this step undoes {what}. Swap the two, or remove one", culprit.place)
            return


def tried(given: Given, *actions: Action) -> Given | None:
    """What the actions make of it, with no warnings, or None if one is refused."""
    try:
        with taking_notes():
            for action in actions:
                given = action(given)
    except (ValueError, InputError):
        return None
    return given


def _same(given: Given | None, other: Given) -> bool:
    return given is not None and not changes(given, other)
