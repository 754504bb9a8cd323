"""An orbit as a unit of time. It is the period of the run's own orbit, before any dispersion."""

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Amount, Criterion, T, mapped
from slewcheck_models.units import is_in_orbits


def in_seconds(criterion: Criterion, period: float | None) -> Criterion:
    return with_seconds(criterion, period) if "orbit" in criterion.text.lower() else criterion


def with_seconds(form: T, period: float | None) -> T:
    def converted(part: object) -> object:
        if not (isinstance(part, Amount) and is_in_orbits(part.unit)):
            return part
        if period is None:
            raise ValueError(f'"{part}" needs an orbit. Give one, as in: a circular orbit at 500 km, inclined 97.4 deg')
        return Amount.of(part.si * period, "s")

    return mapped(form, converted)


def period_of(case: Case | None) -> float | None:
    return case.orbit.period if case and case.orbit else None
