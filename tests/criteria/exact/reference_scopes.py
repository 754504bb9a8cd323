"""Scopes, spans and periods, from "Scopes" in docs/criteria.md."""

from collections.abc import Callable
from itertools import pairwise
from math import inf
from typing import NamedTuple

from criteria.exact.reference_choices import Error, sayable
from criteria.exact.reference_runs import END
from criteria.exact.reference_signals import band_of
from criteria.exact.reference_states import EVENTS, PLACES, STATES, atom_of, end_of, in_place, stays_of


class Unsettled(Exception):
    """The signal of a `once ... settles` scope does not settle, which fails the check."""


class Span(NamedTuple):
    begin: float
    end: float
    open: bool = False
    window: tuple = ()  # which event of each scope with windows it belongs to

    def samples(self, run):
        return [i for i, t in enumerate(run.time) if self.begin <= t < self.end or (t == self.end and not self.open)]


class Scope(NamedTuple):
    words: str
    narrow: Callable  # of a run, the spans so far and whether a period is open: the spans, and whether it is left open
    several: bool = False  # whether it can have several periods


class Region(NamedTuple):
    """S, which is what all of a claim's scopes leave."""

    spans: list
    left_open: bool = False
    separately: bool = False

    def samples(self, run):
        return sorted({i for span in self.spans for i in span.samples(run)})

    def periods(self):
        """The spans of each period, or of all of them together."""
        if not self.separately:
            return [united(self.spans)]
        windows = dict.fromkeys(span.window for span in self.spans)
        if () in windows:
            return [[span] for span in self.spans]
        return [[span for span in self.spans if span.window == window] for window in windows]


def united(spans):
    """The same time, in spans that do not overlap."""
    found = []
    for span in sorted(spans):
        if found and span.begin <= found[-1].end:
            last = max(found[-1], span, key=lambda one: (one.end, not one.open))
            found[-1] = Span(found[-1].begin, last.end, last.open)
        else:
            found.append(span)
    return found


def overlaps(run, spans, others):
    found = []
    for one in spans:
        for other in others:
            end, closed = min((one.end, not one.open), (other.end, not other.open))
            span = Span(max(one.begin, other.begin), end, not closed, one.window + other.window)
            if span.begin <= span.end and span.samples(run):
                found.append(span)
    return found


def region_of(run, scopes, open_periods=False, separately=False):
    spans, left_open = [Span(0.0, END)], False
    for scope in scopes:
        spans, unfinished = scope.narrow(run, spans, open_periods)
        left_open |= unfinished
    region = Region(spans, left_open, separately)
    if len(region.samples(run)) < 2:
        raise Error("the scope has fewer than two samples")
    return region


def clock_scope(words, begin, end, period=False):
    def narrow(run, spans, open_periods):
        if not 0 <= begin <= end <= END:
            raise Error("a time is outside the run")
        return overlaps(run, spans, [Span(begin, end, period and open_periods)]), False

    return Scope(words, narrow)


def early(choose):
    return choose.one(1, 2, 3, 3.25, 4, 5.5, 6, 7.75, 8, 10)


def late(choose):
    return choose.one(11, 12, 13.25, 14, 15.5, 16, 18, 19.75, 20, 22, 23.75, END, END, END + 1)


def first_of(run, spans):
    """The first sample that is left, from which a level is seen to be reached."""
    return min((span.samples(run)[0] for span in spans), default=0)


def times_of(run, atom, spans):
    return [t for t, holds in zip(run.time, atom.holds(run, first_of(run, spans)), strict=True) if holds]


def first_time_of(choose):
    """What can follow `until` and `once`. A mode or a flag is worded as its event, which can come at the start."""
    atom = atom_of(choose)
    sayable(not atom.discrete and atom.form not in ("reached", "true at the start"))
    return atom


def closing_of(choose):
    atom = atom_of(choose, EVENTS)
    sayable(atom.form != "true at the start")
    return atom


def until(choose):
    atom = first_time_of(choose)

    def narrow(run, spans, open_periods):
        times = times_of(run, atom, spans)
        return (overlaps(run, spans, [Span(0.0, times[0], True)]), False) if times else (spans, True)

    return Scope(f"until {atom.words}", narrow)


