"""Turns a clause into criteria, through the same choices as the grammar's claims."""

from dataclasses import replace

from slewcheck.criteria.formula.assembling import measure_of
from slewcheck.criteria.formula.dimensions import subject_unit
from slewcheck.criteria.formula.forms import (
    MODE,
    OPPOSITE,
    UPPER,
    Amount,
    Criterion,
    Edge,
    Limit,
    Measure,
    Range,
    State,
    Subject,
    is_event,
)
from slewcheck.criteria.formula.states import beginning, joined
from slewcheck.criteria.loose import claims, finishing, goals
from slewcheck.criteria.loose.choices import either
from slewcheck.criteria.loose.gleaning.clauses import Clause
from slewcheck.criteria.loose.gleaning.facts import CHANGES, Fact
from slewcheck.criteria.loose.gleaning.qualifying import event_of, qualifiers_of
from slewcheck.criteria.loose.gleaning.states import amount_of, is_a_change, is_in, states_of, subjects_of
from slewcheck.criteria.loose.said import (
    Adverb,
    After,
    Deadline,
    Duration,
    Each,
    Only,
    Per,
    Said,
    Share,
    Spoken,
    Times,
)


def criteria_of(clause: Clause) -> list[Criterion]:
    fact = clause.claim
    if fact.subjects and not (
        fact.has("be", "stay", "modal", "relation", "within", "settle", "measure", *CHANGES) or fact.link
    ):
        raise ValueError("a claim needs a verb")
    extra = [
        tag
        for tag in clause.words
        if tag.kind in ("measure", "magnitude", "each axis", "any axis", "commanded", "generated") and fact.subjects
    ]
    for tag in extra:
        tag.is_used = True
    fact.words = [*fact.words, *extra]
    if fact.subjects and (kind := _measure_kind(fact)):
        found = [_of_measure(replace(clause), kind, subject) for subject in subjects_of(fact)]
    else:
        states = states_of(fact)
        states = [joined("and", states)] if fact.is_denied and clause.says("at once") else states
        found = [one for state in states for one in _of_state(replace(clause, claim=replace(fact)), state)]
    return found


def _measure_kind(fact: Fact) -> str | None:
    kinds = [kind for kind in fact.measures if kind != "rate"]
    subject = subjects_of(fact)[0]
    if not subject.published and is_in(amount_of(fact).unit, f"{subject_unit(subject)} s") and subject_unit(subject):
        return "integral"
    if not kinds and fact.has("by") and not subject.rate:
        return "rise" if fact.has("rise") else "fall" if fact.has("fall") else "span" if fact.has("change") else None
    return next((kind for kind in kinds if kind not in ("peak", "highest", "minimum")), kinds[0] if kinds else None)


def _of_measure(clause: Clause, kind: str, subject: Subject) -> Criterion:
    fact, bound = clause.claim, clause.claim.bound
    assert bound
    if clause.has_figure("duration") and not clause.has_figure("window"):
        clause.figures = [
            one._replace(role="first" if any(g[0].role != "while" for g in clause.others) else "window")
            if one.role == "duration"
            else one
            for one in clause.figures
        ]
    clause.figures = [
        one._replace(role="first" if clause.others else "window") if one.role == "deadline" else one
        for one in clause.figures
    ]
    given = qualifiers_of(clause)
    if isinstance(bound, Limit) and (fact.is_denied != clause.says("not") if not fact.has("not") else fact.is_denied):
        bound = Limit(OPPOSITE[bound.relation], bound.amount)
    if kind == "overshoot" and isinstance(bound, Limit) and bound.amount:
        bound = Limit("at most", Amount.read(str(bound.amount).lstrip("+-")))
    if kind in ("rise", "fall"):
        kind, bound = "span" if given.has(Per) else kind, Limit("at most", amount_of(fact))
    if clause.says("total") and kind != "integral":
        given.left = [one for one in given.left if not isinstance(one, Each)]
    if (
        kind in ("peak", "highest", "minimum")
        and isinstance(bound, Limit)
        and (bound.relation in UPPER) == (kind != "minimum")
    ):
        given.take(Per)
    _require_all(clause)
    return finishing.of_measure(Measure(kind, replace(subject, any_one=False)), bound, given)


def _require_all(clause: Clause) -> None:
    if clause.figures:
        raise ValueError("a figure finds no place")


