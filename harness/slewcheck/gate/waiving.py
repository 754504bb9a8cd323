"""A waiver covers a failure only while it stays the one that was waived."""

from dataclasses import replace

from slewcheck.criteria.checks import CLIPPED, Check
from slewcheck.notes import warn
from slewcheck.requirements.reading import Waiver
from slewcheck_models import units

SHARE_SLACK = 1.25  # the widest tolerance that a waiver may have


def under_waiver(check: Check, waiver: Waiver) -> Check:
    if check.status in ("error", "unverified"):
        return check
    if check.status == "passed":
        return replace(check, status="failed", note=f"stale waiver: the check now passes, so remove {waiver.place}")
    if waiver.pinned is None or check.measured is None:
        holds = waiver.pinned is None and check.measured is None
    else:
        try:
            pinned = units.read(waiver.entry.measured, check.unit)
        except units.UnitError as error:
            return replace(check, status="error", note=f"{waiver.place}: {error}")
        holds = abs(check.measured - pinned) <= waiver.entry.tolerance * abs(pinned)
    failures = waiver.entry.failures or 0
    if not holds:
        pin = waiver.entry.measured + (f" ± {100 * waiver.entry.tolerance:g} %" if waiver.pinned else "")
    elif abs((check.failures or 0) - failures) > waiver.entry.tolerance * failures:
        pin = f'{failures or "no"} failed runs, and this check has "failures: {check.failures or 0}"'
    else:
        return replace(check, status="waived")
    return replace(check, note=f"stale waiver: {waiver.place} pins {pin}")


def warn_of_loose_pin(check: Check, waiver: Waiver) -> None:
    """Of a waived check that could get much worse, or has, while its number stays within the pin."""
    if check.status != "waived" or check.measured is None:
        return
    if CLIPPED in check.note:
        warn(
            "loose-waiver",
            "this pins the hardware's limit, which holds however much worse it gets. Judge the command",
            waiver.place,
        )
    elif check.unit == "%" and 50 < check.measured < (check.limit or 0) <= 100:
        left_out, pinned = 100 - check.measured, 100 - units.read(waiver.entry.measured, "%")
        if left_out > SHARE_SLACK * pinned:
            message = f"the share that fails has grown from {pinned:.3g} % to {left_out:.3g} % within this tolerance"
            warn("loose-waiver", f"{message}. Pin what is measured now, with a smaller tolerance", waiver.place)
