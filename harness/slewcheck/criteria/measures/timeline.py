"""The time in which a claim about states and events is judged. A sample's state lasts until the next sample."""

from dataclasses import dataclass
from functools import cached_property

from slewcheck.criteria.formula.forms import Measure, State
from slewcheck.criteria.measures.readings import Point
from slewcheck.criteria.series.spans import SLACK, Spans, common, spans_of, union
from slewcheck.criteria.series.stretches import Mask, Stretches, mask_of
from slewcheck.criteria.windows.states import holds
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array


@dataclass(frozen=True)
class Timeline:
    trace: Trace
    measure: Measure
    windows: list[Spans]

    @property
    def time(self) -> Array:
        return self.trace.time

    @property
    def state(self) -> State:
        return self.measure.states[0]

    @cached_property
    def spans(self) -> Spans:
        return union(self.windows)

    @cached_property
    def scope(self) -> Stretches:
        return self.spans.stretches(self.time)

    def where(self, state: State) -> Mask:
        """Gives the samples in scope at which it holds."""
        return holds(self.trace, state, self.scope) & mask_of(len(self.time), self.scope)

    def stays(self, state: State) -> Spans:
        """Gives each stay of it, as far as that lies in scope."""
        return common(spans_of(self.time, holds(self.trace, state, self.scope)), self.spans)

    def point(self, value: float, time: float | None = None) -> Point:
        """Rounding in the time base must not decide a limit that is a whole number of steps."""
        horizon = self.measure.horizon
        value = horizon.si if horizon and abs(value - horizon.si) < SLACK else round(float(value), 7)
        return Point(value, None if time is None else float(time))
