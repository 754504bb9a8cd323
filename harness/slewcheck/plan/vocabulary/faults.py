"""What breaks, and when."""

from slewcheck.campaigns.dispersions import parse_dispersions
from slewcheck.case import Case
from slewcheck.plan.sentences import given
from slewcheck_models import units
from slewcheck_models.devices.sensor_suite import KINDS

FOR = "[[ for {duration:s}]]"
_COIL = "[[the {axis:x|y|z} ]]magnetorquer[[ {number:int}]]"
_SPOKEN = {kind.spoken: name for name, kind in KINDS.items() if kind.spoken}
_SENSOR = "{sensor:" + "|".join(_SPOKEN) + "}"


def add_fault(case: Case, kind: str, **fault: object) -> Case:
    if fault.get("wheel") == 0:
        raise ValueError("wheels are numbered from 1")
    return case.with_added("faults", {"kind": kind, **fault})


@given("wheel {wheel:int} has failed", "wheel 2 has failed")
def has_failed(case: Case, wheel: int) -> Case:
    """It has no power from the start, and the controller knows."""
    return add_fault(case, "power loss", wheel=wheel, reported_after=0.0)


@given(
    "wheel {wheel:int} {how:loses power|seizes} at {time:s}[[ for {duration:s}]]"
    "[[, and the controller is told after {told:s}]]",
    "wheel 2 loses power at 600 s, and the controller is told after 2 s",
)
def wheel_fails(
    case: Case, wheel: int, how: str, time: float, told: float | None = None, duration: float | None = None
) -> Case:
    """It coasts, or stops at once and gives its momentum to the body. The controller need not be told.

    This and most other faults end if "for 30 s" follows their time.
    """
    return add_fault(
        case,
        "seizure" if how == "seizes" else "power loss",
        wheel=wheel,
        time=time,
        reported_after=told,
        duration=duration,
    )


@given(
    "any one wheel {how:has failed|loses power|seizes}[[ at {time:s}]][[, and the controller is told after {told:s}]]",
    "any one wheel seizes at 60 s",
)
def any_wheel_fails(case: Case, how: str, time: float | None = None, told: float | None = None) -> Case:
    """For a campaign, whose runs take the wheels in turn."""
    if (time is None) != (how == "has failed") or (time is None and told is not None):
        raise ValueError('write "any one wheel has failed", or give the time at which it loses power or seizes')
    case = has_failed(case, 1) if time is None else wheel_fails(case, 1, how, time, told)
    wheels = ", ".join(str(n + 1) for n in range(len(case.spacecraft.wheels)))
    drawn = parse_dispersions(case, f"faults[{len(case.faults)}].wheel", f"each of {wheels}")
    return case.but(dispersions=(*case.dispersions, *drawn))


@given(
    "wheel {wheel:int} gains {friction:N m} of friction at {time:s}" + FOR,
    "wheel 1 gains 0.5 mN m of friction at 60 s",
)
def rubs(case: Case, wheel: int, friction: float, time: float, duration: float | None = None) -> Case:
    """Coulomb friction and stiction alike."""
    return add_fault(case, "friction", wheel=wheel, friction=friction, time=time, duration=duration)


@given("wheel {wheel:int} has reversed polarity[[ from {time:s}]]" + FOR, "wheel 3 has reversed polarity from 690 s")
def reversed_wheel(case: Case, wheel: int, time: float = 0.0, duration: float | None = None) -> Case:
    """Its motor's torque has the wrong sign."""
    return add_fault(case, "reversed polarity", wheel=wheel, time=time, duration=duration)


@given(
    "the " + _SENSOR + " {how:sticks|drops out} at {time:s}[[ for {duration:s}]]", "the gyro drops out at 60 s for 5 s"
)
def sensor_fails(case: Case, sensor: str, how: str, time: float, duration: float | None = None) -> Case:
    """Stuck, it repeats its last value. Dropped out, it reads zero and is marked as not valid."""
    return named_sensor_fails(case, _only(case, sensor), how, time, duration)


@given(_SENSOR + " {number:int} {how:sticks|drops out} at {time:s}" + FOR, "magnetometer 1 drops out at 60 s")
def numbered_sensor_fails(
    case: Case, sensor: str, number: int, how: str, time: float, duration: float | None = None
) -> Case:
    """Likewise, of several of a kind, counted in the order of the spacecraft file."""
    if not 1 <= number <= len(names := case.spacecraft.sensors.of_kind(_SPOKEN[sensor])):
        raise ValueError(f"the spacecraft has no {sensor} {number}")
    return named_sensor_fails(case, names[number - 1], how, time, duration)


