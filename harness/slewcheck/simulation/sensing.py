"""Fills the controller's inputs from the truth. Compiled into the loop."""

from typing import NamedTuple

from slewcheck.loading.compiling import call_step
from slewcheck_models.devices.sensor_errors import spoil
from slewcheck_models.environment.curves import locate, value_at, vector_at
from slewcheck_models.environment.earth import SPIN, earth_fixed
from slewcheck_models.environment.scene import END, SPACING, Scene
from slewcheck_models.inlining import Record, inlined
from slewcheck_models.plant.state import Plant
from slewcheck_models.records import Records, layout
from slewcheck_models.rotations import multiply, quaternion, to_body
from slewcheck_models.vectors import Array, store, vector

WIRING = layout(whole="any_timed tells_field")


class Sensing(NamedTuple):
    wiring: Records  # one, like the next two
    truth: Records
    reading: Records
    sensors: Records
    lines: Records  # readings on their way
    flat_inputs: Array


@inlined
def observe(truth: Record, plant: Plant, scene: Scene, time: float) -> None:
    """What sensors can know at the start of a step, apart from their own attitude and rate."""
    truth.time = time
    for i in range(len(plant.wheels)):
        truth.wheel_speed[i] = plant.wheels[i].speed
    if len(plant.magnetorquers):
        store(truth.dipole, vector(plant.magnetorquers[0].present))
    if len(scene.pieces):
        settings = scene.settings[0]
        truth.utc, truth.earth_angle = settings.utc + time, settings.earth_angle + SPIN * time
        number, u = locate(time, SPACING, scene.settings[0].first_piece)
        piece = scene.pieces[number]
        store(truth.position, vector_at(piece.position, u))
        store(truth.velocity, vector_at(piece.velocity, u))
        store(truth.field, vector(scene.ambient[END].field))
        if scene.settings[0].has_sun:
            store(truth.sun, vector_at(piece.sun, u))
            truth.sunlight = value_at(piece.clearance, u) > 0
        if settings.has_moon:
            store(truth.moon, vector_at(piece.moon, u))


@inlined
def sense(sensing: Sensing, body: Record, noise: Array, step: int, is_sample: bool) -> None:
    """A sensor without a period or a latency is read at each sample of the controller."""
    for i in range(len(sensing.sensors)):
        sensor, reading = sensing.sensors[i], sensing.reading[0]
        is_due = (step - sensor.first_step) % sensor.every == 0 if sensor.is_timed else is_sample
        if is_due:
            _measure(sensor, body, sensing.truth[0], reading)
            if reading.valid:
                spoil(sensor, reading.values, noise, step)
            else:
                sensor.causes |= 1 << reading.cause
        if sensor.is_timed:
            _pass_along(sensing, sensor, step, is_due)
        elif is_due:
            _deliver(sensor, reading, sensing.flat_inputs)


@inlined
def _measure(sensor: Record, body: Record, truth: Record, reading: Record) -> None:
    store(truth.mounting, quaternion(sensor.mounting))
    if sensor.is_turned:
        store(truth.attitude, multiply(body.attitude, sensor.mounting))
        store(truth.rate, to_body(sensor.mounting, body.rate))
    else:
        store(truth.attitude, quaternion(body.attitude))
        store(truth.rate, vector(body.rate))
    reading.valid, reading.cause = 1.0, 0
    call_step(sensor.function, sensor.memory, truth, reading)


@inlined
def _pass_along(sensing: Sensing, sensor: Record, step: int, is_new: bool) -> None:
    since = step - sensor.first_step
    if is_new:
        kept = sensing.lines[sensor.line_at + since // sensor.every % sensor.line_rows]
        kept.valid = sensing.reading[0].valid
        for i in range(sensor.values):
            kept.values[i] = sensing.reading[0].values[i]
    since -= sensor.latency
    if since >= 0 and since % sensor.every == 0:
        _deliver(sensor, sensing.lines[sensor.line_at + since // sensor.every % sensor.line_rows], sensing.flat_inputs)


@inlined
def _deliver(sensor: Record, reading: Record, inputs: Array) -> None:
    if not sensor.holds:
        is_valid = reading.valid != 0
        inputs[sensor.valid_at] = is_valid
        sensor.was_valid |= is_valid
        for i in range(sensor.values):
            inputs[sensor.values_at + i] = reading.values[i] if is_valid else 0.0


@inlined
def inform(inputs: Record, sensing: Sensing, scene: Scene, aim: Record) -> None:
    """What the flight software knows without sensors: the time, its reference, its orbit and its models."""
    truth = sensing.truth[0]
    inputs.time = truth.time
    store(inputs.reference_attitude, quaternion(aim.attitude))
    store(inputs.reference_rate, vector(aim.rate))
    store(inputs.reference_acceleration, vector(aim.acceleration))
    if len(scene.pieces):
        store(inputs.position, vector(truth.position))
        store(inputs.velocity, vector(truth.velocity))
        position, velocity = earth_fixed(truth.position, truth.velocity, truth.earth_angle)
        store(inputs.position_ecef, position)
        store(inputs.velocity_ecef, velocity)
        inputs.utc = truth.utc
    if sensing.wiring[0].tells_field:
        store(inputs.model_field, vector(truth.field))
    if scene.settings[0].has_sun:
        store(inputs.model_sun, vector(truth.sun))
