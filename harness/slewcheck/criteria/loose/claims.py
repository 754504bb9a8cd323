"""Decides from a claim's verb and qualifiers which measure it is, in one canonical form for each meaning."""

from dataclasses import replace
from itertools import pairwise
from typing import TypeGuard

from slewcheck.criteria.formula.dimensions import has_no_sign
from slewcheck.criteria.formula.forms import (
    UPPER,
    Amount,
    Change,
    Condition,
    Criterion,
    Edge,
    Equal,
    Happening,
    Inside,
    Joined,
    Lasting,
    Limit,
    Measure,
    Not,
    Qualifier,
    Range,
    Reached,
    Relation,
    Scope,
    State,
    Subject,
    Test,
    is_event,
    mapped,
    tests_of,
    within,
)
from slewcheck.criteria.formula.kinds import Over, kind_of
from slewcheck.criteria.formula.loop_figures import is_loop_figure
from slewcheck.criteria.formula.phrases import AT_THE_END, ECLIPSED, SUNLIT
from slewcheck.criteria.loose.core_builder import condition_of, criterion_of, fraction_of
from slewcheck.criteria.loose.said import (
    After,
    AfterEntry,
    Ambiguous,
    Deadline,
    Duration,
    Only,
    Part,
    Per,
    Qualifiers,
    Said,
    Share,
    Spoken,
    Times,
    as_goal,
    joined,
    on_any_channel,
    on_any_wheel,
    on_each_channel,
    without_edges,
)
from slewcheck.criteria.loose.state_builder import beginning, measure_of, negation
from slewcheck.criteria.loose.subject_builder import with_part
from slewcheck.criteria.series.channels import is_of_wheels

NO_TIME = Amount.of(0, "s")
NEVER = Limit("at most", Amount.of(0, ""))
_SIDES: tuple[Relation, ...] = ("below", "above")
OPPOSITE: dict[Relation, Relation] = {"below": "at least", "at most": "above", "above": "at most", "at least": "below"}


def of_state(said: Said, given: Qualifiers) -> list[Criterion]:
    state, manner, is_a_return = said
    if part := given.part():
        state = mapped(state, lambda one: _with_part(one, part))
    if given.says("always") and manner != "never":
        manner = "stays"
    manner = "eventually" if given.says("eventually") else manner
    if isinstance(state, Test) and is_loop_figure(state.subject):
        if manner in ("stays", "eventually"):
            raise Ambiguous('a margin is of one instant. Write "is", and give each time its own step, as in "at 60 s"')
        return [criterion_of(replace(state.subject, magnitude=False), bound_of(said), given.rest())]
    if manner == "never" and isinstance(level := without_edges(state), Reached):
        sides = (Said(Condition(level.subject, side, level.amount), "stays") for side in _SIDES)
        meanings = [of_state(side, Qualifiers([*given.left]))[0] for side in sides]
        raise Ambiguous('"never reaches" does not say on which side it stays', meanings)
    state = state if manner == "never" else on_each_channel(state)
    if only := given.take(Only):
        if manner not in ("is", "exceeds"):
            raise ValueError(f'"only" does not go with "{manner}"')
        given.left.append(only.otherwise)
        return [_counted(Said(state), NEVER, given)] if is_event(state) else _throughout(Said(state, "never"), given)
    inner = state.state if isinstance(state, Edge) else state
    if isinstance(inner, Lasting) and not any(isinstance(one, Times) for one in given.left):
        given.left.insert(0, Duration(Limit("at least", inner.time), is_excess=manner == "never"))
        state = Edge(inner.state) if isinstance(state, Edge) else inner.state
    said = Said(state, manner, is_a_return)
    if share := given.take(Share):
        return [_for_a_share(said, share.limit, given)]
    if any(isinstance(one, Duration) for one in given.left) and (timed := _for_a_time(said, given)):
        return timed
    if times := given.take(Times):
        return [_counted(said, times.bound, given)]
    if _is_a_goal(said, given):
        return [_reached(said, given)]
    if manner == "is" and any(_is_called_for(one) and _is_a_crossing(one.event) for one in given.left):
        at_once = _reached(said, Qualifiers([*given.left, Deadline(Limit("at most", NO_TIME))]))
        raise Ambiguous("it can be meant at that instant, or from then on", [*_throughout(said, given), at_once])
    if manner == "exceeds" and not any(isinstance(one, Scope) and one.kind == "at" for one in given.left):
        raise ValueError('"exceeds" can be at all times, or at some time. Write "stays above" or "eventually exceeds"')
    return _throughout(said, given)


