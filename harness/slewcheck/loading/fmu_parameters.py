"""Turns a scenario's parameters into values for an FMU's."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from slewcheck.errors import RunError
from slewcheck.loading.fmu_units import Declared, FmuUnits
from slewcheck.loading.fmu_wiring import FLOATS
from slewcheck.notes import warn
from slewcheck_models.units import parse_unit
from slewcheck_sut import Config


def parameter_values(description: Any, units: FmuUnits, config: Config) -> Iterator[tuple[Any, str, float]]:
    """Each variable that the scenario sets, the type that it is set as, and its value in the FMU's unit."""
    for variable in description.modelVariables:
        if variable.causality not in ("parameter", "structuralParameter"):
            continue
        name, kind, given = variable.name, variable.type, variable.name in config._given
        if kind == "Enumeration":
            kind = "Integer" if description.fmiVersion.startswith("2") else "Int64"
        if obstacle := _obstacle(variable):
            if given:
                raise RunError(f'the FMU\'s parameter "{name}" is {obstacle}, which a scenario cannot set')
            continue
        declared = units.of(variable) if kind in FLOATS else None
        unit = declared.readings[0].unit if declared and declared.readings else None
        si = config.parameter(name, math.nan, unit if kind in FLOATS else "")
        if given:
            value = _in_own_unit(name, si, declared) if kind in FLOATS else _whole(variable, kind, si)
            _check_bounds(variable, value)
            yield variable, kind, value


def _obstacle(variable: Any) -> str | None:
    if variable.causality == "structuralParameter":
        return "structural"
    if variable.dimensions:
        return f"an array of {variable.type}"
    return f"of type {variable.type}" if variable.type in ("String", "Binary", "Clock") else None


def _in_own_unit(name: str, si: float, declared: Declared | None) -> float:
    if declared is None:
        return si
    if not declared.readings:
        raise RunError(f'the unit "{declared.name}" of the FMU\'s "{name}" is not known, nor is a BaseUnit for it')
    if declared.conflict:
        warn(f"{declared.conflict}, which is used. Correct one of the two in the FMU")
    scale = declared.readings[0]
    return (si / parse_unit(scale.unit).factor - scale.offset) / scale.factor


def _whole(variable: Any, kind: str, value: float) -> int:
    if variable.type == "Enumeration" and variable.declaredType:
        items = {int(item.value): item.name for item in variable.declaredType.items}
        fits, wanted = value in items, "one of " + ", ".join(f"{number} ({name})" for number, name in items.items())
    elif kind == "Boolean":
        fits, wanted = value in (0, 1), "0 or 1"
    else:
        limits = np.iinfo("int32" if kind == "Integer" else kind.lower())
        fits = float(value).is_integer() and limits.min <= value <= limits.max
        wanted = f"a whole number from {limits.min} to {limits.max}"
    if not fits:
        raise RunError(
            f'the FMU\'s parameter "{variable.name}" is of type {variable.type}: it takes {wanted}, not {value:.12g}'
        )
    return int(value)


def _check_bounds(variable: Any, value: float) -> None:
    for side, sign in (("min", -1), ("max", 1)):
        bound = getattr(variable, side) or getattr(variable.declaredType, side, None)
        if bound and sign * (value - float(bound)) > 1e-9 * abs(float(bound)):
            warn(f'the FMU\'s parameter "{variable.name}" is set beyond its {side} of {bound}. Keep it within that')
