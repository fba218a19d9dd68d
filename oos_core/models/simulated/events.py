"""The compiled event loop.

Numba renews its cache only when this file changes, so everything it compiles stays in here.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from oos_core.arrays import Floats, Ints
from oos_core.models.simulated.compiling import borrowed, compiled, entry_point, seldom_called

NEVER = math.inf
NO_LIMIT = 2**62
EVENTS_PER_FAILURE = 5  # at most: itself, its repair, the return, a launch and a delivery
EVENTS_PER_LOSS = 2  # another launch, and its delivery
EVENTS_PER_TOUR_STOP = 4  # planning a tour costs about this many events for each stop
EVENTS_PER_RUN = 3  # seeding a run and ending it cost about as much as this many events
TYPES_PER_EVENT = 2  # and setting so many types back costs about one more
# A ticket is the number of a failure or of a demand, with its type in these low bits. So tickets
# sort by age, and as floats they are exact.
TYPE_BITS = 8

# Delayed waits are counted in bins (low, high], 256 to each doubling from 2⁻¹⁰ to 2⁴⁰ hours.
# A bin's number is then the leading bits of the wait, which is quicker than a logarithm.
_BIN_SHIFT = 52 - 8
_FIRST_BIN = (1023 - 10) << 8
BINS = 50 * 256 + 1
BIN_TOPS_HOURS = ((_FIRST_BIN + np.arange(BINS, dtype=np.int64)) << _BIN_SHIFT).view(np.float64)


# What a trip needs to know of a satellite, besides the time to get there.
PLACE = np.dtype(
    [
        ("to_free_hours", np.float64),  # the leg home and the turnaround
        ("outbound_m_s", np.float64),
        ("inbound_m_s", np.float64),
        # Its turn going east from the depot, and going west. One longitude has one turn.
        ("east_turn", np.int32),
        ("west_turn", np.int32),
    ],
    align=True,
)


# One of several types of module.
TYPE = np.dtype(
    [
        # What it is.
        *((name, np.int64) for name in ("modules", "stock")),
        *((name, np.float64) for name in ("failures_per_module_hour", "repair_hours", "mass_kg")),
        *((name, np.int64) for name in ("ring_start", "ring_mask")),  # its part of the queue
        ("undelayed_start", np.int64),  # where the waits with its repair time are counted
        # How it stands in a run.
        *((name, np.int64) for name in ("working", "shelf")),
        *((name, np.int64) for name in ("failures", "departures")),  # the ends of its ring
        ("cover", np.int64),  # on the shelf and on the way, less the failures waiting
        ("last_stockout_at", np.float64),
        # Sums over runs, as in `Totals`.
        *((name, np.int64) for name in ("counted", "unfilled", "stockouts", "left_low")),
        ("wait_hours", np.float64),
    ],
    align=True,
)


class Setup(NamedTuple):
    """What every run of one simulation shares."""

    seed: int
    modules: int
    mtbf_hours: float
    # With several types these two are 0, and each type adds its own.
    repair_hours: float
    module_kg: float
    varied: bool
    types: Any  # records of `TYPE`, if it is varied
    dry_kg: float
    exhaust_m_s: float  # 0 if the propellant cannot be found
    servicers: int
    carry: int
    west_if_below: float  # this share of the eastward tour's sum of waits
    lead_hours: float
    interval_hours: float
    lead_intervals: float  # exactly whole if orders fall due on launch dates
    steady_share: float
    success: float
    capacity: int
    rocket: int
    least_shortfall: int  # worth a launch while every failure has a spare coming
    orders_for_backorders: bool
    # Failures count after the first `warm_up_failures`, and stop at whichever limit comes first.
    warm_up_failures: int
    last_failure: int
    horizon_hours: float
    extra_warm_up_failures: int  # each run's warm-up is longer by a random share of these
    fail_until_departures: int  # uncounted failures go on until `sent_for` is this
    late_hours: float  # longer waits are counted as late
    # By satellite.
    to_repaired_hours: Floats  # the outbound leg and the repair
    places: Any  # records of `PLACE`
    cumulative_shares: Floats  # ends at exactly 1
    # For each equal slice of [0, 1), the first satellite that it touches.
    first_satellites: Ints
    # From each satellite to each other. Empty if every trip has one stop.
    hop_hours: Floats
    hop_m_s: Floats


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
    # Of the trips to counted failures.
    trips: int = 0
    stops: int = 0
    trips_m_s: float = 0.0
    trips_propellant_kg: float = 0.0
    trip_hours: float = 0.0  # from departure to repair, for each failure
    # With several types: from failure to the start of its repair, for those that found a spare.
    filled_hours: float = 0.0
    # The hours in which failures were counted, and what fell within them.
    hours: float = 0.0
    busy_hours: float = 0.0
    flown_m_s: float = 0.0
    burnt_kg: float = 0.0
    launches_flown: int = 0
    spares_flown_kg: float = 0.0


class Memory(NamedTuple):
    """The arrays that one thread's runs write to. Their sizes do not depend on a run's length."""

    state: Any  # one record of `_STATE`
    failed_at: Floats  # a ring, or one for each type: the queue for the servicers
    repaired_at: Floats  # a heap: when each repair that has been sent for will end
    repaired_types: Ints  # moved with that heap
    free_at: Floats  # a heap: when each busy servicer can leave again
    order_due_at: Floats  # a ring, with `order_spares`: the orders on the way
    order_spares: Ints
    # Rows for planning one tour: the satellites, oldest failure first; that row's positions in the
    # order of an eastward tour, and of a westward one; the keys that they are sorted by; and with
    # several types, each failure's type and its slot in the queue.
    tour: Ints
    wait_counts: Ints  # `BINS` of delayed waits, then undelayed ones by repair time and satellite
    # The rest is for several types.
    types: Any  # records of `TYPE`
    failure_rates: Floats  # a binary tree of sums, with its root at 1 and a leaf for each type
    queued: Ints  # beside `failed_at`: each failure's ticket
    found_spare: Any  # beside it too
    ready: Floats  # a heap: the oldest ticket of each type that has both a failure and a spare
    # The tickets of the demands that have not been met.
    unordered: Ints  # a ring
    flying: Ints  # a ring, in the order of the orders
    lost: Floats  # a heap: those to be ordered again


SATELLITES, EAST, WEST, KEYS, TYPES, SLOTS = range(6)

State: TypeAlias = Any
_STATE = np.dtype(
    [(name, np.uint64) for name in ("random_0", "random_1", "random_2", "random_3")]
    + [
        (name, np.float64)
        for name in (
            *("now", "counting_from", "counting_until", "last_stockout_at"),
            *("failure_at", "launch_at", "delivery_at"),
            "drawn",  # the next random number
            "chance",  # the latest chance to launch that was taken or is awaited, in intervals
            *("wait_hours", "trip_hours", "trips_m_s", "busy_hours", "flown_m_s"),
            *("trips_propellant_kg", "burnt_kg", "spares_flown_kg", "filled_hours"),
            "failures_per_hour",  # of all types now, if there are several
        )
    ]
    + [
        (name, np.int64)
        for name in (
            *("working", "shelf", "on_the_way"),
            *("repairing", "busy"),  # also the sizes of the heaps
            *("failures", "departures", "orders", "deliveries"),  # also the ends of the rings
            *("events", "unfilled", "stockouts", "left_low", "late", "trips", "stops"),
            *("launches", "spares_launched", "launches_flown", "spares_lost"),
            "sent_for",  # the departures, without failures that came after the last counted one
            # With several types.
            *("ready", "lost"),  # the sizes of the heaps
            *("demanded", "first_ordered", "ordered", "fallen_due"),  # the ends of the rings
            "uncovered",  # failures with no spare on the shelf or on the way
        )
    ],
    align=True,
)


def new_memory(setup: Setup) -> Memory:
    """Arrays that cannot overflow. A ring is a power of two long, and a heap ends in `NEVER`.

    At most N modules queue. No order is empty and none lifts shelf + on the way − queue above C,
    so at most C + N orders are on the way, and at most C + N demands have not been met.
    """
    orders = 1 << (setup.capacity + setup.modules).bit_length()
    repairs = setup.servicers * setup.carry + 1
    types = setup.types
    typed_slots, demands = int((types["ring_mask"] + 1).sum()), orders * setup.varied
    undelayed = types["undelayed_start"].max(initial=0) + setup.places.size
    return Memory(
        state=np.zeros(1, _STATE),
        failed_at=np.empty(typed_slots or 1 << setup.modules.bit_length()),
        repaired_at=np.full(repairs, NEVER),
        repaired_types=np.zeros(repairs, np.int64),
        free_at=np.full(setup.servicers + 1, NEVER),
        order_due_at=np.empty(orders),
        order_spares=np.empty(orders, np.int64),
        tour=np.zeros((SLOTS + 1, setup.carry), np.int64),
        wait_counts=np.zeros(BINS + undelayed, np.int64),
        types=types.copy(),
        failure_rates=np.zeros(2 << (types.size - 1).bit_length()),
        queued=np.empty(typed_slots, np.int64),
        found_spare=np.empty(typed_slots, np.bool_),
        ready=np.full(types.size + 1, NEVER),
        unordered=np.empty(demands, np.int64),
        flying=np.empty(demands, np.int64),
        lost=np.full(demands * (setup.success < 1) + 1, NEVER),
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
    state.drawn = generate(state)


@compiled
def generate(state: State) -> float:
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
def uniform(state: State) -> float:
    """Generated one draw ahead, so that an event does not wait for it."""
    drawn, state.drawn = state.drawn, generate(state)
    return drawn


@compiled
def exponential(state: State, mean: float) -> float:
    return -mean * math.log(1 - uniform(state))


@seldom_called
def _gamma(state: State, count: float) -> float:
    """The sum of `count` exponentials of mean 1, by Marsaglia and Tsang's method."""
    centre = count - 1 / 3
    while True:
        normal = math.sqrt(exponential(state, 2.0)) * math.cos(2 * math.pi * uniform(state))
        root = 1 + normal / math.sqrt(9 * centre)
        cube = root * root * root
        if cube <= 0:
            continue
        if exponential(state, 1.0) > centre * (cube - 1 - math.log(cube)) - normal * normal / 2:
            return centre * cube


