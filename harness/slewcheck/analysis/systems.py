"""The linearised plant and controller, as python-control systems."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from slewcheck.analysis.experiments import Bench
from slewcheck.analysis.jacobian import PROBE_SAMPLES, jacobian
from slewcheck.analysis.operating_point import operating_point, quiet
from slewcheck.analysis.smoothness import require_smooth
from slewcheck.case import Case


@dataclass(frozen=True)
class Linearisation:
    """Discrete-time StateSpace systems at the controller's period, in deviations from the operating point."""

    plant: Any  # from the commands to the attitude (a small turn in body axes), the rate and the wheel speeds
    controller: Any  # from those, through its sensors, to the commands: close it with positive feedback
    loop: Any  # 3 x 3, broken at the command in body axes: close it with negative feedback


def linearise(case: Case, time: float | None = None) -> Linearisation:
    """At `time`, or at the end of the run. Raises RunError if the law is not differentiable, or its state hidden."""
    import control

    case = quiet(case, time)
    require_smooth(Bench(case))
    with operating_point(case, PROBE_SAMPLES) as paused:
        closed, axes = jacobian(paused), paused.body_axes()
    own, sensed = closed.named("controller"), closed.named("attitude", "rate", "wheel speed")
    names, opened = np.array([name.replace(" ", "_") for name in closed.states]), closed.a - closed.b @ closed.c
    commands = [f"commanded_{name}" for name in closed.commands]
    plant = (opened[~own][:, ~own], closed.b[~own], np.eye(len(names))[sensed][:, ~own], 0)
    controller = (closed.a[own][:, own], closed.a[own][:, sensed], closed.c[:, own], closed.c[:, sensed])
    into_axis = closed.b @ np.linalg.pinv(axes)
    return Linearisation(
        control.ss(*plant, closed.period, inputs=commands, outputs=list(names[sensed]), states=list(names[~own])),
        control.ss(*controller, closed.period, inputs=list(names[sensed]), outputs=commands),
        control.ss(closed.a - into_axis @ axes @ closed.c, into_axis, -axes @ closed.c, 0, closed.period),
    )
