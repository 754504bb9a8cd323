"""Reads the sentences that have no limit and no one state: sequences of modes, and crossings of zero."""

from slewcheck.criteria.formula.assembling import measure_of
from slewcheck.criteria.formula.dimensions import subject_unit
from slewcheck.criteria.formula.forms import (
    MODE,
    NEVER,
    Amount,
    Condition,
    Criterion,
    Edge,
    Equal,
    Limit,
    Measure,
    Not,
    Subject,
)
from slewcheck.criteria.formula.states import beginning, joined
from slewcheck.criteria.loose import claims, finishing
from slewcheck.criteria.loose.choices import either
from slewcheck.criteria.loose.gleaning.clauses import Clause, groups_of
from slewcheck.criteria.loose.gleaning.facts import Fact
from slewcheck.criteria.loose.gleaning.finding import facts_of
from slewcheck.criteria.loose.gleaning.qualifying import AT_ONCE, qualifiers_of
from slewcheck.criteria.loose.gleaning.states import amount_of, subjects_of
from slewcheck.criteria.loose.gleaning.tags import Tag
from slewcheck.criteria.loose.gleaning.times import figures_of
from slewcheck.criteria.loose.said import (
    Adverb,
    After,
    Qualifiers,
    Said,
    Times,
    on_any_channel,
)


def _use(tags: list[Tag], *kinds: str) -> list[Tag]:
    found = [tag for tag in tags if tag.kind in kinds]
    for tag in found:
        tag.is_used = True
    return found


def of_sequence(tags: list[Tag]) -> Criterion | None:
    """Reads a sentence that names modes and nothing else, and says which may follow which."""
    kinds = [tag.kind for tag in tags]
    if kinds.count("mode") < 2 or {
        "signal",
        "flag",
        "level",
        "light",
        "seconds",
        "percent",
        "number",
        "happening",
    } & set(kinds):
        return None
    modes = [Equal(MODE, tag.value) for tag in tags if tag.kind == "mode"]
    places = [at for at, kind in enumerate(kinds) if kind == "mode"]
    sources = [mode for mode, at in zip(modes, places, strict=True) if "from" in kinds[max(at - 1, 0) : at]]
    is_open = {"not", "only"} & set(kinds)
    if sources and is_open and not {"preceded", "unless", "before"} & set(kinds):
        is_last = modes.index(sources[0]) > 0
        sources = modes[modes.index(sources[0]) :] if is_last else sources
        old, new = joined("or", list(sources)), joined("or", [one for one in modes if one not in sources])
        left = Edge(Not(old))
        event = joined(
            "and",
            [Not(left), beginning(new)]
            if "only" in kinds and is_last
            else [left, Not(new) if "only" in kinds else beginning(new)],
        )
        _use(tags, "mode", "not" if "only" not in kinds else "only")
        return finishing.finished(measure_of("count", event), NEVER, Qualifiers())
    is_next = "followed" in kinds and ("or" in kinds or len(modes) == 2) and "in order" not in kinds
    if is_next or ("leave" in kinds[: places[0]] and "not" not in kinds and "before" not in kinds):
        if not is_next or either("these are the first visits", "each time, and with no other mode between"):
            _use(tags, "mode", "not", "only")
            given = Qualifiers([After(Edge(Not(modes[0])), is_whenever=True), AT_ONCE, Adverb("sometime")])
            return claims.of_state(Said(joined("or", list(modes[1:]))), given)[0]
    elif (is_open and not ({"in order", "followed"} & set(kinds))) or not (
        {"in order", "followed", "before", "to"} & set(kinds) or len(modes) > 2
    ):
        return None
    if {"after", "when"} & set(kinds[: places[0]]) and either(
        "from the start of the run", "after each entry into the first mode"
    ):
        _use(tags, "mode", "not", "only")
        return finishing.in_order(
            list(map(beginning, modes)), Qualifiers([After(beginning(modes[0]), is_whenever=True)])
        )
    _use(tags, "mode", "only", *["not"] * ("in order" in kinds))
    return finishing.in_order(list(map(beginning, modes)), Qualifiers())


def of_zero_crossings(tags: list[Tag]) -> Criterion | None:
    """Turns "never crosses zero" into a fact about a level, which the clauses then qualify."""
    kinds = [tag.kind for tag in tags]
    if not ("reverses" in kinds or ("zero" in kinds and {"become", "change"} & set(kinds))) or "level" in kinds:
        return None
    named = [subject for tag in _use(tags, "signal") for subject in tag.value] or [Subject("wheel speed")]
    fact = Fact(
        0,
        0,
        subjects=named,
        bound=Limit("above", Amount.of(0, subject_unit(named[0]) or "")),
        words=_use(tags, "wheel", "axis", "each axis", "any axis"),
    )
    is_denied, facts = bool(_use(tags, "not")), facts_of(tags)
    clause = Clause(fact, groups_of(facts), figures_of(tags), [])
    count, (subject,) = clause.figure("count"), subjects_of(fact)
    given = qualifiers_of(clause)
    if not count:
        return finishing.of_measure(
            Measure("clearance", subject), Limit("above" if is_denied else "below", None), given
        )
    either_way = [Edge(on_any_channel(Condition(subject, side, amount_of(fact)))) for side in ("above", "below")]
    return claims.of_state(
        Said(joined("or", list(either_way)), "never" if is_denied else "is"), given.copy(Times(count.bound("exactly")))
    )[0]
