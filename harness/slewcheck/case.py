"""A Case: the data that fully determines one run."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveFloat, ValidationError, model_validator

from slewcheck.commanding import Command
from slewcheck.faults import Fault, SensorFault, check_fault
from slewcheck_models.environment.orbit import Orbit
from slewcheck_models.environment.scene import Environment
from slewcheck_models.guidance.reference import Aiming, Reference
from slewcheck_models.rotations import IDENTITY
from slewcheck_models.schema import Attitude, In, Model, Rates, Seconds
from slewcheck_models.spacecraft import Spacecraft
from slewcheck_models.vectors import ZERO


class ControllerSpec(Model):
    source: str  # a built-in name, or a path with its options
    parameters: dict[str, float] = Field(default_factory=dict)
    parameter_units: dict[str, str] = Field(default_factory=dict)  # that each was written in
    start: Seconds = 0.0
    period: Annotated[Annotated[float, Field(ge=1e-4)] | None, In("s")] = None  # else the spacecraft's
    mistake: str | None = None  # that `slewcheck mutate` wraps it in
    baseline: bool = False  # is never swapped
    swapped: bool = False  # stands in for the scenario's controller, whose parameters it need not know


class Initial(Model):
    """The state at the start, relative to a frame. "base" is the frame that the first reference is given in."""

    frame: Literal["base", "reference", "inertial", "orbit"] = "base"
    attitude: Attitude = IDENTITY
    rate: Rates = ZERO


class Dispersion(Model):
    """How one field varies in a campaign. campaigns/dispersions.py reads and draws it."""

    route: tuple[str | int, ...]
    form: str
    kind: str  # of the field: numbers, attitude, direction or inertia
    numbers: tuple[float, ...]
    relative: bool
    size: int  # how many random numbers a draw takes
    unit: str = ""  # that its numbers were written in, unless they are relative


class ModeReference(Model):
    mode: str
    reference: Reference


class Case(Model):
    spacecraft: Spacecraft
    orbit: Orbit | None = None
    dated: bool = False  # whether a step gave the orbit its date, as opposed to a file, a TLE or the default
    environment: Environment = Environment()
    references: Annotated[tuple[Reference, ...], Field(min_length=1)] = (Reference(),)
    mode_references: tuple[ModeReference, ...] = ()  # each stands in for those while the controller has its mode
    controllers: tuple[ControllerSpec, ...] = ()
    initial: Initial = Initial()
    faults: tuple[Fault, ...] = ()
    commands: tuple[Command, ...] = ()
    dispersions: tuple[Dispersion, ...] = ()  # a campaign draws them; a simulation does not
    ranges: tuple[Dispersion, ...] = ()  # that `slewcheck falsify` searches, and nothing else uses
    disturbances: tuple[str, ...] = ()  # the project's own, by name
    extensions: Path | None = None  # the file that defines them
    duration: Seconds = 0.0
    step: Annotated[PositiveFloat | None, In("s")] = None  # the longest integration step to take
    seed: NonNegativeInt = 0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        for phases in (self.references, self.controllers):
            starts = [phase.start for phase in phases]
            if starts and (starts[0] != 0 or starts != sorted(set(starts))):
                raise ValueError("the first controller and reference start at 0 s, and each switch comes later")
        for fault in self.faults:
            check_fault(fault, self.spacecraft)
        return self

    def but(self, **changes: Any) -> Self:
        """A validated copy with some fields changed. The faults are checked again only if that could refuse one."""
        if not self.faults or "faults" in changes or "spacecraft" in changes:
            return super().but(**changes)
        return super().but(**changes, faults=()).model_copy(update={"faults": self.faults})

    def with_added(self, actions: Literal["faults", "commands"], entry: Any) -> Self:
        """A copy with one more fault or command, which is validated without the earlier ones."""
        earlier = getattr(self, actions)
        try:
            added = getattr(self.but(**{"faults": (), "commands": (), actions: [entry]}), actions)
        except ValidationError:  # The error should give the entry its number in the whole list.
            return self.but(**{actions: [*earlier, entry]})
        return self.model_copy(update={actions: earlier + added})

    def with_last(self, phases: Literal["references", "controllers"], **changes: Any) -> Self:
        """A copy in which the last reference, or the last controller, is changed."""
        if not getattr(self, phases):
            raise ValueError("name the controller first")
        *earlier, last = getattr(self, phases)
        return self.but(**{phases: (*earlier, last.but(**changes))})

    @property
    def actions(self) -> tuple[Fault | Command, ...]:
        return (*self.faults, *self.commands)

    @property
    def all_references(self) -> tuple[Reference, ...]:
        return (*self.references, *(one.reference for one in self.mode_references))

    @property
    def flattening(self) -> float:
        """Of the Earth."""
        return self.orbit.flattening if self.orbit else 0.0

    @property
    def event_times(self) -> list[float]:
        """When a reference or a controller takes over, or a fault or a command comes."""
        starts = [phase.start for phase in self.references] + [phase.start for phase in self.controllers]
        return starts + [action.time for action in self.actions]

    def require_complete(self) -> None:
        """Refuse a Case that lacks something which its other fields need."""
        craft, environment = self.spacecraft, self.environment
        frames = {reference.frame for reference in self.all_references} | {self.initial.frame}
        senses_orbit = craft.sensors.sought - {"field"}
        needs_orbit = environment.needs_orbit or senses_orbit or frames - {"inertial", "base", "reference"}
        on_plates = environment.atmosphere != "none" or environment.solar_pressure
        objections = {
            "no controller is named": not self.controllers,
            "the run has no length": not self.duration,
            "this run needs an orbit": needs_orbit and self.orbit is None,
            "drag and solar pressure need the spacecraft's surface plates": on_plates and not craft.surface.plates,
            "a constant atmosphere needs a density": environment.atmosphere == "constant" and not environment.density,
            "a residual dipole needs a magnetic field": environment.magnetic_field == "none"
            and any(craft.residual_dipole),
            "a magnetometer's fault needs a magnetic field": environment.magnetic_field == "none"
            and any("field" in craft.sensors.called(f.sensor).needs for f in self.faults if isinstance(f, SensorFault)),
            "a switch, a fault or a command comes after the run has ended": max(self.event_times) >= self.duration,
        }
        for reference in self.all_references:
            Aiming.of(reference, craft)
        for objection, applies in objections.items():
            if applies:
                raise ValueError(objection)
