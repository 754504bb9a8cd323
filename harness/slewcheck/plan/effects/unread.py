"""Which fields of a Case a run reads only under some condition. A generated test holds this table to the simulator."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from slewcheck.case import Case
from slewcheck.faults import CoilFault, Fault, ImbalanceFault, PanelFault, SensorFault
from slewcheck.fields import Route
from slewcheck.notes import Notes
from slewcheck.plan.effects.unseen import Timeline
from slewcheck.signals.definitions import definition
from slewcheck.signals.directions import DATED, OF_THE_SHAPE, sides_of
from slewcheck.simulation import timing
from slewcheck.warning_codes import Code
from slewcheck_models.devices.sensor import KINDS, Sensor
from slewcheck_models.devices.wheels import Wheel
from slewcheck_models.rotations import IDENTITY
from slewcheck_models.spacecraft import axis_key

NOT_YET_FLOWN = Notes(speed_commands=True, drew_numbers=True)


@dataclass(frozen=True)
class Use:
    """One field, in one run."""

    timeline: Timeline
    route: Route
    signals: frozenset[str]  # that the scenario judges or shows
    flown: Notes
    quoted: frozenset[str] = frozenset()  # the same, of the controller's and the named sensors' signals

    @property
    def case(self) -> Case:
        return self.timeline.case

    @property
    def wheel(self) -> Wheel:
        return self.case.spacecraft.wheels[int(self.route[2])]

    @property
    def fault(self) -> Fault:
        return self.case.faults[int(self.route[1])]

    @property
    def sensor_name(self) -> str:
        """Of the sensor that the field belongs to, or that its fault strikes."""
        if self.route[0] == "faults":
            return self.fault.sensor if isinstance(self.fault, SensorFault) else ""
        return str(self.route[2])

    @property
    def sensor(self) -> Sensor | None:
        return self.case.spacecraft.sensors.fitted.get(self.sensor_name)

    @property
    def has_field(self) -> bool:
        return self.case.environment.magnetic_field != "none"

    def judges(self, *names: str) -> bool:
        """A project's own signal may be made from anything."""
        return any(name in names or not definition(name).built_in for name in self.signals)

    def has_angle_to(self, *directions: str) -> bool:
        sides = (side for name in self.signals for side in sides_of(name) or ())
        return any(side.startswith(directions) for side in sides)


class Rule(NamedTuple):
    fields: str  # the starts of their routes, without the numbers of entries
    is_read: Callable[[Use], object]
    otherwise: str
    refuses_dispersion: bool = False
    spares_a_row: bool = False  # It marks the nominal row of a sweep, which is sound if the step acts in another row.
    code: Code = "no-effect"
    edition: int = 1


def _feels_the_field(use: Use) -> bool:
    craft = use.case.spacecraft
    return bool(craft.magnetorquers or craft.sensors.need("field") or any(craft.residual_dipole))


def _needs_the_date(use: Use) -> bool:
    case, environment = use.case, use.case.environment
    return bool(
        (case.orbit and case.orbit.tle)
        or environment.magnetic_field == "igrf"
        or environment.atmosphere == "nrlmsise00"
        or environment.solar_pressure
        or case.spacecraft.sensors.need("sun")
        or any({one.frame, one.second_target} & {"sun", "moon", "station", "satellite"} for one in case.all_references)
        or case.spacecraft.sensors.of_kind("gnss")
        or use.flown.ports & {"utc", "position_ecef", "velocity_ecef"}
        or use.has_angle_to(*DATED)
        or use.judges("sunlight", "generated power")
    )


def _needs_the_shape(use: Use) -> bool:
    case, aims = use.case, {"nadir", "zenith", "limb", "station"}
    return bool(
        case.environment.solar_pressure
        or case.spacecraft.sensors.need("sun")
        or any({one.frame, one.second_target} & aims for one in case.all_references)
        or use.has_angle_to(*OF_THE_SHAPE)
        or use.judges("sunlight", "generated power", "latitude", "altitude", "ground-track error")
    )


