"""Names what the loop logged."""

from dataclasses import replace
from functools import partial

import numpy as np

from slewcheck.case import Case
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.signals.trace import Signal, Trace
from slewcheck.simulation import timing
from slewcheck.simulation.log import Log, is_unwritten
from slewcheck_models.environment.grid import Grid
from slewcheck_models.environment.orbit import Orbit
from slewcheck_models.environment.scene import Scene
from slewcheck_models.guidance.frames import orbit_frame
from slewcheck_models.rotations import to_body
from slewcheck_models.units import UnitError, parse_unit
from slewcheck_models.vectors import Array

Published = list[tuple[int, dict[str, str]]]
"""The step at which each controller took over, and its signals' names and units."""


def trace_of(case: Case, grid: Grid, log: Log, guidance: Array, scene: Scene, published: Published) -> Trace:
    logged = {
        "attitude": log.attitude,
        "body rate": log.rate,
        "reference attitude": guidance[:4],
        "reference rate": guidance[4:7],
        "wheel speed": log.wheel_speed,
        "wheel torque": log.wheel_torque,
        "commanded dipole": log.dipole_command,
        "dipole": log.dipole,
        "commanded body torque": log.body_torque_command,
        "body torque": log.body_torque,
        "external torque": log.external_torque,
    }
    recorded: dict[str, object] = {name: values for name, values in logged.items() if len(values)}
    recorded["attitude estimate"] = partial(_estimate, log.attitude_estimate)
    if case.spacecraft.wheels:
        recorded["commanded wheel torque"] = partial(_commanded_torque, case, grid, log)
        recorded["commanded wheel speed"] = partial(_commanded_speed, log)
    if orbit := case.orbit:
        recorded["orbit frame"] = partial(_orbit_attitude, orbit, grid)
        recorded["position"], recorded["velocity"] = scene.position[::2].T, scene.velocity[::2].T
    if len(scene.field):
        recorded["magnetic field"] = partial(to_body, log.attitude, scene.field[::2].T)
    return Trace(grid.times(), recorded, case, _own_signals(log, published))


def _orbit_attitude(orbit: Orbit, grid: Grid) -> Array:
    return orbit_frame(orbit, grid).attitude  # shared between runs


def _estimate(logged: Array) -> Array:
    if not logged.any():
        raise RunError("the controller does not set outputs.attitude_estimate")
    estimate = np.where(logged.any(axis=0), logged, np.nan)
    if (off := np.nanmax(np.abs(np.linalg.norm(estimate, axis=0) - 1))) > 0.01:
        warn(f"the length of outputs.attitude_estimate is off 1 by up to {off:.3g}. Give a unit quaternion")
    return estimate


def _commanded_speed(log: Log) -> Array:
    if not log.wheel_mode.any():
        raise RunError("the controller commands wheel torques, not wheel speeds")
    return np.where(log.wheel_mode, log.wheel_command, np.nan)


def _commanded_torque(case: Case, grid: Grid, log: Log) -> Array:
    """A speed command counts as the torque that its change implies."""
    if not log.wheel_mode.any():
        return log.wheel_command
    torque = log.wheel_command.copy()
    asked = np.where(log.wheel_mode, log.wheel_command, log.wheel_speed)
    starts = [timing.step_at(spec.start, grid.step) for spec in case.controllers]
    for start, end, period in zip(starts, [*starts[1:], grid.steps + 1], timing.periods(case), strict=True):
        per_sample = round(period / grid.step)
        samples = asked[:, start : min(end, grid.steps) : per_sample]
        change = np.diff(samples, prepend=log.wheel_speed[:, start : start + 1])
        held = change[:, np.minimum(np.arange(end - start) // per_sample, change.shape[1] - 1)]
        torque[:, start:end] = held * case.spacecraft.wheel_inertia[:, None] / period
    return np.where(log.wheel_mode, torque, log.wheel_command)


def _own_signals(log: Log, published: Published) -> dict[str, Signal]:
    """A signal is NaN while the controller that publishes it is not in charge."""
    signals: dict[str, Signal] = {}
    ends = [*(step for step, _ in published[1:]), log.signals.shape[1]]
    for (start, units), end in zip(published, ends, strict=True):
        for row, (name, unit) in enumerate(units.items()):
            try:
                factor = parse_unit(str(unit)).factor
            except UnitError as error:
                raise RunError(f'the controller\'s signal "{name}": {error}') from None
            signal = signals.setdefault(name, Signal(name, np.full((1, ends[-1]), np.nan), unit))
            values = log.signals[row, start:end]
            signal.values[0, start:end] = factor * values + 0.0
            if is_unwritten(values):
                signals[name] = replace(signal, written=False)
    return signals