@compiled
def _draw_satellite(setup: Setup, state: State) -> np.uint64:
    """Invert the cumulative shares, starting so near that a step is seldom needed."""
    share = uniform(state)
    satellite = setup.first_satellites[np.uint64(int(share * setup.first_satellites.size))]
    while setup.cumulative_shares[np.uint64(satellite)] <= share:
        satellite += 1
    return np.uint64(satellite)


# Rings and heaps. Numba tests a signed index for being negative at every use.


@compiled
def _slot(ring: Floats | Ints, position: int) -> np.uint64:
    return np.uint64(position & (ring.size - 1))


@compiled
def _push(heap: Floats, size: int, at: float, tags: Ints | None, tag: int) -> None:
    """Add to a heap of `size` moments. Any `tags` are kept beside their moments."""
    hole = np.uint64(size)
    while hole > 0:
        parent = (hole - np.uint64(1)) >> np.uint64(1)
        if heap[parent] <= at:
            break
        heap[hole] = heap[parent]
        if tags is not None:
            tags[hole] = tags[parent]
        hole = parent
    heap[hole] = at
    if tags is not None:
        tags[hole] = tag


@compiled
def _pop(heap: Floats, size: int, tags: Ints | None) -> None:
    """Drop the earliest moment, to leave `size`."""
    if size == 0:  # always, with one servicer and one spare a trip
        heap[0] = NEVER
        return
    at = heap[np.uint64(size)]
    hole, child = 0, 1
    while child < size:
        child += heap[np.uint64(child + 1)] < heap[np.uint64(child)]
        if heap[np.uint64(child)] >= at:
            break
        heap[np.uint64(hole)] = heap[np.uint64(child)]
        if tags is not None:
            tags[np.uint64(hole)] = tags[np.uint64(child)]
        hole, child = child, 2 * child + 1
    heap[np.uint64(hole)] = at
    if tags is not None:
        tags[np.uint64(hole)] = tags[np.uint64(size)]
    heap[np.uint64(size)] = NEVER


