"""Whether a fault or a switch reaches anything, given when the controller is called and what has failed by then."""

import sys
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from slewcheck.case import Case
from slewcheck.faults import (
    CoilFault,
    Fault,
    ImbalanceFault,
    MissedCycles,
    ModeFault,
    PanelFault,
    SensorFault,
    ThrusterFault,
    WheelFault,
)
from slewcheck.fields import Route
from slewcheck.simulation import timing
from slewcheck_models.environment.grid import Grid

Samples = list[range]
"""Integration steps at which a controller is due, in order. A run of any length takes only a few ranges."""
_END = sys.maxsize
_PART = {WheelFault: "wheel", CoilFault: "axis", ThrusterFault: "thruster", PanelFault: "panel"}


class Timeline:
    """A case's faults, commands and samples in order of time. Each question is worked out once, for all of them."""

    def __init__(self, case: Case) -> None:
        self.case = case

    def is_seen(self, start: float, end: float | None = None) -> bool:
        """Whether a controller is called from `start` on, and before `end`."""
        return any(_inside(self._calls, self._steps(start, end)))

    def meets_a_sample(self, number: int) -> bool:
        fault = self.case.faults[number]
        if isinstance(fault, MissedCycles | SensorFault):
            return any(_inside(self._due, self._covered[number]))
        return self._steps(fault.time).start < self._grid.steps

    def has_a_size(self, number: int) -> bool:
        fault, craft = self.case.faults[number], self.case.spacecraft
        if isinstance(fault, WheelFault) and fault.kind == "friction":
            return fault.friction > 0
        if isinstance(fault, ThrusterFault):
            return fault.kind != "misaligned" or any(
                np.cross(fault.turn, craft.thrusters[fault.thruster - 1].direction)
            )
        if isinstance(fault, ImbalanceFault):
            return bool(fault.static or fault.dynamic)
        if isinstance(fault, ModeFault):
            return fault.frequency != craft.flexible_modes[fault.mode - 1].frequency
        return not isinstance(fault, SensorFault) or not fault.offset or any(fault.offset)

    def is_news(self, number: int) -> bool:
        """Not a fault that others hide, as of a part that has already failed in that way, or worse."""
        return number not in self._hidden

    @cached_property
    def waits_for_an_event(self) -> bool:
        """Whether any fault does, so that only the run can tell their order."""
        return any(fault.after for fault in self.case.faults)

    @cached_property
    def replaced_parameters(self) -> set[Route]:
        """The routes of the parameters, and of the commands that set one, whose value no sample or command meets."""
        case, replaced = self.case, set[Route]()
        if not any(one.kind == "parameter" for one in case.commands):
            return replaced
        timed = sorted((one.time, number) for number, one in enumerate(case.commands) if not one.after)
        is_reset = any(one.kind == "reset" for one in case.commands)  # That brings the first values back.
        starting = {} if is_reset else {self._steps(spec.start).start: n for n, spec in enumerate(case.controllers)}
        for sample, together in groupby(timed, lambda entry: timing.sample_at(case, self._grid, entry[0])):
            unused: dict[str, Route] = {}
            if (phase := starting.get(sample)) is not None:
                unused = {
                    name: ("controllers", phase, "parameters", name) for name in case.controllers[phase].parameters
                }
            for _, number in together:
                if (command := case.commands[number]).kind != "parameter":
                    unused = {}
                    continue
                if command.name in unused:
                    replaced.add(unused[command.name])
                unused[command.name] = ("commands", number)
        return replaced

    @cached_property
    def _grid(self) -> Grid:
        return timing.grid_of(self.case)

    @cached_property
    def _due(self) -> Samples:
        """A range for each controller that has a sample."""
        starts = [self._steps(spec.start).start for spec in self.case.controllers]
        phases = zip(starts, [*starts[1:], self._grid.steps], timing.periods(self.case), strict=True)
        return [range(start, stop, round(period / self._grid.step)) for start, stop, period in phases if start < stop]

    @cached_property
    def _calls(self) -> Samples:
        return _outside(self._due, (self._covered[number] for number in self._missed))

    @cached_property
    def _in_order(self) -> list[tuple[int, Fault]]:
        return sorted(enumerate(self.case.faults), key=lambda entry: entry[1].time)

    @cached_property
    def _missed(self) -> list[int]:
        return [number for number, fault in self._in_order if isinstance(fault, MissedCycles)]

    @cached_property
    def _covered(self) -> dict[int, range]:
        return {n: self._lasting(fault) for n, fault in self._in_order if isinstance(fault, MissedCycles | SensorFault)}

    @cached_property
    def _hidden(self) -> set[int]:
        sensors = {fault.sensor for fault in self.case.faults if isinstance(fault, SensorFault)}
        of_sensors = (number for sensor in sensors for number in self._hidden_of_sensor(sensor))
        return {*self._hidden_misses(), *of_sensors, *self._hidden_of_devices()}

    def _hidden_misses(self) -> Iterator[int]:
        """Yields the missed cycles of which every one is missed anyway."""
        twice = (range(self._covered[number].start, rest.start) for number, rest in self._beyond_earlier(self._missed))
        once = _outside(self._due, twice)
        return (number for number in self._missed if not any(_inside(once, self._covered[number])))

    def _hidden_of_sensor(self, sensor: str) -> Iterator[int]:
        """A dropout hides any fault, and a stuck value any but a dropout. Of two alike, the earlier hides the later."""
        own = {n: one.kind for n, one in self._in_order if isinstance(one, SensorFault) and one.sensor == sensor}
        seen = self._calls
        for kind in ("dropout", "stuck"):
            numbers = [number for number in own if own[number] == kind]
            yield from (number for number, rest in self._beyond_earlier(numbers) if not any(_inside(seen, rest)))
            seen = _outside(seen, (self._covered[number] for number in numbers))
        offsets = (number for number in own if own[number] not in ("dropout", "stuck"))
        yield from (number for number in offsets if not any(_inside(seen, self._covered[number])))

    def _hidden_of_devices(self) -> Iterator[int]:
        acting: dict[tuple[type, Any], list[Any]] = {}
        for number, fault in self._in_order:
            if isinstance(fault, WheelFault | CoilFault | ThrusterFault | PanelFault):
                part = type(fault), getattr(fault, _PART[type(fault)])
                earlier = [one for one in acting.get(part, ()) if one.end >= fault.time]
                if _is_hidden(fault, [one for one in earlier if one.end >= fault.end]):
                    yield number
                acting[part] = [*(one for one in earlier if not _stands_in_for(fault, one)), fault]

    def _beyond_earlier(self, numbers: list[int]) -> Iterator[tuple[int, range]]:
        """Yields each of these faults, which are in order of time, with the steps that no earlier one covers."""
        reached = 0
        for number in numbers:
            steps = self._covered[number]
            yield number, range(min(max(steps.start, reached), steps.stop), steps.stop)
            reached = max(reached, steps.stop)

    def _lasting(self, fault: MissedCycles | SensorFault) -> range:
        """The steps for which a fault lasts. A spike and missed cycles last for a number of samples."""
        if isinstance(fault, SensorFault) and fault.kind != "spike":
            return self._steps(fault.time, fault.duration and fault.time + fault.duration)
        later, left = self._steps(fault.time), fault.count if isinstance(fault, MissedCycles) else 1
        for phase in _inside(self._due, later):
            if left <= len(phase):
                return range(later.start, phase[left - 1] + 1)
            left -= len(phase)
        return later

    def _steps(self, start: float, end: float | None = None) -> range:
        step = self._grid.step
        return range(timing.step_at(start, step), timing.step_at(end, step) if end else _END)


