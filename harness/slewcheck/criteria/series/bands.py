"""The part of a signal that lies in a band of frequency."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from slewcheck.criteria.formula.forms import Band
from slewcheck.criteria.series.pieces import Piece, Series
from slewcheck.criteria.series.stretches import Stretch, step_range
from slewcheck.errors import RunError
from slewcheck_models.vectors import Array

CYCLES = 5  # of the band's lowest edge, that a stretch must hold
EDGE = 2  # cycles in a stretch: a tone spreads about this far, so the band is wider by as much, to miss none of it


def time_needed(band: Band) -> float:
    return CYCLES / min(edge.si for edge in (band.low, band.high) if edge)


@dataclass(frozen=True)
class BandSeries(Series):
    """Each stretch by itself, through its cosine transform, which unlike Fourier's sees no jump between the ends."""

    band: Band = field(kw_only=True)

    def __post_init__(self) -> None:
        highest = max(edge.si for edge in (self.band.low, self.band.high) if edge)
        for stretch in self.stretches:
            shortest, longest = step_range(self.time[stretch.samples])
            if longest > 1.01 * shortest:
                raise RunError("a band of frequency needs evenly spaced samples")
            if highest > (1 + 1e-6) * 0.5 / longest or (self.band.low and self.band.low.si >= 0.499 / longest):
                advice = 'For a simulation, add "the integration step is at most ..."'
                raise RunError(f"samples {longest:.3g} s apart show nothing above {0.5 / longest:.3g} Hz. {advice}")

    @property
    def name(self) -> str:
        return f"{self.signal.name} in the band"

    def pieces(self) -> Iterator[Piece]:
        for stretch in self.stretches:
            rows = np.array([self._filtered(stretch, number) for number in range(len(self.signal.rows))])
            yield Piece(self.time[stretch.samples], self.signal.values_of(rows), rows)

    def whole_component(self, number: int) -> Array:
        (stretch,) = self.stretches
        return self._filtered(stretch, number)

    def _filtered(self, stretch: Stretch, number: int) -> Array:
        from scipy.fft import dct, idct

        time, terms = self.time[stretch.samples], dct(self.signal.rows[number, stretch.samples], type=1)
        per_hertz = 2 * (time[-1] - time[0])
        if self.band.low:
            terms[: max(int(self.band.low.si * per_hertz) - 2 * EDGE, 1)] = 0.0
        if self.band.high:
            terms[int(self.band.high.si * per_hertz) + 2 * EDGE + 1 :] = 0.0
        return idct(terms, type=1)
