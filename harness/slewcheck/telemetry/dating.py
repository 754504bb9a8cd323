"""The date of a recording, against the one that its scenario has."""

from datetime import datetime, timedelta

from slewcheck.case import Case
from slewcheck.notes import warn
from slewcheck_models.environment.orbit import Orbit

SAME_DATE = timedelta(minutes=1)  # a step usually gives no seconds
_DEFAULT = Orbit.model_fields["epoch"].default


def at_date(case: Case, start: datetime) -> Case:
    """The case at the recording's own date, which replaces that of a spacecraft file or a TLE."""
    if case.orbit is None:
        return case
    if case.dated and abs(case.orbit.epoch - start) >= SAME_DATE:
        warn(
            "recording-date",
            "the scenario's date is not that of the recording, which is the one that counts. "
            f'Leave the step out, or write: the date is "{start:%Y-%m-%d %H:%M:%S}"',
        )
    return case.model_copy(update={"orbit": case.orbit.but(epoch=start)})


def is_dated(case: Case | None) -> bool:
    """Whether a step, the spacecraft file or a TLE gave a date."""
    return bool(case and case.orbit and (case.orbit.epoch != _DEFAULT or case.dated))
