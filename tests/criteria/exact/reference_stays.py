"""Claims about stays, counts and order, from that section of docs/events.md."""

import re
from itertools import chain, groupby
from typing import NamedTuple

from criteria.exact.reference_choices import Error, said, sayable
from criteria.exact.reference_claims import Claim, always
from criteria.exact.reference_limits import count_of, length_of, related
from criteria.exact.reference_runs import END, MODES, grid
from criteria.exact.reference_scopes import first_of, united
from criteria.exact.reference_states import (
    EVENTS,
    PLACES,
    RESULTS,
    STATES,
    atom_of,
    claimed,
    end_of,
    in_place,
    negated,
    stays_of,
)

NONE = related("at most", 0)


class Stay(NamedTuple):
    begin: float
    end: float
    cut_short: bool  # by the end of the run
    sampled: bool  # whether one of its samples is in S

    @property
    def length(self):
        return self.end - self.begin


def stays_in(run, row, spans):
    """The stays, cut to the spans."""
    found = []
    for span in spans:
        for first, last in stays_of(row):
            begin, end = max(run.time[first], span.begin), min(end_of(run, last), span.end)
            sampled = any(first <= i <= last for i in span.samples(run))
            if begin < end or sampled:
                found.append(Stay(begin, end, run.time[last] == END == span.end and not span.open, sampled))
    return found


def throughout(words, state):
    def judge(run, region):
        spans = united(region.spans)
        samples, holds = region.samples(run), state.holds(run, first_of(run, spans))
        if all(holds[i] for i in samples):
            return NONE.judge([0])
        breaches = [stay for stay in stays_in(run, [not p for p in holds], spans) if stay.sampled]
        return NONE.judge([sum(stay.length for stay in breaches) or END - run.time[-2]])

    return Claim(words, judge, breach=always, open_periods=state.discrete)


def stays_in_place(choose):
    place = choose.one(*PLACES)
    return throughout(f"it stays in {place}", in_place(place))


def never_enters(choose):
    place = choose.one(*PLACES[2:])
    return throughout(f"it never enters {place}", negated("", in_place(place)))


def at_all_times(choose):
    state = atom_of(choose, STATES)
    sayable(state.form not in ("place", "not in", "level", "and") or " any " in state.words)
    return throughout(f"{claimed(state)} at all times", state)


def at_a_time(choose):
    state, time = atom_of(choose, STATES), choose.one(0, 3, 4.25, 11.75, 17.5, END, END + 1, None, None)
    sayable(state.form not in ("level", "and") or " any " in state.words)

    def judge(run, region):
        if time is not None and time > END:
            raise Error("a time is outside the run")
        sample = max(i for i, t in enumerate(run.time) if time is None or t <= time)
        holds = state.holds(run)[sample]
        return NONE.judge([0 if holds else END - run.time[-2]])

    return Claim(f"{claimed(state)} at {'the end' if time is None else f'{time:g} s'}", judge, scoped=False)


def all_stays(run, state, spans):
    return [stay for row in state.rows(run, first_of(run, spans)) for stay in stays_in(run, row, spans)]


def short_of(limit, length):
    """Whether a stay of that length has yet to get to the limit, or to the far end of a range."""
    return length < (limit.low if limit.lower else limit.high)


def timed(state, limit):
    """A denied state goes in brackets before its time."""
    words = claimed(state, limit.upper)
    is_denied = state.form not in ("and", "or") and re.match(r"not \(|(?!it has)[^(]* is not ", words)
    return f"({words}) {limit.words}" if is_denied else f"{words} {limit.words}"


