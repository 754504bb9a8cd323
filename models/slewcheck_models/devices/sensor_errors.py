"""The error model that all sensors share: scale factor, bias, noise and random walk, then range and resolution."""

import numpy as np

from slewcheck_models.devices.sensor import ATTITUDE, DIRECTION, MAX_VALUES, Mounted, Scaled, Sensor
from slewcheck_models.inlining import Record, inlined
from slewcheck_models.records import fill, layout
from slewcheck_models.rotations import IDENTITY, from_rotation_vector, multiply, quaternion, rotate
from slewcheck_models.vectors import Array, clip, store, vector

SENSOR = layout(
    "range resolution",
    whole="form errors values is_turned is_steady is_scaled "
    "noise_at first_row "  # where its rows start in the noise, or -1, and the number of the first
    "function memory "  # the addresses of its kind's `measure`, and of its own record
    "values_at valid_at "  # in the controller's inputs
    "is_timed first_step every latency line_at line_rows "  # in steps; a line holds the readings on their way
    "was_valid causes "  # so far. Bit n is set if a reading was not valid for its kind's cause n.
    "holds",  # how many faults keep it from delivering
    mounting=(4,),
    steady=(MAX_VALUES,),  # the bias, with any jump or spike
    scale_factor=(MAX_VALUES,),
)


def describe(record: Record, sensor: Sensor, wheels: int) -> None:
    """Fills in what follows from the sensor's own fields."""
    count = sensor.errors(wheels)
    fill(record, form=sensor.form, errors=count, values=sensor.values(wheels), noise_at=-1, mounting=IDENTITY)
    if any(sensor.bias):
        set_steady(record, np.broadcast_to(sensor.bias, sensor.offsets(wheels)))
    if isinstance(sensor, Mounted) and (sensor.mounting != IDENTITY or any(sensor.misalignment)):
        fill(record, is_turned=True, mounting=sensor.true_mounting)
    if isinstance(sensor, Scaled) and (sensor.range or sensor.resolution or set(sensor.scale_factor) != {1.0}):
        fill(record, is_scaled=True, range=sensor.range or np.inf, resolution=sensor.resolution)
        record["scale_factor"][:count] = sensor.scale_factor


def set_steady(record: Record, errors: Array) -> None:
    record["steady"][: len(errors)], record["is_steady"] = errors, errors.any()


@inlined
def spoil(sensor: Record, values: Array, noise: Array, step: int) -> None:
    """Turns a faultless reading into what the sensor gives."""
    if sensor.is_scaled:
        for i in range(sensor.values):
            values[i] *= sensor.scale_factor[i]
    if sensor.is_steady or sensor.noise_at >= 0:
        at = sensor.noise_at
        if at >= 0:
            at += ((step - sensor.first_step) // sensor.every - sensor.first_row) * sensor.errors
        if sensor.form in (ATTITUDE, DIRECTION):
            turn = from_rotation_vector(
                (_error(sensor, noise, at, 0), _error(sensor, noise, at, 1), _error(sensor, noise, at, 2))
            )
            if sensor.form == ATTITUDE:
                store(values, multiply(quaternion(values), turn))
            else:
                store(values, rotate(turn, vector(values)))
        else:
            for i in range(sensor.values):
                values[i] += _error(sensor, noise, at, i)
    if sensor.is_scaled:
        for i in range(sensor.values):
            value = sensor.resolution * np.rint(values[i] / sensor.resolution) if sensor.resolution else values[i]
            values[i] = clip(value, sensor.range)


@inlined
def _error(sensor: Record, noise: Array, at: int, i: int) -> float:
    return sensor.steady[i] + noise[at + i] if at >= 0 else sensor.steady[i]