# Types.


@compiled
def _type_of(ticket: int) -> int:
    return ticket & ((1 << TYPE_BITS) - 1)


@compiled
def _add_working(state: State, memory: Memory, index: int, modules: int) -> None:
    """Each sum is made afresh from its two parts, so rounding never gathers."""
    kind, rates = memory.types[np.uint64(index)], memory.failure_rates
    kind.working += modules
    node = np.uint64((rates.size >> 1) + index)
    rate = kind.working * kind.failures_per_module_hour
    while node > 1:
        rates[node] = rate
        rate += rates[node ^ np.uint64(1)]
        node >>= np.uint64(1)
    state.failures_per_hour = rate


@compiled
def _draw_type(state: State, memory: Memory) -> int:
    """In proportion to the failure rates. Rounding cannot lead to a type that is all down."""
    rates = memory.failure_rates
    beyond = uniform(state) * state.failures_per_hour
    node = 2
    while node < rates.size:
        left = rates[np.uint64(node)]
        right = (beyond >= left) & (rates[np.uint64(node + 1)] > 0)
        beyond -= left * right
        node = 2 * (node + right)
    return (node - rates.size) >> 1


@compiled
def _queue_slot(kind: State, position: int) -> np.uint64:
    return np.uint64(kind.ring_start + (position & kind.ring_mask))


@compiled
def _offer_oldest(state: State, memory: Memory, kind: State) -> None:
    """Let the servicers see this type's oldest failure."""
    ticket = memory.queued[_queue_slot(kind, kind.departures)]
    _push(memory.ready, state.ready, float(ticket), None, 0)
    state.ready += 1


