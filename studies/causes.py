"""Tests the cause that each waiver gives, by flying its scenario without that cause.

`python studies/causes.py` prints the table of causes in docs/reproduction.md. A test holds each waiver to it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from reflying import NO_DRAG, NO_FRICTION, NO_MODEL_ERROR, PARAMETER, PLAN, WHEELS, Changes, checks_with, jitter

from slewcheck.criteria.checks import Check
from slewcheck.plan.tracing import Link
from slewcheck.reports.figures import markdown_table, numbers
from slewcheck_models.rotations import from_euler


class Cause(NamedTuple):
    removal: str
    changes: Changes
    waivers: tuple[str, ...]  # each a requirement, or "requirement: case"


CAUSES = (
    Cause("no model error, friction or drag", NO_MODEL_ERROR | NO_FRICTION | NO_DRAG, ("UAS-002", "UAS-008")),
    Cause("no friction", NO_FRICTION, ("UAS-006",)),
    Cause("unlimited wheels", {WHEELS + "max_torque": None, WHEELS + "max_momentum": None}, ("SLW-005",)),
    Cause("no demand for a rate", {"reference.extra_rate": (0, 0, 0)}, ("SLW-006",)),
    Cause(
        "4 rpm on the wheel speed",
        jitter(4, "speed"),
        (
            "M6P-001: Pointing B",
            "M6P-003: Pointing A",
            "M6P-003: Pointing B",
            "M6P-004: Pointing A",
            "M6P-005: Pointing A",
            "M6P-005: Slew 1A",
        ),
    ),
    Cause("4 rpm on the command", jitter(4, "command"), ("M6P-004: Slew 1A", "M6P-004: Slew 2A", "M6P-005: Slew 2B")),
    Cause("anti-windup", {WHEELS + "motor.anti_windup": True}, ("M6P-015", "M6P-041")),
    Cause("no momentum dumping", {PARAMETER + "dumping gain": 0}, ("M6P-020", "M6P-021", "M6P-022")),
    Cause("a field model", {PARAMETER + "eq. 25": 0}, ("PDM-007",)),
    Cause(
        "the start at 20 deg",
        {"references[1].attitude": from_euler([0.349066] * 3)},
        ("TWO-006: zero-momentum, quaternion", "TWO-006: rate tracking, quaternion"),
    ),
    Cause(
        "an inertial reference, no disturbance",
        {"reference.frame": "inertial", "spacecraft.residual_dipole": (0, 0, 0), "environment.gravity_gradient": False},
        ("TWO-009",),
    ),
)
WAIVED = [link for link in PLAN.links if link.waiver]


def links_of(cause: Cause) -> list[Link]:
    return [link for link in WAIVED if {link.requirement, f"{link.requirement}: {link.case}"} & set(cause.waivers)]


def removed(cause: Cause) -> Iterator[tuple[Link, Check]]:
    flown = {name: checks_with(name, cause.changes) for name in {link.scenario for link in links_of(cause)}}
    for link in links_of(cause):
        yield link, flown[link.scenario][link.step]


if __name__ == "__main__":
    rows = []
    for cause in CAUSES:
        for link, check in removed(cause):
            measured, limit, _ = numbers(check)
            name, pinned = f"{link.requirement} {link.case or ''}".strip(), link.waiver and link.waiver.entry.measured
            rows.append([name, pinned or "", cause.removal, measured, limit, check.status])
    print(markdown_table(["Waiver", "At", "Flown with", "Gives", "Published, or limit", "Check"], sorted(rows)))
