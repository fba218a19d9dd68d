"""The low-thrust formulas against the two-body equations: `python -m benchmarks.low_thrust_error`.

Each leg's own programme of thrust is flown, uncorrected, and the miss is a share of the angle to
cover. Lengths are in radii of the ring and times in radians of it, so gravity there is 1.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from oos_core.arrays import Floats
from oos_core.system.low_thrust import drift, drift_error, edelbaum, edelbaum_error
from oos_core.system.orbits import EARTH_MU_KM3_S2, ORBIT_HOURS, RADIUS_KM, RING_SPEED_M_S

GRAVITY_M_S2 = 1000 * EARTH_MU_KM3_S2 / RADIUS_KM**2
LONGEST_HOURS = 10 * 8_760
# A drift is the small difference of two long arcs, so it takes the finer step.
DRIFT_STEP_RAD, TURN_STEP_RAD = 0.01, 0.02


@njit
def _rates(state: Floats, push: float, yaw: float) -> Floats:
    """Gravity, and thrust along the track, turned out of the plane by `yaw`."""
    x, y, z, u, v, w = state
    r = math.sqrt(x * x + y * y + z * z)
    hx, hy, hz = y * w - z * v, z * u - x * w, x * v - y * u
    h = math.sqrt(hx * hx + hy * hy + hz * hz)
    pull, along, out = -1 / r**3, push * math.cos(yaw) / (h * r), push * math.sin(yaw) / h
    ax = pull * x + along * (hy * z - hz * y) + out * hx
    ay = pull * y + along * (hz * x - hx * z) + out * hy
    az = pull * z + along * (hx * y - hy * x) + out * hz
    return np.array((u, v, w, ax, ay, az))


@njit
def _fly(state: Floats, span: float, push: float, first_yaw: float, step_rad: float) -> Floats:
    """Runge–Kutta. The state ends with the longitude swept.

    With a `first_yaw`, the steering is Edelbaum's, and turns the plane about the x axis.
    """
    now, swept, time = state[:6], state[6], 0.0
    while time < span:
        radius = math.sqrt(now[0] ** 2 + now[1] ** 2 + now[2] ** 2)
        step = min(step_rad * min(max(radius, 0.05) ** 1.5, 1 + span / 200), span - time)
        yaw = 0.0
        if first_yaw:
            yaw = math.atan2(math.sin(first_yaw), math.cos(first_yaw) - push * (time + step / 2))
            yaw = math.copysign(yaw, now[0] + now[3] * step / 2)
        k1 = _rates(now, push, yaw)
        k2 = _rates(now + step / 2 * k1, push, yaw)
        k3 = _rates(now + step / 2 * k2, push, yaw)
        k4 = _rates(now + step * k3, push, yaw)
        new = now + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        swept += math.atan2(now[0] * new[1] - now[1] * new[0], now[0] * new[0] + now[1] * new[1])
        now, time = new, time + step
    return np.append(now, swept)


def _on_the_ring(phase_rad: float) -> Floats:
    cos, sin = math.cos(phase_rad), math.sin(phase_rad)
    return np.array([cos, sin, 0, -sin, cos, 0, 0])


def drift_miss(angle_deg: float, acceleration_m_s2: float, max_dv_m_s: float | None) -> float:
    """The furthest along the ring from its target in the orbit after arrival, east or west."""
    hours, delta_v = drift(np.array(angle_deg), acceleration_m_s2, max_dv_m_s)
    push, span = acceleration_m_s2 / GRAVITY_M_S2, float(hours) / ORBIT_HOURS * math.tau
    burn, misses = float(delta_v) / 2 / RING_SPEED_M_S / push, []
    for way in (1, -1):  # a push forward lifts the orbit, and so drifts west
        state = _on_the_ring(0)
        for length, sign in ((burn, way), (span - 2 * burn, 0), (burn, -way)):
            state = _fly(state, length, sign * push, 0.0, DRIFT_STEP_RAD)
        for after in np.arange(24) * math.tau / 24:
            misses.append(abs(way * (span + after - state[6]) / math.radians(angle_deg) - 1))
            state = _fly(state, math.tau / 24, 0.0, 0.0, DRIFT_STEP_RAD)
    return max(misses)


def edelbaum_miss(angle_deg: float, acceleration_m_s2: float, starts: int = 8) -> float:
    """In the angle turned, at the worst of some places round the orbit from which to start."""
    hours, _ = edelbaum(np.array(angle_deg), acceleration_m_s2)
    push, span = acceleration_m_s2 / GRAVITY_M_S2, float(hours) / ORBIT_HOURS * math.tau
    first_yaw, misses = math.pi / 2 - math.pi / 4 * math.radians(angle_deg), []
    for phase_rad in np.arange(starts) * math.pi / starts:
        state = _fly(_on_the_ring(phase_rad), span, push, first_yaw, TURN_STEP_RAD)
        pole = np.cross(state[:3], state[3:6])
        turned_rad = math.atan2(math.hypot(pole[0], pole[1]), pole[2])
        misses.append(abs(turned_rad / math.radians(angle_deg) - 1))
    return max(misses)


class Case(NamedTuple):
    miss: float
    bound: float


def cases(count: int, seed: int, longest_hours: float) -> tuple[list[Case], list[Case]]:
    """Drifts and plane changes, spread evenly in the logarithm of every accepted input."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    drifts: list[Case] = []
    turns: list[Case] = []
    while len(drifts) < count:
        angle_deg, acceleration = between(0.11, 180), between(1e-9, 1e4)
        leg = acceleration, between(1, 1e5) if random.random() < 0.7 else None
        if drift(np.array(angle_deg), *leg).hours < longest_hours:
            bound = float(drift_error(np.array(angle_deg), *leg))
            drifts.append(Case(drift_miss(angle_deg, *leg), bound))
    while len(turns) < count:
        angle_deg, acceleration = between(0.01, 114), between(1e-9, 1e4)
        if edelbaum(np.array(angle_deg), acceleration).hours < longest_hours:
            bound = float(edelbaum_error(np.array(angle_deg), acceleration))
            turns.append(Case(edelbaum_miss(angle_deg, acceleration, 4), bound))
    return drifts, turns


