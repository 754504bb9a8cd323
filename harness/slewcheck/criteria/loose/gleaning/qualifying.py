"""Turns the scopes, events and times of a clause into qualifiers."""

from dataclasses import replace

from slewcheck.criteria.formula.forms import (
    MODE,
    NO_TIME,
    Condition,
    Happening,
    Lasting,
    Limit,
    Range,
    Scope,
    Slewing,
    State,
    is_event,
)
from slewcheck.criteria.formula.states import beginning, first_holding, joined, negation
from slewcheck.criteria.loose.choices import choose, either
from slewcheck.criteria.loose.gleaning.clauses import Clause
from slewcheck.criteria.loose.gleaning.facts import Fact
from slewcheck.criteria.loose.gleaning.states import condition_of, is_a_change
from slewcheck.criteria.loose.gleaning.tags import Tag
from slewcheck.criteria.loose.gleaning.times import Figure
from slewcheck.criteria.loose.said import (
    Adverb,
    After,
    AfterEntry,
    Deadline,
    Each,
    Only,
    Per,
    Qualifiers,
    Spoken,
    on_any_wheel,
)
from slewcheck.criteria.loose.scoping import following

AT_ONCE = Deadline(Limit("at most", NO_TIME))


def _state(group: list[Fact]) -> State:
    states = [Lasting(condition_of(fact), fact.lasts) if fact.lasts else condition_of(fact) for fact in group]
    are_alternatives = len({getattr(fact.state, "subject", id(fact)) for fact in group}) == 1
    return joined("or" if are_alternatives or any(fact.link == "or" for fact in group[1:]) else "and", states)


def event_of(group: list[Fact]) -> State:
    changes = [fact for fact in group if is_a_change(fact)]
    if len(group) > 1 and changes and all(fact.link == "or" for fact in group[1:]):
        return joined("or", [event_of([fact]) for fact in group])
    if group[0].state == Slewing() and not group[0].has("enter", "leave"):
        end, start = Happening("slew end"), Happening("slew")
        return choose((end, "counts from when the slew ends"), (start, "counts from when the slew begins"))
    is_past = group[0].role == "after" and not (group[0].subjects or changes or group[0].has("be", "on", "off"))
    is_past &= isinstance(group[0].state, Condition) or getattr(group[0].state, "subject", None) == MODE
    return beginning(on_any_wheel(negation(_state(group)) if is_past else _state(group)))


def qualifiers_of(clause: Clause) -> Qualifiers:
    """Takes the clause's scopes, events and times, but for those that say how long or how often the claim holds."""
    given: list[Spoken] = []
    has_a_deadline = clause.has_figure("deadline", "by", "opening deadline")
    for group in clause.others:
        given += _of_group(clause, group, has_a_deadline)
        is_each = any(fact.has("each", "any", "stretch") for fact in group if not fact.subjects)
        given += [Each()] * (is_each and group[0].role in ("while", "after", "when"))
    events = [one for one in given if isinstance(one, After)]
    places = [one.condition for one in given if isinstance(one, Scope) and one.kind == "while" and one.condition]
    if first := clause.figure("first"):
        given = [one for one in given if one not in events[:1]]
        opens = [one.event for one in events] or [
            one for one in places if either("from the start of each such period", "from the start of the run") is False
        ]
        given.append(following(first.amount, opens[0]) if opens else Scope("first", first.amount))
    elif interval := clause.figure("interval"):
        assert isinstance(interval.value, Range)
        low, high = interval.value.low, interval.value.high
        if events:
            given = [
                *(replace(one, delay=low, is_whenever=False) if one is events[0] else one for one in given),
                following(high, events[0].event),
            ]
        else:
            given += [Scope("after", low), Scope("before", high)]
    if delay := clause.figure("delay", "earliest"):
        if events:
            given = [replace(one, delay=delay.amount, is_whenever=False) if one is events[0] else one for one in given]
        elif len(places) == 1 and either("from the start of the run", "from the start of each such period"):
            given.append(AfterEntry(delay.amount))
        else:
            given.append(Scope("after", delay.amount))
    for role, kind in (("last", "last"), ("before", "before"), ("instant", "at")):
        if figure := clause.figure(role):
            given.append(Scope(kind, figure.amount))  # type: ignore[arg-type]
    if window := clause.figure("window"):
        given.append(Per(window.amount))
    return Qualifiers(given)


def _of_group(clause: Clause, group: list[Fact], has_a_deadline: bool) -> list[Spoken]:
    role, first = group[0].role, group[0]
    if back := clause.figure("looking back"):
        return _looking_back(clause, group, back)
    if clause.claim.is_denied and role == "after" and (wait := clause.figure("not until")):
        first.lasts, role = wait.amount, "unless"
    if role in ("until", "before") and first.lasts and clause.claim.is_denied:
        role = "unless"
    is_of_an_event = is_a_change(clause.claim) and not clause.claim.subjects
    if (
        first.has("only")
        or clause.claim.has("only")
        or role == "preceded"
        or (role == "unless" and clause.claim.is_denied)
    ):
        clause.says("only")
        clause.claim.words = [tag for tag in clause.claim.words if tag.kind != "not" or first.has("only")]
        event = first_holding(_state(group))
        if role in ("after", "once", "preceded") or (role == "unless" and is_a_change(first) and not first.lasts):
            return [Only(Scope("until", condition=event), event)]
        return [Only(Scope("while", condition=negation(_state(group))))]
    if first.has("except") or role in ("except", "outside", "unless"):
        return [Scope("while", condition=negation(_state(group)))]
    if role == "while":
        return [Scope("while", condition=_state(group))]
    if role == "by the time" or (
        role == "before"
        and not (clause.claim.is_denied or clause.claim.has("stay"))
        and either("all the time before that", "by the time that it comes")
    ):
        return [After(event_of(group), is_whenever=True), AT_ONCE, Adverb("sometime")]
    if role in ("until", "before"):
        return [Scope("until", condition=first_holding(_state(group)))]
    if role == "once" and "first" in first.lead:
        return [Scope("once", condition=first_holding(_state(group)))]
    if role == "once" and not (has_a_deadline or clause.has_figure("duration", "delay", "first")):
        return [Scope("once", condition=first_holding(_state(group)))]
    is_a_state = role == "when" and not any(map(is_a_change, group)) and not is_event(_state(group))
    if is_a_state and not (has_a_deadline or (clause.has_figure("duration") and not is_of_an_event and first.lasts)):
        return [Scope("while", condition=_state(group))]
    return [After(event_of(group), is_whenever=role != "after")]


def _looking_back(clause: Clause, group: list[Fact], time: Figure) -> list[Spoken]:
    """Reads "never unless the flag was set in the 10 s before" as "never while it has been clear for 10 s"."""
    if group[0].role not in ("unless", "preceded") and not (group[0].has("only") or clause.claim.has("only")):
        raise ValueError("nothing else looks back from an event")
    clause.says("only", "sometime")
    clause.claim.words = [*(tag for tag in clause.claim.words if tag.kind != "not"), Tag("enter")]
    return [Only(Scope("while", condition=Lasting(negation(_state(group)), time.amount)))]
