"""The compiled event loop.

Numba renews its cache only when this file changes, so everything it compiles stays in here.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba import carray

from oos_core.arrays import Floats, Ints
from oos_core.models.simulated.compiling import compiled, entry_point, pointer_to

NEVER = math.inf
NO_LIMIT = 2**62
EVENTS_PER_FAILURE = 5  # at most: itself, its repair, the return, a launch and a delivery
EVENTS_PER_RUN = 3  # seeding a run and ending it cost about as much as this many events

# Delayed waits are counted in bins (low, high], 256 to each doubling from 2⁻¹⁰ to 2⁴⁰ hours.
# A bin's number is then the leading bits of the wait, which is quicker than a logarithm.
_BIN_SHIFT = 52 - 8
_FIRST_BIN = (1023 - 10) << 8
BINS = 50 * 256 + 1
BIN_TOPS_HOURS = ((_FIRST_BIN + np.arange(BINS, dtype=np.int64)) << _BIN_SHIFT).view(np.float64)


class Setup(NamedTuple):
    """What every run of one simulation shares."""

    seed: int
    modules: int
    mtbf_hours: float
    lead_hours: float
    interval_hours: float
    capacity: int
    rocket: int
    orders_for_backorders: bool
    # Failures count after the first `warm_up_failures`, and stop at whichever limit comes first.
    warm_up_failures: int
    last_failure: int
    horizon_hours: float
    late_hours: float  # longer waits are counted as late
    # By satellite. The arrays come last, and each is listed in `_borrow`.
    to_repaired_hours: Floats  # the outbound leg and the repair
    inbound_hours: Floats
    cumulative_shares: Floats  # ends at exactly 1
    # For each equal slice of [0, 1), the first satellite that it touches.
    first_satellites: Ints


class Totals(NamedTuple):
    """Sums over runs, each of which has a total wait w and n failures: u unfilled and l late."""

    runs: int = 0
    runs_with_failures: int = 0
    events: int = 0
    failures: int = 0
    unfilled: int = 0
    stockouts: int = 0
    left_low: int = 0  # failures that left the depot less than half full
    launches: int = 0
    spares_launched: int = 0
    wait_hours: float = 0.0
    sum_ww: float = 0.0
    sum_wn: float = 0.0
    sum_nn: float = 0.0
    sum_uu: float = 0.0
    sum_un: float = 0.0
    late: int = 0
    sum_ll: float = 0.0
    sum_ln: float = 0.0


class Memory(NamedTuple):
    """The arrays that one thread's runs write to. Their sizes do not depend on a run's length."""

    state: Any  # one record of `_STATE`
    failed_at: Floats  # a ring: the queue for the servicer
    order_due_at: Floats  # a ring, with `order_spares`: the orders on the way
    order_spares: Ints
    wait_counts: Ints  # `BINS` of delayed waits, then undelayed ones by satellite


State: TypeAlias = Any
_STATE = np.dtype(
    [(name, np.uint64) for name in ("random_0", "random_1", "random_2", "random_3")]
    + [
        (name, np.float64)
        for name in (
            *("now", "failures_end_at", "last_stockout_at", "wait_hours"),
            *("failure_at", "repaired_at", "back_at", "launch_at", "delivery_at"),
        )
    ]
    + [
        (name, np.int64)
        for name in (
            *("working", "shelf", "on_the_way"),
            *("failures", "departures", "orders", "deliveries"),  # also the ends of the rings
            *("events", "unfilled", "stockouts", "left_low", "launches", "spares_launched"),
            "late",
        )
    ],
    align=True,
)


def new_memory(setup: Setup) -> Memory:
    """Rings that cannot overflow, each a power of two long.

    At most N modules queue. No order is empty and none lifts shelf + on the way − queue above C,
    so at most C + N orders are on the way.
    """
    orders = 1 << (setup.capacity + setup.modules).bit_length()
    return Memory(
        state=np.zeros(1, _STATE),
        failed_at=np.empty(1 << setup.modules.bit_length()),
        order_due_at=np.empty(orders),
        order_spares=np.empty(orders, np.int64),
        wait_counts=np.zeros(BINS + setup.inbound_hours.size, np.int64),
    )


@compiled
def _view(array: Any) -> Any:
    return carray(pointer_to(array.ctypes.data), array.shape, array.dtype)


@compiled
def _borrow(setup: Setup, memory: Memory) -> tuple[Setup, Memory]:
    """The same, with arrays that own nothing: the caller in Python keeps the originals alive.

    Numba would otherwise count references to them at every event, five times slower.
    """
    by_satellite = (
        _view(setup.to_repaired_hours),
        _view(setup.inbound_hours),
        _view(setup.cumulative_shares),
        _view(setup.first_satellites),
    )
    fields: Any = setup[:-4] + by_satellite
    return Setup(*fields), Memory(
        _view(memory.state),
        _view(memory.failed_at),
        _view(memory.order_due_at),
        _view(memory.order_spares),
        _view(memory.wait_counts),
    )


# Random numbers: xoshiro256++ seeded by SplitMix64 (Blackman and Vigna). Written out so that no
# library's next version can change what a seed gives.


@compiled
def _split_mix(key: np.uint64, position: int) -> np.uint64:
    bits = key + np.uint64(position) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@compiled
def _rotate(bits: np.uint64, places: int) -> np.uint64:
    return (bits << np.uint64(places)) | (bits >> np.uint64(64 - places))


@compiled
def seed_stream(state: State, seed: int, run: int) -> None:
    """Give each pair of a 32-bit seed and a 32-bit run number a stream of its own."""
    key = (np.uint64(seed) << np.uint64(32)) | np.uint64(run)
    state.random_0, state.random_1 = _split_mix(key, 1), _split_mix(key, 2)
    state.random_2, state.random_3 = _split_mix(key, 3), _split_mix(key, 4)


@compiled
def uniform(state: State) -> float:
    """In [0, 1)."""
    bits = _rotate(state.random_0 + state.random_3, 23) + state.random_0
    shifted = state.random_1 << np.uint64(17)
    state.random_2 ^= state.random_0
    state.random_3 ^= state.random_1
    state.random_1 ^= state.random_2
    state.random_0 ^= state.random_3
    state.random_2 ^= shifted
    state.random_3 = _rotate(state.random_3, 45)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@compiled
def exponential(state: State, mean: float) -> float:
    return -mean * math.log(1 - uniform(state))


@compiled
def _draw_satellite(setup: Setup, state: State) -> int:
    """Invert the cumulative shares, starting so near that a step is seldom needed."""
    share = uniform(state)
    satellite = setup.first_satellites[int(share * setup.first_satellites.size)]
    while setup.cumulative_shares[satellite] <= share:
        satellite += 1
    return satellite


# The system.


@compiled
def _slot(ring: Floats, position: int) -> np.uint64:
    return np.uint64(position & (ring.size - 1))


@compiled
def _stock(state: State) -> int:
    """Spares on the shelf that no failure has claimed, or minus the backorders."""
    return state.shelf - (state.failures - state.departures)


@compiled
def _shortfall(setup: Setup, state: State) -> int:
    """What a launch would order now. This is all that the two resupply rules differ in."""
    held = _stock(state) if setup.orders_for_backorders else state.shelf
    return setup.capacity - held - state.on_the_way


@compiled
def _await_failure(setup: Setup, state: State) -> None:
    state.failure_at = NEVER
    if state.working > 0:
        state.failure_at = state.now + exponential(state, setup.mtbf_hours / state.working)


@compiled
def _await_launch(setup: Setup, state: State) -> None:
    """Launch gaps have no memory, so those that would carry nothing need not be simulated."""
    if state.launch_at == NEVER and _shortfall(setup, state) > 0:
        state.launch_at = state.now + exponential(state, setup.interval_hours)


@compiled
def _count_demand(setup: Setup, state: State) -> None:
    state.left_low += 2 * (_stock(state) - 1) < setup.capacity
    if _stock(state) <= 0:
        state.unfilled += 1
        # Shortages within one resupply cycle are one piece of evidence for the stopping rule.
        if state.now > state.last_stockout_at + setup.lead_hours + setup.interval_hours:
            state.stockouts += 1
            state.last_stockout_at = state.now


@compiled
def _fail(setup: Setup, state: State, memory: Memory) -> None:
    if state.now > state.failures_end_at:
        # First come, first served: later failures could not delay those still waiting.
        state.failure_at = NEVER
        return
    if state.failures >= setup.warm_up_failures:
        _count_demand(setup, state)
    memory.failed_at[_slot(memory.failed_at, state.failures)] = state.now
    state.failures += 1
    state.working -= 1
    if state.failures == setup.last_failure:
        state.failures_end_at = state.now
    _await_failure(setup, state)


@compiled
def _count_wait(setup: Setup, state: State, memory: Memory, satellite: int, delay: float) -> None:
    wait_hours = delay + setup.to_repaired_hours[satellite]
    state.late += wait_hours > setup.late_hours
    state.wait_hours += wait_hours
    bits = int(np.float64(wait_hours).view(np.int64))
    wait_bin = min(max(((bits - 1) >> _BIN_SHIFT) + 1 - _FIRST_BIN, 0), BINS - 1)
    # Undelayed waits take a few exact values, which a bin would blur.
    memory.wait_counts[np.uint64(wait_bin if delay > 0 else BINS + satellite)] += 1


@compiled
def _depart_if_ready(setup: Setup, state: State, memory: Memory) -> None:
    """Send the servicer to the oldest failure, if it is at the depot and has a spare to take."""
    if state.back_at != NEVER or state.departures == state.failures or state.shelf == 0:
        return
    # A module's satellite matters to nothing before this moment, so it is drawn only now.
    satellite = _draw_satellite(setup, state)
    trip_hours = setup.to_repaired_hours[satellite]
    state.repaired_at = state.now + trip_hours
    state.back_at = state.repaired_at + setup.inbound_hours[satellite]
    if state.departures >= setup.warm_up_failures:
        delay_hours = state.now - memory.failed_at[_slot(memory.failed_at, state.departures)]
        _count_wait(setup, state, memory, satellite, delay_hours)
    state.departures += 1
    state.shelf -= 1


@compiled
def _finish_repair(setup: Setup, state: State) -> None:
    state.repaired_at = NEVER
    state.working += 1
    if state.working == 1:
        _await_failure(setup, state)
    else:
        # The time left is still exponential, so scaling it to the new rate saves a draw.
        scale = (state.working - 1) / state.working
        state.failure_at = state.now + (state.failure_at - state.now) * scale


@compiled
def _launch(setup: Setup, state: State, memory: Memory) -> None:
    spares = min(_shortfall(setup, state), setup.rocket)
    slot = _slot(memory.order_due_at, state.orders)
    memory.order_due_at[slot] = state.now + setup.lead_hours
    memory.order_spares[slot] = spares
    state.orders += 1
    state.on_the_way += spares
    state.delivery_at = min(state.delivery_at, state.now + setup.lead_hours)
    state.launch_at = NEVER
    if state.failures > setup.warm_up_failures and state.now <= state.failures_end_at:
        state.launches += 1
        state.spares_launched += spares


@compiled
def _deliver(state: State, memory: Memory) -> None:
    spares = memory.order_spares[_slot(memory.order_due_at, state.deliveries)]
    state.shelf += spares
    state.on_the_way -= spares
    state.deliveries += 1
    state.delivery_at = NEVER
    if state.deliveries < state.orders:
        state.delivery_at = memory.order_due_at[_slot(memory.order_due_at, state.deliveries)]


@compiled
def start_run(setup: Setup, state: State, run: int) -> None:
    """A full depot, every module working and the servicer at home."""
    seed_stream(state, setup.seed, run)
    state.now = state.wait_hours = 0.0
    state.failures_end_at = setup.horizon_hours
    state.last_stockout_at = -NEVER
    state.repaired_at = state.back_at = state.launch_at = state.delivery_at = NEVER
    state.working, state.shelf, state.on_the_way = setup.modules, setup.capacity, 0
    state.failures = state.departures = state.orders = state.deliveries = 0
    state.events += EVENTS_PER_RUN
    _await_failure(setup, state)


@compiled
def step(setup: Setup, state: State, memory: Memory) -> bool:
    """Handle the next event. False once every module is repaired and the depot is full again."""
    servicer_at = min(state.repaired_at, state.back_at)
    now = min(min(state.failure_at, servicer_at), min(state.launch_at, state.delivery_at))
    if now == NEVER:
        return False
    state.now = now
    state.events += 1
    if now == state.repaired_at:
        _finish_repair(setup, state)
        return True
    if now == state.back_at:
        state.back_at = NEVER
    elif now == state.failure_at:
        _fail(setup, state, memory)
    elif now == state.launch_at:
        _launch(setup, state, memory)
    else:
        _deliver(state, memory)
    _depart_if_ready(setup, state, memory)
    _await_launch(setup, state)
    return True


@entry_point
def simulate_runs(setup: Setup, memory: Memory, first_run: int, runs: int) -> Totals:
    """Make consecutive runs in a new `memory`, and leave their waits in its `wait_counts`."""
    setup, memory = _borrow(setup, memory)
    state = memory.state[0]
    runs_with_failures = all_failures = 0
    wait_hours = sum_ww = sum_wn = sum_nn = sum_uu = sum_un = sum_ll = sum_ln = 0.0
    for run in range(first_run, first_run + runs):
        unfilled_before, late_before = state.unfilled, state.late
        start_run(setup, state, run)
        while step(setup, state, memory):
            pass
        unfilled, late = float(state.unfilled - unfilled_before), float(state.late - late_before)
        failures = state.failures - setup.warm_up_failures
        runs_with_failures += failures > 0
        all_failures += failures
        wait_hours += state.wait_hours
        sum_ww += state.wait_hours * state.wait_hours
        sum_wn += state.wait_hours * failures
        sum_nn += float(failures) * failures
        sum_uu += unfilled * unfilled
        sum_un += unfilled * failures
        sum_ll += late * late
        sum_ln += late * failures
    return Totals(
        runs,
        runs_with_failures,
        state.events,
        all_failures,
        state.unfilled,
        state.stockouts,
        state.left_low,
        state.launches,
        state.spares_launched,
        wait_hours,
        sum_ww,
        sum_wn,
        sum_nn,
        sum_uu,
        sum_un,
        state.late,
        sum_ll,
        sum_ln,
    )


@entry_point
def log_until_stockout(
    setup: Setup, memory: Memory, log: Floats, max_runs: int, max_events: int
) -> tuple[int, float, float]:
    """Make runs until one has a stockout, and follow it for half the length of `log` beyond.

    `log` is a ring of rows: the hour, stock, modules down and spares delivered. Returns the rows
    that the last run wrote, the hour of its stockout or `NEVER`, and the hours searched.
    """
    setup, memory = _borrow(setup, memory)
    state = memory.state[0]
    run = rows = 0
    stockout_at = NEVER
    searched_hours = 0.0
    while stockout_at == NEVER and run < max_runs and state.events < max_events:
        start_run(setup, state, run)
        run += 1
        rows = delivered = 0
        while True:
            row = log[rows % len(log)]
            row[0], row[1] = state.now, _stock(state)
            row[2], row[3] = setup.modules - state.working, delivered
            rows += 1
            if stockout_at == NEVER and state.unfilled > 0:
                stockout_at = state.now
                max_events = state.events + len(log) // 2
            on_the_way = state.on_the_way
            if state.events >= max_events or not step(setup, state, memory):
                break
            delivered = max(on_the_way - state.on_the_way, 0)
        searched_hours += min(stockout_at, state.now, setup.horizon_hours)
    return rows, stockout_at, searched_hours
