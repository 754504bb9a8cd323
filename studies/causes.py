"""Tests the cause that each waiver gives, by flying its scenario without that cause.

`python studies/causes.py` prints the table of causes in docs/reproduction.md. A test holds each waiver to it.
A cause belongs here only if it also holds on each of the seeds of factors.py.
"""

from collections.abc import Iterator
from typing import NamedTuple

from reflying import (
    INERTIAL,
    NO_DIPOLE,
    NO_FRICTION,
    NO_GRADIENT,
    PARAMETER,
    PLAN,
    WHEELS,
    Changes,
    checks_with,
    jitter,
)

from slewcheck.criteria.checks import Check
from slewcheck.plan.tracing import Link
from slewcheck.reports.figures import markdown_table, numbers


class Cause(NamedTuple):
    removal: str
    changes: Changes
    waivers: tuple[str, ...]  # each a requirement, or "requirement: case"


CAUSES = (
    Cause("no friction", NO_FRICTION, ("UAS-006",)),
    Cause("unlimited wheels", {WHEELS + "max_torque": None, WHEELS + "max_momentum": None}, ("SLW-005",)),
    Cause("no demand for a rate", {"reference.extra_rate": (0, 0, 0)}, ("SLW-006",)),
    Cause("4 rpm on the wheel speed", jitter(4, "speed"), ("M6P-003: Pointing B", "M6P-004: Pointing A")),
    Cause(
        "4 rpm on the command", jitter(4, "command"), ("M6P-003: Pointing A", "M6P-004: Slew 1A", "M6P-004: Slew 2A")
    ),
    Cause("anti-windup", {WHEELS + "motor.anti_windup": True}, ("M6P-015", "M6P-041")),
    Cause("no momentum dumping", {PARAMETER + "dumping gain": 0}, ("M6P-020", "M6P-021", "M6P-022")),
    Cause("a field model", {PARAMETER + "eq. 25": 0}, ("PDM-007",)),
    Cause("an inertial reference, no disturbance", INERTIAL | NO_DIPOLE | NO_GRADIENT, ("TWO-009",)),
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
