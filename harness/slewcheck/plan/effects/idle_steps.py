"""Steps that come to nothing: a project's own that change nothing, and a Background's that a scenario hides."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from slewcheck.fields import Route
from slewcheck.notes import warn
from slewcheck.plan.actions import Idle
from slewcheck.plan.effects.changes import Change, Given, changes
from slewcheck.plan.effects.overriding import Applied, tried
from slewcheck.warning_codes import Code

_REFERENCES = ("references", "mode_references")


def does_nothing(own: Applied) -> Iterator[Idle]:
    """Yields a step that left the case as it was, unless other numbers would have changed it."""
    if own.changed or (own.nudged and (other := tried(own.before, own.nudged)) and changes(own.before, other)):
        return
    advice = "Let its function return the changed case, such as the result of slewcheck.vary, or remove this line"
    yield Idle(own.step.place, "no-effect", f"this has no effect: the step returns the case as it was. {advice}")


def hidden_steps(steps: Sequence[Applied]) -> Iterator[Idle]:
    """Yields each parameter and reference of a Background that a scenario replaces before its first run.

    That is sound if another scenario keeps it. A step that drops one without putting another controller or reference
    in its place is warned of here, whatever the other scenarios do.
    """
    for number, first in enumerate(takewhile(lambda one: one.step.background, steps)):
        end = steps[-1].after
        for code, stated in _what_can_be_hidden(first.stated):
            if _stands(first, stated, end):
                continue
            culprit = next(one for one in steps[number + 1 :] if not _stands(first, stated, one.after))
            if culprit.step.background == first.step.background:  # That is for `report_overridden`.
                continue
            has_successor = _followed(first, stated[0].route[:2], end) is not None
            is_named_again = code == "hidden-parameter" and not culprit.stated
            if is_named_again or not has_successor:
                message = f'this step drops the Background\'s "{first.step.text}" before any run'
                warn(code, f"{message}. Say that again below, or remove one of the two", culprit.step.place, edition=2)
            else:
                message = "this never acts: each scenario replaces it before any run"
                advice = f"Give it after the step that does so, as on line {culprit.step.place.line}, or remove it"
                yield Idle(first.step.place, code, f"{message}. {advice}")


def _what_can_be_hidden(stated: list[Change]) -> Iterator[tuple[Code, list[Change]]]:
    """Yields the changes to a reference together, and each parameter and switch of controller by itself."""
    if of_references := [change for change in stated if change.route[0] in _REFERENCES]:
        yield "hidden-reference", of_references
    for change in (change for change in stated if change.route[0] == "controllers"):
        if change.route[2:3] == ("parameters",):
            yield "hidden-parameter", [change]
        elif change.route[2:] == ("start",):
            yield "undone", [change]


def _stands(first: Applied, stated: list[Change], given: Given) -> bool:
    """Whether any of it is left. A parameter that is given another value is overridden on purpose, and so counts."""
    content = [change for change in stated if change.route[2:] not in (("start",), ("mode",))] or stated
    values = ((change, _followed(first, change.route, given)) for change in content)
    return any(value is not None if "parameters" in one.route else value == one.value for one, value in values)


def _followed(first: Applied, route: Route, given: Given) -> Any:
    """The value at a route that the step set, in the entry of the same start or mode, wherever that is by now."""
    key = "mode" if route[0] == "mode_references" else "start"
    wanted = first.after.at((*route[:2], key))
    if given.at((*route[:2], key)) == wanted:
        return given.at(route)
    numbers = (number for number, entry in enumerate(given.at(route[:1])) if getattr(entry, key) == wanted)
    return next((given.at((route[0], number, *route[2:])) for number in numbers), None)
