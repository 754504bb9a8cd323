"""The spacecraft, its starting state, and any field by name."""

from pathlib import Path

from slewcheck.campaigns.dispersions import parse_dispersions
from slewcheck.case import Case
from slewcheck.fields import Route, find_fields, with_values
from slewcheck.files.spacecraft_file import find_spacecraft, read_spacecraft
from slewcheck.notes import warn
from slewcheck.plan.features import Step
from slewcheck.plan.sentences import given
from slewcheck_models.devices.sensor_suite import KINDS
from slewcheck_models.rotations import IDENTITY, from_euler
from slewcheck_models.schema import Triple
from slewcheck_models.vectors import ZERO

SENSOR_NAMES = {kind.spoken: name for name, kind in KINDS.items() if kind.fixed_input}
_FRAMES = {"in the inertial frame": "inertial", "in the orbit frame": "orbit", "from the reference": "reference"}
_IN_FRAME = "[[ {frame:" + "|".join(_FRAMES) + "}]]"


@given("the spacecraft {name:text}", 'the spacecraft "my-satellite"')
def spacecraft(case: Case | None, name: str, root: Path) -> Case:
    """Start afresh from a file in spacecraft/, a path or a built-in name, with its orbit and environment."""
    return Case(**read_spacecraft(find_spacecraft(name, root)))


@given("it starts at {angles:rad[3]}" + _IN_FRAME, "it starts at [10, 0, -5] deg from the reference")
def starts_at(case: Case, angles: Triple, frame: str = "") -> Case:
    """Roll, pitch and yaw (3-2-1), at rest in that frame. The default is the frame of the first reference."""
    return starts_at_quaternion(case, from_euler(angles), frame)


@given("it starts at the quaternion {attitude:[4]}" + _IN_FRAME, "it starts at the quaternion [-1, 0, 0, 0]")
def starts_at_quaternion(case: Case, attitude: tuple, frame: str = "") -> Case:
    """Scalar first. It is scaled to unit length, and keeps its sign."""
    return case.but(initial=case.initial.but(attitude=attitude, frame=_FRAMES.get(frame, "base")))


@given("it starts on the reference")
def starts_on_the_reference(case: Case) -> Case:
    """With no error of attitude or rate."""
    return case.but(initial=case.initial.but(frame="reference", attitude=IDENTITY, rate=ZERO))


@given("it starts with a rate of {rate:rad/s[3]}", "it starts with a rate of [1, -1, 0.5] deg/s")
def starts_turning(case: Case, rate: tuple[float, ...]) -> Case:
    """In body axes, relative to the frame that it starts in."""
    return case.but(initial=case.initial.but(rate=rate))


@given(
    "it starts {how:tumbling at|spinning at|with a rate of|with a tumble of} {rate:rad/s} "
    "{about:about|on|around} [[the ]]{axis:any|each|x|y|z}[[ axis]]",
    "it starts tumbling at 10 deg/s about each axis",
)
def starts_tumbling(case: Case, rate: float, axis: str, **_: str) -> Case:
    """ "about any axis" keeps that size and draws its direction, evenly over the sphere, for a campaign."""
    if axis != "any":
        return starts_turning(case, tuple(rate * (axis in (one, "each")) for one in "xyz"))
    case = starts_turning(case, (rate, 0.0, 0.0))
    return case.but(dispersions=(*case.dispersions, *parse_dispersions(case, "initial.rate", "any direction")))


@given("the inertia is {inertia:quantity}", "the inertia is [0.11, 0.13, 0.09] kg m^2")
def inertia_is(case: Case, inertia: str) -> Case:
    """The true one, as three moments or a matrix. The controller still believes the spacecraft file."""
    return with_values(case, _assignments(case, "spacecraft.inertia", inertia))


@given("the wheels start at {speed:rad/s}", "the wheels start at 500 rpm")
def wheels_start(case: Case, speed: float) -> Case:
    """Every wheel."""
    return with_values(case, {field.route: speed for field in find_fields(case, "spacecraft.wheels[*].speed")})


@given("it has {which:a perfect|no} {sensor:" + "|".join(SENSOR_NAMES) + "}", "it has a perfect gyro")
def sensor_fitted(case: Case, which: str, sensor: str) -> Case:
    """Whatever its file says."""
    return with_values(case, {("spacecraft", "sensors", SENSOR_NAMES[sensor]): None if which == "no" else {}})


@given(
    "it has {which:a|an} {sensor:gnss|gps} receiver[[ with {noise:m} of noise]]",
    "it has a GNSS receiver with 10 m of noise",
)
def has_gnss(case: Case, noise: float = 0.0, **_: str) -> Case:
    """Named "gnss", in the place of any of that name."""
    sensors = case.spacecraft.sensors.but(gnss={"kind": "gnss", "noise": noise})
    return case.but(spacecraft=case.spacecraft.but(sensors=sensors))


@given("the seed is {seed:int}", "the seed is 7")
def seeded(case: Case, seed: int) -> Case:
    """Of all that is random. The default is 0."""
    return case.but(seed=seed)


@given("the integration step is at most {step:s}", "the integration step is at most 0.02 s")
def stepped(case: Case, step: float) -> Case:
    """The step taken is the longest one that divides the controller's period, and follows the motion."""
    return case.but(step=step)


@given("these values:")
def these_values(case: Case, table: Step) -> Case:
    """A table with the columns field and value sets any fields of the case."""
    values: dict[Route, object] = {}
    rows = table.each_row(("field", "value"), lambda name, text: _assignments(case, name, text))
    for number, (row, line) in enumerate(zip(rows, table.row_lines[1:], strict=True)):
        later = {route for other in rows[number + 1 :] for route in other}
        if row.keys() <= later:
            warn(
                "undone",
                "a later row sets this field again. Swap the two, or remove one",
                table.place._replace(line=line),
            )
        values |= row
    return with_values(case, values)


def _assignments(case: Case, name: str, text: str) -> dict[Route, object]:
    return {route: value for field in find_fields(case, name) for route, value in field.assignments(text).items()}