def _only(case: Case, spoken: str) -> str:
    """The sensor that has the name of its kind, or else the only one of that kind."""
    kind, sensors = _SPOKEN[spoken], case.spacecraft.sensors
    if kind not in sensors.fitted and len(names := sensors.of_kind(kind)) > 1:
        raise ValueError(f'there are {len(names)} of them. Name one, as in: the sensor "{names[0]}"')
    return kind if kind in sensors.fitted else next(iter(sensors.of_kind(kind)), kind)


@given(
    "the sensor {name:text} {how:sticks|drops out} at {time:s}[[ for {duration:s}]]",
    'the sensor "gyro" sticks at 60 s for 5 s',
)
def named_sensor_fails(case: Case, name: str, how: str, time: float, duration: float | None = None) -> Case:
    """Likewise, by its name in the spacecraft file."""
    return add_fault(case, "stuck" if how == "sticks" else "dropout", sensor=name, time=time, duration=duration)


@given(
    "the tachometer of wheel {wheel:int} {how:jumps|spikes} by {size:rad/s} at {time:s}",
    "the tachometer of wheel 1 spikes by 100 rpm at 60 s",
)
def tachometer_jumps(case: Case, wheel: int, how: str, size: float, time: float) -> Case:
    """A jump stays. A spike lasts one sample."""
    if not 1 <= wheel <= len(case.spacecraft.wheels):
        raise ValueError(f"the spacecraft has no wheel {wheel}")
    offset = [size * (i == wheel - 1) for i in range(len(case.spacecraft.wheels))]
    return add_fault(case, how.removesuffix("s"), sensor="tachometers", time=time, offset=offset)


@given(
    "the {sensor:attitude sensor|gyro|magnetometer|sun sensor} {how:jumps|spikes} by {size:quantity} at {time:s}",
    "the attitude sensor jumps by [0.1, 0, 0] deg at 60 s",
)
def sensor_jumps(case: Case, sensor: str, how: str, size: str, time: float) -> Case:
    """Likewise, in the sensor's axes."""
    return named_sensor_jumps(case, _only(case, sensor), how, size, time)


@given(
    "the sensor {name:text} {how:jumps|spikes} by {size:quantity} at {time:s}" + FOR,
    'the sensor "gyro" spikes by [1, 0, 0] deg/s at 60 s',
)
def named_sensor_jumps(case: Case, name: str, how: str, size: str, time: float, duration: float | None = None) -> Case:
    """Likewise, by its name in the spacecraft file."""
    offset = units.read(size, case.spacecraft.sensors.called(name).unit)
    return add_fault(
        case,
        how.removesuffix("s"),
        sensor=name,
        time=time,
        duration=duration,
        offset=offset if isinstance(offset, tuple) else [offset],
    )


def _coil(axis: str, number: int | None) -> int:
    if bool(axis) == (number is not None):
        raise ValueError('write "the x magnetorquer" or "magnetorquer 1"')
    return number if number is not None else "xyz".index(axis) + 1


@given(_COIL + " fails at {time:s}" + FOR, "the y magnetorquer fails at 0 s")
def coil_fails(
    case: Case, time: float, axis: str = "", number: int | None = None, duration: float | None = None
) -> Case:
    """It gives no dipole. Any coil is also "magnetorquer 2"."""
    return add_fault(case, "coil failure", axis=_coil(axis, number), time=time, duration=duration)


@given(_COIL + " has reversed polarity[[ from {time:s}]]" + FOR, "the x magnetorquer has reversed polarity")
def reversed_coil(
    case: Case, axis: str = "", number: int | None = None, time: float = 0.0, duration: float | None = None
) -> Case:
    """Its dipole has the wrong sign."""
    return add_fault(case, "coil reversal", axis=_coil(axis, number), time=time, duration=duration)


@given("the panel {name:text} fails at {time:s}" + FOR, 'the panel "wing" fails at 60 s')
def panel_fails(case: Case, name: str, time: float, duration: float | None = None) -> Case:
    """It generates nothing."""
    return add_fault(case, "panel failure", panel=name, time=time, duration=duration)


@given("the controller misses {count:int} cycle[[s]] at {time:s}", "the controller misses 8 cycles at 60 s")
def misses(case: Case, count: int, time: float) -> Case:
    """It is not called, and its last command is held."""
    return add_fault(case, "missed cycles", count=count, time=time)
