"""Flies the waived checks with their suspected causes removed one at a time, and on several seeds if there is noise.

`python studies/factors.py` prints the tables of factors in docs/reproduction.md and docs/trust.md. Name parts of it,
as in `python studies/factors.py uasat slew`, to print only those.
"""

import sys
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path

from reflying import (
    INERTIAL,
    NO_DIPOLE,
    NO_DRAG,
    NO_FRICTION,
    NO_GRADIENT,
    NO_MODEL_ERROR,
    PARAMETER,
    PLAN,
    WHEELS,
    Changes,
    checks_with,
    jitter,
)

from slewcheck.criteria.checks import Check
from slewcheck.plan.project import Plan, load_plan
from slewcheck.reports.figures import markdown_table

MISSION = Path(__file__).parents[1] / "harness/slewcheck/starters/mission"
SEEDS = 8  # For a check on a median, each stands for another block of 25.
SHIPPED: dict[str, Changes] = {"as shipped": {}}


def cell(checks: list[Check]) -> str:
    """Gives the range of the values, and how many of them pass."""
    values = sorted(check.measured for check in checks if check.measured is not None)
    ends = [f"{value:.{3 if value < 1000 else 4}g}" for value in values[:1] + values[-1:]] + ["none"] * (
        len(values) < len(checks)
    )
    span, passes = " to ".join(dict.fromkeys([ends[0], ends[-1]])), sum(map(bool, checks))
    text = f"{span} ({passes})" if len(checks) > 1 else span
    return f"**{text}**" if passes == len(checks) else text


def table(
    requirements: str, variants: dict[str, Changes], seeds: int = 1, plan: Plan = PLAN, by_waiver: bool = False
) -> None:
    """Prints a row for each variant and a column for each waiver, or with `by_waiver` the other way round."""
    links = [link for link in plan.links if link.waiver and link.requirement in requirements.split()]
    links.sort(key=lambda link: link.requirement)
    rows, units = [], {}
    for name, changes in variants.items():
        flown = {
            scenario: [checks_with(scenario, changes | {"seed": seed}, plan) for seed in range(seeds)]
            for scenario in dict.fromkeys(link.scenario for link in links)
        }
        columns = [[checks[link.step] for checks in flown[link.scenario]] for link in links]
        units = {number: column[0].unit for number, column in enumerate(columns)}
        rows.append([name, *map(cell, columns)])
    names = [f"{link.requirement} {link.case or ''}".strip() for link in links]
    grid = [["Waiver" if by_waiver else "Flown with"], *rows]
    grid[0] += [f"{name} ({units[number]})" if units[number] else name for number, name in enumerate(names)]
    header, *body = map(list, zip(*grid, strict=True)) if by_waiver else grid
    print(markdown_table(header, body), flush=True)


def without(factors: dict[str, Changes]) -> Iterator[tuple[str, Changes]]:
    """Yields each way to remove one or more of the factors."""
    for count in range(1, len(factors) + 1):
        for names in combinations(factors, count):
            yield ", ".join(f"no {name}" for name in names), {k: v for name in names for k, v in factors[name].items()}


def uasat() -> None:
    factors = {"model error": NO_MODEL_ERROR, "friction": NO_FRICTION, "drag": NO_DRAG}
    table("UAS-002 UAS-006 UAS-008", SHIPPED | dict(without(factors)))


def slew() -> None:
    limits = {"momentum limit": {WHEELS + "max_momentum": None}, "torque limit": {WHEELS + "max_torque": None}}
    table("SLW-005", SHIPPED | dict(without(limits)))
    gains = {f"twice {gain}": {PARAMETER + gain: 2} for gain in ("kp", "kd")}
    table("SLW-006", SHIPPED | gains | {"no demand for a rate": {"reference.extra_rate": (0, 0, 0)}})


def m6p_jitter() -> None:
    readings = {f"{rpm} rpm, {on}": jitter(rpm, on) for on in ("speed", "command", "feedback") for rpm in (2, 4)}
    table("M6P-001 M6P-002 M6P-003 M6P-004 M6P-005", readings, SEEDS, by_waiver=True)


def m6p_motors() -> None:
    table("M6P-015 M6P-041", SHIPPED | {"anti-windup": {WHEELS + "motor.anti_windup": True}}, SEEDS)


def gyroless() -> None:
    model: Changes = {PARAMETER + "eq. 25": 0}
    table("PDM-007", SHIPPED | {"a field model": model, "a field model, no damping": model | {PARAMETER + "kb": 0}})


def ukdmc() -> None:
    factors = {"orbit rate": INERTIAL, "dipole": NO_DIPOLE, "gravity gradient": NO_GRADIENT}
    no_bias: Changes = {PARAMETER + "wheel 2 bias": 0, "spacecraft.wheels[2].speed": 0}
    table("TWO-009", SHIPPED | dict(without(factors)) | {"no wheel bias": no_bias}, SEEDS)


def mission() -> None:
    plan, gyro = load_plan(MISSION), "spacecraft.sensors.gyro_a."
    steadier: dict[str, Changes] = {"a bias instability of 0.2 deg/h": {gyro + "bias_instability": "0.2 deg/h"}}
    noises = {"bias instability": {gyro + "bias_instability": 0}, "angle random walk": {gyro + "angle_random_walk": 0}}
    table("IMG-2 FLT-3", SHIPPED | steadier | dict(without(noises)), SEEDS, plan)
    table("IMG-13", steadier, 2, plan)  # Each run is a week long.


if __name__ == "__main__":
    parts = {part.__name__: part for part in (uasat, slew, m6p_jitter, m6p_motors, gyroless, ukdmc, mission)}
    if unknown := [name for name in sys.argv[1:] if name not in parts]:
        sys.exit(f'"{unknown[0]}" is not a part of this study. The parts are {", ".join(parts)}.')
    for name in sys.argv[1:] or parts:
        parts[name]()
