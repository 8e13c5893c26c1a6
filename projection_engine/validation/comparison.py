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
    headline: bool = False  # shown in the dashboard
    is_change: bool = False  # a gain or a loss, of which a percentage would mean nothing

    @property
    def percent(self) -> float | None:
        return 100 * (self.ours / self.theirs - 1) if self.theirs and not self.is_change else None

    @property
    def verdict(self) -> str:
        return {True: "met", False: "missed", None: ""}[self.met]

    def text(self, value: float | None) -> str:
        sign, unit = "+" * self.is_change, "%" * (self.unit == "%")
        return "" if value is None else f"{value:{sign},.{self.decimals}f}{unit}"
