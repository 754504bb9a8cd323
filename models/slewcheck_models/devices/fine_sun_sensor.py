"""Gives the Sun's direction while that is in sight, within a cone about its z axis."""

import math

from slewcheck_models.devices.sensor import DIRECTION, FieldOfView, Mounted
from slewcheck_models.inlining import Record
from slewcheck_models.rotations import to_body
from slewcheck_models.vectors import store


class FineSunSensor(Mounted):
    name, unit, form, needs = "fine_sun", "rad", DIRECTION, ("sun",)
    spoken, like = "fine sun sensor", "sun"
    causes = ("it is in eclipse", "the Sun is outside its field of view")

    field_of_view: FieldOfView = math.radians(60)

    @staticmethod
    def measure(sensor: Record, truth: Record, reading: Record) -> None:
        sun = to_body(truth.attitude, truth.sun)
        store(reading.values, sun)
        reading.valid = truth.sunlight > 0 and sun[2] > math.cos(sensor.field_of_view)
        reading.cause = 2 if truth.sunlight > 0 else 1
