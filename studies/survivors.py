"""Flies the surviving mutants of the winged satellite's controllers, and tests why each survives.

`python studies/survivors.py` prints the tables of survivors in docs/trust.md.
"""

import math

from reflying import PARAMETER, PLAN, Changes, checks_with

from slewcheck.reports.figures import markdown_table, numbers

DEAD, RPM, LATE = "the first wheel or axis is dead", "the wheel speeds are in rpm", "the commands are 5 periods late"


def table(scenario: str, columns: list[str], flights: dict[str, tuple[str, Changes]]) -> None:
    rows = []
    for name, (mistake, changes) in flights.items():
        checks = checks_with(scenario, changes, mistake=mistake).values()
        rows.append([name, *(numbers(check)[0] if check else f"**{numbers(check)[0] or 'none'}**" for check in checks)])
    print(markdown_table(["Flown with", *columns], rows))


def notched_pd() -> None:
    flights: dict[str, tuple[str, Changes]] = {
        "no mistake": ("", {}),
        "wheel 1 dead": (DEAD, {}),
    }
    table("The PD law with the wing and a notch", ["Gain margin", "Phase margin", "Settling"], flights)
    table("The wheels shake it", ["Jitter"], {name: flights[name] for name in ("no mistake", "wheel 1 dead")})


def unloading() -> None:
    wheel = PLAN.scenario("Thrusters unload the wheels").run().case.spacecraft.wheels[0]
    in_rpm = wheel.inertia * (wheel.max_speed or 0) * 30 / math.pi
    levels = {PARAMETER + "unload from": in_rpm / 2, PARAMETER + "unload to": in_rpm / 10}
    flights: dict[str, tuple[str, Changes]] = {
        "no mistake": ("", {}),
        "speeds in rpm": (RPM, {}),
        "speeds in rpm, and both levels 9.55 times as high": (RPM, levels),
        "five periods late": (LATE, {}),
    }
    for delay in (0.65, 1.65, 2.65):
        flights[f"no mistake, and a delay of {delay} s"] = ("", {"spacecraft.delay": delay})
    table("Thrusters unload the wheels", ["Wheel speed", "Attitude error", "Propellant"], flights)


if __name__ == "__main__":
    notched_pd()
    unloading()
