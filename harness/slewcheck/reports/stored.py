"""Reads a verdicts.json back."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

from slewcheck.criteria.checks import Check, Status
from slewcheck.errors import InputError, Place, cause
from slewcheck.files.text import read_text
from slewcheck.reports.figures import for_markdown, markdown_table, numbers
from slewcheck.reports.verdict_files import FORMAT

MAX_BYTES = 50_000_000
HEADINGS = ["Requirement", "Case", "Published, or limit", "Measured", "Verdict"]


class StoredWaiver(BaseModel):
    measured: str
    reason: str
    tolerance: float | None = None
    failures: int | None = None


class StoredCheck(BaseModel):
    scenario: str | None = None
    case: str | None = None
    criterion: str
    status: Status
    measured: float | None = None
    limit: float | None = None
    margin: float | None = None
    tolerance: float | None = None
    unit: str = ""
    waiver: StoredWaiver | None = None

    def numbers(self) -> tuple[str, str, str]:
        return numbers(Check(**self.model_dump(exclude={"scenario", "case", "waiver"})))


class StoredRequirement(BaseModel):
    id: str
    status: Status
    title: str | None = None
    claim: str | None = None
    fingerprint: str = ""
    partial: bool = False
    note: str = ""
    checks: list[StoredCheck]


class StoredIdentity(BaseModel):
    sha256: str
    files: dict[str, str]
    flags: dict[str, str]


class StoredWarning(BaseModel):
    file: str | None = None
    line: int | None = None
    message: str
    code: str = ""
    reason: str = ""  # for which it was accepted

    def __str__(self) -> str:
        return ": ".join(filter(None, [self.file and str(Place(Path(self.file), self.line)), self.message]))


class StoredShare(BaseModel):
    reached: int
    total: int


class StoredCoverage(BaseModel):
    lines: StoredShare
    branches: StoredShare
    required: float | None = None
    shortfall: str = ""


class Stored(BaseModel):
    format: int
    gate: str
    partial: bool = False
    strict: bool = False
    edition: int = 1
    sanitized: bool = False
    coverage: StoredCoverage | None = None
    requirements: list[StoredRequirement]
    other_checks: list[StoredCheck] = []
    warnings: list[StoredWarning] = []
    notices: list[StoredWarning] = []
    accepted: list[StoredWarning] = []
    identities: dict[str, StoredIdentity] | None = None  # the first release has none


def read_verdicts(path: Path) -> Stored:
    path = path / "verdicts.json" if path.is_dir() else path
    try:
        stored = Stored.model_validate_json(read_text(path, MAX_BYTES))
    except ValidationError as error:
        raise InputError(f"is not a verdicts.json: {cause(error)}", Place(path)) from None
    if stored.format != FORMAT:
        raise InputError(f"format {stored.format} is not known; this slewcheck reads format {FORMAT}", Place(path))
    return stored


def verdict_table(stored: Stored, prefix: str) -> str:
    rows = []
    for requirement in (entry for entry in stored.requirements if entry.id.startswith(prefix)):
        heading = f"{requirement.id} {requirement.title or ''}".strip()
        heading += f" ({requirement.claim})" if requirement.claim else ""
        for number, check in enumerate(requirement.checks):
            shared = sum(other.case == check.case for other in requirement.checks) > 1
            name = ": ".join(filter(None, [check.case, check.scenario if shared else None]))
            measured, limit, _ = check.numbers()
            rows.append([*map(for_markdown, ["" if number else heading, name, limit, measured]), check.status])
        if not requirement.checks:
            rows.append([for_markdown(heading), "", "", "", requirement.status])
        elif all(check.status != requirement.status for check in requirement.checks):
            rows.append(["", "with its children", "", "", requirement.status])
    rows = [[*row[:-1], row[-1] if row[-1] == "passed" else f"**{row[-1]}**"] for row in rows]
    return markdown_table(HEADINGS, rows)
