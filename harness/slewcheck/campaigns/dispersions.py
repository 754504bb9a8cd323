"""Distributions on the fields of a Case. Each turns numbers between 0 and 1 into a value of its field."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np

from slewcheck.case import Case, Dispersion
from slewcheck.fields import Field, find_fields
from slewcheck.notes import warn
from slewcheck_models import units
from slewcheck_models.rotations import from_rotation_vector, multiply, rotate, to_rotation_vector
from slewcheck_models.vectors import Array, Like, cross, norm, scale, unit

FORMS = {
    "between": r"(?:uniform )?between (.+) and (.+)",
    "within": r"(?:uniform )?within (.+)",
    "normal": r"normal with deviation (.+)",
    "choice": r"one of (.+)",
    "in turn": r"each of (.+)",
    "cone": r"tilted by up to (.+)",
    "normal tilt": r"tilted with deviation (.+)",
    "any": r"any (?:rotation|direction)()",
}
TILTS = ("cone", "normal tilt", "any")
CHOICES = ("choice", "in turn")
ABSOLUTE = ("between", *CHOICES, "any")  # whose draw does not depend on the nominal value
_normal = NormalDist().inv_cdf


def parse_dispersions(case: Case, name: str, text: str) -> list[Dispersion]:
    """One for each field that the name stands for. Each is drawn by itself."""
    for form, pattern in FORMS.items():
        if match := re.fullmatch(pattern, units.tidy(text), re.IGNORECASE):
            return [_dispersion(field, form, match.groups()) for field in find_fields(case, name)]
    forms = "; ".join(
        form.replace("(.+)", "...").replace("(?:uniform )?", "uniform ") for form in list(FORMS.values())[:-1]
    )
    raise ValueError(f'"{text}" is not a distribution. Write one of: {forms}; any rotation')


def _dispersion(field: Field, form: str, words: tuple[str, ...]) -> Dispersion:
    kind = "direction" if form in TILTS and field.route == ("initial", "rate") and any(field.value) else _kind(field)
    if field.unit is None or field.route[0] in ("duration", "step", "seed"):
        raise ValueError(f"{field.name} is not a quantity that can be dispersed")
    if form in TILTS and kind == "numbers":
        raise ValueError(f"{field.name} is not an attitude, a direction or an inertia, so it cannot be tilted")
    if form not in TILTS and kind in ("attitude", "direction"):
        raise ValueError(f'{field.name} is dispersed by "tilted by up to", "tilted with deviation" or "any rotation"')
    relative = form in ("within", "normal") and words[0].endswith("%")
    texts = re.split(r",? or |, ", words[0]) if form in CHOICES else words if form != "any" else ("180 deg",)
    texts = _sharing_units(texts)
    numbers = tuple(units.read(text, "rad" if form in TILTS else "" if relative else field.unit) for text in texts)
    if any(isinstance(number, tuple) for number in numbers):
        raise ValueError(f"give single numbers, which apply to each component. To differ, write {field.name}[1]")
    if kind == "inertia" and form not in TILTS and not relative:
        raise ValueError("an inertia's principal moments are dispersed in %, as in: uniform within 5 %")
    if form in ("within", "normal") and (field.value is None or (relative and not np.any(field.value))):
        raise ValueError(f"{field.name} has no value to disperse about. Set it first, or write: uniform between")
    if numbers[0] >= numbers[1] if form == "between" else form not in CHOICES and numbers[0] <= 0:
        raise ValueError("the distribution has no width")
    if isinstance(field.value, int) and form not in CHOICES:
        raise ValueError(f"{field.name} is a whole number. Write: one of 1, 2 or 3")
    size = 1 if not isinstance(field.value, tuple) else {"attitude": 3, "direction": 2}.get(kind, len(field.value))
    if form in CHOICES and len(set(numbers)) == 1:
        warn("one-value", 'there is only one value to draw. Give more, or set it in "these values:"')
    written = "" if relative else units.split(texts[-1])[1]
    if field.unit == "any" and len({units.parse_unit(units.split(text)[1]).dimension for text in texts}) > 1:
        warn("dispersion-unit", "these values are in units of different dimensions. Give them all in one")
    return Dispersion(
        route=field.route, form=form, kind=kind, numbers=numbers, relative=relative, size=size, unit=written
    )


def _sharing_units(texts: Sequence[str]) -> list[str]:
    """In "10, 50 or 100 %", a bare number has the unit of the next one that has any."""
    shared, last = [], ""
    if re.fullmatch(units.NUMBER, texts[-1].strip()) and not all(re.fullmatch(units.NUMBER, t.strip()) for t in texts):
        warn(
            "dispersion-unit",
            f'"{texts[-1]}" has no unit, and is read in SI. Give it the unit of the numbers before it',
        )
    for text in reversed(texts):
        if re.fullmatch(units.NUMBER, text.strip()):
            text = f"{text} {last}".strip()
        elif "[" not in text:
            last = units.split(text)[1]
        shared.append(text)
    return shared[::-1]


def _kind(field: Field) -> str:
    if not isinstance(field.value, tuple):
        return "numbers"
    if field.route[-1] in ("attitude", "mounting"):
        return "attitude"
    if field.route[-1] in ("axis", "boresight", "normal") or field.route[-2] in ("wheel_axes", "axes"):
        return "direction"
    if isinstance(field.value[0], tuple):
        if field.route[-1] != "inertia":
            raise ValueError(f"{field.name} is a list: write {field.name}[*]")
        return "inertia"
    return "numbers"


def drawn(dispersion: Dispersion, nominal: Any, shares: Like) -> tuple[Any, list[float]]:
    """The field's value for these `size` numbers, and the figures that describe the draw in a report."""
    if dispersion.kind == "direction":
        turn = _tilt_of(dispersion, _floats(nominal if abs(norm(nominal) - 1) < 1e-9 else unit(nominal)), shares)
        return rotate(_floats(from_rotation_vector(turn)), nominal), list(turn)
    if dispersion.form in TILTS:
        rotation = _floats(_rotation(dispersion, shares))
        if dispersion.kind == "attitude":
            return multiply(nominal, rotation), list(to_rotation_vector(rotation))
        matrix = np.array(rotate(rotation, np.eye(3)))
        return _symmetric(matrix @ np.array(nominal) @ matrix.T), list(to_rotation_vector(rotation))
    if dispersion.kind == "inertia":
        return _with_drawn_moments(dispersion, nominal, shares)
    if isinstance(nominal, tuple):
        values = [_number(dispersion, part, share) for part, share in zip(nominal, shares, strict=True)]
        return tuple(values), values
    value = _number(dispersion, nominal, shares[0])
    return value, [value]


