"""The finite-source queue M/G/1/N/N: Eqs. 3–6."""

from collections.abc import Callable

import numpy as np

from oos_core.arrays import Floats

# A term this many powers of e from 1 is lost in rounding, whether it is large or small.
_NEGLIGIBLE = 45.0


def time_in_system(
    modules: Floats | int,
    mtbf_hours: Floats | float,
    mean_service_hours: Floats,
    transform_gap: Callable[[int], Floats],
) -> Floats:
    """Mean queueing plus service time, for each of a batch of service-time distributions.

    `transform_gap(m)` gives 1 − LST(iα) for i = 1 … m, along its last axis.

    With 1 + σ for the sum in Eq. 4, Eqs. 3 and 6 become N·E[S] − MTBF·σ/(1 + σ), which does not
    subtract two numbers near the MTBF. The sum's terms soon vanish or swamp it, so few are needed.
    """
    others = np.asarray(modules - 1)[..., None]
    most = int(others.max())
    count = min(most, 64)
    while count:
        i = np.arange(1, count + 1)
        gap = np.minimum(transform_gap(count), 1 - 1e-16)
        ratios = gap / (1 - gap) * ((others + 1 - i) / i)
        log_terms = np.log(np.maximum(ratios, 1e-300)).cumsum(axis=-1)
        vanish = log_terms[..., -1] < log_terms[..., 0] - _NEGLIGIBLE
        if count == most or (vanish | (log_terms.max(axis=-1) > _NEGLIGIBLE)).all():
            sigma = np.exp(log_terms.clip(-300, _NEGLIGIBLE)).sum(axis=-1)
            total = modules * mean_service_hours - mtbf_hours * sigma / (1 + sigma)
            return np.maximum(total, mean_service_hours)
        count = min(most, 3 * count)
    return mean_service_hours
