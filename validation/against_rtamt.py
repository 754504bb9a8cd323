"""The temporal criteria, against the robustness of their formulas in RTAMT, on 40 generated signals."""

from collections.abc import Iterator

import numpy as np
import rtamt
from comparison import Comparison

import slewcheck
from slewcheck.notes import taking_notes
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array

TIME = np.arange(101.0)
FAR = 1e6  # the condition c is ±FAR, so that only x decides the robustness
EVENT = "((c > 0) and (prev (c < 0)))"
FORMULAS = {
    "stays below": ("the power stays below 1 W", "always (abs(x) < 1)"),
    "stays above": ("the power stays above -1 W", "always (x > 0 - 1)"),
    "stays between": ("the power stays between -0.5 and 2 W", "always ((x >= 0 - 0.5) and (x <= 2))"),
    "after": ("the power stays below 1 W after 40 s", "always[40,100] (abs(x) < 1)"),
    "before": ("the power stays below 1 W before 40 s", "always[0,40] (abs(x) < 1)"),
    "between two times": ("the power stays below 1 W between 20 and 60 s", "always[20,60] (abs(x) < 1)"),
    "during the last": ("the power stays below 1 W during the last 25 s", "always[75,100] (abs(x) < 1)"),
    "while": ("in sunlight, the power stays below 1 W", "always ((c > 0) implies (abs(x) < 1))"),
    "within a time after an event": (
        "during the first 7 s after each time that it leaves eclipse, the power stays below 1 W",
        f"always[1,100] ({EVENT} implies (always[0,7] (abs(x) < 1)))",
    ),
    "once an event has come": (
        "once it leaves eclipse, the power stays below 1 W",
        f"always[1,100] ({EVENT} implies (always (abs(x) < 1)))",
    ),
    "never crosses zero": ("the power never crosses zero", "always (x > 0)"),
    "crosses zero": ("the power crosses zero", "eventually (x < 0)"),
    "stays at most": ("the power stays at most 1 W", "always (abs(x) <= 1)"),
    "stays at least": ("the power stays at least -1 W", "always (x >= 0 - 1)"),
    "in eclipse": ("in eclipse, the power stays below 1 W", "always ((c < 0) implies (abs(x) < 1))"),
    "until": ("until it leaves eclipse, the power stays below 2 W", f"(abs(x) < 2) until {EVENT}"),
    "a delay after entry": (
        "while it has been in sunlight for 1 s, the power stays below 1 W",
        "always[1,100] ((historically[0,1] (c > 0)) implies (abs(x) < 1))",
    ),
    "and": ("the power stays above -1 W, and the power stays below 1 W", "always ((x > 0 - 1) and (abs(x) < 1))"),
    "peak above": ("the peak power is above 2 W", "eventually (abs(x) > 2)"),
}
LOW = "(abs(x) < 0.5)"
VERDICTS = {  # whose margin is a time, so only the sign of the robustness compares
    "falls below within": ("the power is below 0.5 W at some time within 3 s", f"eventually[0,3] {LOW}"),
    "eventually": ("the power falls below -1 W eventually", "eventually (x < 0 - 1)"),
    "whenever an event": (
        "whenever it leaves eclipse, the power is below 0.5 W at some time within 2 s",
        f"always[1,100] ({EVENT} implies (eventually[0,2] {LOW}))",
    ),
    "whenever a state": (
        "whenever it is in sunlight, the power is below 0.5 W at some time within 2 s",
        f"always ((c > 0) implies (eventually[0,2] {LOW}))",
    ),
    "lasting, within": (
        "the power has been below 0.5 W for 8 s within 25 s",
        f"eventually[8,25] (historically[0,8] {LOW})",
    ),
    "or": (
        "(the power is below 0.5 W or it is in eclipse) at all times after 20 s",
        f"always[20,100] ({LOW} or (c < 0))",
    ),
    "not": (
        "not (the power is above 0.5 W and it is in sunlight) at all times",
        "always (not ((x > 0.5) and (c > 0)))",
    ),
}


def _signals() -> Iterator[tuple[Array, Array]]:
    """Damped oscillations with noise that start above zero, and a condition that comes on twice."""
    random = np.random.default_rng(0)
    for _ in range(40):
        wave = random.uniform(0.5, 5) * np.exp(-TIME / random.uniform(8, 25)) * np.cos(random.uniform(0.1, 1) * TIME)
        edges = np.sort(random.choice(np.arange(2, 90, 2), 4, replace=False))
        yield wave + random.uniform(0, 0.4) + random.normal(0, 0.03, len(TIME)), np.searchsorted(edges, TIME) % 2.0


def _robustness(formula: str, x: Array, condition: Array) -> Array:
    specification = rtamt.StlDiscreteTimeOfflineSpecification()
    for name in "xc":
        specification.declare_var(name, "float")
    specification.spec = formula
    specification.parse()
    values = specification.evaluate({"time": TIME.tolist(), "x": x.tolist(), "c": (FAR * (2 * condition - 1)).tolist()})
    return np.array(values)[:, 1]


def _check(sentence: str, x: Array, condition: Array) -> tuple[float, bool]:
    with taking_notes():  # of signals that start inside their limit
        check = slewcheck.check(sentence, Trace(TIME, {"power": x, "sunlight": condition}), edition=2)
    return check.margin, check.status == "passed"


def comparisons() -> Iterator[Comparison]:
    for name, (sentence, formula) in FORMULAS.items():
        pairs = [(_check(sentence, *signals), _robustness(formula, *signals)[0]) for signals in _signals()]
        difference = max(
            abs(margin - theirs) if passed == (theirs > 0) else np.inf for (margin, passed), theirs in pairs
        )
        yield Comparison(name, "RTAMT", float(difference), 1e-10, "W", f"Margins are rounded to 12 digits. {formula}")

    for name, (sentence, formula) in VERDICTS.items():
        verdicts = [(_check(sentence, *signals)[1], _robustness(formula, *signals)[0] > 0) for signals in _signals()]
        differing, passing = sum(ours != theirs for ours, theirs in verdicts), sum(ours for ours, _ in verdicts)
        argument = f"Verdicts that differ. {passing} of the 40 pass. {formula}"
        yield Comparison(name, "RTAMT", int(differing), 0, "", argument, effect=min(passing, 40 - passing))

    differences = []
    for signals in _signals():
        margin, passed = _check("the power settles within 1 W in 20 s", *signals)
        settled_at = TIME[np.argmax(_robustness("always (abs(x) <= 1)", *signals) >= 0)]
        holds = _robustness("eventually[0,20] (always (abs(x) <= 1))", *signals)[0] >= 0
        differences.append(abs(margin - (20 - settled_at)) if passed == holds else np.inf)
    argument = "The first time from which always (abs(x) <= 1) holds, and the verdict of eventually[0,20] of it."
    yield Comparison("settles", "RTAMT", float(max(differences)), 1e-10, "s", argument)
