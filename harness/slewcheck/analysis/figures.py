"""From a criterion's measure to the analysis that answers it, and back to a reading."""

import math
from typing import NamedTuple

from slewcheck.analysis.results import Controllability, Floquet, Margins, Unstable
from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Measure
from slewcheck.criteria.formula.loop_figures import LOOP_FIGURES
from slewcheck.criteria.measures.readings import Point, Reading
from slewcheck.isolation.process_state import seed_global_generators

Analysis = Margins | Unstable | Floquet | Controllability


class Question(NamedTuple):
    analysis: str
    time: float | None = None  # None is the end of the run


def question_of(measure: Measure) -> Question:
    return Question(LOOP_FIGURES[measure.subject.name].analysis, measure.instant)


def answer(case: Case, question: Question, confirm: bool = True, method: str | None = None) -> Analysis:
    from slewcheck.analysis import controllability, floquet, margins  # numba, which only a worker needs

    seed_global_generators(case.seed)
    if question.analysis == "margins":
        return margins.margins(case, question.time, method, confirm)
    return (floquet.floquet if question.analysis == "floquet" else controllability.controllability)(case, question.time)


def loop_reading(analysis: Analysis, measure: Measure) -> Reading:
    if isinstance(analysis, Unstable):
        nothing = Point(math.nan, analysis.time)
        return Reading(nothing, nothing, f"the loop is unstable, so it has no margins: {analysis.reason}")
    figure = LOOP_FIGURES[measure.subject.name]
    if not isinstance(analysis, Margins):
        point = Point(float(getattr(analysis, figure.attribute)), analysis.time)
        return Reading(point, point)
    note = "; ".join([*analysis.conditions, *map(str, analysis.confirmations)])
    if not figure.per_axis:
        point = Point(getattr(analysis, figure.attribute), analysis.time)
        return Reading(point, point, note)
    # No limit was found within the gain that the method resolves, and nothing is known beyond it.
    most = analysis.resolved_gain if figure.unit == "dB" else math.inf
    chosen = range(3) if measure.subject.axis is None else [measure.subject.axis]
    points = [Point(min(getattr(analysis.axes[i], figure.attribute), most), analysis.time, "xyz"[i]) for i in chosen]
    if missing := [point for point in points if math.isnan(point.value)]:
        return Reading(missing[0], missing[0], "the loop gain never crosses 1")
    low, high = min(points), max(points)
    if low.value == most:
        note = f"no limit found, so this is a lower bound; {note}"
    return Reading(low, high._replace(value=math.inf) if high.value == most else high, note)
