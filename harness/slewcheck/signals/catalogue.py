"""The built-in signals. Each derived one is written in terms of others, so it serves recorded telemetry too."""

from dataclasses import replace
from typing import Any

import numpy as np

from slewcheck.errors import RunError
from slewcheck.signals import structure  # noqa: F401  (defines its own)
from slewcheck.signals.definitions import DEFINITIONS, define, derived
from slewcheck.signals.directions import station_position, tracked
from slewcheck_models.devices.magnetorquers import BODY_AXES
from slewcheck_models.devices.signals import DeviceSignal
from slewcheck_models.devices.solar_panels import PanelFault
from slewcheck_models.environment import shape, sun
from slewcheck_models.guidance.frames import orbit_attitude
from slewcheck_models.plant.state import ACTUATORS
from slewcheck_models.rotations import (
    angle_between,
    relative,
    rotate,
    to_body,
    to_euler,
    to_rotation_vector,
    vector_part,
    wrapped,
)
from slewcheck_models.spacecraft import Spacecraft
from slewcheck_models.vectors import Array, cross, dot, norm, subtract, unit

Trace = Any  # trace.py imports this module


def _define_for_actuator(key: str, signal: DeviceSignal) -> None:
    def ceiling(craft: Spacecraft) -> Any:
        return signal.ceiling(getattr(craft, key)) if signal.ceiling and getattr(craft, key) else None

    define(signal.name, signal.unit, signal.shape, signal.meaning, signal.ceiling and ceiling, signal.clipped_with)


define("attitude", "", "quaternion", "Body to inertial.")
define("reference attitude", "", "quaternion", "Reference to inertial.")
define("attitude estimate", "", "quaternion", "The attitude that the controller reports.")
define("body rate", "deg/s", "vector", "Inertial angular velocity, in body axes.")
define("reference rate", "deg/s", "vector", "The reference's inertial angular velocity, in its own axes.")
for _key, _kind in ACTUATORS.items():
    for _signal in _kind.SIGNALS:
        _define_for_actuator(_key, _signal)
DEFINITIONS["propellant used"] = replace(DEFINITIONS["propellant used"], ceiling=lambda craft: craft.propellant)
define(
    "external torque",
    "uN m",
    "vector",
    "Disturbances, magnetorquers and the ideal torquer together.",
    clipped_with=("dipole", "body torque"),
)
define("magnetic field", "uT", "vector", "The true field, in body axes.")
define("position", "km", "vector", "Inertial.")
define("position estimate", "km", "vector", "The inertial position that the controller reports.")
define("position error", "m", "vector", "The position that the controller reports, less the true one at that sample.")
define("velocity", "km/s", "vector", "Inertial.")


@derived("orbit frame", "", "quaternion")
def _orbit_frame(trace: Trace) -> Array:
    """Orbit frame to inertial."""
    return orbit_attitude(trace.rows("position"), trace.rows("velocity"))


@derived("error quaternion", "", "quaternion")
def _error_quaternion(trace: Trace) -> Any:
    """Body to reference, with a positive scalar part."""
    error = np.array(relative(trace.rows("reference attitude"), trace.rows("attitude")))
    return error * np.copysign(1.0, error[0])


@derived("attitude error", "deg", "vector")
def _attitude_error(trace: Trace) -> Any:
    """The rotation vector from the reference to the body. Its length is the error angle."""
    return to_rotation_vector(relative(trace.rows("reference attitude"), trace.rows("attitude")))


def _define_axis_error(axis: int, name: str) -> None:
    def component(trace: Trace) -> Array:
        return trace.rows("attitude error")[axis]

    component.__doc__ = f"The attitude error about {'xyz'[axis]}."
    derived(f"{name} error", "deg")(component)


for _axis, _name in enumerate(("roll", "pitch", "yaw")):
    _define_axis_error(_axis, _name)


@derived("pointing error", "deg")
def _pointing_error(trace: Trace) -> Array:
    """The angle between the boresight, or the axis that the reference aims, and where the reference has it.

    Roll about it does not count.
    """
    error = relative(trace.rows("reference attitude"), trace.rows("attitude"))
    true, aimed = _aimed_axis(trace)
    # Half the chord between the two. The first form is quicker, which a campaign feels.
    half = norm(cross(vector_part(error), true)) if true is aimed else norm(subtract(rotate(error, true), aimed)) / 2
    return 2 * np.arcsin(np.minimum(half, 1.0))