def _is_sighted(use: Use, axis: str) -> bool:
    is_aimed = any(one.axis == axis_key(axis) for one in use.case.all_references)
    errors = ("pointing error", "line-of-sight error", "ground-track error") if is_aimed else ()
    return use.judges(*errors) or use.has_angle_to(axis_key(axis), f'"{axis_key(axis)}"')


def _draws_numbers(use: Use) -> bool:
    case, craft = use.case, use.case.spacecraft
    noisy = any(sensor.is_noisy for sensor in craft.sensors.fitted.values())
    jitters = use.flown.speed_commands and any(wheel.motor and wheel.motor.jitter for wheel in craft.wheels)
    return bool(noisy or jitters or case.environment.acceleration_noise or case.dispersions or use.flown.drew_numbers)


def _has_a_slew(use: Use) -> bool:
    initial, first = use.case.initial, use.case.references[0]
    starts_on_it = initial.frame == "reference" or (initial.frame == "base" and first.attitude == IDENTITY)
    return use.route[1] != 0 or not (starts_on_it and initial.attitude == IDENTITY)


def _is_told_in_time(use: Use) -> bool:
    return use.timeline.is_seen(use.fault.time + (getattr(use.fault, "reported_after", None) or 0.0))


def _has_what_it_measures(use: Use) -> bool:
    """Taking a magnetometer away changes nothing either, where there is no field."""
    return use.has_field or "field" not in (use.sensor or KINDS.get(use.sensor_name, Sensor)).needs


def _is_asked_for(use: Use) -> bool:
    is_named = use.sensor_name in use.case.spacecraft.sensors.named
    if (
        use.route[0] != "faults"
        and use.route[3:4] in (("mounting",), ("misalignment",))
        and _is_sighted(use, use.sensor_name)
    ):
        return True
    return not is_named or use.flown is NOT_YET_FLOWN or use.sensor_name in use.flown.ports | use.quoted


def _meets_a_reading(use: Use) -> bool:
    sensor, fault = use.sensor, use.fault
    if not (sensor and sensor.has_own_timing and isinstance(fault, SensorFault)) or fault.kind == "dropout":
        return True
    period = sensor.period or timing.tick(use.case)
    is_long_enough = fault.kind == "spike" or (fault.duration or period) >= period
    return is_long_enough and use.timeline.is_seen(fault.time + period + sensor.latency)


def _is_in_charge(use: Use) -> bool:
    """Of a controller or a reference."""
    number = int(use.route[1])
    own, *later = getattr(use.case, str(use.route[0]))[number : number + 2]
    return own.start == 0 or use.timeline.is_seen(own.start, later[0].start if later else None)


def _needs_the_mass(use: Use) -> bool:
    return any(any(mode.translation) for mode in use.case.spacecraft.all_modes) or use.judges("velocity change")


def _has_imbalance(kind: str) -> Callable[[Use], bool]:
    def has(use: Use) -> bool:
        gains = (one for one in use.case.faults if isinstance(one, ImbalanceFault))
        return any(getattr(one, kind, 0.0) for one in (use.wheel.imbalance, *gains))

    return has


def _of_fault(test: Callable[[Timeline, int], bool]) -> Callable[[Use], bool]:
    """Where any fault waits for an event, only the run can tell."""
    return lambda use: use.timeline.waits_for_an_event or test(use.timeline, int(use.route[1]))


_WHEEL, _MOTOR, _SURFACE = "spacecraft.wheels", "spacecraft.wheels.motor", "spacecraft.surface"
_COILS = "spacecraft.magnetorquers"
_NO_POWER = "moves only the generated power, which is not judged"
_NO_FIELD = "needs a magnetic field"

