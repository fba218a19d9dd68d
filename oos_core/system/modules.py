"""What fails."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Modules:
    """Identical, and each failing at a constant rate while it works."""

    count: int  # N
    mtbf_hours: float  # 1/α
    repair_hours: float
