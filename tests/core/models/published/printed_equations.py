"""The paper's equations exactly as printed, in high precision. Slow, and shares no code."""

from mpmath import binomial, diff, exp, factorial, mp, mpf, workdps


def _partial_sums(x, count):
    sums, total = [], 0
    for i in range(count + 1):
        total += x**i / factorial(i)
        sums.append(total)
    return sums


def fill_rate(capacity, demand, lead, beta):
    """The closed form under Eq. 9."""
    c, load = capacity, demand * lead
    within = [0, *_partial_sums(load, c)]
    backorders = (exp(-load) * (demand / (beta + demand)) ** c * demand / beta) * _partial_sums(
        (beta + demand) * lead, c
    )[c]
    backorders += load * (1 - exp(-load) * within[c])
    backorders += (demand / beta - c) * (1 - exp(-load) * within[c + 1])
    return 1 - beta / demand * backorders


def stockout_transform(theta, capacity, demand, lead, beta):
    """Eqs. 16 and 17."""
    sums = _partial_sums((beta + demand) * lead, capacity)
    inner = sum(
        (beta + theta) * (demand - theta) ** n / (beta + demand) ** (n + 1) * sums[n]
        for n in range(capacity + 1)
    )
    late = beta / (beta + theta) * (demand / (demand - theta)) ** (capacity + 1)
    late *= exp(-theta * lead) * (1 - exp(-(demand - theta) * lead) * inner)
    in_time = exp(-demand * lead) * sum(
        beta * demand**n / (beta + demand) ** (n + 1) * sums[n] for n in range(capacity + 1)
    )
    return beta / demand * (late + in_time) + 1 - beta / demand


def one_pass(system, capacity, demand):
    """The wait, fill rate and new λ from a given λ: Eqs. 3–6, 14 and 15."""
    with workdps(150):
        n, alpha = system.modules.count, 1 / mpf(system.modules.mtbf_hours)
        depot = (
            capacity,
            mpf(demand),
            mpf(system.launches.lead_hours),
            1 / mpf(system.launches.interval_hours),
        )
        legs = (
            system.trips.outbound.hours + system.trips.inbound.hours + system.modules.repair_hours
        )
        trips = [(mpf(share), mpf(t)) for share, t in zip(system.trips.shares, legs, strict=True)]
        total = sum(share for share, _ in trips)

        def transform(theta):
            trip = sum(share * exp(-theta * hours) for share, hours in trips) / total
            return trip * stockout_transform(theta, *depot)

        mean = -diff(transform, 0, h=mp.mpf(10) ** -40)
        terms, product = 1, 1
        for i in range(1, n):
            value = transform(i * alpha)
            product *= (1 - value) / value
            terms += binomial(n - 1, i) * product
        new_demand = (1 - 1 / (1 + n * mean * alpha * terms)) / mean
        wait = n / new_demand - 1 / alpha - system.trips.mean_inbound_hours
        return float(wait), float(fill_rate(*depot)), float(new_demand)