def _aimed_axis(trace: Trace) -> tuple[Any, Any]:
    """As it is, and as the controller believes it to be. If it changes, it has a column for each time."""
    craft, references = trace.spacecraft, trace.case.all_references
    if all(one.axis == "boresight" for one in references):
        return (
            craft.boresight,
            craft.boresight if craft.boresight == craft.onboard_boresight else craft.onboard_boresight,
        )
    in_force = np.searchsorted([one.start - 1e-7 for one in trace.case.references], trace.time, "right") - 1
    if trace.case.mode_references:
        if "reference number" not in trace.recorded:
            raise RunError("this signal needs to know which axis was aimed, which only a simulation tells")
        in_force = trace.recorded["reference number"][0].astype(int)
    true, aimed = (np.array([craft.axis(one.axis, believed) for one in references]).T for believed in (False, True))
    return true[:, in_force], aimed[:, in_force]


@derived("line-of-sight error", "deg", "vector")
def _line_of_sight_error(trace: Trace) -> Any:
    """The pointing error as a rotation vector square to that axis, for the indices that need a sign."""
    true, aimed = _aimed_axis(trace)
    across = np.array(cross(aimed, rotate(trace.rows("error quaternion"), true)))
    return across * trace.rows("pointing error") / (norm(across) + 1e-300)


@derived("rate error", "deg/s", "vector")
def _rate_error(trace: Trace) -> Any:
    """The body rate less the reference rate, in body axes."""
    return subtract(trace.rows("body rate"), to_body(trace.rows("error quaternion"), trace.rows("reference rate")))


@derived("knowledge error", "deg", "vector")
def _knowledge_error(trace: Trace) -> Any:
    """The rotation vector from the true attitude to the controller's estimate, which is held between samples."""
    return to_rotation_vector(relative(trace.rows("attitude"), trace.rows("attitude estimate")))


@derived("Euler angles", "deg", "vector")
def _euler_angles(trace: Trace) -> Any:
    """Roll, pitch and yaw (3-2-1), in the orbit frame if the last reference or a mode's uses it, else the inertial."""
    return _euler(trace, "attitude")


@derived("Euler angle error", "deg", "vector")
def _euler_error(trace: Trace) -> Array:
    """The Euler angles less the reference's. Near a pitch of 90 deg, use the attitude error instead."""
    return wrapped(trace.rows("Euler angles") - _euler(trace, "reference attitude"))


def _euler(trace: Trace, name: str) -> Any:
    attitude = trace.rows(name)
    last = trace.case.all_references[len(trace.case.references) - 1 :] if trace.case else ()
    if any(one.frame in ("orbit", "nadir", "limb") for one in last):
        attitude = relative(trace.rows("orbit frame"), attitude)
    return to_euler(attitude)


@derived("wheel momentum", "mN m s", "wheels", lambda craft: [w.inertia * w.speed_limit for w in craft.wheels])
def _wheel_momentum(trace: Trace) -> Array:
    """Each wheel's inertia times its speed."""
    return trace.spacecraft.wheel_inertia[:, None] * trace.rows("wheel speed")


@derived("total momentum", "mN m s", "vector")
def _total_momentum(trace: Trace) -> Any:
    """Of body, wheels and flexible modes, in inertial axes."""
    craft = trace.spacecraft
    stored = craft.wheel_axes.T @ trace.rows("wheel momentum") if craft.wheels else 0.0
    stored = stored + (trace.rows("modal momentum") if craft.flexible_modes or craft.slosh else 0.0)
    return rotate(trace.rows("attitude"), craft.total_inertia @ trace.rows("body rate") + stored)


@derived("kinetic energy", "mJ")
def _kinetic_energy(trace: Trace) -> Array:
    """½ ω · J ω, without the wheels' own spin."""
    return dot(trace.rows("body rate"), trace.spacecraft.total_inertia @ trace.rows("body rate")) / 2


@derived("control torque", "mN m", "vector", clipped_with=("wheel torque", "dipole", "body torque"))
def _control_torque(trace: Trace) -> Array:
    """What the wheels' motors, the magnetorquers, the thrusters and the ideal torquer together put on the body."""
    craft = trace.spacecraft
    fired = trace.rows("thruster torque") if craft.thrusters else 0.0
    return _applied(trace) + fired - (craft.wheel_axes.T @ trace.rows("wheel torque") if craft.wheels else 0.0)


@derived("disturbance torque", "uN m", "vector")
def _disturbance_torque(trace: Trace) -> Array:
    """The external torque, less that of the actuators."""
    return trace.rows("external torque") - _applied(trace)


def _applied(trace: Trace) -> Array:
    torque = np.zeros((3, len(trace.time)))
    if trace.spacecraft.magnetorquers and "magnetic field" in trace:
        torque += cross(trace.rows("dipole"), trace.rows("magnetic field"))
    return torque + (trace.rows("body torque") if trace.spacecraft.body_torquer else 0.0)


