"""Tries other readings of the sources, for the claims that do not reproduce.

`python studies/readings.py` prints the tables of readings in docs/reproduction.md.
"""

import math

import numpy as np
from reflying import NO_DRAG, NO_FRICTION, NO_MODEL_ERROR, PARAMETER, PLAN, WHEELS, Changes, checks_with, jitter

from slewcheck import vary
from slewcheck.criteria.checks import check_traces
from slewcheck.criteria.wording import parse_criterion
from slewcheck.reports.figures import markdown_table
from slewcheck.signals.trace import Trace
from slewcheck.simulation.streaming import simulate
from slewcheck_models.rotations import from_euler

MANOEUVRES = ("Pointing", "Slew 1", "Slew 2")
LONG = 100_500  # s, for the two-wheel laws


def measured(trace: Trace, measure: str, unit: str) -> float:
    value = check_traces(parse_criterion(f"the {measure} is above 0 {unit}"), lambda _: trace).measured
    return math.inf if value is None else value


def shown(value: float) -> str:
    return "none" if math.isinf(value) else f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def table(scenario: str, readings: dict[str, Changes], columns: dict[str, tuple[str, str]], **shared: float) -> None:
    rows = []
    for name, changes in readings.items():
        trace = simulate(vary(PLAN.scenario(scenario).run().case, shared | changes))
        rows.append([name, *(shown(measured(trace, *column)) for column in columns.values())])
    print(markdown_table(["Reading", *(f"{name} ({unit})" for name, (_, unit) in columns.items())], rows))


def uasat() -> None:
    readings = {
        "as shipped": {},
        "rolled 240 deg": {"reference.roll": math.radians(240)},
        "no drag": NO_DRAG,
        "no friction": NO_FRICTION,
        "no model error": NO_MODEL_ERROR,
        "none of the three": NO_MODEL_ERROR | NO_FRICTION | NO_DRAG,
    }
    columns = {
        "Peak error": ("peak pointing error", "deg"),
        "At": ("time of the peak pointing error", "s"),
        "Slowest mean wheel speed": ("mean wheel speed between 200 s and 400 s", "rpm"),
    }
    table("Overhead pass", readings, columns)


def m6p() -> None:
    """How many of Table 4's figures each reading of the jitter gives, by column and on two sets of seeds."""
    cases = [name for name in PLAN.scenarios if name.startswith("Table 4")]
    readings = {f"{rpm} rpm on the {on}": jitter(rpm, on) for on in ("speed", "command", "feedback") for rpm in (2, 4)}
    readings["2 rpm on the speed, with kp = kd = 0"] = {PARAMETER + "kp": 0, PARAMETER + "kd": 0}
    rows = []
    for name, changes in readings.items():
        first, second = (
            np.array([list(map(bool, checks_with(case, changes | {"seed": seed}).values())) for case in cases])
            for seed in (0, 1)
        )
        pointing = (list(checks_with(f"Magnetorquers on and off: {one}", changes).values())[-1] for one in MANOEUVRES)
        rows.append([name, *map(str, [*first.sum(axis=0), first.sum(), second.sum(), sum(map(bool, pointing))])])
    header = ["Settling", "Rate settling", "RMS", "Rate RMS", "Momentum", "Power", "Of 36", "Other seeds"]
    print(markdown_table(["Jitter", *header, "M6P-010, of 3"], rows))


def two_wheel() -> None:
    start = "references[1].attitude"
    kept_q4 = {start: (0.8246, *[math.sqrt((1 - 0.8246**2) / 3)] * 3)}
    readings = {
        "printed quaternion, scaled": {},
        "20 deg on each axis": {start: from_euler(np.radians([20, 20, 20]))},
        "q4 as printed, q1 = q2 = q3 = 0.327": kept_q4,
        "the same, with 100 mN m wheels": kept_q4 | {WHEELS + "max_torque": 0.1},
        "q3 = 0.49, the rest as printed": {start: (0.8246, 0.2, 0.2, 0.49)},
        "100 mN m wheels": {WHEELS + "max_torque": 0.1},
        "ε = 1e-4": {PARAMETER + "epsilon": 1e-4},
        "a = 0.05": {PARAMETER + "a": 0.05},
        "a = 0.1": {PARAMETER + "a": 0.1},
    }
    with_rate_loop = {
        "no rate feedforward": {PARAMETER + "feedforward": 0},
        "K times the inertia, as in eq. 14": {PARAMETER + "K": 410},
    }
    columns = {
        "q4 to 0.02": ("settling time of the attitude error within 22.96 deg after 500 s", "s"),
        "q4 to 0.01": ("settling time of the attitude error within 16.22 deg after 500 s", "s"),
        "0.5 deg": ("settling time of the attitude error within 0.5 deg on each axis after 500 s", "s"),
        "Torque": ("integral of the control torque after 500 s", "N m s"),
    }
    slower = {f"sampled every {period} s": {"controller.period": period} for period in (20, 40, 60)}
    table("Zero-momentum law from the printed", readings | slower, columns, duration=LONG)
    table("Rate tracking from the printed", readings | with_rate_loop, columns, duration=LONG)
    table("Scheduled law from the printed", readings | with_rate_loop, columns, duration=LONG)


def two_wheel_torques() -> None:
    """Prints each law's integrated torque by where the integral ends, which the paper does not say."""
    starts = {"quaternion": {}, "20 deg": {"references[1].attitude": from_euler(np.radians([20, 20, 20]))}}
    ends, rows = (2000, 4000, 5000, 7500, 30_000), []
    for start, changes in starts.items():
        for law in ("Zero-momentum law", "Rate tracking", "Scheduled law"):
            case = PLAN.scenario(f"{law} from the printed").run().case
            trace = simulate(vary(case, changes | {"duration": 500 + ends[-1]}))
            integrals = (f"integral of the control torque between 500 s and {500 + end} s" for end in ends)
            rows.append([start, law, *(shown(measured(trace, integral, "N m s")) for integral in integrals)])
    print(markdown_table(["Start", "Law", *(f"{end} s" for end in ends)], rows))


if __name__ == "__main__":
    uasat()
    m6p()
    two_wheel()
    two_wheel_torques()
