"""The functions that `import slewcheck` offers. docs/python.md is the guide."""

import re
from collections.abc import Callable
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeVar, get_args

import numpy as np

from slewcheck import extensions, fields
from slewcheck.analysis.figures import answer, loop_reading, question_of
from slewcheck.campaigns import draws
from slewcheck.case import Case
from slewcheck.criteria.checks import Check, judge, result_unit
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.formula.orbits import in_seconds, period_of
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.other_readings import notice_other_readings
from slewcheck.criteria.wording import parse_criterion, readings_of
from slewcheck.editions import EDITIONS, in_edition
from slewcheck.errors import InputError, Place, RunError, cause, located
from slewcheck.loading.running import failing_as
from slewcheck.notes import taking_notes
from slewcheck.plan import sentences
from slewcheck.plan.features import Step
from slewcheck.plan.givens import Givens
from slewcheck.plan.project import load_plan
from slewcheck.signals.definitions import DEFINITIONS, Definition, Shape
from slewcheck.signals.lending import LentTrace
from slewcheck.signals.trace import Trace
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array

F = TypeVar("F", bound=Callable[..., Any])
_ROUNDING = 1e-6  # of its peak: the imaginary part that an inverse FFT may leave in a real signal

# A project may have had a signal of one of these names before slewcheck did, and keeps it.
_GIVING_WAY = (
    "altitude",
    "coil effort",
    "coil load",
    "commanded on-time",
    "commanded thruster torque",
    "delivered impulse",
    "generated power",
    "imbalance torque",
    "magnetorquer activity",
    "modal energy",
    "modal momentum",
    "position error",
    "position estimate",
    "propellant left",
    "propellant used",
    "slosh displacement",
    "thrust",
    "thruster activity",
    "thruster torque",
    "velocity change",
    "wheel activity",
)


def load_case(
    scenario: str, root: str | PathLike[str] = ".", *, run: str | None = None, member: int | None = None
) -> Case:
    """The Case of a scenario in the project at `root`. By default, that of its last run.

    `member` is the number of one run of a campaign.
    """
    case = load_plan(Path(root)).scenario(scenario).run(run).case
    return case if member is None else draws.campaign_run(case, member)


def build_case(*steps: str, duration: float | str, root: str | PathLike[str] = ".") -> Case:
    """A Case from Given-sentences, without their keyword. Paths in them are from `root`."""
    if not steps:
        raise InputError("a case needs at least a spacecraft and a controller")
    written = [Step("given", "Given", text, Place(Path("steps"), number)) for number, text in enumerate(steps, 1)]
    givens = Givens(Path(root).resolve())
    givens.take(written)
    assert givens.given.case is not None  # only a step with a table could do without a spacecraft
    return vary(givens.given.case, {"duration": duration})


def vary(case: Case, values: dict[str, Any]) -> Case:
    """A copy with fields changed by name. A value is text with its unit, or a number in SI."""
    try:
        found = [(field, value) for name, value in values.items() for field in fields.find_fields(case, name)]
        parsed = (f.assignments(v) if isinstance(v, str) else {f.route: v} for f, v in found)
        return fields.with_values(case, {route: value for one in parsed for route, value in one.items()})
    except ValueError as error:
        raise InputError(cause(error)) from None


def check(criterion: str, trace: Trace, *, edition: int = 1) -> Check:
    """Judge one run by a criterion, and give the Check. Raises RunError if it cannot be judged.

    In `edition` 1, loose wording is judged by its released reading, with a UserWarning if another would fail.
    In edition 2, it raises InputError.

    >>> check("the pointing error stays below 1 deg", trace, edition=2).status
    'passed'
    """
    if edition not in EDITIONS:
        raise InputError(f"the edition is one of {EDITIONS}")
    with in_edition(edition):
        with located(Place(Path("criterion"))):
            stated = parse_criterion(criterion)
            if stated.statistic or any(measure.run is not None for measure in stated.measures):
                raise ValueError("check() judges one run: put named runs and statistics in a scenario")
            parsed = in_seconds(stated, period_of(trace.case))
        if result := _judged(parsed, trace):
            notice_other_readings(stated, lambda number: _judged(parsed.other_readings[number], trace))
    return result


