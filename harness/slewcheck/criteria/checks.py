"""Holds readings against a criterion's limit."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from slewcheck.criteria.formula.dimensions import built_in_unit, check_dimensions, measure_unit, subject_unit
from slewcheck.criteria.formula.forms import Criterion, Measure, Subject
from slewcheck.criteria.formula.kinds import cannot_be_mended
from slewcheck.criteria.measures.doubts import warn_of_sign_in_limit
from slewcheck.criteria.measures.limits import is_hidden_by_clipping, standing
from slewcheck.criteria.measures.measuring import read
from slewcheck.criteria.measures.readings import Reading
from slewcheck.errors import RunError
from slewcheck.signals.trace import NEAR_CEILING, Trace
from slewcheck_models.units import parse_unit

Status = Literal["passed", "failed", "waived", "unverified", "error"]
CLIPPED = "the hardware clipped this signal, which hides how far it would have gone"


@dataclass(frozen=True)
class Check:
    """Numbers are in `unit`, the one that the criterion is written in, and None where there is none."""

    criterion: str
    status: Status
    measured: float | None = None
    limit: float | None = None  # for a figure with a tolerance, the figure
    margin: float | None = None
    unit: str = ""
    tolerance: float | None = None
    time: float | None = None  # of the worst point, in seconds
    channel: str = ""  # the worst axis or wheel
    note: str = ""
    runs: int | None = None  # of a campaign or a median
    failures: int | None = None

    def __bool__(self) -> bool:
        """So that `assert check(...)` can fail."""
        return self.status in ("passed", "waived")


def check_traces(criterion: Criterion, trace_of: Callable[[Measure], Trace]) -> Check:
    """Judge single runs. Raises RunError where they cannot be judged."""
    unit = result_unit(criterion, lambda: trace_of(criterion.measure))
    return judge(criterion, [read(trace_of(measure), measure) for measure in criterion.measures], unit)


def result_unit(criterion: Criterion, trace: Callable[[], Trace]) -> str:
    """The unit of the check. Only now can the controller's own signals have their dimensions checked."""

    def unit_of(subject: Subject) -> str:
        return trace().signal(subject.name, True).unit if subject.published else built_in_unit(subject) or ""

    try:
        check_dimensions(criterion, unit_of)
    except ValueError as error:
        raise RunError(str(error)) from None
    written = criterion.amounts
    signal_unit = subject_unit(criterion.measure.subject, unit_of) or ""
    return written[-1].unit if written else measure_unit(criterion.measure, signal_unit)


def judge(criterion: Criterion, readings: list[Reading], unit: str) -> Check:
    """`readings` has one entry for each of the criterion's measures."""
    if criterion.parts:
        return _of_parts(criterion, readings)
    found, note = standing(criterion.measure, criterion.bound, readings), _notes(readings)
    point, limit, tolerance, margin, holds = found.point, found.limit, found.tolerance, found.margin, found.holds
    if holds and is_hidden_by_clipping(criterion.bound, found, readings):
        holds, margin, note = False, 0.0, CLIPPED
    elif not holds and _is_the_clipping(point.value, readings[0]):
        note = "; ".join(filter(None, [note, CLIPPED]))
    if undecided := next((reading.undecided for reading in readings if reading.undecided), ""):
        if holds or not cannot_be_mended(criterion.measure, criterion.bound):
            raise RunError(undecided)
        note = "; ".join(filter(None, [note, undecided]))
    if holds:
        warn_of_sign_in_limit(criterion, readings, found.limit)

    def shown(si: float | None) -> float | None:
        return float(f"{si / parse_unit(unit).factor + 0.0:.12g}") if si is not None and math.isfinite(si) else None

    check = Check(criterion.text, "passed" if holds else "failed", shown(point.value), shown(limit), shown(margin))
    return replace(check, unit=unit, tolerance=shown(tolerance), time=point.time, channel=point.channel, note=note)


def _of_parts(criterion: Criterion, readings: list[Reading]) -> Check:
    """The check of the part that decides: the one with the least margin for its limit, or under "or" the most."""

    def standing_of(check: Check) -> tuple[bool, float]:
        passed = check.status == "passed"
        if check.margin is None:
            return passed, math.inf if passed else -math.inf
        return passed, check.margin / abs(check.tolerance or check.limit or 1.0)

    each = [judge(part, [reading], part_unit(part)) for part, reading in zip(criterion.parts, readings, strict=True)]
    deciding = (max if criterion.any_part else min)(each, key=standing_of)
    named = [check.criterion for check in each if not check and not deciding] or [deciding.criterion]
    note = f"{'nearest its limit' if deciding else 'not met'}: {'; '.join(named)}"
    return replace(deciding, criterion=criterion.text, note="; ".join(filter(None, [note, deciding.note])))


def part_unit(part: Criterion) -> str:
    """Of a controller's signal under a limit that has no unit, it is SI."""
    return (
        part.amounts[-1].unit if part.amounts else measure_unit(part.measure, subject_unit(part.measure.subject) or "")
    )


def _is_the_clipping(value: float, reading: Reading) -> bool:
    return reading.clipped_at is not None and math.isfinite(value) and abs(value) >= NEAR_CEILING * reading.clipped_at


def _notes(readings: list[Reading]) -> str:
    return "; ".join(dict.fromkeys(reading.note for reading in readings if reading.note))
