"""Carries out a scenario's Given-steps, and keeps what each of them did."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from slewcheck.case import Case, Dispersion
from slewcheck.criteria.formula.orbits import period_of
from slewcheck.errors import InputError, located
from slewcheck.extensions import use_extensions
from slewcheck.fields import Route, find_fields
from slewcheck.files.spacecraft_file import find_spacecraft
from slewcheck.notes import warn
from slewcheck.plan.actions import Idle, Setting
from slewcheck.plan.effects.changes import RECORDING, Given
from slewcheck.plan.effects.idle_steps import does_nothing, hidden_steps
from slewcheck.plan.effects.overriding import Applied, report_dropped, report_outdated, report_overridden
from slewcheck.plan.features import Step
from slewcheck.plan.plausibility import idle_keys, warn_of_inertia, warn_of_old_tle
from slewcheck.plan.sentences import Orbits, Sentence, given
from slewcheck.plan.vocabulary.commanding import changes_a_reference, in_mode
from slewcheck.plan.vocabulary.recorded import recorded
from slewcheck.plan.vocabulary.setup import spacecraft


class Givens:
    def __init__(self, root: Path) -> None:
        self.root, self.given = root, Given()
        self.spacecraft_files: list[Path] = []
        self.idle: list[Idle] = []
        self._applied: list[Applied] = []
        self._timed_by_orbit: list[tuple[Step, Applied]] = []
        self._idle_keys: list[tuple[Setting, Any]] = []

    def take(self, steps: list[Step]) -> None:
        """Those before one run: in order, but with the spacecraft first, since naming it starts afresh."""
        extensions, understood = use_extensions(self.root), []
        for step in steps:
            with located(step.place):
                words, others = (recorded, given) if recorded.knows(step.text) else (given, recorded)
                understood.append((step, *words.find(step.text, others)))
        _refuse_doubtful_changes([(step, sentence) for step, sentence, _ in understood])
        named = [entry for entry in understood if entry[1].function is spacecraft]
        dropped: list[Applied] = []
        for number, (step, sentence, arguments) in enumerate(named):
            if number and named[number - 1][0].background == step.background:
                warn("undone", f'this step undoes "{named[number - 1][0].text}" before any run. Remove one', step.place)
            with located(step.place):
                case = sentence.call(None, arguments, step, self.root)
            self.given = replace(self.given, case=case.model_copy(update={"extensions": extensions}))
            dropped += [one for one in self._applied if one.after.case is not one.before.case]
            self._applied = [one for one in self._applied if one.after.case is one.before.case]
            self.spacecraft_files.append(find_spacecraft(arguments["name"], self.root))
            self._idle_keys = list(idle_keys(case, self.spacecraft_files[-1]))
        applied = [self._apply(*entry) for entry in understood if entry not in named]
        for _, together in groupby(applied, lambda one: one.step.background):
            report_overridden(list(together))
        self.idle += hidden_steps(applied)
        self._applied += applied
        for (step, _, arguments), one in zip(
            (entry for entry in understood if entry not in named), applied, strict=True
        ):
            if any(isinstance(value, Orbits) for value in arguments.values()):
                self._timed_by_orbit.append((step, one))
        in_force = set(map(id, self._applied))
        for step, one in self._timed_by_orbit:
            if id(one) in in_force and period_of(one.before.case) != period_of(self.given.case):
                raise InputError(
                    "this time is in orbits, and a later step changes the orbit. Give it after that", step.place
                )
        report_outdated(self._applied, self.given)
        if named:
            report_dropped([one for one in dropped if one.step.background], applied, self.given, named[-1][0].place)
        resizing = [one.step for one in applied if any(c.route == ("spacecraft", "inertia") for c in one.changed)]
        if self.given.case and (resizing or named):
            warn_of_inertia(self.given.case, (resizing or named[-1][:1])[-1].place)
        tracked = _tles(self.given.case)
        for one in (one for one in self._applied if any("tle" in change.route for change in one.changed)):
            for tle in _tles(one.after.case) - _tles(one.before.case):
                if self.given.case and tle in tracked:
                    warn_of_old_tle(self.given.case, tle, one.step.place)

    def settings(self) -> tuple[Setting, ...]:
        """What the steps have said, and that still stands."""
        of_file = (setting for setting, value in self._idle_keys if self.given.at(setting.route) == value)
        return (*of_file, *(setting for applied in self._applied for setting in self._standing(applied)))

    def _standing(self, applied: Applied) -> Iterator[Setting]:
        step = applied.step
        standing = [change for change in applied.stated if self.given.at(change.route) == change.value]
        rows = _rows(step, applied.before.case) if standing and standing[0].route[:1] != RECORDING else []
        for change in standing:
            route = change.value.route if isinstance(change.value, Dispersion) else change.route
            naming = (row for row in reversed(rows) if any(route[: len(one)] == one for one in row[2]))
            line, text, _ = next(naming, (step.place.line, step.text, ()))
            yield Setting(route, step.place._replace(line=line), text, dispersed=change.route[0] == "dispersions")

    def _apply(self, step: Step, sentence: Sentence, arguments: dict[str, Any]) -> Applied:
        action, before = partial(self._act, step, sentence, arguments), self.given
        other_numbers = {name: _nudged(value) for name, value in arguments.items()}
        nudged = partial(self._act, step, sentence, other_numbers) if other_numbers != arguments else None
        with located(step.place):
            self.given = action(before)
        applied = Applied(step, action, nudged, sentence.takes("root"), before, self.given)
        if sentence.is_own:
            self.idle += does_nothing(applied)
        return applied

    def _act(self, step: Step, sentence: Sentence, arguments: dict[str, Any], before: Given) -> Given:
        if sentence.template in recorded.sentences:
            return replace(before, recording=sentence.call(before.recording, arguments, step, self.root))
        if before.case is None:
            raise ValueError('name the spacecraft too, as in: Given the spacecraft "my-satellite"')
        case = before.case
        if sentence.is_own:  # It may change a dict in place, such as the parameters, which earlier runs share.
            case = case.model_copy(update=deepcopy({"controllers": case.controllers, "spacecraft": case.spacecraft}))
        return replace(before, case=sentence.call(case, arguments, step, self.root))


def _refuse_doubtful_changes(steps: list[tuple[Step, Sentence]]) -> None:
    """ "The reference" is the scenario's own, also where a mode's was named last."""
    is_of_a_mode = False
    for step, sentence in steps:
        if is_of_a_mode and changes_a_reference(sentence):
            advice = 'Begin it with "in ... mode", or put it before that step'
            raise InputError(f"this would not change the mode's reference, which was named last. {advice}", step.place)
        if sentence.function is in_mode or sentence.function.__module__.endswith("pointing"):
            is_of_a_mode = sentence.function is in_mode


def _tles(case: Case | None) -> set[tuple[str, str]]:
    """Of the satellites that it tracks."""
    return {one.tle for one in case.all_references if one.tle} if case else set()


def _rows(step: Step, case: Case | None) -> list[tuple[int, str, list[Route]]]:
    """The line, the text and the fields of each row of a table of fields."""
    if not (case and step.table and step.table[0][0].lower() == "field"):
        return []
    rows = zip(step.row_lines[1:], step.table[1:], strict=True)
    return [(line, " ".join(row), [field.route for field in find_fields(case, row[0])]) for line, row in rows]


def _nudged(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_nudged, value))
    if isinstance(value, float):
        return type(value)(value + 1e-3 * (abs(value) or 1))
    return value + 1 if type(value) is int else value