@compiled
def _add_cover(state: State, kind: State, spares: int) -> None:
    state.uncovered += min(kind.cover, 0) - min(kind.cover + spares, 0)
    kind.cover += spares


@compiled
def _demand(state: State, memory: Memory, index: int) -> None:
    ticket = (state.demanded << TYPE_BITS) + index
    memory.unordered[_slot(memory.unordered, state.demanded)] = ticket
    state.demanded += 1


@compiled
def _start_types(state: State, memory: Memory) -> None:
    state.ready = state.lost = state.uncovered = 0
    state.demanded = state.first_ordered = state.ordered = state.fallen_due = 0
    rates = memory.failure_rates
    for index in range(memory.types.size):
        kind = memory.types[index]
        kind.working, kind.shelf, kind.cover = kind.modules, kind.stock, kind.stock
        kind.failures = kind.departures = 0
        kind.last_stockout_at = -NEVER
        rates[(rates.size >> 1) + index] = kind.modules * kind.failures_per_module_hour
    for node in range((rates.size >> 1) - 1, 0, -1):
        rates[node] = rates[2 * node] + rates[2 * node + 1]
    state.failures_per_hour = rates[1]
    state.events += memory.types.size // TYPES_PER_EVENT


@compiled
def _queue_failure(setup: Setup, state: State, memory: Memory, kind: State, index: int) -> None:
    """A module of this type stops working, and joins its type's queue."""
    waiting = kind.failures - kind.departures
    at = _queue_slot(kind, kind.failures)
    memory.failed_at[at] = state.now
    memory.queued[at] = (state.failures << TYPE_BITS) + index
    memory.found_spare[at] = kind.shelf > waiting
    kind.failures += 1
    if waiting == 0 and kind.shelf > 0:
        _offer_oldest(state, memory, kind)
    _add_cover(state, kind, -1)
    if setup.orders_for_backorders:
        _demand(state, memory, index)
    _add_working(state, memory, index, -1)


@compiled
def _load_spares(setup: Setup, state: State, memory: Memory) -> tuple[int, float]:
    """Put the oldest failures that have a spare in the tour. Returns their number and mass."""
    stops, mass_kg = 0, 0.0
    while stops < setup.carry and state.ready > 0:
        index = _type_of(int(memory.ready[0]))
        state.ready -= 1
        _pop(memory.ready, state.ready, None)
        kind = memory.types[np.uint64(index)]
        memory.tour[TYPES, np.uint64(stops)] = index
        memory.tour[SLOTS, np.uint64(stops)] = _queue_slot(kind, kind.departures)
        kind.departures += 1
        kind.shelf -= 1
        if kind.departures < kind.failures and kind.shelf > 0:
            _offer_oldest(state, memory, kind)
        if not setup.orders_for_backorders:
            _demand(state, memory, index)
        stops += 1
        mass_kg += kind.mass_kg
    return stops, mass_kg


@compiled
def _order_spares(state: State, memory: Memory, spares: int) -> float:
    """For the oldest demands, among which are all whose spares were lost. Returns their mass."""
    mass_kg = 0.0
    for _ in range(spares):
        if state.lost > 0:
            ticket = int(memory.lost[0])
            state.lost -= 1
            _pop(memory.lost, state.lost, None)
        else:
            ticket = memory.unordered[_slot(memory.unordered, state.first_ordered)]
            state.first_ordered += 1
        memory.flying[_slot(memory.flying, state.ordered)] = ticket
        state.ordered += 1
        kind = memory.types[np.uint64(_type_of(ticket))]
        _add_cover(state, kind, 1)
        mass_kg += kind.mass_kg
    return mass_kg


@compiled
def _receive_spares(state: State, memory: Memory, spares: int, lost: bool) -> None:
    """Those of the order that has fallen due go on the shelf, or are wanted again."""
    for _ in range(spares):
        ticket = memory.flying[_slot(memory.flying, state.fallen_due)]
        state.fallen_due += 1
        kind = memory.types[np.uint64(_type_of(ticket))]
        if lost:
            _push(memory.lost, state.lost, float(ticket), None, 0)
            state.lost += 1
            _add_cover(state, kind, -1)
            continue
        if kind.departures < kind.failures and kind.shelf == 0:
            _offer_oldest(state, memory, kind)
        kind.shelf += 1


# Modules.


@compiled
def _stock(state: State) -> int:
    """Spares on the shelf that no failure has claimed, or minus the backorders."""
    return state.shelf - (state.failures - state.departures)


@compiled
def _is_counted(setup: Setup, failure: int) -> bool:
    return setup.warm_up_failures <= failure < setup.last_failure


@compiled
def _await_failure(setup: Setup, state: State) -> None:
    state.failure_at = NEVER
    if state.working > 0:
        gap_hours = (
            1 / state.failures_per_hour if setup.varied else setup.mtbf_hours / state.working
        )
        state.failure_at = state.now + exponential(state, gap_hours)


