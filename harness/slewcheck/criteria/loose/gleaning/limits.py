"""Finds each limit in a tagged sentence: its quantity, its relation and its signals."""

import re
from contextlib import suppress
from dataclasses import replace

from slewcheck.criteria.formula.dimensions import subject_unit
from slewcheck.criteria.formula.forms import (
    Amount,
    Limit,
    Range,
    Subject,
)
from slewcheck.criteria.formula.subjects import definition_of
from slewcheck.criteria.loose.gleaning.facts import LEADING, MODIFIERS, QUANTIFIERS, VERBS, Fact, kind_at, past, taken
from slewcheck.criteria.loose.gleaning.tags import Tag
from slewcheck.criteria.loose.subject_builder import as_relation
from slewcheck_models import units

_BY_UNIT = {
    "rpm": "wheel speed",
    "N m": "wheel torque",
    "N m s": "wheel momentum",
    "A m^2": "dipole",
    "W": "power",
    "J": "power",
}


def limit_at(tags: list[Tag], number: int, facts: list[Fact]) -> Fact | None:
    tag = tags[number]
    is_overshoot = tag.kind == "percent"
    if not (tag.kind in ("level", "band") or _is_a_limit(tags, number)):
        return None
    unit = "" if is_overshoot else (tag.value.high if isinstance(tag.value, Range) else tag.value).unit
    named, subjects = _subjects(tags, number, unit, facts)
    if not subjects:
        raise ValueError("a limit is on no signal")
    if not unit and not is_overshoot and isinstance(tag.value, Amount) and tag.value.si == 0:
        tag.value = Amount.of(0, subject_unit(subjects[0]) or "")
    floor = max((one.stop for one in facts if one.stop <= number and (one.subjects or not named)), default=0)
    start = min(
        [at for at in named if at < number],
        default=past(tags, number - 1, {*LEADING, "relation", "within", "modal", "may", "by"} - {"of"}, -1) + 1,
    )
    start = start if named and start < number and not tags[start].is_used else max(start, floor)
    own = {
        *MODIFIERS,
        *VERBS,
        "measure",
        "not",
        "relation",
        "within",
        "modal",
        "may",
        "actuators",
        "outside",
        "over",
        "by",
    }
    inside = [
        one for at, one in enumerate(tags[start:number], start) if one.kind in own and not _is_of_a_time(tags, at)
    ]
    inside += [
        one
        for at, one in enumerate(tags[start:number], start)
        if one.kind == "both" or (one.kind in QUANTIFIERS and _is_of_channels(tags, at))
    ]
    stop = number + 1
    while (
        end := past(
            tags,
            past(tags, stop, {",", "of", "on_", "for", "in", *QUANTIFIERS}),
            {*MODIFIERS, "afterthought", "measure", "signal"},
        )
    ) > stop:
        trailing = [one for one in tags[stop:end] if one.kind not in ("of", "on_", "for", "in", ",", *QUANTIFIERS)]
        is_next = tags[stop].kind == "," and {one.kind for one in trailing} - {"magnitude", "each axis", "any axis"}
        if (
            not trailing
            or is_next
            or any(one.kind == "signal" and at not in named for at, one in enumerate(tags[stop:end], stop))
        ):
            break
        if kind_at(tags, end) in {*VERBS, "modal"} and trailing[-1].kind in (
            "wheels",
            "wheel",
            "measure",
            "commanded",
            "generated",
            "energy",
        ):
            break
        stop = end
    words = taken([*inside, *tags[number + 1 : stop], *(tags[at] for at in named), tag])
    return Fact(start, stop, subjects=subjects, bound=_bound(tag, words, facts), words=words)


def _is_of_channels(tags: list[Tag], at: int) -> bool:
    return kind_at(tags, past(tags, at + 1, {"of", "single", "stretch"})) in ("wheels", "signal", "any axis")


def _is_a_limit(tags: list[Tag], at: int) -> bool:
    """Tells whether a bare number or a percentage is a limit on a signal, and no count or share."""
    if kind_at(tags, at) == "percent":
        return any(one.value == "overshoot" for one in tags)
    is_zero = kind_at(tags, at) == "number" and tags[at].text == "0" and tags[at - 1].value == "exactly"
    is_of_a_signal = is_zero or any(one.kind == "signal" and not one.is_used for one in tags[:at])
    return kind_at(tags, at) == "number" and is_of_a_signal and tags[at].text[-1:].isdigit()


