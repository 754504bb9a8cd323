"""Connects an FMU's variables to the controller's inputs and outputs, as its mapping says."""

from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from slewcheck.errors import RunError, located
from slewcheck.files.fmu_mapping import ONLY_QUATERNIONS, FmuMapping, Mapped
from slewcheck.files.yaml_file import Document
from slewcheck.loading.fmu_names import Element, FmuNames, elements_of
from slewcheck.loading.fmu_types import CHOICES, NUMERIC, own_states
from slewcheck.loading.fmu_units import Declared, FmuUnits, Scale
from slewcheck.loading.ports import Ports
from slewcheck.notes import warn
from slewcheck.signals.enumerations import declared
from slewcheck_sut.layout import OUTPUT_FIELDS


@dataclass(frozen=True)
class Wire:
    variable: Any
    slots: tuple[tuple[Element, int], ...]  # each element's place in the flat inputs or outputs
    scale: Scale  # from the FMU's unit to the slots'


class Wiring:
    def __init__(self, names: FmuNames, units: FmuUnits, mapping: FmuMapping, document: Document, ports: Ports) -> None:
        self._names, self._units = names, units
        self.fed: set[tuple[str, int, int]] = set()  # the storage of each mapped input
        self.left_at_start: set[tuple[str, int, int]] = set()
        self.inputs: list[Wire] = []
        self.outputs: list[Wire] = []
        self.signals: dict[str, str] = {}  # name: unit
        slots = np.arange(max(len(ports.flat_inputs), len(ports.flat_outputs)))
        ins, outs = ports.places, ports.output_places(len(mapping.signals))
        for name, mapped in mapping.inputs.items():
            with located(document.place(("inputs", name))):
                try:
                    port = ports.port(name)
                except RunError as error:
                    raise ValueError(str(error)) from None
                if name in ports.named and (port.size == 4 and not port.unit) != bool(mapped.order):
                    raise ValueError(ONLY_QUATERNIONS)
                self._add_inputs(self._wires(mapped, slots[ins[name]], port.unit, "input"))
        for name, mapped in mapping.outputs.items():
            with located(document.place(("outputs", name))):
                self.outputs += self._wires(mapped, slots[outs[name]], OUTPUT_FIELDS[name].unit, "output")
        for slot, (name, mapped) in zip(slots[outs["signals"]], mapping.signals.items(), strict=True):
            with located(document.place(("signals", name))):
                self.outputs += self._wires(mapped, slot, None, "output")
                self.signals[name] = _signal_unit(mapped, self.outputs[-1])
        self._account_for_inputs(mapping.left_at_start, document)

    def _wires(self, mapped: Mapped, slots: Any, si_unit: str | None, causality: str) -> list[Wire]:
        """A signal has no `si_unit`: it is published in its own."""
        left = np.roll(np.atleast_1d(slots), -1 if mapped.order == "scalar last" else 0)
        elements = [element for name in mapped.variables for element in self._names.elements(name)]
        if len(elements) != len(left):
            hint = ""
            if si_unit is None and elements:
                hint = f'. Give each element a signal of its own, as with: variables: "{elements[0].name}"'
            raise ValueError(f"this takes {len(left)} values, and its variables hold {len(elements)}{hint}")
        wires = []
        for name, own in groupby(zip(elements, left.tolist(), strict=True), lambda pair: pair[0].variable.name):
            variable = self._names.variables[name]
            if variable.causality != causality or variable.type not in NUMERIC:
                raise ValueError(
                    f'"{name}" is not a numeric or Boolean {causality} of the FMU: '
                    f"its type is {variable.type}, and its causality {variable.causality}"
                )
            if variable.type in CHOICES and (unit := mapped.unit or si_unit):
                raise ValueError(f'"{name}" is of type {variable.type}, so it cannot be a quantity in {unit}')
            wires.append(Wire(variable, tuple(own), _scale(mapped, self._units.of(variable), si_unit)))
        return wires

    def _add_inputs(self, wires: list[Wire]) -> None:
        for wire in wires:
            for element, _ in wire.slots:
                if element.storage in self.fed:
                    warn("mapped-twice", f'"{element.name}" is mapped twice, and gets only the last value. Map it once')
                self.fed.add(element.storage)
            self.inputs.append(wire)

    def _forgotten(self) -> list[str]:
        """The inputs that are neither mapped nor left on purpose. An array that is so as a whole is named once."""
        names: list[str] = []
        known = self.fed | self.left_at_start
        for variable in self._names.variables.values():
            if variable.causality == "input":
                elements = elements_of(variable)
                rest = [element.name for element in elements if element.storage not in known]
                names += [variable.name] if len(rest) == len(elements) else rest
        return names

    def _account_for_inputs(self, left_at_start: tuple[str, ...], document: Document) -> None:
        for number, name in enumerate(left_at_start):
            with located(document.place(("left_at_start", number))):
                for element in self._names.elements(name):
                    if element.variable.causality != "input" or element.storage in self.fed:
                        raise ValueError(f'"{name}" is not an unmapped input of the FMU. Remove it here')
                    self.left_at_start.add(element.storage)
        if forgotten := self._forgotten():
            listed = ", ".join(name if name.isidentifier() else f'"{name}"' for name in [*left_at_start, *forgotten])
            warn(
                "fmu-unmapped",
                f"these inputs of the FMU are not mapped, and keep their start values: {', '.join(forgotten)}. "
                f"Map them, or write: left_at_start: [{listed}]",
                document.place(("inputs",)),
            )


def _signal_unit(mapped: Mapped, wire: Wire) -> str:
    return declared(mapped.states) if mapped.states is not None else own_states(wire.variable) or wire.scale.unit


def _scale(mapped: Mapped, declared: Declared | None, si_unit: str | None) -> Scale:
    if mapped.overrides and not (mapped.unit and declared and declared.name == mapped.overrides):
        own = f'"{declared.name}"' if declared else "none"
        raise ValueError(f'"overrides" goes with "unit", and names the unit that the FMU declares, which is {own}')
    if declared and declared.name == "1":  # which exporters also write where they know of no unit
        declared = None
    if mapped.unit:
        scale = Scale(mapped.unit).to(mapped.unit if si_unit is None else si_unit)
        if declared and not mapped.overrides and _contradicts(mapped.unit, declared):
            warn(
                "fmu-unit",
                f'the unit {mapped.unit} is used here, but the FMU declares "{declared.name}". '
                f'Remove "unit" or, if the FMU is wrong, add: overrides: "{declared.name}"',
            )
        return scale
    if declared and declared.conflict:
        warn("fmu-unit", f'{declared.conflict}. Say which is right, with "unit"')
    if declared is None:
        return Scale("")
    if not declared.readings:
        raise ValueError(f'the FMU\'s unit "{declared.name}" is not known, nor is a BaseUnit for it. Give "unit"')
    if si_unit is None:
        return declared.readings[0]
    return next(declared.scales_to(si_unit), None) or declared.readings[0].to(si_unit)  # the second says why not


def _contradicts(unit: str, declared: Declared) -> bool:
    return bool(declared.readings) and not any(Scale(unit).is_like(scale) for scale in declared.scales_to(unit))
