"""The frames that a reference is given in. In each that aims at something, z is the line of sight."""

from functools import lru_cache, partial
from typing import Any

import numpy as np

from slewcheck_models.environment import earth, sun
from slewcheck_models.environment.grid import Grid, from_coarse
from slewcheck_models.environment.orbit import Orbit, gravity
from slewcheck_models.environment.scene import track
from slewcheck_models.guidance.motion import Motion, about, compose
from slewcheck_models.rotations import relative, to_body
from slewcheck_models.vectors import Array, cross, dot, norm, unit


@lru_cache(maxsize=2)
def orbit_frame(orbit: Orbit, grid: Grid) -> Motion:
    """z toward the Earth's centre, y against the orbit normal, x along the track."""
    position, velocity = (table[::2].T for table in track(orbit, grid))
    attitude = orbit_attitude(position, velocity)
    if orbit.tle:
        turning = from_coarse(partial(_perturbed_turning, orbit), grid.times(), 10.0).T
        return Motion(attitude, turning[:3], turning[3:])
    rate = np.array(cross(position, velocity)) / dot(position, position)
    acceleration = -2 * rate * dot(position, velocity) / dot(position, position)
    return Motion(attitude, np.array(to_body(attitude, rate)), np.array(to_body(attitude, acceleration)))


def _perturbed_turning(orbit: Orbit, times: Array) -> Array:
    """The orbit frame's rate and acceleration in its own axes, a row for each time.

    A force across the orbit plane turns the plane about z. SGP4 gives no forces, so the frame is differenced.
    """
    span = 4.0  # s: short beside an orbit, and long beside the 0.1 µs to which SGP4 is told the time

    def frame(offset: float) -> Array:
        return orbit_attitude(*(table.T for table in orbit.state(times + offset)))

    def rate(start: Array, end: Array) -> Array:
        turn = np.array(relative(start, end))
        sine = norm(turn[1:])
        return 2 * np.arctan(sine / turn[0]) * turn[1:] / sine / span

    before, now, after = frame(-span), frame(0.0), frame(span)
    earlier, later = rate(before, now), rate(now, after)
    return np.vstack([(earlier + later) / 2, (later - earlier) / span]).T


def orbit_attitude(position: Array, velocity: Array) -> Array:
    return _from_axes(np.array(unit(cross(velocity, position))), np.array(unit(-position)))


def limb_frame(orbit: Orbit, grid: Grid) -> Motion:
    """The orbit frame, pitched up until z grazes the horizon ahead."""
    pitch = np.arcsin(earth.RADIUS / norm(track(orbit, grid)[0].T))
    rate = np.gradient(pitch, grid.step / 2, edge_order=2)
    acceleration = np.gradient(rate, grid.step / 2, edge_order=2)
    return compose(orbit_frame(orbit, grid), about((0, 1, 0), pitch[::2], rate[::2], acceleration[::2]))


@lru_cache(maxsize=2)
def station_frame(orbit: Orbit, grid: Grid, latitude: float, longitude: float) -> Motion:
    """z toward a ground station, never turning about z. At the start, y is nearest the orbit frame's y."""
    position, velocity = (table[::2] for table in track(orbit, grid))
    station = earth.surface_point(latitude, longitude, orbit.epoch, grid.times())
    station_velocity = earth.carried_along(station)
    return _line_of_sight(
        (station - position).T,
        (station_velocity - velocity).T,
        (earth.carried_along(station_velocity) - gravity(position)).T,
        np.cross(velocity[0], position[0]),
        grid.step,
    )


def sun_frame(orbit: Orbit, grid: Grid) -> Motion:
    """z toward the Sun, never turning about z. At the start, y is nearest the ecliptic's north pole."""
    position, velocity = (table[::2] for table in track(orbit, grid))
    where = sun.position(orbit.epoch, grid.times())
    motion = np.gradient(where, grid.step, axis=0) - velocity
    return _line_of_sight((where - position).T, motion.T, -gravity(position).T, sun.ECLIPTIC_POLE, grid.step)


def _line_of_sight(offset: Array, velocity: Array, acceleration: Array, up: Any, step: float) -> Motion:
    distance = norm(offset)
    sight = offset / distance
    rate = np.array(cross(sight, velocity)) / distance
    rate_change = (np.array(cross(sight, acceleration)) - 2 * rate * dot(sight, velocity)) / distance
    # The frame that keeps y nearest `up` twists about z. Integrate that twist and take it out again.
    across = np.reshape(up, (3, 1)) - dot(up, sight) * sight
    twist_rate = dot(up, sight) * dot(across, rate) / dot(across, across)
    twist = np.concatenate([[0.0], np.cumsum(twist_rate[1:] + twist_rate[:-1]) * step / 2])
    second = np.array(unit(across))
    second = np.cos(twist) * second + np.sin(twist) * np.array(cross(second, sight))
    attitude = _from_axes(second, sight)
    return Motion(attitude, np.array(to_body(attitude, rate)), np.array(to_body(attitude, rate_change)))


def _from_axes(y: Array, z: Array) -> Array:
    """The attitudes with these y and z axes, without jumps of sign."""
    from scipy.spatial.transform import Rotation

    matrices = np.array([cross(y, z), y, z]).transpose(2, 1, 0)
    attitude = np.ascontiguousarray(Rotation.from_matrix(matrices).as_quat(scalar_first=True).T)
    agrees = np.einsum("ij,ij->j", attitude[:, 1:], attitude[:, :-1])
    attitude[:, 1:] *= np.cumprod(np.where(agrees < 0, -1.0, 1.0))
    return attitude