def _is_hidden(fault: Fault, earlier: list[Any]) -> bool:
    """`earlier` has the faults of the same part that last throughout this one, in order of time."""
    if isinstance(fault, CoilFault):
        return any(one.kind in ("coil failure", fault.kind) for one in earlier)
    if isinstance(fault, ThrusterFault):
        stuck = [one.kind for one in earlier if one.kind != "misaligned"]
        return stuck[-1:] == ["stuck shut" if fault.kind == "misaligned" else fault.kind]
    if not isinstance(fault, WheelFault):
        return bool(earlier)
    if _is_reported(fault) and not any(map(_is_reported, earlier)):
        return False
    hiding = {"seizure"} | ({"power loss", fault.kind} if fault.kind in ("power loss", "reversed polarity") else set())
    return any(one.kind in hiding for one in earlier)


def _stands_in_for(fault: Any, earlier: Any) -> bool:
    """Whether a fault hides all that an earlier one of its part would hide from now on."""
    return bool(
        fault.kind == earlier.kind and fault.end >= earlier.end and _is_reported(fault) >= _is_reported(earlier)
    )


def _is_reported(fault: Fault) -> bool:
    return isinstance(fault, WheelFault) and fault.reported_after is not None


def _inside(samples: Samples, steps: range) -> Iterator[range]:
    for number in range(bisect_left(samples, steps.start, key=lambda one: one[-1]), len(samples)):
        if (one := samples[number]).start >= steps.stop:
            return
        if part := one[bisect_left(one, steps.start) : bisect_left(one, steps.stop)]:
            yield part


def _outside(samples: Samples, spans: Iterable[range]) -> Samples:
    """The spans are in the order of their starts."""
    left: Samples = []
    reached = 0
    for span in filter(None, spans):
        left += _inside(samples, range(reached, span.start))
        reached = max(reached, span.stop)
    return [*left, *_inside(samples, range(reached, _END))]
