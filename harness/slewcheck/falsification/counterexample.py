"""Writes the values that fail a requirement as a scenario that is ready to run."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from slewcheck.campaigns.draws import nominal_limits, varied
from slewcheck.case import Case
from slewcheck.criteria.exact.printing import sentence_of
from slewcheck.criteria.formula.forms import Criterion
from slewcheck.criteria.wording import parse_criterion
from slewcheck.errors import field_name
from slewcheck.falsification.effective_steps import steps_before, without_idle_steps
from slewcheck.falsification.search import Values
from slewcheck.fields import Field, Route, field_at, with_values
from slewcheck.plan.actions import Run
from slewcheck.plan.features import Step
from slewcheck.plan.scenario import Scenario
from slewcheck_models.units import parse_unit

_STATISTIC = r",? (in \S+ ?% of runs,? with \S+ ?% confidence|as the median of \d+ seeds)"


def of_one_run(criterion: Criterion) -> str:
    text, meaning = re.sub(_STATISTIC, "", criterion.text), replace(criterion, statistic=None)
    return text if not parse_criterion(text).statistic else sentence_of(meaning)


def as_written(case: Case, values: Values) -> Case:
    """The case with these values as a table gives them. The search flies this, so that no digit is lost in writing."""
    parsed = (field_at(case, route).assignments(text) for route, text in _texts(case, values).items())
    return varied(case, {route: value for one in parsed for route, value in one.items()})


def _texts(case: Case, values: Values) -> dict[Route, str]:
    """With the limits that keep the controller from being told of these values."""
    changed = varied(case, values)
    told = nominal_limits(case, with_values(case, values))
    return {route: _quantity(value, field_at(changed, route), changed) for route, value in (values | told).items()}


def as_feature(requirement: str, scenario: Scenario, run: Run, criterion: Criterion, values: Values, root: Path) -> str:
    """It is tagged with the requirement where it states that requirement's criterion."""
    steps = steps_before(run, scenario)
    if values:
        rows = ((field_name(route), text) for route, text in _texts(run.case, values).items())
        table = (("field", "value"), *rows)
        steps.append(Step("given", "And", "these values:", scenario.written.place, table, (0,) * len(table)))
    steps = without_idle_steps(steps, root)
    lines = ["Feature: A counterexample", ""]
    if inherited := [step for step in steps if step.background]:  # which the scenario's own steps may override
        lines += ["  Background:", *_lines(inherited), ""]
    if swapped := [spec.source for spec in run.case.controllers if spec.swapped]:
        lines.append(f"  # Found with --controller {swapped[0]}")
    if criterion.statistic is None and scenario.written.case is None:
        lines.append(f"  @REQ-{requirement}")
    lines.append(f"  Scenario: Counterexample to {requirement} in {scenario.name}")
    lines += _lines(step for step in steps if not step.background)
    duration = repr(as_written(run.case, values).duration).removesuffix(".0")
    name = f' as "{run.name}"' if run.name else ""
    lines += [f"    When the simulation runs for {duration} s{name}", f"    Then {of_one_run(criterion)}"]
    return "\n".join(lines) + "\n"


def in_one_file(features: list[str]) -> str:
    """Each of several is a Rule, so that its Background reaches no other."""
    if len(features) == 1:
        return features[0]
    text, seen = "Feature: Counterexamples\n", Counter[str]()
    for number, feature in enumerate(features, 1):
        body = feature.split("\n", 2)[2]
        title = next(line for line in body.splitlines(keepends=True) if line.startswith("  Scenario:"))
        seen[title] += 1
        if seen[title] > 1:
            body = body.replace(title, f"{title.rstrip()} ({seen[title]})\n")
        text += f"\n  Rule: Counterexample {number}\n{textwrap.indent(body, '  ')}"
    return text


def _lines(steps: Iterable[Step]) -> Iterator[str]:
    for number, step in enumerate(steps):
        yield f"    {'And' if number else 'Given'} {step.text}"
        yield from _table(step.table)


def _table(rows: Iterable[tuple[str, ...]]) -> list[str]:
    cells = [[cell.replace("\\", "\\\\").replace("|", "\\|") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [f"      | {' | '.join(map(str.ljust, row, widths))} |" for row in cells]


def _quantity(value: Any, field: Field, case: Case) -> str:
    si = str(field.unit or "")
    unit = {"rad": "deg", "rad/s": "rpm" if field.name.endswith("speed") else "deg/s"}.get(si, si)
    if field.unit == "any":
        unit = case.controllers[int(field.route[1])].parameter_units.get(str(field.route[-1]), "")

    def numbers(part: Any) -> str:
        if isinstance(part, list | tuple):
            return f"[{', '.join(map(numbers, part))}]"
        return f"{part / parse_unit(unit).factor:.10g}"

    return f"{numbers(value)} {unit}".strip()
