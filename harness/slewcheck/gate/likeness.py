"""Runs that were meant to differ, and came out the same."""

from collections.abc import Sequence

from slewcheck.criteria.formula.forms import Criterion, Pooled, Probability
from slewcheck.errors import RunError
from slewcheck.notes import warn
from slewcheck.plan.actions import Run


def require_variety(criterion: Criterion, signatures: Sequence[object]) -> None:
    """For a criterion that holds in a campaign. It has a signature for each run."""
    if len(signatures) > 1 and all(one == signatures[0] for one in signatures):
        message = "every run is the same, since nothing that is drawn reaches this check"
        if isinstance(criterion.statistic, Probability | Pooled):
            raise RunError(f"{message}. Copies of one run show no share of runs: add noise or dispersions")
        warn("alike-runs", f"{message}. Add noise or dispersions, or judge one simulation")


def report_alike(run: Run, rival: Run) -> None:
    """For a comparison that holds between two runs with one signature."""
    if [spec.source for spec in run.case.controllers] == [spec.source for spec in rival.case.controllers]:
        raise RunError(f'the runs "{run.name}" and "{rival.name}" are the same: what sets them apart has no effect')
    warn(
        "alike-runs",
        f'the runs "{run.name}" and "{rival.name}" are the same to the last bit. If that is meant, write "agrees with"',
    )
