"""The peaks of the pointing indices, from docs/indices.md."""

from criteria.exact.reference_choices import Error
from criteria.exact.reference_measures import mean, points, windows_in
from criteria.exact.reference_scopes import Span

ACROSS = 3


def mpe(run, row, spans, width):
    return [mean(run, row, [window]) for span in spans for window in windows_in(run, span, width)]


def rpe(run, row, spans, width, which=slice(None)):
    windows = [window for span in spans for window in windows_in(run, span, width)]
    return [x - mean(run, row, [window]) for window in windows for _, x in points(run, row, window)[which]]


def pde(run, row, spans, width):
    found = []
    for span in spans:
        starts = {window.begin - shift for window in windows_in(run, span, width) for shift in (0, ACROSS)}
        last = run.time[span.samples(run)[-1]]
        for start in starts:
            if span.begin <= start and start + ACROSS + width <= span.end:
                pair = [Span(s, s + width, span.open and s + width > last) for s in (start, start + ACROSS)]
                found.append(mean(run, row, pair[1:]) - mean(run, row, pair[:1]))
    return found


def pre(run, row, spans, width):
    means = [found for span in spans if (found := mpe(run, row, [span], width))]
    if len(means) < 2:
        raise Error("fewer than two observations hold a window")
    return [a - b for k, some in enumerate(means) for others in means[:k] for a in some for b in others]


INDICES = {
    "MPE over {} s": mpe,
    "RPE over {} s": rpe,
    "RPE over {} s at the worst time in each window": rpe,
    "RPE over {} s at the end of each window": lambda *where: rpe(*where, which=slice(-1, None)),
    f"PDE over {{}} s across {ACROSS} s": pde,
    "PRE over {} s": pre,
}
