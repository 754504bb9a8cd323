"""What a Given-step changed, field by field."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from slewcheck.case import Case, Dispersion
from slewcheck.fields import Route, value_at
from slewcheck.telemetry.recording import Recording
from slewcheck_models.schema import Model

RECORDING: Route = ("recording",)


@dataclass(frozen=True)
class Given:
    """What the Given-steps have built so far."""

    case: Case | None = None
    recording: Recording | None = None

    def at(self, route: Route) -> Any:
        """None for a field that it does not have."""
        if route[:1] == RECORDING:
            return self.recording and (self.recording.max_gap if route[1:] else _content(self.recording))
        try:
            return value_at(self.case, route) if self.case else None
        except (AttributeError, IndexError, TypeError):
            return None


class Change(NamedTuple):
    route: Route
    value: Any
    is_default: bool  # as when a step starts something afresh, which says nothing about that field


def changes(before: Given, after: Given) -> list[Change]:
    found = list(_changes(before.case, after.case, (), None))
    if any(change.route[:2] == ("orbit", "tle") and change.value for change in found):
        # A TLE's epoch is the date only until a step gives one.
        found = [one._replace(is_default=True) if one.route == ("orbit", "epoch") else one for one in found]
    for route in (RECORDING, (*RECORDING, "max_gap")):
        if before.at(route) != after.at(route):
            found.append(Change(route, after.at(route), after.at(route) is None))
    return found


def _content(recording: Recording) -> Any:
    return recording.path, tuple(recording.signals)


def _changes(before: Any, after: Any, route: Route, default: Any) -> Iterator[Change]:
    if before is after or before == after:
        return
    if _is_list(before) and _is_list(after) and after[: (kept := len(before) - 1)] == before[:kept]:
        old, new = (dict(enumerate(one[kept:], kept)) for one in (before, after))  # Steps add to the end of a list.
    else:
        old, new = _parts(before), _parts(after)
    if not (old or new):
        yield Change(route, after, after in (default, None, (), {}))
    for key in old | new:
        declared = type(after).model_fields.get(str(key)) if isinstance(after, Model) else None
        own_default = declared.default if declared else None
        yield from _changes(old.get(key), new.get(key), (*route, key), own_default)


def _is_list(value: Any) -> bool:
    return isinstance(value, tuple) and bool(value) and isinstance(value[0], Model | str)


def _parts(value: Any) -> dict[Any, Any]:
    """A vector of numbers is one value, and so is a dispersion."""
    if _is_list(value):
        return dict(enumerate(value))
    if isinstance(value, Model) and not isinstance(value, Dispersion):
        return value.parts()
    return value if isinstance(value, dict) else {}
