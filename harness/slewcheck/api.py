"""The functions that `import slewcheck` offers. docs/python.md is the guide."""

from collections.abc import Callable
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np

from slewcheck import extensions, fields
from slewcheck.analysis.figures import answer, loop_reading, question_of
from slewcheck.campaigns import draws
from slewcheck.case import Case
from slewcheck.criteria.checks import Check, judge, result_unit
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.criteria.formula.orbits import in_seconds, period_of
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import InputError, Place, RunError, cause, located
from slewcheck.loading.running import describe
from slewcheck.plan import sentences
from slewcheck.plan.features import Step
from slewcheck.plan.givens import Givens
from slewcheck.plan.project import load_plan
from slewcheck.signals.definitions import DEFINITIONS, Definition
from slewcheck.signals.trace import Trace
from slewcheck_models.units import parse_unit

F = TypeVar("F", bound=Callable[..., Any])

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
    "modal energy",
    "modal momentum",
    "position error",
    "position estimate",
    "propellant left",
    "propellant used",
    "slosh displacement",
    "thrust",
    "thruster torque",
    "velocity change",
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


def check(criterion: str, trace: Trace) -> Check:
    """Judge one run. Raises RunError if it cannot be judged."""
    with located(Place(Path("criterion"))):
        parsed = parse_criterion(criterion)
        if parsed.statistic or any(measure.run is not None for measure in parsed.measures):
            raise ValueError("check() judges one run: put named runs and statistics in a scenario")
        parsed = in_seconds(parsed, period_of(trace.case))
    readings = [
        loop_reading(answer(trace.case, question_of(m)), m) if kind_of(m).of_loop and trace.case else read(trace, m)
        for m in parsed.measures
    ]
    return judge(parsed, readings, result_unit(parsed, lambda: trace))


def given(template: str) -> Callable[[F], F]:
    """Add a Given-sentence. The function takes the Case and the template's blanks, and returns a Case."""

    def add(function: F) -> F:
        @wraps(function)
        def guarded(*arguments: Any, **blanks: Any) -> Case:
            try:
                changed = function(*arguments, **blanks)
            except Exception as error:
                raise ValueError(str(error) if isinstance(error, InputError) else describe(error)) from error
            if not isinstance(changed, Case):
                raise ValueError(f"{function.__name__} must return the changed case")
            return changed

        extensions.register(sentences.given.sentences, template, sentences.Sentence.of(template, template, guarded))
        return function

    return add


def signal(name: str, unit: str, shape: Literal["scalar", "vector", "wheels"] = "scalar") -> Callable[[F], F]:
    """Add a signal, shown in `unit`. The function takes a Trace, and returns SI values with a row for each time."""
    parse_unit(unit)
    if name.lower() in DEFINITIONS and DEFINITIONS[name.lower()].built_in and name.lower() not in _GIVING_WAY:
        raise ValueError(f'"{name}" is a built-in signal')

    def add(function: F) -> F:
        def derive(trace: Trace) -> Any:
            try:
                values = np.asarray(function(trace), dtype=float)
            except Exception as error:
                raise RunError(f"the {name} failed: {describe(error)}") from error
            columns = () if shape == "scalar" else (3 if shape == "vector" else len(trace.spacecraft.wheels),)
            if values.shape != (len(trace.time), *columns):
                raise RunError(f"the {name} has the shape {values.shape}, not {(len(trace.time), *columns)}")
            return values.T

        meaning = " ".join((function.__doc__ or "").split())
        extensions.register(DEFINITIONS, name.lower(), Definition(name, unit, shape, meaning, derive, built_in=False))
        return function

    return add


def disturbance(name: str) -> Callable[[F], F]:
    """Add a torque. The function takes the time, the attitude and the body rate, and returns N m in body axes."""

    def add(function: F) -> F:
        extensions.register(extensions.DISTURBANCES, name, function)
        return function

    return add
