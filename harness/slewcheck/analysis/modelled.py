"""The sensitivity of the linearised model. It is of one instant, whereas a loop may change while it is measured."""

import numpy as np

from slewcheck.analysis.crossings import Loci, crossings
from slewcheck.analysis.experiments import Bench
from slewcheck.analysis.jacobian import PROBE_SAMPLES, jacobian
from slewcheck.analysis.operating_point import operating_point
from slewcheck.analysis.spectrum import Spectrum, peak
from slewcheck.errors import RunError

AGREEMENT = 0.3, np.radians(1)  # dB and rad
COMPARED = 40.0  # dB: beyond it lie frequencies so low that the loop changes within a cycle
MOST_STATES = 200


def modelled(bench: Bench, measured: Spectrum, cycle: int, required: bool) -> Spectrum | None:
    """None where the controller's state is hidden, or the measured margins do not bear the model out."""
    try:
        spectrum = _spectrum(bench, measured, cycle)
        if not all(map(_agrees, spectrum.loci, measured.loci)):
            raise RunError("the linearised model does not give the margins that injection measures")
    except RunError:
        if required:
            raise
        return None
    return spectrum


def _spectrum(bench: Bench, measured: Spectrum, cycle: int) -> Spectrum:
    if cycle > 1:
        raise RunError("this controller is multi-rate, so only injection can measure its loop")
    with operating_point(bench.case, PROBE_SAMPLES) as paused:
        if sum(value.size for value in (paused.flight.running.variables() or {}).values()) > MOST_STATES:
            raise RunError(f"the controller has more than {MOST_STATES} numbers, so only injection can measure it")
        model = jacobian(paused)
    shift = np.exp(1j * measured.frequency * model.period)[:, None, None] * np.eye(len(model.a))
    states = np.linalg.solve(shift - model.a, (model.b @ np.linalg.pinv(bench.axes))[None])
    whole = np.eye(3) + bench.axes @ model.c @ states
    loci, peaks = [], []
    for axis, own in enumerate(measured.loci):  # at rest the model is singular, since momentum is conserved
        values = np.append(own.sensitivity[0], whole[:, axis, axis])[:, None]
        loci.append(own._replace(sensitivity=values))
        peaks.append([np.abs(values).max(), np.abs(values - 0.5).max()])
    return Spectrum(measured.frequency, whole, loci, np.array(peaks), (peak(whole), peak(whole - np.eye(3))))


def _agrees(model: Loci, measured: Loci) -> bool:
    ours, theirs = crossings(model), crossings(measured)
    most = min(ours.resolved_gain, theirs.resolved_gain, COMPARED)
    pairs = [(ours.upper_gain.margin, theirs.upper_gain.margin), (ours.lower_gain.margin, theirs.lower_gain.margin)]
    gains = [abs(min(a, most) - min(b, most)) for a, b in pairs] + [a - b for a, b in pairs if b < np.inf]
    is_resolved = ours.is_phase_resolved and ours.resolved_gain > min(theirs.resolved_gain, COMPARED) - 1
    return is_resolved and max(gains) < AGREEMENT[0] and not abs(ours.phase.margin - theirs.phase.margin) > AGREEMENT[1]
