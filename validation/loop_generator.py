"""Attitude loops whose margins are known exactly. A loop depends on its number alone."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from exact_margins import growth_rate
from loop_design import OBSERVER, Array, Design
from loop_families import FAMILIES, Family, between
from numpy.random import Generator
from scipy.optimize import brentq

from slewcheck.case import Case

HERE = Path(__file__).parent
LONGEST = 50_000  # samples in the slowest time constant
DURATION = 10.0


@dataclass(frozen=True)
class Loop:
    name: str
    family: str
    language: str
    design: Design
    case: Case


def family_of(number: int) -> str:
    return list(FAMILIES)[number % len(FAMILIES)]


def loop(number: int) -> Loop:
    """Every fifth is unstable, by turns quickly and slowly. One in twenty may be four times slower than LONGEST."""
    random, family = np.random.default_rng(number), family_of(number)
    language = ("C", "Python")[sum(divmod(number, len(FAMILIES))) % 2]
    if number % 5 == 4:
        design, flaw = _unstable(random, FAMILIES[family], slowly=sum(divmod(number // 5, 2 * len(FAMILIES))) % 2 == 1)
    else:
        design, flaw = _stable(random, FAMILIES[family], LONGEST * (4 if number % 20 == 1 else 1)), ""
    figures = f"{np.trace(design.inertia) / 3:.3g} kg m², {1 / design.period:g} Hz, {design.bandwidth:.2g} rad/s"
    every = f"1 in {design.cycle}" if design.cycle > 1 else ""
    name = ", ".join(filter(None, (f"{number} {family} in {language}", figures, every, flaw)))
    duration = DURATION + design.period * int(random.integers(design.cycle))  # any instant of the law's cycle
    return Loop(name, family, language, design, _case(design, language, duration))


def _stable(random: Generator, family: Family, longest: float) -> Design:
    while True:
        design = family.draw(random)
        if growth_rate(design) * design.period < -1 / longest:
            return design


def _unstable(random: Generator, family: Family, slowly: bool) -> tuple[Design, str]:
    """A sound loop, with a flaw that is just severe enough for a drawn doubling time."""
    flaw, axis = family.flaws[random.integers(len(family.flaws))], int(random.integers(3))

    def excess(severity: float, design: Design, rate: float) -> float:
        return growth_rate(flaw(design, axis, severity)) - rate

    while True:
        design = _stable(random, family, LONGEST)
        doubling = between(random, 300, 3000) if slowly else max(1.0, between(random, 2, 20) / design.bandwidth)
        rate = math.log(2) / doubling
        if rate * design.period > 1 / LONGEST and (slowly or doubling < 100) and excess(1, design, rate) > 0:
            severity = brentq(excess, 0, 1, (design, rate), xtol=1e-9)
            return flaw(design, axis, severity), flaw.__name__.replace("_", " ")


def _case(design: Design, language: str, duration: float) -> Case:
    speeds = np.linalg.pinv(design.wheel_axes.T) @ design.momentum / design.wheel_inertia
    wheels = [
        {"axis": axis, "inertia": design.wheel_inertia, "max_torque": design.max_torque, "speed": speed}
        for axis, speed in zip(design.wheel_axes.tolist(), speeds.tolist(), strict=True)
    ]
    spacecraft = {
        "inertia": design.inertia.tolist(),
        "control_period": design.period,
        "delay": design.delay,
        "wheels": wheels,
        "body_torquer": None if wheels else {"max_torque": design.max_torque},
        "sensors": {"attitude": {}, "gyro": None if design.estimator == OBSERVER else {"bias": design.gyro_bias}},
    }
    in_c = "general_law_float.c" if design.single_precision else "general_law.c"
    source = HERE / (in_c if language == "C" else "general_law.py:GeneralLaw")
    nutation = math.hypot(*design.momentum) / np.linalg.eigvalsh(design.inertia)[0]
    return Case.model_validate(
        {
            "spacecraft": spacecraft,
            "controllers": [{"source": str(source), "parameters": _parameters(design)}],
            "references": [{"attitude": design.attitude}],
            "initial": {"frame": "reference"},
            "duration": duration,
            "step": 0.1 / nutation if nutation > 1 else None,  # so that RK4 adds no damping of its own
        }
    )


def _parameters(design: Design) -> dict[str, float]:
    tables: dict[str, Array] = {
        "kp": design.kp,
        "kd": design.kd,
        "ki": design.ki,
        "section": np.array(design.sections),
        "spread": -np.linalg.pinv(design.wheel_axes.T) if len(design.wheel_axes) else np.eye(3),
    }
    return {f"{name} {i}": float(value) for name, table in tables.items() for i, value in enumerate(table.flat)} | {
        "sections": len(design.sections),
        "estimator": design.estimator,
        "angle gain": design.angle_gain,
        "rate gain": design.rate_gain,
        "law every": design.law_every,
        "attitude every": design.attitude_every,
        "single precision": float(design.single_precision),
        "count": design.count,
    }
