"""The controller under test."""

from pathlib import Path

from slewcheck.case import Case, ControllerSpec
from slewcheck.fields import Field, with_values
from slewcheck.loading.sources import resolve
from slewcheck.plan.sentences import given


@given("the baseline controller {spec:text}", 'the baseline controller "geometric"')
def baseline(case: Case, spec: str, root: Path) -> Case:
    """One to compare with, which `--controller` leaves in place."""
    return controller(case, spec, root).with_last("controllers", baseline=True)


@given("the controller {spec:text}", 'the controller "geometric"')
def controller(case: Case, spec: str, root: Path) -> Case:
    """A built-in name or a path from the project's root. `--controller` replaces it.

    Of any controller named before, only the period is kept.
    """
    period = case.controllers[0].period if case.controllers else None
    return case.but(controllers=[ControllerSpec(source=resolve(spec, root), period=period)])


@given("from {start:s} the controller is {spec:text}", 'from 500 s the controller is "tracking"')
def switch(case: Case, start: float, spec: str, root: Path) -> Case:
    """It takes over at that time, from its initial state."""
    if not case.controllers:
        raise ValueError("name the first controller before this step")
    earlier = [old for old in case.controllers if old.start != start]
    return case.but(controllers=[*earlier, ControllerSpec(source=resolve(spec, root), start=start)])


@given("the controller's {name:text} is {value:quantity}", 'the controller\'s "damping" is 1.5 N m s/rad')
def parameter(case: Case, name: str, value: str) -> Case:
    """A parameter of the controller named last, which gets it in SI. The unit must suit any that it declares."""
    if not case.controllers:
        raise ValueError("name the controller first")
    field = Field(("controllers", len(case.controllers) - 1, "parameters", name), None, "any")
    if value.startswith("["):
        raise ValueError(f'"{value}" should be one number')
    return with_values(case, field.assignments(value))


@given("the controller runs every {period:s}", "the controller runs every 0.5 s")
def sampled(case: Case, period: float) -> Case:
    """For the controller named last, in place of the spacecraft's control_period."""
    return case.with_last("controllers", period=period)


@given("its commands are delayed by {delay:s}", "its commands are delayed by 50 ms")
def delayed(case: Case, delay: float) -> Case:
    """From each sample to the actuators. It need not be a whole number of periods."""
    return case.but(spacecraft=case.spacecraft.but(delay=delay))