def _judged(criterion: Criterion, trace: Trace) -> Check:
    each = [
        loop_reading(answer(trace.case, question_of(m)), m) if kind_of(m).of_loop and trace.case else read(trace, m)
        for m in criterion.measures
    ]
    return judge(criterion, each, result_unit(criterion, lambda: trace))


def readings(text: str) -> list[str]:
    """Give the exact sentences that `text` can mean, the likeliest first. An exact one is its own only reading.

    Raises InputError, with the nearest exact forms, if it has none.

    >>> readings("The roll rate shall not exceed 2 deg/s.")
    ['the body rate about x stays at most 2 deg/s']
    """
    with located(Place(Path("criterion"))), taking_notes():
        return [one.sentence for one in readings_of(text)]


def given(template: str) -> Callable[[F], F]:
    """Add a Given-sentence. The function takes the Case and the template's blanks, and returns a Case."""

    def add(function: F) -> F:
        @wraps(function)
        def guarded(case: Case, /, **blanks: Any) -> Case:
            with failing_as(ValueError):  # an earlier run shares the Case's dictionaries, which are not frozen
                changed = function(case.model_copy(deep=True), **blanks)
            if not isinstance(changed, Case):
                raise ValueError(f"{function.__name__} must return the changed case")
            return changed

        sentence = sentences.Sentence.of(template, template, guarded)
        wording = re.sub(r"\{\w+:", "{", template).lower()  # the names of the blanks do not tell two steps apart
        extensions.register(sentences.given.sentences, template, sentence, f'the step "{wording}"')
        return function

    return add


def signal(name: str, unit: str, shape: Literal["scalar", "vector", "wheels"] = "scalar") -> Callable[[F], F]:
    """Add a signal, shown in `unit`. The function takes a Trace, and returns SI values with a row for each time."""
    parse_unit(unit)
    if shape not in get_args(Shape):
        raise ValueError(f'the shape of a signal is "scalar", "vector" or "wheels", not {shape!r}')
    if name.lower() in DEFINITIONS and DEFINITIONS[name.lower()].built_in and name.lower() not in _GIVING_WAY:
        raise ValueError(f'"{name}" is a built-in signal')

    def add(function: F) -> F:
        def derive(trace: Trace) -> Any:
            with failing_as(RunError, f"the {name} failed: "):
                values = _real(function(LentTrace(trace)))
            columns = () if shape == "scalar" else (3 if shape == "vector" else len(trace.spacecraft.wheels),)
            if values.shape != (len(trace.time), *columns):
                raise RunError(f"the {name} has the shape {values.shape}, not {(len(trace.time), *columns)}")
            return values.T

        meaning = " ".join((function.__doc__ or "").split())
        defined = Definition(name, unit, shape, meaning, derive, built_in=False)
        extensions.register(DEFINITIONS, name.lower(), defined, f'the signal "{name.lower()}"')
        return function

    return add


def _real(returned: Any) -> Array:
    """Copies what a signal returns, since its function may use that array again."""
    values = np.asarray(returned)
    if np.iscomplexobj(values):
        if np.abs(values.imag).max() > _ROUNDING * np.abs(values).max():
            raise RunError("it returned complex numbers. Return their size or their real part")
        values = values.real
    return np.array(values, dtype=float)


def disturbance(name: str) -> Callable[[F], F]:
    """Add a torque. The function takes the time, the attitude and the body rate, and returns N m in body axes."""

    def add(function: F) -> F:
        extensions.register(extensions.DISTURBANCES, name, function, f'the disturbance "{name}"')
        return function

    return add
