"""Errors that an experiment adds to the sensors."""

from typing import NamedTuple

import numpy as np

from slewcheck.analysis.operating_point import Paused
from slewcheck_models.plant.noise import stream
from slewcheck_models.vectors import Array

ROUGHNESS = 0.03  # white noise on top, which reaches a narrow resonance at any frequency


class Swell(NamedTuple):
    """An error on every sensor, which rises and falls as a squared sine."""

    samples: int
    angle: float
    rate: float
    wheel_speed: float


def upset_sensors(swell: Swell, paused: Paused, sign: int) -> None:
    field = paused.flight.scene.field
    strength = float(np.linalg.norm(field[2 * paused.start])) if len(field) else 0.0
    sizes = {"attitude": swell.angle, "sun": swell.angle, "magnetometer": swell.angle * strength, "gyro": swell.rate}
    for sensor, amount in (sizes | {"tachometers": swell.wheel_speed}).items():
        count, numbers = paused.flight.port.wheels if sensor == "tachometers" else 3, stream(0, sensor)
        direction = numbers.uniform(0.5, 1, count) * numbers.choice([-1, 1], count)
        rough = direction + ROUGHNESS * numbers.standard_normal((swell.samples, count))
        add_error(paused, sensor, sign * amount * rough * squared_sine(swell.samples)[:, None])


def squared_sine(samples: int) -> Array:
    return np.sin(np.pi * np.arange(samples) / samples) ** 2


def add_error(paused: Paused, sensor: str, errors: Array) -> None:
    """A row for each sample from the operating point on. A sensor that the spacecraft lacks is left out."""
    flight = paused.flight
    if getattr(flight.case.spacecraft.sensors, sensor) is None:
        return
    per_tick, table = int(flight.computer.clock["steps_per_tick"][0]), getattr(flight.noise, sensor)
    table = table if len(table) else np.zeros((flight.grid.steps // per_tick + 1, errors.shape[1]))
    held = np.repeat(errors, paused.per_sample // per_tick, axis=0)
    table[paused.start // per_tick :][: len(held)] += held
    flight.noise = flight.noise._replace(**{sensor: table})
