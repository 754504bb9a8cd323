"""Chooses what the loop logs, and names it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from slewcheck.case import Case
from slewcheck.errors import RunError
from slewcheck.loading.ports import Ports
from slewcheck.notes import warn
from slewcheck.signals import structure
from slewcheck.signals.enumerations import states_of
from slewcheck.signals.trace import SLEW_ANGLE, Recorded, Signal, Trace, own_signal
from slewcheck.simulation.log import Log
from slewcheck_models.devices.magnetorquers import BODY_AXES
from slewcheck_models.environment.curves import over_steps
from slewcheck_models.environment.grid import Grid
from slewcheck_models.environment.orbit import Orbit
from slewcheck_models.environment.scene import END, SPACING, Environment, Scene, scene_pieces
from slewcheck_models.guidance.following import orbit_frame
from slewcheck_models.plant.state import ACTUATORS, Plant
from slewcheck_models.records import Records
from slewcheck_models.rotations import to_body
from slewcheck_models.units import UnitError, parse_unit
from slewcheck_models.vectors import Array
from slewcheck_sut.layout import OUTPUT_FIELDS

Published = list[tuple[int, dict[str, str]]]
"""The step at which each controller takes over, and its signals' names and units."""


class Recording:
    def __init__(
        self,
        case: Case,
        grid: Grid,
        plant: Plant,
        ports: Ports,
        scene: Scene,
        aim: Records,
        clock: Records,
        published: Published,
    ) -> None:
        self.case, self.grid, self._published = case, grid, published
        self._written: set[tuple[int, str]] = set()  # by the step at which its controller took over
        self._readings = dict(_readings(ports))
        body, outputs = plant.body, ports.outputs
        early = {"attitude": body["attitude"][0], "body rate": body["rate"][0]}
        early |= {"reference attitude": aim["attitude"][0], "reference rate": aim["rate"][0]}
        is_still = len(case.all_references) == 1 and not aim["moves"][0]
        late = {"external torque": body["external_torque"][0]}
        for key, kind in ACTUATORS.items():
            for signal in kind.SIGNALS if len(records := getattr(plant, key)) else ():
                (late if signal.delivered else early)[signal.name] = records[signal.field].reshape(-1)
        if any(reference.profile for reference in case.references):
            early[SLEW_ANGLE] = aim["slew_angle"]
        self._as_logged = [*early, *late]
        early |= {"wheel mode": outputs["wheel_mode"], "attitude estimate": outputs["attitude_estimate"][0]}
        early["signals"] = outputs["signals"][0, : max(len(units) for _, units in published)]
        early |= {f"reading {name}": ports.flat_inputs[at : at + 1] for name, (at, _) in self._readings.items()}
        self.outputs = dict(_own_outputs(ports))
        early |= {name: ports.flat_outputs[at : at + 1] for name, (at, _) in self.outputs.items()}
        if case.orbit:
            early |= {
                "position error": clock["position_error"][0],
                "position estimate": outputs["position_estimate"][0],
            }
        if len(plant.modes):
            early |= {"modal positions": plant.modes["position"], "modal momenta": plant.modes["momentum"]}
        if case.mode_references:
            early["reference number"] = aim["number"]
        if case.environment.magnetic_field != "none":
            early["field"] = scene.ambient["field"][END]
        self.log = Log(early, late, constant=("reference attitude", "reference rate") * is_still)

    def trace(self, stop: int) -> Trace:
        """Of the logged steps before `stop`. It holds until the log is used again."""
        first, case, time = self.log.first, self.case, self.grid.times(self.log.first, stop)

        def logged(name: str) -> Array:
            return self.log[name][:, : stop - first]

        recorded: dict[str, Recorded] = {name: logged(name) for name in self._as_logged}
        recorded["attitude estimate"] = partial(_estimate, logged("attitude estimate"))
        if case.spacecraft.wheels:
            speeds = logged("commanded wheel speed")
            recorded["commanded wheel speed"] = partial(_commanded_speed, logged("wheel mode"), speeds)
        if case.orbit:
            recorded["orbit frame"] = partial(orbit_frame, case.orbit, self.grid, first, stop)
            recorded["position error"] = partial(_position_error, logged("position error"))
            recorded["position estimate"] = partial(_position_estimate, logged("position estimate"))
            for name in ("position", "velocity"):
                recorded[name] = partial(_of_orbit, name, case.orbit, self.grid, first, stop)
        if case.mode_references:
            recorded["reference number"] = logged("reference number")
        if "modal positions" in self.log:
            craft, (position, momenta, rate) = (
                case.spacecraft,
                map(logged, ("modal positions", "modal momenta", "body rate")),
            )
            recorded["modal momentum"] = partial(structure.modal_momentum, craft, momenta, rate)
            recorded["modal energy"] = partial(
                structure.modal_energy, craft, case.faults, time, position, momenta, rate
            )
            if craft.slosh:
                recorded["slosh displacement"] = partial(structure.slosh_displacement, craft, position)
        if "field" in self.log:
            recorded["magnetic field"] = partial(to_body, logged("attitude"), logged("field"))
        own = self._own_signals(logged("signals"), first)
        for name, (_, unit) in self._readings.items():
            own.setdefault(name, Signal(name, logged(f"reading {name}"), unit, is_reading=True))
        for name, (_, unit) in self.outputs.items():
            own.setdefault(name, Signal(name, logged(name), unit))
        return Trace(time, recorded, case, own)

    def _own_signals(self, logged: Array, first: int) -> dict[str, Signal]:
        """A signal is NaN while the controller that publishes it is not in charge."""
        found: dict[str, tuple[Array, str]] = {}
        unwritten, ends = set(), [*(step for step, _ in self._published[1:]), self.grid.steps + 1]
        for (start, units), end in zip(self._published, ends, strict=True):
            during = slice(max(start - first, 0), max(end - first, 0))
            for (name, unit), row in zip(units.items(), logged[:, during], strict=False):
                values, first_unit = found.setdefault(name, (np.full((1, logged.shape[1]), np.nan), unit))
                if _reading_of(name, unit)[1] != _reading_of(name, first_unit)[1]:
                    raise RunError(f'two controllers of this run give the signal "{name}" different states')
                values[0, during] = _reading_of(name, unit)[0] * row + 0.0
                if (start, name) not in self._written and (row.any() or not np.signbit(row).all()):
                    self._written.add((start, name))
                if (start, name) not in self._written and start < end:
                    unwritten.add(name)
        return {
            name: own_signal(name, values, unit, written=name not in unwritten)
            for name, (values, unit) in found.items()
        }


