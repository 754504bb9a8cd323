"""A number is not the integrator's: a check whose step could not be chosen beforehand is confirmed at half of it."""

from dataclasses import replace

from slewcheck.criteria.checks import Check
from slewcheck.errors import RunError
from slewcheck.notes import warn

NOTICEABLE = 0.05  # of the measured value...
NEGLIGIBLE = 0.001  # ...unless that is under this share of the limit
_ADVICE = 'Give a shorter one with "the integration step is at most ..."'


def confirmed(check: Check, finer: Check) -> Check:
    """A held torque makes the error first order, so it is twice what halving the step takes away."""
    change = 0.0
    if check.margin is not None and finer.margin is not None:
        change = abs(finer.margin - check.margin)
    if check.status != finer.status or 2 * change > abs(check.margin or 0.0):
        figures = " and ".join("none" if one.measured is None else f"{one.measured:.4g}" for one in (check, finer))
        both = f"{figures} {check.unit}".strip()
        raise RunError(f"the verdict depends on the integration step: it and half of it give {both}. {_ADVICE}")
    if change > max(NOTICEABLE * abs(check.measured or 0.0), NEGLIGIBLE * abs(check.limit or 0.0)):
        warn(
            "step-size",
            f"the measured value moves by over {100 * NOTICEABLE:g} % at half the integration step. {_ADVICE}",
        )
    return marked(check)


def marked(check: Check) -> Check:
    return replace(check, note="; ".join(filter(None, [check.note, "confirmed at half the step"])))