def longest(choose):
    state, limit = atom_of(choose, STATES), length_of(choose, grid(1, 6, 0.5))

    def judge(run, region):
        periods = [all_stays(run, state, spans) for spans in region.periods()]
        lengths = [max((stay.length for stay in stays), default=0) for stays in periods]
        doubts = [
            any(stay.cut_short for stay in stays) and short_of(limit, length)
            for stays, length in zip(periods, lengths, strict=True)
        ]
        if any(doubts):
            raise Error("the run cuts a stay short")
        return limit.judge(lengths)

    ending = "at a time" if limit.upper else "at a stretch at least once" if limit.lower else "at the longest"
    words = f"{timed(state, limit)} {ending}"
    return Claim(words, judge, periods=not limit.upper, breach=lambda found: limit.upper)


def shortest(choose):
    state, limit = atom_of(choose, STATES), length_of(choose, grid(0.5, 3, 0.5))

    def judge(run, region):
        lengths, doubt = [], False
        for spans in region.periods():
            stays = all_stays(run, state, spans)
            if not stays:
                raise Error("the state never holds")
            ended = [stay.length for stay in stays if not stay.cut_short]
            cut = [stay.length for stay in stays if stay.cut_short]
            cut = [length for length in cut if short_of(limit, length)]
            if cut and not any(length <= min(cut) or (limit.lower and not limit.holds(length)) for length in ended):
                doubt = True
            else:
                lengths.append(min(stay.length for stay in stays if not (stay.cut_short and stay.length in cut)))
        if doubt and all(limit.holds(length) for length in lengths):
            raise Error("the run cuts a stay short")
        return limit.judge(lengths)

    words = f"{timed(state, limit)} {'each time' if limit.lower else 'at the shortest'}"
    return Claim(words, judge, periods=not limit.lower, breach=lambda found: limit.lower)


def window_starts(run, spans, width):
    """The starts of all windows between the ends of S that differ, since every time is a multiple of a quarter."""
    if spans[-1].end - spans[0].begin < width:
        raise Error("the window is longer than the scope")
    return grid(spans[0].begin, spans[-1].end - width, 0.125)


def in_total(share, slides):
    def make(choose):
        state, width = atom_of(choose, STATES), choose.one(3, 4, 6.25)
        limit = (
            length_of(choose, grid(12.5, 75, 12.5), "%")
            if share
            else length_of(choose, grid(1, 3 if slides else 12, 1))
        )

        def total(run, spans):
            stays = stays_in(run, state.holds(run, first_of(run, spans)), spans)
            ends = [(s, s + width) for s in window_starts(run, spans, width)] if slides else [(0, END)]
            for begin, end in ends:
                spent, whole = (sum(max(min(x.end, end) - max(x.begin, begin), 0) for x in xs) for xs in (stays, spans))
                if not share:
                    yield spent
                elif not (whole or slides):
                    raise Error("a period has no length")
                else:
                    yield 100 * spent / (width if slides else whole)

        def judge(run, region):
            return limit.judge([value for spans in region.periods() for value in total(run, spans)])

        ending = (
            "in total"
            if not share
            else "of the time in total"
            if state.upper and limit.lower and not slides
            else "of the time"
        )
        words = said(timed(state, limit), ending, slides and f"in every window of {width:g} s")
        return Claim(words, judge, periods=not slides, breach=lambda found: limit.upper and not share)

    return make


def counting(words, event, limit, width=None, periods=True):
    def counts(run, spans):
        samples = [i for span in spans for i in span.samples(run)]
        comes = event.holds(run, samples[0])
        times = [run.time[i] for i in samples if comes[i]]
        if not width:
            return [len(times)]
        starts = window_starts(run, spans, width)
        last = sum(starts[-1] < t <= starts[-1] + width for t in times)
        return [*(sum(start <= t < start + width for t in times) for start in starts), last]

    def judge(run, region):
        return limit.judge([count for spans in region.periods() for count in counts(run, spans)])

    return Claim(words, judge, periods=periods, breach=lambda found: limit.upper)


