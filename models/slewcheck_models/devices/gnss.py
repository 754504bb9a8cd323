"""Gives the Earth-fixed position and velocity, and UTC, while its antenna, along z, sees the sky."""

import math
from typing import Annotated, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, field_validator, model_validator

from slewcheck_models.devices.sensor import Mounted
from slewcheck_models.environment.earth import earth_fixed
from slewcheck_models.inlining import Record
from slewcheck_models.rotations import rotate
from slewcheck_models.schema import In, Seconds
from slewcheck_models.vectors import dot, norm, store


class Gnss(Mounted):
    name, unit, needs = "gnss", "m", ("orbit",)
    causes = ("its antenna does not face the sky", "it has an outage", "it has no fix yet")
    spoken, like, memory = "gnss receiver", "position_ecef", "was_hidden lost_until"
    further = (("velocity", 3, "m/s"), ("time", 1, "s"))

    velocity_noise: Annotated[NonNegativeFloat, In("m/s")] = 0.0
    time_noise: Seconds = 0.0
    field_of_view: Annotated[float, Field(gt=0, le=math.pi), In("rad")] = math.pi  # within which the zenith must be
    first_fix: Seconds = 0.0  # from the start
    recovery: Seconds = 0.0
    outage: Seconds = 0.0  # at the end of each interval
    outage_interval: Annotated[PositiveFloat | None, In("s")] = None

    @model_validator(mode="after")
    def _has_fixes_between_outages(self) -> Self:
        if bool(self.outage) != bool(self.outage_interval) or self.outage >= (self.outage_interval or math.inf):
            raise ValueError("an outage goes with a longer outage_interval, as in: outage: 5 min, outage_interval: 2 h")
        if self.outage + self.recovery >= (self.outage_interval or math.inf):
            raise ValueError("the outage and the recovery leave no time for a fix. Give a longer outage_interval")
        return self

    @field_validator("random_walk")
    @classmethod
    def _does_not_walk(cls, given: float) -> float:
        if given:  # one figure, in metres, would move the velocity and the time as well
            raise ValueError("a gnss receiver has no random walk. Give its position a bias or noise")
        return given

    def deviations(self, period: float) -> tuple[float, ...]:
        return *[self.noise] * 3, *[self.velocity_noise] * 3, self.time_noise

    @staticmethod
    def measure(sensor: Record, truth: Record, reading: Record) -> None:
        upward = dot(rotate(truth.attitude, (0.0, 0.0, 1.0)), truth.position) / norm(truth.position)
        is_hidden = upward < math.cos(sensor.field_of_view) - 1e-12
        if sensor.was_hidden:  # counted from the first clear reading, so that it is never early
            sensor.lost_until = truth.time + sensor.recovery
        sensor.was_hidden, now = is_hidden, truth.time + 1e-7
        since = now - (sensor.outage_interval - sensor.outage)  # the first outage began; NaN where there is none
        is_out = since >= 0 and since % sensor.outage_interval < sensor.outage + sensor.recovery
        reading.valid = not (is_hidden or is_out) and now >= max(sensor.lost_until, sensor.first_fix)
        reading.cause = 1 if is_hidden else 2 if is_out else 3
        position, velocity = earth_fixed(truth.position, truth.velocity, truth.earth_angle)
        store(reading.values, position)
        store(reading.values[3:], velocity)
        reading.values[6] = truth.utc
