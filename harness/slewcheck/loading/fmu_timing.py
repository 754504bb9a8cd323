"""How an FMU is stepped through one control period, and where in it its outputs are read."""

import math
from dataclasses import dataclass
from typing import Any

from slewcheck.errors import located
from slewcheck.files.fmu_mapping import FmuMapping
from slewcheck.files.yaml_file import Document
from slewcheck.loading.fmu_types import storage
from slewcheck.loading.fmu_wiring import Wiring
from slewcheck.notes import warn

INSTANT = 1e-6  # of a period. FMI allows neither a step of zero, nor a get after a set without a step between.


@dataclass(frozen=True)
class Timing:
    step: float
    steps: int  # in a period
    read_after: int  # how many of them. Zero is before the inputs are set.
    instant: float = 0.0  # if not zero, a step this short is split off the first, and the outputs are read after it


def timing_of(description: Any, wiring: Wiring, mapping: FmuMapping, document: Document, period: float) -> Timing:
    with located(document.place(("model",))):
        fixed = None if mapping.step == "any" else _fixed_step(description)
        steps = _steps_in(period, fixed) if fixed else 1
        step = period / steps
        if mapping.model is None:
            warn(
                "fmu-timing",
                "the mapping does not say what kind of model the FMU is. Its outputs after a step are applied at the "
                "start of that step, which is a period early for a continuous model, and overstates its margins. "
                'Write "model: discrete" or "model: continuous"',
            )
            return Timing(step, steps, read_after=steps)
        if mapping.model == "discrete":
            return Timing(step, steps, read_after=1)
        if not mapping.feedthrough and (direct := _fed_through(description, wiring)):
            if description.coSimulation.canHandleVariableCommunicationStepSize and not fixed:
                return Timing(step, steps, read_after=1, instant=INSTANT * period)
            warn(
                "fmu-timing",
                f'the FMU\'s output "{direct[0]}" may depend directly on its inputs, and its step size cannot vary, so '
                "that part of it comes one period late. Export it with a variable step size, or write "
                '"feedthrough: delayed"',
            )
        return Timing(step, steps, read_after=0)


def _fixed_step(description: Any) -> float | None:
    interface, experiment = description.coSimulation, description.defaultExperiment
    preferred = None if interface.canHandleVariableCommunicationStepSize else experiment and experiment.stepSize
    steps = (float(step) for step in (interface.fixedInternalStepSize, preferred) if step)
    return next((step for step in steps if 0 < step < math.inf), None)


def _steps_in(period: float, fixed: float) -> int:
    if not math.isclose((steps := round(period / fixed)) * fixed, period, rel_tol=1e-6):
        raise ValueError(
            f"the FMU has a fixed step of {fixed:.9g} s, and the control period of {period:.9g} s is not a whole "
            'number of them. Change one of the two or, if the FMU does follow any step size, write "step: any"'
        )
    return steps


def _fed_through(description: Any, wiring: Wiring) -> list[str]:
    """The mapped outputs that may depend directly on a mapped input. One that does not say depends on all."""
    inputs = {storage(wire.variable) for wire in wiring.inputs}
    independent = {
        unknown.variable.name
        for unknown in description.outputs
        if unknown.dependencies is not None and not inputs & {storage(one) for one in unknown.dependencies}
    }
    return [wire.variable.name for wire in wiring.outputs if inputs and wire.variable.name not in independent]
