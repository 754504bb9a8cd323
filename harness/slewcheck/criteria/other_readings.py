"""Tells when loose wording passes by its released reading, and would fail by another."""

from collections.abc import Callable
from contextlib import suppress

from slewcheck.criteria.checks import Check
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.editions import EXACT_FROM
from slewcheck.errors import RunError
from slewcheck.notes import taking_notes, warn

MOST_NAMED = 3


def notice_other_readings(stated: Criterion, judge: Callable[[int], Check]) -> None:
    """`stated` has passed. `judge` gives the check of one of its other readings, by number, on the same runs."""
    failing = []
    for number, other in enumerate(stated.other_readings):
        with taking_notes(), suppress(RunError):  # a reading that the run cannot answer is hardly the one meant
            if (check := judge(number)).status == "failed":
                measured = (
                    "" if check.measured is None else f" (measured {f'{check.measured:.4g} {check.unit}'.strip()})"
                )
                failing.append(f"'{other.text}'{measured}")
    if failing:
        others = " and as ".join(failing[:MOST_NAMED])
        warn(
            "other-reading",
            f"this passes as '{sentence_of(stated)}', and fails as {others}. Write the one that is meant",
            edition=EXACT_FROM,
        )