RULES = (
    Rule("duration", lambda use: False, "is set by the When-step"),
    Rule("spacecraft.name", lambda use: False, "is only a label"),
    Rule("seed", _draws_numbers, "needs noise or dispersions", spares_a_row=True),
    Rule("orbit.epoch", _needs_the_date, "matters only to the Sun, a station, a TLE, IGRF and NRLMSISE-00"),
    Rule(
        "orbit.earth", _needs_the_shape, "matters only to stations, the nadir, the limb, eclipses and the ground track"
    ),
    Rule(
        "orbit.j2",
        lambda use: not (use.case.orbit and use.case.orbit.tle),
        "does not apply to a TLE, whose SGP4 has J2",
    ),
    Rule(
        "spacecraft.control_period",
        lambda use: any(spec.period is None for spec in use.case.controllers),
        'gives way to "the controller runs every"',
    ),
    Rule(
        "environment.density",
        lambda use: use.case.environment.atmosphere == "constant",
        "belongs to a constant atmosphere only",
        refuses_dispersion=True,
    ),
    Rule(
        "environment.f107 environment.ap",
        lambda use: use.case.environment.atmosphere == "nrlmsise00",
        "needs drag from NRLMSISE-00",
    ),
    Rule(
        "environment.torque_frequency",
        lambda use: any(use.case.environment.torque),
        "needs an inertial torque",
        spares_a_row=True,
    ),
    Rule(
        "environment.magnetic_field",
        lambda use: _feels_the_field(use) or use.judges("magnetic field") or use.has_angle_to("magnetic field"),
        "needs magnetorquers, a magnetometer or a residual dipole",
    ),
    Rule("spacecraft.residual_dipole", lambda use: use.has_field, _NO_FIELD, refuses_dispersion=True),
    Rule("spacecraft.sensors", _has_what_it_measures, _NO_FIELD),
    Rule("spacecraft.sensors faults", _is_asked_for, "concerns a sensor whose port no controller asks for"),
    Rule(f"{_SURFACE}.drag_coefficient", lambda use: use.case.environment.atmosphere != "none", "needs drag"),
    Rule(
        f"{_SURFACE}.specular {_SURFACE}.diffuse",
        lambda use: use.case.environment.solar_pressure,
        "needs solar pressure",
    ),
    Rule(
        f"{_SURFACE}.plates",
        lambda use: use.case.environment.solar_pressure or use.case.environment.atmosphere != "none",
        "needs drag or solar pressure",
    ),
    Rule(
        "spacecraft.boresight",
        lambda use: _is_sighted(use, "boresight"),
        "moves only the pointing, line-of-sight and ground-track errors and its own angles, and none of them is judged",
    ),
    Rule(
        "spacecraft.axes",
        lambda use: len(use.route) < 3 or _is_sighted(use, str(use.route[2])),
        "moves only the angles to it, and the pointing error where it is aimed, and none of them is judged",
    ),
    Rule(
        "spacecraft.onboard.axes",
        lambda use: any(axis_key(str(use.route[-1])) in (one.axis, one.second_axis) for one in use.case.all_references),
        "needs a reference that aims that axis",
    ),
    Rule(
        f"{_WHEEL}.dead_zone {_WHEEL}.resolution {_MOTOR}.proportional_gain {_MOTOR}.integral_gain {_MOTOR}.jitter "
        f"{_MOTOR}.jitter_on {_MOTOR}.anti_windup",
        lambda use: use.flown.speed_commands,
        "acts on speed commands, and the controller gives none",
    ),
    Rule(
        f"{_MOTOR}.jitter_on",
        lambda use: use.wheel.motor and use.wheel.motor.jitter,
        "needs a jitter",
        spares_a_row=True,
    ),
    Rule(
        f"{_MOTOR}.torque_constant",
        lambda use: (
            use.flown.speed_commands
            or (use.wheel.motor and use.wheel.motor.max_current)
            or use.judges("power", "wheel power")
        ),
        "needs speed commands, a max_current or a criterion on the power",
    ),
    Rule(
        f"{_WHEEL}.stiction",
        lambda use: use.wheel.stiction > use.wheel.coulomb_friction,
        "counts only above the Coulomb friction",
        spares_a_row=True,
    ),
    Rule(
        f"{_WHEEL}.efficiency {_WHEEL}.idle_power {_MOTOR}.voltage",
        lambda use: use.judges("power", "wheel power"),
        "moves only the power, which is not judged",
    ),
    Rule(
        f"{_WHEEL}.efficiency",
        lambda use: not (use.wheel.motor and use.wheel.motor.voltage),
        "gives way to the motor's voltage",
    ),
    Rule(
        f"{_COILS}.volts_per_dipole {_COILS}.resistance",
        lambda use: use.judges("power", "magnetorquer power"),
        "moves only the power, which is not judged",
    ),
    Rule(
        f"{_COILS}.time_constant",
        lambda use: use.has_field or use.judges("dipole", "coil effort", "power", "magnetorquer power"),
        _NO_FIELD,
    ),
    Rule(
        "references.latitude references.longitude references.height",
        lambda use: use.case.references[int(use.route[1])].frame == "station",
        "belongs to a ground station only",
    ),
    Rule(
        "spacecraft.panels",
        lambda use: use.judges("generated power") or _is_sighted(use, str(use.route[-2])),
        _NO_POWER,
    ),
    Rule("faults", lambda use: not isinstance(use.fault, PanelFault) or use.judges("generated power"), _NO_POWER),
    Rule(
        "commands",
        lambda use: use.timeline.is_seen(use.case.commands[int(use.route[1])].time),
        "comes after the last sample",
    ),
    Rule(
        "spacecraft.sensors.magnetometer.from_coils",
        lambda use: use.case.spacecraft.magnetorquers,
        "needs magnetorquers",
    ),
    Rule(
        "spacecraft.mass", _needs_the_mass, "needs slosh, a mode's translation, or a criterion on the velocity change"
    ),
    Rule(
        "spacecraft.thrusters.specific_impulse",
        lambda use: use.case.spacecraft.propellant is not None or use.judges("propellant used"),
        "moves only the propellant, which is neither limited nor judged",
    ),
    Rule("spacecraft.propellant", lambda use: use.case.spacecraft.thrusters, "needs thrusters"),
    Rule("spacecraft.onboard.thrusters.specific_impulse", lambda use: False, "is not told to the controller"),
    Rule(f"{_WHEEL}.imbalance.position", _has_imbalance("static"), "needs a static imbalance", spares_a_row=True),
    Rule(
        f"{_WHEEL}.imbalance.dynamic_phase", _has_imbalance("dynamic"), "needs a dynamic imbalance", spares_a_row=True
    ),
    Rule("references.profile", _has_a_slew, "limits no slew, since the spacecraft starts on that reference"),
    Rule("controllers references", _is_in_charge, "belongs to a switch after which no controller is called"),
    Rule("faults", _of_fault(Timeline.meets_a_sample), "falls between two samples, or after the last"),
    Rule("faults", _meets_a_reading, "may fall between two readings of its sensor, or after the last that arrives"),
    Rule("faults", _of_fault(Timeline.has_a_size), "has a size of zero", spares_a_row=True),
    Rule("faults", _of_fault(Timeline.is_news), "is hidden by another, such as of a part that has failed by then"),
    Rule("faults", lambda use: use.has_field or not isinstance(use.fault, CoilFault), _NO_FIELD),
    Rule("faults.reported_after", _is_told_in_time, "ends after the last sample"),
    Rule("faults.duration", lambda use: use.fault.kind != "spike", "does not apply to a spike"),
    Rule(
        "controllers.parameters commands",
        lambda use: use.route[: 2 if use.route[0] == "commands" else 4] not in use.timeline.replaced_parameters,
        "is replaced by a timed step before the controller runs with it",
        code="hidden-parameter",
        edition=2,
    ),
)


def unmet_rule(use: Use) -> Rule | None:
    """Why the run does not read the field, or None if it does."""
    name = ".".join(part for part in use.route if isinstance(part, str)) + "."
    return next((rule for rule in _rules_of(name) if not rule.is_read(use)), None)


@lru_cache(maxsize=1024)
def _rules_of(name: str) -> list[Rule]:
    return [rule for rule in RULES if name.startswith(tuple(f"{start}." for start in rule.fields.split()))]
