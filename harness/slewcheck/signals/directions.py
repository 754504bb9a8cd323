"""The directions that an angle can be between, each by its one name."""

import re
from collections.abc import Callable
from typing import Any

import erfa
import numpy as np

from slewcheck.errors import RunError
from slewcheck_models.environment import earth, moon, shape, sun
from slewcheck_models.environment.orbit import Orbit
from slewcheck_models.guidance.reference import Reference
from slewcheck_models.rotations import angle_between, rotate
from slewcheck_models.spacecraft import axis_key
from slewcheck_models.units import NUMBER
from slewcheck_models.vectors import Array, cross, norm

Trace = Any  # trace.py imports this module

LIMB, CENTRE, STATION, SATELLITE = "Earth's limb", "Earth's centre", "ground station", "tracked satellite"
PRINCIPAL = {"minor axis": 0, "major axis": 2}
_AT = re.compile(rf"{STATION} at ({NUMBER}) deg (north|south) ({NUMBER}) deg (east|west)")
_ON_THE_SKY = re.compile(rf"direction at right ascension ({NUMBER}) deg and declination ({NUMBER}) deg")


def tracked(trace: Trace, frame: str) -> Reference | None:
    """The last reference that tracks a station, or a satellite."""
    references = trace.case.all_references if trace.case else ()
    return next((one for one in reversed(references) if one.frame == frame), None)


def station_position(trace: Trace, latitude: float, longitude: float, height: float = 0.0) -> Array:
    return earth.surface_point(latitude, longitude, trace.date(), trace.time, height, trace.flattening).T


def _satellite(trace: Trace) -> Array:
    if not ((last := tracked(trace, "satellite")) and last.tle):
        raise RunError('no satellite is tracked. Name one: it tracks the satellite in the TLE file "leader.tle"')
    try:
        return Orbit(tle=last.tle, epoch=trace.date()).state(trace.time)[0].T - trace.rows("position")
    except ValueError as error:
        raise RunError(f"of the tracked satellite, {error}") from None


def _station(trace: Trace, name: str = STATION) -> Array:
    if place := _AT.fullmatch(name):
        latitude = np.radians(float(place[1])) * (1 if place[2] == "north" else -1)
        longitude = np.radians(float(place[3])) * (1 if place[4] == "east" else -1)
        return station_position(trace, latitude, longitude) - trace.rows("position")
    if last := tracked(trace, "station"):
        return station_position(trace, last.latitude, last.longitude, last.height) - trace.rows("position")
    raise RunError("no ground station is tracked. Say where it is: the ground station at 32 deg north, 111 deg west")


def on_the_sky(ascension: float, declination: float) -> str:
    """Names the direction that has these coordinates of J2000, in degrees."""
    if not (0 <= ascension <= 360 and -90 <= declination <= 90):
        raise ValueError("a right ascension is from 0 to 360 deg, and a declination from -90 to 90 deg")
    return f"direction at right ascension {ascension:.10g} deg and declination {declination:.10g} deg"


def on_the_ground(latitude: float, north: str, longitude: float, east: str) -> str:
    """Names the ground station at this place, in degrees."""
    if (
        north not in ("north", "south")
        or east not in ("east", "west")
        or not (0 <= latitude <= 90 and 0 <= longitude <= 360)
    ):
        raise ValueError("a station is at a place such as 32 deg north, 111 deg west")
    return f"{STATION} at {latitude:.10g} deg {north} {longitude:.10g} deg {east}"


def _star(trace: Trace, ascension: float, declination: float) -> Array:
    """Precesses it to the frame of the run's date. A run without a date has the frame of J2000."""
    days = earth.days_since_j2000(trace.date()) if trace.epoch else 0.0
    return np.array(erfa.rxp(erfa.pmat76(earth.J2000, days), erfa.s2c(*np.radians([ascension, declination]))))


