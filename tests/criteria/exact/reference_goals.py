"""Claims with clocks, from "Goals" in docs/events.md."""

from math import inf
from typing import NamedTuple

from criteria.exact.reference_choices import Error, NoClock, ShortClock, said, sayable, verdict
from criteria.exact.reference_claims import Claim, always
from criteria.exact.reference_limits import BOUNDS, deadline_of, limit_of
from criteria.exact.reference_runs import END, grid
from criteria.exact.reference_states import (
    EVENTS,
    NOT_COASTING,
    RESULTS,
    STATES,
    atom_of,
    claimed,
    end_of,
    in_place,
    joined,
    negated,
    not_in,
    stays_of,
)


class Clock(NamedTuple):
    start: float
    first: int  # its first sample
    last: int  # the last sample that can answer it
    cause: int
    lasts_to: int  # the last sample before the next event, or that of its span
    looks_from: int  # the first sample that is looked at

    def wait(self, run, sample):
        return 0 if sample == self.first else run.time[sample] - self.start

    def counts_from(self, run, first):
        """When the length of a stay with that first sample begins to count."""
        return self.start if first < self.first == self.cause else run.time[max(first, self.cause)]


class Trigger(NamedTuple):
    atom: object = None
    is_event: bool = False

    @property
    def words(self):
        return f"whenever {self.atom.words}," if self.atom else ""

    def clocks(self, run, region):
        if not self.atom:
            ends = [(span.begin, span.samples(run)[0], span.samples(run)[-1]) for span in region.spans]
            return [Clock(begin, first, last, first, last, ends[0][1]) for begin, first, last in ends]
        samples = region.samples(run)
        holds, last, found = self.atom.holds(run, samples[0]), len(run.time) - 1, []
        causes = [i for i, p in enumerate(holds) if p and (self.is_event or i == 0 or not holds[i - 1])]
        entries = [i for i in samples if i - 1 not in samples]
        for i in samples:
            if holds[i]:
                before_next = min((cause - 1 for cause in causes if cause > i and cause in samples), default=last)
                cause = max(cause for cause in causes + entries if cause <= i)
                found.append(Clock(run.time[i], i, last, cause, before_next, found[0].first if found else i))
        if not found:
            raise NoClock
        return found


def trigger_of(choose):
    kind = choose.name("trigger", ("none", "event", "state"))
    if kind == "none":
        return Trigger()
    atom = atom_of(choose, EVENTS if kind == "event" else STATES)
    sayable(atom.words != "the run starts")
    return Trigger(atom, kind == "event")


def goal_of(choose):
    """The words of a change, and what meets it: its state, unless it must really happen."""
    if not choose.wants("atom") and choose.chance(0.1):
        either = joined("or", *map(in_place, ("sun mode", "eclipse")))
        state = choose.one(negated(f"not ({either.words})", either), not_in(choose), NOT_COASTING)
        return f"it is or becomes true that {state.words}", state
    event = atom_of(choose, RESULTS)
    sayable(event.form not in ("and", "or"))
    if event.form in ("becomes true", "true at the start"):  # As goals they mean the same, so only one is exact.
        sayable((event.begins.discrete and event.begins.form == "or") == (event.form == "true at the start"))
    return claimed(event), event.begins if event.begins and event.form not in ("leaves", "changes") else event


def stays_for(run, goal, clock):
    """The stays of the goal that reach into the clock's time, in order."""
    holds = goal.holds(run, clock.looks_from)
    found = [(i, i) for i, p in enumerate(holds) if p] if goal.form in ("leaves", "changes") else stays_of(holds)
    return [(first, last) for first, last in found if last >= clock.first and first <= clock.last]


def is_lost(run, stay, clock, deadline):
    """Whether the stay began before the clock's cause and ends by its deadline, if it has one."""
    first, last = stay
    return first < clock.cause and run.time[last] < END and run.time[last + 1] <= clock.start + deadline < inf


def answer(run, goal, clock, deadline=inf):
    """The first sample that answers the clock, or None."""
    for first, last in stays_for(run, goal, clock):
        if not is_lost(run, (first, last), clock, deadline):
            return max(first, clock.first)
    return None


def judge_waits(run, limit, clocks, waits):
    """A wait is infinite if there is no answer, and None if the run cuts the answer short."""
    known = [
        wait
        for clock, wait in zip(clocks, waits, strict=True)
        if wait is not None
        and (wait < inf or run.time[clock.last] - clock.start >= (limit.low if limit.lower else limit.high))
    ]
    if len(known) < len(waits) and all(limit.holds(wait) if wait < inf else limit.lower for wait in known):
        raise ShortClock
    if inf in known and not (limit.lower and min(known) < inf):
        return verdict(limit.lower)
    return limit.judge([wait for wait in known if wait < inf])