def of_measure(measure: Measure, bound: Limit | Range, given: Qualifiers) -> Criterion:
    if part := given.part():
        measure = mapped(measure, lambda one: with_part(one, part) if one == measure.subject else one)
    given.says("always")
    if measure.kind in ("time spent", "count") and (per := given.take(Per)):
        measure = replace(measure, per=per.length)
    if measure.kind in ("time spent", "count", "longest stay") and not _is_lower(bound):
        measure = replace(measure, states=tuple(map(on_any_channel, measure.states)))
    return _finished(measure, bound, given)


def settling(subject: Subject, band: Limit | Range, given: Qualifiers) -> Criterion:
    subject = with_part(subject, given.part())
    deadlines = [one for one in given.left if isinstance(one, Deadline)]
    if not deadlines:
        raise ValueError('say by when it settles, as in "in 60 s"')
    deadline = min(deadlines, key=lambda one: one.event is not None)
    given.left.remove(deadline)
    if isinstance(band, Range):
        given.left.append(deadline)
        return _reached(Said(Inside(subject, band)), given, for_good=True)
    given.left += [After(deadline.event)] if deadline.event else []
    return _finished(Measure("settling time", subject, band=band.amount), deadline.limit, given)


def in_order(steps: list[State], given: Qualifiers) -> Criterion:
    if any(first == second for first, second in pairwise(steps)):
        raise ValueError("two steps in a row are the same")
    _deadline_as_scope(given)
    return _finished(measure_of("order", *steps), Limit("at least", Amount.of(len(steps), "")), given)


def bound_of(said: Said) -> Limit | Range:
    """Of a number, as opposed to a signal."""
    state, is_denied = said.state, said.manner == "never"
    if isinstance(state, Not):
        state, is_denied = state.state, not is_denied
    if is_denied:
        state = without_edges(state)
    if isinstance(state, Condition) and said.manner != "eventually":
        is_band = state.sign_is_said and state.relation == "at most" and not is_denied
        return Limit(OPPOSITE[state.relation] if is_denied else state.relation, state.amount, is_band)
    if isinstance(state, Inside) and not is_denied:
        return state.range
    if isinstance(state, Equal) and isinstance(state.value, Amount) and not is_denied:
        return Range(state.value, state.value, is_figure=True)
    raise ValueError('this is one number, so it takes a limit such as "is below 1 deg"')


def _with_part(node: object, part: Part) -> object:
    return replace(node, subject=with_part(node.subject, part)) if isinstance(node, Test) else node


def _is_lower(bound: Limit | Range) -> bool:
    return isinstance(bound, Limit) and bound.relation not in UPPER


def _holding(said: Said) -> State:
    state = without_edges(said.state)
    return negation(on_any_channel(state)) if said.manner == "never" else state


def _for_a_share(said: Said, limit: Limit, given: Qualifiers) -> Criterion:
    share = limit.amount or NO_TIME
    if said.manner == "never" and limit.relation == "above":  # "never above 1 for more than 5 % of the time"
        said, limit = Said(said.state), Limit("at most", limit.amount)
    elif said.manner == "never" and share.si < 0.5:
        raise Ambiguous(f'"not ... for {share} of the time" allows it for the rest. Write "for more than {share}"')
    state, per = _holding(said), given.take(Per)
    if limit.relation == "at least" and not per and (plain := _as_limit(state)) and plain[0] == "peak":
        given.left.append(fraction_of(share))
        return _finished(Measure("peak", plain[1]), plain[2], given)
    if share.unit != "%" or not 0 <= share.si <= 1:
        raise ValueError(f'"{share}" must be a percentage')
    given.left += [per] if per else []
    return of_measure(measure_of("time spent", state), limit, given)


