"""A warning, as every medium shows it."""

from collections.abc import Mapping
from typing import NamedTuple


class Cure(NamedTuple):
    """A button: its words, and the link keys that it sets."""

    label: str
    changes: Mapping[str, str | None]


class Notice(NamedTuple):
    headline: str
    detail: str
    cure: Cure | None = None
    more: str = ""  # folded away on the page
    mild: bool = False  # it changes no decision

    def __str__(self) -> str:
        return f"{self.headline} {self.detail} {self.more}".rstrip()