@compiled
def _count_demand(setup: Setup, now: float, held: State, stock: int, capacity: int) -> None:
    """`held` is the state of the whole depot, or of one type."""
    held.left_low += 2 * (stock - 1) < capacity
    if stock <= 0:
        held.unfilled += 1
        # Shortages within one resupply cycle are one piece of evidence for the stopping rule.
        if now > held.last_stockout_at + setup.lead_hours + setup.interval_hours:
            held.stockouts += 1
            held.last_stockout_at = now


@seldom_called
def _busy_hours_ahead(state: State, free_at: Floats) -> float:
    hours = 0.0
    for servicer in range(state.busy):
        hours += free_at[servicer] - state.now
    return hours


@compiled
def _fail(setup: Setup, state: State, memory: Memory) -> None:
    if state.now > state.counting_until and state.sent_for >= setup.fail_until_departures:
        state.failure_at = NEVER
        return
    if state.failures - state.departures == memory.failed_at.size:
        raise BufferError("More failures are waiting than the simulator has room for.")
    if setup.varied:
        index = _draw_type(state, memory)
        kind = memory.types[np.uint64(index)]
        if _is_counted(setup, state.failures):
            kind.counted += 1
            state.unfilled += _stock(kind) <= 0
            _count_demand(setup, state.now, kind, _stock(kind), kind.stock)
        _queue_failure(setup, state, memory, kind, index)
    else:
        if _is_counted(setup, state.failures):
            _count_demand(setup, state.now, state, _stock(state), setup.capacity)
        memory.failed_at[_slot(memory.failed_at, state.failures)] = state.now
    state.failures += 1
    state.working -= 1
    if state.failures == setup.warm_up_failures:
        state.counting_from, state.flown_m_s, state.burnt_kg = state.now, 0.0, 0.0
        state.busy_hours = _busy_hours_ahead(state, memory.free_at)
    elif state.failures == setup.last_failure:
        state.counting_until = state.now
        state.busy_hours -= _busy_hours_ahead(state, memory.free_at)
    _await_failure(setup, state)


@compiled
def _finish_repair(setup: Setup, state: State, memory: Memory) -> None:
    state.working += 1
    if setup.varied:
        rate_before = state.failures_per_hour
        _add_working(state, memory, memory.repaired_types[0], 1)
        scale = rate_before / state.failures_per_hour
    else:
        scale = (state.working - 1) / state.working
    state.repairing -= 1
    _pop(memory.repaired_at, state.repairing, memory.repaired_types)
    if state.working == 1:
        _await_failure(setup, state)
    else:
        # The time left is still exponential, so scaling it to the new rate saves a draw.
        state.failure_at = state.now + (state.failure_at - state.now) * scale


# Servicers. A trip is settled when it leaves, and only then are its satellites drawn: they matter
# to nothing before.


@compiled
def _own_repair_hours(setup: Setup, memory: Memory, stop: int) -> float:
    """What the type of a stop's failure adds to `setup.repair_hours`."""
    if not setup.varied:
        return 0.0
    return memory.types[np.uint64(memory.tour[TYPES, np.uint64(stop)])].repair_hours


@compiled
def _failure_at_stop(
    setup: Setup, state: State, memory: Memory, stop: int
) -> tuple[int, np.uint64, int]:
    """Its number, its slot in the queue, and its type."""
    if not setup.varied:
        return state.departures + stop, _slot(memory.failed_at, state.departures + stop), 0
    at = np.uint64(memory.tour[SLOTS, np.uint64(stop)])
    return memory.queued[at] >> TYPE_BITS, at, _type_of(memory.queued[at])


@compiled
def _book_repair(
    setup: Setup, state: State, memory: Memory, stop: int, trip_hours: float, alone_at: int
) -> None:
    """`alone_at` is the satellite if the trip has no other stop, and otherwise −1."""
    failure, at, index = _failure_at_stop(setup, state, memory, stop)
    _push(memory.repaired_at, state.repairing, state.now + trip_hours, memory.repaired_types, index)
    state.repairing += 1
    state.sent_for += failure < setup.last_failure
    if not _is_counted(setup, failure):
        return
    delay_hours = state.now - memory.failed_at[at]
    wait_hours = delay_hours + trip_hours
    state.late += wait_hours > setup.late_hours
    state.wait_hours += wait_hours
    state.trip_hours += trip_hours
    undelayed = BINS + alone_at
    if setup.varied:
        kind = memory.types[np.uint64(index)]
        kind.wait_hours += wait_hours
        state.filled_hours += memory.found_spare[at] * (wait_hours - kind.repair_hours)
        undelayed += kind.undelayed_start
    bits = int(np.float64(wait_hours).view(np.int64))
    wait_bin = min(max(((bits - 1) >> _BIN_SHIFT) + 1 - _FIRST_BIN, 0), BINS - 1)
    # Undelayed single trips take a few exact values, which a bin would blur.
    blurred = (delay_hours > 0) | (alone_at < 0)
    memory.wait_counts[np.uint64(wait_bin if blurred else undelayed)] += 1