@derived("wheel power", "W", clipped_with=("wheel torque",))
def _wheel_power(trace: Trace) -> Array:
    """All wheels: idle power, plus voltage × |current| for a modelled motor, else driving power / efficiency."""
    total = np.zeros(len(trace.time))
    each = zip(trace.spacecraft.wheels, trace.rows("wheel torque"), trace.rows("wheel speed"), strict=True)
    for wheel, torque, speed in each:
        total += wheel.power(torque, speed)
        total += wheel.idle_power
    return total


@derived("magnetorquer power", "W", clipped_with=("dipole",))
def _magnetorquer_power(trace: Trace) -> Array:
    """The sum of v² / R over the coils."""
    dipole, coils = trace.rows("dipole"), trace.spacecraft.magnetorquers
    squares = trace.rows("coil effort")[0] if coils and coils.axes != BODY_AXES else dot(dipole, dipole)
    if not coils or (power := coils.power(squares)) is None:
        raise RunError("the magnetorquers' power needs their volts_per_dipole and resistance")
    return power


@derived("power", "W", clipped_with=("wheel torque", "dipole"))
def _power(trace: Trace) -> Array:
    """Wheels and magnetorquers together."""
    craft = trace.spacecraft
    parts = [name for name, has in (("wheel", craft.wheels), ("magnetorquer", craft.magnetorquers)) if has]
    if not parts:
        raise RunError("the spacecraft has neither wheels nor magnetorquers, so it has no power signal")
    return np.sum([trace.rows(f"{name} power") for name in parts], axis=0)


def _define_activity(actuator: str, *names: str) -> None:
    def activity(trace: Trace) -> Array:
        coils = trace.case and trace.spacecraft.magnetorquers
        lagging = "dipole" if coils and coils.time_constant else ""  # which never quite gets to zero
        if not (rows := [trace.rows(name) for name in names if name != lagging and name in trace]):
            raise RunError(f"this run has no {' and no '.join(names)}")
        return np.sign(np.abs(np.vstack(rows)).max(axis=0))

    activity.__doc__ = f"1 while the {' or the '.join(names)} is not zero, and otherwise 0."
    derived(f"{actuator} activity", "")(activity)


_define_activity("wheel", "commanded wheel torque", "wheel torque")
_define_activity("magnetorquer", "commanded dipole", "dipole")
_define_activity("thruster", "commanded on-time", "thrust")


@derived("generated power", "W")
def _generated_power(trace: Trace) -> Array:
    """Of the solar panels, by the cosine law, without albedo or shading."""
    if not (panels := trace.spacecraft.panels):
        raise RunError("the spacecraft has no panels")
    offset = sun.position(trace.date(), trace.time).T - trace.rows("position")
    strength = trace.rows("sunlight")[0] * sun.pressure(norm(offset)) / sun.PRESSURE_AT_1_AU
    sunshine, total = np.array(to_body(trace.rows("attitude"), unit(offset))) * strength, np.zeros(len(trace.time))
    for name, panel in panels.items():
        power = panel.generated(sunshine)
        for fault in (one for one in trace.case.faults if isinstance(one, PanelFault) and one.panel == name):
            power[(trace.time >= fault.time - 1e-7) & (trace.time < fault.end - 1e-7)] = 0.0
        total += power
    return total


@derived("ground-track error", "m")
def _ground_track_error(trace: Trace) -> Array:
    """The distance between where the boresight meets the Earth and where the reference has it."""
    position, spots = trace.rows("position"), []
    for name, boresight in zip(("attitude", "reference attitude"), _aimed_axis(trace), strict=True):
        spots.append(shape.spot(position, rotate(trace.rows(name), boresight), trace.flattening))
    return shape.distance_over_ground(spots[0], spots[1], trace.flattening)


@derived("latitude", "deg")
def _latitude(trace: Trace) -> Array:
    """Of the point below the spacecraft. Geodetic on the WGS 84 Earth, and otherwise geocentric."""
    return shape.latitude_and_height(trace.rows("position"), trace.flattening)[0]


@derived("altitude", "km")
def _altitude(trace: Trace) -> Array:
    """Above the WGS 84 Earth, or else above a sphere of its equatorial radius."""
    return shape.latitude_and_height(trace.rows("position"), trace.flattening)[1]


@derived("elevation", "deg")
def _elevation(trace: Trace) -> Array:
    """Of the spacecraft above the horizon of the last ground station that it tracks."""
    if not (last := tracked(trace, "station")):
        raise RunError("the elevation needs a ground station")
    station = station_position(trace, last.latitude, last.longitude, last.height)
    return np.pi / 2 - angle_between(shape.zenith(station, trace.flattening), trace.rows("position") - station)


@derived("sunlight", "")
def _sunlight(trace: Trace) -> Array:
    """1 in sunlight, 0 in eclipse."""
    position = trace.rows("position")
    toward = np.array(unit(sun.position(trace.date(), trace.time).T - position))
    return sun.is_lit(position.T, toward.T, trace.flattening)
