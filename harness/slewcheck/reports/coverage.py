"""reports/coverage.html, reports/coverage.xml in Cobertura's format, and the lines for the terminal."""

import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from slewcheck.errors import Place
from slewcheck.files.text import printable, write_whole
from slewcheck.gate.coverage import Coverage, Line, shares
from slewcheck.plan.project import Plan
from slewcheck.reports.figures import counted
from slewcheck.reports.index import write_page
from slewcheck.reports.provenance import short_spec, versions

PAGE, XML = "coverage.html", "coverage.xml"


def summary_lines(coverage: Coverage) -> list[str]:
    lines, branches = shares(coverage.lines)
    required = f" The gate requires {coverage.least:g} % of the lines." if coverage.least else ""
    measured = f"lines {lines}, branches {branches}" if lines.total else "nothing was measured"
    said = [f"Coverage: {measured}.{required}"]
    if compiled := sum(line.is_compiled for line in coverage.lines):
        said.append(f"Not measured, and counted as not reached: {counted(compiled, 'line')} of compiled Python.")
    if names := ", ".join(printable(str(Place(file))) for file in coverage.left_out):
        said.append(f"Linked, but not measured and not in the total: {names}.")
    return said + [f'Not measured: "{short_spec(spec)}", since {why}.' for spec, why in coverage.unmeasured.items()]


def write_coverage(plan: Plan, coverage: Coverage, partial: bool) -> None:
    write_whole(plan.root / "reports" / XML, _cobertura(plan.root, coverage))
    served: dict[str, set[str]] = {}
    for link in plan.links:
        served.setdefault(link.scenario, set()).add(link.requirement)
    files = [
        {"name": _name(file, plan.root), "shares": shares(list(lines.values())), "rows": _rows(file, lines, served)}
        for file, lines in coverage.files.items()
    ]
    summary, *remarks = summary_lines(coverage)
    remarks += ["This is a partial run: only a selection was verified."] * partial
    tone = "failed" if coverage.shortfall else "passed" if coverage.least else ""
    values = {"files": files, "remarks": remarks, "colour": tone, "requirements": _by_requirement(coverage, served)}
    write_page(plan.root, PAGE, PAGE, summary, **values)


def _name(file: Path, root: Path) -> str:
    return printable(os.path.relpath(file, root) if file.is_relative_to(root) else str(file))


def _requirements(line: Line, served: dict[str, set[str]]) -> list[str]:
    return sorted({name for scenario in line.scenarios for name in served.get(scenario, ())})


def _by_requirement(coverage: Coverage, served: dict[str, set[str]]) -> dict[str, tuple[int, int]]:
    """How many lines each reaches, and how many of them no other does."""
    found: dict[str, tuple[int, int]] = {}
    for names in (_requirements(line, served) for line in coverage.lines):
        for name in names:
            reached, alone = found.get(name, (0, 0))
            found[name] = reached + 1, alone + (len(names) == 1)
    return dict(sorted(found.items()))


def _rows(file: Path, lines: dict[int, Line], served: dict[str, set[str]]) -> Iterator[dict[str, Any]]:
    texts = [text.decode(errors="replace") for text in file.read_bytes().splitlines()] if file.is_file() else []
    texts += [""] * (max(lines) - len(texts))
    for number, text in enumerate(texts, 1):
        line = lines.get(number)
        row = {"number": number, "text": printable(text), "line": line}
        yield row | {"requirements": _requirements(line, served) if line else []}


def _cobertura(root: Path, coverage: Coverage) -> bytes:
    def add(parent: ElementTree.Element, tag: str, lines: list[Line], **attributes: str) -> ElementTree.Element:
        return ElementTree.SubElement(parent, tag, attributes | _rates(lines))

    totals = {"version": f"slewcheck {versions(root)['slewcheck']}", "timestamp": str(int(time.time()))}
    for kind, share in zip(("lines", "branches"), shares(coverage.lines), strict=True):
        totals |= {f"{kind}-covered": str(share.reached), f"{kind}-valid": str(share.total)}
    top = ElementTree.Element("coverage", _rates(coverage.lines) | totals)
    ElementTree.SubElement(ElementTree.SubElement(top, "sources"), "source").text = printable(str(root))
    packages = ElementTree.SubElement(top, "packages")
    for folder in dict.fromkeys(file.parent for file in coverage.files):
        files = {file: lines for file, lines in coverage.files.items() if file.parent == folder}
        every = [line for lines in files.values() for line in lines.values()]
        package = add(packages, "package", every, name=_name(folder, root).replace(os.sep, "."))
        classes = ElementTree.SubElement(package, "classes")
        for file, lines in files.items():
            entry = add(classes, "class", list(lines.values()), name=printable(file.name), filename=_name(file, root))
            ElementTree.SubElement(entry, "methods")
            listed = ElementTree.SubElement(entry, "lines")
            for number, line in lines.items():
                ElementTree.SubElement(listed, "line", {"number": str(number)} | _hits(line))
    ElementTree.indent(top)
    return ElementTree.tostring(top, encoding="utf-8", xml_declaration=True)


def _rates(lines: list[Line]) -> dict[str, str]:
    line, branch = (f"{share.fraction if lines else 0:.6g}" for share in shares(lines))
    return {"line-rate": line, "branch-rate": branch, "complexity": "0"}


def _hits(line: Line) -> dict[str, str]:
    found = {"hits": str(len(line.scenarios)), "branch": "true" if line.branches else "false"}
    if line.branches:
        found["condition-coverage"] = f"{100 * line.taken // line.branches}% ({line.taken}/{line.branches})"
    return found
