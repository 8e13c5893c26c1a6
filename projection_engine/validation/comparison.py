"""One of our figures beside a report's."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    """`theirs` is None for a statistic of the differences, such as a correlation or a median."""

    method: str
    subject: str
    ours: float
    theirs: float | None
    cause: str
    decimals: int = 0
    unit: str = ""
    target: str = ""
    met: bool | None = None  # None where there is no target
