"""Works out from a claim's verb and qualifiers which measures it can be."""

from dataclasses import replace

from slewcheck.criteria.formula.assembling import as_limit, criterion_of, fraction_of, measure_of, staying
from slewcheck.criteria.formula.forms import (
    AT_THE_END,
    NEVER,
    NO_TIME,
    OPPOSITE,
    UPPER,
    Amount,
    Change,
    Condition,
    Criterion,
    Edge,
    Equal,
    Inside,
    Joined,
    Lasting,
    Limit,
    Measure,
    Not,
    Range,
    Reached,
    Scope,
    State,
    Test,
    is_event,
    mapped,
    tests_of,
)
from slewcheck.criteria.formula.loop_figures import is_loop_figure
from slewcheck.criteria.formula.states import (
    beginning,
    is_leaving,
    joined,
    negation,
    without_edges,
)
from slewcheck.criteria.loose.choices import choose, corrected, either, only_offered
from slewcheck.criteria.loose.finishing import bound_of, finished, is_lower, of_measure
from slewcheck.criteria.loose.goals import reached
from slewcheck.criteria.loose.said import (
    Adverb,
    After,
    Ambiguous,
    Deadline,
    Duration,
    Only,
    Part,
    Per,
    Qualifiers,
    Said,
    Share,
    Times,
    on_any_channel,
    on_each_channel,
)
from slewcheck.criteria.loose.scoping import START, deadline_as_scope, following
from slewcheck.criteria.loose.subject_builder import with_part

_SINCE_OR_JUST_BEFORE = ("at any time before that first comes", "right before each time that it comes")
ONCE = Limit("at least", Amount.of(1, ""))


def of_state(said: Said, given: Qualifiers) -> list[Criterion]:
    said = _with_its_manner(said, given)
    state, manner = said.state, said.manner
    if isinstance(state, Test) and is_loop_figure(state.subject):
        if manner in ("stays", "eventually"):
            raise Ambiguous('a margin is of one instant. Write "is", and give each time its own step, as in "at 60 s"')
        return [criterion_of(replace(state.subject, magnitude=False), bound_of(said), given.rest())]
    if only := given.take(Only):
        return _only(said, only, given)
    if share := given.take(Share):
        return [_for_a_share(said, share.limit, given)]
    if given.has(Duration) and (timed := _for_a_time(said, given)):
        return timed
    if times := given.take(Times):
        return [_counted(said, times.bound, given)]
    if _is_a_goal(said, given):
        return [reached(said, given)]
    events = [one.event for one in given.left if isinstance(one, After) and one.is_whenever and is_event(one.event)]
    if manner == "is" and any(tests := [test for event in events for test in tests_of(event)]):
        if not all(isinstance(test, Equal | Change) for test in tests):  # unlike a crossing, a change of mode lasts
            only_offered("it can be meant at that instant, or from then on")
        if either("from then on", "at that instant"):
            return [reached(said, given.copy(Deadline(Limit("at most", NO_TIME)), Adverb("sometime")))]
    if manner == "exceeds" and not given.scopes("at"):
        only_offered('"exceeds" can be at all times, or at some time', is_weak=True)
        if either("at all times", "at some time"):
            return [reached(said, given.copy(Adverb("sometime")))]
    return _throughout(said, given)


def _with_its_manner(said: Said, given: Qualifiers) -> Said:
    """Takes in the adverbs and the part, and makes a time that was read as part of the state a qualifier."""
    if part := given.part():
        state, denied = (one and mapped(one, lambda node: _with_part(node, part)) for one in (said.state, said.denied))
        said = said._replace(state=state or said.state, denied=denied)
    state, manner = said.state, said.manner
    if given.says("always") and manner != "never":
        manner = "stays"
    if given.says("eventually"):
        is_for_good = manner == "stays" and not given.has(Deadline | Duration)
        if is_for_good:
            corrected()
        manner = "ends" if is_for_good else "eventually"  # what comes to stay holds at the end
    inner = state.state if isinstance(state, Edge) else state
    counts = [one.bound for one in given.left if isinstance(one, Times)]
    if isinstance(inner, Lasting) and counts in ([], [ONCE]) and not given.has(Only):
        if counts:
            corrected()
        given.left.insert(0, Duration(Limit("above" if said.is_excess else "at least", inner.time)))
        state = Edge(inner.state) if isinstance(state, Edge) else inner.state
    limits = [one.limit for one in given.left if isinstance(one, Duration | Share)]
    if said.denied and manner == "is" and _denies_the_claim(limits, given):
        state, manner = said.denied, "never"
    if manner == "never" and isinstance(level := without_edges(state), Reached):
        only_offered('"never reaches" does not say on which side it stays')
        side = choose(("below", "it stays below that level"), ("above", "it stays above that level"))
        state, manner = Condition(level.subject, "below" if side == "below" else "above", level.amount), "stays"
    return Said(state if manner == "never" else on_each_channel(state), manner, said.is_a_return)