@compiled
def _plan_route(setup: Setup, memory: Memory, stops: int, way: int) -> float:
    """Order the stops for one way round. Returns the part of their waits that the way decides."""
    tour = memory.tour
    for stop in range(stops):
        place = setup.places[np.uint64(tour[SATELLITES, stop])]
        tour[KEYS, stop] = stops * (place.east_turn if way == EAST else place.west_turn) + stop
    for stop in range(stops):
        rank = 0  # counted, as that has no branch to guess wrong
        for other in range(stops):
            rank += tour[KEYS, other] < tour[KEYS, stop]
        tour[np.uint64(way), np.uint64(rank)] = stop
    here = np.uint64(tour[SATELLITES, np.uint64(tour[way, 0])])
    hours = stops * setup.to_repaired_hours[here]
    for rank in range(1, stops):
        there = np.uint64(tour[SATELLITES, np.uint64(tour[way, rank])])
        hours += (stops - rank) * setup.hop_hours[here, there]
        here = there
    if setup.varied:
        for rank in range(stops):
            hours += (stops - rank) * _own_repair_hours(setup, memory, tour[way, rank])
    return hours


@compiled
def _book_tour(
    setup: Setup, state: State, memory: Memory, stops: int
) -> tuple[np.uint64, float, float]:
    """Returns the last satellite, and the hours and Δv up to the end of its repair."""
    tour = memory.tour
    state.events += EVENTS_PER_TOUR_STOP * stops
    for stop in range(stops):
        tour[SATELLITES, stop] = _draw_satellite(setup, state)
    east_hours = _plan_route(setup, memory, stops, EAST)
    west_hours = _plan_route(setup, memory, stops, WEST)
    way = WEST if west_hours < setup.west_if_below * east_hours else EAST
    here = np.uint64(tour[SATELLITES, np.uint64(tour[way, 0])])
    hours, delta_v = setup.to_repaired_hours[here], setup.places[here].outbound_m_s
    for rank in range(stops):
        stop = tour[way, rank]
        if rank > 0:
            there = np.uint64(tour[SATELLITES, np.uint64(stop)])
            hours += setup.hop_hours[here, there] + setup.repair_hours
            delta_v += setup.hop_m_s[here, there]
            here = there
        hours += _own_repair_hours(setup, memory, stop)
        _book_repair(setup, state, memory, stop, hours, -1)
    return here, hours, delta_v


@compiled
def _can_depart(setup: Setup, state: State) -> bool:
    if state.busy == setup.servicers:
        return False
    return (
        state.ready > 0 if setup.varied else state.departures < state.failures and state.shelf > 0
    )


@compiled
def _depart(setup: Setup, state: State, memory: Memory) -> None:
    """Send a free servicer to the oldest failures that have a spare."""
    if setup.varied:
        stops, load_kg = _load_spares(setup, state, memory)
    else:
        stops = min(setup.carry, state.failures - state.departures, state.shelf)
        load_kg = stops * setup.module_kg
    if stops == 1:
        last = _draw_satellite(setup, state)
        hours = setup.to_repaired_hours[last] + _own_repair_hours(setup, memory, 0)
        delta_v = setup.places[last].outbound_m_s
        _book_repair(setup, state, memory, 0, hours, int(np.int64(last)))
    else:
        last, hours, delta_v = _book_tour(setup, state, memory, stops)
    delta_v += setup.places[last].inbound_m_s
    free_at = state.now + hours + setup.places[last].to_free_hours
    _push(memory.free_at, state.busy, free_at, None, 0)
    state.busy += 1
    counted = _is_counted(setup, _failure_at_stop(setup, state, memory, 0)[0])
    if counted:
        state.trips += 1
        state.stops += stops
        state.trips_m_s += delta_v
    if state.now < state.counting_until:
        state.busy_hours += min(free_at, state.counting_until) - state.now
        state.flown_m_s += delta_v
    if setup.exhaust_m_s > 0:
        # The failed modules come home, so the load is the same on every leg.
        propellant_kg = (setup.dry_kg + load_kg) * math.expm1(delta_v / setup.exhaust_m_s)
        state.trips_propellant_kg += propellant_kg * counted
        state.burnt_kg += propellant_kg * (state.now < state.counting_until)
    state.departures += stops
    state.shelf -= stops


