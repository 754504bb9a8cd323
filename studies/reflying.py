"""Flies a plan's scenarios again, with some fields changed."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from slewcheck import vary
from slewcheck.campaigns.pool import WorkerPool
from slewcheck.criteria.checks import Check
from slewcheck.gate.execution import Execution
from slewcheck.plan.actions import Run
from slewcheck.plan.project import Plan, load_plan
from slewcheck.workers.worker import InProcess

Changes = dict[str, Any]

PLAN = load_plan(Path(__file__).parents[1])
WHEELS, PARAMETER = "spacecraft.wheels[*].", "controller.parameters."

_ONBOARD = PLAN.scenario("Overhead pass").run().case.spacecraft.onboard
NO_MODEL_ERROR: Changes = {"spacecraft.inertia": _ONBOARD.inertia, WHEELS + "inertia": 0.6452e-3}
NO_MODEL_ERROR |= {f"spacecraft.wheels[{i}].axis": axis for i, axis in enumerate(_ONBOARD.wheel_axes or (), 1)}
NO_MODEL_ERROR |= {WHEELS + "torque_gain": 1}
NO_FRICTION: Changes = {WHEELS + "coulomb_friction": 0, WHEELS + "viscous_friction": 0}
NO_DRAG: Changes = {"environment.atmosphere": "none"}
INERTIAL: Changes = {"reference.frame": "inertial"}
NO_DIPOLE: Changes = {"spacecraft.residual_dipole": (0, 0, 0)}
NO_GRADIENT: Changes = {"environment.gravity_gradient": False}


def jitter(rpm: int, on: str) -> Changes:
    return {WHEELS + "motor.jitter": f"{rpm} rpm", WHEELS + "motor.jitter_on": on}


def checks_with(name: str, changes: Changes, plan: Plan = PLAN, mistake: str = "") -> dict[int, Check]:
    """By step number, and before any waiver. Each run has the changes, and its controllers have the mistake."""

    def changed(run: Run) -> Run:
        case = vary(run.case, changes)
        if mistake:
            case = case.but(controllers=[one.but(mistake=mistake) for one in case.controllers])
        return replace(run, case=case)

    scenario = plan.scenario(name)
    actions = (changed(one) if isinstance(one, Run) else one for one in scenario.actions)
    return Execution(replace(scenario, actions=tuple(actions)), WorkerPool(InProcess())).finish().checks
