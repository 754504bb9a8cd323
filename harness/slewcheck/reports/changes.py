"""What differs between two runs' verdicts."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

from slewcheck.gate.coverage import Share
from slewcheck.reports.figures import figure, for_markdown, markdown_table
from slewcheck.reports.stored import Stored, StoredCheck, StoredShare
from slewcheck_models.units import UnitError, conversion

NOTICEABLE = 0.001  # of the measured value

Key = tuple[str, str, int]  # requirement, case or scenario, and which of those that share both
Facts = dict[tuple[str | int, ...], str]  # by the first cells of a row, and what else tells rows apart


def changes_markdown(before: Stored, after: Stored) -> str:
    colours = ["green" if run.gate == "passed" else "red" for run in (before, after)]
    text = f"**The gate {'stays ' + colours[0] if colours[0] == colours[1] else 'turns ' + colours[1]}.**"
    text += " One of the runs is partial.\n" if before.partial or after.partial else "\n"
    old, new = ({entry.id: str(entry.status) for entry in run.requirements} for run in (before, after))
    verdicts = [
        [for_markdown(name), old.get(name, "absent"), new.get(name, "absent")]
        for name in old | new
        if old.get(name) != new.get(name)
    ]
    if verdicts:
        text += "\n### Verdicts\n\n" + markdown_table(["Requirement", "Before", "After"], verdicts)
    earlier, later = dict(_checks(before)), dict(_checks(after))
    moved = [
        list(map(for_markdown, [*key[:2], *movement(earlier.get(key), later.get(key))]))
        for key in earlier | later
        if has_moved(earlier.get(key), later.get(key))
    ]
    if moved:
        text += "\n### Margins\n\n" + markdown_table(["Requirement", "Check", "Before", "After", "Change"], moved)
    text += "" if verdicts or moved else "\nNo verdict or margin moved.\n"
    text += _section("The gate's terms", ["Of the run"], _terms(before), _terms(after))
    text += _section("Waivers", ["Requirement", "Check"], _waivers(earlier), _waivers(later))
    text += _section("Accepted warnings", ["File", "Warning"], _accepted(before), _accepted(after))
    for title, earlier_remarks, remarks in (
        ("warnings", before.warnings, after.warnings),
        ("notices", before.notices, after.notices),
    ):
        known = {(one.file, one.message) for one in earlier_remarks}
        if new_remarks := [one for one in remarks if (one.file, one.message) not in known]:
            text += f"\n### New {title}\n\n" + "".join(f"- {for_markdown(str(one))}\n" for one in new_remarks)
    return text


def _section(title: str, headings: list[str], before: Facts, after: Facts) -> str:
    rows = [
        [for_markdown(str(cell)) for cell in (*key[: len(headings)], before.get(key, "none"), after.get(key, "none"))]
        for key in before | after
        if before.get(key) != after.get(key)
    ]
    return f"\n### {title}\n\n{markdown_table([*headings, 'Before', 'After'], rows)}" if rows else ""


def _terms(run: Stored) -> Facts:
    def share(one: StoredShare | None) -> str:
        return str(Share(one.reached, one.total)) if one else "not measured"

    coverage = run.coverage
    terms = {
        "Strict": "yes" if run.strict else "no",
        "Edition": str(run.edition),
        "Sanitized": "yes" if run.sanitized else "no",
        "Line coverage": share(coverage.lines if coverage else None),
        "Branch coverage": share(coverage.branches if coverage else None),
        "Required coverage": f"{coverage.required:g} %" if coverage and coverage.required else "none",
    }
    return {(name,): value for name, value in terms.items()}


def _waivers(checks: dict[Key, StoredCheck]) -> Facts:
    found: Facts = {}
    for key, check in checks.items():
        if waiver := check.waiver:
            tolerance = "" if waiver.tolerance is None else f" ± {100 * waiver.tolerance:.10g} %"
            failures = "" if waiver.failures is None else f", failures: {waiver.failures}"
            found[key] = f"{waiver.measured}{tolerance}{failures}. {waiver.reason}"
    return found


def _accepted(run: Stored) -> Facts:
    """They are told apart without their lines, which any edit moves."""
    seen: Counter[tuple[str, str]] = Counter()
    found: Facts = {}
    for one in run.accepted:
        seen[key := (one.file or "", f"{one.message} [{one.code}]")] += 1
        found[*key, seen[key]] = f"accepted: {one.reason}"
    return found


def _checks(run: Stored) -> Iterator[tuple[Key, StoredCheck]]:
    seen: Counter[tuple[str, str]] = Counter()
    for name, checks in [*((entry.id, entry.checks) for entry in run.requirements), ("(none)", run.other_checks)]:
        for check in checks:
            label = ": ".join(
                filter(None, [check.scenario, check.case if check.case not in (check.scenario or "", None) else ""])
            )
            seen[name, label] += 1
            yield (name, label, seen[name, label]), check


def _change(old: StoredCheck, new: StoredCheck) -> float | None:
    with suppress(UnitError):
        if old.margin is not None and new.margin is not None:
            return new.margin - old.margin * conversion(old.unit, new.unit)
    return None


def has_moved(old: StoredCheck | None, new: StoredCheck | None) -> bool:
    if old is None or new is None or (old.status, old.criterion) != (new.status, new.criterion):
        return True
    change = _change(old, new)
    return old.margin != new.margin if change is None else abs(change) > NOTICEABLE * abs(new.measured or 0.0)


def movement(old: StoredCheck | None, new: StoredCheck | None) -> list[str]:
    cells = [f"{one.status}, {figure(one.margin, one.unit)}" if one else "absent" for one in (old, new)]
    notes = []
    if old and new:
        if change := _change(old, new):
            notes.append(f"{'better' if change > 0 else 'worse'} by {figure(abs(change), new.unit)}")
        if old.criterion != new.criterion:
            notes.append(f'the criterion was "{old.criterion}"')
    return [*cells, "; ".join(notes)]
