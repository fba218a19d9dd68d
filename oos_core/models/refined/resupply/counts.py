"""Distributions of counts, held as the chances of 0, 1, 2, …"""

import math

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.special import gammaln

from oos_core.arrays import Floats

# A tail that holds less than this is dropped. Transforms round at about a hundredth of it.
NEGLIGIBLE = 1e-12
_MOST_DIRECT_PRODUCTS = 300_000


def mean(chances: Floats) -> float:
    return float(chances @ np.arange(chances.size))


def variance(chances: Floats) -> float:
    return float(chances @ (np.arange(chances.size) - mean(chances)) ** 2)


def at_least(chances: Floats) -> Floats:
    """The chance of each count or more."""
    return chances[::-1].cumsum()[::-1]


def beyond(chances: Floats) -> Floats:
    """The chance of more than each count."""
    return np.append(at_least(chances)[1:], 0)


def tidied(weights: Floats) -> Floats:
    """As chances, without rounding's negatives or a negligible tail."""
    tail = at_least(weights)
    end = (tail < NEGLIGIBLE * tail[0]).argmax() or tail.size
    kept = np.maximum(weights[: end + 1], 0)
    return kept / kept.sum()


def added(first: Floats, second: Floats) -> Floats:
    """Term by term, whatever their lengths."""
    total = np.zeros(max(first.size, second.size))
    total[: first.size] = first
    total[: second.size] += second
    return total


def convolved(first: Floats, second: Floats) -> Floats:
    """The distribution of the sum of two independent counts."""
    if first.size * second.size <= _MOST_DIRECT_PRODUCTS:
        return np.convolve(first, second)
    length = first.size + second.size - 1
    size = next_fast_len(length, real=True)
    total: Floats = irfft(rfft(first, size) * rfft(second, size), size)[:length]
    return total


def failures(expected: float, spread: float = math.inf) -> Floats:
    """A Poisson count, or a binomial one if its variance, `spread`, is to be smaller."""
    if expected < 1e-300:
        return np.ones(1)
    counts = np.arange(math.ceil(expected + 8 * math.sqrt(expected)) + 10)
    if spread > expected * (1 - 1e-6):
        return tidied(np.exp(counts * math.log(expected) - expected - gammaln(counts + 1)))
    trials = math.floor(expected**2 / (expected - max(spread, 0)) * (1 + 1e-9)) + 1
    counts = counts[:trials]
    ratios = (trials - counts) / (counts + 1) * (expected / (trials - expected))
    log_weights = np.append(0, np.log(ratios).cumsum())
    return tidied(np.exp(np.maximum(log_weights - log_weights.max(), -200)))


def geometric(expected: float) -> Floats:
    """A Poisson count over an exponential time."""
    log_ratio = -math.log1p(1 / expected)
    counts = np.arange(math.ceil(math.log(NEGLIGIBLE) / log_ratio) + 2)
    return np.exp(counts * log_ratio) / (1 + expected)


def visits(step: Floats, count: int) -> Floats:
    """How often a walk with these steps stands on each of 0 … `count` − 1: 1/(1 − step(z)).

    The series is summed inside the unit circle, where its later terms cannot wrap round.
    """
    size = next_fast_len(4 * count + 4, real=True)
    damping = NEGLIGIBLE ** (np.arange(count) / size)
    tail = beyond(step)[:count]  # (1 − step(z))/(1 − z)
    changes = irfft(1 / rfft(tail * damping[: tail.size], size), size)[:count] / damping
    return np.maximum(changes.cumsum(), 0)