def _for_a_time(said: Said, given: Qualifiers) -> list[Criterion] | None:
    """None if the duration is that of a scope, or part of a goal."""
    duration = next(one for one in given.left if isinstance(one, Duration))
    limit, state = duration.limit, without_edges(said.state)
    is_timed = duration.event or any(isinstance(one, After | Deadline) for one in given.left)
    if said.manner == "never" and duration.is_excess:
        limit = Limit("at most", limit.amount)
    elif said.manner == "never" and _is_lower(limit) and not is_timed:
        readings = (Scope("before", limit.amount), replace(duration, is_excess=True))
        meanings = [
            of_state(said, Qualifiers([new if q is duration else q for q in given.left]))[0] for new in readings
        ]
        raise Ambiguous('"not ... for a time" can forbid it during that time, or allow a shorter stay', meanings)
    elif _is_lower(limit) and (is_timed or said.manner == "eventually"):
        return None
    given.left.remove(duration)
    given.left += [After(duration.event)] if duration.event else []
    given.says("sometime")
    is_unbroken, is_total = (
        given.says("continuously"),
        given.says("total") or any(isinstance(q, Per) for q in given.left),
    )
    if is_total and not is_unbroken:
        return [of_measure(measure_of("time spent", state), limit, given)]
    is_each, times = given.says("everytime"), given.take(Times)
    if times and (is_each or times.bound != Limit("at least", Amount.of(1, ""))):
        raise ValueError('a duration goes with "each time" or "at least once"')
    if not _is_lower(limit):
        if said.manner in ("is", "exceeds") and not (is_unbroken or is_each):
            raise ValueError('say whether that time is "at a time" or "in total"')
        return [of_measure(measure_of("longest stay", state), limit, given)]
    measure = measure_of("shortest stay" if is_each else "longest stay", state)
    return [of_measure(replace(measure, doubted=not (is_each or times)), limit, given)]


def _counted(said: Said, bound: Limit | Range, given: Qualifiers) -> Criterion:
    if said.manner == "never":  # "never enters it more than twice"
        if not isinstance(bound, Limit):
            raise ValueError('"never" goes with "more than ... times"')
        bound = Limit(OPPOSITE[bound.relation], bound.amount)
    if not _is_lower(bound) and (deadline := given.take(Deadline)):
        given.left.append(deadline if deadline.event or not deadline.limit.amount else Per(deadline.limit.amount))
    _deadline_as_scope(given)
    return of_measure(measure_of("count", beginning(said.state)), bound, given)


def _is_a_goal(said: Said, given: Qualifiers) -> bool:
    if said.manner in ("stays", "never", "ends"):
        return False
    has_clock = any(isinstance(one, Deadline) for one in given.left)
    is_sometime = said.manner == "eventually" or any(getattr(one, "word", "") == "sometime" for one in given.left)
    return has_clock or is_sometime or is_event(said.state)


def _is_called_for(one: Spoken) -> TypeGuard[After]:
    return isinstance(one, After) and one.is_whenever and is_event(one.event)


def _is_a_crossing(event: State) -> bool:
    """As opposed to a fault, a command or a change of mode, whose effects last."""
    return any(not isinstance(test, Equal | Change) for test in tests_of(event))


def _reached(said: Said, given: Qualifiers, for_good: bool = False) -> Criterion:
    goal, deadline, after = as_goal(said.state), given.take(Deadline), given.take(After)
    if duration := given.take(Duration):
        given.says("continuously")
        goal = Lasting(goal, duration.limit.amount or NO_TIME)
    events = [one for one in (deadline and deadline.event, after and after.event, duration and duration.event) if one]
    if len(events) > 1 or (after and after.delay):
        raise ValueError("a deadline counts from one event")
    is_meant, trigger = given.says("sometime"), next((one for one in events if one != Happening("start")), None)
    is_once = any(isinstance(one, Scope) and one.kind == "once" for one in given.left)
    if trigger and not (after and after.is_whenever):
        trigger = beginning(trigger)
    # What a fault upsets is still within its limit at the fault itself, and that must not count as its return.
    is_of_the_scenario = not (trigger and tests_of(trigger))  # a fault, a command or a slew, and no signal's doing
    for_good |= bool(said.is_a_return and deadline and not duration and is_of_the_scenario)
    if given.says("for_good") or for_good:
        plain = _as_limit(goal)
        if deadline and plain and plain[0] == "peak" and not plain[1].signed:
            given.left += [deadline, *([after] if after else [])]
            return settling(plain[1], plain[2], given)
        if not deadline or (trigger and not is_event(trigger)):
            raise ValueError('"and stays there" needs a deadline, from the start or from an event')
        kind, limit = "lasting delay", deadline.limit
    elif deadline:
        kind, limit = "delay", deadline.limit
    elif not (trigger or is_once) or is_meant or said.manner == "eventually":
        kind, limit = "time to spare", Limit("at least", NO_TIME)
    else:
        raise ValueError('say how soon, as in "within 5 s", or write "eventually"')
    measure = measure_of(kind, goal, trigger=trigger and on_any_wheel(trigger))
    is_doubted = not is_meant and (trigger is None or is_event(said.state))
    return _finished(replace(measure, doubted=is_doubted), limit, given)


