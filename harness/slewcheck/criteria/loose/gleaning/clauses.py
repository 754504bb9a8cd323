"""Divides the facts and figures of a sentence among its claims."""

from dataclasses import dataclass
from itertools import pairwise

from slewcheck.criteria.formula.states import joined
from slewcheck.criteria.loose.choices import FOR_ALL, FOR_THE_LAST, either
from slewcheck.criteria.loose.gleaning.facts import CHANGES, VERBS, Fact
from slewcheck.criteria.loose.gleaning.finding import facts_of
from slewcheck.criteria.loose.gleaning.states import is_a_change, states_of
from slewcheck.criteria.loose.gleaning.tags import Tag
from slewcheck.criteria.loose.gleaning.times import Figure, figures_of


@dataclass
class Clause:
    """One claim, with all that qualifies it."""

    claim: Fact
    others: list[list[Fact]]  # scopes and events, each of the facts that "and" or "or" joins
    figures: list[Figure]
    words: list[Tag]  # that belong to no fact and no figure

    def says(self, *kinds: str) -> bool:
        found = [tag for tag in self.words if tag.kind in kinds]
        for tag in found:
            tag.is_used = True
        return bool(found) or self.claim.has(*kinds)

    def figure(self, *roles: str) -> Figure | None:
        found = next((one for one in self.figures if one.role in roles), None)
        self.figures = [one for one in self.figures if one is not found]
        return found

    def has_figure(self, *roles: str) -> bool:
        return any(one.role in roles for one in self.figures)


def groups_of(facts: list[Fact]) -> list[list[Fact]]:
    groups: list[list[Fact]] = []
    for fact in facts:
        if groups and fact.link and fact.role == groups[-1][-1].role:
            groups[-1].append(fact)
        else:
            groups.append([fact])
    return groups


def clauses_of(tags: list[Tag]) -> list[Clause]:
    """A claim has what stands between the links on either side of it. What leads the first is for all."""
    facts, figures = facts_of(tags), figures_of(tags)
    _settle_roles(facts, figures, tags)
    figures = [one for one in figures if not _makes_last(one, facts)]
    if not (mains := _merged([fact for fact in facts if fact.role == "claim"], tags)):
        raise ValueError("it makes no claim")
    groups = groups_of([fact for fact in facts if fact.role != "claim"])
    places = [*(one[0].start for one in groups), *(one.at for one in figures)]
    cuts = [0, *(_link_between(tags, *pair) for pair in pairwise(mains)), len(tags)]
    shared = set(range(mains[0].start))
    is_open = len(mains) > 1 and not any(mains[0].start <= at < cuts[1] for at in places)
    if is_open and any(at >= mains[-1].stop for at in places) and not either(FOR_ALL, FOR_THE_LAST):
        shared |= set(range(mains[-1].stop, len(tags)))
    clauses = []
    for fact, (start, stop) in zip(mains, pairwise(cuts), strict=True):
        own = shared | set(range(start, stop))
        others = [one for one in groups if one[0].start in own]
        if start and any(one[0].role == "while" and one[0].start >= start for one in others):  # its own scope wins
            others = [one for one in others if one[0].start >= start or one[0].role != "while"]
        words = [tag for at, tag in enumerate(tags) if at in own and not tag.is_used]
        clauses.append(Clause(fact, others, [one for one in figures if one.at in own], words))
    return clauses


def _link_between(tags: list[Tag], first: Fact, second: Fact) -> int:
    links = [at for at in range(first.stop, second.start) if tags[at].kind in ("and", "or", "while", ",")]
    return next(
        (at for at in links if tags[at].kind == "and" and not tags[at].is_used), max(links, default=second.start)
    )


def _settle_roles(facts: list[Fact], figures: list[Figure], tags: list[Tag]) -> None:
    """Mends the roles that the words before each fact could not tell."""
    mains = [fact for fact in facts if fact.role == "claim"]
    for fact in facts:  # as in "it settles without any wheel exceeding"
        if (
            fact.role == "preceded"
            and fact.subjects
            and mains
            and not mains[0].is_denied
            and not fact.lasts
            and mains[0].subjects
        ):
            fact.role, fact.link, fact.words = "claim", "and", [*fact.words, Tag("not")]
    if (backs := [one for one in figures if one.role == "looking back"]) and len(facts) == 2 and len(mains) == 1:
        (event,) = (fact for fact in facts if fact is not mains[0])
        if event.role == "before":  # as in "for the 20 s before it enters the mode, the error is below"
            event.role, event.words, mains[0].role, mains[0].lasts = (
                "claim",
                [*event.words, Tag("not"), Tag("enter")],
                "unless",
                backs[0].amount,
            )
            mains[0].words = [tag for tag in mains[0].words if tag.kind not in CHANGES]
            figures.remove(backs[0])
            return
    if not mains and facts:  # as in "no stay in safe mode lasts over 60 s"
        stays = [fact for fact in facts if fact.has("stretch", "window", "spend", "time", "stay", "on", "total")]
        (stays or facts)[-1 if not stays else 0].role = "claim"
    elif len(mains) > 1 and not mains[1].link:
        is_timed = any(one.role == "deadline" for one in figures)
        first, second = mains[:2]
        if first.has("may") and second.subjects == first.subjects:
            return
        if is_timed and not any(fact.role in ("when", "after", "once") for fact in facts) and not first.subjects:
            first.role = "when"
        elif second.subjects and not (first.subjects and first.has(*VERBS, "modal", "measure", "may", "not")):
            first.role = "while"
        elif (
            first.subjects
            and not second.subjects
            and "and" not in (tag.kind for tag in tags[first.stop : second.start])
        ):
            second.role, first.role = ("claim", "when") if is_timed and is_a_change(second) else ("while", "claim")


def _makes_last(figure: Figure, facts: list[Fact]) -> bool:
    """Gives a duration to the scope or the event that it follows, as in "if it is above 5 deg for 30 s"."""
    last = next((fact for fact in reversed(facts) if fact.stop <= figure.at), None)
    if figure.role != "duration" or not last or last.role == "claim" or figure.at - last.stop > 3:
        return False
    if last.role == "while" and not last.has("be", "stay") and not last.subjects:
        return False
    last.lasts = figure.amount
    return True


def _merged(mains: list[Fact], tags: list[Tag]) -> list[Fact]:
    """Makes one claim of states that are said of one time, and of a list of modes or flags."""
    found: list[Fact] = []
    for fact in mains:
        last = found[-1] if found else None
        is_at_once = any(tag.kind == "at once" for tag in tags) or (last and last.has("both") and not last.subjects)
        is_listed = last and fact.link and not (fact.subjects or last.subjects) and fact.start - last.stop <= 2
        is_listed = is_listed and last and (fact.link != "and" or not last.has("modal", "be", "stay", *CHANGES))
        if last and (is_at_once or is_listed):
            word = "and" if is_at_once or (fact.link == "and" and not (fact.is_denied or last.is_denied)) else "or"
            state = joined("and" if word == "and" else "or", [*states_of(last), *states_of(fact)])
            words = [tag for tag in (*last.words, *fact.words) if tag.kind not in ("leave", "off", "turn off", "fall")]
            found[-1] = Fact(last.start, fact.stop, state, words=words)
        else:
            found.append(fact)
    return found