INERTIAL: dict[str, Callable[[Trace], Any]] = {
    "Sun": lambda trace: sun.position(trace.date(), trace.time).T - trace.rows("position"),
    "Moon": lambda trace: moon.position(trace.date(), trace.time).T - trace.rows("position"),
    "nadir": lambda trace: -shape.zenith(trace.rows("position"), trace.flattening),
    "zenith": lambda trace: shape.zenith(trace.rows("position"), trace.flattening),
    CENTRE: lambda trace: -trace.rows("position"),
    LIMB: lambda trace: -trace.rows("position"),
    "velocity": lambda trace: trace.rows("velocity"),
    "orbit normal": lambda trace: cross(trace.rows("position"), trace.rows("velocity")),
    "total momentum": lambda trace: trace.rows("total momentum"),
    STATION: _station,
    SATELLITE: _satellite,
}
MEASURED = ("magnetic field", "body rate")  # signals in body axes
BODY_AXES = tuple(f"{sign}{letter} axis" for letter in "xyz" for sign in "+-")
DATED = ("sun", "moon", "direction at right ascension", STATION, SATELLITE)
OF_THE_SHAPE = ("nadir", "zenith", LIMB.lower(), STATION)
_INERTIAL = {name.lower(): find for name, find in INERTIAL.items()}
_SPELLING = {name.lower(): name for name in INERTIAL}
_PLACED = [re.sub(r"\((?!\?)", "(?:", one.pattern) for one in (_AT, _ON_THE_SKY)]
_ONE = "|".join(
    [*_PLACED, *map(re.escape, [*_INERTIAL, *MEASURED, *BODY_AXES, *PRINCIPAL]), "boresight", '"[^"]*" axis']
)
ANGLE = re.compile(rf"angle between the ({_ONE}) and the ({_ONE})")


def angle_name(first: str, second: str) -> str:
    """The same in either order. It is the name of a signal."""
    first, second = sorted(
        (_tidied(first.lower()), _tidied(second.lower())), key=lambda name: (not is_fixed(name), name)
    )
    if first == second:
        raise ValueError("an angle is between two different directions")
    return f"angle between the {first} and the {second}"


def _tidied(direction: str) -> str:
    if place := _AT.fullmatch(direction):
        return on_the_ground(float(place[1]), place[2], float(place[3]), place[4])
    if star := _ON_THE_SKY.fullmatch(direction):
        return on_the_sky(float(star[1]), float(star[2]))
    return f'"{axis_key(axis_name(direction))}" axis' if direction.startswith('"') else direction


def sides_of(name: str) -> tuple[str, str] | None:
    """Of the signal of an angle."""
    found = ANGLE.fullmatch(name.lower())
    return (found[1], found[2]) if found else None


def spelt(direction: str) -> str:
    return _SPELLING.get(direction, direction)


def is_fixed(direction: str) -> bool:
    """In the body."""
    return direction.endswith((" axis", "boresight"))


def axis_name(direction: str) -> str:
    """Of a fixed direction, as a spacecraft knows it."""
    return direction.removesuffix(" axis").strip('"')


def angle(trace: Trace, sides: tuple[str, str]) -> Array:
    """NaN where a direction has no length. From the limb, it is negative on the Earth's disc."""
    if LIMB.lower() in sides:
        return _from_limb(trace, sides[1 - sides.index(LIMB.lower())])
    vectors = [np.array(_vector(trace, side), float) for side in sides]
    in_body = [is_fixed(side) or side in MEASURED for side in sides]
    if in_body[0] != in_body[1]:
        turned = in_body.index(True)
        vectors[turned] = np.array(rotate(trace.rows("attitude"), vectors[turned]))
    first, second = (vector.reshape(3, -1) for vector in vectors)
    found = np.where(norm(first) * norm(second) > 0, angle_between(first, second), np.nan) + np.zeros(len(trace.time))
    if set(sides) & PRINCIPAL.keys():  # which has two ends
        found = np.minimum(found, np.pi - found)
    return found


def _from_limb(trace: Trace, direction: str) -> Array:
    vector, position = np.array(_vector(trace, direction), float), trace.rows("position")
    if is_fixed(direction) or direction in MEASURED:
        vector = np.array(rotate(trace.rows("attitude"), vector))
    ends = (vector, -vector) if direction in PRINCIPAL else (vector,)
    found = np.min([shape.above_limb(position, end, trace.flattening) for end in ends], axis=0)
    return np.where(norm(vector) > 0, found, np.nan)


def _vector(trace: Trace, direction: str) -> Any:
    if direction in MEASURED:
        return trace.rows(direction)
    if direction in PRINCIPAL:
        moments, axes = np.linalg.eigh(trace.spacecraft.total_inertia)
        if abs(moments[PRINCIPAL[direction]] - moments[1]) < 1e-6 * moments[1]:
            raise RunError(f"two principal moments are equal, so the spacecraft has no one {direction}")
        return axes[:, PRINCIPAL[direction]]
    if direction in BODY_AXES:
        return float(f"{direction[0]}1") * np.eye(3)["xyz".index(direction[1])]
    if is_fixed(direction):
        try:
            return trace.spacecraft.axis(axis_name(direction))
        except ValueError as error:
            raise RunError(str(error)) from None
    if star := _ON_THE_SKY.fullmatch(direction):
        return _star(trace, float(star[1]), float(star[2]))
    return _INERTIAL[direction](trace) if direction in _INERTIAL else _station(trace, direction)