# Launches.


@compiled
def _shortfall(setup: Setup, state: State) -> int:
    """What a launch would order now. This is all that the two resupply rules differ in."""
    held = _stock(state) if setup.orders_for_backorders else state.shelf
    return setup.capacity - held - state.on_the_way


@seldom_called
def first_chance_from(state: State, steady_share: float, start: float) -> float:
    """The first chance after `state.chance` that is not before `start`, all in intervals.

    Many gaps are drawn as one sum. The sum that passes `start` is then halved, by the shares that
    its two parts would have had, until one gap is left.
    """
    low = high = state.chance
    gaps = 0.0
    while gaps == 0 or high < start:
        low, gaps = high, max(np.ceil(start - high), 1.0)
        high = low + gaps * steady_share + (1 - steady_share) * _gamma(state, gaps)
    while gaps > 1:
        half = np.floor(gaps / 2)
        early, late = _gamma(state, half), _gamma(state, gaps - half)
        loose = high - low - gaps * steady_share
        middle = low + half * steady_share + loose * early / (early + late)
        if middle < start:
            low, gaps = middle, gaps - half
        else:
            high, gaps = middle, half
    return high


@compiled
def _await_launch(setup: Setup, state: State) -> None:
    """Find the next chance once a launch is wanted, so that those let go are never simulated.

    Only a launch lowers the shortfall or covers a failure, so it is still wanted at that chance.
    """
    if state.launch_at != NEVER:
        return
    covered = state.uncovered == 0 if setup.varied else _stock(state) + state.on_the_way >= 0
    if _shortfall(setup, state) < (setup.least_shortfall if covered else 1):
        return
    if setup.steady_share == 0:
        state.launch_at = state.now + exponential(state, setup.interval_hours)
        return
    start = state.now / setup.interval_hours
    if setup.steady_share == 1:
        # The product decides, as it does for an order that falls due on a launch date.
        date = np.floor(start)
        state.chance = max(date + (date * setup.interval_hours < state.now), state.chance + 1)
    else:
        state.chance = first_chance_from(state, setup.steady_share, start)
    state.launch_at = max(state.chance * setup.interval_hours, state.now)


@compiled
def _launch(setup: Setup, state: State, memory: Memory) -> None:
    if state.orders - state.deliveries == memory.order_due_at.size:
        raise BufferError("More orders are on the way than the simulator has room for.")
    spares = min(_shortfall(setup, state), setup.rocket)
    load_kg = _order_spares(state, memory, spares) if setup.varied else spares * setup.module_kg
    due_at = state.now + setup.lead_hours
    if setup.steady_share == 1:
        due_at = (state.chance + setup.lead_intervals) * setup.interval_hours
    slot = _slot(memory.order_due_at, state.orders)
    memory.order_due_at[slot] = due_at
    memory.order_spares[slot] = spares
    state.orders += 1
    state.on_the_way += spares
    state.delivery_at = min(state.delivery_at, due_at)
    state.launch_at = NEVER
    if state.failures >= setup.warm_up_failures and state.now <= state.counting_until:
        state.launches_flown += 1
        state.spares_flown_kg += load_kg
        if state.failures > setup.warm_up_failures:
            state.launches += 1
            state.spares_launched += spares


@compiled
def _deliver(setup: Setup, state: State, memory: Memory) -> None:
    """An order falls due, and arrives or is found to be lost."""
    spares = memory.order_spares[_slot(memory.order_due_at, state.deliveries)]
    lost = setup.success < 1 and uniform(state) >= setup.success
    if setup.varied:
        _receive_spares(state, memory, spares, lost)
    if lost:
        state.spares_lost += spares
    else:
        state.shelf += spares
    state.on_the_way -= spares
    state.deliveries += 1
    state.delivery_at = NEVER
    if state.deliveries < state.orders:
        state.delivery_at = memory.order_due_at[_slot(memory.order_due_at, state.deliveries)]


# Runs.


@compiled
def start_run(setup: Setup, state: State, memory: Memory, run: int) -> None:
    """A full depot, every module working and every servicer at home."""
    seed_stream(state, setup.seed, run)
    state.now = state.chance = state.counting_from = 0.0
    state.wait_hours = state.trip_hours = state.trips_m_s = 0.0
    state.busy_hours = state.flown_m_s = state.burnt_kg = 0.0
    state.counting_until = setup.horizon_hours
    state.last_stockout_at = -NEVER
    state.launch_at = state.delivery_at = NEVER
    state.working, state.shelf, state.on_the_way = setup.modules, setup.capacity, 0
    state.failures = state.departures = state.orders = state.deliveries = 0
    if setup.extra_warm_up_failures:
        state.failures = state.departures = -int(uniform(state) * setup.extra_warm_up_failures)
    state.sent_for = state.departures
    state.events += EVENTS_PER_RUN
    if setup.varied:
        _start_types(state, memory)
    _await_failure(setup, state)


