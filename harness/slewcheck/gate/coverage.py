"""Which lines and branches of the code under test the plan reached, and for which requirements."""

import ast
import json
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from slewcheck.gate.execution import Outcome
from slewcheck.identity import Identity
from slewcheck.isolation.ownership import is_own
from slewcheck.loading.line_counts import LINE, require_gcov
from slewcheck.loading.sources import find_source
from slewcheck.loading.uncounted import has_no_counters
from slewcheck.notes import Notes
from slewcheck.plan.project import Plan, Selection
from slewcheck_sut.controllers import BUILT_IN

_COMPILING = {"inlined", "njit", "jit", "cfunc", "vectorize", "guvectorize", "register_jitable"}
_WHY_NOT = {"library": "it is already built", "fmu": "it is an FMU", "executable": "it is a program"}


@dataclass
class Line:
    scenarios: set[str] = field(default_factory=set)  # that reached it
    branches: int = 0
    taken: int = 0
    is_compiled: bool = False  # by numba, where nothing is measured. It counts as not reached


@dataclass(frozen=True)
class Share:
    reached: int
    total: int

    @property
    def fraction(self) -> float:
        return self.reached / self.total if self.total else 1.0

    def __str__(self) -> str:
        """Rounded down, so that it never shows a threshold that it misses."""
        return (
            f"{1000 * self.reached // self.total / 10:g} % ({self.reached} of {self.total})" if self.total else "none"
        )


def shares(lines: list[Line]) -> tuple[Share, Share]:
    """Of the lines, and of their branches."""
    branches = Share(sum(line.taken for line in lines), sum(line.branches for line in lines))
    return Share(sum(bool(line.scenarios) for line in lines), len(lines)), branches


@dataclass(frozen=True)
class Coverage:
    files: dict[Path, dict[int, Line]]
    unmeasured: dict[str, str]  # why, by a controller's spec
    least: float | None = None  # % of the lines
    left_out: tuple[Path, ...] = ()  # sources and libraries that a measured controller links, and that have no counts

    @property
    def lines(self) -> list[Line]:
        return [line for lines in self.files.values() for line in lines.values()]

    @property
    def shortfall(self) -> str:
        """Why the gate is red, if it is."""
        if not self.least:
            return ""
        share = shares(self.lines)[0]
        if not share.total or self.unmeasured.keys() - BUILT_IN.keys():
            return f"coverage not measured, where {self.least:g} % is required"
        return f"line coverage below {self.least:g} %" if 100 * share.reached < self.least * share.total else ""


def require_tools(plan: Plan, selection: Selection) -> None:
    runs = [run for name in selection.scenarios for run in plan.scenarios[name].runs.values()]
    if any(find_source(spec).kind == "c" for spec in {one.source for run in runs for one in run.case.controllers}):
        require_gcov()


def coverage_of(plan: Plan, outcomes: dict[str, Outcome], least: float | None) -> Coverage:
    """The code under test is that of every controller but the baselines."""
    notes = Notes()
    for outcome in outcomes.values():
        notes.add(outcome.notes)
    specs = [spec for name in outcomes for run in plan.scenarios[name].runs.values() for spec in run.case.controllers]
    tested = {spec.source: _files(notes, spec.source) for spec in specs if not spec.baseline}
    own = set().union(*tested.values())
    of_baselines = {file for spec in specs if spec.baseline for file in _files(notes, spec.source)} - own
    files = {file: _c_lines(file, notes, outcomes) for file in notes.reachable.keys() - of_baselines}
    files |= _python_lines({f for f in own if f.suffix == ".py" and f in notes.reached and f.is_file()}, outcomes)
    unmeasured = {}
    for spec, read in tested.items():
        source = find_source(spec)
        if read.isdisjoint(files):
            usual = "it is built in, and compiled" if source.is_reference else "no run of it left any counts"
            unmeasured[spec] = _WHY_NOT.get(source.kind, usual)
    left_out = {one.place.file for one in notes.warnings if one.code == "unmeasured-source" and one.place}
    left_out -= {path for spec in tested for path in find_source(spec).paths[:1]}  # a stripped library's place
    loaded = (file for spec in tested.keys() - unmeasured.keys() for file in tested[spec] if ".so" in file.suffixes)
    left_out |= {file for file in loaded if is_own(str(file)) and has_no_counters(file)}
    measured = {file: files[file] for file in sorted(files) if files[file]}
    return Coverage(measured, unmeasured, least, tuple(sorted(left_out)))


