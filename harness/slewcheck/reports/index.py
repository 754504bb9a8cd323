"""The pages that stand beside the Allure report, and reports/index.html, which has the review and lists them."""

import html
import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import jinja2

from slewcheck.files.text import printable, write_whole
from slewcheck.reports.provenance import versions

_REVIEW, _PAGES = "<!-- review -->", "<!-- other pages -->"
_STAMP = re.compile(r'<title>(.*?)</title>\s*<meta name="slewcheck" content="(.*?)" data-made="(.*?)">')


def _cleaned(value: object) -> object:
    return printable(value) if type(value) is str else value


def render_page(template: str, **values: Any) -> str:
    loader = jinja2.PackageLoader("slewcheck.reports")
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, finalize=_cleaned)
    return pages.get_template(template).render(**values)


def write_page(root: Path, name: str, template: str, summary: str, **values: Any) -> Path:
    """Each page says when it was made and of which commit, since they come from different commands."""
    facts = ", ".join(f"{key} {version}" for key, version in versions(root).items())
    made = f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC, {facts}"
    write_whole(root / "reports" / name, render_page(template, summary=summary, made=made, **values))
    write_index(root / "reports")
    return root / "reports" / name


def write_index(folder: Path, review: str | None = None) -> None:
    """Without a new review it keeps the last, for as long as the verdicts of that one are there."""
    pages = []
    for path in sorted(folder.glob("*.html"), key=lambda path: (path.name != "matrix.html", path.name)):
        with path.open(encoding="utf-8", errors="replace") as file:
            if stamp := _STAMP.search(file.read(4000)):
                pages.append((path.name, *map(html.unescape, stamp.groups())))
    if pages or review:
        parts = (_last_review(folder) if review is None else review).split(_PAGES)
        above, below = (parts[0], parts[-1]) if len(parts) > 1 else ("", "")
        allure = (folder / "allure-report.html").exists()
        page = render_page("index.html", pages=pages, allure=allure, above=above, below=below)
        write_whole(folder / "index.html", page)
    else:
        (folder / "index.html").unlink(missing_ok=True)


def _last_review(folder: Path) -> str:
    if not ((folder / "verdicts.json").exists() and (folder / "index.html").is_file()):
        return ""
    parts = (folder / "index.html").read_text(encoding="utf-8", errors="replace").split(_REVIEW)
    return parts[1] if len(parts) == 3 else ""
