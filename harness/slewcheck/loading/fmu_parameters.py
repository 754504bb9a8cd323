"""Turns a scenario's parameters into values for an FMU's."""

import math
from typing import Any

from slewcheck.errors import RunError
from slewcheck.loading.fmu_names import Element, FmuNames
from slewcheck.loading.fmu_types import FLOATS, NUMERIC
from slewcheck.loading.fmu_units import Declared, FmuUnits
from slewcheck.loading.fmu_values import StagedValues
from slewcheck.loading.fmu_wiring import Wiring
from slewcheck.notes import warn
from slewcheck_models.units import parse_unit
from slewcheck_sut import Config

_PARAMETERS = ("parameter", "structuralParameter")


class FmuParameters:
    def __init__(self, names: FmuNames, units: FmuUnits, wiring: Wiring, staged: StagedValues) -> None:
        self._names, self._units, self._wiring, self._staged = names, units, wiring, staged

    def stage_given(self, config: Config) -> None:
        """Those that the scenario sets before the run. It asks for the others too, so that a slip gets a hint."""
        for variable in self._names.variables.values():
            if variable.causality == "parameter" and variable.type in NUMERIC:
                config.parameter(variable.name, math.nan, self._unit(variable))
        spellings: dict[str, str] = {}
        for name in config._given:
            if not any(variable.causality in _PARAMETERS for variable in self._names.meant_by(name)):
                continue  # reported as for any kind of controller
            element = self._element(name)
            if element.variable.causality != "parameter":
                continue
            if (other := spellings.setdefault(element.name, name)) != name:
                raise RunError(f'"{other}" and "{name}" are the same parameter of the FMU. Write both in one way')
            self._stage(element, config.parameter(name, math.nan, self._unit(element.variable)))

    def stage_change(self, name: str, si: float) -> None:
        """Of one that may change during the run."""
        element = self._element(name)
        if reason := self._why_not_tunable(element):
            raise RunError(f'the FMU\'s "{name}" cannot be changed during a run: {reason}')
        if not math.isfinite(si):
            raise RunError(f'the FMU\'s "{name}" cannot be changed to {si}')
        self._stage(element, si)

    def _element(self, name: str) -> Element:
        try:
            elements = self._names.elements(name)
        except ValueError as error:
            raise RunError(str(error)) from None
        if len(elements) != 1:
            example = f', such as "{elements[0].name}"' if elements else ""
            raise RunError(f'the FMU\'s "{name}" is an array of {len(elements)}. Set one element at a time{example}')
        variable = elements[0].variable
        if variable.causality == "structuralParameter" or variable.type not in NUMERIC:
            obstacle = "structural" if variable.type in NUMERIC else f"of type {variable.type}"
            raise RunError(f'the FMU\'s "{name}" is {obstacle}, which a scenario cannot set')
        return elements[0]

    def _why_not_tunable(self, element: Element) -> str | None:
        variable = element.variable
        if variable.causality == "parameter":
            if variable.variability == "tunable":
                return None
            return f"its variability is {variable.variability}. Export it as tunable"
        if variable.causality != "input":
            return f"its causality is {variable.causality}, and not parameter or input"
        if element.storage in self._wiring.left_at_start:
            return None
        if element.storage in self._wiring.fed:
            return "it is a mapped input, which each sample sets"
        return 'it is an input that the mapping does not list. Add it to "left_at_start"'

    def _unit(self, variable: Any) -> str | None:
        if variable.type not in FLOATS:
            return ""
        declared = self._units.of(variable)
        return declared.readings[0].unit if declared and declared.readings else None

    def _stage(self, element: Element, si: float) -> None:
        variable = element.variable
        value = _in_own_unit(element.name, si, self._units.of(variable)) if variable.type in FLOATS else si
        self._staged.put(element, value)
        _check_bounds(element, value)


def _in_own_unit(name: str, si: float, declared: Declared | None) -> float:
    if declared is None:
        return si
    if not declared.readings:
        raise RunError(f'the unit "{declared.name}" of the FMU\'s "{name}" is not known, nor is a BaseUnit for it')
    if declared.conflict:
        warn("fmu-unit", f"{declared.conflict}, which is used. Correct one of the two in the FMU")
    scale = declared.readings[0]
    return (si / parse_unit(scale.unit).factor - scale.offset) / scale.factor


def _check_bounds(element: Element, value: float) -> None:
    variable = element.variable
    for side, sign in (("min", -1), ("max", 1)):
        bound = getattr(variable, side) or getattr(variable.declaredType, side, None)
        if bound and sign * (value - float(bound)) > 1e-9 * abs(float(bound)):
            what = f'{variable.causality} "{element.name}"'
            warn("fmu-range", f"the FMU's {what} is set beyond its {side} of {bound}. Keep it within that")
