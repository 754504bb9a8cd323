"""The orbit and the environment."""

from pathlib import Path
from typing import Any

from slewcheck.case import Case
from slewcheck.errors import suggestion
from slewcheck.extensions import DISTURBANCES
from slewcheck.files.tle_file import read_tle
from slewcheck.notes import warn
from slewcheck.plan.sentences import given
from slewcheck_models.environment import earth
from slewcheck_models.environment.scene import Environment
from slewcheck_models.schema import Triple


def _orbit(case: Case, **elements: Any) -> Case:
    return case.but(orbit=_kept(case, "epoch") | elements)


def _kept(case: Case, *more: str) -> dict[str, Any]:
    """What a new orbit takes over from the one before."""
    return {name: getattr(case.orbit, name) for name in ("earth", "j2", *more)} if case.orbit else {}


def _changed(case: Case, **changes: Any) -> Case:
    if case.orbit is None:
        raise ValueError("give the orbit first")
    return case.but(orbit=case.orbit.but(**changes))


def _environment(case: Case, **changes: Any) -> Case:
    return case.but(environment=case.environment.but(**changes))


@given("a circular orbit at {altitude:m}, inclined {inclination:rad}", "a circular orbit at 500 km, inclined 97.4 deg")
def circular(case: Case, altitude: float, inclination: float) -> Case:
    """Starting at the ascending node."""
    return _orbit(case, altitude=altitude, inclination=inclination)


@given(
    "an orbit of {perigee:m} by {apogee:m}, inclined {inclination:rad}", "an orbit of 600 km by 700 km, inclined 75 deg"
)
def elliptic(case: Case, perigee: float, apogee: float, inclination: float) -> Case:
    """Starting at perigee, on the ascending node. "these values:" sets the other elements."""
    altitude = (perigee + apogee) / 2
    eccentricity = abs(apogee - perigee) / 2 / (earth.RADIUS + altitude)
    return _orbit(case, altitude=altitude, eccentricity=eccentricity, inclination=inclination)


@given(
    "the orbit [[of {satellite:text} ]]in the {form:TLE|OMM} file {name:text}", 'the orbit in the TLE file "orbit.tle"'
)
def from_tle(case: Case, name: str, root: Path, satellite: str | None = None, **_: str) -> Case:
    """Of a list, write: the orbit of "NAME or NUMBER" in. The run starts at its epoch, unless a date follows."""
    return case.but(orbit=_kept(case) | {"tle": read_tle(root / name, satellite)}, dated=False)


@given("the date is {date:text}", 'the date is "2019-07-01 11:30"')
def dated(case: Case, date: str) -> Case:
    """At the start of the run, in UTC."""
    return _changed(case, epoch=date).but(dated=True)


@given("the {shape:WGS 84|WGS84|WGS-84|spherical} Earth", "the WGS 84 Earth")
def shaped(case: Case, shape: str) -> Case:
    """For stations, the nadir, the limb and eclipses. A later orbit keeps it."""
    return _changed(case, earth="sphere" if shape == "spherical" else "wgs84")


@given("the orbit {verb:feels|does not feel} J2", "the orbit feels J2")
def oblate(case: Case, verb: str) -> Case:
    """Its node and perigee drift, and its elements are mean ones. A later orbit keeps it."""
    return _changed(case, j2=verb == "feels")


@given("there are no disturbances")
def undisturbed(case: Case) -> Case:
    """Turns off all that the spacecraft file turns on, but for the magnetic field."""
    quiet = Environment(magnetic_field=case.environment.magnetic_field)
    return case.but(environment=quiet, spacecraft=case.spacecraft.but(residual_dipole=(0, 0, 0)))


@given("the {effect:gravity gradient|solar pressure} acts", "the gravity gradient acts")
def acts(case: Case, effect: str) -> Case:
    """Solar pressure is on the spacecraft's plates, and stops in eclipse."""
    return _environment(case, **{effect.replace(" ", "_"): True})


@given("the {model:igrf|dipole} magnetic field", "the IGRF magnetic field")
def magnetic(case: Case, model: str) -> Case:
    """It acts on the magnetorquers and the residual dipole."""
    return _environment(case, magnetic_field=model)


@given(
    "drag from NRLMSISE-00 with F10.7 of {f107:} and Ap of {ap:}", "drag from NRLMSISE-00 with F10.7 of 150 and Ap of 4"
)
def modelled_drag(case: Case, f107: float, ap: float) -> Case:
    """With the density along the orbit."""
    return _environment(case, atmosphere="nrlmsise00", f107=f107, ap=ap)


@given("drag at a density of {density:kg/m^3}", "drag at a density of 1e-12 kg/m^3")
def constant_drag(case: Case, density: float) -> Case:
    """On the spacecraft's plates, in air that turns with the Earth."""
    return _environment(case, atmosphere="constant", density=density)


@given(
    "an inertial torque of {torque:N m[3]}[[, oscillating at {frequency:rad/s}]]",
    "an inertial torque of [1, 1, 1] uN m, oscillating at 1 rad/s",
)
def applied_torque(case: Case, torque: Triple, frequency: float = 0.0) -> Case:
    """Constant, or that amplitude times sin(frequency × time). A run has one such torque."""
    return _environment(case, torque=torque, torque_frequency=frequency)


@given("the disturbance {name:text} acts", 'the disturbance "boom" acts')
def own_disturbance(case: Case, name: str) -> Case:
    """One that the project's extensions.py defines."""
    if name not in DISTURBANCES:
        raise ValueError(f'extensions.py defines no disturbance "{name}".' + suggestion(name, DISTURBANCES))
    if name in case.disturbances:
        warn("doubled", f'"{name}" acts already, so this step doubles it. Remove one of the two')
    return case.but(disturbances=[*case.disturbances, name])
