"""The part of a signal that a criterion is about."""

from dataclasses import dataclass, replace

import numpy as np

from slewcheck.criteria.forms import Subject
from slewcheck.errors import RunError
from slewcheck.signals.trace import Trace
from slewcheck_models.vectors import Array


@dataclass(frozen=True)
class Channels:
    name: str
    values: Array  # SI, a row for each channel that is judged by itself
    labels: list[str]
    unit: str
    components: Array  # the signed rows behind `values`
    ceiling: Array | None  # where the hardware clips each component
    chosen: slice  # which of the signal's rows the components are


def channels(trace: Trace, subject: Subject) -> Channels:
    signal = trace.signal(subject.name, subject.published)
    chosen = slice(None)
    if subject.axis is not None:
        first = subject.axis + (signal.shape == "quaternion")
        chosen = slice(first, first + 1)
    elif subject.wheel is not None:
        if subject.wheel > len(signal.values):
            raise RunError(f"there is no wheel {subject.wheel}")
        chosen = slice(subject.wheel - 1, subject.wheel)
    values = components = signal.values[chosen]
    labels = signal.labels[chosen]
    if signal.shape == "vector" and len(values) > 1 and not subject.each:
        values, labels = np.sqrt(np.einsum("ij,ij->j", values, values))[None], [""]
    elif subject.magnitude:
        values = components = np.abs(values)
    ceiling = None if signal.ceiling is None else signal.ceiling[chosen]
    return Channels(signal.name, values, labels, signal.unit, components, ceiling, chosen)


def with_components(signal: Channels, components: Array) -> Channels:
    """The same choice of channels, for other values."""
    whole = len(signal.values) < len(components)
    values = np.linalg.norm(components, axis=0, keepdims=True) if whole else components
    return replace(signal, values=values, components=components, ceiling=None)


def require_numbers(name: str, time: Array, values: Array) -> None:
    if not np.isfinite(values).all():
        first = time[np.argmin(np.isfinite(values).all(axis=0))]
        raise RunError(f"the {name} has no value at {first:.6g} s (NaN, or a gap in the data)")
