"""Reads the claims that something comes to hold: by a deadline, at some time, or for good."""

from dataclasses import replace

from slewcheck.criteria.formula import assembling
from slewcheck.criteria.formula.assembling import as_limit, measure_of
from slewcheck.criteria.formula.forms import (
    NO_TIME,
    Amount,
    Condition,
    Criterion,
    Inside,
    Lasting,
    Limit,
    Measure,
    Range,
    Scope,
    State,
    Subject,
    is_event,
    tests_of,
)
from slewcheck.criteria.formula.states import (
    SWITCHES,
    as_goal,
    beginning,
)
from slewcheck.criteria.formula.subjects import has_no_sign
from slewcheck.criteria.loose.choices import choose, corrected, either, only_offered
from slewcheck.criteria.loose.finishing import finished
from slewcheck.criteria.loose.said import (
    After,
    Deadline,
    Duration,
    Qualifiers,
    Said,
    on_any_wheel,
)
from slewcheck.criteria.loose.scoping import START, event_meant
from slewcheck.criteria.loose.subject_builder import with_part


def settling(subject: Subject, band: Limit | Range | Amount, given: Qualifiers) -> Criterion:
    subject = with_part(subject, given.part())
    if isinstance(band, Amount):
        band = _band_or_level(subject, band)
    deadlines = [one for one in given.left if isinstance(one, Deadline)]
    if not deadlines:
        raise ValueError('say by when it settles, as in "in 60 s"')
    deadline = min(deadlines, key=lambda one: one.event is not None)
    given.left.remove(deadline)
    given.says("for_good")
    if isinstance(band, Range):
        given.left.append(deadline)
        return reached(Said(Inside(subject, band)), given, for_good=True)
    given.left += [After(deadline.event, is_vague=deadline.is_vague)] if deadline.event else []
    return finished(Measure("settling time", subject, band=band.amount), deadline.limit, given)


def _band_or_level(subject: Subject, amount: Amount) -> Limit | Range:
    """An error or a tumble "settles to" a band around zero. Of anything else, it can be a level."""
    band = Limit("at most", amount, is_band=True)
    if "error" in subject.name or has_no_sign(subject) or subject.each:
        return band
    only_offered('"settles to" can name a level, or a band around zero')
    if either(f"it gets within {amount} of zero", f"it gets to {amount}, with a tolerance of your own for the 5 %"):
        return assembling.figure_of(amount, Amount.read("5 %"))
    return band


def reached(said: Said, given: Qualifiers, for_good: bool = False) -> Criterion:
    goal, deadline, after, duration = as_goal(said.state), given.take(Deadline), given.take(After), given.take(Duration)
    timers = [one for one in (deadline, after, duration) if one and one.event]
    if len(timers) > 1 or (after and after.delay):
        raise ValueError("a deadline counts from one event")
    trigger = next((event_meant(one.event, one.is_vague) for one in timers if one.event and one.event != START), None)
    if trigger and not (after and after.is_whenever):
        trigger = beginning(trigger)
    is_meant, is_kept, hold = given.says("sometime"), given.says("for_good"), None
    if duration:
        given.says("continuously")
        time = duration.limit.amount or NO_TIME
        if (
            deadline
            and not is_meant
            and (is_kept or either("that time is over by the deadline", "that time begins by the deadline"))
        ):
            hold, is_kept = time, False
            corrected()
        else:
            goal = Lasting(goal, time)
    # What a fault upsets is still within its limit at the fault itself, and that must not count as its return.
    is_of_the_scenario = not (trigger and tests_of(trigger))  # a fault, a command or a slew, and no signal's doing
    for_good |= is_kept or bool(said.is_a_return and deadline and not duration and is_of_the_scenario)
    is_a_level = any(isinstance(test, Condition | Inside) and test not in SWITCHES for test in tests_of(goal))
    can_stay = deadline and not (duration or is_meant or is_event(goal)) and (not trigger or is_event(trigger))
    if can_stay and not for_good and (is_a_level or not is_event(said.state)):
        options = ((False, "it gets there, and need not stay"), (True, "it gets there and stays"))
        for_good = choose(*options, likeliest=int(is_a_level and (said.is_a_return or not is_event(said.state))))
    if for_good:
        if deadline and assembling.is_a_band(goal) and (plain := as_limit(goal)):
            given.left += [deadline, *([after] if after else [])]
            return settling(*plain, given)
        if not deadline or (trigger and not is_event(trigger)):
            raise ValueError('"and stays there" needs a deadline, from the start or from an event')
    if not deadline and (trigger or given.scopes("once")) and not is_meant and said.manner != "eventually":
        only_offered('say how soon, as in "within 5 s", or write "eventually"', is_weak=True)
    if deadline and not trigger and (firsts := given.scopes("once")) and not for_good:
        trigger = _first_or_each(firsts[0], given)
    kind = "time to spare" if not deadline else "lasting delay" if for_good else "delay"
    measure = measure_of(kind, goal, trigger=trigger and on_any_wheel(trigger))
    is_doubted = not is_meant and (trigger is None or is_event(said.state))
    measure = replace(measure, doubted=is_doubted, hold=hold, at_some_time=is_meant and not for_good)
    return finished(measure, deadline.limit if deadline else Limit("at least", NO_TIME), given)


def _first_or_each(once: Scope, given: Qualifiers) -> State | None:
    """Makes "once it comes" a trigger, if each time that it comes is meant."""
    if not either("after the first such event", "after each such event"):
        return None
    given.left.remove(once)
    return once.condition
