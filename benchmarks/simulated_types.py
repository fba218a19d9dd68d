"""What module types cost the simulator."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from benchmarks.harness import report
from benchmarks.simulation import compare, peak_bytes, processor_seconds
from oos_core import Refusal, Scenario
from oos_core.models.simulated import simulate_capacity
from oos_core.system.module_table import ModuleTable, ModuleType

Case = tuple[Scenario, int]


def with_types(rows: Iterable[Iterable[float]], scenario: Scenario) -> Case:
    """Each row has a type's modules, MTBF, repair time and stock. Also returns the capacity."""
    table = ModuleTable(
        tuple(
            ModuleType(f"Type {index}", int(modules), mtbf, repair, stock=int(stock))
            for index, (modules, mtbf, repair, stock) in enumerate(rows)
        )
    )
    sized = replace(scenario, modules=table, n=table.total(1), mtbf=table.mtbf_hours)
    return sized, sum(table.stock or ())


def _shared_out(types: int, capacity: int, scenario: Scenario) -> Case:
    """1,000 modules with about the same failures and repairs in all, however many the types."""
    rows = [
        (1_000 / types, 2e5 + 1e5 * (i % 5), 6 + 7 * (i % 4), capacity / types)
        for i in range(types)
    ]
    return with_types(rows if types > 1 else [(1_000, 3.45e5, 16.5, capacity)], scenario)


def speed() -> None:
    mission = Scenario(horizon=5e6)
    tours = replace(mission, carry=3, max_dv=100, launch_success=0.9, dry_mass=2_000, isp=300)
    one = _shared_out(1, 20, mission)
    compare("20 types against one", one, _shared_out(20, 60, mission), 2)
    compare("the same with tours and losses", *(_shared_out(k, 60, tours) for k in (1, 20)), most=2)
    # Nearly all 250 modules of the first type are down at any time, each for ten years.
    rows = [(250, 2e3, 4, 0), *[(40, 4e5, 16, 30)] * 19]
    held_up = with_types(rows, replace(mission, lead=87_600))
    compare("20 types with one in a long stockout, against one", one, held_up, 2)
    compare("200 types against 20", *(_shared_out(k, 3 * k, mission) for k in (20, 200)), most=12)


def memory() -> None:
    few, many = (peak_bytes(*_shared_out(k, 3 * k, Scenario()), 10) for k in (20, 200))
    report(
        "Simulation: peak memory, 200 types against 20",
        many / few,
        at_most=12,
        detail=f"{many / 1e6:.2f} MB against {few / 1e6:.2f} MB",
    )


def costliest_inputs() -> None:
    unlike = [(50, 1e4 * 1.08**i, 1 + i, 100) for i in range(200)]
    tours = Scenario(satellites=2_000, servicers=10, carry=20, interval=8_760, launch_success=0.5)
    scarce = Scenario(resupply="shelf", rocket=1, interval=24, lead=0)
    cases = {
        "200 types on tours among 2,000 satellites": with_types(unlike, tours),
        "200 types in missions of one hour": with_types(unlike, Scenario(horizon=1)),
        "a scarce type behind a full rocket": with_types(
            [(5_000, 1e3, 4, 1), (5_000, 1e3, 4, 10_000)], scarce
        ),
    }
    for name, case in cases.items():

        def run(case: Case = case) -> None:
            with suppress(Refusal):
                simulate_capacity(*case, threads=1)

        report(f"Seconds on one core: {name}", processor_seconds(run), at_most=10)


def main() -> None:
    speed()
    memory()
    costliest_inputs()


if __name__ == "__main__":
    main()