@compiled
def step(setup: Setup, state: State, memory: Memory) -> bool:
    """Handle the next event. False once every module is repaired and no launch is wanted."""
    repaired_at, free_at = memory.repaired_at[0], memory.free_at[0]
    servicer_at = min(repaired_at, free_at)
    now = min(min(state.failure_at, servicer_at), min(state.launch_at, state.delivery_at))
    if now == NEVER:
        return False
    state.now = now
    state.events += 1
    if now == repaired_at:
        _finish_repair(setup, state, memory)
        return True
    if now == free_at:
        state.busy -= 1
        _pop(memory.free_at, state.busy, None)
    elif now == state.failure_at:
        _fail(setup, state, memory)
    elif now == state.delivery_at:
        _deliver(setup, state, memory)
    else:
        _launch(setup, state, memory)
    while _can_depart(setup, state):
        _depart(setup, state, memory)
    _await_launch(setup, state)
    return True


@entry_point
def simulate_runs(setup: Setup, memory: Memory, first_run: int, runs: int) -> Totals:
    """Make consecutive runs in a new `memory`, and add to its `wait_counts` and `types`."""
    setup, memory = borrowed(setup), borrowed(memory)
    state = memory.state[0]
    runs_with_failures = all_failures = 0
    wait_hours = sum_ww = sum_wn = sum_nn = sum_uu = sum_un = sum_ll = sum_ln = 0.0
    trips_m_s = trip_hours = hours = busy_hours = flown_m_s = burnt_kg = 0.0
    for run in range(first_run, first_run + runs):
        unfilled_before, late_before = state.unfilled, state.late
        start_run(setup, state, memory, run)
        while step(setup, state, memory):
            pass
        unfilled, late = float(state.unfilled - unfilled_before), float(state.late - late_before)
        failures = min(state.failures, setup.last_failure) - setup.warm_up_failures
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
        trips_m_s += state.trips_m_s
        trip_hours += state.trip_hours
        hours += state.counting_until - state.counting_from
        busy_hours += state.busy_hours
        flown_m_s += state.flown_m_s
        burnt_kg += state.burnt_kg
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
        state.trips,
        state.stops,
        trips_m_s,
        state.trips_propellant_kg,
        trip_hours,
        state.filled_hours,
        hours,
        busy_hours,
        flown_m_s,
        burnt_kg,
        state.launches_flown,
        state.spares_flown_kg,
    )


@compiled
def _holding(state: State, memory: Memory, watched: int) -> tuple[int, int]:
    """The stock and the spares on the way: of one type, or if `watched` is −1, of all."""
    if watched < 0:
        return _stock(state), state.on_the_way
    kind = memory.types[watched]
    return _stock(kind), kind.cover - _stock(kind)


@entry_point
def log_until_stockout(
    setup: Setup, memory: Memory, log: Floats, watched: int, max_runs: int, max_events: int
) -> tuple[int, float, float, int]:
    """Make runs until one has a stockout, and follow it for half the length of `log` beyond.

    `log` is a ring of rows: the hour, stock, modules down, and spares delivered or, if negative,
    lost. Stock and spares are those of the `watched` type. Returns the rows that the last run
    wrote, the hour of its stockout or `NEVER`, the hours searched, and the type that ran out or −1.
    """
    setup, memory = borrowed(setup), borrowed(memory)
    state = memory.state[0]
    run = rows = 0
    stockout_at = NEVER
    searched_hours, ran_out = 0.0, -1
    while stockout_at == NEVER and run < max_runs and state.events < max_events:
        start_run(setup, state, memory, run)
        run += 1
        rows = delivered = 0
        while True:
            row = log[rows % len(log)]
            stock, on_the_way = _holding(state, memory, watched)
            row[0], row[1] = state.now, stock
            row[2], row[3] = setup.modules - state.working, delivered
            rows += 1
            if stockout_at == NEVER and state.unfilled > 0:
                stockout_at = state.now
                max_events = state.events + len(log) // 2
                for index in range(memory.types.size):
                    if memory.types[index].unfilled > 0:
                        ran_out = index
            lost = state.spares_lost
            if state.events >= max_events or not step(setup, state, memory):
                break
            due = max(on_the_way - _holding(state, memory, watched)[1], 0)
            delivered = -due if state.spares_lost > lost else due
        searched_hours += min(stockout_at, state.now, setup.horizon_hours)
    return rows, stockout_at, searched_hours, ran_out
