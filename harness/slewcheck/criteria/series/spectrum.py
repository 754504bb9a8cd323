"""The strongest frequency of a row of even samples."""

import numpy as np

from slewcheck.criteria.series.stretches import block_size, slices
from slewcheck_models.vectors import Array

FOLDS = 64  # a long transform is made of shorter ones, of this share of its length


def strongest_period(row: Array) -> float:
    """In samples. A drift is left out of the search for it."""
    count = len(row)
    padded = 1 << max((3 * count // 2).bit_length(), min((4 * count).bit_length(), 12))
    if count <= block_size() or padded < FOLDS:
        strongest = int(np.abs(np.fft.rfft(_without_drift(row, count), padded)).argmax())
    else:
        width = padded // FOLDS
        strongest = _strongest_bin(_without_drift(row, -(-count // width) * width).reshape(-1, width))
    return padded / max(strongest, 1)


def _without_drift(row: Array, length: int) -> Array:
    """Less its least-squares line, and filled up with zeros to that length."""
    count, swing = len(row), np.zeros(length)
    place = swing[:count]  # from the middle. It turns into the result, so that one row is enough
    for part in slices(count):
        place[part] = np.arange(part.start - (count - 1) / 2, part.stop - (count - 1) / 2)
    place *= -float(row @ place) / (count * (count**2 - 1) / 12)
    place += row
    place -= row.sum() / count
    return swing


def _strongest_bin(folded: Array) -> int:
    """Of the transform of these rows end to end, padded to FOLDS of them, which is never held as a whole.

    By decimation in frequency: the bins r, r + FOLDS, ... are the transform of one weighted sum of the rows.
    A real signal's spectrum is mirrored, so the r up to FOLDS / 2 cover it.
    """
    padded = FOLDS * folded.shape[1]
    turn = np.exp(-2j * np.pi / padded * np.arange(folded.shape[1]))
    twiddle, found = np.ones_like(turn), []
    for offset in range(FOLDS // 2 + 1):
        angles = -2 * np.pi * offset / FOLDS * np.arange(len(folded))
        summed = (folded.T @ np.stack([np.cos(angles), np.sin(angles)], axis=1)).view(complex)[:, 0]
        summed *= twiddle
        sizes = np.abs(np.fft.fft(summed, out=summed))
        strongest = offset + FOLDS * int(sizes.argmax())
        found.append((-sizes.max(), min(strongest, padded - strongest)))
        twiddle *= turn
    return min(found)[1]
