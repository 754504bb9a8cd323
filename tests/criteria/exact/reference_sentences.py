"""Whole sentences: a claim in its scopes, a comparison with `that`, and joined claims."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from criteria.exact.reference_choices import (
    Chooser,
    Error,
    NoClock,
    ShortClock,
    Unsayable,
    Verdict,
    said,
    sayable,
    verdict,
)
from criteria.exact.reference_claims import SIGNAL_CLAIMS, must_say_periods, size_of
from criteria.exact.reference_goals import GOALS
from criteria.exact.reference_limits import RELATIONS, related
from criteria.exact.reference_measures import MEASURES, Measure
from criteria.exact.reference_runs import grid
from criteria.exact.reference_scopes import Unsettled, first_of, region_of, scopes_of
from criteria.exact.reference_signals import ALONE
from criteria.exact.reference_states import RESULTS, STATES, atom_of
from criteria.exact.reference_stays import STAY_CLAIMS, all_stays, stays_in

CLAIMS = SIGNAL_CLAIMS | GOALS | STAY_CLAIMS
CHANNELS = 3
PERIODS = ("taking each period separately", "taking all periods together")


class Sentence(NamedTuple):
    words: str
    meaning: Callable
    leads: bool = False  # whether it begins with a scope or an event

    def judge(self, run):
        try:
            return self.meaning(run)
        except Error:
            return Verdict("error")
        except Unsettled:
            return verdict(False)


def fixes(scope, claim):
    """Whether the scope may fix the state that the claim is about. Such a sentence is refused."""
    subjects = (" mode", '"phase"', '"armed"', "thrusters", "magnetorquers")
    return scope.words.startswith(("in ", "while ")) and any(s in scope.words and s in claim.words for s in subjects)


def by_itself(choose):
    """A claim that is judged for each channel alone, with its `whenever`. Its scopes are those of all."""
    choose.alone = part = choose.name("alone", ALONE)
    claim, choose.alone = choose.make("claim", GOALS | STAY_CLAIMS), None
    sayable(part in claim.words)

    def judge(run, region):
        found, is_short = [], False
        for channel in range(CHANNELS):
            try:
                found.append(claim.judge(run._replace(channel=channel), region))
            except (ShortClock, NoClock) as reason:
                is_short |= isinstance(reason, ShortClock)
        if (is_short or not found) and all(one.status == "passed" for one in found):
            raise ShortClock
        status, margin = min((one.status, one.margin) for one in found)
        worst = [one for one in found if (one.status, one.margin) == (status, margin)]
        return Verdict(status, tuple(x for one in worst for x in one.measured), margin)

    return claim._replace(judge=judge)


def scoped(choose, most=2, times_lead=False):
    claim = by_itself(choose) if choose.wants("alone") else choose.make("claim", CLAIMS)
    times, leads = scopes_of(choose, choose.one(*range(most + 1)) * claim.scoped * (not choose.wants("scope")))
    sayable(claim.scoped or not (times or leads))
    sayable(not any(fixes(scope, claim) for scope in leads))
    periods = choose.name("periods", PERIODS) if claim.periods and any(scope.several for scope in leads) else ""

    def meaning(run):
        region = region_of(run, times + leads, claim.open_periods, periods == PERIODS[0])
        found = claim.judge(run, region)
        if region.left_open and not (found.status == "failed" and claim.breach(found)):
            raise Error("the scope is left open")
        return found

    before, after = (times + leads, []) if times_lead or claim.times_lead else (leads, times)
    start = [f"{words}," for words in (*(scope.words for scope in before), periods) if words]
    words = said(*start, claim.words, *(scope.words for scope in after), claim.tail)
    return Sentence(words, meaning, bool(start or after) or claim.words.startswith("whenever"))


def of_stays(words, reduce, periods="said"):
    def make(choose):
        state = atom_of(choose, STATES)

        def values(run, region):
            return [reduce(run, state, spans) for spans in region.periods()]

        return Measure(f"the {words} time for which {state.bracketed}", values, "s", grid(1, 2), periods=periods)

    return make


def total_time(run, state, spans):
    return sum(stay.length for stay in stays_in(run, state.holds(run, first_of(run, spans)), spans))


def longest_time(run, state, spans):
    return max((stay.length for stay in all_stays(run, state, spans)), default=0)


def shortest_time(run, state, spans):
    if not (stays := all_stays(run, state, spans)):
        raise Error("the state never holds")
    return min(stay.length for stay in stays)


def number_of_times(choose):
    event = atom_of(choose, RESULTS)

    def values(run, region):
        periods = [[i for span in spans for i in span.samples(run)] for spans in region.periods()]
        return [sum(event.holds(run, samples[0])[i] for i in samples) for samples in periods]

    return Measure(f"the number of times that {event.bracketed}", values, "", grid(1, 2))


COMPARABLE = {name: make for name, make in MEASURES.items() if "sliding" not in name} | {
    "total time": of_stays("total", total_time),
    "longest time": of_stays("longest", longest_time, "upper"),
    "shortest time": of_stays("shortest", shortest_time, "lower"),
    "number of times": number_of_times,
}


def versus(choose):
    """A measure against itself in one or two other scopes."""
    choose.name("claim", ["versus"])
    measure, relation = choose.make("measure", COMPARABLE), choose.name("limit", RELATIONS)
    counts = choose.one((1, 1), (1, 0), (0, 1), (1, 1, 1))
    sides = [times + leads for times, leads in (scopes_of(choose, count) for count in counts)]
    names = [said(*(scope.words for scope in side)) or "over the whole run" for side in sides]
    sayable(len(set(names)) == len(names))
    sayable(not any(fixes(scope, measure) for side in sides for scope in side))
    sayable(measure.unit != "%")  # Only a limit can ask for an overshoot in % of the start.
    limit, factor = related(relation, 0), choose.one(100, 100, 50, 150)
    size, worst = size_of(measure, limit.upper), max if limit.upper else min
    several = must_say_periods(measure, limit) and any(scope.several for side in sides for scope in side)
    periods = choose.name("periods", PERIODS) if several else ""
    if measure.periods in ("upper", "lower") and periods == PERIODS[1]:  # An extreme is over all of them unless said.
        periods = ""

    def value_in(run, side):
        try:
            region = region_of(run, side, bool(measure.signal and measure.signal.commanded), periods == PERIODS[0])
        except Unsettled:
            return None
        if region.left_open:
            raise Error("the scope is left open")
        return measure.scale * worst(map(size, measure.values(run, region)))

    def meaning(run):
        own, *others = [value_in(run, side) for side in sides]
        if None in (own, *others):
            return verdict(False, None if own == inf else own)
        if inf in (own, *others):
            return verdict(limit.lower and inf not in others, own if own < inf else None)
        return related(relation, sum(others) * factor / 100).judge([own])

    others = " plus ".join(f"that {name}" for name in names[1:])
    share = f"{factor} % of" if factor != 100 else ""
    return Sentence(said(periods and f"{periods},", measure.words, names[0], "is", relation, share, others), meaning)


def joined(choose):
    word = choose.name("joint", ("and", "or"))
    parts = [scoped(choose, 1, times_lead=True) for _ in range(choose.one(2, 2, 2, 3))]
    sayable(len({part.words for part in parts}) == len(parts))

    def meaning(run):
        found = [part.judge(run) for part in parts]
        if any(one.status == "error" for one in found):
            raise Error("one of the claims is an error")
        holds = (all if word == "and" else any)(one.status == "passed" for one in found)
        return verdict(holds, *(x for one in found if (one.status == "passed") == holds for x in one.measured))

    whole = "over the whole run, " if any(part.leads for part in parts) else ""
    return Sentence(f", {word} ".join(part.words if part.leads else whole + part.words for part in parts), meaning)


def composed(rng, form, wanted, tries=40):
    """A sentence with the wanted productions, and all that it has, or None if they cannot stand together."""
    for _ in range(tries):
        choose = Chooser(rng, wanted)
        try:
            sentence = form(choose)
        except Unsayable:
            continue
        if not choose.wanted:
            return sentence, choose.taken
    return None
