"""Looks along its z axis. The Sun, the Earth, the Moon and a fast turn blind it, and it takes a time to recover."""

import math
from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat

from slewcheck_models.devices.sensor import ATTITUDE, Mounted
from slewcheck_models.environment.shape import limb_angle
from slewcheck_models.inlining import Record
from slewcheck_models.rotations import quaternion, rotate
from slewcheck_models.schema import In, Seconds
from slewcheck_models.vectors import dot, norm, store

Exclusion = Annotated[float, Field(ge=0, le=math.pi / 2), In("rad")]


class StarTracker(Mounted):
    name, unit, form, needs = "star_tracker", "rad", ATTITUDE, ("sun", "moon")
    spoken, like, memory = "star tracker", "attitude", "was_blind blind_until"
    causes = (
        "the Earth's disc blinds it",
        "the Sun blinds it",
        "the Moon blinds it",
        "it turns too fast",
        "it is recovering",
    )

    boresight_noise: Annotated[NonNegativeFloat | None, In("rad")] = None  # about z; else like the other two
    sun_exclusion: Exclusion = 0.0
    earth_exclusion: Exclusion = 0.0  # from the limb
    moon_exclusion: Exclusion = 0.0
    max_rate: Annotated[PositiveFloat | None, In("rad/s")] = None
    recovery: Seconds = 0.0

    def deviations(self, period: float) -> tuple[float, ...]:
        return self.noise, self.noise, self.noise if self.boresight_noise is None else self.boresight_noise

    @staticmethod
    def measure(sensor: Record, truth: Record, reading: Record) -> None:
        axis, distance = rotate(truth.attitude, (0.0, 0.0, 1.0)), norm(truth.position)
        limb = limb_angle(truth.position, axis, truth.flattening)
        below_moon = limb_angle(truth.position, truth.moon, truth.flattening)
        sees_moon = -dot(truth.moon, truth.position) < distance * math.cos(below_moon)
        if -dot(axis, truth.position) > distance * math.cos(limb + sensor.earth_exclusion):
            reading.cause = 1
        elif truth.sunlight > 0 and dot(axis, truth.sun) > math.cos(sensor.sun_exclusion):
            reading.cause = 2
        elif sees_moon and dot(axis, truth.moon) > math.cos(sensor.moon_exclusion):
            reading.cause = 3
        else:
            reading.cause = 4 if norm(truth.rate) > sensor.max_rate else 5  # the limit is NaN where there is none
        is_blind = reading.cause < 5
        if sensor.was_blind:  # counted from the first clear reading, so that it is never early
            sensor.blind_until = truth.time + sensor.recovery - 1e-7
        sensor.was_blind = is_blind
        reading.valid = not is_blind and truth.time >= sensor.blind_until
        store(reading.values, quaternion(truth.attitude))
