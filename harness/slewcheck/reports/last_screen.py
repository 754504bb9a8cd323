"""The lines that `slewcheck verify` ends with. With the gate's own line and the files, they fit one screen."""

from collections.abc import Iterator

from rich.cells import cell_len, set_cell_size

from slewcheck.files.text import printable
from slewcheck.gate.verdicts import Gate, Reason
from slewcheck.plan.project import Plan
from slewcheck.reports.figures import counted, numbers
from slewcheck.reports.overview import Red, Tally, groups, reds, thinnest

LINES = 50
MOST_GROUPS, MOST_MARGINS = 8, 5
_THE_REST = ": see --verbose, or the review"


def last_screen(plan: Plan, gate: Gate, room: int, width: int) -> list[str]:
    """At most that many lines of a terminal that wide. What is red gets the room first, and then the warnings."""
    table, warnings = _groups(plan, gate, width), [printable(str(one)) for one in gate.remarks]
    room -= len(table)
    red = _red_lines(reds_but_warnings(plan, gate), room - min(len(warnings), 4) - bool(warnings), width)
    warned, shown = _fitted([[one] for one in warnings], room - height(red, width), width)
    warned += [
        f"{counted(len(warnings) - shown, 'more warning' if shown < len(gate.warnings) else 'more notice')}{_THE_REST}"
    ] * (shown < len(warnings))
    margins = list(_margins(gate, width))[: max(room - height([*red, *warned], width), 0)]
    return [*table, *(margins if len(margins) > 2 else ()), *warned, *red]


def reds_but_warnings(plan: Plan, gate: Gate) -> list[Red]:
    """On a terminal, a warning has the same line whether or not it counts."""
    return [red for red in reds(plan, gate) if not red.reason.warning]


def height(lines: list[str], width: int) -> int:
    return sum(max(-(-cell_len(part) // width), 1) for line in lines for part in line.split("\n"))


def _groups(plan: Plan, gate: Gate, width: int) -> list[str]:
    statuses = {name: [one.status for one in own] for name, own in groups(plan, gate).items()}
    if len(statuses) > MOST_GROUPS:
        names = sorted(statuses, key=lambda name: -Tally.of(statuses[name]).red)
        rest = [status for name in names[MOST_GROUPS - 1 :] for status in statuses.pop(name)]
        statuses[f"{len(names) - len(statuses)} more groups"] = rest
    size = min(max(map(cell_len, ["Group", *statuses])), max(width - 24, 10))
    lines = ["", f"{'Group':{size}}  passed  waived     red"]
    for name, own in statuses.items():
        counts = "".join(f"{count or '-':>8}" for count in vars(Tally.of(own)).values())
        lines.append(set_cell_size(_one_line(name), size) + counts)
    return lines if statuses else []


def entry(red: Red) -> list[str]:
    return [printable(f"{red.what}: {red.cause}"), *([f"    {printable(red.command)}"] if red.command else [])]


def _red_lines(found: list[Red], room: int, width: int) -> list[str]:
    """A run that breaks is an error of each of its checks. That is said once."""
    alike: dict[tuple[str, str], list[Red]] = {}
    for red in found:
        alike.setdefault((red.cause, red.command or red.what), []).append(red)
    entries = []
    for own in alike.values():
        others = _names(own)[1:]
        entries.append(entry(own[0]) + [_clipped(f"    The same for {', '.join(others)}", 3 * width)] * bool(others))
    lines, shown = _fitted(entries, room, width)
    if not (left := [red for own in list(alike.values())[shown:] for red in own]):
        return lines
    names = f" ({', '.join(_names(left))}"[: max(width - 70, 0)]
    return [*lines, f"{counted(len(left), 'more red check')}{names}{')' * bool(names)}{_THE_REST}"]


def _names(found: list[Red]) -> list[str]:
    return list(dict.fromkeys(_name(red.reason) for red in found))


def _name(reason: Reason) -> str:
    return printable(reason.verdict.requirement.id) if reason.verdict else "a step" if reason.finding else reason.kind


def _fitted(entries: list[list[str]], room: int, width: int) -> tuple[list[str], int]:
    """Whole if they fit. Else each cause is cut to three lines, or to one. Else the last are left out, and a line is
    kept free to say so. Also gives how many are shown."""
    if not entries:
        return [], 0
    for most in (10**6, 3 * width, width):
        cut = [[_shortened(first, most), *rest] for first, *rest in entries]
        if height(whole := ["", *(line for one in cut for line in one)], width) <= room:
            return whole, len(entries)
    lines, shown = [""], 0
    while shown < len(cut) and height([*lines, *cut[shown]], width) < room:
        lines, shown = lines + cut[shown], shown + 1
    return lines, shown


def _shortened(text: str, most: int) -> str:
    return text if cell_len(text) <= most and (most > 10**5 or "\n" not in text) else _clipped(_one_line(text), most)


def _clipped(text: str, most: int) -> str:
    return text if cell_len(text) <= most else set_cell_size(text, most - 3) + "..."


def _one_line(text: str) -> str:
    return " ".join(printable(text).split())


def _margins(gate: Gate, width: int) -> Iterator[str]:
    yield from ("", "Thinnest margins")
    for verdict, finding, share in thinnest(gate)[:MOST_MARGINS]:
        measured, limit, _ = numbers(finding.check)
        line = f'{verdict.requirement.id}: {measured} against {limit}, in "{finding.scenario}"'
        yield _clipped(f"{100 * share:6.1f} %  {_one_line(line)}", width)