def _files(notes: Notes, spec: str) -> set[Path]:
    read = notes.identities.get(spec, Identity()).files
    return {file.resolve() for file in read if file.suffix != ".py" or is_own(str(file))}


def _c_lines(file: Path, notes: Notes, outcomes: dict[str, Outcome]) -> dict[int, Line]:
    lines = {number: Line() for number, _ in sorted(notes.reachable[file])}
    for number, way in notes.reachable[file]:
        if way != LINE:
            lines[number].branches += 1
            lines[number].taken += (number, way) in notes.reached[file]
    for scenario, outcome in outcomes.items():
        for number, _ in outcome.notes.reached.get(file, ()):
            lines[number].scenarios.add(scenario)
    return lines


def _python_lines(files: set[Path], outcomes: dict[str, Outcome]) -> dict[Path, dict[int, Line]]:
    import coverage

    if not files:
        return {}
    analyser = coverage.Coverage(data_file=None, branch=True, config_file=False)
    data = analyser.get_data()
    for number, outcome in enumerate(outcomes.values()):
        data.set_context(str(number))
        data.add_arcs({str(file): arcs for file, arcs in outcome.notes.reached.items() if file in files})
    with tempfile.TemporaryDirectory() as folder:
        analyser.json_report(list(map(str, files)), outfile=f"{folder}/lines.json", show_contexts=True)
        report = json.loads(Path(folder, "lines.json").read_text(encoding="utf-8"))
    found, names = {}, list(outcomes)
    for name, entry in report["files"].items():
        file, executed = Path(name).resolve(), set(entry["executed_lines"]) - set(entry["excluded_lines"])
        tree = ast.parse(file.read_bytes())
        compiled = set(_compiled_lines(tree))
        ends = {node.lineno: _last_own_line(node) for node in ast.walk(tree) if isinstance(node, ast.stmt)}
        lines = {n: Line(is_compiled=n in compiled - executed) for n in sorted(executed | set(entry["missing_lines"]))}
        for number in executed:
            for one in range(number, ends.get(number, number) + 1):  # a statement may first run on a later line
                lines[number].scenarios |= {names[int(context)] for context in entry["contexts"].get(str(one), ())}
        for kind in ("executed_branches", "missing_branches"):
            for line in (lines[number] for number, _ in entry[kind] if number in lines):
                line.branches += 1
                line.taken += kind == "executed_branches"
        found[file] = lines
    return found


def _last_own_line(node: ast.stmt) -> int:
    body = getattr(node, "body", None)
    return max(node.lineno, body[0].lineno - 1 if body else node.end_lineno or 0)


def _compiled_lines(tree: ast.AST) -> Iterator[int]:
    for node in ast.walk(tree):
        functions = [node] if isinstance(node, ast.FunctionDef) and _decorators(node) & _COMPILING else []
        if isinstance(node, ast.ClassDef) and "compiled" in _decorators(node):
            functions = [one for one in node.body if isinstance(one, ast.FunctionDef) and one.name == "step"]
        for function in functions:
            yield from range(function.body[0].lineno, (function.end_lineno or 0) + 1)


def _decorators(node: ast.FunctionDef | ast.ClassDef) -> set[str]:
    return {ast.unparse(one).partition("(")[0].rpartition(".")[2] for one in node.decorator_list}