def _is_of_a_time(tags: list[Tag], at: int) -> bool:
    return (
        tags[at].kind in ("relation", "within", "by", "over")
        and not _is_a_limit(tags, at + 1)
        and kind_at(tags, past(tags, at + 1, {"first", "last", "any", "each"})) in ("seconds", "percent", "number")
    )


def _suits(unit: str, subject: Subject) -> bool:
    if subject.published or not unit:
        return not unit or units.is_temperature(unit) == (subject.name == "temperature") or "/" in unit
    own = (
        subject_unit(replace(subject, axis=None))
        if (known := definition_of(subject)) and known.shape != "quaternion"
        else "?"
    )
    for wanted in (own, f"{own} s", f"{own}/s"):
        with suppress(units.UnitError):
            return bool(units.conversion(unit, wanted or ""))
    return False


def _subjects(tags: list[Tag], number: int, unit: str, facts: list[Fact]) -> tuple[list[int], list[Subject]]:
    """Gives the signals that a limit is on, and where they are named: the nearest that suit its unit."""

    def is_free(at: int) -> bool:
        return kind_at(tags, at) == "signal" and not tags[at].is_used and _suits(unit, tags[at].value[0])

    before = [at for at in range(number) if is_free(at)][-1:]
    while before and (at := past(tags, before[0] - 1, {"and", "or", ",", "axis"}, -1)) < before[0] - 1 and is_free(at):
        before.insert(0, at)
    named = before or [
        at for at in (past(tags, number + 1, {"of", "in", "measure", "commanded", "generated"}),) if is_free(at)
    ]
    if named:
        subjects = [subject for at in named for subject in tags[at].value]
        is_of_wheels = subjects == [Subject("total momentum")] and any(tag.kind in ("wheels", "wheel") for tag in tags)
        return named, [Subject("wheel momentum")] if is_of_wheels else subjects
    floor = max((one.stop for one in facts if one.subjects), default=0)
    is_renamed = any(tag.kind in ("wheels", "wheel", "generated", "actuators", "energy") for tag in tags[floor:number])
    earlier = [one.subjects for one in facts if one.subjects and _suits(unit, one.subjects[0])]
    if earlier and not is_renamed:
        return [], earlier[-1]
    if not unit and any(tag.kind == "wheels" for tag in tags):
        return [], [Subject("wheel torque")]
    if later := [at for at in range(number, len(tags)) if is_free(at)][:1] if not is_renamed else []:
        return [], tags[later[0]].value
    if any(tag.kind == "energy" for tag in tags) or re.search("J|W", unit):
        return [], [Subject("power")]
    for like, name in _BY_UNIT.items() if unit else ():
        if units.parse_unit(unit).dimension in (units.parse_unit(one).dimension for one in (like, f"{like}/s")):
            is_of_the_body = like == "rpm" and not any(tag.kind in ("wheels", "wheel") for tag in tags)
            return [], [Subject("body rate" if is_of_the_body else name)]
    return [], []


def _bound(tag: Tag, words: list[Tag], facts: list[Fact]) -> Limit | Range | None:
    if isinstance(tag.value, Range):
        return tag.value
    kinds = [one.kind for one in words]
    said = [one for one in words if one.kind in ("relation", "afterthought", "within", "outside", "over")]
    if said and said[-1].kind in ("relation", "afterthought") and said[-1].value != "exactly":
        return Limit(as_relation(said[-1].value), tag.value)
    if said and said[-1].kind in ("outside", "over"):
        return Limit("above", tag.value)
    if said and said[-1].value == "exactly":
        return Range(tag.value, tag.value, is_figure=True)
    if said or tag.kind == "band" or "settle" in kinds:
        return Limit("at most", tag.value, is_band=True)
    if "rise" in kinds or "fall" in kinds or "become" in kinds or "return" in kinds:
        is_up = "rise" in kinds or ("fall" not in kinds and "return" not in kinds)
        return Limit("at least" if is_up else "at most", tag.value)
    if earlier := [one for one in facts if isinstance(one.bound, Limit) and not {"be", "stay"} & set(kinds)]:
        shared = {"not", "stay", "measure", "be", *MODIFIERS} - {*kinds}
        words += [one for one in earlier[-1].words if one.kind in shared]
        return replace(earlier[-1].bound, amount=tag.value) if isinstance(earlier[-1].bound, Limit) else None
    if tag.value.si == 0:
        return Range(tag.value, tag.value, is_figure=True)
    raise ValueError("a quantity has no relation")