def _floats(numbers: Like) -> tuple[float, ...]:
    """Python's own, with which arithmetic and validation are several times faster than with numpy's."""
    return tuple(map(float, numbers))


def _with_drawn_moments(dispersion: Dispersion, inertia: Like, shares: Like) -> tuple[list[list[float]], list[float]]:
    """No moment of a real body is above the sum of the others. One that is so already is left as it is drawn."""
    nominal, axes = _principal(tuple(map(tuple, inertia)))
    free = [_number(dispersion, moment, share) for moment, share in zip(nominal, shares, strict=True)]
    nominal_trace, trace = (first + second + third for first, second, third in (nominal, free))
    moments = [
        moment if max(2 * before - nominal_trace, 0.0) > 1e-9 * moment else min(moment, trace - moment)
        for before, moment in zip(nominal, free, strict=True)
    ]
    return _symmetric((axes * moments) @ axes.T), moments


@lru_cache(maxsize=64)
def _principal(inertia: tuple[tuple[float, ...], ...]) -> tuple[list[float], Array]:
    moments, axes = np.linalg.eigh(inertia)
    return moments.tolist(), axes


def _number(dispersion: Dispersion, nominal: float, share: float) -> float:
    numbers = dispersion.numbers
    if dispersion.form in CHOICES:
        return numbers[min(int(share * len(numbers)), len(numbers) - 1)]
    if dispersion.form == "between":
        return numbers[0] + share * (numbers[1] - numbers[0])
    spread = numbers[0] * (abs(nominal) if dispersion.relative else 1.0)
    return nominal + spread * (2 * share - 1 if dispersion.form == "within" else _normal(share))


def _rotation(dispersion: Dispersion, shares: Like) -> Like:
    if dispersion.form == "normal tilt":
        return from_rotation_vector([dispersion.numbers[0] * _normal(share) for share in shares])
    first, second, third = shares
    if dispersion.form == "any":  # uniform on the unit quaternions, and so on the rotations
        outer, inner = math.sqrt(1 - first), math.sqrt(first)
        return (*_circle(outer, second), *_circle(inner, third))
    height = 2 * second - 1
    return from_rotation_vector(
        scale(dispersion.numbers[0] * first ** (1 / 3), (*_circle(math.sqrt(1 - height**2), third), height))
    )


def _tilt_of(dispersion: Dispersion, direction: tuple[float, ...], shares: Like) -> Like:
    """A rotation vector square to the direction. In a cone, the tilted direction is uniform over the cap."""
    if dispersion.form == "normal tilt":
        along = [dispersion.numbers[0] * _normal(share) for share in shares]
    else:
        along = list(_circle(math.acos(1 - shares[0] * (1 - math.cos(dispersion.numbers[0]))), shares[1]))
    return [along[0] * a + along[1] * b for a, b in zip(*_square_to(direction), strict=True)]


@lru_cache(maxsize=256)
def _square_to(direction: tuple[float, ...]) -> tuple[Like, Like]:
    first = cross(direction, (1.0, 0.0, 0.0))
    first = unit(first if norm(first) > 0.5 else cross(direction, (0.0, 1.0, 0.0)))
    return _floats(first), _floats(cross(direction, first))


def _circle(radius: float, share: float) -> tuple[float, float]:
    return radius * math.cos(2 * math.pi * share), radius * math.sin(2 * math.pi * share)


def _symmetric(matrix: Array) -> list[list[float]]:
    return ((matrix + matrix.T) / 2).tolist()