def main() -> None:
    accelerations = (1e-4, 2e-4, 1e-3, 1e-2)
    print("| leg | " + " | ".join(f"{1000 * each:g} mm/s²" for each in accelerations) + " |")
    for angle_deg, limit in ((2, None), (10, None), (90, None), (180, None), (90, 50)):
        misses = (f"{drift_miss(angle_deg, each, limit):.1%}" for each in accelerations)
        within = f", within {limit} m/s" if limit else ""
        print(f"| {angle_deg}° along the ring{within} | {' | '.join(misses)} |")
    for tilt_deg in (0.1, 1, 15, 90):
        misses = (f"{edelbaum_miss(tilt_deg, each):.1%}" for each in accelerations)
        print(f"| a plane change of {tilt_deg}° | {' | '.join(misses)} |")
    for name, found in zip(("drifts", "plane changes"), cases(400, 1, LONGEST_HOURS), strict=True):
        trusted = [each.miss for each in found if each.bound <= 0.05]
        doubted = [each.miss for each in found if each.bound > 0.05]
        print(
            f"Of {len(found)} {name}, {len(trusted)} have a bound within 5%, and the worst misses "
            f"by {max(trusted):.1%}. Of the rest, {sum(miss > 0.05 for miss in doubted)} miss by "
            "over 5%. The largest miss over its bound, for bounds from 1% to 20%, is "
            f"{max(each.miss / each.bound for each in found if 0.01 < each.bound < 0.2):.2f}."
        )


if __name__ == "__main__":
    main()
