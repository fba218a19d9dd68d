"""Many trip lengths as a few, for formulas whose work grows with their number."""

import numpy as np

from oos_core.arrays import Floats

BINS = 32


def pooled(hours: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Two lengths for each narrow band, with that band's share, mean, variance and skew.

    This is Gauss's quadrature, so a smooth mean over them errs only in the fourth order.
    """
    if hours.size <= 2 * BINS:
        return hours, shares
    scale = np.log1p(hours / (0.1 * shares @ hours + 1e-300))
    edges = np.linspace(scale.min(), scale.max(), BINS + 1)[1:-1]
    _, band = np.unique(edges.searchsorted(scale), return_inverse=True)
    weight = np.bincount(band, shares)
    mean = np.bincount(band, shares * hours) / weight
    variance, third = (
        np.bincount(band, shares * (hours - mean[band]) ** k) / weight for k in (2, 3)
    )
    lean = third / (2 * variance + 1e-300)
    reach = np.sqrt(lean**2 + variance)
    upper = (1 - lean / (reach + 1e-300)) / 2
    lengths = np.concatenate([mean + lean - reach, mean + lean + reach])
    return np.maximum(lengths, 0), np.concatenate([weight * (1 - upper), weight * upper])
