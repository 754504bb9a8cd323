"""When, and at what level, the hardware held a signal back."""

from dataclasses import replace

import numpy as np

from slewcheck.criteria.formula.forms import Subject
from slewcheck.criteria.series.channels import Channels, channels
from slewcheck.criteria.series.stretches import Mask, Samples, Stretch, Stretches, blocks
from slewcheck.signals.definitions import definition
from slewcheck.signals.trace import NEAR_CEILING, Trace


def can_clip(subject: Subject, signal: Channels) -> bool:
    if subject.rate or subject.age:  # `is_flattened` answers for a rate
        return False
    return signal.ceiling is not None or (not subject.published and bool(definition(signal.name).clipped_with))


def clipping_level(
    trace: Trace, signal: Channels, stretches: Stretches, held_at: Stretches | None = None
) -> float | None:
    """The least level at which a channel was clipped: its own limit, or the most that it showed while held back.

    `held_at` has the samples at which the clipping of other signals counts, if not at all of them.
    """
    levels = []
    if signal.ceiling is not None:
        for block in blocks(stretches):
            reached = np.abs(signal.rows[:, block.samples]).max(axis=1) >= NEAR_CEILING * signal.ceiling
            levels += signal.ceiling[reached].tolist()
    shown = np.full(len(signal.labels), -np.inf)
    for block in blocks(held_at or stretches):
        if (held := _held_channels(trace, signal, block.samples)) is not None:
            shown = np.maximum(shown, np.where(held, np.abs(signal.values(block.samples)), -np.inf).max(axis=1))
    return min(levels + [level for level in shown.tolist() if level >= 0], default=None)


def is_flattened(trace: Trace, subject: Subject, stretches: Stretches) -> bool:
    """Whether it is the rate of change of a signal that was clipped."""
    if not subject.rate:
        return False
    plain = replace(subject, rate=0)
    signal = channels(trace, plain)
    return can_clip(plain, signal) and clipping_level(trace, signal, stretches) is not None


def clips_inside_band(trace: Trace, subject: Subject, signal: Channels, stretch: Stretch, band: float) -> bool:
    level = clipping_level(trace, signal, [stretch]) if can_clip(subject, signal) else None
    return level is not None and band >= NEAR_CEILING * level


def only_starts_clipped(trace: Trace, signal: Channels, stretch: Stretch) -> bool:
    """Whether each channel comes free and stays so, as a wheel does that is unloaded from its limit."""
    for block in blocks([stretch]):
        clipped = held_back(trace, signal, block.samples)
        if signal.ceiling is not None:
            clipped = clipped | (np.abs(signal.rows[:, block.samples]) >= NEAR_CEILING * signal.ceiling[:, None])
        if (clipped[:, 1:] & ~clipped[:, :-1]).any():
            return False
    return not clipped[:, -1].any()


def held_back(trace: Trace, signal: Channels, samples: Samples) -> Mask:
    """For each channel and sample, whether the clipping of another signal held it back."""
    held = _held_channels(trace, signal, samples)
    return np.zeros((len(signal.labels), len(trace.time[samples])), bool) if held is None else held


def _held_channels(trace: Trace, signal: Channels, samples: Samples) -> Mask | None:
    held = trace.held_back(signal.name)
    if held is None or not (held := held[:, samples]).any():
        return None
    return held[signal.chosen] if len(held) > 1 else np.broadcast_to(held, (len(signal.labels), held.shape[1]))
