"""A project's reports/ folder. A run writes to it while it holds the claim of claim.py."""

from pathlib import Path

from slewcheck.errors import Place
from slewcheck.files.text import printable, write_whole
from slewcheck.gate.evidence import Evidence
from slewcheck.gate.execution import Execution, Outcome
from slewcheck.gate.verdicts import Finding, Gate, Verdict
from slewcheck.plan.project import Plan
from slewcheck.reports import allure_page, allure_results, coverage, matrix, review, verdict_files
from slewcheck.reports.allure_packing import packed
from slewcheck.reports.allure_shares import with_every_result_counted
from slewcheck.reports.claim import is_project
from slewcheck.reports.index import write_index
from slewcheck.reports.own_files import ON_REQUEST, RESULTS, is_ours, make_room
from slewcheck.reports.terminal import gate_line

REPORT = "allure-report.html"


class ReportFolder:
    def __init__(self, root: Path) -> None:
        self.path = root / "reports"
        self.results = self.path / RESULTS

    def list_other_pages(self) -> None:
        """The index went with the last verdicts, and the pages of mutate and falsify are still there."""
        if is_project(self.path.parent):
            write_index(self.path)

    def evidence(self) -> Evidence:
        return Evidence(_draw, self.results)

    def write(self, plan: Plan, gate: Gate, outcomes: dict[str, Outcome]) -> None:
        """Everything but the Allure page."""
        allure_results.write_results(self.results, plan, gate, outcomes)
        self._write_matrix(plan, gate, lambda verdict, finding: "")
        if gate.coverage:
            make_room(self.path, *ON_REQUEST)
            coverage.write_coverage(plan, gate.coverage, gate.partial)
        write_whole(self.path / "junit.xml", verdict_files.junit_xml(plan, gate))
        write_whole(self.path / "verdicts.json", verdict_files.verdicts_json(plan, gate))
        self._moves = review.moves_since_last(self.path, gate)
        review.write_review(plan, gate, self._moves, lambda verdict, finding: "")

    def render(self, plan: Plan, gate: Gate) -> str | None:
        """Writes the Allure page and links the matrix to it, or returns what is missing."""
        try:
            page = allure_page.render(self.results, self.path / "allure-history.jsonl", gate_line(gate))
        except allure_page.RendererMissing as reason:
            return f"There is no Allure report: {reason}\nThe verdicts and the matrix are complete."
        write_whole(self.path / REPORT, packed(with_every_result_counted(page)))
        self._write_matrix(plan, gate, _link)
        review.write_review(plan, gate, self._moves, _link)
        return None

    def summary(self) -> dict[str, str]:
        files = {"Verdicts": "verdicts.json", "Matrix": "matrix.html", "Coverage": coverage.PAGE, "Report": REPORT}
        files["Review"] = "index.html"
        return {title: str(Place(self.path / name)) for title, name in files.items() if is_ours(self.path / name)}

    def _write_matrix(self, plan: Plan, gate: Gate, link: matrix.Linker) -> None:
        table = matrix.blocks(plan, gate, link)
        matrix.write_matrix_page(plan.root, gate, table)
        write_whole(self.path / "matrix.csv", printable(matrix.matrix_csv(gate, table)))
        write_whole(self.path / "matrix.md", printable(matrix.matrix_markdown(gate, table)))


def _link(verdict: Verdict | None, finding: Finding | None) -> str:
    return REPORT + allure_results.page_of(verdict, finding)


def _draw(execution: Execution, folder: Path) -> None:
    from slewcheck.reports.evidence import keep_evidence  # matplotlib is slow to import

    keep_evidence(execution, folder)
