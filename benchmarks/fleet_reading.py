"""Reading ten times the rows should take at most about ten times as long, in every format."""

from functools import partial

from benchmarks.harness import best_seconds, report
from oos_core.inputs.files import read_fleet
from oos_core.system.fleet import MAX_SATELLITES
from tests.core.inputs.files.samples import every_format


def main() -> None:
    few = MAX_SATELLITES // 10
    small, large = every_format(few), every_format(MAX_SATELLITES)
    for name in small:
        # Ten small files against one large, so that other work disturbs both alike.
        ten_small = partial(_read, [small[name]] * 10)
        one_large = partial(_read, [large[name]])
        rounds = [(best_seconds(ten_small, 2), best_seconds(one_large, 2)) for _ in range(5)]
        small_s = min(ten for ten, _ in rounds) / 10
        large_s = min(one for _, one in rounds)
        report(
            f"Reading {name}: {MAX_SATELLITES:,} satellites against {few}",
            large_s / small_s,
            at_most=11,
            detail=f"{large_s * 1e3:.0f} ms against {small_s * 1e3:.1f} ms",
        )


def _read(files: list[bytes]) -> None:
    for content in files:
        read_fleet(content)


if __name__ == "__main__":
    main()
