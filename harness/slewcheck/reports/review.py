"""The part of reports/index.html that is about the gate, and the memory of margins from which it says what moved."""

import json
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter

from slewcheck.files.text import write_whole
from slewcheck.gate.verdicts import GREEN, Finding, Gate, Verdict, worst
from slewcheck.plan.project import Plan
from slewcheck.reports.changes import has_moved, movement
from slewcheck.reports.figures import numbers
from slewcheck.reports.index import render_page, write_index
from slewcheck.reports.matrix import Linker
from slewcheck.reports.overview import Tally, groups, reds, share_of_limit
from slewcheck.reports.stored import StoredCheck
from slewcheck.reports.terminal import gate_line

HISTORY = "margin-history.json"
_CHECKS = TypeAdapter(dict[str, StoredCheck])


@dataclass(frozen=True)
class Move:
    requirement: str
    label: str
    before: str
    after: str
    remark: str


def moves_since_last(folder: Path, gate: Gate) -> list[Move] | None:
    """None after no earlier run. Remembers this one's checks, and of a partial run also those that it left out."""
    now, seen, before = {}, Counter[str](), None
    for verdict, finding in ((one, own) for one in gate.verdicts for own in one.findings):
        key = json.dumps([verdict.requirement.id, label_of(finding)])
        seen[key] += 1
        now[f"{seen[key]}{key}"] = StoredCheck.model_validate(finding.check, from_attributes=True)
    with suppress(OSError, ValueError):  # one that is damaged starts afresh
        before = _CHECKS.validate_json((folder / HISTORY).read_bytes())
        keys = [key for key in (now if gate.partial else now | before) if has_moved(before.get(key), now.get(key))]
        moves = [Move(*json.loads(key[key.index("[") :]), *movement(before.get(key), now.get(key))) for key in keys]
        write_whole(folder / HISTORY, _CHECKS.dump_json(before | now if gate.partial else now))
        return moves
    write_whole(folder / HISTORY, _CHECKS.dump_json(now))
    return None


def label_of(finding: Finding) -> str:
    is_named = finding.case and finding.case not in (finding.scenario or "")
    return ": ".join(filter(None, [finding.scenario, finding.case if is_named else ""]))


def write_review(plan: Plan, gate: Gate, moves: list[Move] | None, link: Linker) -> None:
    headlines: dict[str, list[Verdict]] = {}
    for verdict in gate.verdicts:
        if headline := verdict.requirement.entry.attributes.get("headline"):
            headlines.setdefault(headline, []).append(verdict)
    sizes = Counter(one.entry.attributes.get("headline") for one in plan.requirements.values())
    review = render_page(
        "review.html",
        gate=gate,
        said=gate_line(gate),
        headlines={name: (own, *_standing(own, sizes[name])) for name, own in headlines.items()},
        groups={name: (own, Tally.of(one.status for one in own)) for name, own in groups(plan, gate).items()},
        reds=reds(plan, gate),
        moves=moves,
        link=link,
        numbers=numbers,
        share=share_of_limit,
        label=label_of,
    )
    write_index(plan.root / "reports", review)


def write_stopped_review(root: Path, gate: Gate) -> None:
    """The review of a run that reached no verdict has only the reasons."""
    write_index(root / "reports", render_page("stopped.html", gate=gate, said=gate_line(gate), reds=reds(None, gate)))


def _standing(verdicts: list[Verdict], count: int) -> tuple[str, str, Tally]:
    """A headline of `count` requirements in a word and as a verdict, with the tally of its checks."""
    tally = Tally.of(s for one in verdicts for s in [f.check.status for f in one.findings] or [one.status])
    status = worst(one.status for one in verdicts)
    if status not in GREEN:
        return "Red", "failed", tally
    if count > len(verdicts) or any(one.partial for one in verdicts):
        return "Not all verified", "page", tally
    return "Holds" if status == "passed" else "Holds in part" if tally.passed else "Waived", status, tally