def _of_state(clause: Clause, state: State) -> list[Criterion]:
    fact = clause.claim
    later = {tag.kind for tag in clause.words if not tag.is_used or tag.kind in ("stay", "for good", "not")}
    is_kept = (
        clause.has_figure("deadline", "by", "opening deadline")
        and bool(later & {"stay", "for good", "not"})
        and not (fact.has("stay") and not is_a_change(fact))
    )
    if is_kept:
        clause.says("stay", "for good", "not")
    if apart := clause.figure("apart"):
        clause.says("not", "relation")
        given = qualifiers_of(clause).copy(Per(apart.amount), Times(Limit("at most", Amount.of(1, ""))))
        return claims.of_state(Said(beginning(state)), given)
    if (wait := _wait(clause)) and (
        events := [one for one in clause.others if one[0].role in ("when", "after", "once")]
    ):
        clause.others = [one for one in clause.others if one is not events[0]]
        clause.says("not")
        return [
            finishing.of_measure(measure_of("delay", state, trigger=event_of(events[0])), wait, qualifiers_of(clause))
        ]
    given = qualifiers_of(clause)
    is_denied = fact.is_denied != (not fact.has("not") and not is_kept and not given.has(Only) and clause.says("not"))
    if deadline := clause.figure("deadline", "by", "opening deadline"):
        limit = Limit("below" if deadline.relation == "below" else "at most", deadline.amount)
        is_denied &= deadline.relation not in ("above", "at least")
        given.left.append(Deadline(limit))
    if clause.has_figure("count") and clause.has_figure("duration") and clause.says("each", "when", "time"):
        counted = replace(clause, figures=[one for one in clause.figures if one.role != "duration"])
        timed = replace(clause, figures=[one for one in clause.figures if one.role != "count"])
        return [*_of_state(counted, state), *_of_state(timed, state)]
    if count := clause.figure("count"):
        given.left.append(Times(count.bound("exactly")))
    if share := clause.figure("share"):
        given.left.append(Share(_limit(share.bound("at least"))))
    if duration := clause.figure("duration"):
        if isinstance(bound := duration.bound("at least"), Range):
            ends = (Limit("at least", bound.low), Limit("at most", bound.high))
            return [
                one
                for end in ends
                for one in claims.of_state(Said(state, "stays"), given.copy(Duration(end), Adverb("everytime")))
            ]
        given.left.append(Duration(bound))
        given.left = _with_manner_of_stays(clause, state, given.left, bool(deadline))
    _require_all(clause)
    given.left += [Adverb("for_good")] * is_kept + [Adverb("sometime")] * (clause.says("sometime") and not count)
    if (
        fact.has("settle")
        and deadline
        and fact.bound
        and (isinstance(fact.bound, Range) or fact.bound.relation in UPPER)
    ):
        return [goals.settling(getattr(state, "subject", MODE), fact.bound, given)]
    if not is_a_change(fact) and clause.says("at the end"):
        given.left.append(Adverb("at end"))
    is_changing = is_a_change(fact) or (given.has(Only) and fact.has("on") and either("at all times", "when it begins"))
    manner = "never" if is_denied else "stays" if fact.has("stay") and not (deadline and fact.has(*CHANGES)) else "is"
    if manner == "is" and is_changing and not (deadline or count or duration or share or given.has(Only | Deadline)):
        manner = "eventually"
    if (
        manner == "never"
        and is_changing
        and fact.state
        and not given.left
        and not (duration or share or count or given.has(Only))
        and either("it is never so", "it never comes to be so anew")
    ):
        given.left.append(Times(Limit("above", Amount.of(0, ""))))
        state = Edge(state) if not is_event(state) else state
    if not fact.subjects and manner == "is" and not (is_changing or given.left) and not fact.has("be", "modal"):
        raise ValueError("a claim needs a verb")
    said = Said(beginning(state) if is_changing else state, manner, fact.has("return") and not is_denied)  # type: ignore[arg-type]
    return claims.of_state(said, given)


def _limit(bound: Limit | Range) -> Limit:
    if isinstance(bound, Range):
        raise ValueError("a share takes a limit on one side")
    return bound


def _wait(clause: Clause) -> Limit | Range | None:
    """Takes a time after an event that a change must not come before."""
    if not (is_a_change(clause.claim) or (not clause.claim.subjects and not clause.claim.has("stay"))):
        return None
    if not any(one[0].role in ("when", "after", "once") for one in clause.others) or clause.claim.is_denied:
        return None
    figure = clause.figure("interval", "earliest")
    return figure.bound("at least") if figure else None


def _with_manner_of_stays(clause: Clause, state: State, given: list[Spoken], has_a_deadline: bool) -> list[Spoken]:
    """Adds whether a duration is of each stay, of one, or of all together, where the sentence says so."""
    own = [one for one in given if isinstance(one, After) and one.event == beginning(state) and not one.delay]
    is_each = own or clause.says("stretch", "each", "once", "when", "between") or clause.claim.has("each")
    if has_a_deadline:
        return given
    if clause.says("total") or (clause.says("spend") and not (is_each or clause.says("unbroken"))):
        return [*given, Adverb("in_total")]
    given = [one for one in given if one not in own]
    return [*given, *[Adverb("everytime")] * bool(is_each), *[Adverb("continuously")] * clause.says("unbroken")]