def _denies_the_claim(limits: list[Limit], given: Qualifiers) -> bool:
    """Tells whether "is not" goes with the time, as in "is not above 1 deg for more than 5 s"."""
    if any(limit.relation == "above" for limit in limits):
        corrected()
        return True
    if any(limit.relation in UPPER for limit in limits):
        return either("it is the time without it that is limited", "it never lasts so short a time")
    return given.has(Deadline) and either("it stops being so in time", "it is never so in that time")


def _with_part(node: object, part: Part) -> object:
    return replace(node, subject=with_part(node.subject, part)) if isinstance(node, Test) else node


def _opposite(limit: Limit) -> Limit:
    return Limit(OPPOSITE[limit.relation], limit.amount)


def _holding(said: Said) -> State:
    state = without_edges(said.state)
    return negation(on_any_channel(state)) if said.manner == "never" else state


def _only(said: Said, only: Only, given: Qualifiers) -> list[Criterion]:
    if said.manner not in ("is", "exceeds"):
        raise ValueError(f'"only" does not go with "{said.manner}"')
    is_of_events = only.cause and is_event(said.state)
    if is_of_events and (given.says("everytime") or tests_of(only.cause) or either("the first time", "each time")):
        return [finished(measure_of("too early", said.state, trigger=only.cause), NEVER, given)]
    given.left.append(only.otherwise)
    return (
        [_counted(Said(said.state), NEVER, given)]
        if is_event(said.state)
        else _throughout(Said(said.state, "never"), given)
    )


def _for_a_share(said: Said, limit: Limit, given: Qualifiers) -> Criterion:
    share = limit.amount or NO_TIME
    if said.manner == "never" and limit.relation != "at least":  # "never above 1 for more than 5 % of the time"
        if limit.relation != "above":
            corrected()
        said, limit = Said(said.state), _opposite(limit)
    elif said.manner == "never" and share.si < 0.5:
        raise Ambiguous(f'"not ... for {share} of the time" allows it for the rest. Write "for more than {share}"')
    state, per = _holding(said), given.take(Per)
    if limit.relation == "at least" and not per and (plain := as_limit(state)) and staying(*plain).kind == "peak":
        given.left.append(fraction_of(share))
        return finished(Measure("peak", plain[0]), plain[1], given)
    if share.unit != "%" or not 0 <= share.si <= 1:
        raise ValueError(f'"{share}" must be a percentage')
    given.left += [per] if per else []
    given.says("in_total")
    return of_measure(measure_of("time spent", state), limit, given)


def _for_a_time(said: Said, given: Qualifiers) -> list[Criterion] | None:
    """Gives None if the duration is that of a scope, or part of a goal."""
    duration = next(one for one in given.left if isinstance(one, Duration))
    limit, state, is_never = duration.limit, without_edges(said.state), said.manner == "never"
    is_timed = duration.event or given.has(After | Deadline)
    if is_never and limit.relation == "at least":
        if is_timed:
            return None
        only_offered('"not ... for a time" can forbid it during that time, or allow a shorter stay')
        if not either("never during that time", "never for that long"):
            given.left[given.left.index(duration)] = Scope("first", limit.amount)
            return None
    elif not is_never and is_lower(limit) and (is_timed or said.manner == "eventually"):
        return None
    elif is_lower(limit) and not is_never and (ends := given.scopes("until")) and either(*_SINCE_OR_JUST_BEFORE):
        given.left = [one for one in given.left if one not in (duration, ends[0])]
        given.left.append(Scope("while", condition=Not(Lasting(state, limit.amount or NO_TIME))))
        return [of_measure(measure_of("count", beginning(without_edges(ends[0].condition or state))), NEVER, given)]
    elif duration.is_up_to and said.manner == "stays" and as_limit(state):
        only_offered('"for up to" can say how long the limit must hold, or how long it may')
        if not either("it holds for the first part of the time", "it never holds for longer"):
            return _for_the_first(said, duration, given)
    if is_never and limit.relation in UPPER:
        corrected()
        given.left.append(Adverb("everytime"))
    given.left.remove(duration)
    given.left += [After(duration.event, is_vague=duration.is_vague)] if duration.event else []
    return [_of_stays(said.manner, state, _opposite(limit) if is_never else limit, given)]


def _for_the_first(said: Said, duration: Duration, given: Qualifiers) -> list[Criterion]:
    given.left.remove(duration)
    states = [one.condition for one in given.scopes("while") if one.condition]
    given.left.append(following(duration.limit.amount, duration.event or (states[0] if states else START)))
    return _throughout(said, given)


