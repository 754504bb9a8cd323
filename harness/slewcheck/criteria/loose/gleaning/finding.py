"""Finds the facts of a tagged sentence, and whether each is a claim, a scope or an event."""

from slewcheck.criteria.formula.forms import (
    MODE,
    Change,
    Equal,
    Slewing,
    State,
    Subject,
)
from slewcheck.criteria.formula.states import is_on
from slewcheck.criteria.loose.gleaning.facts import (
    CHANGES,
    LEADING,
    MODIFIERS,
    QUANTIFIERS,
    ROLES,
    VERBS,
    Fact,
    kind_at,
    past,
    taken,
)
from slewcheck.criteria.loose.gleaning.limits import limit_at
from slewcheck.criteria.loose.gleaning.tags import Tag


def facts_of(tags: list[Tag]) -> list[Fact]:
    facts: list[Fact] = []
    for number, tag in enumerate(tags):
        if tag.is_used:
            continue
        floor = facts[-1].stop if facts else 0
        if fact := limit_at(tags, number, facts) or _state(tags, number, facts):
            tag.is_used = True
            _take_role(tags, fact, min(floor, fact.start), facts)
            facts.append(fact)
    return sorted(facts, key=lambda fact: fact.start)


def _state(tags: list[Tag], number: int, facts: list[Fact]) -> Fact | None:
    tag = tags[number]
    stop = past(
        tags, number + 1, {*VERBS, "modal", "may", "not", "only", "stretch", "window", "time", "both", "at once"}
    )
    if tag.kind in ("flag", "actuators", "wheels") and kind_at(tags, stop) == "on_" and tags[stop].text.lower() == "on":
        tags[stop].kind = "on"
        stop = past(tags, stop, {"on", "time"})
    after = tags[number + 1 : stop]
    is_switched = any(one.kind in ("on", "off", "turn on", "turn off") for one in after)
    state: State | None = None
    if tag.kind == "mode":
        state = Equal(MODE, tag.value)
    elif tag.kind == "light":
        state, after = tag.value[0], [*after, *[Tag("enter")] * tag.value[1]]
    elif tag.kind == "slew":
        state = Slewing()
    elif tag.kind == "happening":
        state = tag.value
    elif tag.kind == "flag" or (
        tag.kind == "unknown" and is_switched and after[0].kind in ("be", "modal", "stay", "not")
    ):
        state = Equal(Subject(tag.value or tag.text.lower(), published=True), "true")
    elif tag.kind in ("actuators", "wheels") and is_switched:
        state = is_on(tag.value or "wheel activity")
    elif tag.kind == "the mode" and not any(one.kind == "mode" for one in tags[number : number + 6]):
        around = {kind_at(tags, number - 1), *(one.kind for one in after)}
        state = Change(MODE) if "change" in around or (around & {"each", "any", "not"} and not facts) else None
    elif tag.kind in ("leave", "turn off", "turn on", "off", "return") and _refers_back(tags, number):
        earlier = [
            one.state
            for one in facts
            if isinstance(one.state, Equal) and (one.state.subject == MODE) == (tag.kind in ("leave", "return"))
        ]
        state, after = earlier[-1] if earlier else None, [tag, *after]
    if state is None:
        return None
    if (
        facts and facts[-1].subjects == [] and tag.kind != "flag" and kind_at(tags, number - 1) in ("in", "while")
    ) or _is_within_a_limit(tags, number):
        after = (
            after[
                : next(
                    (n for n, one in enumerate(after) if one.kind in ("modal", "be", "stay", "not", "may")), len(after)
                )
            ]
            if _is_within_a_limit(tags, number)
            else after
        )
    return Fact(
        number, number + 1 + len([one for one in after if one.text and one is not tag]), state, words=taken(after)
    )


def _refers_back(tags: list[Tag], number: int) -> bool:
    """Tells whether a verb such as "clears" has no mode or flag of its own."""
    following = past(tags, number + 1, {"of", "from", "to", "in", *QUANTIFIERS, "first", "enter"})
    is_of_a_limit = tags[number].kind == "return" and any(tag.kind in ("level", "band") for tag in tags[number:])
    return (
        kind_at(tags, number - 1) != "between"
        and kind_at(tags, following) not in ("mode", "light", "flag", "slew")
        and not is_of_a_limit
    )


