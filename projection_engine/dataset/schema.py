"""How a numeric table is declared: its axes, columns and limits."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Limits = tuple[float, float]
PEOPLE: Limits = (0, 1e10)
NET_PEOPLE: Limits = (-1e10, 1e10)
RATE: Limits = (0, 1)
FACTOR: Limits = (0, 100)


@dataclass(frozen=True)
class TableSpec:
    """A table with one row for every combination of its axes.

    An axis is `year`, `town_id`, `sex`, `age`, a level, `destination`, or is in `labels`.
    """

    about: str
    axes: tuple[str, ...]
    columns: Mapping[str, Limits]
    whole: bool = False
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
