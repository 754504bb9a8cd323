"""Writes the values that fail a requirement as a scenario that is ready to run."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from slewcheck.criteria.forms import Criterion
from slewcheck.fields import Field, field_at
from slewcheck.plan.actions import Run
from slewcheck.plan.features import Step
from slewcheck.plan.scenario import Scenario
from slewcheck.probing.search import Values
from slewcheck_models.units import conversion

_STATISTIC = r",? (in \S+ ?% of runs,? with \S+ ?% confidence|as the median of \d+ seeds)"


def of_one_run(criterion: Criterion) -> str:
    return re.sub(_STATISTIC, "", criterion.text)


def as_feature(requirement: str, scenario: Scenario, run: Run, criterion: Criterion, values: Values) -> str:
    """It is tagged with the requirement where it states that requirement's criterion."""
    steps = scenario.written.steps[: scenario.actions.index(run)]
    inherited = max((n for n, step in enumerate(steps) if step.kind != "given" or step.background), default=-1)
    earlier, given = _givens(steps[: inherited + 1]), _givens(steps[inherited + 1 :])
    lines = ["Feature: A counterexample", ""]
    if earlier:  # which the scenario's own steps may override
        lines += ["  Background:", *_lines(earlier), ""]
    if swapped := [spec.source for spec in run.case.controllers if spec.swapped]:
        lines.append(f"  # Found with --controller {swapped[0]}")
    if criterion.statistic is None and scenario.written.case is None:
        lines.append(f"  @REQ-{requirement}")
    lines.append(f"  Scenario: Counterexample to {requirement} in {scenario.name}")
    if values:
        fields = [field_at(run.case, route) for route in values]
        rows = [(field.name, _quantity(values[field.route], field)) for field in fields]
        given.append(["these values:", *_table([("field", "value"), *rows])])
    lines += _lines(given)
    name = f' as "{run.name}"' if run.name else ""
    lines += [f"    When the simulation runs for {run.case.duration:.12g} s{name}", f"    Then {of_one_run(criterion)}"]
    return "\n".join(lines) + "\n"


def _givens(steps: Iterable[Step]) -> list[list[str]]:
    kept = (s for s in steps if s.kind == "given" and not re.match("these (dispersions|ranges)", s.text.lower()))
    return [[step.text, *_table(step.table)] for step in kept]


def _lines(givens: list[list[str]]) -> Iterator[str]:
    for number, (text, *table) in enumerate(givens):
        yield f"    {'And' if number else 'Given'} {text}"
        yield from table


def _table(rows: Iterable[tuple[str, ...]]) -> list[str]:
    cells = [[cell.replace("\\", "\\\\").replace("|", "\\|") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [f"      | {' | '.join(map(str.ljust, row, widths))} |" for row in cells]


def _quantity(value: Any, field: Field) -> str:
    si = "" if field.unit in (None, "any") else str(field.unit)
    unit = "rpm" if field.name.endswith("speed") and si else {"rad": "deg", "rad/s": "deg/s"}.get(si, si)

    def numbers(part: Any) -> str:
        if isinstance(part, list | tuple):
            return f"[{', '.join(map(numbers, part))}]"
        return f"{part * conversion(si, unit):.10g}"

    return f"{numbers(value)} {unit}".strip()
