"""Gathers the samples of some stretches of a scope, or an index of them, into one Window."""

import numpy as np

from slewcheck.criteria.channels import Channels, with_components
from slewcheck.criteria.clipping import Samples
from slewcheck.criteria.forms import Index, Measure
from slewcheck.criteria.indices import apply_index
from slewcheck.criteria.kinds import KINDS
from slewcheck.criteria.reductions import Window
from slewcheck.criteria.scopes import SLACK, Stretch, Windows
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array


def samples_of(stretches: list[Stretch]) -> Samples:
    return stretches[0].samples if len(stretches) == 1 else np.concatenate([np.arange(*one) for one in stretches])


def duration(time: Array, stretches: list[Stretch]) -> float:
    return float(time[stretches[-1].stop - 1] - time[stretches[0].start])


def usable(time: Array, measure: Measure, parts: Windows) -> Windows:
    """Without what is too short to have a value: an instant, or a stretch that no window of an index fits into."""
    if index := measure.subject.index:
        needed = index.window.si + (index.separation.si if index.separation else 0.0)
        longest = max(duration(time, [one]) for stretches in parts for one in stretches)
        if longest < needed - SLACK:
            raise RunError(f"the {index.name} needs {needed:g} s of the run without a break, and has {longest:g} s")
        fitting = ([one for one in stretches if duration(time, [one]) >= needed - SLACK] for stretches in parts)
        return [stretches for stretches in fitting if stretches]
    if KINDS[measure.kind].needs_time:
        parts = [stretches for stretches in parts if any(one.stop - one.start > 1 for one in stretches)]
    if not parts:
        raise RunError("the criterion's scope holds only isolated samples")
    return parts


def window_of(time: Array, measure: Measure, signal: Channels, stretches: list[Stretch]) -> Window:
    if measure.subject.index:
        return _of_index(time, measure, measure.subject.index, signal, stretches)
    samples, joined = samples_of(stretches), _joined([one.stop - one.start for one in stretches])
    values, components = signal.values[:, samples], signal.components[:, samples]
    return Window(measure, time[samples], values, components, signal.labels, joined)


def _of_index(time: Array, measure: Measure, index: Index, signal: Channels, stretches: list[Stretch]) -> Window:
    pieces = [apply_index(index, time[one.samples], signal.components[:, one.samples]) for one in stretches]
    times = np.concatenate([piece.time for piece in pieces])
    components = np.concatenate([piece.rows for piece in pieces], axis=1)
    values = with_components(signal, components).values
    if measure.subject.magnitude:
        values = np.abs(values)
    weights = [piece.weights for piece in pieces if piece.weights is not None]
    joined = _joined([len(piece.time) for piece in pieces])
    return Window(
        measure, times, values, components, signal.labels, joined, np.concatenate(weights) if weights else None
    )


def _joined(lengths: list[int]) -> Array:
    joined = np.ones(sum(lengths) - 1)
    if len(lengths) > 1:
        joined[np.cumsum(lengths[:-1]) - 1] = 0.0
    return joined