def _throughout(said: Said, given: Qualifiers) -> list[Criterion]:
    if said.manner == "never":
        _deadline_as_scope(given)
    elif any(isinstance(one, Deadline) and not one.event for one in given.left):
        raise ValueError('"stays ... within" can be for that time, or from then on. Write "for the first", or "after"')
    is_leaving = any(isinstance(part, Edge) and isinstance(part.state, Not) for part in within(said.state))
    if said.manner == "never" and (is_leaving or is_event(without_edges(said.state))):
        return [_counted(Said(said.state), NEVER, given)]
    state = _holding(said)
    if isinstance(state, Not) and isinstance(state.state, Joined) and state.state.word == "or":
        state = joined("and", list(map(negation, state.state.states)))
    at_the_end = given.says("at end") or said.manner == "ends"
    parts = state.states if isinstance(state, Joined) and state.word == "and" else [state]
    return [_always(part, at_the_end, Qualifiers(list(given.left))) for part in parts]


def _always(state: State, at_the_end: bool, given: Qualifiers) -> Criterion:
    is_instant = any(isinstance(one, Scope) and one.kind == "at" for one in given.left)
    is_coded = isinstance(state, Equal) and state.subject.published and (is_instant or at_the_end)
    if not is_coded and (plain := _as_limit(state)):
        kind = "final" if at_the_end else "value" if is_instant else plain[0]
        return _finished(Measure(kind, plain[1]), plain[2], given)
    given.left += [AT_THE_END] * at_the_end
    found = _finished(measure_of("time against", state), Limit("at most", NO_TIME), given)
    if (AT_THE_END in found.measure.scopes or is_instant) and len(found.measure.scopes) > 1:
        raise ValueError("a state at an instant takes no other scope")
    return found


def _as_limit(state: State) -> tuple[str, Subject, Limit | Range] | None:
    """The measure, signal and limit of a state that a plain limit can say at every sample."""
    test = state.state if isinstance(state, Not) else state
    if isinstance(state, Inside) or (isinstance(state, Equal) and isinstance(state.value, Amount)):
        return "range", replace(state.subject, any_one=False), bound_of(Said(state))
    if not isinstance(test, Condition) or state in (SUNLIT, ECLIPSED):
        return None
    bound, subject = bound_of(Said(state)), replace(test.subject, any_one=False)
    assert isinstance(bound, Limit)
    if isinstance(state, Not) and bound.relation in UPPER:
        subject = replace(subject, magnitude=False, signed=subject.signed or test.amount.si < 0)
    elif not test.sign_is_said:  # of "exceeds"
        subject = replace(subject, magnitude=False)
    return "peak" if bound.relation in UPPER else "minimum", subject, replace(bound, is_band=False)


def _deadline_as_scope(given: Qualifiers) -> None:
    for number, one in enumerate(given.left):
        if isinstance(one, Deadline) and not one.event:
            given.left[number] = Scope("before", one.limit.amount)


def _finished(measure: Measure, bound: Limit | Range, given: Qualifiers) -> Criterion:
    if not measure.states:
        measure = replace(measure, subject=replace(measure.subject, any_one=False))
    criterion = canonical(criterion_of(measure, bound, with_scopes(measure, given)))
    if measure.states and not measure.trigger:
        _refuse_what_the_scope_settles(criterion.measure)
    return criterion