def timed(trigger, words, limit, wait, tail=""):
    def judge(run, region):
        clocks = trigger.clocks(run, region)
        return judge_waits(run, limit, clocks, [wait(run, clock) for clock in clocks])

    return Claim(said(trigger.words, words), judge, tail, times_lead=True, breach=always)


def waiting(goal, deadline=inf):
    def wait(run, clock):
        sample = answer(run, goal, clock, deadline)
        return inf if sample is None else clock.wait(run, sample)

    return wait


def within(choose):
    (words, goal), limit = goal_of(choose), deadline_of(choose)
    return timed(trigger_of(choose), f"{words} {limit.words}", limit, waiting(goal, limit.high))


def at_some_time_within(choose):
    state, limit = atom_of(choose, STATES), deadline_of(choose)
    wait = lasting(state) if state.lasts else waiting(state)
    return timed(trigger_of(choose), f"{claimed(state)} at some time {limit.words}", limit, wait)


def lasting(state, deadline=inf):
    """The wait until a stay has lasted for its time."""

    def wait(run, clock):
        for first, last in stays_for(run, state.begins, clock):
            over = clock.counts_from(run, first) + state.lasts
            lost = is_lost(run, (first, last), clock, deadline)
            if over <= min(end_of(run, last), run.time[clock.last]) and not lost:
                return max(over - clock.start, 0)
        return inf

    return wait


def has_been_within(choose):
    state = atom_of(choose, {name: make for name, make in STATES.items() if name.startswith("has been")})
    limit = deadline_of(choose)
    sayable(limit.holds(state.lasts))
    return timed(trigger_of(choose), f"{claimed(state)} {limit.words}", limit, lasting(state, limit.high))


def time_until(choose):
    (words, goal), limit = goal_of(choose), limit_of(choose, BOUNDS, grid(1, 6, 1), "s")
    sayable(not limit.upper)
    wait = waiting(goal)
    return timed(trigger_of(choose), f"the time until {words}", limit, wait, tail=f"is {limit.words}")


def stays_there_for(choose):
    (words, goal), limit, duration = goal_of(choose), deadline_of(choose), choose.one(1, 2, 2.25)
    sayable(goal.form not in ("leaves", "changes"))

    def wait(run, clock):
        for first, last in stays_for(run, goal, clock):
            sample = max(first, clock.first)
            lost = is_lost(run, (first, last), clock, limit.high)
            if not lost and end_of(run, last) - clock.counts_from(run, first) >= duration:
                return clock.wait(run, sample)
            if run.time[last] == END and limit.holds(clock.wait(run, sample)):
                return None
        return inf

    return timed(trigger_of(choose), f"{words} {limit.words} and stays there for {duration:g} s", limit, wait)


def stays_there(choose):
    (words, goal), limit, trigger = goal_of(choose), deadline_of(choose), trigger_of(choose)
    sayable(goal.form not in ("leaves", "changes") and not goal.band and (trigger.is_event or not trigger.atom))

    def wait(run, clock):
        end = run.time[clock.lasts_to]
        for first, last in stays_for(run, goal, clock):
            sample = max(first, clock.first)
            if sample <= clock.lasts_to <= last and end - run.time[sample] >= (end - clock.start) / 10:
                return clock.wait(run, sample)
        return inf if end - clock.start >= limit.high else None

    def judge(run, region):
        clocks = trigger.clocks(run, region)
        if all(run.time[clock.lasts_to] - clock.start <= limit.high for clock in clocks):
            raise Error("no clock has more than its time")
        return judge_waits(run, limit, clocks, [wait(run, clock) for clock in clocks])

    return Claim(said(trigger.words, words, limit.words, "and stays there"), judge, times_lead=True, breach=always)


def without_deadline(trigger, words, goal):
    def answered(run, clock):
        if goal.lasts:
            return clock.start + lasting(goal)(run, clock)
        sample = answer(run, goal, clock)
        return inf if sample is None else clock.start + clock.wait(run, sample)

    def judge(run, region):
        clocks = trigger.clocks(run, region)
        spare = min(run.time[clock.last] - answered(run, clock) for clock in clocks)
        return verdict(True, spare, margin=spare) if spare >= 0 else verdict(False)

    return Claim(said(trigger.words, words), judge, times_lead=True)


def eventually(choose):
    words, goal = goal_of(choose)
    return without_deadline(trigger_of(choose), f"{words} eventually", goal)


def at_some_time(choose):
    state = atom_of(choose, STATES)
    return without_deadline(trigger_of(choose), f"{claimed(state)} at some time", state)


GOALS = {
    "within": within,
    "at some time within": at_some_time_within,
    "has been within": has_been_within,
    "time until": time_until,
    "stays there for": stays_there_for,
    "stays there": stays_there,
    "eventually": eventually,
    "at some time": at_some_time,
}