def _readings(ports: Ports) -> Iterator[tuple[str, tuple[int, str]]]:
    """Each number of a named sensor is a signal, such as "backup_gyro[2]". With its place and its unit."""
    for name, port in ports.named.items():
        if isinstance(place := ports.places[name], int):
            yield name, (place, port.unit)
        else:
            yield from ((f"{name}[{n}]", (at, port.unit)) for n, at in enumerate(range(place.start, place.stop), 1))


def _own_outputs(ports: Ports) -> Iterator[tuple[str, tuple[int, str]]]:
    """Likewise each thruster's command, and each coil's where their sum does not tell it."""
    coils = ports.craft.magnetorquers
    for name in ("thruster_on_time", *["coil_dipole"] * bool(coils and coils.axes != BODY_AXES)):
        slots = np.arange(len(ports.flat_outputs))[ports.output_places()[name]].tolist()
        yield from ((f"{name}[{n}]", (at, OUTPUT_FIELDS[name].unit)) for n, at in enumerate(slots, 1))


def _reading_of(name: str, unit: str) -> tuple[float, dict[str, int] | None]:
    """Its factor to SI, and its states."""
    try:
        return (1.0, states) if (states := states_of(unit)) else (parse_unit(unit).factor, None)
    except UnitError as error:
        raise RunError(f'the controller\'s signal "{name}": {error}') from None


def _of_orbit(name: str, orbit: Orbit, grid: Grid, first: int, stop: int) -> Array:
    return over_steps(
        lambda block: scene_pieces(orbit, Environment(), frozenset(), block)[name], SPACING, grid, first, stop
    )


def _estimate(logged: Array) -> Array:
    if not logged.any():
        raise RunError("the controller does not set outputs.attitude_estimate")
    estimate = np.where(logged.any(axis=0), logged, np.nan)
    if np.nanmax(np.abs(np.linalg.norm(estimate, axis=0) - 1)) > 0.01:
        warn(
            "not-a-quaternion",
            "the length of outputs.attitude_estimate is off 1 by more than 1 %. Give a unit quaternion",
        )
    return estimate


def _position_error(logged: Array) -> Array:
    if np.isnan(logged).all():
        raise RunError("the controller does not set outputs.position_estimate")
    return logged


def _position_estimate(logged: Array) -> Array:
    return _position_error(np.where(logged.any(axis=0), logged, np.nan))


def _commanded_speed(mode: Array, speeds: Array) -> Array:
    if not mode.any():
        raise RunError("the controller commands wheel torques, not wheel speeds")
    return np.where(mode, speeds, np.nan)