def _of_stays(manner: str, state: State, limit: Limit, given: Qualifiers) -> Criterion:
    given.says("sometime")
    is_unbroken, is_total = given.says("continuously"), given.says("in_total") or given.has(Per)
    is_each, times = given.says("everytime"), given.take(Times)
    if times and (is_each or is_total or times.bound != ONCE):
        raise ValueError('a duration goes with "each time" or "at least once"')
    if is_total and not is_unbroken:
        return of_measure(measure_of("time spent", state), limit, given)
    if not is_lower(limit):
        if manner in ("is", "exceeds") and not (is_unbroken or is_each):
            only_offered('say whether that time is "at a time" or "in total"', is_weak=True)
        is_total = not (is_unbroken or is_each or manner == "stays") and either(
            "each stay by itself", "all stays added up"
        )
        return of_measure(measure_of("time spent" if is_total else "longest stay", state), limit, given)
    kind = "shortest stay" if is_each else "longest stay"
    if is_open := not (is_each or times):
        options = [("longest stay", "one stay is that long"), ("shortest stay", "every stay is that long")]
        kind = choose(*options, *[("time spent", "all stays added up")] * (not is_unbroken))
    if kind == "shortest stay":
        state = on_any_channel(state) if manner == "never" else state
    return of_measure(replace(measure_of(kind, state), doubted=is_open), limit, given)


def _counted(said: Said, bound: Limit | Range, given: Qualifiers) -> Criterion:
    if said.manner == "never":  # "never enters it more than twice"
        if not isinstance(bound, Limit):
            raise ValueError('"never" goes with "more than ... times"')
        bound = _opposite(bound)
    is_a_visit = bound == ONCE and not is_event(said.state) and given.has(Per)
    if (
        is_a_visit
        and either("it begins anew in each window", "it is so at some time in each window")
        and (per := given.take(Per))
    ):
        return of_measure(measure_of("longest stay", negation(said.state)), Limit("at most", per.length), given)
    if not is_lower(bound) and (deadline := given.take(Deadline)):
        given.left.append(deadline if deadline.event or not deadline.limit.amount else Per(deadline.limit.amount))
    deadline_as_scope(given)
    given.says("in_total")
    return of_measure(measure_of("count", beginning(said.state)), bound, given)


def _is_a_goal(said: Said, given: Qualifiers) -> bool:
    if said.manner in ("stays", "never", "ends"):
        return False
    return (
        given.has(Deadline) or said.manner == "eventually" or Adverb("sometime") in given.left or is_event(said.state)
    )


def _throughout(said: Said, given: Qualifiers) -> list[Criterion]:
    if said.manner == "never":
        deadline_as_scope(given)
    elif deadline := next((one for one in given.left if isinstance(one, Deadline) and not one.event), None):
        only_offered('"stays ... within" can be for that time, or from then on', is_weak=True)
        kind = choose(("first", "during that time"), ("after", "from then on"))
        given.left[given.left.index(deadline)] = Scope("first" if kind == "first" else "after", deadline.limit.amount)
    if said.manner == "never" and (each_time := _never_before(said.state, given)):
        return [each_time]
    if said.manner == "never" and (is_leaving(said.state) or is_event(without_edges(said.state))):
        return [_counted(Said(said.state), NEVER, given)]
    is_an_entry = said.manner == "never" and isinstance(said.state, Edge) and isinstance(said.state.state, Equal)
    if (
        is_an_entry
        and given.left
        and either("it is never so then", "it never comes to be so then, but may be from before")
    ):
        return [_counted(Said(said.state), NEVER, given)]
    state = _holding(said)
    if isinstance(state, Not) and isinstance(state.state, Joined) and state.state.word == "or":
        state = joined("and", list(map(negation, state.state.states)))
    at_the_end = given.says("at end") or said.manner == "ends"
    parts = state.states if isinstance(state, Joined) and state.word == "and" else [state]
    return [_always(part, at_the_end, given.copy()) for part in parts]


def _never_before(event: State, given: Qualifiers) -> Criterion | None:
    """Gives the reading of "it never leaves the mode until" that is about each time, if that is chosen."""
    ends = given.scopes("until")
    if not (is_event(event) and len(ends) == len(given.left) == 1 and either("the first time", "each time")):
        return None
    return finished(measure_of("too early", event, trigger=ends[0].condition), NEVER, Qualifiers())


def _always(state: State, at_the_end: bool, given: Qualifiers) -> Criterion:
    is_instant = bool(given.scopes("at"))
    is_coded = isinstance(state, Equal) and state.subject.published and (is_instant or at_the_end)
    is_on_one = isinstance(state, Condition | Inside) and state.subject.any_one
    is_on_one = is_on_one and either("every wheel or axis has to", "at each moment one wheel or axis is enough")
    if not (is_coded or is_on_one) and (plain := as_limit(state)):
        measure = Measure("final" if at_the_end else "value", plain[0]) if at_the_end or is_instant else staying(*plain)
        return finished(measure, plain[1], given)
    given.left += [AT_THE_END] * at_the_end
    found = finished(measure_of("time against", state), Limit("at most", NO_TIME), given)
    if (AT_THE_END in found.measure.scopes or is_instant) and len(found.measure.scopes) > 1:
        raise ValueError("a state at an instant takes no other scope")
    return found
