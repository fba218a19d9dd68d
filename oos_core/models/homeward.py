"""The exact no-stockout wait with one servicer, derived in docs/verdict.md.

Eq. 6 rests a repaired module until its servicer is home. In truth it can fail meanwhile.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import logsumexp

from oos_core.system import System


@lru_cache(maxsize=64)
def exact_no_stockout_hours(system: System) -> float:
    """E[W] with an endless depot, for one servicer that takes one spare on each trip."""
    modules, trips = system.modules, system.trips
    home = (trips.inbound.hours + system.servicers.turnaround_hours) / modules.mtbf_hours
    whole = (trips.outbound.hours + modules.repair_hours) / modules.mtbf_hours + home
    # Trips of one length are pooled, so that the work does not grow with the satellites.
    _, first, which = np.unique(whole.round(14), return_index=True, return_inverse=True)
    shares = np.bincount(which, trips.shares)
    lasting = np.bincount(which, trips.shares * np.exp(-home))

    # Terms past the first 12√N matter only where the servicer is never idle.
    i = np.arange(min(modules.count, 12 * math.isqrt(modules.count)))
    exponents = -whole[first, None] * i
    log_psi = np.log(np.maximum(lasting @ np.exp(exponents), 1e-300))
    gaps = shares @ -np.expm1(exponents[:, 1:])
    log_ratios = np.log(np.maximum(gaps * (modules.count - i[1:]) / i[1:], 1e-300))
    log_terms = np.append(0, log_ratios).cumsum() - log_psi.cumsum()
    finds_work = -math.expm1(-logsumexp(log_terms))  # as the servicer comes free
    return max(modules.count * system.mean_service_hours - modules.mtbf_hours * finds_work, 0.0)
