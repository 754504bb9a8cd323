"""Finds what each time, count and share in a tagged sentence is for, by the words around it."""

import re
from typing import NamedTuple

from slewcheck.criteria.formula.assembling import exactly
from slewcheck.criteria.formula.forms import Amount, Limit, Range
from slewcheck.criteria.loose.gleaning.tags import Tag
from slewcheck.criteria.loose.subject_builder import as_relation

_CUES = {
    "relation",
    "within",
    "in",
    "on_",
    "for",
    "over",
    "of",
    "from",
    "by",
    "each",
    "any",
    "first",
    "last",
    "after",
    "before",
    "until",
    "except",
    "outside",
    "total",
    "window",
    "while",
    "unbroken",
    "stretch",
    "all",
    "only",
    "to",
    "previous",
}


class Figure(NamedTuple):
    """A time, a count or a share."""

    at: int
    role: str
    value: Amount | Range
    relation: str = ""

    @property
    def amount(self) -> Amount:
        if isinstance(self.value, Range):
            raise ValueError("this time cannot be a range")
        return self.value

    def bound(self, default: str) -> Limit | Range:
        if isinstance(self.value, Range):
            return self.value
        relation = self.relation or default
        return exactly(self.value) if relation == "exactly" else Limit(as_relation(relation), self.value)


def figures_of(tags: list[Tag]) -> list[Figure]:
    found = []
    for at, tag in enumerate(tags):
        if tag.kind not in ("seconds", "percent", "number") or tag.is_used:
            continue
        start = at
        while start and tags[start - 1].kind in _CUES and not tags[start - 1].is_used:
            start -= 1
        before, after = tags[start:at], tags[at + 1 : at + 3]
        own = [*before, *(one for one in after[:1] if one.kind in ("afterthought", "window", "later", "apart", "time"))]
        relation = next((one.value for one in reversed(own) if one.kind in ("relation", "afterthought")), "")
        cues = [one.kind for one in before]
        relation = relation or ("above" if cues[-2:] == ["for", "over"] else "at most" if "only" in cues else "")
        role = {"percent": "share", "number": "count"}.get(tag.kind) or _role(
            tag, cues, [one.kind for one in after], relation, tags
        )
        for one in (tag, *own):
            one.is_used |= one.kind not in ("total", "unbroken", "stretch") or role == "window"
        found.append(Figure(at, role, tag.value, relation))
    return found


def _role(tag: Tag, before: list[str], after: list[str], relation: str, tags: list[Tag]) -> str:
    is_a_time_limit = bool(re.search("later|sooner|earlier", tags[tags.index(tag) - 1].text))
    nearest, following = before[-1] if before else "", after[0] if after else ""
    kinds = {one.kind for one in tags}
    counts_from = following in ("after", "from", "later", "once", "when") or after == ["afterthought", "after"]
    if following == "window" or (
        {"any", "each", "window"} & set(before[-3:])
        and "first" not in before
        and not (relation and following != "window")
    ):
        return "window"
    if isinstance(tag.value, Range):
        return (
            "interval"
            if counts_from or not ({"for", "stretch"} & set(before) or ("stay" in kinds and "signal" not in kinds))
            else "duration"
        )
    if following == "before" or "previous" in before or ("preceded" in kinds and nearest in ("within", "last")):
        return "looking back"
    if "settle" in kinds and "time" in kinds and relation:  # of a settling time
        return "deadline"
    if "first" in before:
        return (
            "delay"
            if {"after", "except", "outside", "from"} & set(before)
            else "opening deadline"
            if "within" in before
            else "first"
        )
    if "last" in before:
        return "last"
    if following == "apart" or (relation and "the mode" in kinds and "mode" not in kinds and "signal" not in kinds):
        return "apart"
    if counts_from and {"until", "before"} & set(before):
        return "not until"
    if is_a_time_limit:
        return "deadline" if relation in ("at most", "below") else "earliest"
    if "for" in before[-3:] or "total" in before:
        return "delay" if "except" in before else "duration"
    if nearest in ("within", "in", "by") or (
        relation in ("at most", "below")
        and (counts_from or {"in", "within"} & set(before) or kinds & {"take", "settle"})
    ):
        return "by" if nearest == "by" else "deadline"
    if relation in ("at least", "above") and counts_from:
        return "earliest"
    if relation:
        return "duration"
    if nearest in ("after", "from", "except") or counts_from:
        return "delay" if nearest != "on_" else "instant"
    return {"before": "before", "until": "before", "on_": "instant", "over": "window", "to": "before"}.get(nearest) or (
        "deadline" if kinds & {"take", "settle"} else "duration"
    )
