"""The peaks of the pointing indices, from docs/indices.md."""

from criteria.exact.reference_choices import Error
from criteria.exact.reference_measures import among_samples, cut, window_mean, window_starts

ACROSS = 3


def windows(run, row, spans, width):
    """Each that lies among the samples of a span: those samples, its start and its width."""
    lines = [among_samples(run, row, span) for span in spans]
    return [(line, start, width) for line in lines for start in window_starts(line, width)]


def mpe(*where):
    return [window_mean(*window) for window in windows(*where)]


def rpe(*where, which=slice(None)):
    return [x - window_mean(*window) for window in windows(*where) for _, x in cut(*window)[which]]


def pde(*where):
    return [
        window_mean(line, start + ACROSS, width) - window_mean(line, start, width)
        for line, either, width in windows(*where)
        for start in (either, either - ACROSS)
        if line[0][0] <= start and start + ACROSS + width <= line[-1][0]
    ]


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