def _is_within_a_limit(tags: list[Tag], number: int) -> bool:
    """Tells whether a scope stands between a signal and its limit, so that the verb after it is not its own."""
    lead = past(tags, number - 1, {*QUANTIFIERS, "stretch", "window", "of"}, -1)
    waits = any(one.kind in ("signal", "energy", "wheels") and not one.is_used for one in tags[:number])
    return waits and kind_at(tags, lead) in ("in", "while", "over", "outside", "for", "signal", "energy")


def _take_role(tags: list[Tag], fact: Fact, floor: int, facts: list[Fact]) -> None:
    """Looks back from a fact, over the words that can lead it, to the one that says what it is for."""
    kinds = LEADING if fact.subjects else {*LEADING - MODIFIERS, "modal", "may", "over", "for", "from"}
    at = past(tags, fact.start - 1, kinds, -1)
    if kind_at(tags, at) in ("seconds", "percent", "number") and kind_at(tags, at + 1) in ("window", "time"):
        at += 1
    leading = tags[at + 1 : fact.start]
    word, said = kind_at(tags, at), [tag.kind for tag in leading]
    if "modal" in said:
        word, leading = "" if word in ROLES else word, leading[max(said.index("modal") - 2, 0) :]
    first = next((kind for kind in said if kind not in ("unknown", "not", "total", "measure", "time")), "")
    if word == "except" and fact.has("wheel", "axis"):
        raise ValueError("a wheel or an axis cannot be left out")
    if word == "while" and fact.measures:  # as in "with peaks below 8 W"
        fact.link = "and"
    elif word in ROLES:
        fact.role, fact.lead, tags[at].is_used = word, tags[at].text.lower(), True
        if kind_at(tags, at - 1) in ("except", "only") and not tags[at - 1].is_used:
            fact.words += taken([tags[at - 1]])
    elif "spend" in said and not any(one.subjects for one in facts) and not any(tag.kind == "signal" for tag in tags):
        fact.role = "claim"
    elif first == "of" and said[0] in CHANGES and at < 0:  # as in "a rise of the flag"
        fact.role = "when"
    elif first in ("of", "from") and kind_at(tags, at) in ("seconds", "afterthought"):
        fact.role = (
            "after"
            if fact.subjects
            or {*said, *(one.kind for one in fact.words)} & (CHANGES | {"be", "on", "off"})
            or kind_at(tags, at - 1) not in ("first", "last")
            else "while"
        )
    elif (
        first in ("on_", "from")
        and {*said, *(one.kind for one in fact.words)} & {"enter", "leave"}
        and not fact.has("modal")
        and "modal" not in said
    ):
        fact.role = "when"
    elif (
        not fact.subjects
        and first in ("in", "over", "for", "each", "of", "spend" * any(one.subjects for one in facts) or "in")
        and not fact.has("modal")
    ):
        fact.role = "while"
    if (
        word in ("and", "or", ",") and facts and not fact.subjects + [tag for tag in leading if tag.kind == "modal"]
    ) or (word in ("and", "or") and facts):
        _link(tags, at, fact, facts[-1])
    if fact.role == "while" and not fact.subjects:
        leading = [tag for tag in leading if tag.kind != "measure"]
    fact.words += taken([tag for tag in leading if tag.kind != "unknown"])


def _link(tags: list[Tag], at: int, fact: Fact, last: Fact) -> None:
    """A fact that "and" or "or" joins to a scope or an event is part of that, unless it has a "shall" or a comma."""
    word, is_listed = (
        tags[at].kind,
        isinstance(fact.state, Equal) and isinstance(last.state, Equal) and last.stop >= at - 1,
    )
    is_bare = at + 1 == fact.start and not fact.has("modal", "be", "stay", *CHANGES)
    if word == "," and not (
        is_listed
        and is_bare
        and fact.state
        and last.state
        and getattr(fact.state, "subject", 0) == getattr(last.state, "subject", 1)
    ):
        return
    fact.link, tags[at].is_used = word, True
    is_a_claim = fact.has("modal") or (kind_at(tags, at - 1) == "," and not is_listed)
    is_a_claim |= fact.has("stay", "not") and any(
        tag.kind in ("stay", "modal") and tag.is_used for tag in tags[: last.start]
    )
    is_a_claim |= bool(fact.subjects) and not fact.has("signal") and not last.subjects  # a second limit on one signal
    shares_denial = (
        word == "or" and last.role == "claim" and last.is_denied and fact.subjects and not fact.has("signal")
    )
    if (shares_denial or tags[at].text.lower() == "nor") and not fact.has("not"):
        fact.words, is_a_claim = [*fact.words, Tag("not")], True
    if last.role != "claim" and last.stop >= at - 1 and not is_a_claim:
        fact.role = last.role