def windows(words, atom, closing=None, delay=0, length=None, once=False):
    """A scope with a window for each event, or for the first."""

    def narrow(run, spans, open_periods):
        earliest = run.time[first_of(run, spans)] - length if length else 0
        times = times_of(run, atom, [Span(earliest, END)])[: 1 if once else None]
        found, left_open = [], False
        opened = overlaps(run, spans, [Span(t, u, u < inf) for t, u in pairwise([*times, inf])])
        for k, time in enumerate(times):
            closes = [t for t in times_of(run, closing, opened) if t > time][:1] if closing else []
            ends = times[k + 1 : k + 2] + closes
            if length:
                end, is_open, unfinished = min(time + length, END), open_periods, time + length > END
                is_open &= not unfinished
            else:
                end, is_open = min(ends, default=END), bool(ends)
                unfinished = bool(closing and not closes) or time + delay > END
                nexts = [t for t in times[k + 1 : k + 2] if any(t <= span.end for span in spans)]
                unfinished |= any(not Span(time + delay, t, True).samples(run) for t in nexts)
            if overlaps(run, spans, [Span(time, end, is_open)]):  # An event counts if its window reaches into S.
                left_open |= unfinished
                found.append(Span(time + delay, end, is_open, () if once else (k,)))
        return overlaps(run, spans, found), left_open

    ending = f", up to the next time that {closing.words}" if closing else ""
    return Scope(f"{words} {atom.words}{ending}", narrow, several=not once)


def since(delayed=False, closed=False):
    def make(choose):
        delay = choose.one(0.5, 1, 1.25, 2) if delayed else 0
        words = f"from {delay:g} s after each time that" if delayed else "after each time that"
        return windows(words, atom_of(choose, EVENTS), closing_of(choose) if closed else None, delay)

    return make


def following(choose):
    length = choose.one(1, 2, 3, 3.25, 5)
    return windows(f"during the first {length:g} s after each time that", atom_of(choose, EVENTS), length=length)


def where(words, state):
    def narrow(run, spans, open_periods):
        stays = stays_of(state.holds(run, first_of(run, spans)))
        found = [Span(run.time[first], end_of(run, last), run.time[last] < END) for first, last in stays]
        return overlaps(run, spans, found), False

    return Scope(words, narrow, several=True)


def while_(choose):
    state = atom_of(choose, STATES)
    sayable(state.form != "place")
    return where(f"while {state.words}", state)


def settled_at(run, span, signal, band):
    """The sample from which every channel stays in the band with a tenth of the span to go, or None."""
    samples, rows = span.samples(run), signal.rows(run)
    outside = [i for i in samples if any(abs(row[i]) > band for row in rows)]
    first = outside[-1] + 1 if outside else samples[0]
    end = run.time[samples[-1]]
    if first in samples and end - run.time[first] >= (end - run.time[samples[0]]) / 10:
        return first
    return None


def once_settled(choose):
    signal, band, subject, within = band_of(choose)

    def narrow(run, spans, open_periods):
        if len(Region(spans).samples(run)) < 2:
            raise Error("the scope has fewer than two samples")
        firsts = [settled_at(run, span, signal, band) for span in spans]
        if None in firsts:
            raise Unsettled
        return [span._replace(begin=run.time[first]) for span, first in zip(spans, firsts, strict=True)], False

    return Scope(f"once {subject} settles {within}", narrow)


TIMES = {
    "after": lambda choose: clock_scope(f"after {(t := early(choose)):g} s", t, END),
    "before": lambda choose: clock_scope(f"before {(t := late(choose)):g} s", 0, t),
    "between": lambda choose: clock_scope(f"between {(a := early(choose)):g} and {(b := late(choose)):g} s", a, b),
    "for the first": lambda choose: clock_scope(f"for the first {(t := late(choose)):g} s", 0, t, period=True),
    "during the last": lambda choose: clock_scope(f"during the last {(t := late(choose)):g} s", END - t, END),
}
LEADS = {
    "until": until,
    "once": lambda choose: windows("once", first_time_of(choose), once=True),
    "once, up to": lambda choose: windows("once", first_time_of(choose), closing_of(choose), once=True),
    "after each": since(),
    "from after each": since(delayed=True),
    "after each, up to": since(closed=True),
    "from after each, up to": since(delayed=True, closed=True),
    "during the first": following,
    "in": lambda choose: where(f"in {(place := choose.one(*PLACES))}", in_place(place)),
    "while": while_,
    "once settled": once_settled,
}
SCOPES = TIMES | LEADS


def scopes_of(choose, count):
    """The wanted scopes and others up to that count: the times and the rest, each in the manual's order."""
    names = [choose.name("scope", SCOPES) for _ in range(max(count, len(choose.wants("scope"))))]
    sayable(len(set(names)) == len(names))
    sayable(len({"after", "before", "between"} & set(names)) < 2)
    return [[make(choose) for name, make in makers.items() if name in names] for makers in (TIMES, LEADS)]
