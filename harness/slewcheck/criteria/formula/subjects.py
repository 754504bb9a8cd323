"""What is known of a subject before any run: whether it has a sign, several channels, or a jump at half a turn."""

from dataclasses import replace
from enum import Enum, auto

from slewcheck.criteria.formula.forms import Subject
from slewcheck.signals.definitions import SATURATION, Definition, find

_UNSIGNED_ANGLES = ("pointing error", "ground-track error")
_AXIS_ERRORS = ("roll error", "pitch error", "yaw error")
_LEVELS = ("latitude", "elevation", "euler angles")
_WRAPPING = ("euler angles", "euler angle error", "attitude error", *_AXIS_ERRORS)
_HELD = ("commanded", "wheel torque", "dipole", "body torque", "control torque", "attitude estimate")


class Sign(Enum):
    """What the sign of a signal tells."""

    NONE = auto()  # it is never negative, like a length or a power
    DIRECTION = auto()  # which way, as of an error or a speed: "below" speaks of its size
    LEVEL = auto()  # how high, as of a latitude or a temperature: -30 is below 1


def definition_of(subject: Subject) -> Definition | None:
    return None if subject.published else find(subject.name)


def sign_of(subject: Subject) -> Sign:
    known = definition_of(subject)
    if subject.magnitude or is_length(subject):
        return Sign.NONE
    if subject.rate or subject.band or (subject.index and subject.index.name != "MPE"):
        return Sign.DIRECTION
    if subject.age or has_no_sign(subject) or (known is None and not subject.published):
        return Sign.NONE
    if known is None or not known.built_in or subject.name in _LEVELS or "limb" in subject.name:
        return Sign.LEVEL
    return Sign.NONE if known.shape == "scalar" and subject.name not in _AXIS_ERRORS else Sign.DIRECTION


def is_length(subject: Subject) -> bool:
    known = definition_of(subject)
    return bool(known and known.shape == "vector" and not (subject.each or subject.age) and subject.axis is None)


def is_unsigned_angle(subject: Subject) -> bool:
    """Tells whether it is the angle between two directions, which hides which way one lies from the other."""
    is_between = subject.name.startswith("angle between") and "limb" not in subject.name
    return not (subject.published or subject.rate or subject.age) and (subject.name in _UNSIGNED_ANGLES or is_between)


def has_no_sign(subject: Subject) -> bool:
    """Tells whether it is a length, an angle or a share that is worked out without a sign."""
    is_share = not (subject.published or subject.rate) and subject.name.startswith(SATURATION)
    return is_length(subject) or is_unsigned_angle(subject) or is_share


def is_of_wheels(subject: Subject) -> bool:
    known = definition_of(subject)
    return bool(known and known.shape == "wheels" and subject.wheel is None and not subject.age)


def has_channels(subject: Subject) -> bool:
    return subject.each or is_of_wheels(subject)


def wraps(subject: Subject) -> bool:
    """Tells whether it is an angle that jumps by a whole turn at ±180 deg."""
    known = definition_of(subject)
    return bool(known and known.built_in and subject.name in _WRAPPING)


def is_command(subject: Subject) -> bool:
    """Tells whether it is a built-in signal that is set at each sample and held until the next."""
    return not subject.published and (subject.name.startswith(_HELD) or subject.name.endswith(" activity"))


def saturation(subject: Subject) -> Subject:
    """Gives the share of its hardware limit that each channel is at."""
    if subject.published or subject.rate or subject.age or not find(f"{SATURATION}{subject.name}"):
        raise ValueError(f"the {subject.name} has no hardware limit of its own to saturate at")
    return replace(
        subject,
        name=f"{SATURATION}{subject.name}",
        each=subject.each or is_length(subject),
        magnitude=False,
        signed=False,
    )