def counted(slides):
    def make(choose):
        event, limit, width = atom_of(choose, RESULTS), count_of(choose), slides and choose.one(3, 4, 6.25)
        sayable(limit.words != "fewer than once")
        words = said(claimed(event, limit.upper), limit.words, slides and f"in every window of {width:g} s")
        return counting(words, event, limit, width, periods=not slides)

    return make


def never_happens(choose):
    event = atom_of(choose, RESULTS)
    sayable(not (event.form == "enters" and "mode" in event.words))
    words = f"it never happens that {event.bracketed}"
    if event.form == "leaves":
        words = event.words.replace("it leaves", "it never leaves")
    return counting(words, event, NONE, periods=False)


def only_after(choose):
    event, cause = atom_of(choose, RESULTS), atom_of(choose, EVENTS)
    sayable(event.words != cause.words)

    def judge(run, region):
        samples, missed, since = region.samples(run), 0, 0
        comes, caused = event.holds(run, samples[0]), cause.holds(run)
        if not any(comes[i] for i in samples) and not any(caused[: samples[-1] + 1]):
            raise Error("neither event comes")
        channels = (
            [*zip(event.rows(run, samples[0]), event.begins.rows(run, samples[0]), strict=True)] if event.begins else []
        )
        for i in (i for i, p in enumerate(comes) if p):
            allowed = any(caused[since : i + 1]) or (cause.begins and cause.begins.holds(run)[i])
            missed += i in samples and not allowed
            begun = [state for row, state in channels if row[i]]
            since = next((k for k in range(i + 1, len(comes)) if not any(state[k] for state in begun)), len(comes))
        return NONE.judge([missed])

    return Claim(f"{event.bracketed} only after {claimed(cause)} each time", judge, breach=always)


def in_turn(words, visits, count):
    """`visits` gives, for each of the samples of the spans, the steps that come at it."""

    def steps(run, spans):
        found = [step for step in visits(run, [span.samples(run) for span in spans]) if step]
        found = [step for step, _ in groupby(found)]
        return next((k for k in range(count) if found[k : k + 1] != [[k]]), count)

    def judge(run, region):
        return related("at least", count).judge([steps(run, spans) for spans in region.periods()])

    return Claim(words, judge, periods=True)


def goes_through(choose):
    numbers = sorted(choose.rng.sample(range(len(MODES)), choose.one(2, 3)), reverse=choose.chance(0.3))

    def visits(run, spans):
        return [[k for k, number in enumerate(numbers) if run.rows["mode"][0][i] == number] for i in chain(*spans)]

    names = ", ".join(f'"{MODES[number]}"' for number in numbers)
    return in_turn(f"the mode goes through {names} in order", visits, len(numbers))


def in_order(choose):
    events = [atom_of(choose, EVENTS) for _ in range(choose.one(2, 2, 3))]
    sayable(len({event.words for event in events}) == len(events) and any(e.form != "enters" for e in events))

    sayable(any(event.form != "happening" for event in events))

    def visits(run, spans):
        rows = [event.holds(run, spans[0][0]) for event in events]
        for row, event in zip(rows, events, strict=True):
            for first, *_ in spans if event.at_start else ():
                row[first] = event.begins.holds(run, spans[0][0])[first]
        return [[k for k, row in enumerate(rows) if row[i]] for i in chain(*spans)]

    return in_turn(", then ".join(map(claimed, events)) + ", in order", visits, len(events))


STAY_CLAIMS = {
    "stays in": stays_in_place,
    "never enters": never_enters,
    "at all times": at_all_times,
    "state at a time": at_a_time,
    "longest stay": longest,
    "shortest stay": shortest,
    "in total": in_total(share=False, slides=False),
    "in total in every window": in_total(share=False, slides=True),
    "share": in_total(share=True, slides=False),
    "share in every window": in_total(share=True, slides=True),
    "count": counted(slides=False),
    "count in every window": counted(slides=True),
    "never happens": never_happens,
    "only after": only_after,
    "goes through": goes_through,
    "in order": in_order,
}
