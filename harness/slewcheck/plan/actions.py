"""What the When-steps and Then-steps of a scenario ask for."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Criterion, Measure
from slewcheck.criteria.formula.meaning import meaning_of
from slewcheck.errors import Place
from slewcheck.fields import Route
from slewcheck.telemetry.recording import Recording
from slewcheck.warning_codes import Code


@dataclass(frozen=True)
class Setting:
    """A field that a step or a row of its table has set, dispersed or given a range."""

    route: Route
    place: Place
    text: str
    dispersed: bool


@dataclass(frozen=True)
class Idle:
    """A Given-step that comes to nothing in one scenario. That is sound if it acts in another."""

    place: Place
    code: Code
    message: str


@dataclass(frozen=True)
class Run:
    name: str
    case: Case
    replays: Case | None = None  # the run whose inputs this one's controller is fed, in open loop
    runs: int | None = None  # of a campaign; zero until its criteria have settled how many
    may_fail: int = 0
    settings: tuple[Setting, ...] = ()

    def is_like(self, other: "Run") -> bool:
        """Whether the two fly the same case, whichever way each came by its controller."""
        plain: dict[str, Any] = {"swapped": False, "baseline": False, "parameter_units": {}}
        ours, theirs = (
            run.case.but(controllers=[spec.but(**plain) for spec in run.case.controllers]) for run in (self, other)
        )
        return ours == theirs


@dataclass(frozen=True)
class Playback:
    name: str
    recording: Recording
    case: Case | None  # for the signals that need a spacecraft
    settings: tuple[Setting, ...] = ()


@dataclass(frozen=True)
class Then:
    criterion: Criterion
    latest: str  # the name of the last run before this step
    stated: Criterion  # as it was written, with any times in orbits
    orbit: float | None = None  # the period that those stand for

    @cached_property
    def meaning(self) -> Criterion:
        return meaning_of(self.stated)

    @property
    def measures(self) -> list[Measure]:
        """Those of the criterion, and then those of the other readings of its wording."""
        return [measure for one in (self.criterion, *self.criterion.other_readings) for measure in one.measures]

    def run_of(self, measure: Measure) -> str:
        return self.latest if measure.run is None else measure.run

    def rivals(self) -> list[str]:
        """The runs in which the criterion's own measure, with the same scope, is taken to compare with."""
        own, *others = self.criterion.measures[: 1 if self.criterion.parts else None]
        return [self.run_of(other) for other in others if replace(other, run=own.run) == own]


@dataclass(frozen=True)
class Show:
    """A plot of every run so far, which judges nothing."""

    signal: str
    against: str | None = None


Action = Run | Playback | Then | Show | None