def _refuse_what_the_scope_settles(measure: Measure) -> None:
    """In one mode, it is never in another."""
    held = [scope.condition for scope in measure.scopes if scope.kind == "while"]
    held = [state.state if isinstance(state, Lasting) else state for state in held]
    fixed = {state.subject for state in held if isinstance(state, Equal)}
    if any(test.subject in fixed for state in measure.states for test in tests_of(state)):
        advice = 'Write "after entering ...", or \'the mode never changes from "a" to "b"\''
        raise Ambiguous(f"the scope fixes the very state that the claim is about, so it could not fail. {advice}")


def canonical(criterion: Criterion) -> Criterion:
    return mapped(criterion, _canonical)


def with_scopes(measure: Measure | Subject, given: Qualifiers) -> list[Qualifier]:
    """Whatever times and events are left are scopes."""
    measure = measure if isinstance(measure, Measure) else Measure("value", measure)
    timed = [one for one in given.left if isinstance(one, Deadline | Duration)]
    afters = [one for one in given.left if isinstance(one, After)]
    if len(timed) == len(afters) == 1 and not (timed[0].event or afters[0].delay) and is_event(afters[0].event):
        given.left = [replace(timed[0], event=afters[0].event), *(q for q in given.left if q not in (*timed, *afters))]
    has_an_end = any(isinstance(one, Scope) and one.kind == "until" for one in given.left)
    given.left = [scope for one in given.left for scope in _as_scopes(one, measure, has_an_end)]
    if entry := given.take(AfterEntry):
        states = [n for n, one in enumerate(given.left) if isinstance(one, Scope) and one.kind == "while"]
        if len(states) != 1:
            given.left.append(entry)
        elif isinstance(scope := given.left[states[0]], Scope) and scope.condition:
            given.left[states[0]] = Scope("while", condition=Lasting(scope.condition, entry.delay))
    return given.rest()


def _as_scopes(one: Spoken, measure: Measure, has_an_end: bool) -> list[Spoken]:
    if isinstance(one, Deadline | Duration) and one.event and (isinstance(one, Deadline) or _is_lower(one.limit)):
        if one.event == Happening("start"):
            return [Scope("before", one.limit.amount)]
        return [Scope("following", one.limit.amount, of_scope(one.event))]
    if not isinstance(one, After):
        return [one]
    event, delay = one.event, one.delay if one.delay and one.delay.si else None
    if event == Happening("start"):
        return [Scope("after", delay)] if delay else []
    if one.is_whenever and not is_event(event):
        return [Scope("while", condition=event)]
    entry = beginning(event)
    mode = entry.state if isinstance(entry, Edge) and isinstance(entry.state, Equal) else None
    if mode and mode.subject not in measure.subjects() and not has_an_end:  # then it is up to when the mode is left
        return [Scope("while", condition=Lasting(mode, delay) if delay else mode)]
    is_one_window = kind_of(measure).over is Over.SAMPLES and not (measure.subject.is_filtered or measure.states)
    return [
        Scope("once" if is_one_window and not (delay or has_an_end) else "since", delay, of_scope(beginning(event)))
    ]


def of_scope(event: State) -> State:
    """A scope's plain condition stands for its beginning."""
    is_plain = isinstance(event, Edge) and isinstance(event.state, Condition) and not event.at_start
    return event.state if isinstance(event, Edge) and is_plain else beginning(event)


def _canonical(node: object) -> object:
    if isinstance(node, Subject) and node.each and is_of_wheels(node):
        return replace(node, each=False, all_is_said=True)
    if isinstance(node, Condition):
        subject = replace(node.subject, magnitude=node.subject.magnitude and not has_no_sign(node.subject))
        return replace(condition_of(subject, node.relation, node.amount), sign_is_said=node.sign_is_said)
    if isinstance(node, Joined):
        return joined(node.word, list(node.states))
    if isinstance(node, Measure) and node.states and (tests := [t for one in node.states for t in tests_of(one)]):
        return replace(node, subject=tests[0].subject)
    if isinstance(node, Change | Equal) and node.subject.rate:
        raise ValueError("a rate of change has no states")
    return node
