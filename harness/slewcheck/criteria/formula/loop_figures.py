"""The figures of a linearised loop that criteria can name."""

from typing import NamedTuple

from slewcheck.criteria.formula.forms import Subject


class LoopFigure(NamedTuple):
    unit: str
    attribute: str  # of the analysis, or of each of its axes
    per_axis: bool = True
    analysis: str = "margins"


LOOP_FIGURES = {
    "gain margin": LoopFigure("dB", "gain"),
    "upper gain margin": LoopFigure("dB", "upper_gain"),
    "lower gain margin": LoopFigure("dB", "lower_gain"),
    "phase margin": LoopFigure("deg", "phase"),
    "delay margin": LoopFigure("s", "delay"),
    "modulus margin": LoopFigure("", "modulus"),
    "disk margin": LoopFigure("", "disk"),
    "crossover frequency": LoopFigure("rad/s", "crossover"),
    "peak sensitivity": LoopFigure("", "peak_sensitivity", per_axis=False),
    "peak complementary sensitivity": LoopFigure("", "peak_complementary_sensitivity", per_axis=False),
    "largest floquet multiplier": LoopFigure("", "largest", False, "floquet"),
    "controllability rank": LoopFigure("", "rank", False, "controllability"),
}


def is_loop_figure(subject: Subject) -> bool:
    return not subject.published and subject.name in LOOP_FIGURES
