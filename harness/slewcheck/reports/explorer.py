"""One page on which to explore a run or a recording, with plotly's script inside it."""

import base64
import math
import zlib
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from slewcheck.case import Case
from slewcheck.criteria.formula.forms import Amount, Condition, Criterion, Inside, Measure, Subject, tests_of
from slewcheck.criteria.formula.kinds import kind_of
from slewcheck.faults import Fault
from slewcheck.reports.index import render_page
from slewcheck.signals.definitions import find
from slewcheck.simulation.outlining import Lines, Outline
from slewcheck_models.environment.earth import RADIUS
from slewcheck_models.units import parse_unit
from slewcheck_models.vectors import Array

WIDEST_CONE = math.radians(80)  # a wider one would cover the view


def explorer_page(runs: dict[str, Outline], criteria: Sequence[Criterion], shown: list[str], at: float | None) -> str:
    """The first run is the page's own, and any other is overlaid."""
    (title, own), arrays = next(iter(runs.items())), _Arrays()
    judged = [name for name in map(key_of, subjects_of(criteria)) if name in own.signals and name not in _MARKED]
    data = {
        "runs": [_run(name, outline, arrays) for name, outline in runs.items()],
        "limits": [limit for one in criteria for part in one.parts or [one] for limit in _limits(part, own)],
        "shown": shown or list(dict.fromkeys([*judged, *(name for name in _OVERVIEW if name in own.signals)]))[:6],
        "at": at,
        "numbers": base64.b64encode(zlib.compress(b"".join(arrays.parts), 1)).decode(),
    }
    spec = find_spec("plotly")
    assert spec
    plotly = Path(str(spec.origin)).with_name("package_data") / "plotly.min.js"
    values = {"data": data, "criteria": criteria, "broken": own.broken, "plotly": plotly.read_text(encoding="utf-8")}
    return render_page("explorer.html", name=title, **values)


_MARKED = ('"mode"', "sunlight")  # on every plot
_OVERVIEW = ("attitude error", "body rate", "wheel speed", "commanded wheel torque", "commanded dipole")


def subjects_of(criteria: Sequence[Criterion]) -> list[Subject]:
    measures = (measure for one in criteria for measure in one.measures if not kind_of(measure).of_loop)
    return [subject for measure in measures for subject in measure.subjects() if subject.name]


def key_of(subject: Subject) -> str:
    known = None if subject.published else find(subject.name)
    return known.name if known else f'"{subject.name}"'


class _Arrays:
    """Numbers go into the page as bytes. Times that several lines share go in once."""

    def __init__(self) -> None:
        self.parts: dict[bytes, int] = {}
        self._size = 0

    def put(self, values: Array, is_precise: bool = True) -> tuple[int, int, int]:
        """Where it starts, how many numbers it has, and the bytes of each."""
        width = 8 if is_precise else 4
        with np.errstate(over="ignore"):
            packed = np.append(values, [0.0] * (len(values) % 2)).astype(f"<f{width}").tobytes()
        if packed not in self.parts:
            self.parts[packed], self._size = self._size, self._size + len(packed)
        return self.parts[packed], len(values), width


def _run(name: str, outline: Outline, arrays: _Arrays) -> dict[str, Any]:
    return {
        "name": name,
        "signals": [_signal(key, lines, arrays) for key, lines in outline.signals.items()],
        "frames": [arrays.put(row) for row in np.hstack(outline.frames)] if outline.frames else None,
        "events": sorted(_events(outline.case)) if outline.case else [],
        "sights": list(_sights(outline.case)) if outline.case else [],
        "radius": RADIUS,
    }


def _signal(name: str, lines: Lines, arrays: _Arrays) -> dict[str, Any]:
    channels = []
    for label, parts in lines.parts.items():
        time, values = map(np.concatenate, zip(*parts, strict=True))
        finite = values[np.isfinite(values)]
        is_precise = bool(len(finite) and np.ptp(finite) < 1e-3 * np.abs(finite).max())  # such as a date
        channels.append({"label": label, "time": arrays.put(time), "values": arrays.put(values, is_precise)})
    return {"name": name, "unit": lines.unit, "states": lines.states, "own": lines.is_own, "channels": channels}


def _events(case: Case) -> Iterator[tuple[float, str, str]]:
    for fault in case.faults:
        yield fault.time, "fault", _described(fault)
        if duration := getattr(fault, "duration", None):
            yield fault.time + duration, "fault", f"end of {_described(fault)}"
    for command in case.commands:
        yield command.time, "command", f"{command.kind} {command.name}".strip()
    for kind, phases in (("reference", case.references), ("controller", case.controllers)):
        yield from ((phase.start, "switch", f"new {kind}") for phase in phases[1:])


def _described(fault: Fault) -> str:
    parts = {"wheel": "wheel ", "axis": "coil ", "thruster": "thruster ", "mode": "mode ", "sensor": "", "panel": ""}
    part = next((f"{word}{getattr(fault, key)}: " for key, word in parts.items() if hasattr(fault, key)), "")
    return f"{part}{fault.kind}"


def _sights(case: Case) -> Iterator[dict[str, Any]]:
    """The named axes, and the sensors that have a cone: what they see, or what the Sun must keep out of."""
    craft = case.spacecraft
    for name in ("boresight", *craft.axes, *craft.panels):
        yield {"name": name, "axis": craft.axis(name), "cone": 0}
    for name, sensor in craft.sensors.named.items():
        if 0 < (cone := getattr(sensor, "sun_exclusion", getattr(sensor, "field_of_view", 0))) < WIDEST_CONE:
            yield {"name": name, "axis": list(map(float, craft.axis(name))), "cone": cone}


def _limits(criterion: Criterion, outline: Outline) -> Iterator[dict[str, Any]]:
    """The levels that it holds a plain signal against."""
    measure = criterion.measure
    levels: list[tuple[Subject, Amount]] = [(measure.subject, measure.band)] if measure.band else []
    if kind_of(measure).is_level and not (measure.band or measure.states):
        levels = [(measure.subject, amount) for amount in criterion.amounts]
    elif measure.states:
        tests = [test for state in (*measure.states, measure.trigger) for test in tests_of(state)]
        levels = [(test.subject, test.amount) for test in tests if isinstance(test, Condition)]
        levels += [(t.subject, end) for t in tests if isinstance(t, Inside) for end in (t.range.low, t.range.high)]
    for subject, amount in levels:
        if (lines := outline.signals.get(key_of(subject))) and not (subject.is_filtered or subject.rate):
            level = amount.si / parse_unit(lines.unit).factor
            yield {"signal": key_of(subject), "level": level, "text": str(amount), **_span(measure)}


def _span(measure: Measure) -> dict[str, float | None]:
    times = {scope.kind: scope.amount.si for scope in measure.scopes if scope.amount and not scope.condition}
    return {"from": times.get("after"), "to": times.get("before", times.get("first"))}
