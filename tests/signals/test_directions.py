"""Angles between directions, and references that aim two axes, against closed forms."""

import numpy as np
import pytest

import slewcheck
from building import DEG, case, craft
from slewcheck.errors import RunError
from slewcheck.signals.directions import angle_name
from slewcheck_models.environment.orbit import Orbit

ORBIT = Orbit(altitude=500e3, inclination=60 * DEG)
DISC = np.arcsin(6378137 / 6878137)


def test_the_angles_of_a_body_at_rest_in_a_circular_orbit():
    """It starts on the x axis, where the default date has the Sun."""
    spacecraft = craft([], sensors={"tracker": {"kind": "attitude", "mounting": (1, 0, 1, 0)}}).but(
        axes={"Solar_array": (0, 3, 4)}
    )
    trace = slewcheck.simulate(case(spacecraft, orbit=ORBIT, environment={"magnetic_field": "dipole"}, duration=1000))
    turned = 2 * np.pi * trace.time / ORBIT.period
    for sides, expected in {
        ("+x axis", "zenith"): turned,
        ("+x axis", "nadir"): np.pi - turned,
        ("-x axis", "Earth's limb"): turned - DISC,
        ("+x axis", "velocity"): np.pi / 2 + turned,
        ("boresight", "orbit normal"): 60 * DEG,
        ("velocity", "orbit normal"): np.pi / 2,
        ('"solar array" axis', "+y axis"): np.arccos(0.6),
        ('"tracker" axis', "zenith"): turned,
    }.items():
        assert trace[angle_name(*sides)] == pytest.approx(expected, abs=1e-9), sides
    assert trace[angle_name("+x axis", "Sun")] == pytest.approx(0, abs=0.2 * DEG)
    assert trace[angle_name("+z axis", "magnetic field")][0] == pytest.approx(0, abs=1e-7)


def test_a_star_is_where_its_right_ascension_and_declination_put_it():
    """Precession has moved it by 50 arcsec a year since 2000, which is under 0.4 deg."""
    trace = slewcheck.simulate(case(craft([]), orbit=ORBIT, duration=1))
    star = "the direction at right ascension 60 deg and declination 30 deg"
    for axis, expected in {"+x": np.arccos(0.75**0.5 / 2), "+y": np.arccos(0.75), "+z": 60 * DEG}.items():
        check = slewcheck.check(f"the angle between the {axis} axis and {star} stays below 3 rad", trace, edition=2)
        assert check.measured == pytest.approx(expected, abs=0.4 * DEG)


def test_the_nutation_of_a_symmetric_spinner():
    spinner = case(craft([], inertia=np.diag([1.0, 1.0, 1.5])), initial={"rate": (0.02, 0, 0.1)}, duration=100)
    trace = slewcheck.simulate(spinner)
    assert trace[angle_name("major axis", "total momentum")] == pytest.approx(np.arctan(0.02 / 0.15))
    assert trace[angle_name("+z axis", "body rate")] == pytest.approx(np.arctan(0.2))
    with pytest.raises(RunError, match="no one minor axis"):
        trace[angle_name("minor axis", "body rate")]
    with pytest.raises(RunError, match="has no value"):
        slewcheck.check("the angle between the +z axis and the body rate stays below 1 deg", slewcheck.simulate(case()))


def on_its_reference(project, *steps):
    project.append("spacecraft/sat.yaml", "axes: {camera: [1, 1, 0], panel: [0, 1, 1]}\n")
    orbit = "a circular orbit at 500 km, inclined 97 deg", 'the date is "2025-06-21 12:00"'
    run = slewcheck.build_case('the spacecraft "sat"', 'the controller "geometric"', *orbit, *steps, duration=1500)
    trace = slewcheck.simulate(run.but(initial={"frame": "reference"}))
    trace.recorded["attitude"] = trace.rows("reference attitude")
    return trace


@pytest.mark.parametrize(
    ("target", "second"),
    [
        ("nadir", "velocity"),
        ("nadir", "Sun"),
        ("Sun", "orbit normal"),
        ("velocity", "zenith"),
        ("Moon", "orbit normal"),
    ],
)
def test_one_axis_is_on_its_target_and_the_other_as_near_to_its_own_as_can_be(project, target, second):
    trace = on_its_reference(project, f"it points the camera at the {target} and the panel toward the {second}")
    assert trace[angle_name('"camera" axis', target)] == pytest.approx(0, abs=1e-7)
    least = np.abs(trace[angle_name(target, second)] - 60 * DEG)
    assert trace[angle_name('"panel" axis', second)] == pytest.approx(least, abs=1e-7)
    turning = 2 * np.linalg.norm(np.diff(trace["reference attitude"], axis=0), axis=1) / 0.1
    assert np.linalg.norm(trace["reference rate"], axis=1)[1:] == pytest.approx(turning, rel=1e-3, abs=1e-8)


def test_the_pointing_error_is_that_of_the_aimed_axis(project):
    steps = ["it points +x at the nadir", "it starts at [0, 0, 10] deg from the reference"]
    run = slewcheck.build_case(
        'the spacecraft "sat"',
        'the controller "pd.py:PD"',
        "a circular orbit at 500 km, inclined 0 deg",
        *steps,
        duration=1,
    )
    assert slewcheck.simulate(run)["pointing error"][0] == pytest.approx(10 * DEG)


def test_two_targets_on_one_line_and_an_axis_without_a_name_are_refused(project):
    with pytest.raises(RunError, match="within 2 deg of one line"):
        on_its_reference(project, "it points +z at the nadir and +x toward the zenith")
    project.require("the Sun stays more than 9 deg from the star tracker")
    code, text = project.run("check")
    assert (code, 'f.feature:11: the spacecraft has no axis named "star tracker"' in text) == (2, True), text
